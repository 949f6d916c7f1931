//! The minimum of some terms, and the soft minimum that stands in for it.

use std::array::from_fn;
use std::hint::black_box;

use rayon::prelude::*;

use crate::Result;
use crate::base::error::bail;
use crate::base::simd::{CHUNK, LANES, vectorized};

/// Weights stop falling at 2 to this power, far above the numbers that processors handle slowly.
const LEAST_EXPONENT: f32 = -60.0;

/// The terms at one temperature.
#[derive(Clone, Copy, Debug)]
pub struct SoftMin {
    pub least: f64,
    /// The soft minimum, F = −T · ln mean exp(−term / T).
    pub value: f64,
    /// The mean of the terms under the weights.
    pub mean: f64,
    /// The sum of the weights.
    pub total: f64,
}

/// The least value, which fails if any is not finite.
pub fn least(terms: &[f64]) -> Result<f64> {
    let of_chunk = |chunk: &[f64]| {
        vectorized(
            #[inline(always)]
            || {
                let (blocks, rest) = chunk.as_chunks::<LANES>();
                let (mut low, mut poison) =
                    (padded(rest, chunk[0]), padded(rest, 0.0).map(|x| 0.0 * x));
                for block in blocks {
                    for i in 0..LANES {
                        low[i] = if block[i] < low[i] { block[i] } else { low[i] };
                        // Zero times anything but a finite number is NaN, which no sum loses.
                        poison[i] += 0.0 * block[i];
                    }
                }
                let [low, poison] = black_box([low, poison]);
                let finite = poison.iter().sum::<f64>() == 0.0;
                if finite {
                    low.into_iter().fold(f64::INFINITY, f64::min)
                } else {
                    f64::NEG_INFINITY
                }
            },
        )
    };
    let chunks = terms.par_chunks(CHUNK).with_min_len(2).with_max_len(4);
    let least = chunks.map(of_chunk).reduce(|| f64::INFINITY, f64::min);
    if !least.is_finite() {
        bail!(Failed, "the solver's potentials are not finite, so they give no bound");
    }
    Ok(least)
}

/// Fills `weights` with exp((least − term) / T). `sums` is scratch space.
pub fn soften(
    terms: &[f64],
    temperature: f64,
    weights: &mut [f32],
    sums: &mut Vec<[f64; 2]>,
) -> Result<SoftMin> {
    let least = least(terms)?;
    let scale = std::f64::consts::LOG2_E / temperature;
    let of_chunk = |(chunk, weights): (&[f64], &mut [f32])| {
        vectorized(
            #[inline(always)]
            || {
                for (weight, &value) in weights.iter_mut().zip(chunk) {
                    *weight = exp2(((least - value) * scale) as f32);
                }
                let (blocks, rest) = chunk.as_chunks::<LANES>();
                let (heavy, light) = weights.as_chunks::<LANES>();
                let (rest, mut total) = (padded(rest, least), padded(light, 0.0).map(f64::from));
                let mut excess: [f64; LANES] = from_fn(|i| total[i] * (rest[i] - least));
                for (block, weights) in blocks.iter().zip(heavy) {
                    for i in 0..LANES {
                        total[i] += f64::from(weights[i]);
                        excess[i] += f64::from(weights[i]) * (block[i] - least);
                    }
                }
                black_box([total, excess]).map(|lanes| lanes.iter().sum())
            },
        )
    };
    let chunks = terms.par_chunks(CHUNK).zip(weights.par_chunks_mut(CHUNK));
    chunks.with_max_len(1).map(of_chunk).collect_into_vec(sums);
    let [total, excess] = [0, 1].map(|part| sums.iter().map(|sum| sum[part]).sum::<f64>());
    let value = least - temperature * libm::log(total / terms.len() as f64);
    Ok(SoftMin { least, value, mean: least + excess / total, total })
}

#[inline(always)]
fn padded<T: Copy>(rest: &[T], filler: T) -> [T; LANES] {
    let mut lanes = [filler; LANES];
    lanes[..rest.len()].copy_from_slice(rest);
    lanes
}

/// 2 to a power that is at most 0, from additions and products alone, so the same everywhere.
#[inline(always)]
fn exp2(power: f32) -> f32 {
    const ROUNDER: f32 = 12_582_912.0;
    // The Taylor series of 2^x, whose error on [-1/2, 1/2] is below an f32's.
    const SERIES: [f32; 8] = {
        let (mut terms, mut term, mut order) = ([1.0; 8], 1.0, 1);
        while order < 8 {
            term *= std::f64::consts::LN_2 / order as f64;
            terms[order] = term as f32;
            order += 1;
        }
        terms
    };
    let power = if power > LEAST_EXPONENT { power } else { LEAST_EXPONENT };
    let shifted = power + ROUNDER;
    let part = power - (shifted - ROUNDER);
    // In pairs, the terms do not wait for one another.
    let (pair, square) = (|at: usize| SERIES[at] + SERIES[at + 1] * part, part * part);
    let series = (pair(0) + pair(2) * square) + (pair(4) + pair(6) * square) * (square * square);
    f32::from_bits(series.to_bits().wrapping_add(shifted.to_bits() << 23))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_exponential_is_as_exact_as_its_type() {
        for step in 0..6000 {
            let power = step as f32 * -0.00997;
            let error = f64::from(exp2(power)) / f64::from(power).exp2() - 1.0;
            assert!(error.abs() < 2e-7, "2^{power} is off by {error}");
        }
    }

    #[test]
    fn the_soft_minimum_is_its_formula_and_lies_between_the_least_and_the_mean() {
        let terms: Vec<f64> = (0..CHUNK + 21).map(|at| (at as f64).sin()).collect();
        let mut weights = vec![0.0; terms.len()];
        let soft = soften(&terms, 0.1, &mut weights, &mut Vec::new()).unwrap();
        let total: f64 = terms.iter().map(|term| (-term / 0.1).exp()).sum();
        assert!((soft.value + 0.1 * (total / terms.len() as f64).ln()).abs() < 1e-7);
        assert!(soft.least < soft.mean && soft.mean < soft.value);
    }

    #[test]
    fn a_value_that_is_not_finite_is_a_failure_wherever_it_is() {
        for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
            for place in [0, 17, CHUNK + 2] {
                let mut terms = vec![0.5; CHUNK + 3];
                terms[place] = bad;
                assert!(least(&terms).is_err(), "{bad} at {place}");
            }
        }
    }
}
