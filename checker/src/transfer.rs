//! The checks of a transfer certificate, of either side. `docs/transfer.md` gives the argument.

use std::collections::BTreeSet;

use crate::arithmetic::{CLAIM_UNIT, LOG_BITS, divided_up};
use crate::constraint::Constraint;
use crate::eigenvalue::rate;
use crate::format::{Section, Side, Telling, TransferStatement, premises};
use crate::legal::Rules;
use crate::patterns::{Cell, Marks, ORIGIN, anchored, are_among, cells, marks};
use crate::refusal::{Refusal, ensure};
use crate::theorem::Theorem;
use crate::weights::Weights;
use crate::working::Working;

/// Proves the claim, holding at most `room` states.
pub fn prove(statement: &TransferStatement, room: usize) -> Result<Theorem, Refusal> {
    let TransferStatement { version, claim, mirrors, sections, .. } = statement;
    ensure!(*version >= 3, "transfer matrices need format version 3");
    let given = Constraint::of(&premises!(statement, None))?;
    let dimension = given.dimension;
    // From here on, cells are in scan coordinates, and symbols are the hidden ones.
    let working = Working::of(&premises!(statement, None), &given)?;
    let (forbidden, weights) = &restated(statement, &working, dimension)?;
    let rules = Rules { alphabet: working.labels.len(), forbidden, weights, room };

    let across = dimension - 1;
    ensure!(mirrors.len() == across, "`mirrors` needs an entry for each axis but the first");
    for (mirror, axis) in mirrors.iter().zip(4 - across..4) {
        mirror.check(axis, rules)?;
    }
    for Section { sides, wraps, .. } in sections {
        ensure!(sides.len() == across && wraps.len() == across, "a section needs {across} sides");
        let is_even = |(side, &wraps): (&i32, &bool)| !wraps || side % 2 == 0;
        ensure!(sides.iter().zip(wraps).all(is_even), "a side that wraps must be even");
    }

    let claimed = given.claimed(claim)? << LOG_BITS;
    if statement.side == Side::Upper {
        ensure!(sections.len() == 1, "an upper bound needs one section");
        let most = at_most(&sections[0], 0, rules)?;
        ensure!(
            most * CLAIM_UNIT <= claimed,
            "it claims {claim}, and its vector proves only {most}/2^{LOG_BITS}"
        );
        return Ok(Theorem::at_most(given, claim));
    }
    require_telling(statement.telling.as_ref(), &working.labels, dimension, rules)?;
    let least = at_least(statement, rules)?;
    ensure!(
        least * CLAIM_UNIT >= claimed,
        "it claims {claim}, and its vectors prove only {least}/2^{LOG_BITS}"
    );
    Ok(Theorem::at_least(given, claim))
}

/// The listed patterns and weights, once they are seen to say just what the working constraint does.
fn restated(
    TransferStatement { patterns, weighted, .. }: &TransferStatement,
    working: &Working,
    dimension: usize,
) -> Result<(BTreeSet<Marks>, Weights), Refusal> {
    let have_same_words = |one: &BTreeSet<Marks>, other: &BTreeSet<Marks>| {
        Ok(are_among(one.iter().cloned(), other)? && are_among(other.iter().cloned(), one)?)
    };
    ensure!(patterns.len() <= 10_000, "`patterns` has over 10,000 pictures");
    let pattern = |picture: &String| {
        let marks = marks(picture, working.labels.len(), dimension)?;
        ensure!(marks.len() <= 64, "a pattern has over 64 cells");
        Ok(anchored(marks))
    };
    let listed: BTreeSet<Marks> = patterns.iter().map(pattern).collect::<Result<_, _>>()?;
    ensure!(
        have_same_words(&listed, &working.forbidden)?,
        "`patterns` are not those of the constraint"
    );

    let (weights, own) = (Weights::read(weighted, 10_000, pattern)?, &working.weights.0);
    let mut are_its_own = weights.0.keys().eq(own.keys());
    for (listed, own) in weights.0.values().zip(own.values()) {
        are_its_own &= have_same_words(listed, own)?;
    }
    ensure!(are_its_own, "`weighted` does not have the constraint's weights");
    Ok((listed, weights))
}

/// An upper bound on a cell's bits in the slab that has a section's first `kept` sides, and goes on
/// along every other axis. A "cell" of it spans the sides that are kept.
fn at_most(section: &Section, kept: usize, rules: Rules) -> Result<i128, Refusal> {
    // To cut free strips from a wider one would lose the weights that cross the cuts.
    let is_cut = section.wraps[kept..].contains(&false);
    ensure!(!is_cut || rules.weights.is_empty(), "with weights, a free strip is no upper bound");
    let bits = rate(section, Side::Upper, rules)?;
    Ok(divided_up(bits, section.sides[kept..].iter().product::<i32>().into()))
}

/// A lower bound on the hidden constraint's capacity. It opens up one axis after another, from the last.
fn at_least(statement: &TransferStatement, rules: Rules) -> Result<i128, Refusal> {
    let TransferStatement { mirrors, sections, .. } = statement;
    let count = mirrors.len() + 1;
    ensure!(sections.len() == count, "a lower bound needs {count} sections");
    let wide = &sections[0];
    ensure!(!wide.wraps.contains(&true), "a lower bound's first section must be free");
    let mut bits = rate(wide, Side::Lower, rules)?;
    for (axis, (narrow, mirror)) in sections[1..].iter().zip(mirrors).enumerate().rev() {
        let (most, width) = (at_most(narrow, axis + 1, rules)?, narrow.sides[axis]);
        let is_narrower = narrow.sides[..axis] == wide.sides[..axis] && width < wide.sides[axis];
        ensure!(
            is_narrower && !narrow.wraps[..=axis].contains(&true),
            "a section must be the first one up to its axis, and free and narrower along that"
        );
        ensure!(mirror.takes_even_power(width), "a narrower side has the wrong parity");
        bits = (bits - most).div_euclid((wide.sides[axis] - width).into());
    }
    Ok(bits)
}

/// Fails unless a cell's label and its earlier neighbors tell its hidden symbol.
fn require_telling(
    telling: Option<&Telling>,
    labels: &[u64],
    dimension: usize,
    rules: Rules,
) -> Result<(), Refusal> {
    let mut shape = BTreeSet::from([ORIGIN]);
    if let Some(Telling { neighbors, direction }) = telling {
        let direction = cells(std::slice::from_ref(direction), dimension, 1)?[0];
        let height = |cell: &Cell| -> i64 {
            cell.iter().zip(direction).map(|(&at, by)| i64::from(at) * i64::from(by)).sum()
        };
        let neighbors = cells(neighbors, dimension, 127)?;
        ensure!(neighbors.iter().all(|cell| height(cell) < 0), "a neighbor does not come earlier");
        shape.extend(neighbors);
    }
    let legal = Rules { room: rules.room / 16, ..rules }.legal(&shape)?;
    let (origin, mut shown) = (legal.places([ORIGIN])[0], BTreeSet::new());
    let mut path = legal.path();
    for number in 0..legal.count as u32 {
        let mut pattern = path.seek(number).to_vec();
        pattern[origin] = labels[usize::from(pattern[origin])].trailing_zeros() as u8;
        ensure!(shown.insert(pattern), "a context may write one label in two ways");
    }
    Ok(())
}
