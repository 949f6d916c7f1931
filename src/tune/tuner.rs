//! The search for the coins of one shape, by any method.

use rand::Rng;

use super::direct::{DirectSearch, Proposer};
use super::nelder_mead::Simplexes;
use super::space::Space;
use super::swarm::Swarm;
use super::{
    Allowance, Bounded, Candidate, Given, Method, Origin, Prepared, Shape, Spent, Task, Workspace,
    choice, gradient, sharing,
};
use crate::anneal::{Annealer, Solution};
use crate::base::error::bail;
use crate::base::limits::Limits;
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
    /// `None` until its first round.
    pub optimizer: Option<Optimizer>,
}

impl Tuner {
    pub fn new(task: &Task, window: Outline, start: &Encoder, tolerance: f64) -> Result<Self> {
        let shape = Shape::of(start, window);
        let untied = Logits::new(start, &[]);
        let method = choice::method(task, &shape, start, Space::new(&untied).dimensions())?;
        let group = choice::usable_symmetries(start, &untied, method, task.limits)?;
        let start = Candidate { shape, coins: start.coins.clone(), group };
        Ok(Self { start, method, tolerance, optimizer: None })
    }

    /// Whether its coins are too many, so that it only finds out which contexts can share one.
    pub fn must_share(&self, given: &Given) -> bool {
        given.has_too_many(self.start.coin_count())
    }

    /// The optimizer as it is before its first round. A rough search is one that growth will go on from.
    fn begun(
        &self,
        task: &Task,
        workspace: &Workspace,
        origin: Origin,
        is_rough: bool,
    ) -> Optimizer {
        let center = Space::new(&workspace.prepared.logits).start();
        let direct = |proposer| Optimizer::Direct(DirectSearch::new(proposer));
        match self.method {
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
        }
    }

    /// Runs one round. If it is stopped, or would pass its allowance, it makes no progress. The
    /// first round asks for the `origin` of its coins.
    pub fn round(
        &mut self,
        task: &Task,
        workspace: &mut Workspace,
        allowance: Allowance,
        origin: impl FnOnce() -> Result<Origin>,
        is_rough: bool,
    ) -> Result<Spent> {
        let optimizer = match self.optimizer.take() {
            Some(optimizer) => optimizer,
            None => self.begun(task, workspace, origin()?, is_rough),
        };
        match self.optimizer.insert(optimizer) {
            Optimizer::Gradient(annealer) => gradient::round(annealer, workspace, allowance),
            Optimizer::Direct(search) => {
                let Prepared { tables, logits, highs_failure, .. } = workspace.prepared;
                let solver = task.lp.solver.on(tables, task.limits)?;
                let lp = Evaluator { tables, solver, tolerance: self.tolerance, highs_failure };
                search.round(&Space::new(logits), lp, allowance)
            }
        }
    }

    /// Its [excess](Bounded::excess) so far, and so many temperatures more. `None` until its first stage has ended.
    pub fn excess_plus(&self, temperatures: f64) -> Option<f64> {
        match &self.optimizer {
            Some(Optimizer::Gradient(annealer)) if annealer.stages > 0 => Some(
                annealer.best.value - self.start.shape.floor()
                    + temperatures * annealer.temperature,
            ),
            _ => None,
        }
    }

    /// A figure that the excess of a rough search is unlikely to pass, once there is one.
    pub fn ceiling(&self) -> Option<f64> {
        match &self.optimizer {
            Some(Optimizer::Gradient(annealer)) => {
                Some(annealer.ceiling()? - self.start.shape.floor())
            }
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
                (&best.solution, Space::new(&workspace.prepared.logits).encoder_at(&best.point))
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
            result.diagnosis = gradient::diagnosis(annealer, workspace, task.limits)?;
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
        let coins = sharing::share(&encoder, &weights, most, &mut task.generator(1), task.limits)?;
        Self::new(
            task,
            self.start.shape.window.clone(),
            &Encoder { coins, ..encoder },
            self.tolerance,
        )
    }

    /// Whether a tuner that was read from a file can belong to this problem.
    pub fn fits(&self, given: &Given, limits: &Limits) -> bool {
        let (Some(potentials), Ok(start)) =
            (self.start.checked_potentials(given, limits), self.start.encoder(given, limits))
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
