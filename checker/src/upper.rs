//! The checks of an upper certificate. `docs/upper.md` gives the argument.
//!
//! Every quantity is an upper bound on its true value.

use std::collections::BTreeSet;

use rayon::prelude::*;

use crate::arithmetic::{decimal, surprise_at_most};
use crate::format::{Generator, MAX_POTENTIAL, PROBABILITY_BITS, Side, UpperStatement, VALUE_BITS};
use crate::patterns::{Cell, Grid, Marks, Table, anchored, cells, plus};
use crate::refusal::{Refusal, ensure};
use crate::theorem::{Constraint, Theorem};
use crate::working::Working;

const MOST_SYMMETRIES: usize = 2000;

/// A map of the patterns on the box.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Symmetry {
    /// For each of the grid's cells, the one whose symbol it takes.
    sources: Vec<usize>,
    /// The new name of each symbol.
    names: Vec<u8>,
}

/// Proves that the capacity is at most the claim, listing at most `room` patterns of any shape.
pub fn prove(statement: &UpperStatement, room: usize) -> Result<Theorem, Refusal> {
    let UpperStatement { side, claim, potentials, .. } = statement;
    ensure!(*side == Side::Upper, "it is no upper certificate");
    let given = Constraint::of(&statement.premises())?;
    let dimension = given.dimension;
    // From here on, cells are in scan coordinates, and a symbol is a class.
    let working = Working::of(&statement.premises(), &given)?;
    let corners = cells(&[statement.size.clone(), statement.cell.clone()], dimension, 2)?;
    let (window, tested) = (cuboid(corners[0], dimension)?, corners[1]);
    ensure!(window.contains(&tested), "the tested cell is outside the box");
    let grid = Grid::new(window.clone(), working.sizes.len() as u8, &working.forbidden, room)?;
    let group = group(&statement.symmetries, dimension, &grid, &working)?;

    // The sum at a pattern is that of its values in these tables.
    let mut tables = vec![surprises(&statement.coin, &window, tested, &grid, &working.sizes)?];
    ensure!(potentials.len() == dimension, "each axis needs a list of potentials");
    for (axis, potentials) in (4 - dimension..4).zip(potentials) {
        let in_range = |f: &i64| (-MAX_POTENTIAL..=MAX_POTENTIAL).contains(f);
        ensure!(potentials.iter().all(in_range), "a potential is out of range");
        // The overlap moved a step on is the cells that can step back.
        for sign in [1, -1] {
            let step = std::array::from_fn(|at| if at == axis { -sign } else { 0 });
            let shape = window.iter().copied().filter(|&cell| window.contains(&plus(cell, step)));
            let shape: BTreeSet<Cell> = shape.collect();
            let patterns = grid.legal(&shape)?;
            ensure!(
                patterns.len() == potentials.len(),
                "a list of potentials has the wrong length"
            );
            let values = potentials.iter().map(|f| i64::from(sign) * f).collect();
            tables.push(Table { mask: grid.mask(&shape), patterns, values });
        }
    }

    // The patterns of an orbit have the same total, so the least one stands for them all.
    let is_least =
        |&z: &u128| group.iter().all(|member| member.image(z, grid.bits).ge(symbols(z, &grid)));
    let total = |z: u128| {
        let images = group.iter().map(|member| packed(member.image(z, grid.bits), grid.bits));
        let values = |image| tables.iter().map(move |table| table.find(image, &mut 0));
        images.flat_map(values).map(i128::from).sum::<i128>()
    };
    let greatest = grid.legal(&window)?.into_par_iter().filter(is_least).map(total).max();
    // With no legal pattern there is no array, and then any claim holds.
    let greatest =
        greatest.unwrap_or(0).max(0).unsigned_abs().div_ceil(group.len() as u128) as i128;
    let (numerator, denominator) = decimal(claim)?;
    ensure!(
        greatest.checked_mul(denominator).is_some_and(|scaled| scaled <= numerator << VALUE_BITS),
        "it claims {claim}, and its potentials prove only {greatest}/2^{VALUE_BITS}"
    );
    Ok(given.has_at_most(claim))
}

/// The cells of a box whose first is the origin.
fn cuboid(sides: Cell, dimension: usize) -> Result<BTreeSet<Cell>, Refusal> {
    let sides: Cell =
        std::array::from_fn(|axis| if axis + dimension < 4 { 1 } else { sides[axis] });
    let is_small = sides.iter().all(|side| (1..=128).contains(side));
    ensure!(is_small && sides.iter().product::<i32>() <= 128, "the box must have 1 to 128 cells");
    let cell = |number: i32| {
        std::array::from_fn(|axis| number / sides[..axis].iter().product::<i32>() % sides[axis])
    };
    Ok((0..sides.iter().product()).map(cell).collect())
}

