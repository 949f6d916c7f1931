//! The proof of a certificate, in integers alone. `docs/certificates.md` gives the argument.
//!
//! This file and `patterns.rs` use nothing else of the crate but the format. Every quantity is a
//! lower bound on its true value, since every division rounds down.

use std::collections::BTreeSet;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::format::{MAX_POTENTIAL, PROBABILITY_BITS, Shape, Statement, VALUE_BITS};
use super::patterns::{Cell, Grid, Marks, Refusal, Table, ensure, marks, plus};

/// What the encoder does in one context: its entropy, and each possible symbol's probability.
struct Coin {
    entropy: i64,
    units: Vec<(u8, u64)>,
}

/// Proves that the capacity is at least the claim, listing at most `room` patterns of any shape.
pub fn prove(statement: &Statement, room: usize) -> Result<(), Refusal> {
    let Statement { alphabet, claim, potentials, .. } = statement;
    ensure!((2..=10).contains(alphabet), "the alphabet must have 2 to 10 symbols");
    let forbidden = statement.forbidden.iter().map(|picture| marks(picture, *alphabet));
    let forbidden = forbidden.collect::<Result<Vec<Marks>, _>>()?;
    let neighbors: Vec<Cell> =
        statement.neighbors.iter().map(|&(i, j)| (i.into(), j.into())).collect();
    check_tile(&statement.tile, *alphabet, &forbidden)?;
    check_neighbors(&neighbors, &forbidden)?;
    let (window, interior, skew) = window(statement.window, &neighbors)?;
    ensure!(skew <= 1000, "the skew is more than 1000");
    let scored = usize::from(statement.scored);
    ensure!((1..=interior.len()).contains(&scored), "`scored` must count some interior cells");
    let in_range = |f: &i64| (-MAX_POTENTIAL..=MAX_POTENTIAL).contains(f);
    ensure!(potentials.iter().flatten().all(in_range), "a potential is out of range");

    let boundary: BTreeSet<Cell> =
        window.iter().filter(|c| interior.binary_search(c).is_err()).copied().collect();
    ensure!(boundary.len() <= 128, "the boundary has more than 128 cells");
    let mut routes = Vec::new();
    for (index, shift) in [(1, -skew), (0, 1)].into_iter().enumerate() {
        let front: BTreeSet<Cell> =
            boundary.iter().copied().filter(|&c| window.contains(&plus(c, shift))).collect();
        let moved = front.iter().map(|&cell| plus(cell, shift)).collect();
        let scored = &interior[..if index == 0 { scored } else { 0 }];
        routes.push((Route::new(moved, scored, &interior, &neighbors), &potentials[index], 1));
        routes.push((Route::new(front, &[], &interior, &neighbors), &potentials[index], -1));
    }
    let generated = routes.iter().flat_map(|route| &route.0.generated);
    let grid = Grid::new(
        boundary.iter().chain(generated).copied().collect(),
        *alphabet,
        &forbidden,
        room,
    )?;
    let coins = coins(statement, &neighbors, &forbidden, room)?;

    let patterns = grid.legal(&boundary)?;
    let mut rho = vec![0; patterns.len()];
    for (route, potentials, sign) in routes {
        let signed = potentials.iter().map(|f| sign * f).collect();
        let terms = route.expect(&grid, &patterns, signed, &neighbors, &coins)?;
        rho.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
    }
    // The tile makes the boundary's patterns at least one. No rate is below 0.
    let least = rho.into_iter().min().unwrap_or(0).max(0);
    let (numerator, denominator) = decimal(claim)?;
    ensure!(
        numerator << VALUE_BITS <= i128::from(least) * denominator,
        "it claims {claim}, and its potentials prove only {least}/2^{VALUE_BITS}"
    );
    Ok(())
}

