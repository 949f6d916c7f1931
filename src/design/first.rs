//! The shape that a search starts from.

use std::sync::Arc;

use crate::encoder::{Contexts, MAX_NEIGHBORS, Scheme};
use crate::grid::{Cell, Cuboid, corners};
use crate::tune::{Given, Shape};
use crate::window::Form;

/// The least valid shape.
pub fn least_shape(given: &Given, scheme: &Arc<Scheme>) -> Shape {
    shape_on(given, scheme, given.neighbors.clone().unwrap_or_else(|| least_neighbors(scheme)))
}

/// The shape with these neighbors, and the least window.
pub fn shape_on(given: &Given, scheme: &Arc<Scheme>, neighbors: Vec<Cell>) -> Shape {
    let window = match &given.window {
        Some(window) => window.for_neighbors(&neighbors),
        None if given.constraint.dimension() == 2 => Form::Strip { length: 1, skew: 1 }.into(),
        // Past 2-D, strips are weak.
        None => Form::Listed(vec![Cell::ORIGIN]).into(),
    };
    Shape { scheme: Arc::clone(scheme), neighbors, window }
}

fn least_neighbors(scheme: &Arc<Scheme>) -> Vec<Cell> {
    let least = scheme.working().least_neighbors();
    if least.is_empty() {
        return vec![Cell::new(0, -1)];
    }
    // A context that is a dead end may be illegal once the cells around it are seen.
    let with_origin = || least.iter().copied().chain([Cell::ORIGIN]);
    let (low, _) = corners(with_origin());
    let around = Cuboid::around(with_origin()).cells().map(|cell| low + cell);
    let filled: Vec<Cell> =
        around.take_while(|&cell| cell < Cell::ORIGIN).take(MAX_NEIGHBORS + 1).collect();
    let valid = |cells: &[Cell]| Contexts::new(scheme, cells).is_ok();
    if !valid(&least) && valid(&filled) { filled } else { least }
}
