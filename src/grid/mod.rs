//! Cells, packed patterns and pictures.

pub mod picture;

use std::fmt;
use std::ops::{Add, Sub};

use crate::Result;
use crate::base::error::bail;

/// A cell, or the step from one cell to another. The order is raster order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cell {
    pub row: i32,
    pub column: i32,
}

impl Cell {
    /// The cell being written.
    pub const ORIGIN: Self = Self::new(0, 0);

    pub const fn new(row: i32, column: i32) -> Self {
        Self { row, column }
    }

    pub fn transposed(self) -> Self {
        Self::new(self.column, self.row)
    }
}

impl Add for Cell {
    type Output = Self;
    fn add(self, step: Self) -> Self {
        Self::new(self.row + step.row, self.column + step.column)
    }
}

impl Sub for Cell {
    type Output = Self;
    fn sub(self, step: Self) -> Self {
        Self::new(self.row - step.row, self.column - step.column)
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "[{}, {}]", self.row, self.column)
    }
}

/// A symbol in a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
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
pub fn listed(cells: &[Cell]) -> String {
    cells.iter().map(Cell::to_string).collect::<Vec<_>>().join(", ")
}

/// The least and the greatest corner of the rectangle around some cells.
pub fn corners(cells: impl IntoIterator<Item = Cell>) -> (Cell, Cell) {
    let widen = |(low, high): (Cell, Cell), (cell, _): (Cell, Cell)| {
        (
            Cell::new(low.row.min(cell.row), low.column.min(cell.column)),
            Cell::new(high.row.max(cell.row), high.column.max(cell.column)),
        )
    };
    let points = cells.into_iter().map(|cell| (cell, cell));
    points.reduce(widen).unwrap_or((Cell::ORIGIN, Cell::ORIGIN))
}

/// How the symbols of a pattern pack into 128 bits, the first cell lowest.
#[derive(Clone, Copy, Debug)]
pub struct Packing {
    bits: usize,
}

impl Packing {
    pub fn new(alphabet: usize) -> Self {
        Self { bits: (usize::BITS - (alphabet - 1).leading_zeros()) as usize }
    }

    /// The most cells that a packed pattern holds.
    pub fn capacity(self) -> usize {
        128 / self.bits
    }

    pub fn require_room(self, cells: usize) -> Result<()> {
        if cells > self.capacity() {
            bail!(
                TooLarge,
                "{cells} cells are too many: for this alphabet the limit is {}",
                self.capacity()
            );
        }
        Ok(())
    }

    pub fn symbol_at(self, position: usize, symbol: u8) -> u128 {
        u128::from(symbol) << (position * self.bits)
    }

    pub fn mask_at(self, position: usize) -> u128 {
        self.symbol_at(position, (1 << self.bits) - 1)
    }

    pub fn pack(self, symbols: impl IntoIterator<Item = u8>) -> u128 {
        let placed = symbols.into_iter().enumerate().map(|(at, symbol)| self.symbol_at(at, symbol));
        placed.fold(0, |packed, symbol| packed | symbol)
    }

    pub fn unpack(self, packed: u128, cells: usize) -> Vec<u8> {
        (0..cells).map(|at| ((packed & self.mask_at(at)) >> (at * self.bits)) as u8).collect()
    }

    /// The test for having the given symbols at the given positions.
    pub fn matcher(self, symbols: impl IntoIterator<Item = (usize, u8)>) -> Matcher {
        symbols.into_iter().fold(Matcher { mask: 0, value: 0 }, |sofar, (at, symbol)| Matcher {
            mask: sofar.mask | self.mask_at(at),
            value: sofar.value | self.symbol_at(at, symbol),
        })
    }
}

/// A test of some cells of a packed pattern.
#[derive(Clone, Copy, Debug)]
pub struct Matcher {
    pub mask: u128,
    value: u128,
}

impl Matcher {
    pub fn matches(self, packed: u128) -> bool {
        packed & self.mask == self.value
    }
}
