//! argmin's particle swarm, with its particles scored in parallel.
//!
//! The particles are plain data. Each round builds argmin's solver from them, lets it fly one
//! generation, and reads back where they went. So no checkpoint depends on argmin.

use std::borrow::Borrow;

use argmin::core::{CostFunction, PopulationState, Problem, Solver, State};
use argmin::solver::particleswarm::{self, ParticleSwarm};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::scorer::{Sample, argmin_failed};
use super::space::is_point;
use crate::Result;

/// How far from the start a particle may go, in logits.
const REACH: f64 = 4.0;
/// It may always go this far from fair coins too, since the bound is flat around a start near 0.
const FAIR_REACH: f64 = 2.0;
/// argmin's default keeps particles circling for hundreds of generations.
const INERTIA: f64 = 0.5;
/// The swarm's size is a multiple of this, which shares well among threads.
const TEAM: usize = 8;
const PARTICLES_PER_DIMENSION: usize = 4;
const MOST_PARTICLES: usize = 64;
/// Generations without a gain, beside some for each dimension, after which the swarm has converged.
const PATIENCE: u64 = 20;
const PATIENCE_PER_DIMENSION: u64 = 2;

#[derive(Clone)]
pub struct Particle {
    pub position: Vec<f64>,
    pub velocity: Vec<f64>,
    /// The best place that it has been.
    pub best: Sample,
}

/// A swarm. A round is one generation.
#[derive(Clone)]
pub struct Swarm {
    /// The corners of the box that it stays in.
    pub low: Vec<f64>,
    pub high: Vec<f64>,
    /// None before the first generation.
    pub particles: Vec<Particle>,
    /// The seed of the next generation's random choices.
    pub seed: u64,
    pub tolerance: f64,
    /// The cost at the last gain that counted, and the generations that are left without another.
    pub mark: f64,
    pub generations_left: u64,
}

impl Swarm {
    pub fn new(center: &[f64], tolerance: f64, seed: u64) -> Self {
        Self {
            low: center.iter().map(|x| (x - REACH).min(-FAIR_REACH)).collect(),
            high: center.iter().map(|x| (x + REACH).max(FAIR_REACH)).collect(),
            particles: Vec::new(),
            seed,
            tolerance,
            mark: f64::MAX,
            generations_left: 1,
        }
    }

    /// `start` joins the first generation.
    pub fn round(
        &mut self,
        score: &(impl Fn(&[f64]) -> f64 + Sync),
        start: Option<Sample>,
    ) -> Result<()> {
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(self.seed);
        self.seed = generator.random();
        match self.particles.is_empty() {
            true => self.scatter(score, start, &mut generator),
            false => self.fly(score, generator).map_err(argmin_failed)?,
        }
        self.generations_left -= 1;
        let cost = self.leader().best.cost;
        if cost < self.mark - self.tolerance {
            self.mark = cost;
            self.generations_left = PATIENCE + PATIENCE_PER_DIMENSION * self.low.len() as u64;
        }
        Ok(())
    }

    pub fn done(&self) -> bool {
        self.generations_left == 0
    }

    /// Whether a swarm that was read from a file lies in a space of this many dimensions.
    pub fn fits(&self, dimensions: usize) -> bool {
        let of_particles =
            self.particles.iter().flat_map(|p| [&p.position, &p.velocity, &p.best.point]);
        of_particles.chain([&self.low, &self.high]).all(|point| is_point(point, dimensions))
            && self.low.iter().zip(&self.high).all(|(low, high)| low < high)
    }

    fn leader(&self) -> &Particle {
        let by_best = |a: &&Particle, b: &&Particle| a.best.cost.total_cmp(&b.best.cost);
        self.particles.iter().min_by(by_best).expect("the swarm has been scattered")
    }

