//! A folder with a file for each page.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::base::draft::{DRAFT_PREFIX, folder_of};
use crate::base::error::bail;
use crate::base::text;
use crate::codec::formats::{Format, READ_ENDINGS};
use crate::{Array, Error, Result};

const PREFIX: &str = "page-";
/// The fewest digits of a page's number, in its name.
const LEAST_DIGITS: usize = 6;

/// A folder of pages that takes its name only when it is whole.
pub struct FolderDraft {
    path: PathBuf,
    /// It holds the new folder, on the file system of the one that is asked for.
    scratch: TempDir,
    format: Format,
    digits: usize,
}

impl FolderDraft {
    /// It may replace a folder that holds nothing but pages.
    pub fn new(given: &Path, format: Format, pages: u64) -> Result<Self> {
        let path = given.canonicalize().unwrap_or_else(|_| given.components().collect());
        if path.exists() {
            if !path.is_dir() {
                bail!(
                    Input,
                    "{} is a file. Give a folder, or a name that ends in .npy.",
                    given.display()
                );
            }
            if let Some(other) = names(&path)?.into_iter().find(|name| !is_written_here(name)) {
                bail!(
                    Input,
                    "{} holds {}, which is no page. Give a new folder, or an empty one.",
                    given.display(),
                    other.display()
                );
            }
        }
        let home = if path.exists() { &path } else { folder_of(&path) };
        let scratch = tempfile::Builder::new().prefix(DRAFT_PREFIX).tempdir_in(home);
        let scratch = scratch.map_err(Error::writing(given))?;
        let digits = (pages - 1).to_string().len().max(LEAST_DIGITS);
        let draft = Self { path, scratch, format, digits };
        fs::create_dir(draft.fresh()).map_err(Error::writing(given))?;
        Ok(draft)
    }

    fn fresh(&self) -> PathBuf {
        self.scratch.path().join("new")
    }

    pub fn write(&self, number: u64, page: &Array, alphabet: usize) -> Result<()> {
        let name =
            format!("{PREFIX}{number:0digits$}.{}", self.format.ending(), digits = self.digits);
        let write = || -> io::Result<()> {
            let mut out = BufWriter::new(File::create(self.fresh().join(&name))?);
            page.write(&mut out, self.format, alphabet)?;
            out.flush()
        };
        write().map_err(Error::writing(&self.path.join(&name)))
    }

    /// Puts the pages in place. A folder that was there stays, since it may be a mount or someone's working folder.
    pub fn finish(self) -> Result<()> {
        let (fresh, path) = (self.fresh(), &self.path);
        if !path.exists() {
            return fs::rename(fresh, path).map_err(Error::writing(path));
        }
        let mut old = names(path)?.into_iter().filter(is_written_here);
        old.try_for_each(|name| fs::remove_file(path.join(name))).map_err(Error::writing(path))?;
        let mut new = names(&fresh)?.into_iter();
        new.try_for_each(|name| fs::rename(fresh.join(&name), path.join(&name)))
            .map_err(Error::writing(path))
    }
}

/// The names in a folder that are not hidden.
fn names(folder: &Path) -> Result<Vec<OsString>> {
    let all =
        fs::read_dir(folder).and_then(|all| all.map(|entry| Ok(entry?.file_name())).collect());
    let mut all: Vec<OsString> = all.map_err(Error::reading(folder))?;
    all.retain(|name| !name.as_encoded_bytes().starts_with(b"."));
    Ok(all)
}

fn is_written_here(name: &OsString) -> bool {
    let parts = name.to_str().and_then(|name| name.strip_prefix(PREFIX)?.split_once('.'));
    parts.is_some_and(|(number, ending)| {
        number.parse::<u64>().is_ok() && ending.parse::<Format>().is_ok()
    })
}

/// The names of a folder's array files, in order.
pub fn pages_in(folder: &Path) -> Result<Vec<OsString>> {
    let mut pages = names(folder)?;
    pages.retain(|name| {
        let ending = Path::new(name).extension().unwrap_or_default();
        READ_ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known))
    });
    if pages.is_empty() {
        bail!(
            Input,
            "{} holds no array file. Give the folder that `encode --page` wrote.",
            folder.display()
        );
    }
    pages.sort_by(|a, b| text::natural_order(a, b));
    Ok(pages)
}
