//! The vectors that L-BFGS remembers, in chunks that each lie together in memory.
//!
//! They are most of a solve's memory, and of what it reads. So a step or a change is held as
//! 16-bit whole numbers, with a unit for each chunk. Scaled variables are all about as large, so
//! that keeps more digits than a 16-bit float would.

use rayon::prelude::*;

use crate::base::pages::zeros;
use crate::base::simd::dot;

/// The pairs of a step and its change of gradient that are remembered.
pub const MEMORY: usize = 5;
/// The variables of a chunk.
pub const WIDTH: usize = 1024;
/// Less work than this is not worth handing to another thread.
const CHUNKS_PER_TASK: usize = 4;
/// The room of a variable, in `f32`s: its scale, its gradient, and a half for each step and each change.
const WORDS: usize = 2 + MEMORY;

pub struct History {
    words: Vec<f32>,
    /// For each chunk, the unit of each step and then of each change.
    units: Vec<[f32; 2 * MEMORY]>,
}

pub struct Chunk<'a> {
    pub scale: &'a mut [f32],
    pub gradient: &'a mut [f32],
    pub steps: Vectors<'a>,
    pub changes: Vectors<'a>,
}

/// A chunk's part of one vector for each slot.
pub struct Vectors<'a> {
    wholes: &'a mut [i16],
    units: &'a mut [f32],
}

impl History {
    pub fn new(variables: usize) -> Self {
        Self { words: zeros(variables * WORDS), units: zeros(variables.div_ceil(WIDTH)) }
    }

    /// The chunks, in tasks so small that no thread waits long for another's last one.
    pub fn chunks<'a>(&'a mut self) -> impl IndexedParallelIterator<Item = Chunk<'a>> {
        let chunk = |(words, units): (&'a mut [f32], &'a mut [f32; 2 * MEMORY])| {
            let length = words.len() / WORDS;
            let (scale, rest) = words.split_at_mut(length);
            let (gradient, rest) = rest.split_at_mut(length);
            let (steps, changes) = bytemuck::cast_slice_mut(rest).split_at_mut(MEMORY * length);
            let (step_units, change_units) = units.split_at_mut(MEMORY);
            let steps = Vectors { wholes: steps, units: step_units };
            Chunk {
                scale,
                gradient,
                steps,
                changes: Vectors { wholes: changes, units: change_units },
            }
        };
        let both = self.words.par_chunks_mut(WIDTH * WORDS).zip(&mut self.units);
        both.with_min_len(CHUNKS_PER_TASK).with_max_len(CHUNKS_PER_TASK).map(chunk)
    }
}

impl Vectors<'_> {
    /// A slot's whole numbers, and their unit.
    #[inline(always)]
    pub fn get(&self, slot: usize) -> (&[i16], f32) {
        let length = self.wholes.len() / MEMORY;
        (&self.wholes[slot * length..][..length], self.units[slot])
    }

    /// Stores some values, and rounds them to what it has stored.
    #[inline(always)]
    pub fn store(&mut self, slot: usize, values: &mut [f32]) {
        /// Adding this leaves the nearest whole number in the lowest bits.
        const ROUNDER: f32 = (3 << 22) as f32;
        /// A power of 2 as a unit rounds nothing more. This one takes a value's exponent to 14.
        const TO_UNIT: f32 = 1.0 / (1 << 14) as f32;
        const LEAST_UNIT: f32 = 1e-30;
        // Magnitudes are in the order of their bits. The margin keeps the greatest from rounding up to 2^15.
        let mut greatest = 0;
        for value in &*values {
            greatest = value.abs().to_bits().max(greatest);
        }
        let exponent = (1.001 * f32::from_bits(greatest)).max(LEAST_UNIT).to_bits() >> 23;
        let unit = f32::from_bits(exponent << 23) * TO_UNIT;
        let per_unit = unit.recip();
        for (whole, value) in self.wholes[slot * values.len()..].iter_mut().zip(values) {
            let shifted = *value * per_unit + ROUNDER;
            (*whole, *value) = (shifted.to_bits() as i16, (shifted - ROUNDER) * unit);
        }
        self.units[slot] = unit;
    }

    /// A slot's dot product with some values.
    #[inline(always)]
    pub fn dot(&self, slot: usize, values: &[f32]) -> f64 {
        let (wholes, unit) = self.get(slot);
        f64::from(unit) * dot(wholes, values)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stored_vector_keeps_14_bits_of_its_greatest_value() {
        for greatest in [1e-20, 0.5, 0.99999, 1.0, 3.0, 1e12] {
            let exact = Vec::from_iter((0..100).map(|at| greatest * (at as f32).cos()));
            History::new(exact.len()).chunks().for_each(|Chunk { mut steps, .. }| {
                let mut rounded = exact.clone();
                steps.store(3, &mut rounded);
                let (wholes, unit) = steps.get(3);
                for ((&whole, rounded), exact) in wholes.iter().zip(rounded).zip(&exact) {
                    assert_eq!(f32::from(whole) * unit, rounded);
                    assert!((rounded - exact).abs() <= greatest / 16_384.0, "{exact}");
                }
            });
        }
    }
}
