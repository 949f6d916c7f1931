//! The checks of a lower certificate. `docs/certificates.md` gives the argument.
//!
//! Every quantity is a lower bound on its true value, since every division rounds down.

use std::collections::BTreeSet;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::arithmetic::CLAIM_UNIT;
use crate::coins::Coins;
use crate::constraint::Constraint;
use crate::cover::Reading;
use crate::format::{MAX_POTENTIAL, Side, Statement, VALUE_BITS, premises};
use crate::legal::Rules;
use crate::patterns::{Cell, Marks, ORIGIN, Set, anchored, cells, marks, plus};
use crate::refusal::{Refusal, ensure};
use crate::route::Route;
use crate::theorem::Theorem;
use crate::working::Working;

/// Proves that the capacity is at least the claim, listing at most `room` patterns of any shape.
pub fn prove(statement: &Statement, room: usize) -> Result<Theorem, Refusal> {
    let Statement { side, claim, cover, potentials, .. } = statement;
    ensure!(*side == Side::Lower, "it is no lower certificate");
    ensure!(cover.is_none() || statement.version >= 3, "a cover needs format version 3");
    let given = Constraint::of(&premises!(statement))?;
    let dimension = given.dimension;
    // From here on, cells are in scan coordinates, and a symbol is a state.
    let working = Working::of(&premises!(statement), &given)?;
    let (alphabet, forbidden) = states(statement, &working, dimension)?;
    let rules = Rules { alphabet, forbidden: &forbidden, weights: &working.weights, room };
    let reading = match cover {
        Some(cover) => Reading::checked(cover, rules, &working, dimension)?,
        None => Reading::plain(alphabet),
    };
    let set = |listed, most| cells(listed, dimension, most).map(BTreeSet::from_iter);
    let neighbors = cells(&statement.neighbors, dimension, 127)?;
    let shifts = cells(&statement.shifts, dimension, 32)?;
    let (boundary, interior) = (set(&statement.boundary, 128)?, set(&statement.interior, 4096)?);
    let scored = set(&statement.scored, 128)?;
    let tile = anchored(marks(&statement.tile, alphabet, dimension)?);
    check_tile(&statement.tile, tile, &forbidden)?;
    check_neighbors(&neighbors, rules, &reading.block)?;
    check_window(&boundary, &interior, &neighbors)?;
    ensure!(
        !scored.is_empty() && scored.is_subset(&interior),
        "`scored` must be some interior cells"
    );
    ensure!(
        !shifts.is_empty() && shifts.len() == potentials.len(),
        "there must be a shift, and each shift needs a list of potentials"
    );
    let in_range = |f: &i64| (-MAX_POTENTIAL..=MAX_POTENTIAL).contains(f);
    ensure!(potentials.iter().flatten().all(in_range), "a potential is out of range");

    let mut routes = Vec::new();
    let mut scored = Some(scored);
    for (&shift, potentials) in shifts.iter().zip(potentials) {
        let is_in_front = |&cell: &Cell| {
            let moved = plus(cell, shift);
            boundary.contains(&moved) || boundary.contains(&cell) && interior.contains(&moved)
        };
        let front: BTreeSet<Cell> =
            boundary.union(&interior).copied().filter(is_in_front).collect();
        let moved = front.iter().map(|&cell| plus(cell, shift)).collect();
        // The first route carries the entropy too.
        routes.push((
            Route::new(moved, scored.take().unwrap_or_default(), &interior, &neighbors)?,
            potentials,
            1,
        ));
        routes.push((Route::new(front, BTreeSet::new(), &interior, &neighbors)?, potentials, -1));
    }
    let coins = Coins::checked(&statement.coins, &neighbors, rules, &reading, &working.labels)?;

    let patterns = rules.legal(&boundary)?;
    let (mut rho, mut vectors) = (vec![0; patterns.count], [Vec::new(), Vec::new()]);
    for (route, potentials, sign) in routes {
        potentials.par_iter().map(|f| sign * f).collect_into_vec(&mut vectors[0]);
        route.add_expected(rules, (&patterns, &mut rho), &mut vectors, &coins)?;
    }
    let least = rho.into_par_iter().min().expect("the tile gives the boundary a legal pattern");
    // No capacity is below 0, but a pressure may be.
    let least = if given.weights.is_empty() { least.max(0) } else { least };
    ensure!(
        given.claimed(claim)? << VALUE_BITS <= least * CLAIM_UNIT,
        "it claims {claim}, and its potentials prove only {least}/2^{VALUE_BITS}"
    );
    Ok(Theorem::at_least(given, claim))
}

