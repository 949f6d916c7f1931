//! The window of an upper bound: a box in scan coordinates, and the cell of it that is tested.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use super::group::{self, Symmetry};
use crate::Result;
use crate::base::error::bail;
use crate::base::limits::Limits;
use crate::base::text;
use crate::constraint::Weigher;
use crate::constraint::diagram::{Diagram, require_few_cells};
use crate::encoder::Scheme;
use crate::grid::{AXES, Cell, Cuboid, Scan, by_columns, corners};

/// Each table numbers its entries in 32 bits.
const MOST_ENTRIES: f64 = 4e9;

// Bytes. The benchmark's `upper` section measures what these estimate.
/// A term and its weight; and each of its parts, in the table, in its transpose, and in the pieces
/// that the table was gathered from, which the allocator may not give back.
const PER_ORBIT: f64 = 12.0;
const PER_PART: f64 = 12.0;
/// The optimizer's vectors, the solutions that growth holds, and a checkpoint.
const PER_VARIABLE: f64 = 150.0;
/// A pattern of an overlap, as it is numbered and as a certificate lists it.
const PER_OVERLAP_PATTERN: f64 = 16.0;

// Work, in the units of the cost model.
const WORK_PER_ORBIT: f64 = 3.0;
const WORK_PER_PART: f64 = 1.2;
const WORK_PER_POTENTIAL: f64 = 10.0;
const WORK_PER_SLOT: f64 = 20.0;

/// A box W with a corner at the origin, and its tested cell x. The scheme has no pruning.
#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    pub scheme: Arc<Scheme>,
    pub size: Cuboid,
    pub tested: Cell,
}

/// What a config's `[upper]` table fixes.
#[derive(Clone, Copy, Debug, Default)]
pub struct GivenFrame {
    pub scan: Option<Scan>,
    /// The box and its tested cell.
    pub window: Option<(Cuboid, Cell)>,
}

/// The sizes of a frame's tables, which are known before any is built. Those that depend on orbits
/// are near enough for a large box.
#[derive(Clone, Copy, Debug)]
pub struct Cost {
    pub patterns: f64,
    orbits: f64,
    parts: f64,
    overlap_patterns: f64,
    potentials: f64,
    slots: f64,
}

impl Frame {
    /// The cell that is mostly the best to test: in the last slice, and three fifths along the
    /// others, with a cell after it if there is room.
    pub fn usual_cell(size: Cuboid, dimension: usize) -> Cell {
        let first = AXES - dimension;
        let sides = size.sides.axes();
        std::array::from_fn(|axis| match axis == first {
            true => sides[axis] - 1,
            false => (3 * sides[axis] / 5).min(sides[axis] - 2).max(0),
        })
        .into()
    }

    pub fn dimension(&self) -> usize {
        self.scheme.working().dimension()
    }

    /// The axes that its arrays have.
    pub fn axes(&self) -> std::ops::Range<usize> {
        AXES - self.dimension()..AXES
    }

    /// The frame with one more slice before its first.
    pub fn thickened(&self) -> Self {
        let step = Cell::unit(self.axes().start);
        let size = Cuboid { sides: self.size.sides + step };
        Self { size, tested: self.tested + step, ..self.clone() }
    }

    /// The frame with the nearest tested cell at which every weighted pattern can end, if there is one.
    pub fn holding_weights(self) -> Option<Self> {
        let (low, high) = corners(self.scheme.working().weights().cells().chain([Cell::ORIGIN]));
        let last = self.size.sides.zip(high, |side, after| side - 1 - after);
        let tested = self.tested.zip(last, i32::min).zip(-low, i32::max);
        self.size.contains(tested + high).then_some(Self { tested, ..self })
    }

    /// A weighted pattern cannot be left out, as a forbidden one that does not fit can.
    fn require_weights(&self) -> Result<()> {
        let (dimension, weights) = (self.dimension(), self.scheme.working().weights());
        let fix = match self.clone().holding_weights() {
            Some(own) if own.tested == self.tested => return Ok(()),
            Some(own) => format!("`cell = {:?}`", own.tested.coordinates(dimension)),
            None => {
                let least = Cuboid::around(weights.cells()).sides.coordinates(dimension);
                format!("a `size` of at least {least:?}")
            }
        };
        bail!(
            Input,
            "the box must hold each weighted pattern that ends at its tested cell. Give {fix} under [upper]."
        )
    }

    pub fn group(&self, limits: &Limits) -> Result<Vec<Symmetry>> {
        group::of(&self.scheme, self.size, limits)
    }

    /// The cells that stay in the box when they move one step along an axis.
    pub fn overlap(&self, axis: usize) -> Cuboid {
        Cuboid { sides: self.size.sides - Cell::unit(axis) }
    }

    /// The cells before the tested one, in the order of their numbering.
    pub fn context(&self) -> Vec<Cell> {
        let mut cells = by_columns(self.size.cells());
        cells.retain(|&cell| cell < self.tested);
        cells
    }

    /// Those, and then the tested cell. A *slot* is a legal pattern on them.
    pub fn slot_cells(&self) -> Vec<Cell> {
        [self.context(), vec![self.tested]].concat()
    }

