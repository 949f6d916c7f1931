//! Filling a strip one cell at a time. The strip goes on along the first axis, and a *row* is one
//! whole cross-section.
//!
//! A *state* holds the latest cells, as digits with the newest highest. Each holds the least symbol
//! that no unfinished pattern can tell from its own.

use std::collections::BTreeSet;

use rayon::prelude::*;

use crate::float::Float;
use crate::format::Side;
use crate::legal::Rules;
use crate::patterns::{Cell, Marks, Set, below, plus};
use crate::refusal::{Refusal, ensure};

/// A pattern that ends in some column.
struct Ending {
    /// Its place in the list that it came from.
    number: usize,
    /// The rows above that it needs.
    height: usize,
    /// For each earlier cell, how many cells back it is, and its symbols.
    earlier: Vec<(usize, Set)>,
    last: Set,
}

pub struct Strip {
    /// The rows that a state between two rows holds.
    pub rows: usize,
    /// The cells of a row.
    pub width: usize,
    alphabet: usize,
    /// The digits of a state, and the bits of each.
    depth: usize,
    bits: usize,
    /// For each column, the forbidden patterns that end there, and the weighted ones.
    endings: Vec<Vec<Ending>>,
    weighted: Vec<Vec<Ending>>,
    /// For each weighted pattern, a bound on its weight from each side.
    factors: Vec<[Float; 2]>,
    /// Before each column, for each digit and each symbol, the symbol that is held.
    stand_ins: Vec<Vec<Vec<u8>>>,
    /// After each column, the digits whose stand-ins change.
    changes: Vec<Vec<usize>>,
}

impl Strip {
    /// `row` is a box in raster order. Its opposite faces meet along the axes that `wraps` names,
    /// where it is no shorter than any pattern.
    pub fn new(row: &[Cell], wraps: [bool; 4], axis: usize, rules: Rules) -> Result<Self, Refusal> {
        let (width, alphabet) = (row.len(), rules.alphabet);
        let (with_weights, weights): (Vec<&Marks>, Vec<_>) = rules.weights.patterns().unzip();
        let patterns = || rules.forbidden.iter().chain(with_weights.iter().copied());
        if patterns().map(Vec::len).sum::<usize>() * width > rules.room.max(1 << 16) {
            return Err(Refusal::NoRoom);
        }
        let weighted = endings(row, wraps, axis, &with_weights);
        let endings = endings(row, wraps, axis, &Vec::from_iter(rules.forbidden));
        let factors =
            weights.iter().map(|own| [Side::Lower, Side::Upper].map(|side| own.factor(side)));
        let all = || endings.iter().chain(&weighted).flatten();
        let rows = patterns().map(|pattern| -pattern[0].0[axis] as usize).fold(1, usize::max);
        let depth = all().flat_map(|one| &one.earlier).map(|m| m.0).fold(rows * width, usize::max);
        let bits = alphabet.max(2).next_power_of_two().ilog2() as usize;
        ensure!(depth * bits <= 128, "a section's states have over 128 bits");

        let mut tests = vec![vec![BTreeSet::new(); depth]; width];
        for (column, own) in endings.iter().enumerate().chain(weighted.iter().enumerate()) {
            for &(age, set) in own.iter().flat_map(|one| &one.earlier) {
                for wait in 0..age {
                    tests[(column + age * width - wait) % width][depth - age + wait].insert(set);
                }
            }
        }
        let least = |sets: &BTreeSet<Set>| {
            let are_alike = |a: u8, b: u8| sets.iter().all(|set| set.has(a) == set.has(b));
            Vec::from_iter(below(alphabet).filter_map(|a| (0..=a).find(|&b| are_alike(a, b))))
        };
        let stand_ins: Vec<Vec<Vec<u8>>> =
            tests.iter().map(|digits| digits.iter().map(least).collect()).collect();
        let changes = |column: usize| {
            let (before, after) = (&stand_ins[column], &stand_ins[(column + 1) % width]);
            (0..depth).filter(|&digit| before.get(digit + 1) != Some(&after[digit])).collect()
        };
        let changes = (0..width).map(changes).collect();
        let factors = factors.collect();
        Ok(Self {
            rows,
            width,
            alphabet,
            depth,
            bits,
            endings,
            weighted,
            factors,
            stand_ins,
            changes,
        })
    }

