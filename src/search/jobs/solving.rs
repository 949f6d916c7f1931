//! The job of solving one box for an upper bound.

use super::rounds::{Activity, Allowance, Context, Errand, Found, Purpose, Round, Rounds};
use crate::anneal::{Annealer, Ascent, HOT, Objective, Solution};
use crate::search::cost;
use crate::strategy::{Candidate, Verdict};
use crate::upper::{Frame, Move, Prepared, Surprise, UpperBound, information, inherit};
use crate::{Result, Stop};

#[derive(Clone)]
pub struct Solving {
    pub errand: Errand<Move>,
    pub frame: Frame,
    pub tolerance: f64,
    /// `None` until its first round.
    pub annealer: Option<Annealer>,
    /// The bound whose solution it starts from. No checkpoint holds this copy of it.
    pub parent: Option<UpperBound>,
}

impl Solving {
    pub fn new(
        purpose: Purpose<Move>,
        frame: Frame,
        tolerance: f64,
        parent: Option<UpperBound>,
    ) -> Self {
        Self { errand: Errand::new(purpose), frame, tolerance, annealer: None, parent }
    }

    /// The job for a race's candidate.
    pub fn of(
        context: Context,
        Candidate { ticket, shape, parent }: Candidate<UpperBound>,
    ) -> Self {
        let problem = context.problem;
        let tolerance = match ticket.measure {
            Some(measure) => measure.tolerance,
            None if !problem.grows_box() => problem.lp.tolerance,
            None => problem.lp.tolerance.max(problem.heuristics.box_growth.loosest_tolerance),
        };
        Self::new(Purpose::Race(ticket), shape, tolerance, parent)
    }

    fn begun(&self, prepared: &Prepared, context: Context) -> Result<Annealer> {
        let start = match &self.parent {
            Some(parent) => inherit::start(prepared, parent, context.limits)?,
            None => None,
        };
        let annealer = match start {
            Some(start) => {
                let settings = &context.problem.heuristics.boxes;
                let is_polish =
                    matches!(self.errand.purpose, Purpose::Polish | Purpose::QuickPolish);
                let warm = if is_polish { settings.polish_warm } else { settings.warm };
                Annealer::near(start, warm, self.tolerance)
            }
            None => Annealer::new(Vec::new(), HOT, self.tolerance),
        };
        Ok(if self.is_in_growth(context) && !self.frame.is_plain() {
            annealer.roughly()
        } else {
            annealer
        })
    }

    /// Whether growth may go on from it.
    fn is_in_growth(&self, context: Context) -> bool {
        context.problem.grows_box()
            && matches!(self.errand.purpose, Purpose::Race(_) | Purpose::Balance)
    }

    fn bound(&self, prepared: &Prepared) -> UpperBound {
        let solution = self.annealer.as_ref().map_or_else(Solution::none, |own| own.best.clone());
        UpperBound {
            frame: self.frame.clone(),
            solution,
            patterns: prepared.patterns,
            work: prepared.work,
            information: Vec::new(),
        }
    }
}

impl Rounds for Solving {
    type Tables = Prepared;
    type Workspace<'t> = (&'t Prepared, Ascent<Surprise<'t>>);
    type Outcome = (Errand<Move>, Verdict<UpperBound>);

    fn build(&self, context: Context) -> Result<Prepared> {
        Prepared::new(&self.frame, context.limits)
    }

    fn workspace<'t>(&self, prepared: &'t Prepared) -> (Self::Workspace<'t>, Activity) {
        let activity = Activity::Solving { frame: self.frame.clone(), patterns: prepared.patterns };
        ((prepared, Ascent::new(Surprise::new(prepared), &Stop::default())), activity)
    }

    /// No bound is below the floor, and where there is no array the terms would fall for ever.
    fn is_over(&self) -> bool {
        let floor = self.frame.scheme.constraint().floor();
        let is_done = |annealer: &Annealer| annealer.done || -annealer.best.value <= floor;
        self.annealer.as_ref().is_some_and(is_done) || self.errand.given_up_at.is_some()
    }

    fn round(
        &mut self,
        (prepared, ascent): &mut Self::Workspace<'_>,
        context: Context,
        allowance: &Allowance,
    ) -> Result<Round> {
        let annealer = match self.annealer.take() {
            Some(annealer) => annealer,
            None => self.begun(prepared, context)?,
        };
        let annealer = self.annealer.insert(annealer);
        self.parent = None;
        let weight = match context.problem.grows_box() {
            true => cost::evaluations_per_sweep(prepared.patterns),
            false => 1,
        };
        ascent.allow(allowance.evaluations / weight, &allowance.stop);
        annealer.round(ascent)?;

        // At the end of a stage, the error says how far the solve can still go.
        let error = annealer.best.error.filter(|_| annealer.rounds == 0 && !annealer.done);
        let ceiling = error.map(|error| annealer.best.value + error);
        let building = if self.errand.spent == 0.0 { cost::of_box(prepared) } else { 0.0 };
        let work = building + cost::of_solving(prepared, ascent.evaluations);
        self.errand.note(work, ceiling);
        let found = vec![Found::Upper(self.bound(prepared))];
        Ok(Round { evaluations: weight * ascent.evaluations, work, found, ..Round::default() })
    }

    fn outcome(
        &self,
        (prepared, ascent): &mut Self::Workspace<'_>,
        context: Context,
    ) -> Result<Self::Outcome> {
        let result = || {
            let mut bound = self.bound(prepared);
            if let Some(annealer) = self.annealer.as_ref().filter(|_| self.is_in_growth(context)) {
                let (surprise, point) = (ascent.finished(), &annealer.variables[..]);
                surprise.value(point, annealer.last_temperature(), false)?;
                bound.information =
                    information::information(prepared, surprise, point, context.limits)?;
            }
            Ok(bound)
        };
        Ok((self.errand, self.errand.verdict(result)?))
    }
}
