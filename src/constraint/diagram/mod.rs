//! The legal patterns of a shape, counted and numbered without being listed.
//!
//! A decision diagram reads a pattern one cell at a time. A node remembers only the cells that
//! some unfinished forbidden pattern still needs, so a long, low shape read column by column has
//! few nodes, however many patterns it has.

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Completions, Constraint};
use crate::Result;
use crate::base::error::bail;
use crate::base::limits::{Limits, Reservation};
use crate::base::meter;
use crate::grid::{Cell, Mark, Matcher, Packing};

/// The most edges in one diagram, which bounds the time and memory of a refusal.
const MAX_EDGES: usize = 4_000_000;
const NO_NODE: u32 = u32::MAX;
/// The nodes, or the patterns of a walk, between two looks at the stop.
const BETWEEN_LOOKS: usize = 1024;
/// The bytes of an edge with its share of a node, of a node while its level is built, and of a test.
/// The first two allow for tables that double as they grow, and for what the allocator keeps of them.
const PER_EDGE: usize = 16;
const PER_NEW_NODE: usize = 160;
const PER_TEST: usize = 96;

/// A forbidden pattern at a fixed place.
pub type Ban = Vec<Mark>;

/// A node, and the number of the first pattern through it that has the symbols read so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    pub node: u32,
    pub first: u32,
}

#[derive(Debug)]
struct Level {
    /// For each node and symbol: the next node, and the patterns that smaller symbols lead to.
    edges: Vec<Cursor>,
    /// For each node, its completions. Exact up to 2^53, far past any size that is built.
    completions: Vec<f64>,
}

/// The legal patterns on a list of cells, numbered in lexicographic order.
#[derive(Debug)]
pub struct Diagram {
    alphabet: usize,
    cells: Vec<Cell>,
    levels: Vec<Level>,
    _room: Reservation,
}

impl Diagram {
    pub fn new(constraint: &Constraint, cells: &[Cell], limits: &Limits) -> Result<Self> {
        Self::avoiding(constraint, cells, &[], limits)
    }

    /// The legal patterns that also avoid those of `bans` that lie inside `cells`.
    pub fn avoiding(
        constraint: &Constraint,
        cells: &[Cell],
        bans: &[Ban],
        limits: &Limits,
    ) -> Result<Self> {
        let alphabet = constraint.alphabet();
        let packing = Packing::new(alphabet);
        packing.require_room(cells.len())?;
        let (ending, _tests) = tests_by_last_cell(constraint, cells, bans, limits)?;
        let masks: Vec<u128> = ending.iter().map(Completions::mask).collect();
        let mut room = limits.reserve(0)?;
        let mut levels = Vec::new();
        let mut nodes = vec![0u128];
        let mut total = 0;
        for position in 0..cells.len() {
            total += nodes.len() * alphabet;
            // Many patterns to test make an edge more expensive.
            if total.max(nodes.len() * ending[position].cost() / 16) > MAX_EDGES {
                bail!(
                    TooLarge,
                    "these {} cells have too many legal patterns to number",
                    cells.len()
                );
            }
            let needed = masks[position + 1..].iter().fold(0, |all, mask| all | mask);
            let reserve = |room: &mut Reservation, found: usize| {
                limits.check()?;
                limits.resize(room, PER_EDGE * total + PER_NEW_NODE * found.max(2 * nodes.len()))
            };
            reserve(&mut room, 0)?;
            let mut numbers = FxHashMap::with_capacity_and_hasher(2 * nodes.len(), FxBuildHasher);
            let mut next = Vec::new();
            let mut edges = Vec::with_capacity(nodes.len() * alphabet);
            for (&remembered, done) in nodes.iter().zip(1..) {
                if done % BETWEEN_LOOKS == 0 {
                    reserve(&mut room, next.len())?;
                }
                meter::count(10 * alphabet);
                let banned = ending[position].banned(remembered);
                for symbol in 0..alphabet as u8 {
                    let packed = remembered | packing.symbol_at(position, symbol);
                    let node = if banned >> symbol & 1 == 1 {
                        NO_NODE
                    } else {
                        *numbers.entry(packed & needed).or_insert_with(|| {
                            next.push(packed & needed);
                            next.len() as u32 - 1
                        })
                    };
                    edges.push(Cursor { node, first: 0 });
                }
            }
            levels.push(Level { edges, completions: Vec::new() });
            nodes = next;
        }
        levels.push(Level { edges: Vec::new(), completions: vec![1.0; nodes.len()] });
        count_completions(&mut levels, alphabet);
        limits.resize(&mut room, PER_EDGE * total)?;
        Ok(Self { alphabet, cells: cells.to_vec(), levels, _room: room })
    }

    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    pub fn position(&self, cell: Cell) -> Option<usize> {
        self.cells.iter().position(|&other| other == cell)
    }

    /// The number of patterns, which may be far too many to number.
    pub fn count(&self) -> f64 {
        self.levels[0].completions[0]
    }

    /// The number of patterns, once it is known to be small enough.
    pub fn size(&self) -> usize {
        self.count() as usize
    }