    fn read(&self, state: u128, digit: usize) -> u8 {
        (state >> (digit * self.bits)) as u8 & u8::MAX >> (8 - self.bits)
    }

    /// The state after some whole rows, from their symbols in raster order.
    pub fn state(&self, symbols: impl Iterator<Item = u8>) -> u128 {
        let held = |(symbol, digit): (u8, usize)| {
            u128::from(self.stand_ins[0][digit][usize::from(symbol)]) << (digit * self.bits)
        };
        symbols.zip(self.depth - self.rows * self.width..self.depth).map(held).sum()
    }

    /// Whether a state holds all but the last cell of a pattern.
    fn begins(&self, state: u128, Ending { earlier, .. }: &Ending) -> bool {
        earlier.iter().all(|&(age, set)| set.has(self.read(state, self.depth - age)))
    }

    /// A bound on the weight of each pattern that a symbol completes, in a row with all above it.
    pub fn factors(
        &self,
        state: u128,
        column: usize,
        symbol: u8,
        side: Side,
    ) -> impl Iterator<Item = Float> {
        let all = self.weighted[column].iter();
        let completed = all.filter(move |own| own.last.has(symbol) && self.begins(state, own));
        completed.map(move |own| self.factors[own.number][usize::from(side == Side::Upper)])
    }

    /// Each symbol that may follow, with the next state, in a row with so many above it.
    pub fn successors(
        &self,
        state: u128,
        above: usize,
        column: usize,
    ) -> impl Iterator<Item = (u8, u128)> {
        let all = self.endings[column].iter();
        let begun = all.filter(|own| own.height <= above && self.begins(state, own));
        let banned = begun.fold(Set::default(), |banned, own| banned.or(own.last));
        let stand_ins = &self.stand_ins[(column + 1) % self.width];
        let reduced = move |next: u128, &digit: &usize| {
            let own = self.read(next, digit);
            next ^ u128::from(own ^ stand_ins[digit][usize::from(own)]) << (digit * self.bits)
        };
        below(self.alphabet).filter(move |&symbol| !banned.has(symbol)).map(move |symbol| {
            let next = state >> self.bits | u128::from(symbol) << ((self.depth - 1) * self.bits);
            (symbol, self.changes[column].iter().fold(next, reduced))
        })
    }

    /// The successors of some states, sorted and each once, if there is room for so many.
    pub fn advance(
        &self,
        states: &[u128],
        above: usize,
        column: usize,
        room: usize,
    ) -> Result<Vec<u128>, Refusal> {
        let each = || states.par_iter().map(|&state| self.successors(state, above, column));
        if states.len() * self.alphabet > room && each().map(Iterator::count).sum::<usize>() > room
        {
            return Err(Refusal::NoRoom);
        }
        let mut next: Vec<u128> = each().flatten_iter().map(|(_, next)| next).collect();
        next.par_sort_unstable();
        next.dedup();
        next.shrink_to_fit();
        Ok(next)
    }
}

/// For each column, the patterns that lie in the strip and whose last cell is there.
fn endings(row: &[Cell], wraps: [bool; 4], axis: usize, patterns: &[&Marks]) -> Vec<Vec<Ending>> {
    let (width, far_corner) = (row.len() as i64, row[row.len() - 1]);
    let place = |cell: Cell| {
        let folded = |k: usize| match wraps[k] {
            _ if k == axis => 0,
            true => cell[k].rem_euclid(far_corner[k] + 1),
            false => cell[k],
        };
        let column = row.binary_search(&std::array::from_fn(folded)).ok()?;
        Some(i64::from(cell[axis]) * width + column as i64)
    };
    let mut endings = Vec::from_iter(row.iter().map(|_| Vec::new()));
    for (number, &at) in (0..patterns.len()).flat_map(|n| row.iter().map(move |at| (n, at))) {
        let pattern = patterns[number];
        let placed = pattern.iter().map(|&(step, set)| Some((place(plus(at, step))?, set)));
        let Some(mut marks) = placed.collect::<Option<Vec<(i64, Set)>>>() else { continue };
        marks.sort();
        let (column, last) = marks.pop().expect("a pattern has a cell");
        let earlier = marks.iter().map(|&(own, set)| ((column - own) as usize, set)).collect();
        let height = -pattern[0].0[axis] as usize;
        endings[column as usize].push(Ending { number, height, earlier, last });
    }
    endings
}
