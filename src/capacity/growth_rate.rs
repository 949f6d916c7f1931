//! The largest eigenvalue of a strip's transfer matrix, bounded from above.

use rayon::prelude::*;

use super::step::Step;
use super::transfer::Strip;
use crate::Stop;
use crate::base::simd::CHUNK;

const MOST_ITERATIONS: usize = 400;
/// The relative gap between bound and estimate at which iteration ends.
const ACCURACY: f64 = 2e-8;
/// Keeping this much of the old vector damps the swings of a periodic matrix.
const KEPT: f64 = 0.15;
/// The bound needs a positive vector.
const LEAST_ENTRY: f64 = 1e-150;
/// More than the error of a logarithm.
const LOG_ERROR: f64 = 1e-13;

/// The base-2 logarithm of the eigenvalue.
#[derive(Clone, Copy, Debug)]
pub struct GrowthRate {
    pub at_most: f64,
    pub estimate: f64,
    /// The most states at any cell.
    pub states: usize,
}

/// `None` if some cell has more than `most_states`, or if it is stopped.
pub fn growth_rate(strip: &Strip, most_states: usize, stop: &Stop) -> Option<GrowthRate> {
    let (mut states, mut widest) = (vec![0], 1);
    let mut fill_row = |states: &mut Vec<u128>, row| -> Option<Vec<Step>> {
        let step = |column| {
            let step = strip.advance(states, row, column);
            widest = widest.max(states.len());
            (widest <= most_states && !stop.is_requested()).then_some(step)
        };
        (0..strip.width).map(step).collect()
    };
    for row in 0..strip.height() {
        fill_row(&mut states, row)?;
    }
    // Any later row starts from some of these states, since it has more rows above it to obey.
    let start = states.clone();
    let steps = fill_row(&mut states, strip.height())?;
    let places: Vec<usize> = states
        .par_iter()
        .map(|state| start.binary_search(state).expect("states only shrink"))
        .collect();
    let terms: u64 = steps.iter().map(|step| u64::from(step.most_sources())).sum();
    let rounding = 1.0 + (terms + 16) as f64 * f64::EPSILON;

    // For any positive v, the eigenvalue is at most the greatest (Av) / v (Collatz and Wielandt).
    let (mut vector, mut image, mut spare) = (vec![1.0; start.len()], Vec::new(), Vec::new());
    let (mut at_most, mut estimate) = (f64::INFINITY, 0.0);
    for _ in 0..MOST_ITERATIONS {
        stop.check().ok()?;
        image.clone_from(&vector);
        for step in &steps {
            step.carry(&image, &mut spare);
            std::mem::swap(&mut image, &mut spare);
        }
        let ratios =
            image.par_iter().zip(&places).with_min_len(CHUNK).map(|(new, &at)| new / vector[at]);
        at_most = at_most.min(ratios.reduce(|| 0.0, f64::max) * rounding);
        estimate = image.iter().sum::<f64>() / vector.iter().sum::<f64>();
        if at_most <= estimate * (1.0 + ACCURACY) || estimate == 0.0 {
            break;
        }
        vector.iter_mut().for_each(|old| *old = (KEPT * *old).max(LEAST_ENTRY));
        image
            .iter()
            .zip(&places)
            .for_each(|(new, &at)| vector[at] += (1.0 - KEPT) * new / estimate);
    }
    Some(GrowthRate {
        at_most: libm::log2(at_most) + LOG_ERROR,
        estimate: libm::log2(estimate.min(at_most)),
        states: widest,
    })
}
