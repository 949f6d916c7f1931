//! A run whose folder has been claimed.

use std::path::PathBuf;
use std::time::Duration;

use super::fingerprint::Fingerprint;
use super::folder::Folder;
use super::history::History;
use super::island::Island;
use crate::config::Config;
use crate::search::{Problem, State};

/// A search with a folder of its own.
pub struct Run<'a> {
    pub(super) config: &'a Config,
    /// The folder of all the islands.
    pub(super) shared: PathBuf,
    pub(super) island: Option<Island>,
    pub(super) fingerprint: Fingerprint,
    pub folder: Folder,
    /// What the user should know of how the run begins.
    pub notes: Vec<String>,
    /// Whether it goes on from a checkpoint.
    pub is_resumed: bool,
    /// The progress of earlier runs, which `execute` takes.
    pub earlier: Earlier,
}

/// How far a run has come.
#[derive(Default)]
pub struct Earlier {
    pub state: State,
    pub spent: Duration,
    pub(super) history: History,
}

impl<'a> Run<'a> {
    pub fn problem(&self) -> Problem<'a> {
        share_of(self.config, self.island)
    }
}

/// An island's share of a search.
pub(super) fn share_of(config: &Config, island: Option<Island>) -> Problem<'_> {
    let mut problem = config.problem(island.map_or(0, |island| island.index));
    if let Some(island) = island {
        problem.search.max_evaluations =
            problem.search.max_evaluations.map(|total| island.share(total));
    }
    problem
}
