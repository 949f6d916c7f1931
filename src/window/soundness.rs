//! Whether a boundary cell depends on an interior one.
//!
//! A cell depends on its neighbors, on theirs, and so on: on every cell that a *walk* by steps from
//! Ψ reaches. A window is sound if no walk leads from its boundary into its interior, even through
//! cells outside it. Only then are the interior's tosses independent of the boundary.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::Result;
use crate::base::error::bail;
use crate::grid::{AXES, Cell};

/// Cells that a search for a walk may visit. A certificate's checker allows as many.
const MOST_VISITED: usize = 100_000;

/// Skewed coordinates, none of which rises along a step to a neighbor.
pub struct Descent {
    skews: [i64; AXES],
}

impl Descent {
    pub fn new(neighbors: &[Cell]) -> Self {
        let farthest_ahead =
            |axis: usize| neighbors.iter().map(|cell| cell.axes()[axis]).fold(0, i32::max);
        Self { skews: std::array::from_fn(|axis| farthest_ahead(axis).into()) }
    }

    /// Each coordinate, plus its skew times the sum of the heights before it. A step that goes
    /// ahead along one axis has gone back along an earlier one, so the sum makes up for it.
    pub fn heights(&self, cell: Cell) -> [i64; AXES] {
        let mut sum = 0;
        std::array::from_fn(|axis| {
            let height = i64::from(cell.axes()[axis]) + self.skews[axis] * sum;
            sum += height;
            height
        })
    }
}

/// A shortest walk from the boundary into the interior, which is in raster order, if there is one.
pub fn breaking_walk(
    neighbors: &[Cell],
    boundary: &[Cell],
    interior: &[Cell],
) -> Result<Option<Vec<Cell>>> {
    let descent = Descent::new(neighbors);
    let goals: Vec<[i64; AXES]> = interior.iter().map(|&cell| descent.heights(cell)).collect();
    let may_arrive = |&cell: &Cell| {
        let heights = descent.heights(cell);
        goals.iter().any(|goal| goal.iter().zip(&heights).all(|(goal, height)| goal <= height))
    };
    let mut came_from: FxHashMap<Cell, Option<Cell>> =
        boundary.iter().map(|&cell| (cell, None)).collect();
    let mut waiting: VecDeque<Cell> = boundary.iter().copied().collect();
    while let Some(cell) = waiting.pop_front() {
        if interior.binary_search(&cell).is_ok() {
            let mut walk: Vec<Cell> =
                std::iter::successors(Some(cell), |at| came_from[at]).collect();
            walk.reverse();
            return Ok(Some(walk));
        }
        for next in neighbors.iter().map(|&step| cell + step) {
            if !came_from.contains_key(&next) && may_arrive(&next) {
                came_from.insert(next, Some(cell));
                waiting.push_back(next);
            }
        }
        if came_from.len() > MOST_VISITED {
            bail!(
                TooLarge,
                "the window's cells are too far apart to check that it is sound. Bring them closer."
            );
        }
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_walk_may_pass_through_cells_outside_the_window() {
        let (left, row) = ([Cell::new(0, -1)], |columns: &[i32]| {
            columns.iter().map(|&at| Cell::new(0, at)).collect::<Vec<_>>()
        });
        assert_eq!(
            breaking_walk(&left, &row(&[-1, 3]), &row(&[0, 4])).unwrap(),
            Some(row(&[3, 2, 1, 0]))
        );
        assert_eq!(breaking_walk(&left, &row(&[-1]), &row(&[0, 1])).unwrap(), None);
    }
}