fn check_tile(picture: &str, alphabet: u8, forbidden: &[Marks]) -> Result<(), Refusal> {
    let tile = marks(picture, alphabet)?;
    let rows = picture.split('/').count() as i32;
    let columns = tile.len() as i32 / rows;
    ensure!(!picture.contains('.'), "the tile needs a symbol in every cell");
    let at = |(i, j): Cell| tile[(i.rem_euclid(rows) * columns + j.rem_euclid(columns)) as usize].1;
    let lies_at =
        |pattern: &Marks, place| pattern.iter().all(|&(cell, s)| at(plus(place, cell)) == s);
    let illegal = forbidden.iter().any(|pattern| tile.iter().any(|mark| lies_at(pattern, mark.0)));
    ensure!(!illegal, "the tile, repeated, contains a forbidden pattern");
    Ok(())
}

fn check_neighbors(neighbors: &[Cell], forbidden: &[Marks]) -> Result<(), Refusal> {
    let ordered = neighbors.iter().chain([&(0, 0)]).is_sorted_by(|a, b| a < b);
    ensure!(
        ordered && neighbors.len() < 128,
        "the neighbors must be distinct, in order, and precede (0,0)"
    );
    let seen = |mark: &(Cell, u8)| mark.0 == (0, 0) || neighbors.contains(&mark.0);
    ensure!(forbidden.iter().flatten().all(seen), "the neighbors do not cover a forbidden pattern");
    Ok(())
}

/// The window's cells, its interior in raster order, and its skew.
fn window(shape: Shape, neighbors: &[Cell]) -> Result<(BTreeSet<Cell>, Vec<Cell>, i32), Refusal> {
    match shape {
        Shape::Strip { length, t } => {
            let interior: Vec<Cell> = (0..length.into()).map(|j| (0, j)).collect();
            let read =
                interior.iter().flat_map(|&cell| neighbors.iter().map(move |&n| plus(cell, n)));
            Ok((read.chain(interior.iter().copied()).collect(), interior, t.into()))
        }
        Shape::Parallelogram { r, s, t } => {
            ensure!(r <= 128 && s <= 128, "a side of the window is longer than 128");
            let t = i32::from(t);
            ensure!(neighbors.iter().all(|(i, j)| t * i + j <= 0), "the window's skew is unsound");
            let row = |i: i32| (0..s.into()).map(move |k: i32| (i, k - t * i));
            let window: BTreeSet<Cell> = (0..r.into()).flat_map(row).collect();
            let inside = |&cell: &Cell| neighbors.iter().all(|&n| window.contains(&plus(cell, n)));
            let interior = window.iter().copied().filter(inside).collect();
            Ok((window, interior, t))
        }
    }
}

