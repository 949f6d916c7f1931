//! The shape that a search starts from.

use crate::encoder::Contexts;
use crate::grid::{Cell, corners};
use crate::tune::{Given, Shape};
use crate::window::Window;

/// The least valid shape.
pub fn least_shape(given: &Given) -> Shape {
    let neighbors = match &given.contexts {
        Some(contexts) => contexts.neighbors().to_vec(),
        None => least_neighbors(given),
    };
    let window = match given.window {
        Some(window) => window.for_neighbors(&neighbors),
        None => Window::Strip { length: 1, skew: 1 },
    };
    Shape { neighbors, window }
}

fn least_neighbors(given: &Given) -> Vec<Cell> {
    let least = given.constraint.least_neighbors();
    if least.is_empty() {
        return vec![Cell::new(0, -1)];
    }
    // A context that is a dead end may be illegal once the cells around it are seen.
    let (low, high) = corners(least.iter().copied().chain([Cell::ORIGIN]));
    let row = |row| (low.column..=high.column).map(move |column| Cell::new(row, column));
    let filled: Vec<Cell> =
        (low.row..=0).flat_map(row).filter(|&cell| cell < Cell::ORIGIN).collect();
    let valid = |cells: &[Cell]| Contexts::new(&given.constraint, cells).is_ok();
    if !valid(&least) && valid(&filled) { filled } else { least }
}
