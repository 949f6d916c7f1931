//! What a report knows of one run.

use std::ops::RangeInclusive;
use std::path::Path;

use super::proofs::Proved;
use crate::base::error::bail;
use crate::config::Recorded;
use crate::run::folder::UPPER;
use crate::run::history::{Entry, History};
use crate::run::overview::{Member, Overview};
use crate::{Capacity, Config, Constraint, Encoder, Outline, Result, Stop};

/// The least and the most states in the transfer matrices behind a report's capacities.
const CAPACITY_STATES: RangeInclusive<u64> = 10_000..=200_000;

/// A run, with its islands merged.
pub struct RunSummary {
    /// That of its folder.
    pub name: String,
    /// Its title, and its name too if another run has that title.
    pub label: String,
    pub constraint: Constraint,
    /// `None` if only the upper side has been searched.
    pub lower: Option<Best>,
    pub proved: Proved,
    /// `None` until [`RunSummary::estimate`] has found one.
    pub capacity: Option<Capacity>,
    pub evaluations: u64,
    pub seconds: f64,
    /// Each island's label and history.
    pub histories: Vec<(String, History)>,
}

/// The best encoder of a run.
pub struct Best {
    pub encoder: Encoder,
    pub window: Outline,
    pub recorded: Recorded,
    pub lp_max_is_cut_short: bool,
}

impl Best {
    fn read(leader: &Member) -> Result<Self> {
        let saved = Config::load(leader.best_file())?;
        let (Some(window), Some(recorded)) = (saved.outline(), saved.recorded) else {
            bail!(
                Input,
                "{} has no [window]. Resume the search to write it again.",
                leader.best_file().display()
            );
        };
        let lp_max_is_cut_short = leader.status.as_ref().is_some_and(|own| own.lp_max_is_cut_short);
        Ok(Self { encoder: saved.encoder()?, window, recorded, lp_max_is_cut_short })
    }
}

/// The states for a run's estimate of the capacity. A small run needs no fine one, and its report
/// should not take far longer than it did.
fn capacity_states(histories: &[(String, History)]) -> u64 {
    let patterns = histories.iter().flat_map(|(_, history)| {
        let lower = history.lower.iter().map(|entry| entry.patterns);
        lower.chain(history.upper.iter().map(|entry| entry.patterns))
    });
    let states = patterns.max().unwrap_or(0).saturating_mul(10);
    states.clamp(*CAPACITY_STATES.start(), *CAPACITY_STATES.end())
}

impl RunSummary {
    /// Tells apart the runs that have one title.
    pub fn label_all(runs: &mut [Self]) {
        let titles = Vec::from_iter(runs.iter().map(Self::title));
        for (run, title) in runs.iter_mut().zip(&titles) {
            let is_shared = titles.iter().filter(|other| *other == title).count() > 1;
            run.label = if is_shared { format!("{title} ({})", run.name) } else { title.clone() };
        }
    }

    /// Reads a run, and checks its certificates within so many bytes.
    pub fn read(folder: &Path, memory: u64) -> Result<Self> {
        let overview = Overview::new(folder)?;
        let (leader, upper_leader) = (overview.leader(), overview.upper_leader());
        let lower = leader.map(Best::read).transpose()?;
        let constraint = match (&lower, upper_leader) {
            (Some(best), _) => best.encoder.constraint().clone(),
            (None, Some(leader)) => Config::load(leader.folder.join(UPPER))?.given.constraint,
            (None, None) => bail!(
                Input,
                "{} has no best.toml yet, and no upper.cert. Let the search run a little longer.",
                folder.display()
            ),
        };
        let name = name(folder);
        let mut histories = Vec::new();
        for member in &overview.members {
            let label =
                member.index.map_or(name.clone(), |index| format!("{name}, island {index}"));
            histories.push((label, History::read(&member.folder)?));
        }
        let seconds = |member: &Member| Some(member.status.as_ref()?.seconds);
        Ok(Self {
            label: String::new(),
            proved: Proved::of(folder, &constraint, memory),
            capacity: None,
            evaluations: overview.evaluations(),
            seconds: overview.members.iter().filter_map(seconds).fold(0.0, f64::max),
            constraint,
            lower,
            histories,
            name,
        })
    }

    /// Estimates its capacity, if that fits in so many bytes.
    pub fn estimate(&mut self, memory: u64) {
        let states = capacity_states(&self.histories);
        self.capacity = self.constraint.capacity_within(states, memory, &Stop::default()).ok();
    }

    pub fn title(&self) -> String {
        self.constraint.title() + if self.constraint.is_weighted() { " (pressure)" } else { "" }
    }

    /// The best bound that any island had with each number of coins and patterns.
    pub fn shapes(&self) -> Vec<Entry> {
        let mut entries: Vec<Entry> =
            self.histories.iter().flat_map(|(_, history)| history.lower.iter().copied()).collect();
        entries.retain(|entry| entry.lp_min > self.constraint.floor());
        entries.sort_by(|a, b| {
            (a.patterns, a.coins).cmp(&(b.patterns, b.coins)).then(b.lp_min.total_cmp(&a.lp_min))
        });
        entries.dedup_by_key(|entry| (entry.patterns, entry.coins));
        entries
    }
}

/// What the bounds of some runs are on.
pub fn quantity(runs: &[RunSummary]) -> &'static str {
    match runs.iter().filter(|run| run.constraint.is_weighted()).count() {
        0 => "capacity",
        weighted if weighted == runs.len() => "pressure",
        _ => "capacity or pressure",
    }
}

fn name(folder: &Path) -> String {
    let full = std::path::absolute(folder).unwrap_or_else(|_| folder.to_owned());
    let name = full.file_name().unwrap_or(folder.as_os_str());
    name.to_string_lossy().replace(char::is_control, " ")
}
