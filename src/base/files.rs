//! Reading files under a size limit, and replacing files whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::error::bail;
use super::text;
use crate::{Error, Result};

/// How the name of a file that is still being written begins.
pub const DRAFT_PREFIX: &str = ".bitstuff-draft-";

/// The file's bytes, unless there are more than `limit`.
pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>> {
    if path.is_dir() {
        bail!(
            Input,
            "{} is a folder. Give a file, such as a run's best.toml or best.cert.",
            path.display()
        );
    }
    let file = File::open(path).map_err(Error::reading(path))?;
    let mut bytes = Vec::new();
    let stated = file.metadata().map_or(0, |data| data.len());
    if stated <= limit {
        file.take(limit + 1).read_to_end(&mut bytes).map_err(Error::reading(path))?;
    }
    if stated.max(bytes.len() as u64) > limit {
        let (path, limit) = (path.display(), text::bytes(limit as f64));
        bail!(TooLarge, "{path} is larger than {limit}, the limit for this kind of file");
    }
    Ok(bytes)
}

/// Text as editors save it: UTF-8 or UTF-16, marked or not, or Latin-1, with any line ends.
pub fn decode_text(bytes: &[u8]) -> String {
    let encoding = match bytes {
        [0, 1..=255, ..] => encoding_rs::UTF_16BE,
        [1..=255, 0, ..] => encoding_rs::UTF_16LE,
        _ if str::from_utf8(bytes).is_ok() => encoding_rs::UTF_8,
        _ => encoding_rs::WINDOWS_1252,
    };
    // A byte-order mark overrides the guess.
    let (text, ..) = encoding.decode(bytes);
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Refuses a file whose format is not one that this release reads.
pub fn check_version(kind: &str, found: u64, newest: u32) -> Result<()> {
    if found > newest.into() {
        bail!(
            Input,
            "this {kind} has format version {found}, and this bitstuff reads up to version {newest}. Install a newer bitstuff."
        );
    }
    if found == 0 {
        bail!(Input, "this {kind} has format version 0, and versions start at 1");
    }
    Ok(())
}

/// A file that takes its name only when it is whole and on the disk.
pub struct Draft {
    path: PathBuf,
    /// A device or a pipe is written in place.
    in_place: bool,
}

impl Draft {
    /// Tries the folder, so that a bad path fails before the long work.
    pub fn new(path: &Path) -> Result<Self> {
        if path.is_dir() {
            bail!(Input, "{} is a folder. Give the name of a file.", path.display());
        }
        if path.exists() && !path.is_file() {
            return Ok(Self { path: path.to_owned(), in_place: true });
        }
        // Write through a link, and do not replace it.
        let target = if path.is_symlink() { fs::canonicalize(path).ok() } else { None };
        let draft = Self { path: target.unwrap_or_else(|| path.to_owned()), in_place: false };
        draft.create().map_err(Error::writing(path))?;
        Ok(draft)
    }

    fn create(&self) -> io::Result<NamedTempFile> {
        tempfile::Builder::new()
            .prefix(DRAFT_PREFIX)
            .make_in(folder_of(&self.path), |name| File::create_new(name))
    }

    /// Writes, syncs and renames.
    pub fn finish(self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        self.finish_then(fill, || {})
    }

    /// As `finish`, but calls `before_rename` once the contents are safe.
    pub fn finish_then(
        self,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
        before_rename: impl FnOnce(),
    ) -> Result<()> {
        let attempt = || {
            if self.in_place {
                return buffered(&File::create(&self.path)?, fill);
            }
            let draft = self.create()?;
            buffered(draft.as_file(), fill)?;
            draft.as_file().sync_all()?;
            before_rename();
            match draft.persist(&self.path) {
                // On NFS a rename can succeed and report failure.
                Err(failure) if failure.file.path().exists() || !self.path.exists() => {
                    return Err(failure.error);
                }
                _ => {}
            }
            // Not every file system can sync a folder, and the file itself is safe by now.
            let _ = File::open(folder_of(&self.path)).and_then(|folder| folder.sync_all());
            Ok(())
        };
        attempt().map_err(Error::writing(&self.path))
    }
}

fn buffered(file: &File, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut writer = BufWriter::with_capacity(1 << 16, file);
    fill(&mut writer)?;
    writer.flush()
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Replaces the file whole, or leaves it as it was.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    Draft::new(path)?.finish(|file| file.write_all(bytes))
}