    /// Puts each particle at a random place in the box, flying toward another.
    fn scatter(
        &mut self,
        score: &(impl Fn(&[f64]) -> f64 + Sync),
        start: Option<Sample>,
        generator: &mut impl Rng,
    ) {
        let wanted = TEAM + PARTICLES_PER_DIMENSION * self.low.len();
        let count = wanted.next_multiple_of(TEAM).min(MOST_PARTICLES);
        let mut place = || -> Vec<f64> {
            let sides = self.low.iter().zip(&self.high);
            sides.map(|(&low, &high)| generator.random_range(low..high)).collect()
        };
        let places: Vec<[Vec<f64>; 2]> = (0..count).map(|_| [place(), place()]).collect();
        let particle = |[position, aim]: [Vec<f64>; 2]| Particle {
            velocity: difference(&aim, &position),
            best: Sample { cost: score(&position), point: position.clone() },
            position,
        };
        self.particles = places.into_par_iter().with_max_len(1).map(particle).collect();
        let worst = self.particles.iter_mut().max_by(|a, b| a.best.cost.total_cmp(&b.best.cost));
        if let Some((best, worst)) = start.zip(worst) {
            let velocity = vec![0.0; best.point.len()];
            *worst = Particle { position: best.point.clone(), velocity, best };
        }
    }

    fn fly(
        &mut self,
        score: &(impl Fn(&[f64]) -> f64 + Sync),
        generator: Xoshiro256PlusPlus,
    ) -> std::result::Result<(), argmin::core::Error> {
        let at_its_best = |particle: &Particle| {
            let Sample { point, cost } = particle.best.clone();
            particleswarm::Particle::new(point, cost, particle.velocity.clone())
        };
        let population = self.particles.iter().map(|particle| {
            let mut theirs = at_its_best(particle);
            theirs.position.clone_from(&particle.position);
            theirs
        });
        let state = PopulationState::new()
            .individual(at_its_best(self.leader()))
            .cost(self.leader().best.cost)
            .population(population.collect());
        let mut solver =
            ParticleSwarm::new((self.low.clone(), self.high.clone()), self.particles.len())
                .with_rng_generator(generator)
                .with_inertia_factor(INERTIA)?;
        let (state, _) = solver.next_iter(&mut Problem::new(ParallelCost(score)), state)?;

        for (particle, moved) in
            self.particles.iter_mut().zip(state.population.into_iter().flatten())
        {
            // A particle that meets a wall keeps only the speed that took it there.
            particle.velocity = difference(&moved.position, &particle.position);
            if moved.cost < particle.best.cost {
                particle.best = Sample { point: moved.position.clone(), cost: moved.cost };
            }
            particle.position = moved.position;
        }
        Ok(())
    }
}

fn difference(to: &[f64], from: &[f64]) -> Vec<f64> {
    to.iter().zip(from).map(|(to, from)| to - from).collect()
}

struct ParallelCost<'a>(&'a (dyn Fn(&[f64]) -> f64 + Sync));

impl CostFunction for ParallelCost<'_> {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, point: &Vec<f64>) -> std::result::Result<f64, argmin::core::Error> {
        let Self(score) = self;
        Ok(score(point))
    }

    /// LPs differ widely in time, so each is a task of its own.
    fn bulk_cost<P: Borrow<Vec<f64>> + Sync>(
        &self,
        points: &[P],
    ) -> std::result::Result<Vec<f64>, argmin::core::Error> {
        points.par_iter().with_max_len(1).map(|point| self.cost(point.borrow())).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Where a swarm ends on a cone, having never left its box.
    fn end_on_cone(tip: [f64; 2]) -> Vec<f64> {
        let cone = |at: &[f64]| {
            assert!(at.iter().all(|x| x.abs() <= REACH));
            difference(at, &tip).iter().map(|error| error.abs()).sum()
        };
        let mut swarm = Swarm::new(&[0.0; 2], 1e-9, 1);
        while !swarm.done() {
            swarm.round(&cone, None).unwrap();
        }
        swarm.leader().best.point.clone()
    }

    #[test]
    fn it_finds_the_tip_of_a_cone_or_the_nearest_point_of_its_box() {
        for (tip, nearest) in [([1.0, -2.0], [1.0, -2.0]), ([1.0, 9.0], [1.0, REACH])] {
            let errors = difference(&end_on_cone(tip), &nearest);
            assert!(errors.iter().all(|error| error.abs() < 1e-6), "{errors:?}");
        }
    }
}
