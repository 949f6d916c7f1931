//! Cells. Each has four coordinates, and a lower dimension leaves the first ones 0.

use std::array::from_fn;
use std::fmt;
use std::ops::{Add, Neg, Sub};

/// The highest dimension.
pub const AXES: usize = 4;

/// A cell, or the step from one cell to another. The order is raster order.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize,
)]
pub struct Cell {
    pub block: i32,
    pub layer: i32,
    pub row: i32,
    pub column: i32,
}

impl Cell {
    /// The cell being written.
    pub const ORIGIN: Self = Self::new(0, 0);

    /// A cell of the first layer.
    pub const fn new(row: i32, column: i32) -> Self {
        Self { block: 0, layer: 0, row, column }
    }

    /// The cell with up to four coordinates, the column last.
    pub fn at(coordinates: &[i32]) -> Self {
        let mut axes = [0; AXES];
        axes[AXES - coordinates.len()..].copy_from_slice(coordinates);
        axes.into()
    }

    /// The step of one cell along an axis.
    pub fn unit(axis: usize) -> Self {
        from_fn(|at| i32::from(at == axis)).into()
    }

    /// The step of one cell along each axis of a dimension, the column last.
    pub fn units(
        dimension: usize,
    ) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        (AXES - dimension..AXES).map(Self::unit)
    }

    /// The names of a dimension's coordinates, as in "[row, column]".
    pub fn form(dimension: usize) -> String {
        format!("[{}]", ["block", "layer", "row", "column"][AXES - dimension..].join(", "))
    }

    pub fn axes(self) -> [i32; AXES] {
        [self.block, self.layer, self.row, self.column]
    }

    pub fn coordinates(self, dimension: usize) -> Vec<i32> {
        self.axes()[AXES - dimension..].to_vec()
    }

    /// The least dimension that has this cell.
    pub fn dimension(self) -> usize {
        AXES - self.axes().iter().take(AXES - 2).take_while(|&&at| at == 0).count()
    }

    /// Its greatest distance from the origin along an axis.
    pub fn reach(self) -> u32 {
        self.axes().into_iter().map(i32::unsigned_abs).fold(0, u32::max)
    }

    pub fn square_length(self) -> i64 {
        self.axes().into_iter().map(|at| i64::from(at).pow(2)).sum()
    }

    /// The key of the order in which patterns are numbered: by column, then row, layer and block.
    pub fn by_column(self) -> [i32; AXES] {
        [self.column, self.row, self.layer, self.block]
    }

    /// The cell whose coordinate on each axis is this one's on axis `order[axis]`.
    pub fn permuted(self, order: [usize; AXES]) -> Self {
        order.map(|axis| self.axes()[axis]).into()
    }

    pub fn zip(self, other: Self, combine: impl Fn(i32, i32) -> i32) -> Self {
        from_fn(|axis| combine(self.axes()[axis], other.axes()[axis])).into()
    }
}

impl From<[i32; AXES]> for Cell {
    fn from([block, layer, row, column]: [i32; AXES]) -> Self {
        Self { block, layer, row, column }
    }
}

impl Add for Cell {
    type Output = Self;
    fn add(self, step: Self) -> Self {
        self.zip(step, i32::add)
    }
}

impl Sub for Cell {
    type Output = Self;
    fn sub(self, step: Self) -> Self {
        self.zip(step, i32::sub)
    }
}

impl Neg for Cell {
    type Output = Self;
    fn neg(self) -> Self {
        Self::ORIGIN - self
    }
}

/// The precision, as in `{cell:.3}`, is the least number of coordinates.
impl fmt::Display for Cell {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let dimension = self.dimension().max(out.precision().unwrap_or(0));
        write!(out, "{:?}", self.coordinates(dimension))
    }
}

/// A symbol in a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Mark {
    pub cell: Cell,
    pub symbol: u8,
}

impl Add<Cell> for Mark {
    type Output = Self;
    fn add(self, step: Cell) -> Self {
        Self { cell: self.cell + step, ..self }
    }
}

/// Cells as a config would list them.
pub fn listed(cells: &[Cell], dimension: usize) -> String {
    cells.iter().map(|cell| format!("{cell:.dimension$}")).collect::<Vec<_>>().join(", ")
}

/// The least and the greatest corner of the box around some cells.
pub fn corners(cells: impl IntoIterator<Item = Cell>) -> (Cell, Cell) {
    let mut cells = cells.into_iter();
    let first = cells.next().unwrap_or(Cell::ORIGIN);
    cells.fold((first, first), |(low, high), cell| {
        (low.zip(cell, i32::min), high.zip(cell, i32::max))
    })
}

/// Cells in the order in which patterns are numbered. A step then changes a short stretch of it.
pub fn by_columns(cells: impl IntoIterator<Item = Cell>) -> Vec<Cell> {
    let mut cells: Vec<Cell> = cells.into_iter().collect();
    cells.sort_by_key(|cell| cell.by_column());
    cells
}

/// Some cells in raster order, with one more in its place.
pub fn with_cell(cells: &[Cell], cell: Cell) -> Vec<Cell> {
    let (before, after) = cells.split_at(cells.partition_point(|&other| other < cell));
    [before, &[cell], after].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cell_is_written_with_the_coordinates_of_its_dimension() {
        let cells = [Cell::at(&[-1, 0, 2]), Cell::new(0, -1)];
        assert!(cells.is_sorted());
        assert_eq!(cells.map(Cell::dimension), [3, 2]);
        assert_eq!(listed(&cells, 3), "[-1, 0, 2], [0, 0, -1]");
    }
}
