//! Wavefronts: an order of the array's cells in which each comes after its neighbors.
//!
//! The scan's own order cannot go round a cylinder, since a line would have no first cell. But any
//! order that puts neighbors first gives the same distribution. Here each cell has a *time*, a
//! weighted sum of its coordinates, and every neighbor has an earlier one.
//!
//! All is in the array's coordinates, so the copies of a scan's lattice are written together.

use std::array::from_fn;
use std::sync::Arc;

use crate::encoder::Contexts;
use crate::grid::{AXES, Cell};

/// A cell or a step whose coordinates may be large.
pub type Vector = [i64; AXES];

pub fn vector(cell: Cell) -> Vector {
    cell.axes().map(i64::from)
}

#[derive(Clone)]
pub struct Fronts {
    pub contexts: Arc<Contexts>,
    /// The time that a step along each of the array's axes takes. Only an unused axis has 0.
    pub weights: Vector,
    /// The scan coordinates of those steps, times `copies`, which makes them whole.
    units: [Vector; AXES],
    copies: i64,
}

impl Fronts {
    /// They depend on the encoder alone. Some encoders conserve a slope along a front, and so
    /// would have another rate with other fronts.
    pub fn new(contexts: &Arc<Contexts>) -> Self {
        let scan = contexts.scheme().scan();
        let copies = scan.copies() as i32;
        let units = from_fn(|along| {
            let step: Cell = from_fn(|axis| if axis == along { copies } else { 0 }).into();
            vector(scan.coordinates_of(step).expect("a lattice holds its index times any cell"))
        });
        let in_scan = scan_weights(contexts, &units);
        let weights = units.map(|unit| dot(in_scan, unit));
        let common = weights.into_iter().fold(0, gcd);
        let weights = weights.map(|weight| weight / common);
        Self { contexts: Arc::clone(contexts), weights, units, copies: copies.into() }
    }

    /// The axes that the array has.
    pub fn axes(&self) -> std::ops::Range<usize> {
        AXES - self.contexts.constraint().dimension()..AXES
    }

    pub fn time(&self, cell: Cell) -> i64 {
        dot(self.weights, vector(cell))
    }

    /// The axis along which a box of these sides takes the most time, or the first of several.
    pub fn longest_axis(&self, sides: Vector) -> usize {
        let span = |&axis: &usize| self.weights[axis].abs() * sides[axis];
        self.axes().rev().max_by_key(span).expect("an array has axes")
    }

    /// The step in the array that a step in scan coordinates is.
    pub fn in_array(&self, step: Cell) -> Cell {
        self.contexts.scheme().scan().in_array(step)
    }

    fn scaled_coordinates(&self, cell: Vector) -> Vector {
        from_fn(|axis| dot(cell, self.units.map(|unit| unit[axis])))
    }

    /// The tiling's class in a cell. Rounding down gives each copy of the lattice a tiling.
    pub fn tiled(&self, cell: Vector) -> u8 {
        let tile = self.contexts.tile();
        let sides = vector(tile.size().sides);
        let scaled = self.scaled_coordinates(cell);
        let in_tile = |axis: usize| scaled[axis].div_euclid(self.copies).rem_euclid(sides[axis]);
        tile.symbol(from_fn(|axis| in_tile(axis) as i32).into())
    }

    /// The phase of the constraint's period that the tiling has in a cell.
    pub fn tiled_phase(&self, cell: Vector) -> Vector {
        let scheme = self.contexts.scheme();
        let held = |&step: &Cell| {
            self.tiled(from_fn(|axis| cell[axis] + vector(self.in_array(step))[axis]))
        };
        let member = scheme.classes().members(scheme.class(scheme.block().iter().map(held)))[0];
        vector(scheme.constraint().hidden().symbols[usize::from(member)].phase)
    }

    /// How far along `axis` the shortest step goes that keeps the time and the tiling, and
    /// otherwise moves only along `other`.
    pub fn period(&self, axis: usize, other: usize) -> i64 {
        let common = gcd(self.weights[axis], self.weights[other]);
        let mut step = [0; AXES];
        step[axis] = self.weights[other] / common;
        step[other] = -self.weights[axis] / common;
        let sides = vector(self.contexts.tile().size().sides);
        let mut repeats = 1;
        for (moved, side) in self.scaled_coordinates(step).into_iter().zip(sides) {
            let cycle = side * self.copies;
            let needed = cycle / gcd(cycle, moved);
            repeats *= needed / gcd(repeats, needed);
        }
        step[axis].abs().saturating_mul(repeats)
    }
}

/// The least positive weights on the scan's axes, from the last to the first, that put every
/// neighbor earlier and leave no axis of the array within a front. Such an axis would make a
/// narrow array's cylinder as wide as the array is long.
fn scan_weights(contexts: &Contexts, units: &[Vector]) -> Vector {
    let neighbors: Vec<Vector> = contexts.neighbors().iter().copied().map(vector).collect();
    let mut weights = [0; AXES];
    for axis in (AXES - contexts.constraint().dimension()..AXES).rev() {
        let starts_here = |step: &&Vector| step.iter().position(|&at| at != 0) == Some(axis);
        let serve = |weights: Vector| {
            neighbors.iter().filter(starts_here).all(|&step| dot(weights, step) < 0)
                && units.iter().filter(starts_here).all(|&step| dot(weights, step) != 0)
        };
        weights[axis] = 1;
        while !serve(weights) {
            weights[axis] += 1;
        }
    }
    weights
}

fn dot(a: Vector, b: Vector) -> i64 {
    a.into_iter().zip(b).map(|(a, b)| a * b).sum()
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}
