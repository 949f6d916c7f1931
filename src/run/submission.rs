//! What a folder remembers of the Slurm job that was last submitted for it.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use super::folder::STATUS;
use super::island::Island;
use super::slurm::{Reply, SCRIPT_START};
use crate::base::draft::{DRAFT_PREFIX, Draft};
use crate::base::error::bail;
use crate::base::files;
use crate::{Error, Result};

const VERSION: u32 = 1;
const SCRIPT: &str = "job.sh";
const RECORD: &str = "submission.json";
/// The job script leaves this in an island's folder if the search fails.
const FAILURE_MARK: &str = "failed";
/// And this before the search starts.
const CONFIG: &str = "submitted.toml";

/// A job that `sbatch` took.
#[derive(Serialize, Deserialize)]
pub struct Submission {
    version: u32,
    job_id: Option<u64>,
    pub islands: u32,
    pub constraint: String,
}

impl Submission {
    pub fn new(islands: u32, constraint: String) -> Self {
        Self { version: VERSION, job_id: None, islands, constraint }
    }

    pub fn read(shared: &Path) -> Result<Option<Self>> {
        files::read_versioned(&shared.join(RECORD), "submission", VERSION)
    }

    /// The script's time tells what is news of this job, so it is set to that of `began`.
    fn write(&self, shared: &Path, script: &str, began: SystemTime) -> Result<()> {
        let path = shared.join(SCRIPT);
        Draft::new(&path)?.finish(|out| out.write_all(script.as_bytes()))?;
        let dated = fs::File::open(&path).and_then(|file| file.set_modified(began));
        dated.map_err(Error::writing(&path))?;
        Draft::new(&shared.join(RECORD))?.finish(|out| Ok(serde_json::to_writer_pretty(out, self)?))
    }
}

/// Calls `submit`, and records the job in each of its folders only if that was taken.
pub fn record(
    all: Vec<(PathBuf, Submission)>,
    script: &str,
    submit: impl FnOnce() -> Result<Reply>,
) -> Result<Reply> {
    let began = all.iter().map(|(shared, _)| time_in(shared)).collect::<Result<Vec<_>>>()?;
    let reply = submit()?;
    if let Reply::Taken { job_id, .. } = reply {
        for ((shared, own), began) in all.into_iter().zip(began) {
            Submission { job_id, ..own }.write(&shared, script, began)?;
        }
    }
    Ok(reply)
}

/// The time by a folder's file system, whose clock may differ from this machine's.
fn time_in(shared: &Path) -> Result<SystemTime> {
    let written = tempfile::Builder::new().prefix(DRAFT_PREFIX).tempfile_in(shared);
    let time = written.and_then(|mark| mark.as_file().metadata()?.modified());
    time.map_err(Error::writing(&shared.join(SCRIPT)))
}

/// Refuses a folder in which a submission would overwrite the user's own files.
pub fn require_own_files(shared: &Path) -> Result<()> {
    let is_ours = |script: Vec<u8>| script.starts_with(SCRIPT_START.as_bytes());
    let foreign = match fs::read(shared.join(SCRIPT)).map(is_ours) {
        Ok(false) => SCRIPT,
        _ if shared.join(RECORD).exists() && Submission::read(shared)?.is_none() => RECORD,
        _ => return Ok(()),
    };
    bail!(
        Input,
        "{} holds a {foreign} that bitstuff did not write. Move it, or give another --out.",
        shared.display()
    )
}

/// How an island's job is doing, as far as its files tell.
#[derive(Default)]
pub struct JobFiles {
    pub log: Option<PathBuf>,
    pub has_failed: bool,
    /// Whether it was submitted, and has not run since.
    pub is_waiting: bool,
}

impl JobFiles {
    pub fn of(shared: &Path, index: u32, has_started: bool) -> Self {
        let island = Island::folder_of(shared, index);
        let log = shared.join(format!("slurm-{index}.log"));
        let (mark, status) = (island.join(FAILURE_MARK), island.join(STATUS));
        // All these times come from one file system, so the nodes' clocks do not matter.
        let submitted = written(&shared.join(SCRIPT));
        let is_news = |path: &Path| written(path).is_some_and(|time| Some(time) >= submitted);
        let is_marked = is_news(&mark) && written(&mark) >= written(&status);
        Self {
            // Once the script has written the config, it leaves the mark itself. Before that, a log holds an error.
            has_failed: is_marked
                || !has_started && is_news(&log) && !is_news(&island.join(CONFIG)),
            is_waiting: is_news(&shared.join(RECORD)) && !is_news(&status),
            log: log.exists().then_some(log),
        }
    }
}

/// When a file that is not empty was last written.
fn written(path: &Path) -> Option<SystemTime> {
    fs::metadata(path).ok().filter(|file| file.len() > 0)?.modified().ok()
}
