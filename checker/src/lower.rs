//! The checks of a lower certificate. `docs/certificates.md` gives the argument.
//!
//! Every quantity is a lower bound on its true value, since every division rounds down.

use std::collections::BTreeSet;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::arithmetic::{decimal, surprise};
use crate::format::{MAX_POTENTIAL, PROBABILITY_BITS, Side, Statement, VALUE_BITS};
use crate::patterns::{Cell, Grid, Marks, ORIGIN, Table, cells, marks, plus};
use crate::refusal::{Refusal, ensure};
use crate::theorem::{Constraint, Theorem};
use crate::working::Working;

/// What the encoder does in one context: its entropy, and each possible symbol's probability.
struct Coin {
    entropy: i64,
    units: Vec<(u8, u64)>,
}

/// Proves that the capacity is at least the claim, listing at most `room` patterns of any shape.
pub fn prove(statement: &Statement, room: usize) -> Result<Theorem, Refusal> {
    let Statement { side, claim, potentials, .. } = statement;
    ensure!(*side == Side::Lower, "it is no lower certificate");
    let given = Constraint::of(&statement.premises())?;
    let dimension = given.dimension;
    // From here on, cells are in scan coordinates, and a symbol is a class.
    let Working { forbidden, sizes } = Working::of(&statement.premises(), &given)?;
    let alphabet = sizes.len() as u8;
    let set = |listed, most| cells(listed, dimension, most).map(BTreeSet::from_iter);
    let neighbors = cells(&statement.neighbors, dimension, 127)?;
    let shifts = cells(&statement.shifts, dimension, 32)?;
    let (boundary, interior) = (set(&statement.boundary, 128)?, set(&statement.interior, 4096)?);
    let scored = set(&statement.scored, 128)?;
    check_tile(&statement.tile, marks(&statement.tile, alphabet, dimension)?, &forbidden)?;
    check_neighbors(&neighbors, &forbidden)?;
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
    let generated = routes.iter().flat_map(|(route, ..)| &route.generated);
    let grid =
        Grid::new(boundary.iter().chain(generated).copied().collect(), alphabet, &forbidden, room)?;
    let coins = coins(statement, &neighbors, &forbidden, &sizes, room)?;

    let patterns = grid.legal(&boundary)?;
    let mut rho = vec![0; patterns.len()];
    for (route, potentials, sign) in routes {
        let signed = potentials.iter().map(|f| sign * f).collect();
        let terms = route.expect(&grid, &patterns, signed, &neighbors, &coins)?;
        rho.iter_mut().zip(terms).for_each(|(sum, term)| *sum += i128::from(term));
    }
    // The tile makes the boundary's patterns at least one. No rate is below 0.
    let least = rho.into_iter().min().unwrap_or(0).max(0);
    let (numerator, denominator) = decimal(claim)?;
    ensure!(
        numerator << VALUE_BITS <= least * denominator,
        "it claims {claim}, and its potentials prove only {least}/2^{VALUE_BITS}"
    );
    Ok(given.has_at_least(claim))
}

fn check_tile(picture: &str, tile: Marks, forbidden: &[Marks]) -> Result<(), Refusal> {
    // The last mark is at the origin, so the first is at the far corner.
    let (first, _) = tile[0];
    let sides = first.map(|at| 1 - i64::from(at));
    let wrapped = |cell: Cell| {
        std::array::from_fn(|axis| i64::from(cell[axis]).rem_euclid(sides[axis].max(1)))
    };
    let symbols: FxHashMap<[i64; 4], u8> =
        tile.iter().map(|&(cell, s)| (wrapped(cell), s)).collect();
    let volume = sides.into_iter().fold(1, i64::saturating_mul);
    let is_box = symbols.len() == tile.len()
        && tile.len() as i64 == volume
        && sides.iter().all(|&side| side > 0);
    ensure!(is_box && !picture.contains('.'), "the tile needs a symbol in every cell of a box");
    let lies_at = |pattern: &Marks, at| {
        pattern.iter().all(|&(cell, s)| symbols[&wrapped(plus(at, cell))] == s)
    };
    let illegal = forbidden.iter().any(|pattern| tile.iter().any(|&(at, _)| lies_at(pattern, at)));
    ensure!(!illegal, "the tile, repeated, contains a forbidden pattern");
    Ok(())
}

