//! A vector of whole numbers that bounds a matrix's top eigenvalue.
//!
//! For a positive v the eigenvalue is at most the greatest (Av)ᵢ / vᵢ. For any v ≥ 0 it is at least the
//! least such ratio where vᵢ > 0 (Collatz and Wielandt). That needs each entry to be accurate, and a
//! Krylov method makes only the large ones so. So its cycles alternate with a few plain products.

use std::sync::Arc;

use super::krylov::{self, dot};
use super::matrix::{Matrix, Scratch};
use super::size::Size;
use crate::Result;
use crate::base::limits::Limits;
use crate::constraint::symmetry::Motion;

const MOST_CYCLES: usize = 10;
const PLAIN_PRODUCTS: usize = 5;
/// The greatest entry of a vector.
const TOP: f64 = (1u64 << 62) as f64;
/// Keeping this much of the old vector damps the swings of a periodic matrix.
const KEPT: f64 = 0.1;
/// An upper bound's vector must stay smooth on states that never reach the top eigenvalue's, such as
/// those of another flux. A cycle would leave noise there, so it lowers no entry by more than this.
const LEAST_PART: f64 = 0.03;
/// A lower bound's vector must be 0 on such states. They are those that are this small after a cycle,
const FAINT: f64 = 1e-5 * TOP;
/// and whose ratio is below this part of the eigenvalue.
const LAGGING: f64 = 0.999;
/// More than the error of a logarithm of up to 64, here or in the checker.
const LOG_ERROR: f64 = 5e-14;

/// A bound on the top eigenvalue of one section's matrix, and all that proves it.
#[derive(Clone, Debug)]
pub struct Evidence {
    pub eigenvalue: f64,
    pub generators: Vec<Motion>,
    /// For each orbit, the rows that one of its states holds, and its value.
    pub words: Arc<[u128]>,
    pub vector: Arc<[f64]>,
    pub states: u64,
}

/// What a solve found and spent.
pub struct Solved {
    pub evidence: Evidence,
    /// The base-2 logarithm of the eigenvalue. It is no bound.
    pub estimate: f64,
    /// Whether a bound from above shows that the strip has no long legal filling.
    pub dies_out: bool,
    pub products: u64,
    pub work: f64,
}

impl Evidence {
    /// The bound on the bits that each row adds.
    pub fn bits(&self, is_upper: bool) -> f64 {
        let bits = libm::log2(self.eigenvalue);
        let error = LOG_ERROR * (bits.abs() / 64.0).max(1.0);
        if is_upper { bits + error } else { bits - error }
    }
}

/// It ends once the bound is within `tolerance` bits of the estimate, or has had all its cycles.
pub fn solve(matrix: &Matrix, is_upper: bool, tolerance: f64, limits: &Limits) -> Result<Solved> {
    let (mut scratch, mut products) = (Scratch::default(), 0);
    let mut times = |vector: &[f64]| {
        products += 1;
        limits.check().map(|()| matrix.times(vector, &mut scratch))
    };
    // With this sign, a lesser ratio is a better bound.
    let sign = if is_upper { 1.0 } else { -1.0 };
    let mut vector = vec![TOP; matrix.words.len()];
    let (mut best, mut estimate) = ((f64::INFINITY, vector.clone()), 0.0);
    for step in 0..MOST_CYCLES * PLAIN_PRODUCTS {
        let follows_a_cycle = step > 0 && step % PLAIN_PRODUCTS == 0;
        if follows_a_cycle {
            let better = whole(krylov::improved(&vector, estimate, &mut times)?, false);
            let least = if is_upper { LEAST_PART } else { 0.0 };
            let floored = better.iter().zip(&vector).map(|(new, old)| new.max(least * old));
            vector = whole(floored.collect(), is_upper);
        }
        let image = times(&vector)?;
        let pairs = || image.iter().zip(&vector);
        let ratios = pairs().filter(|&(_, &old)| old > 0.0).map(|(new, old)| sign * new / old);
        let worst = ratios.reduce(f64::max).unwrap_or(0.0);
        estimate = dot(&image, &vector) / dot(&vector, &vector).max(1.0);
        if worst < best.0 {
            best = (worst, vector.clone());
        }
        if estimate == 0.0 || libm::log2(sign * worst / estimate).abs() <= tolerance {
            break;
        }
        let next = |(&new, &old): (&f64, &f64)| match new / estimate {
            new if is_upper => KEPT * old + (1.0 - KEPT) * new,
            new if new == 0.0 || follows_a_cycle && old < FAINT && new < LAGGING * old => 0.0,
            new if old == 0.0 => new,
            new => KEPT * old + (1.0 - KEPT) * new,
        };
        vector = whole(pairs().map(next).collect(), is_upper);
    }
    let eigenvalue = best.0.abs() * (1.0 + sign * matrix.rounding());
    // A strip that has a legal filling of every length grows by at least a row's least weight.
    let dies_out = is_upper && eigenvalue < matrix.least_weight;
    let evidence = Evidence {
        eigenvalue: if dies_out { matrix.least_weight } else { eigenvalue },
        generators: matrix.generators.clone(),
        words: matrix.words[..].into(),
        vector: best.1.into(),
        states: matrix.states as u64,
    };
    let work = Size::of(matrix).work_with(products);
    Ok(Solved { evidence, estimate: libm::log2(estimate), dies_out, products, work })
}

/// A vector scaled to whole numbers, none of which is negative, or for an upper bound 0. Each is
/// rounded so that its own ratio gains.
fn whole(mut vector: Vec<f64>, is_upper: bool) -> Vec<f64> {
    let scale = TOP / vector.iter().copied().fold(1e-200, f64::max);
    let added = u64::from(is_upper);
    vector.iter_mut().for_each(|own| *own = ((*own * scale) as u64 + added) as f64);
    vector
}
