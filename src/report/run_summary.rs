//! What a report knows of one run.

use std::path::Path;

use crate::base::error::bail;
use crate::config::Recorded;
use crate::run::folder::{CERTIFICATE, HISTORY};
use crate::run::history::{self, Entry};
use crate::run::overview::Overview;
use crate::{Capacity, Certificate, Config, Encoder, Outline, Result};

/// States in the transfer matrices behind a report's capacities, which take about a second.
const CAPACITY_STATES: usize = 200_000;

/// A run, with its islands merged.
pub struct RunSummary {
    pub name: String,
    pub encoder: Encoder,
    pub window: Outline,
    pub best: Recorded,
    /// What the best encoder's certificate proves, if it is there and holds.
    pub proved: Option<String>,
    pub capacity: Option<Capacity>,
    pub evaluations: u64,
    pub seconds: f64,
    /// Each island's label and history.
    pub histories: Vec<(String, Vec<Entry>)>,
}

impl RunSummary {
    pub fn read(folder: &Path) -> Result<Self> {
        let overview = Overview::new(folder)?;
        let Some(leader) = overview.leader() else {
            bail!(
                Input,
                "{} has no best.toml yet. Let the search run a little longer.",
                folder.display()
            );
        };
        let saved = Config::load(leader.best_file())?;
        let (Some(window), Some(best)) = (saved.outline(), saved.recorded) else {
            bail!(
                Input,
                "{} has no [window]. Resume the search to write it again.",
                leader.best_file().display()
            );
        };
        let full = std::path::absolute(folder).unwrap_or_else(|_| folder.to_owned());
        let name = full
            .file_name()
            .unwrap_or(folder.as_os_str())
            .to_string_lossy()
            .replace(char::is_control, " ");
        let theorem = Certificate::load(leader.folder.join(CERTIFICATE))
            .and_then(|certificate| certificate.verify());
        let mut histories = Vec::new();
        for member in overview.members.iter().filter(|member| member.folder.join(HISTORY).exists())
        {
            let label =
                member.index.map_or(name.clone(), |index| format!("{name}, island {index}"));
            histories.push((label, history::read(&member.folder.join(HISTORY))?));
        }
        Ok(Self {
            encoder: saved.encoder()?,
            window,
            best,
            proved: theorem
                .ok()
                .filter(|theorem| theorem.constraint().is_same(saved.constraint()))
                .map(|theorem| theorem.lower_bound().to_owned()),
            capacity: saved.constraint().capacity(CAPACITY_STATES).ok(),
            evaluations: overview.evaluations(),
            seconds: overview
                .members
                .iter()
                .filter_map(|member| Some(member.status.as_ref()?.seconds))
                .fold(0.0, f64::max),
            histories,
            name,
        })
    }

    /// The best bound that any island had with each number of coins and patterns.
    pub fn shapes(&self) -> Vec<Entry> {
        let mut entries: Vec<Entry> =
            self.histories.iter().flat_map(|(_, history)| history.iter().copied()).collect();
        entries.retain(|entry| entry.lp_min > 0.0);
        entries.sort_by(|a, b| {
            (a.patterns, a.coins).cmp(&(b.patterns, b.coins)).then(b.lp_min.total_cmp(&a.lp_min))
        });
        entries.dedup_by_key(|entry| (entry.patterns, entry.coins));
        entries
    }
}
