//! Families: runs of different problems, whose folders lie side by side in one.

use std::fs;
use std::path::{Path, PathBuf};

use super::folder::is_set_aside;
use super::island::Island;
use super::overview::Overview;
use crate::base::text;

/// The runs in a folder's subfolders, by name. There are none if the folder is itself a run's.
pub fn members(folder: &Path) -> Vec<PathBuf> {
    if holds_a_run(folder) { Vec::new() } else { runs_inside(folder) }
}

/// The same whatever the folder is, less its own islands and the runs that it has set aside.
pub fn runs_inside(folder: &Path) -> Vec<PathBuf> {
    let is_own = |name: &str| Island::index_of(name).is_some() || is_set_aside(name);
    let is_other =
        |path: &PathBuf| !path.file_name().and_then(|name| name.to_str()).is_some_and(is_own);
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let mut members = Vec::from_iter(paths.filter(is_other).filter(|path| holds_a_run(path)));
    members.sort_by(|a, b| text::natural_order(a.as_os_str(), b.as_os_str()));
    members
}

/// A run that cannot be read counts, so that its reader says why.
fn holds_a_run(folder: &Path) -> bool {
    fs::read_dir(folder).is_ok() && !Overview::glance(folder).is_ok_and(|own| own.is_empty())
}
