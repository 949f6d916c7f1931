//! What a search is asked to do.

use std::time::Duration;

use super::owner::Owner;
use super::{Heuristics, Side};
use crate::Result;
use crate::base::error::bail;
use crate::base::limits::Limits;
use crate::bound::LpSettings;
use crate::tune::{Given, Method, Task};
use crate::upper::GivenFrame;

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
    /// coordinates. In any dimension, it also lets the encoder write
    /// [states](crate::Encoder::states) of the search's own choice. By default, no.
    pub any_scan: bool,
    /// The width of the proved interval at which [`Config::find`](crate::Config::find) ends. It then
    /// works on both sides, and `max_patterns` has no default. By default, none.
    pub gap: Option<f64>,
    /// Whether a search with an upper side uses transfer matrices too, where the constraint has a
    /// mirror and no box is given. A box then gets little work. By default, only with a `gap`; the
    /// command line's default is yes.
    pub transfer: Option<bool>,
}

impl SearchSettings {
    const DEFAULT_PATTERNS: u64 = 150_000;

    pub(crate) fn check_gap(gap: f64) -> Result<f64> {
        if !(1e-12..=1.0).contains(&gap) {
            bail!(
                Input,
                "the gap must be from 1e-12 to 1 bits per cell, such as 1e-4, and not {gap}"
            );
        }
        Ok(gap)
    }

    pub(crate) fn pattern_cap(&self) -> Option<u64> {
        let unlimited =
            self.max_evaluations.is_none() && self.max_time.is_none() && self.gap.is_none();
        self.max_patterns.or(unlimited.then_some(Self::DEFAULT_PATTERNS))
    }
}

/// One island's share of a search.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a> {
    pub given: &'a Given,
    pub frame: &'a GivenFrame,
    pub search: SearchSettings,
    pub lp: LpSettings,
    pub island: u32,
    pub heuristics: &'a Heuristics,
    /// The one prover that is to work, in place of those of its side.
    pub only: Option<Owner>,
}

impl<'a> Problem<'a> {
    pub fn task(&self, limits: &'a Limits) -> Task<'a> {
        let SearchSettings { method, seed, .. } = self.search;
        Task { given: self.given, method, lp: self.lp, seed, island: self.island, limits }
    }

    /// The most patterns in a shape that the search chooses, which may be infinite.
    pub fn most_patterns(&self) -> f64 {
        self.search.pattern_cap().map_or(f64::INFINITY, |most| most as f64)
    }

    pub fn may_cover(&self) -> bool {
        self.search.any_scan && self.given.leaves_cover()
    }

    /// Whether the search has any box to choose.
    pub fn grows_box(&self) -> bool {
        self.frame.window.is_none() || self.given.grow
    }
}
