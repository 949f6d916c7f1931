//! From the test coin's logits to its probabilities.
//!
//! A large box has about as many logits as terms, so the powers and logarithms are series of our
//! own, which run on vectors. Each errs by a few units in the last place.

use std::f64::consts::{LN_2, SQRT_2};
use std::ops::Range;

use rayon::prelude::*;

use super::variables::Variables;
use crate::base::simd::vectorized;

/// Free contexts in one parallel task.
const CONTEXTS_PER_TASK: usize = 1024;

/// Some free contexts in a row.
pub struct Batch<'a> {
    variables: &'a Variables,
    contexts: Range<usize>,
}

impl Batch<'_> {
    /// Their logits, among all.
    pub fn logits(&self) -> Range<usize> {
        self.variables.logits_of(self.contexts.clone())
    }

    /// Visits each context's place in the batch, and its logits among the batch's.
    #[inline(always)]
    pub fn each_context(&self, mut visit: impl FnMut(usize, Range<usize>)) {
        let (logits, count) = (self.logits(), self.contexts.len());
        // A free context has two logits or more. Where all have two, the loops within unroll.
        if logits.len() == 2 * count {
            return (0..count).for_each(|place| visit(place, 2 * place..2 * place + 2));
        }
        for (place, context) in self.contexts.clone().enumerate() {
            let own = self.variables.logits_of(context..context + 1);
            visit(place, own.start - logits.start..own.end - logits.start);
        }
    }
}

/// Visits each batch in parallel, with its part of two vectors that have an entry for each logit.
pub fn in_batches<A: Send, B: Send>(
    variables: &Variables,
    mut first: &mut [A],
    mut second: &mut [B],
    visit: impl Fn(Batch, &mut [A], &mut [B]) + Sync,
) {
    let count = variables.free_contexts();
    let mut tasks = Vec::new();
    for start in (0..count).step_by(CONTEXTS_PER_TASK) {
        let batch = Batch { variables, contexts: start..count.min(start + CONTEXTS_PER_TASK) };
        let length = batch.logits().len();
        let parts = first.split_off_mut(..length).zip(second.split_off_mut(..length));
        tasks.extend(parts.map(|parts| (batch, parts)));
    }
    tasks.into_par_iter().for_each(|(batch, (first, second))| visit(batch, first, second));
}

/// Sets each of a batch's probabilities, and its base-2 logarithm.
pub fn normalize(batch: &Batch, logits: &[f64], logs: &mut [f64], probabilities: &mut [f32]) {
    let logits = &logits[batch.logits()];
    batch.each_context(
        #[inline(always)]
        |_, own| {
            let greater = |a, &b| if b > a { b } else { a };
            let greatest = logits[own.clone()].iter().fold(f64::MIN, greater);
            own.for_each(|at| logs[at] = logits[at] - greatest);
        },
    );
    let (powers, mut totals) = (each(logs, exp2), vec![0.0; batch.contexts.len()]);
    batch.each_context(|place, own| totals[place] = powers[own].iter().sum());
    let (scales, log_totals) = (each(&totals, f64::recip), each(&totals, log2));
    batch.each_context(
        #[inline(always)]
        |place, own| {
            for at in own {
                logs[at] -= log_totals[place];
                probabilities[at] = (scales[place] * powers[at]) as f32;
            }
        },
    );
}

/// For each logit, the base-2 logarithm of its probability.
pub fn log_probabilities(variables: &Variables, point: &[f64]) -> Vec<f64> {
    let logits = &point[variables.potentials..];
    let (mut logs, mut probabilities) = (vec![0.0; logits.len()], vec![0.0; logits.len()]);
    in_batches(variables, &mut logs, &mut probabilities, |batch, logs, probabilities| {
        normalize(&batch, logits, logs, probabilities);
    });
    logs
}

fn each(values: &[f64], function: impl Fn(f64) -> f64) -> Vec<f64> {
    let mut results = vec![0.0; values.len()];
    vectorized(
        #[inline(always)]
        || {
            for (result, &value) in results.iter_mut().zip(values) {
                *result = function(value);
            }
        },
    );
    results
}

#[inline(always)]
fn polynomial<const N: usize>(coefficients: &[f64; N], x: f64) -> f64 {
    let mut sum = coefficients[N - 1];
    for order in (0..N - 1).rev() {
        sum = sum * x + coefficients[order];
    }
    sum
}

/// 2 to a power that is at most 0. One that is lost in any sum is raised, which only adds surprise.
#[inline(always)]
fn exp2(power: f64) -> f64 {
    const LEAST_POWER: f64 = -100.0;
    /// Adding this leaves the nearest whole number in the lowest bits.
    const ROUNDER: f64 = (3u64 << 51) as f64;
    // The Taylor series, whose error on [-1/2, 1/2] is below a double's.
    const SERIES: [f64; 14] = {
        let (mut terms, mut order) = ([1.0; 14], 1);
        while order < 14 {
            terms[order] = terms[order - 1] * LN_2 / order as f64;
            order += 1;
        }
        terms
    };
    let power = if power > LEAST_POWER { power } else { LEAST_POWER };
    let shifted = power + ROUNDER;
    let series = polynomial(&SERIES, power - (shifted - ROUNDER));
    f64::from_bits(series.to_bits().wrapping_add(shifted.to_bits() << 52))
}

/// The logarithm of a number that is at least 1.
#[inline(always)]
fn log2(number: f64) -> f64 {
    /// A whole number in its lowest bits adds itself to this.
    const CARRIER: f64 = (1u64 << 52) as f64;
    // log2 x is the sum of 2 s^n / (n ln 2) over odd n, where s = (x − 1) / (x + 1).
    const SERIES: [f64; 11] = {
        let (mut terms, mut order) = ([0.0; 11], 0);
        while order < 11 {
            terms[order] = 2.0 / LN_2 / (2 * order + 1) as f64;
            order += 1;
        }
        terms
    };
    let exponent = (number.to_bits() - (SQRT_2 / 2.0).to_bits()) >> 52;
    let near_one = f64::from_bits(number.to_bits() - (exponent << 52));
    let s = (near_one - 1.0) / (near_one + 1.0);
    (f64::from_bits(CARRIER.to_bits() + exponent) - CARRIER) + s * polynomial(&SERIES, s * s)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_are_within_a_few_units_in_the_last_place() {
        for step in 0..=100_000 {
            let (power, number) = (-f64::from(step) / 1001.0, 1.0 + f64::from(step) / 2801.0);
            assert!((exp2(power) / libm::exp2(power) - 1.0).abs() < 3.0 * f64::EPSILON, "{power}");
            assert!((log2(number) - libm::log2(number)).abs() < 5.0 * f64::EPSILON, "{number}");
        }
        assert_eq!([exp2(0.0), log2(1.0), log2(32.0)], [1.0, 0.0, 5.0]);
        assert!((f64::MIN_POSITIVE..1e-30).contains(&exp2(-1e9)));
    }
}
