//! A search between two rounds. This is all that a checkpoint holds of it.

use super::lp_max::LpMax;
use super::trial::Trial;
use super::{Outcome, Reason};
use crate::design::Growth;
use crate::tune::{Bounded, Given};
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
    pub growth: Option<Growth>,
    /// Whether the best encoder has been searched at the full accuracy.
    pub polished: bool,
    /// The bound that the last encoder adopted from another island claimed.
    pub adopted: f64,
}

impl State {
    pub fn lp_min(&self) -> Option<f64> {
        self.best.as_ref().map(|best| best.value().max(0.0))
    }

    /// The best upper bound so far on the best encoder's rate.
    pub fn lp_max(&self, alphabet: usize) -> Option<f64> {
        self.lp_max.rate(alphabet)
    }

    pub fn outcome(&self, given: &Given, reason: Reason) -> Result<Outcome> {
        let best = self.best.as_ref().ok_or(Error::Stopped)?.lower_bound(given)?;
        Ok(Outcome {
            best,
            lp_max: self.lp_max(given.constraint.alphabet()),
            evaluations: self.evaluations,
            reason,
        })
    }

    /// Whether a state that was read from a file can belong to this problem.
    pub fn fits(&self, given: &Given) -> bool {
        let mut held = self.best.iter().chain(self.growth.iter().flat_map(Growth::held));
        held.all(|encoder| encoder.fits(given))
            && self.trial.as_ref().is_none_or(|trial| trial.tuner.fits(given))
    }

    pub(super) fn improve(&mut self, better: Bounded) {
        self.best = Some(better);
        self.lp_max = LpMax::Unknown;
        self.polished = false;
    }
}
