//! Families: runs of different problems, whose folders lie side by side in one.

use std::fs;
use std::path::{Path, PathBuf};

use super::folder::EARLIER;
use super::island::Island;
use super::overview::Overview;

/// The runs in a folder's subfolders, by name. There are none if the folder is itself a run's.
pub fn members(folder: &Path) -> Vec<PathBuf> {
    if holds_a_run(folder) { Vec::new() } else { runs_inside(folder) }
}

/// The same whatever the folder is, less its own islands and the runs that it has set aside.
pub fn runs_inside(folder: &Path) -> Vec<PathBuf> {
    let is_own = |name: &str| Island::index_of(name).is_some() || name.starts_with(EARLIER);
    let is_other =
        |path: &PathBuf| !path.file_name().and_then(|name| name.to_str()).is_some_and(is_own);
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let mut members = Vec::from_iter(paths.filter(is_other).filter(|path| holds_a_run(path)));
    members.sort_by_cached_key(|path| (by_value(&path.to_string_lossy()), path.clone()));
    members
}

/// A run that cannot be read counts, so that its reader says why.
fn holds_a_run(folder: &Path) -> bool {
    fs::read_dir(folder).is_ok() && !Overview::glance(folder).is_ok_and(|own| own.is_empty())
}

/// A key that puts "rll-2" before "rll-10": each number is padded with zeros.
fn by_value(name: &str) -> Vec<u8> {
    const DIGITS: usize = 20;
    let parts = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let padded = |part: &[u8]| {
        let zeros = if part[0].is_ascii_digit() { DIGITS.saturating_sub(part.len()) } else { 0 };
        [&vec![b'0'; zeros], part].concat()
    };
    parts.flat_map(padded).collect()
}
