//! How LPs are solved, as users set it.

use std::fmt;
use std::str::FromStr;

use crate::base::error::bail;
use crate::base::text;
use crate::{Error, Result};

/// The solver of an LP.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// Whichever is faster at the LP's size.
    #[default]
    Auto,
    /// HiGHS, on the LP's matrix. It needs the cargo feature `highs`.
    Highs,
    /// Sweeps through the step tables, with no matrix.
    Sweep,
}

impl Solver {
    const NAMES: [(&str, Self); 3] =
        [("auto", Self::Auto), ("highs", Self::Highs), ("sweep", Self::Sweep)];
}

impl FromStr for Solver {
    type Err = Error;
    fn from_str(name: &str) -> Result<Self> {
        text::choose("solver", name, &Self::NAMES)
    }
}

impl fmt::Display for Solver {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(text::name_of(self, &Self::NAMES))
    }
}

/// How LPs are solved: a config's `[lp]` table, and the memory to do it in.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct LpSettings {
    /// The solver. By default, [`Solver::Auto`].
    pub solver: Solver,
    /// How far from the LP's optimum a bound aims to be, from 1e-12 to 0.1. By default, 1e-7.
    pub tolerance: f64,
    /// Whether [`Lp`](crate::Lp) anneals again until it has seen the tolerance met, which takes the
    /// sweep solver some times as long. By default, yes.
    pub confirm: bool,
    /// The most bytes that a window may need. By default, the memory at hand.
    pub max_memory: Option<u64>,
}

impl Default for LpSettings {
    fn default() -> Self {
        Self { solver: Solver::Auto, tolerance: 1e-7, confirm: true, max_memory: None }
    }
}

impl LpSettings {
    pub(crate) fn check_tolerance(tolerance: f64) -> Result<f64> {
        if !(1e-12..=0.1).contains(&tolerance) {
            bail!(Input, "the tolerance must be from 1e-12 to 0.1, not {tolerance}");
        }
        Ok(tolerance)
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.solver == Solver::Highs && !cfg!(feature = "highs") {
            bail!(
                Input,
                "this build has no HiGHS. Use the solver \"sweep\", or build with the default features."
            );
        }
        Self::check_tolerance(self.tolerance).map(drop)
    }
}
