//! argmin's Nelder–Mead, from several starts in parallel.

use argmin::core::{IterState, Problem, Solver, State};
use argmin::solver::neldermead::NelderMead;
use rand::Rng;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::scorer::{Scorer, argmin_failed};
use crate::Result;

const STARTS: usize = 4;
/// The side of a first simplex, and the spread of the starts, in logits.
const SIDE: f64 = 0.5;
const SPREAD: f64 = 1.0;
/// Iterations for each dimension, after which a start is taken as stuck.
const PATIENCE: usize = 300;

#[derive(Clone, Serialize, Deserialize)]
struct Start {
    simplex: NelderMead<Vec<f64>, f64>,
    iterations_left: usize,
}

/// Several simplexes. A round takes each through one iteration.
#[derive(Clone, Serialize, Deserialize)]
pub struct Simplexes {
    starts: Vec<Start>,
    scored: bool,
}

impl Simplexes {
    pub fn new(center: &[f64], tolerance: f64, generator: &mut impl Rng) -> Result<Self> {
        let mut start = |index: usize| {
            let spread = if index == 0 { 0.0 } else { SPREAD };
            let corner: Vec<f64> =
                center.iter().map(|x| x + spread * generator.random_range(-1.0..1.0)).collect();
            let mut vertices = vec![corner; center.len() + 1];
            (0..center.len()).for_each(|axis| vertices[axis][axis] -= SIDE);
            let simplex = NelderMead::new(vertices)
                .with_sd_tolerance(tolerance / 10.0)
                .map_err(argmin_failed)?;
            Ok(Start { simplex, iterations_left: PATIENCE * center.len() })
        };
        Ok(Self { starts: (0..STARTS).map(&mut start).collect::<Result<_>>()?, scored: false })
    }

    pub fn round(&mut self, scorer: &Scorer) -> Result<()> {
        let advance = |start: &mut Start| {
            // The simplex is the solver's whole state.
            let (mut problem, state) = (Problem::new(scorer), IterState::new());
            let (state, _) = match self.scored {
                true => start.simplex.next_iter(&mut problem, state)?,
                false => start.simplex.init(&mut problem, state)?,
            };
            let converged =
                Solver::<&Scorer, _>::terminate(&mut start.simplex, &state).terminated();
            start.iterations_left = if converged { 0 } else { start.iterations_left - 1 };
            Ok(())
        };
        self.starts.par_iter_mut().with_max_len(1).try_for_each(advance).map_err(argmin_failed)?;
        self.starts.retain(|start| start.iterations_left > 0);
        self.scored = true;
        Ok(())
    }

    pub fn done(&self) -> bool {
        self.starts.is_empty()
    }
}
