//! Searching a config in memory.

use std::time::Instant;

use super::Config;
use crate::search::{self, Ending, Findings, Observer, Outcome, Problem, Progress, Side, Watcher};
use crate::{Result, Stop};

impl Config {
    /// Searches for an encoder, in memory and on rayon's current thread pool, until it converges or
    /// a budget ends. It works on the lower side, whatever `search.side` and `search.gap` are.
    pub fn run(&self) -> Result<Outcome> {
        self.run_until(&Stop::default())
    }

    /// As [`Config::run`], but `stop` ends the search with the best encoder so far.
    pub fn run_until(&self, stop: &Stop) -> Result<Outcome> {
        let mut problem = self.problem(0);
        (problem.search.side, problem.search.gap) = (Side::Lower, None);
        find(problem, stop, ())?.outcome()
    }

    /// As [`Config::run`], but on the side that `search.side` names. It fails if it finds no bound.
    pub fn find(&self) -> Result<Findings> {
        self.find_until(&Stop::default())
    }

    /// As [`Config::find`], but `stop` ends the search with the best bounds so far.
    pub fn find_until(&self, stop: &Stop) -> Result<Findings> {
        find(self.problem(0), stop, ())
    }

    /// As [`Config::find_until`], and calls `watch` after each round.
    pub fn find_watched(
        &self,
        stop: &Stop,
        watch: impl FnMut(Progress) + Send,
    ) -> Result<Findings> {
        find(self.problem(0), stop, Watcher(watch))
    }
}

fn find(problem: Problem, stop: &Stop, mut observer: impl Observer + Send) -> Result<Findings> {
    let began = Instant::now();
    // Parallel loops start far sooner from inside the pool.
    rayon::scope(|_| {
        let mut state = search::begin(&problem, stop)?;
        let Ending { reason, warnings } =
            search::run(&problem, &mut state, began.elapsed(), stop, &mut observer)?;
        state.findings(&problem, reason, warnings)
    })
}
