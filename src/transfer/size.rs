//! What a section's matrix would cost, from those of a few narrow ones, so that one that is too
//! large is never begun.

use std::sync::Mutex;

use rustc_hash::FxHashMap;

use super::matrix::{Matrix, VECTORS};
use super::section::Section;
use crate::base::limits::Limits;
use crate::constraint::Subshift;
use crate::constraint::symmetry::Motion;
use crate::grid::AXES;

/// Two narrow sections are enough once one has this many states.
const ENOUGH_STATES: f64 = 300.0;
/// None is built that may have more than this.
const MOST_STATES: f64 = 1e5;
/// Nor one that is wider than this.
const MOST_WIDTH: i32 = 12;

// The work of building a matrix, and that of a product, in the units of the cost model.
const WORK_PER_MATRIX: f64 = 5e5;
const WORK_PER_STATE: f64 = 700.0;
const WORK_PER_EDGE: f64 = 50.0;
const WORK_PER_TERM: f64 = 2.0;
/// About the products of a solve.
const PRODUCTS: u64 = 25;

// What the checker plans for each state that it holds, and for reading each entry of a vector.
const CHECKED_BYTES_PER_STATE: f64 = 24.0;
const CHECKED_BYTES_PER_ORBIT: f64 = 1000.0;

#[derive(Clone, Copy, Debug)]
pub struct Size {
    /// The most at any cell.
    pub states: f64,
    orbits: f64,
    edges: f64,
    bytes_per_edge: f64,
}

impl Size {
    pub fn of(matrix: &Matrix) -> Self {
        let [states, orbits, edges] =
            [matrix.widest, matrix.words.len(), matrix.edges].map(|count| count.max(1) as f64);
        Self {
            states,
            orbits,
            edges,
            bytes_per_edge: if matrix.is_weighted() { 14.0 } else { 6.0 },
        }
    }

    /// The work of building the matrix, and of so many products.
    pub fn work_with(self, products: u64) -> f64 {
        let each = WORK_PER_EDGE + WORK_PER_TERM * products as f64;
        WORK_PER_MATRIX + WORK_PER_STATE * self.states + each * self.edges
    }

    pub fn work(self) -> f64 {
        self.work_with(PRODUCTS)
    }

    /// About the most that building and solving it take, or checking its certificate. A bound that
    /// cannot be checked in the same memory would replace one that can.
    pub fn bytes(self) -> f64 {
        let vectors = 8.0 * VECTORS as f64 * self.orbits;
        let solving = 120.0 * self.states + vectors + self.bytes_per_edge * self.edges;
        let checking = CHECKED_BYTES_PER_STATE * (self.edges + 4.0 * self.states);
        solving.max(checking).max(CHECKED_BYTES_PER_ORBIT * self.orbits)
    }
}

/// The sizes of one constraint's sections.
pub struct Sizes {
    constraint: Subshift,
    symmetries: Vec<Motion>,
    limits: Limits,
    /// By a section with a last side of 2, the sizes with 2, 4, 6 and so on.
    samples: Mutex<FxHashMap<Section, Vec<Size>>>,
}

impl Sizes {
    pub fn new(constraint: Subshift, symmetries: Vec<Motion>, limits: Limits) -> Self {
        Self { constraint, symmetries, limits, samples: Mutex::default() }
    }

    /// The states grow by a fixed factor with each step of the last side. `None` if it is past all limits.
    pub fn of(&self, section: Section) -> Option<Size> {
        let (last, shortest) = (section.side(AXES - 1), section.with_side(AXES - 1, 2));
        if !section.is_valid(self.constraint.dimension()) {
            return None;
        }
        let known = self.samples.lock().ok()?.get(&shortest).cloned();
        let samples = known.unwrap_or_else(|| self.sampled(shortest));
        self.samples.lock().ok()?.insert(shortest, samples.clone());

        let count = samples.len().min((last as usize).div_ceil(2));
        let (near, stretch) = (*samples[..count].last()?, f64::from(last) / (2 * count) as f64);
        let growth = libm::pow(factor(&samples[..count]), f64::from(last) / 2.0 - count as f64);
        // A ring has more turns as it lengthens, which makes up for its having more cells.
        let [fewer, more] = if section.wraps[AXES - 1] { [stretch, 1.0] } else { [1.0, stretch] };
        let (states, orbits) = (near.states * growth, near.orbits * growth / fewer);
        Some(Size { states, orbits, edges: near.edges * growth * more, ..near })
    }

    fn sampled(&self, shortest: Section) -> Vec<Size> {
        let mut samples: Vec<Size> = Vec::new();
        for last in (2..=MOST_WIDTH).step_by(2) {
            let (section, states) =
                (shortest.with_side(AXES - 1, last), samples.last().map_or(1.0, |own| own.states));
            let is_enough = samples.len() > 1 && states > ENOUGH_STATES;
            if is_enough || states * factor(&samples) > MOST_STATES {
                break;
            }
            let built = Matrix::with_symmetries(
                &self.constraint,
                section,
                &self.symmetries,
                MOST_STATES,
                &self.limits,
            );
            let Ok(matrix) = built else { break };
            samples.push(Size::of(&matrix));
        }
        samples
    }
}

/// By how much the last of some samples multiplied the states.
fn factor(samples: &[Size]) -> f64 {
    let mut states = samples.iter().rev().map(|own| own.states);
    (states.next().unwrap_or(1.0) / states.next().unwrap_or(1.0)).max(1.0)
}
