//! The window of an upper bound: a box in scan coordinates, and the cells of it that are tested.

use std::fmt;
use std::sync::Arc;

use super::group::{self, Order};
use crate::Result;
use crate::base::error::bail;
use crate::base::limits::Limits;
use crate::base::meter;
use crate::constraint::Subshift;
use crate::constraint::diagram::{Diagram, require_few_cells};
use crate::constraint::symmetry::Motion;
use crate::encoder::Scheme;
use crate::grid::{AXES, Cell, Cuboid, Scan, by_columns, corners};

/// What the shares of a run that the search makes add up to.
pub const WHOLE_SHARE: u16 = 1000;

/// A box W with a corner at the origin, and its tested cells. The scheme has no pruning.
#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    pub scheme: Arc<Scheme>,
    pub size: Cuboid,
    /// The first is in raster order, and no other is.
    pub runs: Vec<Run>,
}

/// Tested cells that follow one another in a row, in some order of the box's cells.
#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    pub order: Order,
    /// The first of them, counted from the corner at which the order starts.
    pub first: Cell,
    /// How much each of them counts. A *plain* run has no shares, tests one cell, and is a frame's only one.
    pub shares: Vec<u16>,
}

/// What a config's `[upper]` table fixes.
#[derive(Clone, Debug, Default)]
pub struct GivenFrame {
    pub scan: Option<Scan>,
    pub window: Option<(Cuboid, Vec<Run>)>,
}

impl Run {
    pub fn plain(cell: Cell) -> Self {
        Self { order: Order::RASTER, first: cell, shares: Vec::new() }
    }

    /// Refuses an order that a run cannot have after some others.
    pub fn require_order(order: Order, earlier: &[Self]) -> Result<()> {
        if earlier.is_empty() != (order == Order::RASTER)
            || earlier.iter().any(|run| run.order == order)
        {
            bail!(
                Input,
                "the first of `tests` must go backward along no axis, and no two may go the same way"
            );
        }
        Ok(())
    }

    /// The number of its cells.
    pub fn tests(&self) -> usize {
        self.shares.len().max(1)
    }

    /// One of them, counted from the corner at which the order starts.
    pub fn cell(&self, test: usize) -> Cell {
        self.first + Cell::new(0, test as i32)
    }

    /// The cells of a box before its first, by columns, and then its own. A *leaf* is a legal pattern on them.
    pub fn leaf_cells(&self, size: Cuboid) -> Vec<Cell> {
        let mut cells = by_columns(size.cells());
        cells.retain(|&cell| cell < self.first);
        cells.extend((0..self.tests()).map(|test| self.cell(test)));
        cells.into_iter().map(|cell| self.order.image(cell, size)).collect()
    }
}

impl Frame {
    /// The cell that is mostly the best to test alone: in the last slice, and three fifths along
    /// the others, with a cell after it if there is room.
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

    pub fn is_plain(&self) -> bool {
        self.runs[0].shares.is_empty()
    }

    /// Whether another frame differs from it by its shares at most.
    pub fn has_the_tests_of(&self, other: &Self) -> bool {
        let cells = |run: &Run| (run.order, run.first, run.shares.len());
        (&self.scheme, self.size) == (&other.scheme, other.size)
            && self.runs.iter().map(cells).eq(other.runs.iter().map(cells))
    }

    /// The part of the whole that each cell of one of its runs has.
    pub fn parts(&self, run: &Run) -> Vec<f64> {
        let total: f64 = self.runs.iter().flat_map(|own| &own.shares).copied().map(f64::from).sum();
        let part = |test| run.shares.get(test).map_or(1.0, |&share| f64::from(share) / total);
        (0..run.tests()).map(part).collect()
    }

    /// A plain frame with its cell tested in each order that its symmetries do not give. Any other stays as it is.
    pub fn in_all_orders(self, limits: &Limits) -> Result<Self> {
        if !self.is_plain() {
            return Ok(self);
        }
        let run = |order| Run { order, first: self.runs[0].first, shares: vec![WHOLE_SHARE] };
        let orders = group::orders(&self.group(limits)?, self.dimension());
        Ok(Self { runs: orders.into_iter().map(run).collect(), ..self })
    }

    /// The frame with one more slice along an axis, before its tested cells or after them.
    pub fn extended(&self, axis: usize, is_after: bool) -> Self {
        let mut frame = self.clone();
        frame.size.sides = frame.size.sides + Cell::unit(axis);
        for run in frame.runs.iter_mut().filter(|_| !is_after) {
            run.first = run.first + Cell::unit(axis);
        }
        frame
    }

