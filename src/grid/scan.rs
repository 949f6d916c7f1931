//! Scans: the order in which an encoder visits an array's cells.

use std::array::from_fn;

use super::picture::MAX_SIDE;
use super::{AXES, Cell, listed};
use crate::Result;
use crate::base::error::bail;

/// The most copies of a scan's lattice that it takes to cover the array.
const MAX_COPIES: u64 = 1 << 18;

/// A step for each axis. In 2-D, the scan's cell (i, j) is the array's cell i·u + j·v, where u is
/// the step to the next line and v the step to the next cell. The steps are independent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scan {
    /// A lower dimension keeps the unit steps of the first axes.
    steps: [Cell; AXES],
}

impl Scan {
    /// Raster order.
    pub fn rows() -> Self {
        Self { steps: from_fn(Cell::unit) }
    }

    /// Its steps, as a config lists them.
    pub fn written(&self, dimension: usize) -> String {
        format!("[{}]", listed(self.steps(dimension), dimension))
    }

    /// The scan with these steps, the step to the next cell last.
    pub fn new(steps: &[Cell]) -> Result<Self> {
        let dimension = steps.len();
        if !(2..=AXES).contains(&dimension) || steps.iter().any(|step| step.dimension() > dimension)
        {
            bail!(Encoder, "a scan needs one step for each axis, such as [[1, 0], [-1, 1]]");
        }
        if steps.iter().any(|step| step.reach() as usize >= MAX_SIDE) {
            bail!(TooLarge, "the coordinates of a scan's steps must stay below {MAX_SIDE}");
        }
        let mut scan = Self::rows();
        scan.steps[AXES - dimension..].copy_from_slice(steps);
        match scan.copies() {
            0 => bail!(
                Encoder,
                "this scan is singular: one step is a combination of the others, so it would \
                 come back to a cell. Give independent steps."
            ),
            1..=MAX_COPIES => Ok(scan),
            _ => bail!(TooLarge, "a scan must reach at least one cell in {MAX_COPIES}"),
        }
    }

    pub fn is_rows(&self) -> bool {
        *self == Self::rows()
    }

    pub fn steps(&self, dimension: usize) -> &[Cell] {
        &self.steps[AXES - dimension..]
    }

    /// The scan reaches one cell in this many. The rest are shifted copies of its lattice.
    pub fn copies(&self) -> u64 {
        determinant(&self.steps, 0).unsigned_abs() as u64
    }

    /// The array's cell that a cell in scan coordinates is.
    pub fn in_array(&self, cell: Cell) -> Cell {
        let terms = self.steps.iter().zip(cell.axes());
        terms.fold(Cell::ORIGIN, |sum, (&step, times)| sum.zip(step, |at, by| at + times * by))
    }

    /// The scan coordinates of an array's cell, if the scan reaches it.
    pub fn coordinates_of(&self, cell: Cell) -> Option<Cell> {
        let whole = determinant(&self.steps, 0);
        let mut coordinates = [0; AXES];
        for (axis, coordinate) in coordinates.iter_mut().enumerate() {
            // Cramer's rule.
            let mut replaced = self.steps;
            replaced[axis] = cell;
            let part = determinant(&replaced, 0);
            *coordinate = i32::try_from(part / whole).ok().filter(|_| part % whole == 0)?;
        }
        Some(coordinates.into())
    }

    /// The scan that takes `inner`'s steps in this one's coordinates, unless it passes the limits.
    pub fn then(&self, inner: &[Cell]) -> Option<Self> {
        Self::new(&inner.iter().map(|&step| self.in_array(step)).collect::<Vec<_>>()).ok()
    }
}

/// The determinant of some rows, on the axes that are not in the bit set `used`.
fn determinant(rows: &[Cell], used: u8) -> i128 {
    let Some((first, rest)) = rows.split_first() else { return 1 };
    let free = (0..AXES).filter(|axis| used >> axis & 1 == 0);
    let terms = free.zip([1, -1, 1, -1]).filter(|&(axis, _)| first.axes()[axis] != 0);
    let term = |(axis, sign): (usize, i128)| {
        sign * i128::from(first.axes()[axis]) * determinant(rest, used | 1 << axis)
    };
    terms.map(term).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn coordinates_go_there_and_back_on_the_lattice_alone() {
        let scan = Scan::new(&[Cell::new(1, 1), Cell::new(-1, 1)]).unwrap();
        assert_eq!((scan.copies(), scan.in_array(Cell::new(2, -1))), (2, Cell::new(3, 1)));
        assert_eq!(scan.coordinates_of(Cell::new(3, 1)), Some(Cell::new(2, -1)));
        assert_eq!(scan.coordinates_of(Cell::new(0, 1)), None);
        assert!(Scan::new(&[Cell::new(1, 2), Cell::new(-2, -4)]).is_err());
    }
}