    /// The tests of the weighted patterns that end at the tested cell, by the places of its context.
    pub fn weigher(&self) -> Weigher {
        let steps = Vec::from_iter(self.context().into_iter().map(|cell| cell - self.tested));
        self.scheme.working().weights().weigher(&steps)
    }

    /// Each cell, as "#" before the tested one, "o" for that, and "+" after it.
    pub fn marks(&self) -> Vec<(Cell, char)> {
        let mark = |cell: Cell| match cell.cmp(&self.tested) {
            Ordering::Less => '#',
            Ordering::Equal => 'o',
            Ordering::Greater => '+',
        };
        self.size.cells().map(|cell| (cell, mark(cell))).collect()
    }

    pub fn diagram(&self, cells: &[Cell], limits: &Limits) -> Result<Diagram> {
        Diagram::new(self.scheme.working(), cells, limits)
    }

    /// The legal patterns of the box.
    pub fn patterns(&self, limits: &Limits) -> Result<f64> {
        require_few_cells(self.size.volume())?;
        self.scheme.count(&by_columns(self.size.cells()), limits)
    }

    /// It fails if the patterns cannot be numbered.
    pub fn cost(&self, limits: &Limits) -> Result<Cost> {
        let sides = self.size.sides.axes();
        let is_box = (0..AXES).all(|axis| sides[axis] == 1 || self.axes().contains(&axis));
        if !is_box || sides.iter().any(|&side| side < 1) || !self.size.contains(self.tested) {
            bail!(Input, "the tested cell must lie in the box. Its coordinates count from 0.");
        }
        self.require_weights()?;
        let patterns = self.patterns(limits)?;
        let count = |cells: &[Cell]| self.scheme.count(cells, limits);
        let overlaps = self.axes().map(|axis| count(&by_columns(self.overlap(axis).cells())));
        let overlap_patterns: f64 = overlaps.sum::<Result<_>>()?;
        let symmetries = self.group(limits)?.len() as f64;
        let orbits = (patterns / symmetries).ceil();
        Ok(Cost {
            patterns,
            orbits,
            parts: orbits * (symmetries + 2.0 * self.dimension() as f64),
            overlap_patterns,
            potentials: overlap_patterns / symmetries,
            slots: count(&self.slot_cells())?,
        })
    }

    /// Its cost, or a refusal that says what to do.
    pub fn cost_within(&self, limits: &Limits) -> Result<Cost> {
        const FIX: &str = "Give a smaller `size` under [upper], or leave it out.";
        self.require_weights()?;
        let refused = |cause| format!("the upper bound's box {self} is too large: {cause}. {FIX}");
        let cost = self.cost(limits).map_err(|error| error.reworded(refused))?;
        if !cost.fits(limits) {
            let cause = match cost.is_numbered() {
                true => format!(
                    "its {} patterns need about {} of memory, and {} is at hand",
                    text::count(cost.patterns as u64),
                    text::bytes(limits.needed_with(cost.bytes())),
                    text::bytes(limits.bytes)
                ),
                false => format!("its {:.1e} patterns are too many to number", cost.patterns),
            };
            bail!(TooLarge, "{}", refused(cause));
        }
        Ok(cost)
    }

    /// The keys of `[upper]` that state it.
    pub fn keys(&self) -> Vec<(&'static str, String)> {
        let window = Some((self.size, self.tested));
        GivenFrame { scan: Some(*self.scheme.scan()), window }.keys(self.dimension())
    }
}

impl GivenFrame {
    pub fn keys(&self, dimension: usize) -> Vec<(&'static str, String)> {
        let listed = |cell: Cell| format!("{:?}", cell.coordinates(dimension));
        let scan = self.scan.map(|scan| ("scan", scan.written(dimension)));
        let window = self
            .window
            .map(|(size, tested)| [("size", listed(size.sides)), ("cell", listed(tested))]);
        scan.into_iter().chain(window.into_iter().flatten()).collect()
    }
}

impl fmt::Display for Frame {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{:.*}", self.dimension(), self.size)
    }
}

impl Cost {
    /// The work of one evaluation.
    pub fn work(&self) -> f64 {
        WORK_PER_ORBIT * self.orbits
            + WORK_PER_PART * self.parts
            + WORK_PER_POTENTIAL * self.potentials
            + WORK_PER_SLOT * self.slots
    }

    /// About the peak memory of a search.
    pub fn bytes(&self) -> f64 {
        PER_ORBIT * self.orbits
            + PER_PART * self.parts
            + PER_OVERLAP_PATTERN * self.overlap_patterns
            + PER_VARIABLE * (self.potentials + self.slots)
    }

    pub fn is_numbered(&self) -> bool {
        // Short orbits add to the parts, so half the room is kept for them.
        (2.0 * self.parts).max(2.0 * self.overlap_patterns + self.slots) < MOST_ENTRIES
    }

    pub fn fits(&self, limits: &Limits) -> bool {
        self.is_numbered() && limits.has_room_for(self.bytes())
    }
}