    /// The frame with the nearest first run at whose cells every weighted pattern can end, if there is one.
    pub fn holding_weights(mut self) -> Option<Self> {
        let (low, high) = corners(self.scheme.working().weights().cells().chain([Cell::ORIGIN]));
        let run = &mut self.runs[0];
        let high = high + Cell::new(0, run.tests() as i32 - 1);
        let last = self.size.sides.zip(high, |side, after| side - 1 - after);
        run.first = run.first.zip(last, i32::min).zip(-low, i32::max);
        self.size.contains(run.first + high).then_some(self)
    }

    /// A weighted pattern cannot be left out, as a forbidden one that does not fit can.
    pub(super) fn require_weights(&self) -> Result<()> {
        let (dimension, weights) = (self.dimension(), self.scheme.working().weights());
        let fix = match self.clone().holding_weights().map(|own| own.runs[0].first) {
            Some(cell) if cell == self.runs[0].first => return Ok(()),
            Some(cell) => format!("`cell = {:?}`", cell.coordinates(dimension)),
            None => {
                let more = Cell::new(0, self.runs[0].tests() as i32 - 1);
                let least = (Cuboid::around(weights.cells()).sides + more).coordinates(dimension);
                format!("a `size` of at least {least:?}")
            }
        };
        bail!(
            Input,
            "the box must hold each weighted pattern that ends at its tested cell. Give {fix} under [upper]."
        )
    }

    pub fn group(&self, limits: &Limits) -> Result<Vec<Motion>> {
        group::of(&self.scheme, self.size, limits)
    }

    /// The cells that stay in the box when they move one step along an axis.
    pub fn overlap(&self, axis: usize) -> Cuboid {
        Cuboid { sides: self.size.sides - Cell::unit(axis) }
    }

    /// Each cell, as "o" if it is tested in raster order, "#" if it is before those, and "+" after them.
    pub fn marks(&self) -> Vec<(Cell, char)> {
        let run = &self.runs[0];
        let mark = |cell: Cell| match cell {
            _ if cell < run.first => '#',
            _ if cell < run.cell(run.tests()) => 'o',
            _ => '+',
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

    /// The keys of `[upper]` that state it.
    pub fn keys(&self) -> Vec<(&'static str, String)> {
        let window = Some((self.size, self.runs.clone()));
        GivenFrame { scan: Some(*self.scheme.scan()), window }.keys(self.dimension())
    }
}

impl GivenFrame {
    pub fn keys(&self, dimension: usize) -> Vec<(&'static str, String)> {
        let listed = |cell: Cell| format!("{:?}", cell.coordinates(dimension));
        let mut keys = Vec::from_iter(self.scan.map(|scan| ("scan", scan.written(dimension))));
        let Some((size, runs)) = &self.window else { return keys };
        let written = |Run { order, first, shares }: &Run| {
            let (cell, backward) =
                (listed(order.image(*first, *size)), &order.0[AXES - dimension..]);
            format!("  {{ cell = {cell}, backward = {backward:?}, shares = {shares:?} }},\n")
        };
        keys.push(("size", listed(size.sides)));
        keys.push(match runs[0].shares.is_empty() {
            true => ("cell", listed(runs[0].first)),
            false => ("tests", format!("[\n{}]", String::from_iter(runs.iter().map(written)))),
        });
        keys
    }
}

/// The cell to test first. A coin that cannot see a pattern loses far more than one that is badly placed. So this
/// is one at which the most outlines can end, unless the usual one has some and touches that one.
pub fn first_cell(constraint: &Subshift, size: Cuboid, limits: &Limits) -> Result<Cell> {
    let (usual, outlines) =
        (Frame::usual_cell(size, constraint.dimension()), constraint.outlines());
    let ending = |tested: Cell| {
        meter::count(5 * outlines.len());
        outlines
            .iter()
            .filter(|cells| cells.iter().all(|&cell| size.contains(cell + tested)))
            .count()
    };
    let distance = |cell: Cell| (cell - usual).axes().into_iter().map(i32::abs).fold(0, i32::max);
    let best = size.cells().max_by_key(|&cell| (ending(cell), -distance(cell))).unwrap_or(usual);
    let cell = if distance(best) <= 1 && ending(usual) > 0 { usual } else { best };
    limits.check().map(|()| cell)
}

impl fmt::Display for Frame {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{:.*}", self.dimension(), self.size)
    }
}
