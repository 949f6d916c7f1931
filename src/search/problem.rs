//! What a search is asked to do.

use std::time::Duration;

use super::Side;
use crate::base::memory::MemoryLimit;
use crate::bound::LpSettings;
use crate::design::race::Effort;
use crate::tune::{Given, Method, Task};
use crate::upper::{GivenFrame, Goal};

/// A config's `[search]` table.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct SearchSettings {
    /// The side that [`Config::find`](crate::Config::find) works on. By default, the lower.
    pub side: Side,
    /// The method. By default, [`Method::Auto`].
    pub method: Method,
    /// The seed of all random choices. By default, 0.
    pub seed: u64,
    /// The most LP solves, or sweeps for the gradient search. In growth, a sweep counts once for
    /// each 100,000 patterns. By default, no limit.
    pub max_evaluations: Option<u64>,
    /// The most time. By default, no limit.
    pub max_time: Option<Duration>,
    /// The most patterns in a window that the search chooses. By default 150,000 if there is no
    /// other budget, which takes some seconds, and no limit otherwise.
    pub max_patterns: Option<u64>,
    /// Whether an island adopts a better encoder from another. By default, no.
    pub migrate: bool,
    /// Whether a 2-D search may leave the array's rows for a better scan, as the command line's
    /// does. Neighbors and windows are then in [`Encoder::scan`](crate::Encoder::scan)'s
    /// coordinates. By default, no.
    pub any_scan: bool,
}

impl SearchSettings {
    const DEFAULT_PATTERNS: u64 = 150_000;

    pub(crate) fn pattern_cap(&self) -> Option<u64> {
        let unlimited = self.max_evaluations.is_none() && self.max_time.is_none();
        self.max_patterns.or(unlimited.then_some(Self::DEFAULT_PATTERNS))
    }

    /// A cap on patterns is a budget for pruning too, so that both take about as long.
    pub(crate) fn pruning_effort(&self) -> Effort {
        const WORK_PER_PATTERN: f64 = 1.5e5;
        match self.pattern_cap() {
            Some(most) => Effort { most_work: WORK_PER_PATTERN * most as f64, most_idle_turns: 3 },
            None => Effort { most_work: f64::INFINITY, most_idle_turns: 6 },
        }
    }
}

/// One island's share of a search.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a> {
    pub given: &'a Given,
    pub frame: GivenFrame,
    pub search: SearchSettings,
    pub lp: LpSettings,
    pub island: u32,
}

impl<'a> Problem<'a> {
    pub fn task(&self) -> Task<'a> {
        let SearchSettings { method, seed, .. } = self.search;
        Task { given: self.given, method, lp: self.lp, seed, island: self.island }
    }

    pub fn goal(&self, memory: MemoryLimit) -> Goal<'a> {
        Goal {
            constraint: &self.given.constraint,
            given: self.frame,
            tolerance: self.lp.tolerance,
            max_patterns: self.search.pattern_cap(),
            memory,
            grows_on: self.given.grow,
            island: self.island,
        }
    }
}
