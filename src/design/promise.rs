//! What the moves that have not been measured are likely to be worth, from their last worths.

use super::Growth;
use super::moves::{Move, Offer};
use crate::tune::Shape;
use crate::window::Form;

/// A move that multiplies the work by more than this is dear to measure, and its promise is
/// discounted by this power of the excess.
const FAIR_PRICE: f64 = 2.0;
const DISCOUNT_POWER: f64 = 1.5;
/// A cell that no pattern ties to the future promises this part of what another would.
const HIDDEN_PROMISE: f64 = 0.1;
/// Every move of a cone is measured, if it leads to less work than this.
pub(super) const SURVEYED_WORK: f64 = 5e5;

/// What a move was worth when it was last measured.
#[derive(Clone, Debug)]
pub struct Record {
    pub change: Move,
    pub worth: f64,
    /// Steps since then.
    pub age: u32,
}

/// The moves that have not been measured from the base.
#[derive(Default)]
pub(super) struct Untried {
    pub best: Option<Prospect>,
    /// Whether a more promising one was over the limits.
    pub any_over_limit: bool,
}

pub(super) struct Prospect {
    pub offer: Offer,
    pub promise: f64,
}

impl Growth {
    /// Whether a move is measured whatever its promise. A cone's moves differ too much in kind for
    /// the last step to say what to expect, and its first steps decide the rest.
    pub(super) fn is_surveyed(
        &self,
        offer: &Offer,
        work: impl FnOnce(&Shape) -> Option<f64>,
    ) -> bool {
        matches!(offer.shape.window.form, Form::Listed(_))
            && self.base.work < SURVEYED_WORK
            && self.promise(offer.change).is_some()
            && work(&offer.shape).is_some_and(|work| work < SURVEYED_WORK)
    }

    pub(super) fn untried(
        &self,
        offers: Vec<Offer>,
        mut work: impl FnMut(&Shape) -> Option<f64>,
    ) -> Untried {
        let base_work = work(&self.base.candidate.shape).unwrap_or(self.base.work);
        let mut untried = Untried::default();
        for offer in offers {
            let leads = |promise: &f64| untried.best.as_ref().is_none_or(|b| *promise > b.promise);
            let promise = self.promise(offer.change).map(|promise| match offer.change {
                Move::Add(cell) if !offer.shape.scheme.working().ties_to_the_future(cell) => {
                    HIDDEN_PROMISE * promise
                }
                _ => promise,
            });
            // The discount only lowers a promise, so one that does not lead need not be sized.
            let Some(promise) = promise.filter(leads) else { continue };
            let Some(work) = work(&offer.shape) else {
                untried.any_over_limit = true;
                continue;
            };
            let excess = (work / base_work / FAIR_PRICE).max(1.0);
            let promise = promise / libm::pow(excess, DISCOUNT_POWER);
            if leads(&promise) {
                untried.best = Some(Prospect { offer, promise });
            }
        }
        untried
    }

    /// The worth that a move may have now. `None` if it was measured from this base.
    pub(super) fn promise(&self, change: Move) -> Option<f64> {
        let Some(record) = self.records.iter().find(|record| record.change == change) else {
            return Some(change.optimism() * self.usual_worth);
        };
        // Other moves make a poor one good again.
        let regained =
            change.recovery(&self.base.candidate.shape) * f64::from(record.age) * self.usual_worth;
        (record.age > 0).then_some(record.worth + regained)
    }

    pub(super) fn record(&mut self, change: Move, worth: f64) {
        self.records.retain(|record| record.change != change);
        self.records.push(Record { change, worth, age: 0 });
    }
}
