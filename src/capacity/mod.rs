//! Counts of legal arrays, and upper bounds on capacity from transfer matrices.

pub mod count;
mod edges;
mod frontier;
mod growth_rate;
mod sections;
mod step;
mod transfer;

pub use edges::Edges;
use sections::{Estimate, Strips, UpperBound};

use crate::Result;
use crate::base::error::bail;
use crate::constraint::{Constraint, Pattern, tile};
use crate::grid::{AXES, Cell, Cuboid};

/// Bytes for each state of a strip, over all its cells' tables.
const BYTES_PER_STATE: u64 = 600;
/// Or this many for each symbol, if that is more: each gives a state a successor to sort and keep.
const BYTES_PER_SUCCESSOR: u64 = 100;

/// The most states that fit in some memory.
pub fn states_within(memory: u64, alphabet: usize) -> u64 {
    memory / BYTES_PER_STATE.max(BYTES_PER_SUCCESSOR * alphabet as u64)
}

/// What transfer matrices say of a constraint's capacity, in bits per cell.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Capacity {
    /// A true upper bound, with floating-point rounding allowed for.
    pub upper_bound: f64,
    /// Whether that is Calkin and Wilf's bound, from a cylinder, and not a free strip's.
    pub from_cylinder: bool,
    /// The width of that cylinder or strip. Past 2-D, the longest side of its cross-section.
    pub width: usize,
    pub(crate) section: Cuboid,
    /// The growth of a strip's rate for each added column. It is no bound.
    pub estimate: f64,
    /// How far the estimate has moved over the last three widths, unless too few widths fit.
    pub spread: Option<f64>,
}

impl Constraint {
    /// Bounds and estimates the capacity, with transfer matrices of at most `max_states` states.
    /// A million take some seconds.
    pub fn capacity(&self, max_states: usize) -> Result<Capacity> {
        tile::require_legal_arrays(self)?;
        let mut ways: Vec<Constraint> = Vec::new();
        for turned in turns(self.dimension()).map(|order| self.permuted(order)) {
            if !ways.iter().any(|way| way.is_same(&turned)) {
                ways.push(turned);
            }
        }
        let mut bounds: Vec<UpperBound> = Vec::new();
        let mut estimates: Vec<Estimate> = Vec::new();
        for constraint in &ways {
            let mut strips = Strips::new(constraint, [false; AXES], max_states);
            strips.widen(|strips| strips.estimate().is_some_and(|estimate| estimate.is_settled()));
            estimates.extend(strips.estimate());
            bounds.extend(strips.bounds());

            let first_axis = AXES - self.dimension();
            let wrap = std::array::from_fn(|axis| {
                axis > first_axis && cylinder_bound_holds(constraint, axis)
            });
            if wrap.contains(&true) {
                let mut cylinders = Strips::new(constraint, wrap, max_states);
                cylinders.widen(|cylinders| {
                    let widest = cylinders.bounds().last();
                    widest.is_some_and(|bound| estimates.iter().any(|e| e.is_met_by(bound.value)))
                });
                bounds.extend(cylinders.bounds());
            }
        }
        let least = bounds.into_iter().min_by(|a, b| a.value.total_cmp(&b.value));
        let stillest = estimates.into_iter().min_by(|a, b| a.spread.total_cmp(&b.spread));
        let (Some(bound), Some(estimate)) = (least, stillest) else {
            bail!(
                TooLarge,
                "even a strip of width 1 has more than {max_states} states. Allow more."
            );
        };
        if bound.value < 0.0 {
            bail!(
                Constraint,
                "this constraint has no large legal array, so no capacity. Forbid fewer patterns."
            );
        }
        let upper_bound = bound.value.next_up();
        Ok(Capacity {
            upper_bound,
            from_cylinder: bound.from_cylinder,
            width: bound.section.sides.reach() as usize,
            section: bound.section,
            estimate: estimate.value.clamp(0.0, upper_bound),
            spread: estimate.spread.is_finite().then_some(estimate.spread),
        })
    }
}

/// The orders of a dimension's axes that put each one first, starting with their own.
fn turns(dimension: usize) -> impl Iterator<Item = [usize; AXES]> {
    (0..dimension).map(move |by| {
        let mut order = std::array::from_fn(|axis| axis);
        order[AXES - dimension..].rotate_left(by);
        order
    })
}

/// Whether each pattern spans at most two adjacent slices along an axis, and two slices that may
/// stand side by side may do so in either order. Then the slice-to-slice matrix is symmetric.
fn cylinder_bound_holds(constraint: &Constraint, axis: usize) -> bool {
    let mirror: Cell = std::array::from_fn(|at| if at == axis { -1 } else { 1 }).into();
    let contains = |whole: &Pattern, part: &Pattern| {
        let lies_at =
            |at| part.ending_at(at).all(|mark| whole.marks().binary_search(&mark).is_ok());
        whole.cells().any(lies_at)
    };
    constraint.patterns().iter().all(|pattern| {
        let mirrored = pattern.moved(|cell| cell.zip(mirror, |at, sign| at * sign));
        let is_forbidden = constraint.patterns().binary_search(&mirrored).is_ok();
        Cuboid::around(pattern.cells()).sides.axes()[axis] <= 2
            && (is_forbidden
                || constraint.patterns().iter().any(|other| contains(&mirrored, other)))
    })
}
