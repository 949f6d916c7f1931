//! ρ, and the true bound that it gives.
//!
//! For a boundary pattern z, with the window's interior filled in by the coins,
//!
//! ρ(z) = E[reward of a toss] + Σ over shifts of E[potential of the moved front − of the front].
//!
//! The reward is the toss's entropy, plus the logarithm of the weights of the patterns that it completes.
//!
//! A front is the part of the window that a shift keeps inside it. Each expectation is one *chain*
//! of steps in the window's tables. [`Sweeper::backward`] carries the potentials back along each
//! chain to the boundary, and sums the chains into ρ. [`Sweeper::forward`] is its transpose, which
//! gives gradients.

use std::sync::Arc;

use bitstuff_checker::format::{MAX_POTENTIAL, VALUE_BITS};
use rayon::prelude::*;

use super::track::Track;
use crate::Result;
use crate::anneal::{Solution, softmin};
use crate::base::pages::zeros;
use crate::base::simd::CHUNK;
use crate::constraint::Constraint;
use crate::encoder::Encoder;
use crate::window::{Chain, Slot, Step, Tables, Write};

/// Units in the last place by which one symbol of one step can err, with room to spare.
const ERROR_PER_SYMBOL: f64 = 64.0 * f64::EPSILON;
/// Steps' worth of error in summing the chains, and in the coins themselves.
const FINAL_STEPS: usize = 8;
/// More than the entropy of any toss, in bits.
const MOST_ENTROPY: f64 = 5.2;
/// A certificate holds no larger potential.
pub const MOST_POTENTIAL: f64 = (MAX_POTENTIAL >> VALUE_BITS) as f64;

/// The vectors that sweeps work in.
pub struct Sweeper<'a> {
    pub tables: &'a Tables,
    /// For each boundary pattern, its entropy plus the expected rise of the potentials.
    pub rho: Vec<f64>,
    /// For each boundary pattern, its weight in the soft minimum.
    pub weights: Vec<f32>,
    /// The weight that reaches each potential in the shifted placement, and in the plain one.
    pub arriving: Vec<f32>,
    pub leaving: Vec<f32>,
    /// The first chain, which is about half of the work, and all the others. They run side by
    /// side, so that a thread seldom waits for the end of a pass.
    tracks: [Track<'a>; 2],
}

impl<'a> Sweeper<'a> {
    /// `extra` entries, for the coins' logits, follow the potentials' weights. Only with some are
    /// slopes kept.
    pub fn new(tables: &'a Tables, extra: usize) -> Self {
        let alternate = |(at, chain): (usize, &Chain)| chain.shifted == at.is_multiple_of(2);
        assert!(tables.chains.iter().enumerate().all(alternate), "`backward` relies on the signs");
        let (first, others) = tables.chains.split_at(1);
        Self {
            tables,
            rho: zeros(tables.swept()),
            weights: zeros(tables.swept()),
            arriving: zeros(tables.potentials() + extra),
            leaving: zeros(tables.potentials() + extra),
            tracks: [first, others].map(|chains| Track::new(tables, chains, extra > 0)),
        }
    }

    /// Each step of a chain, with the slopes that the last backward sweep for the coins left.
    pub fn slopes_by_step(&self, chain: usize) -> impl Iterator<Item = (&Step, &[f32])> {
        let [first, others] = &self.tracks;
        match chain.checked_sub(1) {
            None => first.slopes_by_step(0),
            Some(other) => others.slopes_by_step(other),
        }
    }

    /// What the passes tallied for a slot, in the last forward sweep for the coins.
    pub fn tally(&self, slot: usize) -> f64 {
        self.tracks.iter().map(|track| track.tally(slot)).sum()
    }

    /// Computes ρ. With `for_coins`, the next forward sweep can give the coins' gradient.
    pub fn backward(&mut self, slots: &[Slot], potentials: &[f64], for_coins: bool) {
        let ([first, others], rho) = (&mut self.tracks, &mut self.rho);
        // The chains' signs alternate. So each subtracts the sum so far, and the first comes last.
        let of_others = || {
            for chain in 0..others.chains.len() {
                let write = if chain == 0 { Write::Replace } else { Write::Subtract };
                others.pull_inward(chain, slots, potentials, for_coins).finish(rho, write);
            }
        };
        side_by_side(self.tables, || first.pull_inward(0, slots, potentials, for_coins), of_others)
            .finish(rho, Write::Subtract);
    }

