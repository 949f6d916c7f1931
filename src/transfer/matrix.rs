//! A strip's row-to-row transfer matrix on orbits, as a product of one sparse matrix for each cell.

use rayon::prelude::*;

use super::orbits::{self, Group};
use super::section::Section;
use super::strip::{Step, Strip, rows_held};
use crate::Result;
use crate::base::limits::{Limits, Reservation};
use crate::base::meter;
use crate::base::simd::CHUNK;
use crate::constraint::Subshift;
use crate::constraint::symmetry::Motion;

/// The vectors that a solve holds, each with a value for every orbit.
pub const VECTORS: usize = 22;

/// The successors of a chunk of states, as places among the next cell's states.
struct Block {
    /// For each state, the number of its successors.
    counts: Vec<u16>,
    targets: Vec<u32>,
    /// For each target. Empty if no weighted pattern can end in this cell.
    weights: Vec<f64>,
}

pub struct Matrix {
    /// The rows that the least state of each orbit holds, packed in raster order.
    pub words: Vec<u128>,
    pub generators: Vec<Motion>,
    /// The states between two rows.
    pub states: usize,
    /// The most states at any cell.
    pub widest: usize,
    /// The successors of all states of all cells.
    pub edges: usize,
    /// The least that a row can weigh.
    pub least_weight: f64,
    /// The most weighted patterns in a row.
    weights_in_a_row: usize,
    /// For each cell of a row. The last one's targets are orbits.
    cells: Vec<Vec<Block>>,
    _room: Reservation,
}

/// The vectors that a product passes through.
#[derive(Default)]
pub struct Scratch([Vec<f64>; 2]);

impl Matrix {
    /// It fails if some cell has more than `most` states.
    pub fn new(
        constraint: &Subshift,
        section: Section,
        most: f64,
        limits: &Limits,
    ) -> Result<Self> {
        Self::with_symmetries(constraint, section, &orbits::of(constraint, limits)?, most, limits)
    }

    pub(super) fn with_symmetries(
        constraint: &Subshift,
        section: Section,
        symmetries: &[Motion],
        most: f64,
        limits: &Limits,
    ) -> Result<Self> {
        let strip = Strip::new(constraint, section, rows_held(constraint), limits)?;
        let all = strip.first_states(most, limits)?;
        let _of_states = limits.reserve((size_of::<u128>() + size_of::<u32>()) * all.len())?;
        let group = Group::new(constraint, section, symmetries);
        let (mut states, orbits) = group.orbits(&strip, &all, limits)?;
        let words: Vec<u128> = states.iter().map(|&state| strip.word(state)).collect();

        let mut bytes = (size_of::<u128>() + VECTORS * size_of::<f64>()) * words.len();
        let (mut room, mut cells, mut widest) = (limits.reserve(bytes)?, Vec::new(), 0);
        for column in 0..strip.width {
            let step = strip.step(strip.rows, column);
            let blocks = if column + 1 < strip.width {
                let next = step.advance(&states, most, limits)?;
                let blocks = blocks(&step, &states, &next, |place| place as u32, limits)?;
                states = next;
                blocks
            } else {
                blocks(&step, &states, &all, |place| orbits[place], limits)?
            };
            widest = widest.max(states.len());
            bytes += blocks.iter().map(Block::bytes).sum::<usize>();
            // The states of one cell, or later two vectors on them.
            limits.resize(&mut room, bytes + size_of::<u128>() * widest)?;
            cells.push(blocks);
        }
        let edges = cells.iter().flatten().map(|block| block.targets.len()).sum();
        let generators = group.generators;
        let (states, widest) = (all.len(), widest.max(all.len()));
        let least_weight = libm::exp2(strip.width as f64 * constraint.weights().floor());
        let weights_in_a_row = strip.width * constraint.weights().most_at_once();
        Ok(Self {
            words,
            generators,
            states,
            widest,
            edges,
            least_weight,
            weights_in_a_row,
            cells,
            _room: room,
        })
    }

    /// For each orbit, the sum of a vector over the ways to fill the next row, each times its weight.
    pub fn times(&self, vector: &[f64], Scratch([values, sums]): &mut Scratch) -> Vec<f64> {
        meter::count_sweep(self.edges);
        values.clear();
        values.extend_from_slice(vector);
        for blocks in self.cells.iter().rev() {
            sums.resize(blocks.iter().map(|block| block.counts.len()).sum(), 0.0);
            let chunks = sums.par_chunks_mut(CHUNK).zip(blocks);
            chunks.for_each(|(sums, block)| block.gather(values, sums));
            std::mem::swap(values, sums);
        }
        values.clone()
    }

