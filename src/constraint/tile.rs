//! A box of symbols that repeats to fill an array.

use std::fmt;

use crate::grid::{Cell, Cuboid, picture};

/// A box of symbols. Along an axis that its picture lacks, it is one cell thick.
#[derive(Clone, Debug)]
pub struct Tile {
    pub(super) size: Cuboid,
    pub(super) symbols: Vec<u8>,
}

impl Tile {
    pub fn size(&self) -> Cuboid {
        self.size
    }

    /// The symbol that the tiling has in any cell.
    pub fn symbol(&self, cell: Cell) -> u8 {
        self.symbols[wrapped(self.size, cell)]
    }
}

impl fmt::Display for Tile {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let marks = self.symbols.iter().map(|&symbol| picture::name(symbol));
        out.write_str(&picture::inline(self.size.cells().zip(marks)))
    }
}

/// The place in a box of any cell of its tiling.
pub(super) fn wrapped(size: Cuboid, cell: Cell) -> usize {
    size.offset(size.wrapped(cell)) as usize
}