    /// Carries `weights` to `arriving` and `leaving`, and with `for_coins` fills the tallies.
    pub fn forward(&mut self, slots: &[Slot], for_coins: bool) {
        let ([first, others], weights) = (&mut self.tracks, &self.weights);
        let (mut arriving, mut leaving) = (&mut self.arriving[..], &mut self.leaving[..]);
        let end = |chain: &Chain| {
            let rest = if chain.shifted { &mut arriving } else { &mut leaving };
            rest.split_off_mut(..chain.potentials.len()).expect("the fronts follow one another")
        };
        let mut ends: Vec<&mut [f32]> = self.tables.chains.iter().map(end).collect();
        let (first_end, other_ends) = ends.split_at_mut(1);
        side_by_side(
            self.tables,
            || first.push(slots, weights, first_end, for_coins),
            || others.push(slots, weights, other_ends, for_coins),
        );
    }
}

/// Runs both, and gives the first one's result. A window of one lane is not worth a second thread.
fn side_by_side<T: Send>(
    tables: &Tables,
    first: impl FnOnce() -> T + Send,
    second: impl FnOnce() + Send,
) -> T {
    let (result, ()) =
        if tables.lanes > 1 { rayon::join(first, second) } else { (first(), second()) };
    result
}

/// Which extreme of the LP is wanted. The greatest mean of h is the least mean of −h.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Side {
    Min,
    Max,
}

impl Side {
    fn sign(self) -> f64 {
        if self == Self::Min { 1.0 } else { -1.0 }
    }

    /// The bound on the rate, or with weights the weighted rate, that a lower bound on min ρ gives.
    pub fn rate(self, value: f64, constraint: &Constraint) -> f64 {
        let (alphabet, weights) = (constraint.alphabet(), constraint.merged_weights());
        let most = libm::log2(alphabet as f64);
        let most = if alphabet.is_power_of_two() { most } else { most.next_up() };
        // Adding zero turns a negative zero into a plain one.
        (self.sign() * value).clamp(weights.floor(), most + weights.ceiling()) + 0.0
    }
}

/// The true lower bound on min ρ that some potentials give, from one backward sweep.
#[cfg_attr(not(feature = "highs"), allow(dead_code, reason = "the annealer keeps its own bound"))]
pub fn bound_from(tables: &Tables, slots: &[Slot], potentials: Vec<f64>) -> Result<Solution> {
    let mut sweeper = Sweeper::new(tables, 0);
    sweeper.backward(slots, &potentials, false);
    let value = softmin::least(&sweeper.rho)? - rounding_allowance(tables, &potentials);
    Ok(Solution { value, variables: Arc::new(potentials), error: None })
}

/// An encoder's coins, as the tables take them.
pub fn slots(encoder: &Encoder, side: Side) -> Vec<Slot> {
    let of_context = |free| {
        let probabilities: Vec<f64> = encoder.probabilities_in(free).collect();
        let reward = side.sign() * encoder.contexts.reward(free, &probabilities);
        probabilities.into_iter().map(move |probability| Slot { probability, reward })
    };
    (0..encoder.contexts.free_count()).flat_map(of_context).collect()
}

/// A bound on the rounding error of any ρ. A step errs by a few units in the last place for each
/// symbol, from the coins and from its own sums, and passes on earlier errors without growth.
pub fn rounding_allowance(tables: &Tables, variables: &[f64]) -> f64 {
    let alphabet = tables.contexts.alphabet() as f64;
    let largest = largest(&variables[..tables.potentials()]);
    let steps = (tables.steps().count() + FINAL_STEPS) as f64;
    let of_weights = tables.contexts.scheme().constraint().merged_weights().error_scale();
    steps * alphabet * ERROR_PER_SYMBOL * (largest + MOST_ENTROPY + of_weights)
}

/// The greatest magnitude.
pub fn largest(values: &[f64]) -> f64 {
    values.par_iter().with_min_len(CHUNK).map(|value| value.abs()).reduce(|| 0.0, f64::max)
}
