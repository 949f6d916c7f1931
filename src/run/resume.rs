//! Taking up the run in a folder, or refusing a folder that holds something else.

use std::fs;
use std::path::Path;
use std::time::Duration;

use super::checkpoint::{self, Checkpoint};
use super::fingerprint::{Change, Fingerprint};
use super::folder::{CHECKPOINT, RESULTS, STATUS};
use super::island::Island;
use super::opened::{Earlier, Run};
use super::overview::Overview;
use super::status::Status;
use crate::base::error::bail;
use crate::base::limits::Limits;
use crate::base::text::{counted, excerpt};
use crate::config::Config;
use crate::search::jobs::Context;
use crate::{Error, Result, Stop};

impl Run<'_> {
    pub(super) fn resume(&mut self, stop: &Stop) -> Result<()> {
        let islands = self.island.map(|island| island.count);
        let status = Status::read(&self.folder.file(STATUS))?;
        let Some(mut loaded) = checkpoint::load(&self.folder, self.config.constraint())? else {
            self.require_no_results(status.is_some())?;
            return require_same_problem(self.config, &self.shared, islands);
        };
        refuse_changes(&self.fingerprint, &loaded.checkpoint.fingerprint, &self.folder.path)?;
        refuse_other_count(islands, loaded.checkpoint.island, &self.folder.path)?;
        // What an earlier run held is not to be lost for want of memory now.
        let limits = &Limits::none().until(stop.clone());
        if !loaded.fits(Context { problem: &self.problem(), limits })? {
            let path = self.folder.path.display();
            bail!(
                Failed,
                "the checkpoint in {path} contradicts itself. Use --restart, which sets it aside."
            );
        }
        let checkpoint = loaded.checkpoint;
        if loaded.is_fallback {
            // Left in place, it would push the good checkpoint out at the next save.
            let damaged = self.folder.file(CHECKPOINT);
            fs::rename(&damaged, self.folder.unused_name("damaged"))
                .map_err(Error::writing(&damaged))?;
            self.notes.push(format!(
                "{} is damaged, so the run resumes from the previous checkpoint. {}",
                damaged.display(),
                loss(&checkpoint, status.as_ref())
            ));
        }
        let Checkpoint { state, spent, history, .. } = checkpoint;
        self.earlier = Earlier { state: state.into_owned(), spent, history: history.into_owned() };
        self.is_resumed = true;
        Ok(())
    }

    /// With no checkpoint, what a run would overwrite is not its own. Only its status comes sooner.
    fn require_no_results(&self, has_own_status: bool) -> Result<()> {
        let names = RESULTS.into_iter().chain((!has_own_status).then_some(STATUS));
        match names.into_iter().find(|name| self.folder.file(name).exists()) {
            Some(name) => bail!(
                Input,
                "{} holds a {name} and no checkpoint. Give another --out, or use --restart to set it aside.",
                self.folder.path.display()
            ),
            None => Ok(()),
        }
    }
}

/// The work between a checkpoint and the run's last word.
fn loss(checkpoint: &Checkpoint, status: Option<&Status>) -> String {
    let kept = checkpoint.state.evaluations;
    let Some(status) = status.filter(|status| status.evaluations >= kept) else {
        return format!("Any work after {} is lost.", counted(kept, "evaluation"));
    };
    let time = Duration::try_from_secs_f64(status.seconds)
        .unwrap_or_default()
        .saturating_sub(checkpoint.spent);
    let evaluations = counted(status.evaluations - kept, "evaluation");
    format!("The work that is lost is {evaluations}, or {:.1} s.", time.as_secs_f64())
}

/// Refuses a problem, or a number of islands, that differs from that of a run in `shared`, since
/// they would be merged.
pub fn require_same_problem(config: &Config, shared: &Path, islands: Option<u32>) -> Result<()> {
    let fingerprint = Fingerprint::of(config);
    let others = if shared.is_dir() { Overview::glance(shared)?.members } else { Vec::new() };
    for other in others {
        if let Some(status) = &other.status {
            refuse_changes(&fingerprint, &status.problem, &other.folder)?;
            refuse_other_count(islands, status.island, &other.folder)?;
        }
    }
    Ok(())
}

fn refuse_other_count(islands: Option<u32>, earlier: Option<Island>, folder: &Path) -> Result<()> {
    if islands != earlier.map(|island| island.count) {
        let earlier =
            earlier.map_or("no --island".to_owned(), |island| format!("--island {island}"));
        bail!(
            Input,
            "the run in {} was started with {earlier}. Keep the number of islands, or give another --out.",
            folder.display()
        );
    }
    Ok(())
}

fn refuse_changes(new: &Fingerprint, old: &Fingerprint, folder: &Path) -> Result<()> {
    let line = |Change { key, old, new }| {
        format!("\n    `{key}` was {}, and is {}", excerpt(old), excerpt(new))
    };
    let changes: String = new.changes_from(old).into_iter().map(line).collect();
    if !changes.is_empty() {
        bail!(
            Input,
            "{} holds a run of another problem:{changes}\nUndo the change to resume, give another \
             --out, or use --restart to set that run aside.",
            folder.display()
        );
    }
    Ok(())
}
