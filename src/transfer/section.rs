//! The cross-section of a strip.

use std::fmt;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::grid::{AXES, Cell, Cuboid};

/// With more cells, no state fits in its 128 bits.
pub const MAX_CELLS: usize = 128;

/// A box that is one cell thick along the strip.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Section {
    pub sides: Cell,
    /// For each axis, whether its opposite faces meet.
    pub wraps: [bool; AXES],
}

/// The axes of a section, which are all of a dimension's but the first.
pub fn across(dimension: usize) -> Range<usize> {
    AXES - dimension + 1..AXES
}

impl Section {
    /// One cell.
    pub fn least() -> Self {
        Self::free(Cuboid::new(&[]))
    }

    pub fn free(Cuboid { sides }: Cuboid) -> Self {
        Self { sides, wraps: [false; AXES] }
    }

    pub fn cuboid(self) -> Cuboid {
        Cuboid { sides: self.sides }
    }

    pub fn side(self, axis: usize) -> i32 {
        self.sides.axes()[axis]
    }

    pub fn with_side(self, axis: usize, side: i32) -> Self {
        let mut sides = self.sides.axes();
        sides[axis] = side;
        Self { sides: sides.into(), ..self }
    }

    /// With an even side along an axis, whose ends meet.
    pub fn with_ring(mut self, axis: usize, side: i32) -> Self {
        self.wraps[axis] = true;
        self.with_side(axis, side)
    }

    /// Whether it is one of a strip in this dimension, with few enough cells.
    pub fn is_valid(self, dimension: usize) -> bool {
        let is_side = |axis| match across(dimension).contains(&axis) {
            true => self.side(axis) > 0 && !(self.wraps[axis] && self.side(axis) % 2 == 1),
            false => self.side(axis) == 1 && !self.wraps[axis],
        };
        (0..AXES).all(is_side) && self.cuboid().volume() <= MAX_CELLS
    }
}

/// As in "3x10 (the 10 wrapped)". The precision is the number of sides.
impl fmt::Display for Section {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let axes = AXES - out.precision().unwrap_or(1)..AXES;
        let rings = axes.clone().filter(|&axis| self.wraps[axis]);
        let rings: Vec<String> = rings.map(|axis| self.side(axis).to_string()).collect();
        write!(out, "{:.*}", axes.len(), self.cuboid())?;
        match rings.len() {
            0 => Ok(()),
            count if count == axes.len() => write!(out, " (wrapped)"),
            _ => write!(out, " (the {} wrapped)", rings.join("x")),
        }
    }
}
