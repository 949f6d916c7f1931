//! Coins as unconstrained variables: a symbol's weight is the exponential of its logit.

use std::sync::Arc;

use super::{Coins, Encoder};
use crate::constraint::symmetry::{self, Permutation};

/// Logits stay within this, so that no allowed symbol's weight rounds to nothing.
const LIMIT: f64 = 17.0;
/// A weight of 0 has no logit, and one near 0 has no gradient to leave by.
const LEAST_START: f64 = 1e-6;

/// The map from logits to an encoder's coins.
#[derive(Debug)]
pub struct Logits {
    template: Encoder,
    /// For each weight of each coin, its logit. `None` if no context allows that symbol.
    of_weight: Vec<Option<u32>>,
    of_slot: Vec<u32>,
    count: usize,
}

impl Logits {
    /// Logits for the coins of `template`, tied so that the coins keep the symmetries `group`.
    pub fn new(template: &Encoder, group: &[Permutation]) -> Self {
        let (contexts, coins) = (&template.contexts, &template.coins);
        let mut weight_of_slot = Vec::with_capacity(contexts.slot_count());
        for (free, toss) in coins.tosses.iter().enumerate() {
            let allowed = contexts.allowed(free).iter();
            weight_of_slot.extend(allowed.map(|&symbol| toss.index(symbol, contexts.alphabet())));
        }
        let mut leaders: Vec<usize> = (0..coins.weights.len()).collect();
        for permutation in symmetry::generators(group) {
            for (slot, image) in contexts.renamed_slots(permutation).into_iter().enumerate() {
                let a = leader(&mut leaders, weight_of_slot[slot]);
                let b = leader(&mut leaders, weight_of_slot[image]);
                leaders[a.max(b)] = a.min(b);
            }
        }
        let mut of_weight = vec![None; coins.weights.len()];
        let mut of_slot = Vec::with_capacity(weight_of_slot.len());
        let mut count = 0;
        for weight in weight_of_slot {
            let logit = *of_weight[leader(&mut leaders, weight)].get_or_insert_with(|| {
                count += 1;
                count as u32 - 1
            });
            of_weight[weight] = Some(logit);
            of_slot.push(logit);
        }
        Self { template: template.clone(), of_weight, of_slot, count }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// The logit behind each slot.
    pub fn of_slot(&self) -> &[u32] {
        &self.of_slot
    }

    /// For each coin, its logits.
    pub fn by_coin(&self) -> impl Iterator<Item = Vec<usize>> {
        let coins = self.of_weight.chunks(self.template.contexts.alphabet());
        coins.map(|coin| coin.iter().flatten().map(|&logit| logit as usize).collect())
    }

    /// The logits of the template's coins.
    pub fn start(&self) -> Vec<f64> {
        let mut logits = vec![0.0; self.count];
        let alphabet = self.template.contexts.alphabet();
        for (coin, places) in self.of_weight.chunks(alphabet).enumerate() {
            let weights = self.template.coin(coin);
            let used = || places.iter().zip(weights).filter_map(|(place, &w)| Some(((*place)?, w)));
            let largest = used().map(|(_, weight)| weight).fold(f64::MIN_POSITIVE, f64::max);
            for (logit, weight) in used() {
                logits[logit as usize] = libm::log((weight / largest).max(LEAST_START));
            }
        }
        logits
    }

    /// The logarithm of the weight that a logit stands for.
    pub fn log_weight(logit: f64) -> f64 {
        logit.clamp(-LIMIT, LIMIT)
    }

    pub fn encoder(&self, logits: &[f64]) -> Encoder {
        let weight = |logit: u32| libm::exp(Self::log_weight(logits[logit as usize]));
        let mut weights: Vec<f64> = self.of_weight.iter().map(|l| l.map_or(0.0, weight)).collect();
        for coin in weights.chunks_mut(self.template.contexts.alphabet()) {
            let total: f64 = coin.iter().sum();
            coin.iter_mut().for_each(|weight| *weight /= total);
            // A file holds P(1) alone, and must read back to the same bits.
            if let [zero, one] = coin {
                *zero = 1.0 - *one;
            }
        }
        let coins = Coins { weights, tosses: self.template.coins.tosses.clone() };
        Encoder { contexts: Arc::clone(&self.template.contexts), coins }
    }
}

/// The first member of a weight's class.
fn leader(leaders: &mut [usize], mut member: usize) -> usize {
    while leaders[member] != member {
        leaders[member] = leaders[leaders[member]];
        member = leaders[member];
    }
    member
}