fn check_neighbors(neighbors: &[Cell], forbidden: &[Marks]) -> Result<(), Refusal> {
    let ordered = neighbors.iter().chain([&ORIGIN]).is_sorted_by(|a, b| a < b);
    ensure!(ordered, "the neighbors must be distinct, in order, and precede the origin");
    ensure!(neighbors.iter().flatten().all(|at| at.abs() <= 128), "a neighbor is too far");
    let seen = |(cell, _): &(Cell, u8)| *cell == ORIGIN || neighbors.contains(cell);
    ensure!(forbidden.iter().flatten().all(seen), "the neighbors do not cover a forbidden pattern");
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

/// Every context's symbols in raster order, with its coin.
fn coins(
    statement: &Statement,
    neighbors: &[Cell],
    forbidden: &[Marks],
    sizes: &[u64],
    room: usize,
) -> Result<Vec<(Vec<u8>, Coin)>, Refusal> {
    let alphabet = sizes.len() as u8;
    // A uniform draw from k symbols adds −log2 (1/k).
    let within = |&size: &u64| surprise((1u64 << PROBABILITY_BITS).div_ceil(size));
    let within: Vec<i64> = sizes.iter().map(within).collect();
    let cells = neighbors.iter().copied().chain([ORIGIN]).collect();
    let grid = Grid::new(cells, alphabet, forbidden, room / 8)?;
    let completing: Vec<_> =
        forbidden.iter().filter_map(|pattern| grid.test(pattern, ORIGIN)).collect();
    let mut listed: FxHashMap<&str, &[u64]> =
        statement.coins.iter().map(|(name, units)| (&name[..], &units[..])).collect();
    ensure!(listed.len() == statement.coins.len(), "a context is listed twice");
    let mut coins = Vec::new();
    for context in grid.legal(&neighbors.iter().copied().collect())? {
        let symbols: Vec<u8> = neighbors.iter().map(|&cell| grid.read(context, cell)).collect();
        let name: String = symbols.iter().flat_map(|&s| char::from_digit(s.into(), 36)).collect();
        let allows = |&symbol: &u8| {
            let written = context | grid.write(ORIGIN, symbol);
            completing.iter().all(|&(mask, value)| written & mask != value)
        };
        let allowed: Vec<u8> = (0..alphabet).filter(allows).collect();
        let units: Vec<(u8, u64)> = match listed.remove(&name[..]) {
            Some(units) => {
                ensure!(
                    units.len() == usize::from(alphabet),
                    "context {name} needs a probability for each symbol"
                );
                (0..).zip(units.iter().copied()).filter(|&(_, n)| n > 0).collect()
            }
            None => {
                ensure!(
                    allowed.len() == 1,
                    "context {name} has no coin, and allows {} symbols",
                    allowed.len()
                );
                vec![(allowed[0], 1 << PROBABILITY_BITS)]
            }
        };
        ensure!(
            units.iter().all(|(symbol, _)| allowed.contains(symbol)),
            "context {name} may write a forbidden pattern"
        );
        let total: u128 = units.iter().map(|&(_, n)| u128::from(n)).sum();
        ensure!(
            total == 1 << PROBABILITY_BITS,
            "the probabilities of context {name} do not sum to 1"
        );
        let term = |&(symbol, n): &(u8, u64)| {
            i128::from(n) * i128::from(surprise(n) + within[usize::from(symbol)])
        };
        let bits: i128 = units.iter().map(term).sum();
        coins.push((symbols, Coin { entropy: (bits >> PROBABILITY_BITS) as i64, units }));
    }
    ensure!(listed.is_empty(), "a coin's context is not a legal context");
    Ok(coins)
}

/// The interior cells to generate, in order, to know the symbols of `target` and of `scored`.
struct Route {
    target: BTreeSet<Cell>,
    scored: BTreeSet<Cell>,
    generated: Vec<Cell>,
    /// After each generated cell, the cells that are still needed.
    needed: Vec<BTreeSet<Cell>>,
}

impl Route {
    fn new(
        target: BTreeSet<Cell>,
        scored: BTreeSet<Cell>,
        interior: &BTreeSet<Cell>,
        neighbors: &[Cell],
    ) -> Result<Self, Refusal> {
        let (mut live, mut generated, mut needed) = (target.clone(), Vec::new(), Vec::new());
        for &cell in interior.iter().rev() {
            if live.contains(&cell) || scored.contains(&cell) {
                ensure!(
                    generated.len().max(live.len()) <= 128,
                    "its patterns need more than 128 bits"
                );
                generated.insert(0, cell);
                needed.insert(0, live.clone());
                live.remove(&cell);
                live.extend(neighbors.iter().map(|&n| plus(cell, n)));
            }
        }
        Ok(Self { target, scored, generated, needed })
    }

    /// For each boundary pattern, the expected potential of the target, plus the scored cells'
    /// mean expected entropy.
    fn expect(
        &self,
        grid: &Grid,
        boundary: &[u128],
        potentials: Vec<i64>,
        neighbors: &[Cell],
        coins: &[(Vec<u8>, Coin)],
    ) -> Result<Vec<i64>, Refusal> {
        let mut later = Table {
            mask: grid.mask(&self.target),
            patterns: grid.legal(&self.target)?,
            values: potentials,
        };
        ensure!(
            later.patterns.len() == later.values.len(),
            "a list of potentials has length {}, and its front needs {}",
            later.values.len(),
            later.patterns.len()
        );
        if self.generated.is_empty() {
            let value = |hint: &mut usize, &pattern: &u128| later.find(pattern, hint);
            return Ok(boundary.par_iter().map_init(|| 0, value).collect());
        }
        for (index, &cell) in self.generated.iter().enumerate().rev() {
            let context: Vec<Cell> = neighbors.iter().map(|&n| plus(cell, n)).collect();
            let placed =
                |symbols: &[u8]| context.iter().zip(symbols).map(|(&c, &s)| grid.write(c, s)).sum();
            let by_context: FxHashMap<u128, &Coin> =
                coins.iter().map(|(s, coin)| (placed(s), coin)).collect();
            let (context, one) = (grid.mask(&context), grid.write(cell, 1));
            let sharers = self.scored.contains(&cell).then_some(self.scored.len() as i64);
            let value = |hints: &mut [usize; 36], &pattern: &u128| {
                let coin = by_context[&(pattern & context)];
                let term = |&(symbol, units): &(u8, u64)| {
                    let next = later.find(
                        pattern | (one * u128::from(symbol)),
                        &mut hints[usize::from(symbol)],
                    );
                    i128::from(units) * i128::from(next)
                };
                let mean = (coin.units.iter().map(term).sum::<i128>() >> PROBABILITY_BITS) as i64;
                mean + sharers.map_or(0, |sharers| coin.entropy / sharers)
            };
            let values =
                |patterns: &[u128]| patterns.par_iter().map_init(|| [0; 36], value).collect();
            later = match self.needed[..index].last() {
                Some(cells) => {
                    let patterns = grid.legal(cells)?;
                    Table { mask: grid.mask(cells), values: values(&patterns), patterns }
                }
                None => Table { mask: 0, values: values(boundary), patterns: Vec::new() },
            };
        }
        Ok(later.values)
    }
}
