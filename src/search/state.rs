//! A search between two rounds. This is all that a checkpoint holds of it.

use super::lp_max::LpMax;
use super::screening::Screened;
use super::sides::{self, Pace, Side};
use super::trial::{Purpose, Trial};
use super::{Findings, Problem, Reason};
use crate::Result;
use crate::design::pruning::Pool;
use crate::design::race::NOTHING;
use crate::design::{Growth, Race};
use crate::tune::{Bounded, Given, Workspace};
use crate::upper::{Descent, UpperBound};

#[derive(Clone, Default)]
pub struct State {
    pub evaluations: u64,
    /// Rounds of any kind. It rises whenever there is progress to keep.
    pub rounds: u64,
    /// Candidates whose LP failed.
    pub failures: u64,
    /// Shapes that growth has passed through.
    pub steps: u32,
    pub best: Option<Bounded>,
    pub lp_max: LpMax,
    pub trial: Option<Trial>,
    /// `None` until the search has begun.
    pub race: Option<Race>,
    /// Whether the best encoder has been searched at the full accuracy.
    pub polished: bool,
    /// The bound that the last encoder adopted from another island claimed.
    pub adopted: f64,
    /// The upper side. `None` until it has had a turn.
    pub descent: Option<Descent>,
    pub lower_pace: Pace,
    pub upper_pace: Pace,
}

impl State {
    /// The growth of the entrant that is being worked on.
    pub fn growth(&self) -> Option<&Growth> {
        self.race.as_ref()?.growth()
    }

    pub fn lp_min(&self) -> Option<f64> {
        self.best.as_ref().map(|best| best.value().max(0.0))
    }

    /// The best upper bound so far on the best encoder's rate.
    pub fn lp_max(&self, alphabet: usize) -> Option<f64> {
        self.lp_max.rate(alphabet)
    }

    pub fn upper(&self) -> Option<&UpperBound> {
        self.descent.as_ref()?.best.as_ref()
    }

    /// It fails unless a side that the problem asks for has a bound.
    pub fn findings(&self, problem: &Problem, reason: Reason) -> Result<Findings> {
        let given = problem.given;
        let mut findings = Findings {
            lower: self.best.as_ref().map(|best| best.lower_bound(given)).transpose()?,
            lp_max: self.lp_max(given.constraint.alphabet()),
            upper: self.upper().cloned(),
            evaluations: self.evaluations,
            reason,
            why_zero: None,
            warnings: Vec::new(),
        };
        let lacks_pruning = self.pool().is_some() && self.lp_min() < Some(NOTHING);
        findings.why_zero = findings.explain_zero(lacks_pruning, problem.lp.tolerance);
        findings.of_side(problem.search.side)
    }

    /// The side with a trial in hand, if one has.
    fn busy_side(&self) -> Option<Side> {
        let is_above = self.descent.as_ref().is_some_and(|descent| descent.trial.is_some());
        self.trial.is_some().then_some(Side::Lower).or(is_above.then_some(Side::Upper))
    }

    /// Which of the open sides works next. A trial is finished first, so one set of tables is held.
    pub(super) fn next_turn(&self, open: Side) -> Side {
        match open {
            Side::Both => self
                .busy_side()
                .unwrap_or_else(|| sides::faster(&self.lower_pace, &self.upper_pace)),
            one => one,
        }
    }

    /// Whether, between two trials, the sides are within the tolerance of each other.
    pub(super) fn has_met(&self, tolerance: f64) -> bool {
        let is_near =
            |upper: &UpperBound| upper.value() - self.lp_min().unwrap_or(0.0) <= tolerance;
        self.busy_side().is_none() && self.upper().is_some_and(is_near)
    }

    pub(super) fn has_searched_below(&self) -> bool {
        self.rounds > 0 && self.lp_min() > Some(0.0) || self.growth().is_some()
    }

    /// Whether a state that was read from a file can belong to this problem.
    pub fn fits(&self, given: &Given) -> bool {
        self.best.iter().all(|best| best.fits(given))
            && self.race.iter().all(|race| race.fits(given))
            && self.trial.as_ref().is_none_or(|trial| trial.tuner.fits(given))
            && self.descent.iter().all(Descent::fits)
    }

    /// The bound that an encoder must pass to be the best.
    pub(super) fn floor(&self) -> f64 {
        self.best.as_ref().map_or(f64::MIN, Bounded::value)
    }

    pub(super) fn begin_trial(&mut self, problem: &Problem, workspace: &Workspace) -> Result<()> {
        let Some(trial) = &mut self.trial else { return Ok(()) };
        let parent = match trial.purpose {
            Purpose::Polish => self.best.as_ref(),
            _ => self.race.as_ref().and_then(Race::growth).map(|growth| &growth.base),
        };
        trial.begin(problem, parent, workspace)
    }

    /// Counts work against the entrant that is being worked on.
    pub(super) fn charge(&mut self, work: f64) {
        self.note_pace(work);
        if let Some(entrant) = self.race.as_mut().and_then(|race| race.entrants.first_mut()) {
            entrant.spent += work;
        }
    }

    /// The best prunings, if the search has come to that.
    pub fn pool(&self) -> Option<&Pool> {
        Some(&self.race.as_ref()?.pruning.as_ref()?.pool)
    }

    /// Takes in an attempt at pruning.
    pub(super) fn take_in(&mut self, screened: Screened) {
        let Screened { rated, encoder, evaluations, work } = screened;
        self.evaluations += evaluations;
        if let Some(turns) = self.race.as_mut().and_then(|race| race.pruning.as_mut()) {
            turns.pool.attempts += 1;
            turns.pool.work += work;
            rated.into_iter().for_each(|rated| turns.pool.take(rated));
        }
        let floor = self.best.as_ref().map_or(0.0, Bounded::value);
        if let Some(better) = encoder.filter(|encoder| encoder.value() > floor) {
            self.improve(better);
        }
        self.note_pace(work);
    }

    fn note_pace(&mut self, work: f64) {
        let bound = self.lp_min().filter(|&bound| bound > NOTHING);
        self.lower_pace.note(work, bound.unwrap_or(0.0));
    }

    pub(super) fn improve(&mut self, better: Bounded) {
        self.best = Some(better);
        self.lp_max = LpMax::Unknown;
        self.polished = false;
    }
}
