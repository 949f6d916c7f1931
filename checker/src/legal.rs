//! The legal patterns on some cells, numbered in the order of the potentials.
//!
//! They are the paths of a decision diagram, which reads one cell at each level. Two beginnings share
//! a node if they agree on every cell that an unfinished forbidden pattern has.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::patterns::{Cell, Marks, Set, below, plus};
use crate::refusal::{Refusal, ensure};
use crate::weights::Weights;

/// An alphabet and its forbidden patterns, with the most patterns that there is room for on a shape.
#[derive(Clone, Copy)]
pub struct Rules<'a> {
    pub alphabet: usize,
    pub forbidden: &'a BTreeSet<Marks>,
    /// These are on classes, even where the symbols are a cover's states.
    pub weights: &'a Weights,
    pub room: usize,
}

pub struct Legal {
    /// By column, row, layer and block. A pattern lists its symbols in this order.
    pub cells: Vec<Cell>,
    pub count: usize,
    pub alphabet: usize,
    /// Level by level, an edge for each node and each symbol.
    edges: Vec<Span>,
}

/// A node, and the patterns through it: `count` of them, from the one numbered `first`. In an edge,
/// `first` counts from the first pattern through the node that the edge leaves.
#[derive(Clone, Copy, Default)]
pub struct Span {
    /// The place of the node's first edge. The last level's nodes are past all the edges.
    pub node: u32,
    pub first: u32,
    pub count: u32,
}

const NO_NODE: u32 = u32::MAX;

impl Rules<'_> {
    /// The patterns on a shape that no forbidden pattern lies wholly inside.
    pub fn legal(&self, shape: &BTreeSet<Cell>) -> Result<Legal, Refusal> {
        ensure!(shape.len() <= 128, "a shape has more than 128 cells");
        let mut cells = Vec::from_iter(shape.iter().copied());
        cells.sort_by_key(|&[b, l, i, j]| [j, i, l, b]);
        let (ending, last_use) = self.placed_on(&cells)?;

        // A node is the symbols read so far, with 0 for those that no longer matter.
        let (mut nodes, mut edges) = (vec![Vec::new()], Vec::new());
        for (level, ending) in ending.iter().enumerate() {
            let next_level = edges.len() + nodes.len() * self.alphabet;
            let mut numbers = FxHashMap::default();
            for node in &nodes {
                let holds =
                    |marks: &[(usize, Set)]| marks.iter().all(|(at, set)| set.has(node[*at]));
                let completed = ending.iter().filter(|(earlier, _)| holds(earlier));
                let banned = Set::of(completed.flat_map(|(_, last)| last.symbols()));
                for symbol in below(self.alphabet) {
                    let kept = |(&held, &last): (&u8, &usize)| if last > level { held } else { 0 };
                    let next = || node.iter().chain([&symbol]).zip(&last_use).map(kept).collect();
                    let new = numbers.len();
                    let number =
                        (!banned.has(symbol)).then(|| *numbers.entry(next()).or_insert(new));
                    let node =
                        number.map_or(NO_NODE, |own| (next_level + own * self.alphabet) as u32);
                    edges.push(Span { node, ..Span::default() });
                }
                let edge_count = next_level + numbers.len() * self.alphabet;
                if numbers.len() > self.room
                    || edge_count > 2 * self.room.min(1 << 30) + self.alphabet
                {
                    return Err(Refusal::NoRoom);
                }
            }
            nodes = vec![Vec::new(); numbers.len()];
            numbers.into_iter().for_each(|(node, number)| nodes[number] = node);
        }

        let through = |edges: &[Span], node: u32| match edges
            .get((node as usize).saturating_add(self.alphabet - 1))
        {
            Some(last) => last.first.saturating_add(last.count),
            None => u32::from(node != NO_NODE),
        };
        for node in (0..edges.len()).step_by(self.alphabet).rev() {
            let mut first = 0;
            for at in node..node + self.alphabet {
                edges[at] = Span { first, count: through(&edges, edges[at].node), ..edges[at] };
                first = first.saturating_add(edges[at].count);
            }
        }
        // A sum that was cut short makes the first node's the greatest.
        let count = through(&edges, 0);
        if count == u32::MAX || count as usize > self.room {
            return Err(Refusal::NoRoom);
        }
        Ok(Legal { cells, count: count as usize, alphabet: self.alphabet, edges })
    }

    /// For each cell, the forbidden patterns that it is the last to be read of, as their earlier
    /// places and their last set; and the last cell of any pattern that has it.
    fn placed_on(&self, cells: &[Cell]) -> Result<(Vec<Vec<Ending>>, Vec<usize>), Refusal> {
        // A placed cell takes a third of a pattern's room.
        let mut left = self.room.saturating_mul(3).max(1 << 20);
        let places: FxHashMap<Cell, usize> = cells.iter().copied().zip(0..).collect();
        let (mut ending, mut last_use) = (vec![Vec::new(); cells.len()], vec![0; cells.len()]);
        for (pattern, &at) in
            self.forbidden.iter().flat_map(|p| cells.iter().map(move |at| (p, at)))
        {
            let placed = |&(step, set): &(Cell, Set)| Some((*places.get(&plus(at, step))?, set));
            let Some(mut marks) = pattern.iter().map(placed).collect::<Option<Vec<_>>>() else {
                continue;
            };
            left = left.checked_sub(marks.len()).ok_or(Refusal::NoRoom)?;
            marks.sort();
            let (last, set) = marks.pop().expect("a pattern has a cell");
            marks.iter().for_each(|&(place, _)| last_use[place] = last_use[place].max(last));
            ending[last].push((marks, set));
        }
        Ok((ending, last_use))
    }
}

type Ending = (Vec<(usize, Set)>, Set);

impl Legal {
    /// Where its patterns have each of some cells, all of which they do have.
    pub fn places(&self, cells: impl IntoIterator<Item = Cell>) -> Vec<usize> {
        let place = |cell| self.cells.iter().position(|&own| own == cell);
        cells
            .into_iter()
            .map(|cell| place(cell).expect("a shape has each cell that is read"))
            .collect()
    }

    pub fn whole(&self) -> Span {
        Span { node: 0, first: 0, count: self.count as u32 }
    }

    /// The patterns among `span` that go on with a symbol.
    #[inline(always)]
    pub fn narrowed(&self, span: Span, symbol: u8) -> Span {
        let edge = self.edges[span.node as usize + usize::from(symbol)];
        Span { first: span.first + edge.first, ..edge }
    }

    /// The symbol with which the pattern of some number goes on, if that is among `span`.
    #[inline(always)]
    pub fn next_symbol(&self, span: Span, number: u32) -> u8 {
        // A node's edges share out its patterns in order.
        let later = &self.edges[span.node as usize + 1..span.node as usize + self.alphabet];
        later.iter().fold(0, |symbol, edge| symbol + u8::from(edge.first <= number - span.first))
    }

    /// The number of a pattern, if it is legal.
    pub fn number(&self, mut symbols: impl Iterator<Item = u8>) -> Option<usize> {
        let read = |span, symbol| Some(self.narrowed(span, symbol)).filter(|next| next.count > 0);
        symbols.try_fold(self.whole(), read).map(|span| span.first as usize)
    }
}
