//! Building a diagram, a cell at a time.

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{BETWEEN_LOOKS, Ban, Cursor, Diagram, Level, NO_NODE};
use crate::Result;
use crate::base::error::bail;
use crate::base::limits::{Limits, Reservation};
use crate::base::meter;
use crate::constraint::slots::Slots;
use crate::constraint::{Completions, Site, Subshift, SymbolSet, symbols};
use crate::grid::{Cell, Packing};

/// The most edges in one diagram, which bounds the time and memory of a refusal.
const MAX_EDGES: usize = 4_000_000;
/// The most cells in a shape, which is as many as the checker takes.
const MAX_CELLS: usize = 128;
/// The bytes of an edge with its share of a node, and of a node while its level is built. They allow
/// for tables that double as they grow, and for what the allocator keeps of them.
const PER_EDGE: usize = 16;
const PER_NEW_NODE: usize = 160;

pub fn require_few_cells(cells: usize) -> Result<()> {
    if cells > MAX_CELLS {
        bail!(TooLarge, "{cells} cells are too many: the limit is {MAX_CELLS}");
    }
    Ok(())
}

impl Diagram {
    pub fn new(constraint: &Subshift, cells: &[Cell], limits: &Limits) -> Result<Self> {
        Self::avoiding(constraint, cells, &[], limits)
    }

    /// The legal patterns that also avoid those of `bans` that lie inside `cells`.
    pub fn avoiding(
        constraint: &Subshift,
        cells: &[Cell],
        bans: &[Ban],
        limits: &Limits,
    ) -> Result<Self> {
        let alphabet = constraint.alphabet();
        let packing = Packing::new(alphabet);
        require_few_cells(cells.len())?;
        let (ending, _tests) = tests_by_last_cell(constraint, cells, bans, limits)?;
        let slots = Slots::new(&ending, packing)?;
        let mut room = limits.reserve(0)?;
        let mut levels = Vec::new();
        let mut nodes = vec![0u128];
        let mut total = 0;
        for (position, ending) in ending.iter().enumerate() {
            total += nodes.len() * alphabet;
            // Many patterns to test make an edge more expensive.
            if total.max(nodes.len() * ending.cost() / 16) > MAX_EDGES {
                bail!(
                    TooLarge,
                    "these {} cells have too many legal patterns to number",
                    cells.len()
                );
            }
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
                let allowed = ending.allowed(|place| slots.read(remembered, place));
                for symbol in symbols(alphabet) {
                    let node = if !allowed.has(symbol) {
                        NO_NODE
                    } else {
                        let packed = slots.after(remembered, position, symbol);
                        *numbers.entry(packed).or_insert_with(|| {
                            next.push(packed);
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
    constraint: &Subshift,
    cells: &[Cell],
    bans: &[Ban],
    limits: &Limits,
) -> Result<(Vec<Completions>, Reservation)> {
    let positions: FxHashMap<Cell, usize> = cells.iter().copied().zip(0..).collect();
    let mut ending = vec![Completions::new(constraint.alphabet()); cells.len()];
    let mut placed = Vec::new();
    let mut add = |ending: &mut [Completions], sites: &[Site], by: Cell| {
        let position = |site: &Site| Some((*positions.get(&(site.cell + by))?, site.symbols));
        placed.clear();
        placed.extend(sites.iter().map_while(position));
        meter::count(5 * (1 + placed.len()));
        if placed.len() == sites.len() {
            Completions::add_by_last(ending, &mut placed);
        }
    };
    for ban in bans {
        let sites =
            ban.iter().map(|mark| Site { cell: mark.cell, symbols: SymbolSet::only(mark.symbol) });
        add(&mut ending, &sites.collect::<Vec<_>>(), Cell::ORIGIN);
    }
    let mut room = limits.reserve(0)?;
    for some in constraint.patterns().chunks(BETWEEN_LOOKS / 16) {
        for pattern in some {
            cells.iter().for_each(|&last| add(&mut ending, pattern.sites(), last));
        }
        limits.check()?;
        limits.resize(&mut room, 2 * ending.iter().map(Completions::bytes).sum::<usize>())?;
    }
    Ok((ending, room))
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
