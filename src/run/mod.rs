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
mod resume;
pub mod slurm;
pub mod status;
pub mod submission;

use std::path::{Path, PathBuf};
use std::time::Duration;

use fingerprint::Fingerprint;
use folder::{Folder, STATUS};
use island::Island;
use recorder::Recorder;
pub use resume::require_same_problem;
use status::{Activity, Heartbeat, Status};

use crate::config::Config;
use crate::search::{self, Findings, Observer, Problem, Progress, Reason, State, Watcher};
use crate::{Result, Stop};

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
    pub earlier: Earlier,
}

/// How far a run has come.
#[derive(Default)]
pub struct Earlier {
    pub state: State,
    pub spent: Duration,
    history: history::History,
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
            earlier: Earlier::default(),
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

    /// This island's share of the search.
    pub fn problem(&self) -> Problem<'a> {
        let mut problem = self.config.problem(self.island.map_or(0, |island| island.index));
        if let Some(island) = self.island {
            problem.search.max_evaluations =
                problem.search.max_evaluations.map(|total| island.share(total));
        }
        problem
    }

    /// Searches, saving as it goes. Returns the findings and the time spent over all resumes.
    pub fn execute(
        &mut self,
        stop: &Stop,
        display: &mut dyn Observer,
    ) -> Result<(Findings, Duration)> {
        let Earlier { mut state, spent, history } = std::mem::take(&mut self.earlier);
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
            constraint: Some(self.config.constraint().title()),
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
        Ok((state.findings(&problem, reason)?, recorder.spent()))
    }
}

impl Config {
    /// As [`Config::find_watched`], but with checkpoints and results in a folder, as the command
    /// line keeps them. It resumes the run that is there, or with `restart` sets that aside.
    pub fn find_in(
        &self,
        folder: impl AsRef<Path>,
        restart: bool,
        stop: &Stop,
        mut watch: impl FnMut(Progress) + Send,
    ) -> Result<Findings> {
        let mut run = Run::open(self, folder.as_ref(), None, restart)?;
        watch(Progress::of(&run.earlier.state));
        let (findings, _) = rayon::scope(|_| run.execute(stop, &mut Watcher(watch)))?;
        Ok(Findings { warnings: run.notes, ..findings })
    }
}
