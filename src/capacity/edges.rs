//! What lies past an array's edges, and where forbidden patterns then count.

use crate::Result;
use crate::base::error::bail;
use crate::constraint::{Centered, Constraint};
use crate::grid::{Cell, Cuboid, Mark, corners, picture};

/// What a count takes to lie past the edges of an array.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edges {
    /// Nothing: a pattern counts only if it lies wholly inside.
    #[default]
    Free,
    /// The array wraps round along every axis, as often as a pattern needs.
    Torus,
    /// Every cell outside holds this symbol. A pattern counts if the center of its picture is
    /// inside the array or on its edge.
    Outside(u8),
}

impl Edges {
    pub(super) fn require_symbol_of(self, constraint: &Constraint) -> Result<()> {
        match self {
            Self::Outside(symbol) if usize::from(symbol) >= constraint.alphabet() => bail!(
                Input,
                "the cells outside cannot hold symbol {symbol}. Give one of the alphabet, 0 to {}.",
                picture::digit(constraint.alphabet() as u8 - 1)
            ),
            _ => Ok(()),
        }
    }

    /// Visits each place where a pattern could occur, with what it needs of the array's own cells.
    /// Each cell comes once. With none, the cells outside hold the pattern by themselves.
    pub(super) fn for_each_placement(
        self,
        patterns: &[Centered],
        size: Cuboid,
        mut visit: impl FnMut(&[Mark]),
    ) {
        let mut marks = Vec::new();
        for centered in patterns {
            let (first, last) = self.places(centered, size);
            if first.zip(last, i32::min) != first {
                continue;
            }
            for step in Cuboid::around([first, last]).cells() {
                marks.clear();
                marks.extend(centered.pattern.ending_at(first + step));
                if self.bring_inside(&mut marks, size) {
                    visit(&marks);
                }
            }
        }
    }

    /// The least and the greatest cell in which a pattern that counts may end.
    fn places(self, centered: &Centered, size: Cuboid) -> (Cell, Cell) {
        let far_corner = size.sides.zip(size.sides, |side, _| side - 1);
        match self {
            Self::Free => {
                let (low, high) = corners(centered.pattern.cells());
                (-low, far_corner - high)
            }
            Self::Torus => (Cell::ORIGIN, far_corner),
            // The edges are at −1/2 and side − 1/2.
            Self::Outside(_) => (
                centered.twice_center.zip(size.sides, |center, _| (-center).div_euclid(2)),
                centered
                    .twice_center
                    .zip(size.sides, |center, side| (2 * side - 1 - center).div_euclid(2)),
            ),
        }
    }

    /// Leaves only marks in the array. False if no array could have the pattern there.
    fn bring_inside(self, marks: &mut Vec<Mark>, size: Cuboid) -> bool {
        match self {
            Self::Free => true,
            Self::Torus => {
                marks.iter_mut().for_each(|mark| mark.cell = size.wrapped(mark.cell));
                marks.sort();
                marks.dedup();
                marks.windows(2).all(|pair| pair[0].cell != pair[1].cell)
            }
            Self::Outside(symbol) => {
                marks.retain(|mark| size.contains(mark.cell) || mark.symbol != symbol);
                marks.iter().all(|mark| size.contains(mark.cell))
            }
        }
    }
}
