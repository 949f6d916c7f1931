//! The legal patterns of a shape, counted and numbered without being listed.
//!
//! A decision diagram reads a pattern one cell at a time. A node remembers only the cells that
//! some unfinished forbidden pattern still needs, so a long, low shape read column by column has
//! few nodes, however many patterns it has.

mod blocks;
mod build;
mod walk;

pub use blocks::Block;
pub use build::require_few_cells;

use crate::base::limits::Reservation;
use crate::base::meter;
use crate::grid::{Cell, Mark};

const NO_NODE: u32 = u32::MAX;
/// The nodes, or the patterns of a walk, between two looks at the stop.
const BETWEEN_LOOKS: usize = 1024;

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

    /// The nodes after one that follows `level` cells, as far as they can be completed.
    pub fn children(&self, level: usize, node: u32) -> impl Iterator<Item = u32> {
        meter::count(self.alphabet);
        let edges = &self.levels[level].edges[node as usize * self.alphabet..][..self.alphabet];
        let nodes = edges.iter().map(|edge| edge.node);
        let later = &self.levels[level + 1].completions;
        nodes.filter(|&next| next != NO_NODE && later[next as usize] > 0.0)
    }
}
