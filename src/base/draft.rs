//! Writing a file whole or not at all.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::error::bail;
use crate::{Error, Result};

/// How the name of a file that is still being written begins.
pub const DRAFT_PREFIX: &str = ".bitstuff-draft-";
/// The name of standard output, on any system.
pub const STANDARD_OUTPUT: &str = "/dev/stdout";
/// Links that are followed before they are taken for a loop.
const MOST_LINKS: usize = 40;

/// A file that takes its name only when it is whole and on the disk.
pub struct Draft {
    path: PathBuf,
    way: Way,
}

#[derive(PartialEq)]
enum Way {
    Replace,
    /// A device, a pipe, or a file that the shell has opened for us.
    Append,
    StandardOutput,
}

impl Draft {
    /// Tries the folder, so that a bad path fails before the long work.
    pub fn new(path: &Path) -> Result<Self> {
        if path.is_dir() {
            bail!(Input, "{} is a folder. Give the name of a file.", path.display());
        }
        let draft = Self::through_links(path);
        if draft.way == Way::Replace {
            if is_read_only(&draft.path) {
                bail!(
                    Input,
                    "{} is read-only. Make it writable, or give another name.",
                    path.display()
                );
            }
            draft.create().map_err(Error::writing(path))?;
        }
        Ok(draft)
    }

    /// Writes through a link, and does not replace it.
    fn through_links(path: &Path) -> Self {
        let mut path = path.to_owned();
        for _ in 0..MOST_LINKS {
            let folder = fs::canonicalize(folder_of(&path)).unwrap_or_default();
            let is_descriptor = folder.ends_with("fd")
                && (folder.starts_with("/proc") || folder.starts_with("/dev"));
            if path == Path::new(STANDARD_OUTPUT) || is_descriptor && path.ends_with("1") {
                return Self { path, way: Way::StandardOutput };
            }
            if is_descriptor || path.exists() && !path.is_file() {
                return Self { path, way: Way::Append };
            }
            let Ok(target) = fs::read_link(&path) else { break };
            path = folder_of(&path).join(target);
        }
        Self { path, way: Way::Replace }
    }

    /// Whether a draft of this path would be that.
    pub fn names_standard_output(path: &Path) -> bool {
        Self::through_links(path).is_standard_output()
    }

    pub fn is_standard_output(&self) -> bool {
        self.way == Way::StandardOutput
    }

    /// An empty draft, with the permissions of the file that it will replace.
    fn create(&self) -> io::Result<NamedTempFile> {
        let draft = tempfile::Builder::new()
            .prefix(DRAFT_PREFIX)
            .make_in(folder_of(&self.path), |name| File::create_new(name))?;
        if let Ok(old) = fs::metadata(&self.path) {
            inherit_access(draft.as_file(), &old);
        }
        Ok(draft)
    }

    /// Writes, syncs and renames.
    pub fn finish(self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        self.finish_then(fill, || {})
    }

    /// As `finish`, for work that can fail in other ways. A closed pipe is an error here, since it ends the work.
    pub fn finish_with<T>(self, fill: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
        let mut filled = None;
        let finished = self.finish(|out| match filled.insert(fill(out)) {
            Ok(_) => Ok(()),
            Err(_) => Err(io::ErrorKind::Other.into()),
        });
        match filled {
            Some(filled) => filled.and_then(|value| finished.map(|()| value)),
            None => Err(finished.expect_err("only a failure leaves a draft unfilled")),
        }
    }

    /// As `finish`, but calls `before_rename` once the contents are safe.
    pub fn finish_then(
        self,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
        before_rename: impl FnOnce(),
    ) -> Result<()> {
        let outcome = match self.way {
            Way::Replace => self.replace(fill, before_rename),
            Way::Append => {
                File::options().append(true).open(&self.path).and_then(|file| buffered(file, fill))
            }
            // A reader that has seen enough may close the pipe.
            Way::StandardOutput => buffered(io::stdout().lock(), fill).or_else(|error| {
                if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) }
            }),
        };
        outcome.map_err(Error::writing(&self.path))
    }

    fn replace(
        &self,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
        before_rename: impl FnOnce(),
    ) -> io::Result<()> {
        let draft = self.create()?;
        buffered(draft.as_file(), fill)?;
        draft.as_file().sync_all()?;
        before_rename();
        // On NFS a rename can succeed and report failure.
        if let Err(failure) = draft.persist(&self.path)
            && !is_named(failure.file.as_file(), &self.path)
        {
            return Err(failure.error);
        }
        // Not every file system can sync a folder, and the file itself is safe by now.
        let _ = File::open(folder_of(&self.path)).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

/// Replaces the file whole, or leaves it as it was.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    Draft::new(path)?.finish(|file| file.write_all(bytes))
}

fn buffered(
    out: impl Write,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut writer = BufWriter::with_capacity(1 << 16, out);
    fill(&mut writer)?;
    writer.flush()
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A rename would replace it all the same. Root may open any file, so its mode counts too.
fn is_read_only(path: &Path) -> bool {
    let is_denied = |error: io::Error| error.kind() == io::ErrorKind::PermissionDenied;
    fs::metadata(path).is_ok_and(|old| old.permissions().readonly())
        || File::options().write(true).open(path).is_err_and(is_denied)
}

/// Not every user, or file system, can set these, and then the contents matter more.
fn inherit_access(file: &File, old: &Metadata) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let _ = fchown(file, Some(old.uid()), Some(old.gid()))
            .or_else(|_| fchown(file, None, Some(old.gid())));
    }
    let _ = file.set_permissions(old.permissions());
}

/// Whether `path` names this very file.
fn is_named(file: &File, path: &Path) -> bool {
    let handle = file.try_clone().and_then(same_file::Handle::from_file);
    handle.is_ok_and(|own| same_file::Handle::from_path(path).is_ok_and(|named| named == own))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Writes "new" over "old", and does something to the draft just before its rename.
    fn disturbed(disturb: impl FnOnce(&Path, &Path)) -> (Result<()>, String) {
        let folder = tempfile::tempdir().unwrap();
        let target = folder.path().join("target");
        fs::write(&target, "old").unwrap();
        let outcome = Draft::new(&target).unwrap().finish_then(
            |out| out.write_all(b"new"),
            || {
                let mut paths =
                    fs::read_dir(folder.path()).unwrap().map(|entry| entry.unwrap().path());
                disturb(&paths.find(|path| *path != target).unwrap(), &target);
            },
        );
        (outcome, fs::read_to_string(target).unwrap())
    }

    #[test]
    fn a_failed_rename_is_a_success_only_if_the_target_is_the_draft() {
        let (outcome, text) = disturbed(|draft, _| fs::remove_file(draft).unwrap());
        assert!(outcome.is_err() && text == "old");
        let (outcome, text) = disturbed(|draft, target| fs::rename(draft, target).unwrap());
        assert!(outcome.is_ok() && text == "new");
    }
}
