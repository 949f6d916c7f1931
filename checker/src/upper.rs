//! The checks of an upper certificate. `docs/upper.md` gives the argument.
//!
//! Every quantity is an upper bound on its true value.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::prelude::*;

use crate::arithmetic::{CLAIM_UNIT, divided_up, surprise_at_most};
use crate::constraint::Constraint;
use crate::format::{MAX_POTENTIAL, PROBABILITY_BITS, Side, UpperStatement, VALUE_BITS, premises};
use crate::legal::{Legal, Rules};
use crate::patterns::{Cell, ORIGIN, cells, cuboid, plus, unit};
use crate::refusal::{Refusal, ensure};
use crate::symmetry::{self, Symmetry};
use crate::theorem::Theorem;
use crate::working::Working;

const MOST_TESTS: usize = 2048;
const CERTAIN: u64 = 1 << PROBABILITY_BITS;
/// Stands for the surprise at a symbol that has no probability. No other is negative.
const INFINITE: i64 = -1;

/// A cell of the box, and a coin that guesses it from those before it in some order.
struct Test<'a> {
    cell: Cell,
    /// For each axis, −1 if the order runs backward along it, and otherwise 1.
    signs: Cell,
    share: i128,
    coin: &'a [u64],
    /// Whether the coin leaves out symbol 0, which then has what the others leave.
    is_short: bool,
}

/// The box, and σ at each of its legal patterns, as far as it has been added up.
struct Sums<'a> {
    rules: Rules<'a>,
    window: BTreeSet<Cell>,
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
    let tests = tests(statement, dimension)?;
    let are_inside = tests.iter().all(|test| window.contains(&test.cell));
    ensure!(are_inside, "the tested cell is outside the box");
    let forward = Vec::from_iter(tests.iter().filter(|test| test.signs == [1; 4]));
    ensure!(!forward.is_empty(), "no test is in raster order");
    let holds_weights =
        |test: &&Test| weights.cells().iter().all(|&at| window.contains(&plus(test.cell, at)));
    ensure!(
        forward.iter().all(holds_weights),
        "the box does not hold a weighted pattern that ends at the tested cell"
    );
    let patterns = rules.legal(&window)?;
    let generators = symmetry::checked(&statement.symmetries, dimension, &patterns.cells, rules)?;
    let keeps_sizes = |g: &Symmetry| g.names.iter().map(|&k| &sizes[usize::from(k)]).eq(&sizes);
    ensure!(generators.iter().all(keeps_sizes), "a symmetry changes a class's size");
    let group = symmetry::group(&generators, patterns.cells.len(), sizes.len())?;

    let mut sums = Sums { rules, window, values: vec![0; patterns.count], patterns };
    let all_shares = tests.iter().map(|test| test.share).sum();
    tests.iter().try_for_each(|test| sums.add_surprise(test, all_shares))?;
    let forward_shares = forward.iter().map(|test| test.share).sum();
    forward.iter().try_for_each(|test| sums.add_weights(test, forward_shares, &sizes))?;
    ensure!(potentials.len() == dimension, "each axis needs a list of potentials");
    for (axis, potentials) in (4 - dimension..4).zip(potentials) {
        sums.add_potentials(axis, potentials)?;
    }

    let Sums { patterns, values, .. } = &sums;
    // The patterns of an orbit have the same total, so the least one stands for them all.
    let others = &group[1..];
    let of_others = |z: &[u8]| {
        let image = |g| (0..z.len()).map(move |at| Symmetry::image(g, z, at));
        let sum = |g| values[patterns.number(image(g)).expect("a symmetry keeps a pattern legal")];
        let is_least = others.iter().all(|g| image(g).ge(z.iter().copied()));
        is_least.then(|| others.iter().map(sum).map(i128::from).sum::<i128>())
    };
    let totals =
        patterns.map(of_others).zip(values).map(|(rest, &own)| Some(rest? + i128::from(own)));
    let claimed = given.claimed(claim)? << VALUE_BITS;
    // With no legal pattern there is no array, and then any claim holds.
    if let Some(total) = totals.max().flatten() {
        let greatest = divided_up(total, group.len() as i128);
        ensure!(
            greatest * CLAIM_UNIT <= claimed,
            "it claims {claim}, and its potentials prove only {greatest}/2^{VALUE_BITS}"
        );
    }
    Ok(Theorem::at_most(given, claim))
}

/// The tests that a statement lists, or else its one `cell` and `coin`.
fn tests(statement: &UpperStatement, dimension: usize) -> Result<Vec<Test<'_>>, Refusal> {
    let UpperStatement { cell, coin, tests, version, .. } = statement;
    let padded =
        |cell: &Vec<i32>| cells(std::slice::from_ref(cell), dimension, 1).map(|one| one[0]);
    if tests.is_empty() {
        let cell = padded(cell)?;
        return Ok(vec![Test { cell, signs: [1; 4], share: 1, coin, is_short: false }]);
    }
    ensure!(*version >= 3, "`tests` needs format version 3");
    ensure!(cell.is_empty() && coin.is_empty(), "it has `tests`, and a `cell` or a `coin` too");
    ensure!(tests.len() <= MOST_TESTS, "there are over {MOST_TESTS} tests");
    let mut checked = Vec::new();
    for test in tests {
        ensure!(test.share > 0, "a test has no share");
        ensure!(test.backward.len() == dimension, "a test needs a direction for each axis");
        let mut signs = [1; 4];
        for (sign, &is_backward) in signs[4 - dimension..].iter_mut().zip(&test.backward) {
            *sign = if is_backward { -1 } else { 1 };
        }
        let (cell, share) = (padded(&test.cell)?, test.share.into());
        checked.push(Test { cell, signs, share, coin: &test.coin, is_short: true });
    }
    Ok(checked)
}

