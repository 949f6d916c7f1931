//! Cones: interiors that hold one cell, and some of the cells that it depends on.
//!
//! The LP takes the worst boundary, which matters little only where it is far from the cells that
//! count. Past 2-D a strip leaves it close along some axis, and a cone pushes it back along all.
//! A cone grows by taking in *corners*: cells of its boundary on which no other one depends, so
//! that it stays sound. Chosen one by one, they mostly reach a bound with fewer patterns than a
//! box does, or a *level* cone, which holds every such cell down to some height.

use crate::base::limits::Limits;
use crate::constraint::Subshift;
use crate::constraint::diagram::Diagram;
use crate::grid::{AXES, Cell, with_cell};
use crate::window::{Form, Layout, boundary_of};

/// The least whole weights of the axes under which each neighbor is lower than the origin.
#[derive(PartialEq)]
struct Slope {
    weights: [i64; AXES],
}

impl Slope {
    fn new(neighbors: &[Cell]) -> Self {
        let mut slope = Self { weights: [0; AXES] };
        for axis in (0..AXES).rev() {
            // These neighbors step back along this axis, which must outweigh the later ones.
            let back = neighbors
                .iter()
                .filter(|cell| cell.axes().iter().position(|&at| at != 0) == Some(axis));
            let needed =
                back.map(|&cell| slope.height(cell).div_euclid(-i64::from(cell.axes()[axis])) + 1);
            slope.weights[axis] = needed.fold(1, i64::max);
        }
        slope
    }

    fn height(&self, cell: Cell) -> i64 {
        self.weights.iter().zip(cell.axes()).map(|(weight, at)| weight * i64::from(at)).sum()
    }

    /// The highest cells of an interior's boundary, the latest first.
    fn highest(&self, neighbors: &[Cell], interior: &[Cell]) -> Vec<Cell> {
        let mut boundary = boundary_of(neighbors, interior);
        let top = boundary.iter().map(|&cell| self.height(cell)).max();
        boundary.retain(|&cell| Some(self.height(cell)) == top);
        boundary.sort_by(|a, b| b.cmp(a));
        boundary
    }
}

/// What an interior grows within.
pub struct Cone<'a> {
    pub constraint: &'a Subshift,
    pub neighbors: &'a [Cell],
    pub limits: &'a Limits,
}

impl Cone<'_> {
    fn patterns(&self, interior: &[Cell]) -> u64 {
        let diagram =
            Diagram::new(self.constraint, &boundary_of(self.neighbors, interior), self.limits);
        diagram.map_or(u64::MAX, |diagram| diagram.count() as u64)
    }

    /// The boundary cells that a sound interior can take in, those that add the fewest patterns first.
    pub fn corners(&self, interior: &[Cell]) -> Vec<Cell> {
        let mut corners = boundary_of(self.neighbors, interior);
        corners.retain(|&cell| is_sound(self.neighbors, with_cell(interior, cell)));
        corners.sort_by_cached_key(|&cell| (self.patterns(&with_cell(interior, cell)), -cell));
        corners
    }

    /// A sound interior with a cell more for each axis, since the bound waits on the worst axis.
    pub fn deepened(&self, interior: &[Cell]) -> Vec<Cell> {
        let slope = Slope::new(self.neighbors);
        let deepen = |interior: Vec<Cell>, _| {
            let highest = slope
                .highest(self.neighbors, &interior)
                .into_iter()
                .map(|cell| with_cell(&interior, cell));
            highest.min_by_key(|deeper| self.patterns(deeper)).expect("a window has a boundary")
        };
        (0..self.constraint.dimension()).fold(interior.to_vec(), deepen)
    }

    /// The least cone of whole levels that has some cell which the interior lacks.
    pub fn leveled(&self, interior: &[Cell]) -> Vec<Cell> {
        let slope = Slope::new(self.neighbors);
        let mut cone =
            Vec::from_iter(interior.iter().copied().max_by_key(|&cell| slope.height(cell)));
        while cone.iter().all(|cell| interior.contains(cell)) {
            cone.extend(slope.highest(self.neighbors, &cone));
            cone.sort();
        }
        cone
    }
}

fn is_sound(neighbors: &[Cell], interior: Vec<Cell>) -> bool {
    Layout::check(neighbors, &Form::Listed(interior).into()).is_ok()
}

/// An interior of as many cells, for more neighbors. They may tilt the cone.
pub fn refitted(old_neighbors: &[Cell], interior: &[Cell], neighbors: &[Cell]) -> Vec<Cell> {
    let slope = Slope::new(neighbors);
    if slope == Slope::new(old_neighbors) && is_sound(neighbors, interior.to_vec()) {
        return interior.to_vec();
    }
    (1..interior.len())
        .fold(vec![Cell::ORIGIN], |cone, _| with_cell(&cone, slope.highest(neighbors, &cone)[0]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cone_deepens_along_every_axis_and_stays_sound() {
        let constraint =
            crate::Constraint::named_in("hard-square", 3).unwrap().everywhere().clone();
        let neighbors = constraint.least_neighbors();
        let cone = Cone { constraint: &constraint, neighbors: &neighbors, limits: &Limits::none() };
        let simplex = cone.deepened(&[Cell::ORIGIN]);
        assert_eq!(simplex, with_cell(&neighbors, Cell::ORIGIN));
        assert_eq!(cone.corners(&simplex).len(), 6);
        assert_eq!(cone.leveled(&with_cell(&simplex, Cell::new(0, -2))).len(), 10);

        let tilted = with_cell(&neighbors, Cell::at(&[-1, 2, 0]));
        assert_eq!(Slope::new(&tilted).weights, [1, 3, 1, 1]);
        let refitted = refitted(&neighbors, &simplex, &tilted);
        assert!(refitted.len() == 4 && refitted != simplex && is_sound(&tilted, refitted));
    }
}
