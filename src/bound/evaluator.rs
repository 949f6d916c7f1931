//! Choosing a solver, and solving one side of one encoder's LP with it.

use std::sync::OnceLock;

use super::{RhoObjective, Side, Solver};
use crate::anneal::{self, Annealer, Ascent, HOT, Solution};
use crate::base::limits::Limits;
use crate::encoder::Encoder;
use crate::window::Tables;
use crate::{Result, Stop};

/// The most patterns at which HiGHS, which ends on an exact vertex, is as fast as sweeps.
pub const HIGHS_PATTERNS: u64 = 150;

/// Solves LPs on one window's tables.
#[derive(Clone, Copy)]
pub struct Evaluator<'a> {
    pub tables: &'a Tables,
    /// Never `Auto`.
    pub solver: Solver,
    pub tolerance: f64,
    /// Where it leaves a warning, the first time that sweeps take over from HiGHS.
    #[cfg_attr(not(feature = "highs"), expect(dead_code))]
    pub highs_failure: &'a OnceLock<String>,
}

impl Solver {
    /// The solver that this choice comes to on some tables, if it has room.
    #[cfg_attr(not(feature = "highs"), expect(unused_variables))]
    pub(crate) fn on(self, tables: &Tables, limits: &Limits) -> Result<Self> {
        let solver = match self {
            Self::Auto if cfg!(feature = "highs") && tables.patterns <= HIGHS_PATTERNS => {
                Self::Highs
            }
            Self::Auto => Self::Sweep,
            chosen => chosen,
        };
        #[cfg(feature = "highs")]
        if solver == Self::Highs {
            super::matrix::Matrix::require_room(tables, limits)?;
        }
        Ok(solver)
    }
}

impl Evaluator<'_> {
    /// Solves from nothing.
    pub fn solve(&self, encoder: &Encoder, side: Side, stop: &Stop) -> Result<Solution> {
        self.solve_from(Vec::new(), HOT, encoder, side, stop)
    }

    /// Solves from nothing, and makes sure of the tolerance. That takes sweeps some times longer.
    pub fn solve_surely(&self, encoder: &Encoder, side: Side, stop: &Stop) -> Result<Solution> {
        if let Some(solution) = self.by_highs(encoder, side, stop)? {
            return Ok(solution);
        }
        let mut ascent = Ascent::new(RhoObjective::fixed(self.tables, encoder, side), stop);
        let first = Annealer::new(Vec::new(), HOT, self.tolerance).solve(&mut ascent)?;
        anneal::confirmed(first, self.tolerance, &mut ascent)
    }

    /// Solves from potentials that are about `temperature` from the optimum. HiGHS starts cold.
    pub fn solve_from(
        &self,
        potentials: Vec<f64>,
        temperature: f64,
        encoder: &Encoder,
        side: Side,
        stop: &Stop,
    ) -> Result<Solution> {
        if let Some(solution) = self.by_highs(encoder, side, stop)? {
            return Ok(solution);
        }
        let mut ascent = Ascent::new(RhoObjective::fixed(self.tables, encoder, side), stop);
        Annealer::new(potentials, temperature, self.tolerance).solve(&mut ascent)
    }

    /// `None` if the LP is not for HiGHS, or if HiGHS fails on it.
    #[cfg_attr(not(feature = "highs"), expect(unused_variables))]
    pub fn by_highs(&self, encoder: &Encoder, side: Side, stop: &Stop) -> Result<Option<Solution>> {
        if self.solver == Solver::Highs {
            #[cfg(feature = "highs")]
            match super::highs::solve(
                self.tables,
                &super::rho::slots(encoder, side),
                self.tolerance,
                stop,
            ) {
                Err(crate::Error::Failed(cause)) => {
                    self.highs_failure.get_or_init(|| format!("{cause}, so sweeps took over"));
                }
                solved => return solved.map(Some),
            }
        }
        Ok(None)
    }
}
