//! argmin's Nelder–Mead, from several starts in parallel.
//!
//! The simplexes are plain data. Each round builds argmin's solver from them, lets it take one
//! step, and reads the step off the points that it scored. So no checkpoint depends on argmin.

use std::cell::RefCell;

use argmin::core::{CostFunction, IterState, Problem, Solver, State};
use argmin::solver::neldermead::NelderMead;
use rand::Rng;
use rayon::prelude::*;

use super::scorer::{Sample, argmin_failed};
use super::space::is_point;
use crate::Result;

const STARTS: usize = 4;
/// The side of a first simplex, and the spread of the starts, in logits.
const SIDE: f64 = 0.5;
const SPREAD: f64 = 1.0;
/// All starts but the first stay near this far from fair coins, since the bound is flat beyond.
const FARTHEST_START: f64 = 3.0;
/// Iterations for each dimension, after which a start is taken as stuck.
const PATIENCE: u64 = 300;
/// A simplex has converged when its costs scatter by this many times less than the tolerance.
const STRICTNESS: f64 = 10.0;

#[derive(Clone)]
pub struct Simplex {
    /// Once they are scored, the best comes first.
    pub vertices: Vec<Sample>,
    pub iterations_left: u64,
}

/// Several simplexes. A round takes each through one iteration.
#[derive(Clone)]
pub struct Simplexes {
    pub simplexes: Vec<Simplex>,
    pub scored: bool,
    pub tolerance: f64,
}

impl Simplexes {
    pub fn new(center: &[f64], tolerance: f64, generator: &mut impl Rng) -> Self {
        let simplex = |index: usize| {
            let point = center.iter().map(|&x| {
                let scattered = x.clamp(-FARTHEST_START, FARTHEST_START)
                    + SPREAD * generator.random_range(-1.0..1.0);
                if index == 0 { x } else { scattered }
            });
            let mut vertices = vec![Sample { point: point.collect(), cost: 0.0 }; center.len() + 1];
            (0..center.len()).for_each(|axis| vertices[axis].point[axis] -= SIDE);
            Simplex { vertices, iterations_left: PATIENCE * center.len() as u64 }
        };
        Self { simplexes: (0..STARTS).map(simplex).collect(), scored: false, tolerance }
    }

    pub fn round(&mut self, score: &(impl Fn(&[f64]) -> f64 + Sync)) -> Result<()> {
        let advance = |simplex: &mut Simplex| {
            match self.scored {
                true => simplex.step(score).map_err(argmin_failed)?,
                false => simplex.vertices.iter_mut().for_each(|at| at.cost = score(&at.point)),
            }
            simplex.vertices.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            let converged = simplex.scatter() < self.tolerance / STRICTNESS;
            simplex.iterations_left = if converged { 0 } else { simplex.iterations_left - 1 };
            Ok(())
        };
        self.simplexes.par_iter_mut().with_max_len(1).try_for_each::<_, Result<()>>(advance)?;
        self.simplexes.retain(|simplex| simplex.iterations_left > 0);
        self.scored = true;
        Ok(())
    }

    pub fn done(&self) -> bool {
        self.simplexes.is_empty()
    }

    /// Whether simplexes that were read from a file lie in a space of this many dimensions.
    pub fn fit(&self, dimensions: usize) -> bool {
        self.simplexes.iter().all(|Simplex { vertices, iterations_left }| {
            *iterations_left > 0
                && vertices.len() == dimensions + 1
                && vertices.iter().all(|vertex| is_point(&vertex.point, dimensions))
        })
    }
}

impl Simplex {
    fn step(
        &mut self,
        score: &dyn Fn(&[f64]) -> f64,
    ) -> std::result::Result<(), argmin::core::Error> {
        let points = self.vertices.iter().map(|vertex| vertex.point.clone());
        let mut solver = NelderMead::new(points.collect());
        // The solver starts by asking for each vertex's cost, in order, which is known.
        let known = RefCell::new(self.vertices.iter());
        let recall = |_: &[f64]| known.borrow_mut().next().map_or(f64::NAN, |vertex| vertex.cost);
        let (state, _) = solver.init(&mut Problem::new(Cost(&recall)), IterState::new())?;

        let tried = RefCell::new(Vec::new());
        let note = |point: &[f64]| {
            let cost = score(point);
            tried.borrow_mut().push(Sample { point: point.to_vec(), cost });
            cost
        };
        solver.next_iter(&mut Problem::new(Cost(&note)), state)?;
        self.take_in(tried.into_inner());
        Ok(())
    }

    /// A step tries one or two points, and the better replaces the worst vertex. Or both fail, and
    /// it goes on to move every vertex but the best.
    fn take_in(&mut self, mut tried: Vec<Sample>) {
        if tried.len() > 2 {
            self.vertices.truncate(1);
            self.vertices.extend(tried.drain(2..));
        } else {
            self.vertices.pop();
            self.vertices.extend(tried.into_iter().rev().min_by(|a, b| a.cost.total_cmp(&b.cost)));
        }
    }

    /// The standard deviation of the costs.
    fn scatter(&self) -> f64 {
        let costs = || self.vertices.iter().map(|vertex| vertex.cost);
        let count = self.vertices.len() as f64;
        let mean = costs().sum::<f64>() / count;
        (costs().map(|cost| (cost - mean) * (cost - mean)).sum::<f64>() / (count - 1.0)).sqrt()
    }
}

struct Cost<'a>(&'a dyn Fn(&[f64]) -> f64);

impl CostFunction for Cost<'_> {
    type Param = Vec<f64>;
    type Output = f64;
    fn cost(&self, point: &Vec<f64>) -> std::result::Result<f64, argmin::core::Error> {
        let Self(cost) = self;
        Ok(cost(point))
    }
}

#[cfg(test)]
mod tests {
    use argmin::core::Executor;
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn a_step_at_a_time_takes_argmins_own_path() {
        // The ripples make the simplex shrink, too.
        let cost = |at: &[f64]| at[0].powi(2) + 3.0 * at[1].powi(2) + (40.0 * at[0] * at[1]).sin();
        let mut generator = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let mut search = Simplexes::new(&[2.0, 1.0], 0.0, &mut generator);
        let starts = search.simplexes.clone();
        (0..=25).for_each(|_| search.round(&cost).unwrap());
        for (start, ours) in starts.into_iter().zip(search.simplexes) {
            let solver = NelderMead::new(start.vertices.into_iter().map(|at| at.point).collect());
            let theirs = Executor::new(Cost(&cost), solver).configure(|state| state.max_iters(25));
            assert_eq!(theirs.run().unwrap().state.param.unwrap(), ours.vertices[0].point);
        }
    }
}
