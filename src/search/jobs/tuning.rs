//! The job of tuning the coins of one shape.

use super::rounds::{Activity, Allowance, Context, Errand, Found, Purpose, Round, Rounds};
use crate::Result;
use crate::design::{Move, inherit};
use crate::encoder::Encoder;
use crate::search::cost;
use crate::strategy::{Candidate, Ticket, Verdict};
use crate::tune::{self, Bounded, Method, Origin, Prepared, Tuner, Workspace};
use crate::window::Outline;

#[derive(Clone)]
pub struct Tuning {
    pub errand: Errand<Move>,
    pub tuner: Tuner,
    /// The encoder whose potentials it starts from. No checkpoint holds this copy of it.
    pub parent: Option<Bounded>,
}

#[expect(clippy::large_enum_variant, reason = "there is one for a whole job, and it is boxed")]
pub enum Tuned {
    Finished(Errand<Move>, Verdict<Bounded>),
    /// Its coins were too many, and this job tunes the few that they have been merged into.
    Merged(Tuning),
}

impl Tuning {
    pub fn new(
        context: Context,
        purpose: Purpose<Move>,
        window: Outline,
        start: &Encoder,
        tolerance: f64,
    ) -> Result<Self> {
        let tuner = Tuner::new(&context.task(), window, start, tolerance)?;
        Ok(Self { errand: Errand::new(purpose), tuner, parent: None })
    }

    /// The job for a race's candidate.
    pub fn of(
        context: Context,
        Candidate { ticket, shape, parent }: Candidate<Bounded>,
    ) -> Result<Self> {
        let Context { problem, limits } = context;
        let (given, contexts) = (problem.given, shape.contexts(problem.given, limits)?);
        // Where the bound is the floor, any coins are as good as any others, and they may have run off.
        let parent = parent.filter(|parent| parent.excess() > 0.0);
        let start = match &parent {
            Some(parent) => {
                inherit::coins(given, &contexts, &parent.candidate.encoder(given, limits)?)?
            }
            None => given.coins_on(&contexts)?,
        };
        let start = match is_tilt(&ticket) {
            true => inherit::tilted(start, problem.heuristics.moves.tilt),
            false => start,
        };
        let tolerance = match ticket.measure {
            Some(measure) => measure.tolerance,
            // A shape that was given, even to grow from, may be good already, and is solved in full.
            None if !given.grows() || given.grow => problem.lp.tolerance,
            None => problem.lp.tolerance.max(problem.heuristics.growth.loosest_tolerance),
        };
        Ok(Self {
            parent,
            ..Self::new(context, Purpose::Race(ticket), shape.window, &start, tolerance)?
        })
    }

    /// The job of tuning an encoder again, from where it stands.
    pub fn again(
        context: Context,
        purpose: Purpose<Move>,
        best: &Bounded,
        tolerance: f64,
    ) -> Result<Self> {
        let start = best.candidate.encoder(context.problem.given, context.limits)?;
        let job =
            Self::new(context, purpose, best.candidate.shape.window.clone(), &start, tolerance)?;
        Ok(Self { parent: Some(best.clone()), ..job })
    }

    /// The work of each sweep, if it is a single solve by sweeps.
    pub fn sweep_work(&self, context: Context) -> Option<f64> {
        let tune::Candidate { shape, group, .. } = &self.tuner.start;
        let is_single =
            self.tuner.method == Method::Gradient && !self.tuner.must_share(context.problem.given);
        is_single.then(|| shape.plan(group, context.limits).ok())?.map(|plan| plan.work())
    }
}

/// A tilt starts hot, since the parent's potentials would draw its coins back.
fn is_tilt(ticket: &Ticket<Move>) -> bool {
    ticket.measure.is_some_and(|measure| measure.change == Some(Move::Tilt))
}

impl Rounds for Tuning {
    type Tables = Prepared;
    type Workspace<'t> = Workspace<'t>;
    type Outcome = Tuned;

    fn build(&self, context: Context) -> Result<Prepared> {
        Prepared::new(&self.tuner.start, &context.task())
    }

    fn workspace<'t>(&self, prepared: &'t Prepared) -> (Workspace<'t>, Activity) {
        let (coins, patterns) = (prepared.encoder.coin_count(), prepared.tables.patterns);
        (Workspace::new(prepared), Activity::Tuning { method: self.tuner.method, coins, patterns })
    }

    fn is_over(&self) -> bool {
        self.tuner.done() || self.errand.given_up_at.is_some()
    }

    fn round(
        &mut self,
        workspace: &mut Workspace,
        context: Context,
        allowance: &Allowance,
    ) -> Result<Round> {
        let Self { errand, tuner, parent } = self;
        let (given, prepared) = (context.problem.given, workspace.prepared);
        let is_gradient = tuner.method == Method::Gradient;
        let suits = is_gradient && !errand.ticket().is_some_and(is_tilt);
        let origin = || match parent.as_ref().filter(|parent| suits && parent.excess() > 0.0) {
            Some(parent) => {
                inherit::potentials(&prepared.tables, &prepared.encoder, parent, context.limits)
                    .map(|potentials| Origin::Tuned { potentials })
            }
            None if errand.ticket().is_some() && !errand.is_move() => Ok(Origin::Fresh),
            None => Ok(Origin::Tuned { potentials: None }),
        };
        let weight = match errand.is_move() && is_gradient {
            true => cost::evaluations_per_sweep(prepared.tables.patterns),
            false => 1,
        };
        let is_rough = given.grows() && errand.purpose != Purpose::Polish;
        let own =
            tune::Allowance { evaluations: allowance.evaluations / weight, stop: &allowance.stop };
        let spent = tuner.round(&context.task(), workspace, own, origin, is_rough)?;

        let building = if errand.spent == 0.0 { cost::of_window(prepared) } else { 0.0 };
        let work = building + cost::of_tuning(prepared, tuner.method, spent.evaluations);
        errand.note(work, tuner.ceiling().filter(|_| !tuner.done()));
        let mut found = Vec::new();
        if !tuner.must_share(given) {
            *parent = None;
            found.extend(tuner.best(workspace, allowance.floor).map(Found::Encoder));
        }
        let warning = prepared.highs_failure.get().cloned();
        Ok(Round {
            evaluations: weight * spent.evaluations,
            work,
            failures: spent.failures,
            warning,
            found,
        })
    }

    fn outcome(&self, workspace: &mut Workspace, context: Context) -> Result<Tuned> {
        let task = &context.task();
        if self.tuner.done() && self.tuner.must_share(task.given) {
            let tuner = self.tuner.with_shared_coins(task, workspace)?;
            return Ok(Tuned::Merged(Self { errand: self.errand, tuner, parent: None }));
        }
        Ok(Tuned::Finished(
            self.errand,
            self.errand.verdict(|| self.tuner.result(task, workspace))?,
        ))
    }
}
