//! The checks of an upper certificate. `docs/upper.md` gives the argument.
//!
//! Every quantity is an upper bound on its true value.

use std::collections::BTreeSet;

use rayon::prelude::*;

use crate::arithmetic::{CLAIM_UNIT, divided_up, surprise_at_most};
use crate::constraint::Constraint;
use crate::format::{MAX_POTENTIAL, PROBABILITY_BITS, Side, UpperStatement, VALUE_BITS, premises};
use crate::legal::{Legal, Path, Rules};
use crate::patterns::{Cell, cells, cuboid, plus, unit};
use crate::refusal::{Refusal, ensure};
use crate::symmetry::{self, Symmetry};
use crate::theorem::Theorem;
use crate::working::Working;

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
    let Working { forbidden, weights, .. } = &working;
    let rules = Rules { alphabet: sizes.len(), forbidden, weights, room };
    let window = BTreeSet::from_iter(cuboid(&statement.size, dimension, 128)?);
    let tested = cells(std::slice::from_ref(&statement.cell), dimension, 1)?[0];
    ensure!(window.contains(&tested), "the tested cell is outside the box");
    let holds = |cell: Cell| window.contains(&plus(tested, cell));
    ensure!(
        weights.cells().into_iter().all(holds),
        "the box does not hold a weighted pattern that ends at the tested cell"
    );
    let whole = rules.legal(&window)?;
    let generators = symmetry::checked(&statement.symmetries, dimension, &whole.cells, rules)?;
    let keeps_sizes = |g: &Symmetry| g.names.iter().map(|&k| &sizes[usize::from(k)]).eq(&sizes);
    ensure!(generators.iter().all(keeps_sizes), "a symmetry changes a class's size");
    let group = symmetry::group(&generators, whole.cells.len(), sizes.len())?;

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
    let claimed = given.claimed(claim)? << VALUE_BITS;
    // With no legal pattern there is no array, and then any claim holds.
    if let Some(total) = whole.map(|| (), total).max().flatten() {
        let greatest = divided_up(total, group.len() as i128);
        ensure!(
            greatest * CLAIM_UNIT <= claimed,
            "it claims {claim}, and its potentials prove only {greatest}/2^{VALUE_BITS}"
        );
    }
    Ok(Theorem::at_most(given, claim))
}

/// For each legal pattern on the tested cell and those before it, the test coin's surprise, the bits
/// within the tested cell's class, and those of the weighted patterns that end there.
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
    let weighted = patterns.places(rules.weights.cells().into_iter().map(|at| plus(tested, at)));
    let weight_bits = rules.weights.bits(Side::Upper);
    let value = |path: &mut Path, z: &[u8]| {
        let symbol = usize::from(z[own]);
        let units = coin[path.seek_symbols(|at| z[context[at]]) * sizes.len() + symbol];
        ensure!(units > 0, "the test coin is 0 on a symbol that may occur");
        let classes = Vec::from_iter(weighted.iter().map(|&at| z[at]));
        Ok(surprise_at_most(units) + within[symbol] + weight_bits(&classes))
    };
    let values = patterns.map(|| contexts.path(), value).collect::<Result<_, _>>()?;
    Ok(Table { patterns, values })
}