    /// The patterns through a node that follows `level` cells.
    pub fn completions(&self, level: usize, node: u32) -> u32 {
        self.levels[level].completions[node as usize] as u32
    }

    /// The most patterns that share their first `level` cells.
    pub fn most_completions(&self, level: usize) -> f64 {
        self.levels[level].completions.iter().copied().fold(0.0, f64::max)
    }

    /// The number of paths from the nodes of level `from` to each later level.
    pub fn paths(&self, from: usize) -> Vec<f64> {
        let mut reaching = vec![1.0; self.levels[from].completions.len()];
        let mut totals = vec![reaching.len() as f64];
        for pair in self.levels[from..].windows(2) {
            let mut next = vec![0.0; pair[1].completions.len()];
            for (index, edge) in pair[0].edges.iter().enumerate() {
                if edge.node != NO_NODE {
                    next[edge.node as usize] += reaching[index / self.alphabet];
                }
            }
            totals.push(next.iter().sum());
            reaching = next;
        }
        totals
    }

    /// Reads the symbol of the cell at `level`, unless it completes a forbidden pattern.
    #[inline]
    pub fn read(&self, level: usize, at: Cursor, symbol: u8) -> Option<Cursor> {
        meter::count(1);
        let edge = self.levels[level].edges[at.node as usize * self.alphabet + symbol as usize];
        (edge.node != NO_NODE).then(|| Cursor { node: edge.node, first: at.first + edge.first })
    }

    /// Reads symbols from the cell at `level` on.
    #[inline]
    pub fn follow(
        &self,
        level: usize,
        at: Cursor,
        symbols: impl IntoIterator<Item = u8>,
    ) -> Option<Cursor> {
        symbols.into_iter().zip(level..).try_fold(at, |at, (s, level)| self.read(level, at, s))
    }

    /// The number of a pattern, if it is legal.
    #[inline]
    pub fn number(&self, symbols: impl IntoIterator<Item = u8>) -> Option<usize> {
        self.follow(0, Cursor::default(), symbols).map(|end| end.first as usize)
    }

    /// Visits in order each way from `at` through the cells `levels` that can be completed.
    pub fn walk(
        &self,
        levels: Range<usize>,
        at: Cursor,
        limits: &Limits,
        visit: impl FnMut(&[u8], Cursor),
    ) -> Result<()> {
        self.walk_on(levels.start, at, 0, &mut vec![0; levels.len()], limits, visit)
    }

    /// Visits in order the end of each legal way, whether or not it can be completed.
    pub fn walk_with_dead_ends(
        &self,
        levels: Range<usize>,
        at: Cursor,
        visit: &mut impl FnMut(Cursor),
    ) {
        if levels.is_empty() {
            return visit(at);
        }
        for next in
            (0..self.alphabet as u8).filter_map(|symbol| self.read(levels.start, at, symbol))
        {
            self.walk_with_dead_ends(levels.start + 1..levels.end, next, visit);
        }
    }

    /// Fills `symbols` from `depth` on in each way, starting with the cell at `level`.
    fn walk_on(
        &self,
        level: usize,
        at: Cursor,
        depth: usize,
        symbols: &mut [u8],
        limits: &Limits,
        mut visit: impl FnMut(&[u8], Cursor),
    ) -> Result<()> {
        let mut visits = 0;
        let mut visit_and_go_on = |symbols: &[u8], end| {
            visit(symbols, end);
            visits += 1;
            visits % BETWEEN_LOOKS != 0 || limits.check().is_ok()
        };
        if self.completions(level, at.node) > 0 {
            self.descend(level, at, depth, symbols, &mut visit_and_go_on);
        }
        limits.check()
    }

    /// It ends, with `false`, as soon as a visit gives that.
    fn descend(
        &self,
        level: usize,
        at: Cursor,
        depth: usize,
        symbols: &mut [u8],
        visit: &mut impl FnMut(&[u8], Cursor) -> bool,
    ) -> bool {
        if depth == symbols.len() {
            return visit(symbols, at);
        }
        let later = &self.levels[level + 1].completions;
        for symbol in 0..self.alphabet as u8 {
            let next = self.read(level, at, symbol).filter(|next| later[next.node as usize] > 0.0);
            let Some(next) = next else { continue };
            symbols[depth] = symbol;
            if !self.descend(level + 1, next, depth + 1, symbols, visit) {
                return false;
            }
        }
        true
    }

    /// The first level with enough prefixes to share among threads.
    fn split(&self) -> usize {
        self.paths(0).iter().position(|&n| n >= 256.0).unwrap_or(self.cells.len())
    }

    /// All that `add` writes for the patterns, in order and in pieces, computed in parallel.
    pub fn gather<T: Send>(
        &self,
        limits: &Limits,
        add: impl Fn(&[u8], &mut Vec<T>) + Sync,
    ) -> Result<Vec<Vec<T>>> {
        let (split, mut prefixes) = (self.split(), Vec::new());
        self.walk(0..split, Cursor::default(), limits, |prefix, at| {
            prefixes.push((prefix.to_vec(), at));
        })?;
        let piece = |(mut symbols, at): (Vec<u8>, Cursor)| {
            symbols.resize(self.cells.len(), 0);
            let mut piece = Vec::new();
            self.walk_on(split, at, split, &mut symbols, limits, |all, _| add(all, &mut piece))?;
            piece.shrink_to_fit();
            Ok(piece)
        };
        prefixes.into_par_iter().with_max_len(1).map(piece).collect()
    }

