//! The search for the coins of one shape, by any method.

use rand::Rng;

use super::direct::{DirectSearch, Proposer};
use super::nelder_mead::Simplexes;
use super::space::Space;
use super::swarm::Swarm;
use super::{
    Allowance, Bounded, Candidate, Given, Method, Origin, Shape, Spent, Task, Workspace, gradient,
    method, sharing,
};
use crate::anneal::{Annealer, Solution};
use crate::base::error::bail;
use crate::bound::{Evaluator, LpSettings};
use crate::encoder::{Encoder, Logits};
use crate::window::Outline;
use crate::{Result, Window};

/// Rough coins are enough to tell which contexts are alike.
const SHARING_TOLERANCE: f64 = 1e-5;

#[derive(Clone)]
pub enum Optimizer {
    Gradient(Annealer),
    Direct(DirectSearch),
}

/// A search on one shape, between two rounds.
#[derive(Clone)]
pub struct Tuner {
    /// The coins that it starts from, and how they are shared.
    pub start: Candidate,
    /// Never `Auto`.
    pub method: Method,
    pub tolerance: f64,
    /// `None` until the tables are built, and [`Tuner::begin`] is called.
    pub optimizer: Option<Optimizer>,
}

impl Tuner {
    pub fn new(task: &Task, window: Outline, start: &Encoder, tolerance: f64) -> Result<Self> {
        let shape = Shape::of(start, window);
        let untied = Logits::new(start, &[]);
        let method = method::choose(task, &shape, start, Space::new(&untied).dimensions())?;
        let group = method::usable_symmetries(start, &untied, method);
        let start = Candidate { shape, coins: start.coins.clone(), group };
        Ok(Self { start, method, tolerance, optimizer: None })
    }

    /// Whether its coins are too many, so that it only finds out which contexts can share one.
    pub fn must_share(&self, given: &Given) -> bool {
        given.has_too_many(self.start.coin_count())
    }

    /// Sets the optimizer up. A rough search is one that growth will go on from.
    pub fn begin(&mut self, task: &Task, workspace: &Workspace, origin: Origin, is_rough: bool) {
        let center = Space::new(workspace.logits).start();
        let direct = |proposer| Optimizer::Direct(DirectSearch::new(proposer));
        self.optimizer = Some(match self.method {
            Method::NelderMead => {
                let simplexes = Simplexes::new(&center, self.tolerance, &mut task.generator(0));
                direct(Proposer::NelderMead(simplexes))
            }
            Method::ParticleSwarm => {
                let swarm = Swarm::new(&center, self.tolerance, task.generator(0).random());
                direct(Proposer::Swarm(swarm))
            }
            Method::Gradient | Method::Auto => {
                let enough = if self.must_share(task.given) { SHARING_TOLERANCE } else { 0.0 };
                let tolerance = self.tolerance.max(enough);
                let annealer = gradient::start(task, workspace, origin, tolerance);
                Optimizer::Gradient(if is_rough { annealer.roughly() } else { annealer })
            }
        });
    }

    /// Runs one round. If it is stopped, or would pass its allowance, nothing changes.
    pub fn round(
        &mut self,
        task: &Task,
        workspace: &mut Workspace,
        allowance: Allowance,
    ) -> Result<Spent> {
        match self.optimizer.as_mut().expect("the tuner has begun") {
            Optimizer::Gradient(annealer) => gradient::round(annealer, workspace, allowance),
            Optimizer::Direct(search) => {
                let prepared = workspace.prepared;
                let lp = Evaluator::new(
                    &prepared.tables,
                    task.lp.solver,
                    self.tolerance,
                    prepared.memory,
                )?;
                search.round(&Space::new(workspace.logits), lp, allowance)
            }
        }
    }

    pub fn has_worked(&self) -> bool {
        match &self.optimizer {
            Some(Optimizer::Gradient(_)) => true,
            Some(Optimizer::Direct(search)) => search.started,
            None => false,
        }
    }