    /// A bound on the relative error of a product, here and in the checker together.
    pub fn rounding(&self) -> f64 {
        let most = |blocks: &Vec<Block>| blocks.iter().flat_map(|own| &own.counts).copied().max();
        let terms: usize = self.cells.iter().filter_map(most).map(usize::from).sum();
        (terms + 2 * self.weights_in_a_row + 16) as f64 * f64::EPSILON
    }

    pub fn is_weighted(&self) -> bool {
        self.weights_in_a_row > 0
    }

    /// The bytes that a product reads and writes.
    #[cfg(feature = "highs")]
    pub fn bytes_moved(&self) -> usize {
        let moved = |block: &Block| block.bytes() + 2 * size_of::<f64>() * block.counts.len();
        self.cells.iter().flatten().map(moved).sum()
    }
}

impl Block {
    fn bytes(&self) -> usize {
        size_of_val(&self.counts[..])
            + size_of_val(&self.targets[..])
            + size_of_val(&self.weights[..])
    }

    fn gather(&self, values: &[f64], sums: &mut [f64]) {
        if !self.weights.is_empty() {
            let mut terms = self
                .targets
                .iter()
                .zip(&self.weights)
                .map(|(&at, weight)| weight * values[at as usize]);
            let each = self
                .counts
                .iter()
                .map(|&count| terms.by_ref().take(count.into()).fold(0.0, |sum, term| sum + term));
            return sums.iter_mut().zip(each).for_each(|(sum, own)| *sum = own);
        }
        let mut rest = &self.targets[..];
        for (sum, &count) in sums.iter_mut().zip(&self.counts) {
            let own;
            (own, rest) = rest.split_at(count.into());
            *sum = own.iter().fold(0.0, |sum, &at| sum + values[at as usize]);
        }
    }
}

/// The successors of some sorted states, each by the number of its place in `next`.
fn blocks(
    step: &Step,
    states: &[u128],
    next: &[u128],
    number: impl Fn(usize) -> u32 + Sync,
    limits: &Limits,
) -> Result<Vec<Block>> {
    let block = |chunk: &[u128]| {
        limits.check()?;
        let mut block = Block {
            counts: Vec::with_capacity(chunk.len()),
            targets: Vec::new(),
            weights: Vec::new(),
        };
        let mut last_places = [0; 256];
        for &state in chunk {
            let before = block.targets.len();
            for (symbol, successor) in step.successors(state) {
                last_places[symbol] = place_near(next, last_places[symbol], successor);
                block.targets.push(number(last_places[symbol]));
                block.weights.extend(step.weight(state, symbol));
            }
            block.counts.push((block.targets.len() - before) as u16);
        }
        block.targets.shrink_to_fit();
        block.weights.shrink_to_fit();
        Ok(block)
    };
    states.par_chunks(CHUNK).map(block).collect()
}

/// The place of a state in a sorted list that has it, by steps that double from a guess.
#[inline]
fn place_near(states: &[u128], guess: usize, wanted: u128) -> usize {
    let (mut low, mut high, mut stride) = (guess, guess, 1);
    while states[high] < wanted {
        (low, high, stride) = (high + 1, (high + stride).min(states.len() - 1), 2 * stride);
        assert!(low <= high, "each successor is listed");
    }
    while low > 0 && states[low - 1] >= wanted {
        (low, high, stride) = (low.saturating_sub(stride), low - 1, 2 * stride);
    }
    low + states[low..high].partition_point(|&state| state < wanted)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Constraint;

    #[test]
    fn a_state_keeps_only_what_the_future_needs_and_a_vector_only_its_orbits() {
        let sizes = |name: &str, side| {
            let (constraint, ring) =
                (Constraint::named(name).unwrap(), Section::least().with_ring(3, side));
            let matrix =
                Matrix::new(&constraint.hidden().subshift, ring, 1e6, &Limits::none()).unwrap();
            (matrix.states, matrix.words.len())
        };
        // These are a Lucas number, and the bracelets of 10 beads with no two 1s side by side.
        assert_eq!(sizes("hard-square", 10), (123, 14));
        // A ring of four has one coloring with two colors, one with three and one with four, up to symmetry.
        assert_eq!(sizes("coloring(4)", 4), (84, 3));
        assert_eq!(sizes("square-ice", 8).0, 256);
    }

    #[test]
    fn a_place_is_found_from_any_guess() {
        let states: Vec<u128> = (0..37).map(|place| 3 * place).collect();
        for (guess, place) in (0..37).flat_map(|guess| (0..37).map(move |place| (guess, place))) {
            assert_eq!(place_near(&states, guess, states[place]), place);
        }
    }
}
