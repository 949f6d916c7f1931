//! A search between two rounds. This is all that a checkpoint holds of it.

use super::lp_max::LpMax;
use super::screening::Screened;
use super::trial::{Purpose, Trial};
use super::{Outcome, Problem, Reason};
use crate::design::pruning::Pool;
use crate::design::race::NOTHING;
use crate::design::{Growth, Race};
use crate::tune::{Bounded, Given, Workspace};
use crate::{Error, Result};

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

    pub fn outcome(&self, given: &Given, reason: Reason) -> Result<Outcome> {
        let best = self.best.as_ref().ok_or_else(|| no_encoder(reason))?.lower_bound(given)?;
        Ok(Outcome {
            best,
            lp_max: self.lp_max(given.constraint.alphabet()),
            evaluations: self.evaluations,
            reason,
            lacks_pruning: self.pool().is_some() && self.lp_min() < Some(NOTHING),
        })
    }

    /// Whether a state that was read from a file can belong to this problem.
    pub fn fits(&self, given: &Given) -> bool {
        self.best.iter().all(|best| best.fits(given))
            && self.race.iter().all(|race| race.fits(given))
            && self.trial.as_ref().is_none_or(|trial| trial.tuner.fits(given))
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
    }

    pub(super) fn improve(&mut self, better: Bounded) {
        self.best = Some(better);
        self.lp_max = LpMax::Unknown;
        self.polished = false;
    }
}

fn no_encoder(reason: Reason) -> Error {
    if reason == Reason::Interrupted {
        return Error::Stopped;
    }
    Error::Failed(format!("no encoder was found, so there is no bound. {NO_PRUNING}"))
}

/// What to tell a user whose search needed a pruning, and found none.
pub const NO_PRUNING: &str = "Bit stuffing meets a dead end or freezes in this constraint, and no stricter one \
    that mends that turned up within the budget. That does not show that the capacity is 0.\nTo try further:\n  \
    - see if `bitstuff capacity` leaves room for a positive capacity;\n  \
    - resume with a larger budget, such as --max-time 10m, or try another `seed`;\n  \
    - leave `neighbors`, `scan` and [window] out, if they are given;\n  \
    - if you know a family of legal arrays with free choices, forbid the rest with `also_forbidden`.";
