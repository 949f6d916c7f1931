//! The exact number of legal arrays.

use num_bigint::BigUint;

use super::transfer::Strip;
use crate::Result;
use crate::base::error::bail;
use crate::base::{memory, text};
use crate::constraint::Constraint;
use crate::grid::corners;

/// The longest side.
const MAX_SIDE: usize = 10_000;
/// The most work, in states times cells times words of a count. It takes some minutes.
const MAX_WORK: f64 = 1e11;

impl Constraint {
    /// The number of legal arrays of one size, in decimal.
    pub fn count(&self, rows: usize, columns: usize) -> Result<String> {
        count(self, rows, columns, memory::available())
    }
}

pub fn count(constraint: &Constraint, rows: usize, columns: usize, memory: u64) -> Result<String> {
    if rows.min(columns) == 0 || rows.max(columns) > MAX_SIDE {
        bail!(Input, "each side must be from 1 to {MAX_SIDE}");
    }
    // A state is a few whole rows, so turn the array if that makes them fewer cells.
    let turned = constraint.transposed();
    let cost = |constraint: &Constraint, width: usize| {
        let (farthest, _) = corners(constraint.least_neighbors());
        (width * farthest.row.unsigned_abs() as usize, width)
    };
    let (constraint, rows, columns) = if cost(&turned, rows) < cost(constraint, columns) {
        (&turned, columns, rows)
    } else {
        (constraint, rows, columns)
    };
    let words = (rows * columns) as f64 * (constraint.alphabet() as f64).log2() / 64.0 + 10.0;
    let by_memory = memory as f64 / (16.0 * words + 64.0 * constraint.alphabet() as f64);
    let most_states = by_memory.min(MAX_WORK / (words * (rows * columns) as f64));
    let refuse = || {
        let most = text::count(most_states as u64);
        bail!(
            TooLarge,
            "an array this size takes more than {most} states to count, too many for the time or the memory. Try a shorter side."
        )
    };
    let Some(strip) = Strip::new(constraint, columns, false) else { return refuse() };
    // The states alone are quick to list, so a refusal comes before the long sums.
    let mut states = vec![0];
    for cell in 0..rows.min(strip.height() + 1) * columns {
        strip.advance(&mut states, cell / columns, cell % columns);
        if states.len() as f64 > most_states {
            return refuse();
        }
    }
    let (mut states, mut counts, mut spare) = (vec![0], vec![BigUint::from(1u8)], Vec::new());
    for cell in 0..rows * columns {
        strip.advance(&mut states, cell / columns, cell % columns).carry(&counts, &mut spare);
        std::mem::swap(&mut counts, &mut spare);
    }
    Ok(counts.iter().sum::<BigUint>().to_string())
}
