//! The figure that is printed and stored for a lower bound.
//!
//! A certificate's checker works in whole units and rounds down, so it proves a hair less than the
//! solver found. Every file and summary gives that lesser figure, so that they all agree.

use bitstuff_checker::format::VALUE_BITS;

use super::rho::{MOST_POTENTIAL, largest};
use crate::anneal::Solution;
use crate::base::rounding::{STORED_PLACES, round_down};
use crate::constraint::Constraint;
use crate::grid::Cell;
use crate::window::{Layout, Outline, Window};

/// The checker's unit, in bits.
pub const UNIT: f64 = 1.0 / (1u64 << VALUE_BITS) as f64;
/// The checker generates at most this many cells.
const MOST_GENERATED: usize = 128;

pub fn claim(
    solution: &Solution,
    constraint: &Constraint,
    neighbors: &[Cell],
    window: &Outline,
) -> f64 {
    let floor = constraint.floor();
    let Ok(layout) = Layout::new(neighbors, window) else { return floor };
    if largest(&solution.variables) >= MOST_POTENTIAL {
        return floor;
    }
    // It loses a unit for each generated cell on each route, two for each weight, and a few at the ends. A strip or a
    // parallelogram has two routes that count. Rounding the coins costs less than the bound's own
    // allowance.
    let shifts = layout.shifts.len();
    let routes = if window.plain() != Window::Other && shifts == 2 { 2 } else { 2 * shifts + 1 };
    let of_weights = 2 * constraint.merged_weights().most_at_once();
    let lost = routes * layout.interior.len().min(MOST_GENERATED) + 4 * shifts + of_weights;
    round_down(solution.value - lost as f64 * UNIT, STORED_PLACES).max(floor)
}
