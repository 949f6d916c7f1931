//! Building a diagram, a cell at a time.

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{BETWEEN_LOOKS, Ban, Cursor, Diagram, Level, NO_NODE};
use crate::Result;
use crate::base::error::bail;
use crate::base::limits::{Limits, Reservation};
use crate::base::meter;
use crate::constraint::{Completions, Constraint};
use crate::grid::{Cell, Mark, Matcher, Packing};

/// The most edges in one diagram, which bounds the time and memory of a refusal.
const MAX_EDGES: usize = 4_000_000;
/// The bytes of an edge with its share of a node, of a node while its level is built, and of a test.
/// The first two allow for tables that double as they grow, and for what the allocator keeps of them.
const PER_EDGE: usize = 16;
const PER_NEW_NODE: usize = 160;
const PER_TEST: usize = 96;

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
