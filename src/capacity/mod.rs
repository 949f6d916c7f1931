//! Counts of legal arrays, and upper bounds on capacity from transfer matrices.

pub mod count;
mod growth_rate;
mod transfer;

use growth_rate::{GrowthRate, growth_rate};
use transfer::Strip;

use crate::Result;
use crate::base::error::bail;
use crate::constraint::{Constraint, Pattern, tile};
use crate::grid::{Cell, corners};

/// Bytes for each state of a strip, over all its cells' tables.
pub const BYTES_PER_STATE: u64 = 600;
const MAX_WIDTH: usize = 64;
/// Widths over which an estimate must hold still, and how still it must be to end the work.
const RECENT: usize = 3;
const SETTLED: f64 = 3e-8;

/// What transfer matrices say of a constraint's capacity, in bits per cell.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Capacity {
    /// A true upper bound, with floating-point rounding allowed for.
    pub upper_bound: f64,
    /// Whether that is Calkin and Wilf's bound, from a cylinder, and not a free strip's.
    pub from_cylinder: bool,
    /// The width of that cylinder or strip.
    pub width: usize,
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
        let turned = self.transposed();
        let ways = if turned.is_same(self) { vec![self] } else { vec![self, &turned] };
        let mut bounds = Vec::new();
        let mut estimates = Vec::new();
        for constraint in ways {
            let is_settled = |rates: &[GrowthRate]| estimate(constraint, rates).is_settled();
            let strips = widen(constraint, false, max_states, is_settled);
            estimates.extend((!strips.is_empty()).then(|| estimate(constraint, &strips)));
            bounds.extend(UpperBound::all(&strips, false));
            if cylinder_bound_holds(constraint) {
                let is_near = |rates: &[GrowthRate]| {
                    let widest = UpperBound::all(rates, true).last();
                    widest.is_some_and(|bound| estimates.iter().any(|e| e.is_met_by(bound.value)))
                };
                bounds.extend(UpperBound::all(&widen(constraint, true, max_states, is_near), true));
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
            width: bound.width,
            estimate: estimate.value.clamp(0.0, upper_bound),
            spread: estimate.spread.is_finite().then_some(estimate.spread),
        })
    }
}

struct UpperBound {
    value: f64,
    from_cylinder: bool,
    width: usize,
}

impl UpperBound {
    /// The bound from each of the rates that `widen` gives.
    fn all(rates: &[GrowthRate], from_cylinder: bool) -> impl Iterator<Item = Self> {
        rates.iter().zip(widths(from_cylinder)).map(move |(rate, width)| Self {
            value: rate.at_most / width as f64,
            from_cylinder,
            width,
        })
    }
}

struct Estimate {
    value: f64,
    spread: f64,
}

impl Estimate {
    fn is_settled(&self) -> bool {
        self.spread < SETTLED
    }

    fn is_met_by(&self, bound: f64) -> bool {
        self.is_settled() && bound - self.value < SETTLED
    }
}

/// Calkin and Wilf's bound holds for even circumferences only.
fn widths(wrap: bool) -> impl Iterator<Item = usize> {
    let stride = if wrap { 2 } else { 1 };
    (stride..=MAX_WIDTH).step_by(stride)
}

/// The rates of free strips of each width, or of cylinders of each even one, until `enough`.
fn widen(
    constraint: &Constraint,
    wrap: bool,
    max_states: usize,
    enough: impl Fn(&[GrowthRate]) -> bool,
) -> Vec<GrowthRate> {
    let mut rates: Vec<GrowthRate> = Vec::new();
    for width in widths(wrap) {
        let Some(rate) =
            Strip::new(constraint, width, wrap).and_then(|strip| growth_rate(&strip, max_states))
        else {
            break;
        };
        let next_states = rates.last().map_or(0, |last| rate.states * rate.states / last.states);
        rates.push(rate);
        if next_states > max_states || rate.at_most < 0.0 || enough(&rates) {
            break;
        }
    }
    rates
}

/// The estimate from strips of widths 1 and up.
fn estimate(constraint: &Constraint, rates: &[GrowthRate]) -> Estimate {
    let rate = |width: usize| if width == 0 { 0.0 } else { rates[width - 1].estimate };
    let gain = |width: usize| rate(width) - rate(width - 1);
    let (widest, last) = (rates.len(), gain(rates.len()));
    let (low, high) = corners(constraint.least_neighbors().into_iter().chain([Cell::ORIGIN]));
    // A strip narrower than the forbidden patterns says nothing of them.
    if widest <= RECENT + (high - low).column as usize {
        return Estimate { value: last, spread: f64::INFINITY };
    }
    let moves = (widest - RECENT..widest).map(|width| (gain(width) - last).abs());
    Estimate { value: last, spread: moves.fold(0.0, f64::max) }
}

/// Whether each pattern spans at most two adjacent columns, and two columns that may stand side by
/// side may do so in either order. Then the column-to-column matrix is symmetric.
fn cylinder_bound_holds(constraint: &Constraint) -> bool {
    let contains = |whole: &Pattern, part: &Pattern| {
        let lies_at =
            |at| part.ending_at(at).all(|mark| whole.marks().binary_search(&mark).is_ok());
        whole.cells().any(lies_at)
    };
    constraint.patterns().iter().all(|pattern| {
        let (low, high) = corners(pattern.cells());
        let mirrored = pattern.moved(|cell| Cell::new(cell.row, -cell.column));
        let is_forbidden = constraint.patterns().binary_search(&mirrored).is_ok();
        (high - low).column <= 1
            && (is_forbidden
                || constraint.patterns().iter().any(|other| contains(&mirrored, other)))
    })
}
