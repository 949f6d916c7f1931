//! argmin's particle swarm, with its particles scored in parallel.

use argmin::core::{PopulationState, Problem, Solver, State};
use argmin::solver::particleswarm::{Particle, ParticleSwarm};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde::{Deserialize, Serialize};

use super::scorer::{Scored, Scorer, argmin_failed};
use crate::Result;

/// How far from the start a particle may go, in logits.
const REACH: f64 = 4.0;
/// Generations without a gain, beside some for each dimension, after which the swarm has converged.
const PATIENCE: usize = 20;

/// A swarm. A round is one generation.
#[derive(Clone, Serialize, Deserialize)]
pub struct Swarm {
    solver: ParticleSwarm<Vec<f64>, f64, Xoshiro256PlusPlus>,
    state: PopulationState<Particle<Vec<f64>, f64>, f64>,
    tolerance: f64,
    /// The cost at the last gain that counted, and the generations that are left without another.
    mark: f64,
    generations_left: usize,
}

impl Swarm {
    pub fn new(center: &[f64], tolerance: f64, generator: Xoshiro256PlusPlus) -> Result<Self> {
        let corner = |by: f64| center.iter().map(|x| x + by).collect();
        let particles = (8 + 4 * center.len()).next_multiple_of(8).min(64);
        let solver = ParticleSwarm::new((corner(-REACH), corner(REACH)), particles);
        // argmin's default inertia keeps particles circling for hundreds of generations.
        let solver =
            solver.with_rng_generator(generator).with_inertia_factor(0.5).map_err(argmin_failed)?;
        Ok(Self {
            solver,
            state: PopulationState::new(),
            tolerance,
            mark: f64::MAX,
            generations_left: 1,
        })
    }

    /// `start` joins the first generation.
    pub fn round(&mut self, scorer: &Scorer, start: Option<&Scored>) -> Result<()> {
        let mut problem = Problem::new(scorer);
        let state = std::mem::replace(&mut self.state, PopulationState::new());
        let advanced = match state.population.is_some() {
            true => self.solver.next_iter(&mut problem, state),
            false => self.solver.init(&mut problem, state).and_then(|(mut state, _)| {
                if let Some((start, worst)) =
                    start.zip(state.population.iter_mut().flatten().last())
                {
                    *worst = Particle::new(
                        start.point.clone(),
                        -start.solution.value,
                        vec![0.0; start.point.len()],
                    );
                }
                // Given a population, this only sorts it.
                self.solver.init(&mut problem, state)
            }),
        };
        self.state = advanced.map_err(argmin_failed)?.0;
        self.generations_left -= 1;
        if self.state.cost < self.mark - self.tolerance {
            let dimensions = self.state.individual.as_ref().map_or(0, |best| best.position.len());
            (self.mark, self.generations_left) = (self.state.cost, PATIENCE + 2 * dimensions);
        }
        Ok(())
    }

    pub fn done(&self) -> bool {
        self.generations_left == 0
    }
}
