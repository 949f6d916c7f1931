//! Counts of legal arrays, and quick bounds on capacity from transfer matrices and a test coin.

pub mod count;
mod edges;
mod frontier;
mod sections;
mod step;

use std::time::Duration;

pub use edges::Edges;
use sections::{Estimate, Strips, UpperBound};

use crate::base::error::bail;
use crate::base::limits::Limits;
use crate::base::memory;
use crate::bound::LpSettings;
use crate::constraint::{Constraint, Subshift, tiling};
use crate::grid::{AXES, Cuboid};
use crate::search::jobs::Owner;
use crate::search::{self, Heuristics, Problem, SearchSettings, Side, State};
use crate::transfer::{Compared, mirrors};
use crate::tune::Given;
use crate::upper::GivenFrame;
use crate::{Result, Stop};

/// Bytes for each state of a strip, over all its cells' tables.
const BYTES_PER_STATE: u64 = 600;
/// Or this many for each symbol, if that is more: each gives a state a successor to sort and keep.
const BYTES_PER_SUCCESSOR: u64 = 100;
/// That of a test coin's bound. It is not tried where another is this near a settled estimate.
const TOLERANCE: f64 = 1e-6;

/// What transfer matrices and a test coin say of a constraint's capacity, or with weights its pressure, in bits per cell.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Capacity {
    /// A true upper bound, with floating-point rounding allowed for.
    pub upper_bound: f64,
    /// A true lower bound in the same way, if the constraint has a mirror.
    pub lower_bound: Option<f64>,
    /// Whether the upper bound is Calkin and Wilf's, from a cylinder.
    #[deprecated(note = "use `method`")]
    pub from_cylinder: bool,
    /// Whether it is a test coin's, on a box. If it is neither, it is a free strip's.
    #[deprecated(note = "use `method`")]
    pub from_test_coin: bool,
    /// The width of that cylinder or strip. Of a cross-section or a box, the longest side.
    pub width: usize,
    pub(crate) section: Cuboid,
    /// The growth of a strip's rate for each added column, kept between the bounds. It is no bound.
    pub estimate: f64,
    /// How far the estimate has moved over the last three widths, unless too few widths fit.
    pub spread: Option<f64>,
}

#[expect(deprecated, reason = "the fields still hold the method")]
impl Capacity {
    /// Where the upper bound is from: "test-coin", "calkin-wilf" or "strip".
    pub fn method(&self) -> &'static str {
        match (self.from_test_coin, self.from_cylinder) {
            (true, _) => "test-coin",
            (false, true) => "calkin-wilf",
            (false, false) => "strip",
        }
    }
}

impl Constraint {
    /// Bounds and estimates the capacity, with transfer matrices of at most `max_states` states,
    /// and boxes of at most that many patterns. A million take some seconds.
    pub fn capacity(&self, max_states: usize) -> Result<Capacity> {
        self.capacity_until(max_states, &Stop::default())
    }

    /// As [`Constraint::capacity`], but `stop` ends it with an error.
    pub fn capacity_until(&self, max_states: usize, stop: &Stop) -> Result<Capacity> {
        self.capacity_within(max_states as u64, memory::available(), stop)
    }

