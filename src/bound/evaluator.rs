//! Choosing a solver, and solving one side of one encoder's LP with it.

use super::{RhoObjective, Side, Solver};
use crate::anneal::{self, Annealer, Ascent, HOT, Solution};
use crate::base::memory::MemoryLimit;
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
}

impl<'a> Evaluator<'a> {
    #[cfg_attr(not(feature = "highs"), expect(unused_variables))]
    pub fn new(
        tables: &'a Tables,
        solver: Solver,
        tolerance: f64,
        memory: MemoryLimit,
    ) -> Result<Self> {
        let solver = match solver {
            Solver::Auto if cfg!(feature = "highs") && tables.patterns <= HIGHS_PATTERNS => {
                Solver::Highs
            }
            Solver::Auto => Solver::Sweep,
            chosen => chosen,
        };
        #[cfg(feature = "highs")]
        if solver == Solver::Highs {
            super::matrix::Matrix::require_room(tables, memory)?;
        }
        Ok(Self { tables, solver, tolerance })
    }

    /// Solves from nothing.
    pub fn solve(&self, encoder: &Encoder, side: Side, stop: &Stop) -> Result<Solution> {
        self.solve_from(Vec::new(), HOT, encoder, side, stop)
    }

    /// Solves from nothing, and makes sure of the tolerance. That takes sweeps some times longer.
    pub fn solve_surely(&self, encoder: &Encoder, side: Side, stop: &Stop) -> Result<Solution> {
        if self.solver == Solver::Highs {
            return self.solve(encoder, side, stop);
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
        #[cfg(feature = "highs")]
        if self.solver == Solver::Highs {
            let slots = super::rho::slots(encoder, side);
            return super::highs::solve(self.tables, &slots, self.tolerance, stop);
        }
        let mut ascent = Ascent::new(RhoObjective::fixed(self.tables, encoder, side), stop);
        Annealer::new(potentials, temperature, self.tolerance).solve(&mut ascent)
    }
}
