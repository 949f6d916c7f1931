//! The checkers' own cells, pictures and lists of legal patterns.

use std::collections::BTreeSet;

use rayon::prelude::*;

use crate::refusal::{Refusal, ensure};

/// [block, layer, row, column], where a lower dimension leaves the first ones 0. Arrays sort in
/// raster order.
pub type Cell = [i32; 4];
pub const ORIGIN: Cell = [0; 4];
/// Cells and their symbols, in raster order, with the last at the origin.
pub type Marks = Vec<(Cell, u8)>;

pub fn plus(a: Cell, b: Cell) -> Cell {
    std::array::from_fn(|axis| a[axis] + b[axis])
}

/// At most `most` cells, near enough that no sum of them overflows.
pub fn cells(listed: &[Vec<i32>], dimension: usize, most: usize) -> Result<Vec<Cell>, Refusal> {
    ensure!(listed.len() <= most, "a list has more than {most} cells");
    let is_cell =
        |at: &Vec<i32>| at.len() == dimension && at.iter().all(|x| x.unsigned_abs() < 1 << 20);
    ensure!(listed.iter().all(is_cell), "a cell needs {dimension} coordinates, each below 2^20");
    let padded = |at: &Vec<i32>| {
        std::array::from_fn(|axis| (axis + dimension).checked_sub(4).map_or(0, |own| at[own]))
    };
    Ok(listed.iter().map(padded).collect())
}

/// Reads symbols and dots, with "/" between rows, "|" between layers and "||" between blocks.
pub fn marks(picture: &str, alphabet: u8, dimension: usize) -> Result<Marks, Refusal> {
    ensure!(picture.len() < 1 << 26, "a picture is too large");
    let mut marks = Marks::new();
    for (block, b) in picture.split("||").zip(0..) {
        for (layer, l) in block.split('|').zip(0..) {
            for (row, i) in layer.split('/').zip(0..) {
                for (mark, j) in row.chars().zip(0..).filter(|&(mark, _)| mark != '.') {
                    let symbol = mark.to_digit(alphabet.into());
                    ensure!(symbol.is_some(), "a picture has a mark outside the alphabet");
                    ensure!(marks.len() < 1 << 16, "a picture has more than 65,536 symbols");
                    marks.extend(symbol.map(|symbol| ([b, l, i, j], symbol as u8)));
                }
                ensure!(!row.is_empty(), "a picture has an empty row");
            }
        }
    }
    ensure!(!marks.is_empty(), "a picture has no symbol");
    let axes = |(cell, _): &(Cell, u8)| cell.iter().skip_while(|&&at| at == 0).count();
    let needed = marks.iter().map(axes).max().unwrap_or(0);
    ensure!(
        needed <= dimension,
        "a picture has more axes than `dimension`, which must be {needed} or more"
    );
    Ok(anchored(marks))
}

/// One or more marks, sorted, and moved so that the last is at the origin.
pub fn anchored(mut marks: Marks) -> Marks {
    marks.sort();
    let (last, _) = marks[marks.len() - 1];
    marks.into_iter().map(|(cell, symbol)| (plus(cell, last.map(|at| -at)), symbol)).collect()
}

/// Gives each of some cells a place in a 128-bit pattern. Places go by column, row, layer and block,
/// the first highest, so that patterns in numeric order are in the order of the potentials.
pub struct Grid {
    /// From the lowest place to the highest.
    pub cells: Vec<Cell>,
    pub bits: usize,
    alphabet: u8,
    /// The mask and the value of every forbidden pattern, wherever it lies in the grid.
    tests: Vec<(u128, u128)>,
    room: usize,
}

