//! Boxes of cells with a corner at the origin, numbered in raster order.

use std::fmt;

use super::{AXES, Cell, corners};

/// A box. Its sides along unused axes are 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cuboid {
    pub sides: Cell,
}

/// The cells of a box with sides of any size, or the greatest number if they are more.
pub fn volume(sides: &[usize]) -> usize {
    sides.iter().fold(1, |volume, &side| volume.saturating_mul(side))
}

impl Cuboid {
    /// The box with up to four sides, the columns last.
    pub fn new(sides: &[usize]) -> Self {
        let mut all = [1; AXES];
        all.iter_mut().rev().zip(sides.iter().rev()).for_each(|(out, &side)| *out = side as i32);
        Self { sides: all.into() }
    }

    /// The box that is just large enough for some cells.
    pub fn around(cells: impl IntoIterator<Item = Cell>) -> Self {
        let (low, high) = corners(cells);
        Self { sides: high.zip(low, |high, low| high - low + 1) }
    }

    pub fn volume(self) -> usize {
        volume(&self.sides.axes().map(|side| side as usize))
    }

    /// Its far corner.
    pub fn last(self) -> Cell {
        self.sides.axes().map(|side| side - 1).into()
    }

    pub fn contains(self, cell: Cell) -> bool {
        self.wrapped(cell) == cell
    }

    /// The cell of the box that stands for this one, where opposite faces meet.
    pub fn wrapped(self, cell: Cell) -> Cell {
        cell.zip(self.sides, i32::rem_euclid)
    }

    /// How far after the origin a cell is, where the box goes on along its first axis.
    pub fn offset(self, cell: Cell) -> i64 {
        let pairs = cell.axes().into_iter().zip(self.sides.axes());
        pairs.fold(0, |before, (at, side)| before * i64::from(side) + i64::from(at))
    }

    /// The cell with this place in raster order.
    #[inline]
    pub fn cell(self, mut place: usize) -> Cell {
        let mut axes = self.sides.axes();
        for at in axes.iter_mut().rev() {
            let side = *at as usize;
            *at = (place % side) as i32;
            place /= side;
        }
        axes.into()
    }

    pub fn cells(self) -> impl Iterator<Item = Cell> + Clone {
        (0..self.volume()).map(move |place| self.cell(place))
    }
}

/// As in "4x6". The precision is the least number of sides.
impl fmt::Display for Cuboid {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let unused = self.sides.axes().into_iter().take_while(|&side| side == 1).count();
        let sides = self.sides.coordinates((AXES - unused).max(out.precision().unwrap_or(2)));
        out.write_str(&sides.iter().map(i32::to_string).collect::<Vec<_>>().join("x"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_are_numbered_in_raster_order() {
        let cuboid = Cuboid::new(&[2, 3, 4]);
        assert!(
            cuboid.cells().is_sorted() && cuboid.cells().map(|cell| cuboid.offset(cell)).eq(0..24)
        );
        assert_eq!(cuboid.offset(Cell::at(&[-1, 1, 0])), -8);
        assert_eq!(cuboid.wrapped(Cell::at(&[-1, 3, 5])), Cell::at(&[1, 0, 1]));
        assert_eq!(cuboid.to_string(), "2x3x4");
    }
}
