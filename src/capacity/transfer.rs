//! Filling a strip one cell at a time, remembering only the cells that a later one must see.
//!
//! A strip goes on along the constraint's first axis. Past 2-D it is a prism, and a "row" is a
//! whole cross-section.

use std::ops::AddAssign;

use rayon::prelude::*;

use crate::base::simd::CHUNK;
use crate::constraint::Constraint;
use crate::grid::{AXES, Cell, Cuboid, Matcher, Packing, corners};

/// The most cells in a cross-section.
pub const MAX_SECTION: usize = 10_000;

/// A forbidden pattern that ends in some column, tested against the latest cells, newest lowest.
struct Ending {
    test: Matcher,
    /// The rows above that it needs.
    height: usize,
}

/// The rules of a strip of one width.
pub struct Strip {
    /// The cells of a row.
    pub width: usize,
    alphabet: u8,
    packing: Packing,
    endings: Vec<Vec<Ending>>,
    /// After each column, the cells that later ones test.
    needed: Vec<u128>,
}

/// The ways from one cell's states to the next cell's.
pub struct Step {
    /// For each new state, where its sources begin.
    starts: Vec<u32>,
    sources: Vec<u32>,
}

/// A new state, and the number of an old one that leads to it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Edge {
    state: u128,
    source: u32,
}

impl Strip {
    /// The strip of a cross-section, whose opposite faces meet along the axes that `wrap` names.
    /// `None` if a state would not fit in a packed pattern.
    pub fn new(constraint: &Constraint, section: Cuboid, wrap: [bool; AXES]) -> Option<Self> {
        let (packing, width) = (Packing::new(constraint.alphabet()), section.volume());
        if width > MAX_SECTION {
            return None;
        }
        let first_axis = AXES - constraint.dimension();
        let row_of = |cell: Cell| cell.axes()[first_axis];
        let is_inside = |cell: Cell| {
            let (at, wrapped) = (cell.axes(), section.wrapped(cell).axes());
            (first_axis + 1..AXES).all(|axis| wrap[axis] || at[axis] == wrapped[axis])
        };
        let mut endings: Vec<Vec<Ending>> = (0..width).map(|_| Vec::new()).collect();
        let mut needed = vec![0; width];
        for pattern in constraint.patterns() {
            let (low, _) = corners(pattern.cells());
            for at in section.cells().filter(|&at| pattern.cells().all(|cell| is_inside(at + cell)))
            {
                let place = |cell: Cell| {
                    row_of(cell) * width as i32 + section.offset(section.wrapped(at + cell)) as i32
                };
                let last = pattern.cells().map(place).max()? as usize;
                let age = |cell| (last as i32 - place(cell)) as usize;
                let aged = pattern.marks().iter().map(|mark| (age(mark.cell), mark.symbol));
                for (age, _) in aged.clone() {
                    packing.require_room(age + 1).ok()?;
                    (1..=age).for_each(|back| {
                        needed[(last + age * width - back) % width] |= packing.mask_at(age - back)
                    });
                }
                endings[last]
                    .push(Ending { test: packing.matcher(aged), height: -row_of(low) as usize });
            }
        }
        Some(Self { width, alphabet: constraint.alphabet() as u8, packing, endings, needed })
    }

    /// The rows after which every row has the same rules.
    pub fn height(&self) -> usize {
        self.endings.iter().flatten().map(|ending| ending.height).max().unwrap_or(0)
    }

    /// Moves sorted `states` past one cell.
    pub fn advance(&self, states: &mut Vec<u128>, row: usize, column: usize) -> Step {
        let tests: Vec<Matcher> =
            self.endings[column].iter().filter(|e| e.height <= row).map(|e| e.test).collect();
        let (older, tests) = (self.packing.symbol_at(1, 1), &tests);
        let successors = |(source, &state): (usize, &u128)| {
            let written = (0..self.alphabet)
                .map(move |symbol| state.wrapping_mul(older) | u128::from(symbol));
            let legal = written.filter(|&cells| !tests.iter().any(|test| test.matches(cells)));
            legal.map(move |cells| Edge {
                state: cells & self.needed[column],
                source: source as u32,
            })
        };
        let mut edges: Vec<Edge> =
            states.par_iter().enumerate().flat_map_iter(successors).collect();
        // The edges come in a few sorted runs, which a merge sort finds.
        edges.par_sort();
        let mut starts = vec![0];
        states.clear();
        for same in edges.chunk_by(|a, b| a.state == b.state) {
            states.push(same[0].state);
            starts.push(starts[starts.len() - 1] + same.len() as u32);
        }
        Step { starts, sources: edges.iter().map(|edge| edge.source).collect() }
    }
}

impl Step {
    /// Gives each new state the sum of its sources' values.
    pub fn carry<T>(&self, values: &[T], out: &mut Vec<T>)
    where
        T: Default + Send + Sync + for<'a> AddAssign<&'a T>,
    {
        let sum = |ends: &[u32]| {
            let mut sum = T::default();
            self.sources[ends[0] as usize..ends[1] as usize]
                .iter()
                .for_each(|&at| sum += &values[at as usize]);
            sum
        };
        self.starts.par_windows(2).with_min_len(CHUNK).map(sum).collect_into_vec(out);
    }

    /// The most terms in one of those sums.
    pub fn most_sources(&self) -> u32 {
        self.starts.windows(2).map(|ends| ends[1] - ends[0]).max().unwrap_or(0)
    }
}
