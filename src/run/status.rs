//! The file in which a run says how it is doing, and the thread that keeps it fresh.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};
use sysinfo::{Pid, ProcessRefreshKind, ProcessStatus, ProcessesToUpdate, System};

use super::fingerprint::Fingerprint;
use super::island::Island;
use crate::Result;
use crate::base::draft::Draft;
use crate::base::files;
use crate::base::threads::Ticker;

pub const VERSION: u32 = 1;
const BEAT: Duration = Duration::from_secs(10);
/// Network file systems can be a minute stale, and clocks differ.
const SILENCE_SECONDS: u64 = 150;

/// Whether a run is at work.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Activity {
    Running,
    /// Unfinished, and resumable.
    Stopped,
    Done,
}

impl Activity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Running => "running",
            Self::Stopped => "stopped",
            Self::Done => "done",
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Status {
    pub version: u32,
    pub status: Activity,
    pub island: Option<Island>,
    pub evaluations: u64,
    pub max_evaluations: Option<u64>,
    pub seconds: f64,
    pub max_seconds: Option<f64>,
    /// Rounds in the newest checkpoint. A Slurm script reads this line to tell progress.
    pub saved_rounds: u64,
    pub adoptions: usize,
    pub host: String,
    pub pid: u32,
    /// Seconds since 1970.
    pub updated: u64,
    /// Its title, which the first release did not write.
    pub constraint: Option<String>,
    /// Whether a budget ended the solve for `lp_max`. The first two releases did not write it.
    #[serde(default)]
    pub lp_max_is_cut_short: bool,
    pub problem: Fingerprint,
}

pub fn host() -> String {
    System::host_name().unwrap_or_default()
}

fn now() -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs())
}

impl Status {
    /// The status in a file. A run that says it is running, and is dead, is stopped.
    pub fn read(path: &Path) -> Result<Option<Self>> {
        let status: Option<Self> = files::read_versioned(path, "status", VERSION)?;
        Ok(status.map(|read| match read.status {
            Activity::Running if !read.is_alive() => Self { status: Activity::Stopped, ..read },
            _ => read,
        }))
    }

    fn is_alive(&self) -> bool {
        let has_process = || {
            let (mut system, pid) = (System::new(), Pid::from_u32(self.pid));
            system.refresh_processes_specifics(
                ProcessesToUpdate::Some(&[pid]),
                true,
                ProcessRefreshKind::nothing(),
            );
            system.process(pid).is_some_and(|process| process.status() != ProcessStatus::Zombie)
        };
        now().saturating_sub(self.updated) < SILENCE_SECONDS
            && (self.host != host() || has_process())
    }

    fn write(&mut self, path: &Path) -> Result<()> {
        self.updated = now();
        Draft::new(path)?.finish(|out| Ok(serde_json::to_writer_pretty(out, self)?))
    }
}

/// Rewrites a status file from a thread of its own, so that it stays fresh inside a long LP.
pub struct Heartbeat {
    path: PathBuf,
    status: Arc<Mutex<Status>>,
    ticker: Option<Ticker>,
}

fn locked(status: &Mutex<Status>) -> MutexGuard<'_, Status> {
    status.lock().expect("no thread panics with the status")
}

impl Heartbeat {
    pub fn start(path: PathBuf, mut status: Status) -> Result<Self> {
        status.write(&path)?;
        let status = Arc::new(Mutex::new(status));
        let (own_path, own_status) = (path.clone(), Arc::clone(&status));
        // The next save reports a disk that has filled up.
        let ticker = Ticker::start(|| BEAT, move || drop(locked(&own_status).write(&own_path)));
        Ok(Self { path, status, ticker: Some(ticker) })
    }

    pub fn update(&self, change: impl FnOnce(&mut Status)) {
        change(&mut locked(&self.status));
    }

    pub fn write(&self) -> Result<()> {
        locked(&self.status).write(&self.path)
    }
}

impl Drop for Heartbeat {
    fn drop(&mut self) {
        self.ticker = None;
        let mut status = locked(&self.status);
        if status.status == Activity::Running {
            status.status = Activity::Stopped;
            let _ = status.write(&self.path);
        }
    }
}
