//! ρ, and the true bound that it gives.
//!
//! For a boundary pattern z, with the window's interior filled in by the coins,
//!
//! ρ(z) = E[entropy of a toss] + Σ over shifts of E[potential of the moved front − of the front].
//!
//! A front is the part of the window that a shift keeps inside it. Each expectation is one *chain*
//! of steps in the window's tables. [`Sweeper::backward`] carries the potentials back along each
//! chain to the boundary, and sums the chains into ρ. [`Sweeper::forward`] is its transpose, which
//! gives gradients.

use std::sync::Arc;

use rayon::prelude::*;

use crate::Result;
use crate::anneal::{Solution, softmin};
use crate::base::pages::zeros;
use crate::base::simd::CHUNK;
use crate::encoder::Encoder;
use crate::window::{Pass, Slot, Step, Tables, Write};

/// Units in the last place by which one symbol of one step can err, with room to spare.
const ERROR_PER_SYMBOL: f64 = 64.0 * f64::EPSILON;
/// Steps' worth of error in summing the chains, and in the coins themselves.
const FINAL_STEPS: usize = 8;
/// More than the entropy of any toss, in bits.
const MOST_ENTROPY: f64 = 5.2;
/// A certificate holds no larger potential.
pub const MOST_POTENTIAL: f64 = (1 << 19) as f64;

/// The vectors that sweeps work in. A sweep allocates nothing.
pub struct Sweeper<'a> {
    pub tables: &'a Tables,
    /// For each boundary pattern, its entropy plus the expected rise of the potentials.
    pub rho: Vec<f64>,
    /// For each boundary pattern, its weight in the soft minimum.
    pub weights: Vec<f32>,
    /// The weight that reaches each potential in the shifted placement, and in the plain one.
    pub arriving: Vec<f32>,
    pub leaving: Vec<f32>,
    /// For each lane and slot, what [`Pass::push`] tallies.
    pub tallies: Vec<Vec<f64>>,
    /// The vectors between two passes. A forward sweep keeps its narrower weights in them too.
    values: [Vec<f64>; 2],
    /// For each chain and pass, what a backward sweep leaves for the coins' gradient.
    slopes: Vec<Vec<Vec<f32>>>,
}

impl<'a> Sweeper<'a> {
    /// `extra` entries, for the coins' logits, follow the potentials' weights. Only with some are
    /// slopes kept.
    pub fn new(tables: &'a Tables, extra: usize) -> Self {
        let inner = tables.chains.iter().flat_map(|chain| &chain.passes[1..]);
        let widest = inner.map(Pass::sources).max().unwrap_or(0);
        let kept = |count: usize| if extra > 0 { count } else { 0 };
        let slopes =
            |passes: &[Pass]| passes.iter().map(|pass| zeros(kept(pass.slopes()))).collect();
        Self {
            tables,
            rho: zeros(tables.swept()),
            weights: zeros(tables.swept()),
            arriving: zeros(tables.potentials() + extra),
            leaving: zeros(tables.potentials() + extra),
            tallies: vec![zeros(kept(tables.contexts.slot_count())); tables.lanes],
            values: [zeros(widest), zeros(widest)],
            slopes: tables.chains.iter().map(|chain| slopes(&chain.passes)).collect(),
        }
    }

    /// Each step of a chain, with the slopes that the last backward sweep for the coins left.
    pub fn slopes_by_step(&self, chain: usize) -> impl Iterator<Item = (&Step, &[f32])> {
        let passes = self.tables.chains[chain].passes.iter().zip(&self.slopes[chain]);
        passes.flat_map(|(pass, slopes)| {
            let mut rest = &slopes[..];
            pass.steps()
                .iter()
                .map(move |step| (step, rest.split_off(..step.slopes()).unwrap_or_default()))
        })
    }

    /// Computes ρ. With `for_coins`, the next forward sweep can give the coins' gradient.
    pub fn backward(&mut self, slots: &[Slot], potentials: &[f64], for_coins: bool) {
        for (index, (chain, slopes)) in self.tables.chains.iter().zip(&mut self.slopes).enumerate()
        {
            let [mut from, mut to] = self.values.each_mut();
            for (at, (pass, slopes)) in chain.passes.iter().zip(slopes).enumerate().rev() {
                let values = match at + 1 == chain.passes.len() {
                    true => &potentials[chain.potentials.clone()],
                    false => &from[..pass.targets()],
                };
                let (out, write) = match (at, index) {
                    // The first chain is a shifted one, so its values can start the sum.
                    (0, 0) => (&mut self.rho[..], Write::Replace),
                    (0, _) => {
                        (&mut self.rho[..], Write::Add(if chain.shifted { 1.0 } else { -1.0 }))
                    }
                    _ => (&mut to[..pass.sources()], Write::Replace),
                };
                pass.pull(slots, values, out, write, if for_coins { slopes } else { &mut [] });
                (from, to) = (to, from);
            }
        }
    }

    /// Carries `weights` to `arriving` and `leaving`, and with `for_coins` fills the tallies.
    pub fn forward(&mut self, slots: &[Slot], for_coins: bool) {
        if for_coins {
            self.tallies.par_iter_mut().for_each(|tally| tally.fill(0.0));
        }
        for (chain, slopes) in self.tables.chains.iter().zip(&self.slopes) {
            let [mut from, mut to] =
                self.values.each_mut().map(|v| bytemuck::cast_slice_mut::<f64, f32>(v));
            let end = if chain.shifted { &mut self.arriving } else { &mut self.leaving };
            for (at, (pass, slopes)) in chain.passes.iter().zip(slopes).enumerate() {
                let weights = if at == 0 { &self.weights[..] } else { &from[..pass.sources()] };
                let out = match at + 1 == chain.passes.len() {
                    true => &mut end[chain.potentials.clone()],
                    false => &mut to[..pass.targets()],
                };
                pass.push(
                    slots,
                    weights,
                    out,
                    if for_coins { slopes } else { &[] },
                    &mut self.tallies,
                );
                (from, to) = (to, from);
            }
        }
    }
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

    /// The bound on the rate that a lower bound on min ρ gives.
    pub fn rate(self, value: f64, alphabet: usize) -> f64 {
        let most = libm::log2(alphabet as f64);
        let most = if alphabet.is_power_of_two() { most } else { most.next_up() };
        // Adding zero turns a negative zero into a plain one.
        (self.sign() * value).clamp(0.0, most) + 0.0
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
        let reward = side.sign() * encoder.contexts.entropy(free, &probabilities);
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
    steps * alphabet * ERROR_PER_SYMBOL * (largest + MOST_ENTROPY)
}

/// The greatest magnitude.
pub fn largest(values: &[f64]) -> f64 {
    values.par_iter().with_min_len(CHUNK).map(|value| value.abs()).reduce(|| 0.0, f64::max)
}