    /// Whether its bound is still likely to end above `floor`.
    pub fn may_reach(&self, floor: f64) -> bool {
        /// A solve seldom gains more than this many temperatures, once its coins have moved.
        const TEMPERATURES: f64 = 6.0;
        match &self.optimizer {
            Some(Optimizer::Gradient(annealer)) if annealer.stages > 0 => {
                annealer.best.value + TEMPERATURES * annealer.temperature > floor
            }
            _ => true,
        }
    }

    /// A figure that the bound of a rough search is unlikely to pass, once there is one.
    pub fn ceiling(&self) -> Option<f64> {
        match &self.optimizer {
            Some(Optimizer::Gradient(annealer)) => annealer.ceiling(),
            _ => None,
        }
    }

    pub fn done(&self) -> bool {
        match &self.optimizer {
            Some(Optimizer::Gradient(annealer)) => annealer.done,
            Some(Optimizer::Direct(search)) => search.done(),
            None => false,
        }
    }

    /// The best encoder so far, if its bound is above `floor`.
    pub fn best(&self, workspace: &Workspace, floor: f64) -> Option<Bounded> {
        let (solution, encoder): (&Solution, Encoder) = match self.optimizer.as_ref()? {
            Optimizer::Gradient(Annealer { best, .. }) if best.value > floor => {
                (best, workspace.encoder_at(&best.variables))
            }
            Optimizer::Direct(DirectSearch { best: Some(best), .. })
                if best.solution.value > floor =>
            {
                (&best.solution, Space::new(workspace.logits).encoder_at(&best.point))
            }
            _ => return None,
        };
        Some(Bounded {
            candidate: Candidate { coins: encoder.coins, ..self.start.clone() },
            solution: solution.clone(),
            patterns: workspace.prepared.tables.patterns,
            work: workspace.prepared.work,
            diagnosis: None,
        })
    }

    /// The best encoder of a finished search, with what growth wants to know of it.
    pub fn result(&self, task: &Task, workspace: &mut Workspace) -> Result<Bounded> {
        let Some(mut result) = self.best(workspace, f64::MIN) else {
            bail!(Failed, "the LP failed for every candidate. Try the other solver.");
        };
        let is_strip = matches!(self.start.shape.window.plain(), Window::Strip { .. });
        if let Some(Optimizer::Gradient(annealer)) = &self.optimizer
            && is_strip
            && task.given.constraint.dimension() == 2
            && task.given.fixed_window().is_none()
            && task.given.max_coins.is_none()
        {
            result.diagnosis = gradient::diagnosis(annealer, workspace)?;
        }
        Ok(result)
    }

    /// The tuner that follows a finished one whose coins were too many.
    pub fn with_shared_coins(&self, task: &Task, workspace: &mut Workspace) -> Result<Self> {
        let (Some(Optimizer::Gradient(annealer)), Some(most)) =
            (&self.optimizer, task.given.max_coins)
        else {
            bail!(Failed, "only a gradient search shares coins");
        };
        let encoder = workspace.encoder_at(&annealer.best.variables);
        let weights = gradient::context_weights(annealer, workspace)?;
        let coins = sharing::share(&encoder, &weights, most, &mut task.generator(1));
        Self::new(
            task,
            self.start.shape.window.clone(),
            &Encoder { coins, ..encoder },
            self.tolerance,
        )
    }

    /// Whether a tuner that was read from a file can belong to this problem.
    pub fn fits(&self, given: &Given) -> bool {
        let (Some(potentials), Ok(start)) =
            (self.start.checked_potentials(given), self.start.encoder(given))
        else {
            return false;
        };
        let logits = Logits::new(&start, &self.start.group);
        let optimizer_fits = match &self.optimizer {
            Some(Optimizer::Gradient(annealer)) => annealer.fits(potentials + logits.count()),
            Some(Optimizer::Direct(search)) => {
                search.fits(Space::new(&logits).dimensions(), potentials)
            }
            None => true,
        };
        optimizer_fits && LpSettings::check_tolerance(self.tolerance).is_ok()
    }
}
