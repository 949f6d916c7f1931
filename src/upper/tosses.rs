//! The kernels that take sums down one level of a tree of [coins](super::coins), and weights back up.

use super::series::{exp2, log2};
use crate::base::simd::vectorized;

/// Some contexts of one test, in a row.
pub struct Level<'a> {
    /// For each context, its ways less one.
    pub choices: &'a [u8],
    /// Whether a free context has just one variable, by which its second way's logit exceeds its first's.
    pub is_binary: bool,
    /// The value of a variable that stands for one bit of a logit.
    pub unit: f64,
    /// The factor on a log-probability.
    pub factor: f64,
}

/// The vectors that a thread works in. One entry to spare lets a loop treat forced and free contexts alike.
#[derive(Default)]
pub struct Scratch {
    /// For each node of the level in hand, and of the next.
    sums: [Vec<f64>; 2],
    weights: [Vec<f32>; 2],
    /// For each variable.
    wide: [Vec<f64>; 2],
    narrow: [Vec<f32>; 2],
}

impl Scratch {
    /// Gives so many roots a sum of 0.
    pub fn begin(&mut self, roots: usize) {
        self.sums[0].clear();
        self.sums[0].resize(roots, 0.0);
    }

    /// Those of the last level that was pulled.
    pub fn sums(&self) -> &[f64] {
        &self.sums[0]
    }

    /// Room for the weights of so many leaves.
    pub fn weights(&mut self, leaves: usize) -> &mut [f32] {
        &mut sized(&mut self.weights[0], leaves + 1)[..leaves]
    }
}

impl Level<'_> {
    /// Replaces the contexts' sums by those of their ways.
    pub fn pull(&self, variables: &[f64], probabilities: &mut [f32], scratch: &mut Scratch) {
        let Scratch { sums: [above, below], wide, .. } = scratch;
        // No context has more ways than one and its variables.
        sized(below, above.len() + variables.len() + 1);
        let wide = wide.each_mut().map(|own| sized(own, variables.len() + 1));
        let ways = match self.is_binary {
            true => self.pull_pairs(variables, probabilities, above, below, wide),
            false => self.pull_any(variables, probabilities, above, below, wide),
        };
        below.truncate(ways);
        scratch.sums.swap(0, 1);
    }

    /// A probability is that of the less likely way, with the variable's sign.
    fn pull_pairs(
        &self,
        variables: &[f64],
        probabilities: &mut [f32],
        above: &[f64],
        below: &mut [f64],
        [firsts, seconds]: [&mut [f64]; 2],
    ) -> usize {
        let (per_unit, factor) = (self.unit.recip(), self.factor);
        vectorized(
            #[inline(always)]
            || {
                let logs = firsts.iter_mut().zip(&mut *seconds);
                for ((first, second), (probability, variable)) in
                    logs.zip(probabilities.iter_mut().zip(variables))
                {
                    let logit = variable * per_unit;
                    let odds = exp2(-logit.abs());
                    let likelier = -log2(1.0 + odds);
                    *first = factor * (likelier - if logit > 0.0 { logit } else { 0.0 });
                    *second = factor * (likelier + if logit > 0.0 { 0.0 } else { logit });
                    *probability = (odds as f32 / (1.0 + odds as f32)).copysign(logit as f32);
                }
            },
        );
        let (mut way, mut free) = (0, 0);
        for (&sum, &more) in above.iter().zip(self.choices) {
            below[way] = sum + f64::from(more) * firsts[free];
            below[way + 1] = sum + seconds[free];
            way += 1 + usize::from(more);
            free += usize::from(more);
        }
        way
    }

    fn pull_any(
        &self,
        variables: &[f64],
        probabilities: &mut [f32],
        above: &[f64],
        below: &mut [f64],
        [logits, powers]: [&mut [f64]; 2],
    ) -> usize {
        let per_unit = self.unit.recip();
        for own in self.free() {
            let greatest = variables[own.clone()].iter().copied().fold(f64::MIN, f64::max);
            own.for_each(|at| logits[at] = (variables[at] - greatest) * per_unit);
        }
        each(&logits[..variables.len()], powers, exp2);
        let totals = Vec::from_iter(self.free().map(|own| powers[own].iter().sum::<f64>()));
        let mut log_totals = vec![0.0; totals.len()];
        each(&totals, &mut log_totals, log2);

        let (mut way, mut at, mut free) = (0, 0, 0);
        for (&sum, &more) in above.iter().zip(self.choices) {
            if more == 0 {
                below[way] = sum;
                way += 1;
                continue;
            }
            let scale = totals[free].recip();
            for _ in 0..=more {
                below[way] = sum + self.factor * (logits[at] - log_totals[free]);
                probabilities[at] = (scale * powers[at]) as f32;
                (way, at) = (way + 1, at + 1);
            }
            free += 1;
        }
        way
    }

    /// The variables of each free context, where each way has one.
    fn free(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        self.choices.iter().filter(|&&more| more > 0).scan(0, |next, &more| {
            let first = std::mem::replace(next, *next + 1 + usize::from(more));
            Some(first..*next)
        })
    }

    /// Replaces the ways' weights by those of their contexts, and sets the pulls on each variable.
    pub fn push(
        &self,
        probabilities: &[f32],
        [plus, minus]: [&mut [f32]; 2],
        scratch: &mut Scratch,
    ) {
        let Scratch { weights: [below, above], narrow, .. } = scratch;
        sized(above, self.choices.len() + 1);
        let slope = (self.factor / self.unit) as f32;
        let (mut way, mut at) = (0, 0);
        if self.is_binary {
            let [firsts, seconds] = narrow.each_mut().map(|own| sized(own, plus.len() + 1));
            for (total, &more) in above.iter_mut().zip(self.choices) {
                (firsts[at], seconds[at]) = (below[way], below[way + 1]);
                *total = below[way] + f32::from(more) * below[way + 1];
                way += 1 + usize::from(more);
                at += usize::from(more);
            }
            let pulls = plus.iter_mut().zip(minus).zip(probabilities);
            for (((plus, minus), kept), (first, second)) in pulls.zip(firsts.iter().zip(&*seconds))
            {
                let (less, more) = (kept.abs(), 1.0 - kept.abs());
                *plus = slope * second * if kept.is_sign_positive() { less } else { more };
                *minus = slope * first * if kept.is_sign_positive() { more } else { less };
            }
        } else {
            for (total, &more) in above.iter_mut().zip(self.choices) {
                let own = &below[way..=way + usize::from(more)];
                *total = own.iter().sum();
                way += own.len();
                for weight in own.iter().filter(|_| more > 0) {
                    (plus[at], minus[at]) = (slope * weight, slope * *total * probabilities[at]);
                    at += 1;
                }
            }
        }
        scratch.weights.swap(0, 1);
    }
}

/// A vector with so many entries, each of which is finite and of no account.
fn sized<T: Copy + Default>(vector: &mut Vec<T>, length: usize) -> &mut [T] {
    vector.resize(length, T::default());
    vector
}

fn each(values: &[f64], results: &mut [f64], function: impl Fn(f64) -> f64) {
    vectorized(
        #[inline(always)]
        || {
            for (result, &value) in results.iter_mut().zip(values) {
                *result = function(value);
            }
        },
    );
}