impl Test<'_> {
    /// A number of units times its share of a total, rounded up.
    fn part_of(&self, units: i64, total: i128) -> i64 {
        divided_up(self.share * i128::from(units), total) as i64
    }
}

impl Sums<'_> {
    /// Adds a term that depends on the numbers of a pattern's parts on some shapes.
    fn add<const N: usize>(
        &mut self,
        shapes: [&Legal; N],
        term: impl Fn([usize; N]) -> i64 + Sync,
    ) {
        let Self { patterns, values, .. } = self;
        let start = || shapes.map(|shape| shape.part(&shape.cells, patterns));
        patterns.update(values, start, |parts, block, sums| {
            let numbers = parts.each_mut().map(|part| part.numbers(block, 0));
            for (place, sum) in sums.iter_mut().enumerate() {
                *sum += term(numbers.each_ref().map(|own| own.at(place)));
            }
        });
    }

    /// Adds a test's share of its coin's surprise.
    fn add_surprise(&mut self, test: &Test, total: i128) -> Result<(), Refusal> {
        let rank = |cell: Cell| std::array::from_fn::<_, 4, _>(|at| test.signs[at] * cell[at]);
        let before = self.window.iter().copied().filter(|&cell| rank(cell) < rank(test.cell));
        let contexts = self.rules.legal(&before.collect())?;
        let (alphabet, left_out) = (self.rules.alphabet, usize::from(test.is_short));
        let listed = alphabet.saturating_sub(left_out);
        ensure!(listed > 0, "the test coin has no symbol to list");
        ensure!(test.coin.len() == contexts.count * listed, "the test coin has the wrong length");
        let sum = |units: &[u64]| units.iter().fold(0, |sum: u64, &n| sum.saturating_add(n));
        ensure!(
            test.coin.par_chunks(listed).all(|units| sum(units) <= CERTAIN),
            "the test coin sums to more than 1 in some context"
        );

        let mut surprises = vec![0; contexts.count * alphabet];
        let both = surprises.par_chunks_mut(alphabet).zip(test.coin.par_chunks(listed));
        both.for_each(|(surprises, units)| {
            let all = test.is_short.then(|| CERTAIN - sum(units)).into_iter();
            for (surprise, units) in surprises.iter_mut().zip(all.chain(units.iter().copied())) {
                *surprise = match units {
                    0 => INFINITE,
                    CERTAIN => 0,
                    _ => test.part_of(surprise_at_most(units), total),
                };
            }
        });
        let is_impossible = AtomicBool::new(false);
        // With nothing forbidden, the number of a pattern on one cell is its symbol.
        let tested =
            Rules { forbidden: &BTreeSet::new(), ..self.rules }.legal(&[test.cell].into())?;
        self.add([&contexts, &tested], |[context, symbol]| {
            let surprise = surprises[context * alphabet + symbol];
            if surprise == INFINITE {
                is_impossible.store(true, Ordering::Relaxed);
            }
            surprise
        });
        ensure!(!is_impossible.into_inner(), "the test coin is 0 on a symbol that may occur");
        Ok(())
    }

    /// Adds a test's share of the bits within its cell's class, and of the weighted patterns that end there.
    fn add_weights(&mut self, test: &Test, total: i128, sizes: &[u64]) -> Result<(), Refusal> {
        let weights = self.rules.weights;
        if weights.is_empty() && sizes.iter().all(|&size| size == 1) {
            return Ok(());
        }
        let placed = |cell: Cell| plus(test.cell, cell);
        let shape = weights.cells().into_iter().chain([ORIGIN]).map(placed);
        let shape = self.rules.legal(&shape.collect())?;
        let (own, weighted) =
            (shape.places([test.cell])[0], shape.places(weights.cells().into_iter().map(placed)));
        let within = Vec::from_iter(sizes.iter().map(|size| surprise_at_most(CERTAIN / size)));
        let weight_bits = weights.bits(Side::Upper);
        let bits = |z: &[u8]| {
            let classes = Vec::from_iter(weighted.iter().map(|&at| z[at]));
            test.part_of(within[usize::from(z[own])] + weight_bits(&classes), total)
        };
        let bits: Vec<i64> = shape.map(bits).collect();
        self.add([&shape], |[number]| bits[number]);
        Ok(())
    }

    /// Adds the potential of the overlap moved a step along an axis, and subtracts that of the overlap.
    fn add_potentials(&mut self, axis: usize, potentials: &[i64]) -> Result<(), Refusal> {
        let in_range = |f: &i64| (-MAX_POTENTIAL..=MAX_POTENTIAL).contains(f);
        ensure!(potentials.iter().all(in_range), "a potential is out of range");
        // The overlap moved a step on is the cells that can step back.
        for sign in [1, -1] {
            let stays =
                |cell: &Cell| self.window.contains(&plus(*cell, unit(axis).map(|at| -sign * at)));
            let shape = self.rules.legal(&self.window.iter().copied().filter(stays).collect())?;
            ensure!(shape.count == potentials.len(), "a list of potentials has the wrong length");
            self.add([&shape], |[number]| i64::from(sign) * potentials[number]);
        }
        Ok(())
    }
}