impl Grid {
    pub fn new(
        cells: BTreeSet<Cell>,
        alphabet: u8,
        forbidden: &[Marks],
        room: usize,
    ) -> Result<Self, Refusal> {
        let mut cells: Vec<Cell> = cells.into_iter().collect();
        cells.sort_by_key(|&[b, l, i, j]| [-j, -i, -l, -b]);
        let bits = (alphabet - 1).ilog2() as usize + 1;
        ensure!(cells.len() * bits <= 128, "its patterns need more than 128 bits");
        let grid = Self { cells, bits, alphabet, tests: Vec::new(), room };
        let placed = |pattern| grid.cells.iter().map(move |&last| (pattern, last));
        let tests = forbidden
            .iter()
            .flat_map(placed)
            .filter_map(|(pattern, last)| grid.test(pattern, last));
        Ok(Self { tests: tests.collect(), ..grid })
    }

    fn place(&self, cell: Cell) -> Option<usize> {
        self.cells.iter().position(|&other| other == cell).map(|index| index * self.bits)
    }

    pub fn write(&self, cell: Cell, symbol: u8) -> u128 {
        u128::from(symbol) << self.place(cell).expect("the grid has every cell that is used")
    }

    pub fn read(&self, pattern: u128, cell: Cell) -> u8 {
        ((pattern & self.mask([&cell])) >> self.write(cell, 1).ilog2()) as u8
    }

    pub fn mask<'c>(&self, cells: impl IntoIterator<Item = &'c Cell>) -> u128 {
        cells.into_iter().map(|&cell| self.write(cell, (1 << self.bits) - 1)).sum()
    }

    /// The mask and the value of a forbidden pattern that ends at `last`, if it is in the grid.
    pub fn test(&self, pattern: &Marks, last: Cell) -> Option<(u128, u128)> {
        pattern.iter().try_fold((0, 0), |(mask, value), &(step, symbol)| {
            let place = self.place(plus(last, step))?;
            Some((mask | ((1 << self.bits) - 1) << place, value | u128::from(symbol) << place))
        })
    }

    /// The patterns on `shape` that no forbidden pattern lies wholly inside, in numeric order.
    pub fn legal(&self, shape: &BTreeSet<Cell>) -> Result<Vec<u128>, Refusal> {
        let outside = !self.mask(shape);
        let mut tests: Vec<_> =
            self.tests.iter().copied().filter(|(mask, _)| mask & outside == 0).collect();
        let (mut patterns, mut filled) = (vec![0], 0);
        for &cell in self.cells.iter().rev().filter(|&cell| shape.contains(cell)) {
            filled |= self.mask([&cell]);
            let complete: Vec<_> = tests.extract_if(.., |(mask, _)| *mask & !filled == 0).collect();
            let one = self.write(cell, 1);
            let extend =
                |shorter: &[u128]| {
                    let mut longer = Vec::with_capacity(2 * shorter.len());
                    for pattern in shorter {
                        let each =
                            (0..self.alphabet).map(|symbol| pattern | (one * u128::from(symbol)));
                        longer.extend(each.filter(|new| {
                            complete.iter().all(|&(mask, value)| new & mask != value)
                        }));
                    }
                    longer
                };
            if patterns.len() * usize::from(self.alphabet) > 2 * self.room {
                return Err(Refusal::NoRoom);
            }
            patterns = patterns.par_chunks(1 << 14).map(extend).collect::<Vec<_>>().concat();
        }
        if patterns.len() > self.room { Err(Refusal::NoRoom) } else { Ok(patterns) }
    }
}

/// A value for each legal pattern of a shape.
pub struct Table {
    pub mask: u128,
    pub patterns: Vec<u128>,
    pub values: Vec<i64>,
}

impl Table {
    /// The value of a pattern's part on the shape. Searches mostly end just after the last, at
    /// `hint`, so that is tried first.
    pub fn find(&self, pattern: u128, hint: &mut usize) -> i64 {
        let wanted = pattern & self.mask;
        let near = self.patterns[*hint..].iter().take(8).position(|&other| other == wanted);
        *hint = near.map(|ahead| *hint + ahead).unwrap_or_else(|| {
            self.patterns
                .binary_search(&wanted)
                .expect("the checks have shown that every pattern looked up is legal")
        });
        self.values[*hint]
    }
}
