//! Runs on disk: folders, checkpoints, history, islands and Slurm.
//!
//! Each file has one writer, and is written, synced and renamed. Nothing rests on a lock.

pub mod checkpoint;
mod fingerprint;
pub mod folder;
pub mod history;
pub mod island;
mod migration;
pub mod overview;
mod recorder;
mod results;
pub mod slurm;
pub mod status;

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use checkpoint::Loaded;
use fingerprint::{Change, Fingerprint};
use folder::{BEST, CHECKPOINT, Folder, STATUS};
use island::Island;
use overview::Overview;
use recorder::Recorder;
use status::{Activity, Heartbeat, Status};

use crate::base::error::bail;
use crate::base::text::excerpt;
use crate::config::Config;
use crate::search::Problem;
use crate::search::{self, Observer, Outcome, Reason, State};
use crate::{Error, Result, Stop};

/// A search with a folder of its own.
pub struct Run<'a> {
    config: &'a Config,
    /// The folder of all the islands.
    shared: PathBuf,
    island: Option<Island>,
    fingerprint: Fingerprint,
    pub folder: Folder,
    /// What the user should know of how the run begins.
    pub notes: Vec<String>,
    /// The progress of earlier runs, which `execute` takes.
    pub earlier: Progress,
}

/// How far a run has come.
#[derive(Default)]
pub struct Progress {
    pub state: State,
    pub spent: Duration,
    history: Vec<history::Entry>,
}

/// Refuses a problem, or a number of islands, that differs from that of a run in `shared`, since
/// they would be merged.
pub fn require_same_problem(config: &Config, shared: &Path, islands: Option<u32>) -> Result<()> {
    let fingerprint = Fingerprint::of(config);
    for other in Overview::glance(shared).map_or(Vec::new(), |overview| overview.members) {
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

impl<'a> Run<'a> {
    /// Checks the problem, claims the folder, and reads its checkpoint.
    pub fn open(
        config: &'a Config,
        shared: &Path,
        island: Option<Island>,
        restart: bool,
    ) -> Result<Self> {
        search::check(&config.problem(0))?;
        let folder =
            Folder::claim(&island.map_or(shared.to_owned(), |island| island.folder(shared)))?;
        let (shared, fingerprint) = (shared.to_owned(), Fingerprint::of(config));
        let mut run = Self {
            config,
            shared,
            island,
            fingerprint,
            folder,
            notes: Vec::new(),
            earlier: Progress::default(),
        };
        if !run.folder.is_locked() {
            run.notes.push(
                "file locks do not work here, so a second process would not be refused".to_owned(),
            );
        }
        if !restart {
            run.resume()?;
        } else if let Some(aside) = run.folder.set_aside()? {
            run.notes.push(format!("the earlier run is now in {}", aside.display()));
        }
        Ok(run)
    }

    fn resume(&mut self) -> Result<()> {
        let path = self.folder.path.display();
        let Some(Loaded { checkpoint, is_fallback }) = checkpoint::load(&self.folder)? else {
            if self.folder.file(BEST).exists() {
                bail!(
                    Input,
                    "{path} holds a {BEST} and no checkpoint. Give another --out, or use --restart to set it aside."
                );
            }
            return require_same_problem(
                self.config,
                &self.shared,
                self.island.map(|island| island.count),
            );
        };
        refuse_changes(&self.fingerprint, &checkpoint.fingerprint, &self.folder.path)?;
        refuse_other_count(
            self.island.map(|island| island.count),
            checkpoint.island,
            &self.folder.path,
        )?;
        if !checkpoint.state.fits(&self.config.given) {
            bail!(
                Failed,
                "the checkpoint in {path} contradicts itself. Use --restart, which sets it aside."
            );
        }
        if is_fallback {
            // Left in place, it would push the good checkpoint out at the next save.
            let damaged = self.folder.file(CHECKPOINT);
            fs::rename(&damaged, self.folder.unused_name("damaged"))
                .map_err(Error::writing(&damaged))?;
            self.notes.push(format!(
                "{} is damaged, so the run resumes from the previous checkpoint",
                damaged.display()
            ));
        }
        self.earlier = Progress {
            state: checkpoint.state.into_owned(),
            spent: checkpoint.spent,
            history: checkpoint.history.into_owned(),
        };
        Ok(())
    }

    /// This island's share of the search.
    pub fn problem(&self) -> Problem<'a> {
        let mut problem = self.config.problem(self.island.map_or(0, |island| island.index));
        if let Some(island) = self.island {
            problem.search.max_evaluations =
                problem.search.max_evaluations.map(|total| island.share(total));
        }
        problem
    }

    /// Searches, saving as it goes. Returns the outcome and the time spent over all resumes.
    pub fn execute(
        &mut self,
        stop: &Stop,
        display: &mut dyn Observer,
    ) -> Result<(Outcome, Duration)> {
        let Progress { mut state, spent, history } = std::mem::take(&mut self.earlier);
        let problem = self.problem();
        let status = Status {
            version: status::VERSION,
            status: Activity::Running,
            island: self.island,
            evaluations: state.evaluations,
            max_evaluations: problem.search.max_evaluations,
            seconds: spent.as_secs_f64(),
            max_seconds: problem.search.max_time.map(|most| most.as_secs_f64()),
            saved_rounds: state.rounds,
            adoptions: 0,
            host: status::host(),
            pid: std::process::id(),
            updated: 0,
            problem: self.fingerprint.clone(),
        };
        let mut recorder = Recorder::new(
            self,
            display,
            Heartbeat::start(self.folder.file(STATUS), status)?,
            history,
            spent,
        );
        let reason = match search::run(&problem, &mut state, spent, stop, &mut recorder) {
            Ok(reason) => reason,
            Err(error) => {
                // The state is whole whatever failed, and the first error is the one to report.
                let _ = recorder.save(&state);
                return Err(error);
            }
        };
        let activity =
            if reason == Reason::Interrupted { Activity::Stopped } else { Activity::Done };
        recorder.finish(&state, activity)?;
        Ok((state.outcome(&self.config.given, reason)?, recorder.spent()))
    }
}
