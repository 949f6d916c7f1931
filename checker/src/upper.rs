//! The checks of an upper certificate. `docs/upper.md` gives the argument.
//!
//! Every quantity is an upper bound on its true value.

use std::collections::BTreeSet;

use rayon::prelude::*;

use crate::arithmetic::{decimal, surprise_at_most};
use crate::format::{
    Generator, MAX_POTENTIAL, PROBABILITY_BITS, Side, UpperStatement, VALUE_BITS, premises,
};
use crate::legal::{Legal, Path, Rules};
use crate::patterns::{Cell, Set, anchored, below, cells, cuboid, is_among, plus, unit};
use crate::refusal::{Refusal, ensure};
use crate::theorem::{Constraint, Theorem};
use crate::working::Working;

const MOST_SYMMETRIES: usize = 2000;

/// A map of the patterns on the box.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Symmetry {
    /// For each place of a pattern, the one whose symbol it takes.
    sources: Vec<usize>,
    /// The new name of each symbol.
    names: Vec<u8>,
}

/// A value for each legal pattern on some cells of the box.
struct Table {
    patterns: Legal,
    values: Vec<i64>,
}

/// Proves that the capacity is at most the claim, listing at most `room` patterns of any shape.
pub fn prove(statement: &UpperStatement, room: usize) -> Result<Theorem, Refusal> {
    let UpperStatement { side, claim, potentials, .. } = statement;
    ensure!(*side == Side::Upper, "it is no upper certificate");
    let given = Constraint::of(&premises!(statement))?;
    let dimension = given.dimension;
    // From here on, cells are in scan coordinates, and a symbol is a class.
    let working = Working::of(&premises!(statement), &given)?;
    let sizes: Vec<u64> = working.labels.iter().map(|set| set.count_ones().into()).collect();
    let rules = Rules { alphabet: sizes.len(), forbidden: &working.forbidden, room };
    let window = BTreeSet::from_iter(cuboid(&statement.size, dimension, 128)?);
    let tested = cells(std::slice::from_ref(&statement.cell), dimension, 1)?[0];
    ensure!(window.contains(&tested), "the tested cell is outside the box");
    let whole = rules.legal(&window)?;
    let group = group(&statement.symmetries, dimension, &whole.cells, rules, &sizes)?;

    // The sum at a pattern is that of its values in these tables.
    let mut tables = vec![surprises(&statement.coin, &window, tested, rules, &sizes)?];
    ensure!(potentials.len() == dimension, "each axis needs a list of potentials");
    for (axis, potentials) in (4 - dimension..4).zip(potentials) {
        let in_range = |f: &i64| (-MAX_POTENTIAL..=MAX_POTENTIAL).contains(f);
        ensure!(potentials.iter().all(in_range), "a potential is out of range");
        // The overlap moved a step on is the cells that can step back.
        for sign in [1, -1] {
            let step = unit(axis).map(|at| -sign * at);
            let shape = window.iter().copied().filter(|&cell| window.contains(&plus(cell, step)));
            let patterns = rules.legal(&shape.collect())?;
            ensure!(
                patterns.count == potentials.len(),
                "a list of potentials has the wrong length"
            );
            let values = potentials.iter().map(|f| i64::from(sign) * f).collect();
            tables.push(Table { patterns, values });
        }
    }

    let places = Vec::from_iter(tables.iter().map(|own| whole.places(own.patterns.cells.clone())));
    let sum = |z: &[u8], member: &Symmetry| -> i128 {
        let value = |(table, places): (&Table, &Vec<usize>)| {
            let number = table.patterns.number(places.iter().map(|&at| member.image(z, at)));
            i128::from(table.values[number.expect("a symmetry keeps a pattern legal")])
        };
        tables.iter().zip(&places).map(value).sum()
    };
    // The patterns of an orbit have the same total, so the least one stands for them all.
    let total = |_: &mut (), z: &[u8]| {
        let is_no_less = |g: &Symmetry| (0..z.len()).map(|at| g.image(z, at)).ge(z.iter().copied());
        group.iter().all(is_no_less).then(|| group.iter().map(|g| sum(z, g)).sum::<i128>())
    };
    let greatest = whole.map(|| (), total).max().flatten();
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

/// For each legal pattern on the tested cell and those before it, the test coin's surprise and the
/// bits within the tested cell's class.
fn surprises(
    coin: &[u64],
    window: &BTreeSet<Cell>,
    tested: Cell,
    rules: Rules,
    sizes: &[u64],
) -> Result<Table, Refusal> {
    let contexts = rules.legal(&window.range(..tested).copied().collect())?;
    ensure!(coin.len() == contexts.count * sizes.len(), "the test coin has the wrong length");
    let total = |units: &[u64]| units.iter().map(|&n| u128::from(n)).sum::<u128>();
    ensure!(
        coin.chunks(sizes.len()).all(|units| total(units) <= 1 << PROBABILITY_BITS),
        "the test coin sums to more than 1 in some context"
    );
    let patterns = rules.legal(&window.range(..=tested).copied().collect())?;
    let (context, own) = (patterns.places(contexts.cells.clone()), patterns.places([tested])[0]);
    let within = |size: &u64| surprise_at_most((1 << PROBABILITY_BITS) / size);
    let within: Vec<i64> = sizes.iter().map(within).collect();
    let value = |path: &mut Path, z: &[u8]| {
        let symbol = usize::from(z[own]);
        let units = coin[path.seek_symbols(|at| z[context[at]]) * sizes.len() + symbol];
        ensure!(units > 0, "the test coin is 0 on a symbol that may occur");
        Ok(surprise_at_most(units) + within[symbol])
    };
    let values = patterns.map(|| contexts.path(), value).collect::<Result<_, _>>()?;
    Ok(Table { patterns, values })
}

/// All products of the generators, once each is seen to be a symmetry.
fn group(
    generators: &[Generator],
    dimension: usize,
    cells: &[Cell],
    rules: Rules,
    sizes: &[u64],
) -> Result<Vec<Symmetry>, Refusal> {
    ensure!(generators.len() <= MOST_SYMMETRIES, "there are over {MOST_SYMMETRIES} symmetries");
    let checked = |generator| Symmetry::checked(generator, dimension, cells, rules, sizes);
    let generators = generators.iter().map(checked).collect::<Result<Vec<_>, _>>()?;
    let identity =
        Symmetry { sources: (0..cells.len()).collect(), names: below(sizes.len()).collect() };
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
        cells: &[Cell],
        Rules { forbidden, .. }: Rules,
        sizes: &[u64],
    ) -> Result<Self, Refusal> {
        let is_one_to_one = |mut images: Vec<u8>, first: u8, count: usize| {
            images.sort();
            images.into_iter().eq((first..=u8::MAX).take(count))
        };
        ensure!(
            is_one_to_one(axes.iter().map(|axis| axis.unsigned_abs()).collect(), 1, dimension)
                && is_one_to_one(names.clone(), 0, sizes.len()),
            "a symmetry is not one-to-one on the axes or on the symbols"
        );
        let keeps_size = |(&name, &size): (&u8, &u64)| sizes[usize::from(name)] == size;
        ensure!(names.iter().zip(sizes).all(keeps_size), "a symmetry changes a class's size");

        let last = cells[cells.len() - 1];
        let moved = |cell: Cell| {
            let mut image = cell;
            for (to, &axis) in (4 - dimension..4).zip(axes) {
                let from = usize::from(axis.unsigned_abs()) + 3 - dimension;
                image[to] = if axis < 0 { last[from] - cell[from] } else { cell[from] };
            }
            image
        };
        let renamed = |set: Set| Set::of(set.symbols().map(|symbol| names[usize::from(symbol)]));
        for pattern in forbidden {
            let image = pattern.iter().map(|&(cell, set)| (moved(cell), renamed(set)));
            let is_kept = is_among(&anchored(image.collect()), forbidden)?;
            ensure!(is_kept, "a symmetry does not keep the forbidden patterns");
        }
        let source = |&cell: &Cell| cells.iter().position(|&other| moved(other) == cell);
        let sources: Vec<usize> = cells.iter().filter_map(source).collect();
        ensure!(sources.len() == cells.len(), "a symmetry does not keep the box");
        Ok(Self { sources, names: names.clone() })
    }

    fn then(&self, next: &Self) -> Self {
        Self {
            sources: next.sources.iter().map(|&source| self.sources[source]).collect(),
            names: self.names.iter().map(|&name| next.names[usize::from(name)]).collect(),
        }
    }

    /// The symbol that a pattern's image has at a place.
    fn image(&self, pattern: &[u8], place: usize) -> u8 {
        self.names[usize::from(pattern[self.sources[place]])]
    }
}