/// Every context's symbols in raster order, with its coin.
fn coins(
    statement: &Statement,
    neighbors: &[Cell],
    forbidden: &[Marks],
    room: usize,
) -> Result<Vec<(Vec<u8>, Coin)>, Refusal> {
    let cells = neighbors.iter().copied().chain([(0, 0)]).collect();
    let grid = Grid::new(cells, statement.alphabet, forbidden, room / 8)?;
    let completing: Vec<_> =
        forbidden.iter().filter_map(|pattern| grid.test(pattern, (0, 0))).collect();
    let mut listed: FxHashMap<&str, &[u64]> =
        statement.coins.iter().map(|c| (&c.0[..], &c.1[..])).collect();
    ensure!(listed.len() == statement.coins.len(), "a context is listed twice");
    let mut coins = Vec::new();
    for context in grid.legal(&neighbors.iter().copied().collect())? {
        let symbols: Vec<u8> = neighbors.iter().map(|&cell| grid.read(context, cell)).collect();
        let name: String = symbols.iter().map(|&symbol| char::from(b'0' + symbol)).collect();
        let allows = |&symbol: &u8| {
            let written = context | grid.write((0, 0), symbol);
            completing.iter().all(|&(mask, value)| written & mask != value)
        };
        let allowed: Vec<u8> = (0..statement.alphabet).filter(allows).collect();
        let units: Vec<(u8, u64)> = match listed.remove(&name[..]) {
            Some(units) => {
                ensure!(
                    units.len() == usize::from(statement.alphabet),
                    "context {name} needs a probability for each symbol"
                );
                (0..).zip(units.iter().copied()).filter(|units| units.1 > 0).collect()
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
            units.iter().all(|units| allowed.contains(&units.0)),
            "context {name} may write a forbidden pattern"
        );
        let total: u128 = units.iter().map(|units| u128::from(units.1)).sum();
        ensure!(
            total == 1 << PROBABILITY_BITS,
            "the probabilities of context {name} do not sum to 1"
        );
        let bits: i128 = units.iter().map(|&(_, n)| i128::from(n) * i128::from(surprise(n))).sum();
        coins.push((symbols, Coin { entropy: (bits >> PROBABILITY_BITS) as i64, units }));
    }
    ensure!(listed.is_empty(), "a coin's context is not a legal context");
    Ok(coins)
}

/// A lower bound on −log2 of a probability, which is from 1 to 2^52 units.
fn surprise(units: u64) -> i64 {
    // Squaring x in [1, 2] doubles its logarithm, so each square shows one more binary digit.
    // With x rounded up throughout, log2(units) ≤ (log + log2 x) / 2^digits, and log2 x ≤ 1.
    let mut log = i64::from(units.ilog2());
    let mut x = u128::from(units) << (62 - log);
    for _ in 0..VALUE_BITS {
        x = (x * x).div_ceil(1 << 62);
        log *= 2;
        if x >= 2 << 62 {
            (x, log) = (x.div_ceil(2), log + 1);
        }
    }
    ((i64::from(PROBABILITY_BITS) << VALUE_BITS) - (log + 1)).max(0)
}

/// The interior cells to generate, in order, to know the symbols of `target` and of `scored`.
struct Route<'a> {
    target: BTreeSet<Cell>,
    scored: &'a [Cell],
    generated: Vec<Cell>,
    /// After each generated cell, the cells that are still needed.
    needed: Vec<BTreeSet<Cell>>,
}

impl<'a> Route<'a> {
    fn new(
        target: BTreeSet<Cell>,
        scored: &'a [Cell],
        interior: &[Cell],
        neighbors: &[Cell],
    ) -> Self {
        let (mut live, mut generated, mut needed) = (target.clone(), Vec::new(), Vec::new());
        for &cell in interior.iter().rev() {
            if live.contains(&cell) || scored.contains(&cell) {
                generated.insert(0, cell);
                needed.insert(0, live.clone());
                live.remove(&cell);
                live.extend(neighbors.iter().map(|&n| plus(cell, n)));
            }
        }
        Self { target, scored, generated, needed }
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
            let value = |hints: &mut [usize; 10], &pattern: &u128| {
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
                |patterns: &[u128]| patterns.par_iter().map_init(|| [0; 10], value).collect();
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

/// A decimal number as a fraction.
fn decimal(text: &str) -> Result<(i128, i128), Refusal> {
    let (whole, part) = text.split_once('.').unwrap_or((text, "0"));
    let digits = || whole.bytes().chain(part.bytes());
    let plain = whole.len() == 1
        && (1..=18).contains(&part.len())
        && digits().all(|digit| digit.is_ascii_digit());
    ensure!(plain, "the claim must be a decimal such as 0.425, with at most 18 places");
    Ok((
        digits().fold(0, |sum, digit| 10 * sum + i128::from(digit - b'0')),
        10i128.pow(part.len() as u32),
    ))
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn surprise_is_just_below_the_logarithm() {
        let mut generator = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let random =
            (0..5000).map(|_| (generator.random::<u64>() >> generator.random_range(12..64)).max(1));
        for units in random.chain([1, 2, 3, (1 << 52) - 1, 1 << 52]) {
            let truth = (52.0 - (units as f64).log2()) * (1u64 << VALUE_BITS) as f64;
            let short = truth - surprise(units) as f64;
            assert!((-0.02..1.1).contains(&short), "{units} is short by {short}");
        }
    }
}