    /// A value for each pattern, in order, computed in parallel.
    pub fn map<T: Copy + Default + Send>(
        &self,
        limits: &Limits,
        value: impl Fn(&[u8]) -> T + Sync,
    ) -> Result<Vec<T>> {
        self.map_by_prefix(self.cells.len(), limits, value)
    }

    /// As [`Diagram::map`], for a value that the first `levels` cells decide.
    pub fn map_by_prefix<T: Copy + Default + Send>(
        &self,
        levels: usize,
        limits: &Limits,
        value: impl Fn(&[u8]) -> T + Sync,
    ) -> Result<Vec<T>> {
        let split = self.split().min(levels);
        let mut values = vec![T::default(); self.size()];
        let (mut rest, mut parts) = (&mut values[..], Vec::new());
        self.walk(0..split, Cursor::default(), limits, |prefix, at| {
            let part = rest.split_off_mut(..self.completions(split, at.node) as usize);
            parts.extend(part.map(|part| (prefix.to_vec(), at, part)));
        })?;
        parts.into_par_iter().try_for_each(|(mut symbols, at, part)| {
            symbols.resize(levels, 0);
            self.walk_on(split, at, split, &mut symbols, limits, |symbols, end| {
                let patterns = self.completions(levels, end.node) as usize;
                part[(end.first - at.first) as usize..][..patterns].fill(value(symbols));
            })
        })?;
        Ok(values)
    }

    /// Visits every pattern in order.
    pub fn for_each(&self, limits: &Limits, mut visit: impl FnMut(&[u8])) -> Result<()> {
        self.walk(0..self.cells.len(), Cursor::default(), limits, |symbols, _| visit(symbols))
    }
}

/// For each cell, the tests of the forbidden patterns and the bans whose last cell in the list it is.
fn tests_by_last_cell(
    constraint: &Constraint,
    cells: &[Cell],
    bans: &[Ban],
    limits: &Limits,
) -> Result<(Vec<Completions>, Reservation)> {
    let packing = Packing::new(constraint.alphabet());
    let positions: FxHashMap<Cell, usize> = cells.iter().copied().zip(0..).collect();
    let mut ending: Vec<Vec<(Matcher, u8)>> = vec![Vec::new(); cells.len()];
    let mut placed = Vec::new();
    let mut add = |marks: &[Mark], by: Cell| {
        let position = |mark: &Mark| Some((*positions.get(&(mark.cell + by))?, mark.symbol));
        placed.clear();
        placed.extend(marks.iter().map_while(position));
        meter::count(5 * (1 + placed.len()));
        let last = placed.iter().max().filter(|_| placed.len() == marks.len());
        let Some(&(position, symbol)) = last else { return false };
        let earlier = packing.matcher(placed.iter().copied().filter(|&(at, _)| at < position));
        ending[position].push((earlier, symbol));
        true
    };
    let mut tests = bans.iter().filter(|ban| add(ban, Cell::ORIGIN)).count();
    let mut room = limits.reserve(0)?;
    for some in constraint.patterns().chunks(BETWEEN_LOOKS / 8) {
        for pattern in some {
            tests += cells.iter().filter(|&&last| add(pattern.marks(), last)).count();
        }
        limits.check()?;
        limits.resize(&mut room, PER_TEST * tests)?;
    }
    Ok((ending.into_iter().map(Completions::new).collect(), room))
}

fn count_completions(levels: &mut [Level], alphabet: usize) {
    for position in (1..levels.len()).rev() {
        let (earlier, later) = levels.split_at_mut(position);
        let level = &mut earlier[position - 1];
        for edges in level.edges.chunks_mut(alphabet) {
            let mut passed = 0.0;
            for edge in edges.iter_mut().filter(|edge| edge.node != NO_NODE) {
                edge.first = passed as u32;
                passed += later[0].completions[edge.node as usize];
            }
            level.completions.push(passed);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::by_columns;

    #[test]
    fn a_value_of_a_prefix_goes_to_each_pattern_that_has_it() {
        let cells = by_columns((0..21).map(|at| Cell::new(at % 3, at / 3)));
        let (constraint, limits) = (Constraint::named("hard-square").unwrap(), &Limits::none());
        let diagram = Diagram::new(&constraint, &cells, limits).unwrap();
        let binary = |symbols: &[u8]| symbols.iter().fold(0, |sum, &s| 2 * sum + u32::from(s));
        for levels in 0..=cells.len() {
            let mut expected = Vec::new();
            diagram.for_each(limits, |symbols| expected.push(binary(&symbols[..levels]))).unwrap();
            assert_eq!(
                diagram.map_by_prefix(levels, limits, binary).unwrap(),
                expected,
                "{levels} cells"
            );
        }
    }
}
