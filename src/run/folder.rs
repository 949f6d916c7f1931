//! A run's folder: the names of its files, its lock, and setting an old run aside.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use crate::base::draft::DRAFT_PREFIX;
use crate::base::error::bail;
use crate::{Error, Result};

pub const BEST: &str = "best.toml";
pub const CERTIFICATE: &str = "best.cert";
pub const CHECKPOINT: &str = "checkpoint.bin";
pub const PREVIOUS_CHECKPOINT: &str = "checkpoint.previous.bin";
pub const HISTORY: &str = "history.csv";
pub const LOWER_CERTIFICATE: &str = "lower.cert";
pub const STATUS: &str = "status.json";
pub const STEPS: &str = "steps";
pub const UPPER: &str = "upper.toml";
pub const UPPER_CERTIFICATE: &str = "upper.cert";
pub const UPPER_HISTORY: &str = "upper-history.csv";
/// The files that can be written anew from a checkpoint, and growth's steps.
pub const RESULTS: [&str; 8] =
    [BEST, CERTIFICATE, HISTORY, LOWER_CERTIFICATE, STEPS, UPPER, UPPER_CERTIFICATE, UPPER_HISTORY];
/// How the name of a run that was set aside begins.
const EARLIER: &str = "earlier";
const LOCK: &str = "lock";

/// Whether this is the name of a run that was set aside, such as `earlier-2`.
pub fn is_set_aside(name: &str) -> bool {
    name.split_once('-')
        .is_some_and(|(stem, number)| stem == EARLIER && number.parse::<u64>().is_ok())
}

/// A folder that this process writes to, and holds the lock of where locks work.
pub struct Folder {
    pub path: PathBuf,
    lock: Option<File>,
    /// The process that claimed it.
    process: u32,
}

/// A process that was forked meanwhile has the file open too, so closing it would not be enough.
impl Drop for Folder {
    fn drop(&mut self) {
        if let Some(lock) = self.lock.as_ref().filter(|_| self.process == std::process::id()) {
            let _ = lock.unlock();
        }
    }
}

impl Folder {
    pub fn claim(path: &Path) -> Result<Self> {
        fs::create_dir_all(path).map_err(Error::writing(path))?;
        let file = File::options().create(true).append(true).open(path.join(LOCK)).ok();
        let lock = match file.as_ref().map(File::try_lock) {
            Some(Ok(())) => file,
            Some(Err(TryLockError::WouldBlock)) => bail!(
                Input,
                "another process is already running in {}. Wait for it, stop it, or give another --out.",
                path.display()
            ),
            // Cluster file systems may have no locks. Every write is whole even so.
            _ => None,
        };
        let folder = Self { path: path.to_owned(), lock, process: std::process::id() };
        folder.remove_drafts();
        Ok(folder)
    }

    pub fn is_locked(&self) -> bool {
        self.lock.is_some()
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.path.join(name)
    }

    /// Removes what killed processes left half written. With no lock, a young draft may be alive.
    fn remove_drafts(&self) {
        let entries = [self.path.clone(), self.file(STEPS)].map(fs::read_dir).into_iter().flatten();
        for entry in entries.flatten().flatten() {
            let age = || entry.metadata().ok()?.modified().ok()?.elapsed().ok();
            let dead = self.is_locked() || age().is_some_and(|age| age.as_secs() > 3600);
            if dead && entry.file_name().to_string_lossy().starts_with(DRAFT_PREFIX) {
                let _ = fs::remove_file(entry.path());
            }
        }
    }

    /// Moves the run's files, and no others, into a new subfolder, which it returns.
    pub fn set_aside(&self) -> Result<Option<PathBuf>> {
        // The checkpoints go last, so that a run that is half moved still resumes.
        let names = RESULTS.into_iter().chain([STATUS, PREVIOUS_CHECKPOINT, CHECKPOINT]);
        let present: Vec<&str> = names.filter(|name| self.file(name).exists()).collect();
        if present.is_empty() {
            return Ok(None);
        }
        let aside = self.unused_name(EARLIER);
        fs::create_dir(&aside).map_err(Error::writing(&aside))?;
        for name in present {
            fs::rename(self.file(name), aside.join(name)).map_err(Error::writing(&aside))?;
        }
        Ok(Some(aside))
    }

    pub fn unused_name(&self, stem: &str) -> PathBuf {
        let mut names = (1u64..).map(|number| self.file(&format!("{stem}-{number}")));
        names.find(|path| !path.exists()).expect("the numbers do not run out")
    }
}
