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

pub const VERSION: u32 = 1;
const SCRIPT: &str = "job.sh";
const RECORD: &str = "submission.json";
/// The job script leaves this in an island's folder if the search fails.
const FAILURE_MARK: &str = "failed";

/// A job that `sbatch` took.
#[derive(Serialize, Deserialize)]
pub struct Submission {
    pub version: u32,
    pub job_id: Option<u64>,
    pub islands: u32,
    pub constraint: String,
}

impl Submission {
    pub fn read(shared: &Path) -> Result<Option<Self>> {
        files::read_versioned(&shared.join(RECORD), "submission", VERSION)
    }

    /// Calls `submit`, and records the job only if that was taken. The script's time tells what is
    /// news of this job, so it is set to the file system's time before the call.
    pub fn around(
        mut self,
        shared: &Path,
        script: &str,
        submit: impl FnOnce() -> Result<Reply>,
    ) -> Result<Reply> {
        let path = shared.join(SCRIPT);
        let written = tempfile::Builder::new().prefix(DRAFT_PREFIX).tempfile_in(shared);
        let began = written.and_then(|mark| mark.as_file().metadata()?.modified());
        let began = began.map_err(Error::writing(&path))?;
        let reply = submit()?;
        if let Reply::Taken { job_id, .. } = reply {
            Draft::new(&path)?.finish(|out| out.write_all(script.as_bytes()))?;
            let dated = fs::File::open(&path).and_then(|file| file.set_modified(began));
            dated.map_err(Error::writing(&path))?;
            self.job_id = job_id;
            self.write(shared)?;
        }
        Ok(reply)
    }

    fn write(&self, shared: &Path) -> Result<()> {
        Draft::new(&shared.join(RECORD))?.finish(|out| Ok(serde_json::to_writer_pretty(out, self)?))
    }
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
            // A search writes its status before it prints, so such a log holds an error.
            has_failed: is_marked || !has_started && is_news(&log),
            is_waiting: is_news(&shared.join(RECORD)) && !is_news(&status),
            log: log.exists().then_some(log),
        }
    }
}

/// When a file that is not empty was last written.
fn written(path: &Path) -> Option<SystemTime> {
    fs::metadata(path).ok().filter(|file| file.len() > 0)?.modified().ok()
}
