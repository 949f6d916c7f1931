//! One cycle of Arnoldi's method, for the eigenvalue with the greatest real part.
//!
//! A nonnegative matrix may also have one at −λ, so the greatest modulus would not do. The sums go in
//! a fixed order, and so give the same bits on any machine.

use rayon::prelude::*;

use crate::Result;
use crate::base::simd::{CHUNK, LANES};

/// The most products in a cycle.
pub const STEPS: usize = 14;
/// The small matrix is squared this often, which leaves its top eigenvector alone.
const SQUARINGS: usize = 24;
/// A new direction that is this short beside its product is rounding.
const EXHAUSTED: f64 = 1e-15;

/// With fewer, a task takes longer to hand over than to do.
const CHUNKS_IN_A_TASK: usize = 8;

pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    let of_chunk = |(left, right): (&[f64], &[f64])| {
        let mut sums = [0.0; LANES];
        for (left, right) in left.chunks(LANES).zip(right.chunks(LANES)) {
            sums.iter_mut().zip(left.iter().zip(right)).for_each(|(sum, (a, b))| *sum += a * b);
        }
        sums.iter().sum()
    };
    let chunks = left.par_chunks(CHUNK).zip(right.par_chunks(CHUNK)).with_min_len(CHUNKS_IN_A_TASK);
    chunks.map(of_chunk).collect::<Vec<f64>>().iter().sum()
}

fn add(sum: &mut [f64], factor: f64, vector: &[f64]) {
    sum.iter_mut().zip(vector).for_each(|(sum, own)| *sum += factor * own);
}

/// Scales a vector to length 1, and gives the length that it had.
fn normalize(vector: &mut [f64]) -> f64 {
    let length = dot(vector, vector).sqrt();
    vector.iter_mut().for_each(|own| *own /= length.max(f64::MIN_POSITIVE));
    length
}

/// A better eigenvector than `start`, on the same side as that, for an eigenvalue near `estimate`.
pub fn improved(
    start: &[f64],
    estimate: f64,
    mut times: impl FnMut(&[f64]) -> Result<Vec<f64>>,
) -> Result<Vec<f64>> {
    let (mut basis, mut next) = (Vec::<Vec<f64>>::new(), start.to_vec());
    // Each column has the product of one direction, in terms of all of them.
    let mut columns: Vec<Vec<f64>> = Vec::new();
    while basis.len() < STEPS {
        let length = normalize(&mut next);
        if let Some(last) = columns.last_mut() {
            if length <= EXHAUSTED * estimate {
                break;
            }
            last[basis.len()] = length;
        }
        let direction = std::mem::take(&mut next);
        next = times(&direction)?;
        basis.push(direction);
        let mut column = vec![0.0; STEPS];
        // One pass leaves too much of the old directions, once the start is good.
        for (at, known) in basis.iter().enumerate().cycle().take(2 * basis.len()) {
            let part = dot(known, &next);
            let chunks = next.par_chunks_mut(CHUNK).zip(known.par_chunks(CHUNK));
            chunks.with_min_len(CHUNKS_IN_A_TASK).for_each(|(sum, own)| add(sum, -part, own));
            column[at] += part;
        }
        columns.push(column);
    }
    let mut vector = vec![0.0; start.len()];
    for (part, direction) in top_eigenvector(&columns, estimate).into_iter().zip(&basis) {
        add(&mut vector, part, direction);
    }
    Ok(vector)
}

/// That of a small matrix, with a positive first entry. Adding the estimate to its diagonal makes
/// the greatest real part the greatest modulus.
fn top_eigenvector(columns: &[Vec<f64>], estimate: f64) -> Vec<f64> {
    let size = columns.len();
    let mut power: Vec<f64> = columns.iter().flat_map(|column| &column[..size]).copied().collect();
    power.iter_mut().step_by(size + 1).for_each(|own| *own += estimate);
    for _ in 0..SQUARINGS {
        normalize(&mut power);
        let mut square = vec![0.0; size * size];
        for (sum, factors) in square.chunks_mut(size).zip(power.chunks(size)) {
            factors.iter().zip(power.chunks(size)).for_each(|(&factor, own)| add(sum, factor, own));
        }
        power = square;
    }
    power[..size].iter().map(|own| own * power[0].signum()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_the_positive_eigenvector_of_a_periodic_matrix() {
        // A path of 12 vertices has the eigenvalues ±2 cos(π/13), and the upper one's vector is a sine.
        let neighbors = |v: &[f64]| {
            let at = |place: usize| v.get(place).copied().unwrap_or(0.0);
            Ok((0..12).map(|place: usize| at(place.wrapping_sub(1)) + at(place + 1)).collect())
        };
        let start: Vec<f64> = (1..=12).map(f64::from).collect();
        let mut found = improved(&start, 1.8, neighbors).unwrap();
        let mut sine =
            Vec::from_iter(start.iter().map(|k| (k * std::f64::consts::PI / 13.0).sin()));
        normalize(&mut found);
        normalize(&mut sine);
        assert!(found.iter().zip(&sine).all(|(a, b)| (a - b).abs() < 1e-12), "{found:?}");
    }
}
