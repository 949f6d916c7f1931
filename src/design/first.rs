//! The shape that a search starts from.

use std::sync::Arc;

use super::moves;
use super::pruning::Pruning;
use crate::Result;
use crate::base::limits::Limits;
use crate::encoder::{Contexts, MAX_NEIGHBORS, Scheme};
use crate::grid::{Cell, Cuboid, corners};
use crate::tune::{Given, Shape};
use crate::window::{Form, row_shift};

/// A small shape's window has taken at most this many steps, so that it has room for neighbors.
const MOST_LENGTHENINGS: usize = 5;

/// The least valid shape.
pub fn least_shape(given: &Given, scheme: &Arc<Scheme>, limits: &Limits) -> Shape {
    shape_on(
        given,
        scheme,
        given.neighbors.clone().unwrap_or_else(|| least_neighbors(scheme, limits)),
    )
}

/// The least valid shape of a pruning, and its contexts.
pub fn pruned_shape(
    given: &Given,
    pruning: &Pruning,
    limits: &Limits,
) -> Result<(Shape, Contexts)> {
    let scheme = &pruning.scheme;
    let with_given = |mut neighbors: Vec<Cell>| {
        neighbors.extend(given.neighbors.iter().flatten());
        neighbors.sort();
        neighbors.dedup();
        neighbors
    };
    scheme.tile(limits)?;
    let contexts = Contexts::new(scheme, &with_given(scheme.least_neighbors()), limits)
        .or_else(|_| Contexts::new(scheme, &with_given(pruning.neighbors.clone()), limits))?;
    Ok((shape_on(given, scheme, contexts.neighbors().to_vec()), contexts))
}

/// The same neighbors, on the longest window that has at most some patterns, or else the least.
pub fn small_shape(like: &Shape, most_patterns: f64, limits: &Limits) -> Shape {
    let constraint = like.scheme.working();
    let form = match least_window(constraint.dimension()) {
        Form::Strip { length, .. } => Form::Strip { length, skew: snuggest_skew(&like.neighbors) },
        form => form,
    };
    let longer = |shape: &Shape| {
        let longer = moves::enlarged(shape, limits)?;
        (longer.patterns(limits).ok()? <= most_patterns).then_some(longer)
    };
    let least = Shape { window: form.into(), ..like.clone() };
    let ladder = std::iter::successors(Some(least.clone()), longer);
    ladder.take(1 + MOST_LENGTHENINGS).last().unwrap_or(least)
}

/// The skew at which the most neighbors lie on neighbors of the row above.
fn snuggest_skew(neighbors: &[Cell]) -> u32 {
    let is_held = |cell: Cell| cell == Cell::ORIGIN || neighbors.contains(&cell);
    let overlap =
        |&skew: &u32| neighbors.iter().filter(|&&cell| is_held(cell + row_shift(skew))).count();
    // Of equals, the last wins.
    [4, 3, 2, 0, 1].into_iter().max_by_key(overlap).unwrap_or(1)
}

fn shape_on(given: &Given, scheme: &Arc<Scheme>, neighbors: Vec<Cell>) -> Shape {
    let window = match &given.window {
        Some(window) => window.for_neighbors(&neighbors),
        None => least_window(given.constraint.dimension()).into(),
    };
    Shape { scheme: Arc::clone(scheme), neighbors, window }
}

fn least_window(dimension: usize) -> Form {
    match dimension {
        2 => Form::Strip { length: 1, skew: 1 },
        // Past 2-D, strips are weak.
        _ => Form::Listed(vec![Cell::ORIGIN]),
    }
}

fn least_neighbors(scheme: &Arc<Scheme>, limits: &Limits) -> Vec<Cell> {
    let least = scheme.least_neighbors();
    if least.is_empty() {
        return vec![Cell::new(0, -1)];
    }
    // A context that is a dead end may be illegal once the cells around it are seen.
    let with_origin = || least.iter().copied().chain([Cell::ORIGIN]);
    let (low, _) = corners(with_origin());
    let around = Cuboid::around(with_origin()).cells().map(|cell| low + cell);
    let filled: Vec<Cell> =
        around.take_while(|&cell| cell < Cell::ORIGIN).take(MAX_NEIGHBORS + 1).collect();
    let valid = |cells: &[Cell]| Contexts::new(scheme, cells, limits).is_ok();
    if !valid(&least) && valid(&filled) { filled } else { least }
}