/// The number of the encoder's states, and their forbidden patterns. A cover has only the extra ones.
fn states(
    statement: &Statement,
    working: &Working,
    dimension: usize,
) -> Result<(usize, BTreeSet<Marks>), Refusal> {
    let (alphabet, mut forbidden) = match &statement.cover {
        Some(cover) => (usize::from(cover.states), BTreeSet::new()),
        None => (working.labels.len(), working.forbidden.clone()),
    };
    ensure!((1..=256).contains(&alphabet), "a cover must have 1 to 256 states");
    ensure!(statement.also_forbidden.len() <= 10_000, "there are over 10,000 extra patterns");
    for picture in &statement.also_forbidden {
        let pattern = anchored(marks(picture, alphabet, dimension)?);
        ensure!(pattern.len() <= 64, "a pattern has over 64 cells");
        forbidden.insert(pattern);
    }
    Ok((alphabet, forbidden))
}

fn check_tile(picture: &str, tile: Marks, forbidden: &BTreeSet<Marks>) -> Result<(), Refusal> {
    // The last mark is at the origin, so the first is at the far corner.
    let (first, _) = tile[0];
    let sides = first.map(|at| 1 - i64::from(at));
    let wrapped = |cell: Cell| {
        std::array::from_fn(|axis| i64::from(cell[axis]).rem_euclid(sides[axis].max(1)))
    };
    let symbols: FxHashMap<[i64; 4], u8> = tile
        .iter()
        .flat_map(|&(cell, set)| set.symbols().map(move |s| (wrapped(cell), s)))
        .collect();
    let volume = sides.into_iter().fold(1, i64::saturating_mul);
    let is_box = symbols.len() == tile.len()
        && tile.len() as i64 == volume
        && sides.iter().all(|&side| side > 0);
    ensure!(
        is_box && !picture.contains(['.', '[']),
        "the tile needs a symbol in every cell of a box"
    );
    let lies_at = |pattern: &Marks, at| {
        pattern.iter().all(|&(cell, set)| set.has(symbols[&wrapped(plus(at, cell))]))
    };
    let illegal = forbidden.iter().any(|pattern| tile.iter().any(|&(at, _)| lies_at(pattern, at)));
    ensure!(!illegal, "the tile, repeated, contains a forbidden pattern");
    Ok(())
}

fn check_neighbors(
    neighbors: &[Cell],
    Rules { forbidden, weights, .. }: Rules,
    block: &[Cell],
) -> Result<(), Refusal> {
    let ordered = neighbors.iter().chain([&ORIGIN]).is_sorted_by(|a, b| a < b);
    ensure!(ordered, "the neighbors must be distinct, in order, and precede the origin");
    ensure!(neighbors.iter().flatten().all(|at| at.abs() <= 128), "a neighbor is too far");
    let is_seen = |cell: &Cell| *cell == ORIGIN || neighbors.contains(cell);
    let covered = forbidden.iter().flatten().all(|(cell, _): &(Cell, Set)| is_seen(cell));
    ensure!(covered, "the neighbors do not cover a forbidden pattern");
    ensure!(block.iter().all(is_seen), "the neighbors do not cover the block of the cover");
    let is_read = |cell: Cell| block.iter().all(|&step| is_seen(&plus(cell, step)));
    ensure!(
        weights.cells().into_iter().all(is_read),
        "the neighbors do not cover a weighted pattern"
    );
    Ok(())
}

/// The window holds all that its interior reads, and no walk leads from its boundary into that.
fn check_window(
    boundary: &BTreeSet<Cell>,
    interior: &BTreeSet<Cell>,
    neighbors: &[Cell],
) -> Result<(), Refusal> {
    let read_by = |cell: Cell| neighbors.iter().map(move |&step| plus(cell, step));
    let is_inside = |cell| boundary.contains(&cell) || interior.contains(&cell);
    ensure!(
        interior.iter().copied().flat_map(read_by).all(is_inside),
        "the interior reads a cell outside the window"
    );
    let skews: Cell =
        std::array::from_fn(|axis| neighbors.iter().map(|step| step[axis]).fold(0, i32::max));
    let heights = |cell: Cell| {
        let mut heights = [0; 4];
        for axis in 0..4 {
            heights[axis] =
                i64::from(cell[axis]) + i64::from(skews[axis]) * heights.iter().sum::<i64>();
        }
        heights
    };
    // No step raises a height, so a walk can reach only the cells that are no higher.
    let goals: Vec<[i64; 4]> = interior.iter().copied().map(heights).collect();
    let may_arrive =
        |from: [i64; 4]| goals.iter().any(|goal| (0..4).all(|axis| goal[axis] <= from[axis]));
    let (mut seen, mut waiting) = (boundary.clone(), Vec::from_iter(boundary.iter().copied()));
    while let Some(cell) = waiting.pop() {
        ensure!(
            !interior.contains(&cell),
            "the window is unsound: its boundary depends on its interior"
        );
        ensure!(seen.len() <= 100_000, "the window's cells are too far apart");
        waiting
            .extend(read_by(cell).filter(|&next| may_arrive(heights(next)) && seen.insert(next)));
    }
    Ok(())
}