    #[expect(deprecated, reason = "the fields still hold the method")]
    pub(crate) fn capacity_within(
        &self,
        max_states: u64,
        memory: u64,
        stop: &Stop,
    ) -> Result<Capacity> {
        // There are at least as many arrays of hidden symbols as of their labels.
        let (hidden, steps) = (&self.hidden().subshift, &steps_in_width(self));
        let bytes_each = BYTES_PER_STATE.max(BYTES_PER_SUCCESSOR * hidden.alphabet() as u64);
        let max_states = max_states.min(memory / bytes_each) as usize;
        let limits = &Limits::new(stop, Some(memory));
        tiling::require_legal_arrays(hidden, limits)?;
        let mut ways: Vec<Subshift> = Vec::new();
        for turned in turns(self.dimension()).map(|order| hidden.permuted(order)) {
            if !ways.contains(&turned) {
                ways.push(turned);
            }
        }
        let mut bounds: Vec<UpperBound> = Vec::new();
        let mut estimates: Vec<Estimate> = Vec::new();
        for constraint in &ways {
            let mut strips = Strips::new(constraint, [false; AXES], steps, max_states, limits);
            strips.widen(|strips| strips.estimate().is_some_and(|estimate| estimate.is_settled()));
            estimates.extend(strips.estimate());
            bounds.extend(strips.bounds());

            let mut wrap = [false; AXES];
            for (axis, wraps) in wrap.iter_mut().enumerate().skip(AXES + 1 - self.dimension()) {
                *wraps = mirrors::along(constraint, axis, limits)?.is_some();
            }
            if wrap.contains(&true) {
                let mut cylinders = Strips::new(constraint, wrap, steps, max_states, limits);
                cylinders.widen(|cylinders| {
                    let widest = cylinders.bounds().last();
                    widest.is_some_and(|bound| estimates.iter().any(|e| e.is_met_by(bound.value)))
                });
                bounds.extend(cylinders.bounds());
            }
        }
        stop.check()?;
        let least = bounds.into_iter().min_by(|a, b| a.value.total_cmp(&b.value));
        let stillest = estimates.into_iter().min_by(|a, b| a.spread.total_cmp(&b.spread));
        let (Some(bound), Some(estimate)) = (least, stillest) else {
            bail!(
                TooLarge,
                "even a strip of width 1 has more than {max_states} states. Allow more states, or more memory."
            );
        };
        if bound.value == f64::NEG_INFINITY {
            bail!(
                Constraint,
                "this constraint has no large legal array, so no capacity. Forbid fewer patterns."
            );
        }
        let mut found = Capacity {
            upper_bound: bound.value.next_up(),
            lower_bound: None,
            from_cylinder: bound.from_cylinder,
            from_test_coin: false,
            width: 0,
            section: bound.section,
            estimate: 0.0,
            spread: estimate.spread.is_finite().then_some(estimate.spread),
        };
        let is_tight = estimate.is_settled() && bound.value - estimate.value < TOLERANCE;
        let by = |owner, most| searched(self, owner, most, memory, stop);
        let tested = if is_tight { None } else { by(Owner::Boxes, max_states).boxes.best };
        found.lower_bound =
            by(Owner::Strips, max_states / 4).strips.best.as_ref().map(Compared::claim);
        stop.check()?;
        if let Some(tested) = tested.filter(|tested| tested.value() < found.upper_bound) {
            (found.upper_bound, found.section) =
                (tested.height().max(self.floor()), tested.frame.size);
            (found.from_cylinder, found.from_test_coin) = (false, true);
        }
        found.width = found.section.sides.reach() as usize;
        found.estimate =
            estimate.value.max(found.lower_bound.unwrap_or(self.floor())).min(found.upper_bound);
        Ok(found)
    }
}

/// A strip's rate can swing with its width: by the period, and by parity, as that of dimers does.
/// A difference over such a step cancels that.
fn steps_in_width(constraint: &Constraint) -> Vec<i32> {
    let mut steps = [&constraint.phases().sides.axes()[..], &[1, 2]].concat();
    steps.sort();
    steps.dedup();
    steps
}

/// What one prover finds by itself. It has no bound if nothing is small enough.
fn searched(
    constraint: &Constraint,
    owner: Owner,
    max_patterns: usize,
    memory: u64,
    stop: &Stop,
) -> State {
    let max_patterns = Some(max_patterns as u64);
    let problem = Problem {
        given: &Given::new(constraint.clone()),
        frame: &GivenFrame::default(),
        search: SearchSettings { side: Side::Upper, max_patterns, ..SearchSettings::default() },
        lp: LpSettings { tolerance: TOLERANCE, max_memory: Some(memory), ..LpSettings::default() },
        island: 0,
        heuristics: Heuristics::usual(),
        only: Some(owner),
    };
    let mut state = State::default();
    // Parallel loops start far sooner from inside the pool.
    let ended = rayon::scope(|_| search::run(&problem, &mut state, Duration::ZERO, stop, &mut ()));
    ended.map_or_else(|_| State::default(), |_| state)
}

/// The orders of a dimension's axes that put each one first, starting with their own.
fn turns(dimension: usize) -> impl Iterator<Item = [usize; AXES]> {
    (0..dimension).map(move |by| {
        let mut order = std::array::from_fn(|axis| axis);
        order[AXES - dimension..].rotate_left(by);
        order
    })
}