/// For each legal pattern on the tested cell and those before it, the test coin's surprise and the
/// bits within the tested cell's class.
fn surprises(
    coin: &[u64],
    window: &BTreeSet<Cell>,
    tested: Cell,
    grid: &Grid,
    sizes: &[u64],
) -> Result<Table, Refusal> {
    let before: BTreeSet<Cell> = window.range(..tested).copied().collect();
    let contexts = grid.legal(&before)?;
    ensure!(coin.len() == contexts.len() * sizes.len(), "the test coin has the wrong length");
    let total = |units: &[u64]| units.iter().map(|&n| u128::from(n)).sum::<u128>();
    ensure!(
        coin.chunks(sizes.len()).all(|units| total(units) <= 1 << PROBABILITY_BITS),
        "the test coin sums to more than 1 in some context"
    );
    let starts = (0..).step_by(sizes.len()).take(contexts.len()).collect();
    let starts = Table { mask: grid.mask(&before), patterns: contexts, values: starts };
    let within = |size: &u64| surprise_at_most((1 << PROBABILITY_BITS) / size);
    let within: Vec<i64> = sizes.iter().map(within).collect();
    let value = |hint: &mut usize, &pattern: &u128| {
        let symbol = usize::from(grid.read(pattern, tested));
        let units = coin[starts.find(pattern, hint) as usize + symbol];
        ensure!(units > 0, "the test coin is 0 on a symbol that may occur");
        Ok(surprise_at_most(units) + within[symbol])
    };
    let shape: BTreeSet<Cell> = window.range(..=tested).copied().collect();
    let patterns = grid.legal(&shape)?;
    let values = patterns.par_iter().map_init(|| 0, value).collect::<Result<_, _>>()?;
    Ok(Table { mask: grid.mask(&shape), patterns, values })
}

/// All products of the generators, once each is seen to be a symmetry.
fn group(
    generators: &[Generator],
    dimension: usize,
    grid: &Grid,
    working: &Working,
) -> Result<Vec<Symmetry>, Refusal> {
    ensure!(generators.len() <= MOST_SYMMETRIES, "there are over {MOST_SYMMETRIES} symmetries");
    let checked = |generator| Symmetry::checked(generator, dimension, grid, working);
    let generators = generators.iter().map(checked).collect::<Result<Vec<_>, _>>()?;
    let identity = Symmetry {
        sources: (0..grid.cells.len()).collect(),
        names: (0..working.sizes.len() as u8).collect(),
    };
    let (mut group, mut waiting) = (BTreeSet::from([identity.clone()]), vec![identity]);
    while let Some(member) = waiting.pop() {
        let products = generators.iter().map(|generator| member.then(generator));
        waiting.extend(products.filter(|product| group.insert(product.clone())));
        ensure!(group.len() <= MOST_SYMMETRIES, "there are over {MOST_SYMMETRIES} symmetries");
    }
    Ok(group.into_iter().collect())
}

impl Symmetry {
    fn checked(
        Generator { axes, symbols: names }: &Generator,
        dimension: usize,
        grid: &Grid,
        Working { forbidden, sizes }: &Working,
    ) -> Result<Self, Refusal> {
        let is_one_to_one = |mut images: Vec<u8>, first: u8, count: usize| {
            images.sort();
            images.into_iter().eq((first..).take(count))
        };
        ensure!(
            is_one_to_one(axes.iter().map(|axis| axis.unsigned_abs()).collect(), 1, dimension)
                && is_one_to_one(names.clone(), 0, sizes.len()),
            "a symmetry is not one-to-one on the axes or on the symbols"
        );
        let keeps_size = |(&name, &size): (&u8, &u64)| sizes[usize::from(name)] == size;
        ensure!(names.iter().zip(sizes).all(keeps_size), "a symmetry changes a class's size");

        let last = grid.cells[0];
        let moved = |cell: Cell| {
            let mut image = cell;
            for (to, &axis) in (4 - dimension..4).zip(axes) {
                let from = usize::from(axis.unsigned_abs()) + 3 - dimension;
                image[to] = if axis < 0 { last[from] - cell[from] } else { cell[from] };
            }
            image
        };
        let is_kept = |pattern: &Marks| {
            let image =
                pattern.iter().map(|&(cell, symbol)| (moved(cell), names[usize::from(symbol)]));
            forbidden.binary_search(&anchored(image.collect())).is_ok()
        };
        ensure!(forbidden.iter().all(is_kept), "a symmetry does not keep the forbidden patterns");
        let source = |&cell: &Cell| grid.cells.iter().position(|&other| moved(other) == cell);
        let sources: Vec<usize> = grid.cells.iter().filter_map(source).collect();
        ensure!(sources.len() == grid.cells.len(), "a symmetry does not keep the box");
        Ok(Self { sources, names: names.clone() })
    }

    fn then(&self, next: &Self) -> Self {
        Self {
            sources: next.sources.iter().map(|&source| self.sources[source]).collect(),
            names: self.names.iter().map(|&name| next.names[usize::from(name)]).collect(),
        }
    }

    /// The symbols of a pattern's image, from the highest place to the lowest.
    fn image(&self, pattern: u128, bits: usize) -> impl Iterator<Item = u8> {
        let renamed = move |&source: &usize| self.names[usize::from(symbol(pattern, source, bits))];
        self.sources.iter().rev().map(renamed)
    }
}

fn symbol(pattern: u128, index: usize, bits: usize) -> u8 {
    (pattern >> (index * bits)) as u8 & ((1 << bits) - 1)
}

/// A pattern's symbols, from the highest place to the lowest.
fn symbols(pattern: u128, grid: &Grid) -> impl Iterator<Item = u8> {
    (0..grid.cells.len()).rev().map(move |index| symbol(pattern, index, grid.bits))
}

fn packed(symbols: impl Iterator<Item = u8>, bits: usize) -> u128 {
    symbols.fold(0, |higher, symbol| higher << bits | u128::from(symbol))
}
