//! Finding cells that, with a cell's label, tell its hidden symbol.
//!
//! Then the labels and the rim of an array tell all its hidden symbols, so to count those is no gain.

use crate::Result;
use crate::base::limits::Limits;
use crate::constraint::diagram::Diagram;
use crate::constraint::{Subshift, SymbolSet, symbols};
use crate::encoder::{MAX_CONTEXTS, Scheme, completions, shared_labels};
use crate::grid::{AXES, Cell};

/// Neighbors, and a direction along which each comes before the origin.
pub struct Telling {
    pub neighbors: Vec<Cell>,
    pub direction: Cell,
}

/// It tries the neighbors of raster order, with each axis either way round. The scheme's classes
/// are single symbols.
pub fn find(scheme: &Scheme, limits: &Limits) -> Result<Option<Telling>> {
    let constraint = scheme.working();
    if tells(scheme, constraint, &[], limits)? {
        return Ok(Some(Telling { neighbors: Vec::new(), direction: Cell::ORIGIN }));
    }
    // No step along the later axes outweighs one along an earlier axis.
    let span = constraint.span().sides.axes();
    let weight = |axis: usize| span[axis + 1..].iter().product::<i32>();
    for flips in 0..1 << constraint.dimension() {
        let signs =
            Cell::from(std::array::from_fn(|axis| 1 - 2 * (flips >> (AXES - 1 - axis) & 1)));
        let flipped = |cell: Cell| cell.zip(signs, |at, sign| at * sign);
        let turned = constraint.moved(flipped);
        let neighbors = turned.least_neighbors();
        if tells(scheme, &turned, &neighbors, limits)? {
            let direction = flipped(std::array::from_fn(weight).into());
            return Ok(Some(Telling {
                neighbors: neighbors.into_iter().map(flipped).collect(),
                direction,
            }));
        }
    }
    Ok(None)
}

/// Whether no legal context allows two symbols with one label.
fn tells(scheme: &Scheme, turned: &Subshift, neighbors: &[Cell], limits: &Limits) -> Result<bool> {
    let differ = |all: SymbolSet| {
        let labels = all.symbols().map(|symbol| scheme.classes().labels(symbol));
        shared_labels(labels).is_none()
    };
    if neighbors.is_empty() {
        return Ok(differ(symbols(turned.alphabet()).collect()));
    }
    let contexts = Diagram::new(turned, neighbors, limits).ok();
    let Some(contexts) = contexts.filter(|all| all.count() <= MAX_CONTEXTS as f64) else {
        return limits.check().map(|()| false);
    };
    let (completions, mut tells) = (completions(turned, neighbors), true);
    contexts.for_each(limits, |held| tells &= differ(completions.allowed(|place| held[place])))?;
    Ok(tells)
}
