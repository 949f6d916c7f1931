//! Opening a run's folder, and searching in it.

use std::path::{self, Path};
use std::time::{Duration, Instant};

use super::fingerprint::Fingerprint;
use super::folder::{CHECKPOINT, Folder, STATUS};
use super::island::Island;
use super::opened::{Earlier, Run, share_of};
use super::recorder::Recorder;
use super::status::{self, Activity, Heartbeat, Status};
use crate::config::Config;
use crate::search::{self, Ending, Findings, Observer, Progress, Reason, State, Watcher};
use crate::{Error, Result, Stop};

impl<'a> Run<'a> {
    /// Checks the problem, claims the folder, and reads its checkpoint.
    pub fn open(
        config: &'a Config,
        shared: &Path,
        island: Option<Island>,
        restart: bool,
        stop: &Stop,
    ) -> Result<Self> {
        let began = Instant::now();
        let own = island.map_or(shared.to_owned(), |island| island.folder(shared));
        // A problem that is refused leaves no folder behind.
        let is_new = restart || !own.join(CHECKPOINT).exists();
        let state =
            if is_new { search::begin(&share_of(config, island), stop)? } else { State::default() };
        let mut run = Self {
            config,
            shared: shared.to_owned(),
            island,
            fingerprint: Fingerprint::of(config),
            folder: Folder::claim(&own)?,
            notes: Vec::new(),
            is_resumed: false,
            earlier: Earlier { state, ..Earlier::default() },
        };
        if !run.folder.is_locked() {
            run.notes.push(
                "file locks do not work here, so a second process would not be refused".to_owned(),
            );
        }
        if !restart {
            run.resume(stop)?;
        } else if let Some(aside) = run.folder.set_aside()? {
            run.notes.push(format!("the earlier run is now in {}", aside.display()));
        }
        run.earlier.spent += began.elapsed();
        Ok(run)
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
            lp_max_is_cut_short: state.encoders.lp_max.is_cut_short(),
            problem: self.fingerprint.clone(),
        };
        let heartbeat = Heartbeat::start(self.folder.file(STATUS), status)?;
        let mut recorder = Recorder::new(self, display, heartbeat, history, spent);
        let Ending { reason, warnings } =
            match search::run(&problem, &mut state, spent, stop, &mut recorder) {
                Ok(ending) => ending,
                Err(error) => {
                    // The state is whole whatever failed, and the first error is the one to report.
                    let _ = recorder.save(&state);
                    return Err(error);
                }
            };
        let activity =
            if reason == Reason::Interrupted { Activity::Stopped } else { Activity::Done };
        recorder.finish(&state, activity)?;
        Ok((state.findings(&problem, reason, warnings)?, recorder.spent()))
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
        // Another thread may change the working directory meanwhile.
        let folder = folder.as_ref().join(".");
        let folder = path::absolute(&folder).map_err(Error::writing(&folder))?;
        rayon::scope(|_| {
            let mut run = Run::open(self, &folder, None, restart, stop)?;
            watch(Progress::of(&run.earlier.state));
            let (findings, _) = run.execute(stop, &mut Watcher(watch))?;
            let warnings = [std::mem::take(&mut run.notes), findings.warnings].concat();
            Ok(Findings { warnings, ..findings })
        })
    }
}
