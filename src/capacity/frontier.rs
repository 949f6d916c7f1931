//! Filling an array one cell at a time, where its edges or its period give each cell rules of its own.
//!
//! A state holds the *frontier*: the filled cells that some unfinished pattern still needs, and the
//! vertex that each unfinished line has reached in its graph.

use std::collections::BTreeMap;
use std::ops::Range;

use num_bigint::BigUint;

use super::Edges;
use super::edges::Rule;
use super::step::Fillings;
use crate::base::error::bail;
use crate::base::text::count;
use crate::constraint::classes::stand_ins;
use crate::constraint::graph::Automaton;
use crate::constraint::slots::Slots;
use crate::constraint::{Completions, Constraint, Site, SymbolSet};
use crate::grid::{AXES, Cell, Cuboid, Packing};
use crate::{Result, Stop};

/// The most cells, and the most cells times sites of all patterns. They bound the rules' memory.
const MAX_CELLS: usize = 250_000;
const MAX_SITES: usize = 5_000_000;

/// The rules of each cell of one array, in the order of filling.
pub struct Frontier {
    endings: Vec<Completions>,
    slots: Slots,
    lines: Vec<Lines>,
    /// The bits of a state.
    bits: usize,
    /// For each symbol, the one that a state remembers.
    stand_ins: Vec<u8>,
    /// The first cells, which patterns that wrap round need again at the end.
    seam: usize,
}

/// The lines along one axis. Those that are unfinished each have some bits of a state.
struct Lines {
    reader: Automaton,
    /// The cells from one of a line to its next, which is the number of unfinished lines.
    stride: usize,
    length: usize,
    first_bit: usize,
    bits_each: usize,
}

impl Frontier {
    pub fn new(constraint: &Constraint, size: Cuboid, edges: Edges) -> Result<Self> {
        let rules = Rule::all_of(constraint);
        let sites: usize = rules.iter().map(|rule| rule.centered.pattern.sites().len()).sum();
        let most_cells = MAX_CELLS.min(MAX_SITES / sites.max(1));
        if size.volume() > most_cells {
            bail!(
                TooLarge,
                "{} cells are too many: with these patterns and edges, the limit is {}. Try a shorter side.",
                count(size.volume() as u64),
                count(most_cells as u64)
            );
        }
        let bits = |one: &Result<Self>| one.as_ref().map_or(usize::MAX, |one| one.bits);
        let each = super::turns(constraint.dimension())
            .map(|axes| Self::in_order(constraint, &rules, edges, Order { size, axes }));
        let narrowest = each.min_by_key(bits).expect("there is a turn");
        narrowest.map_err(|error| {
            error.reworded(|cause| format!("in counting this size, {cause}. Try a shorter side."))
        })
    }

    fn in_order(
        constraint: &Constraint,
        rules: &[Rule],
        edges: Edges,
        order: Order,
    ) -> Result<Self> {
        let alphabet = constraint.everywhere().alphabet();
        let mut endings = vec![Completions::new(alphabet); order.size.volume()];
        edges.for_each_placement(rules, order.size, constraint.phases(), |sites| {
            let placed = |site: &Site| (order.index(site.cell), site.symbols);
            if sites.is_empty() {
                // The cells outside hold a pattern by themselves, so no array is legal.
                endings[0].add([], SymbolSet::all(alphabet));
            }
            Completions::add_by_last(&mut endings, &mut sites.iter().map(placed).collect());
        });
        let packing = Packing::new(alphabet);
        let slots = Slots::new(&endings, packing)?;

        let (mut bits, mut lines) = (slots.count * packing.bits(), Vec::new());
        for (axis, graph) in constraint.graphs().iter().enumerate() {
            let Some(reader) = graph.as_ref().map(|graph| graph.reader()).transpose()? else {
                continue;
            };
            let (stride, length) =
                (order.index(Cell::unit(axis)), order.size.sides.axes()[axis] as usize);
            let bits_each =
                if length > 1 { reader.vertices().next_power_of_two().ilog2() as usize } else { 0 };
            lines.push(Lines { reader, stride, length, first_bit: bits, bits_each });
            bits += stride * bits_each;
        }
        if bits > u128::BITS as usize {
            bail!(TooLarge, "too many lines would have to be remembered at once");
        }
        let stand_ins = stand_ins(rules.iter().map(|rule| &rule.centered.pattern), alphabet);
        let seam = if edges == Edges::Torus { order.seam(constraint) } else { 0 };
        Ok(Self { endings, slots, lines, bits, stand_ins, seam })
    }

    pub fn seam_and_rest(&self) -> (Range<usize>, Range<usize>) {
        (0..self.seam, self.seam..self.endings.len())
    }

    /// Each symbol that a cell may hold after a state, with the next state.
    fn successors(&self, cell: usize, state: u128) -> impl Iterator<Item = (u8, u128)> {
        let allowed = self.endings[cell].allowed(|earlier| self.slots.read(state, earlier));
        allowed.symbols().filter_map(move |symbol| {
            let next = self.slots.after(state, cell, self.stand_ins[usize::from(symbol)]);
            let walked =
                self.lines.iter().try_fold(next, |next, lines| lines.after(next, cell, symbol));
            Some((symbol, walked?))
        })
    }

    /// Fills some cells after one state. `None` if the states become more than `most_states`,
    /// or if it is stopped.
    pub fn fill(
        &self,
        mut cells: Range<usize>,
        start: u128,
        most_states: f64,
        stop: &Stop,
    ) -> Option<Fillings> {
        cells.try_fold(Fillings::new(start), |fillings, cell| {
            stop.check().ok()?;
            fillings
                .advanced(most_states, |state| self.successors(cell, state).map(|(_, next)| next))
        })
    }

    /// The number of arrays of labels. Many arrays of symbols may spell one, so the labels so far lead
    /// to a set of states. `None` as for [`Frontier::fill`].
    pub fn count_by_labels(&self, labels: &[u8], most_states: f64, stop: &Stop) -> Option<BigUint> {
        let mut counts = BTreeMap::from([(vec![0], BigUint::from(1u8))]);
        for cell in 0..self.endings.len() {
            let (mut later, mut held) = (BTreeMap::<Vec<u128>, BigUint>::new(), 0);
            for (states, ways) in &counts {
                let successors = states.iter().flat_map(|&state| self.successors(cell, state));
                let mut shown: Vec<_> =
                    successors.map(|(s, next)| (labels[usize::from(s)], next)).collect();
                shown.sort();
                shown.dedup();
                for same in shown.chunk_by(|a, b| a.0 == b.0) {
                    let set = same.iter().map(|&(_, next)| next).collect();
                    *later
                        .entry(set)
                        .or_insert_with(|| (held += same.len(), BigUint::default()).1) += ways;
                }
                if held as f64 > most_states || stop.is_requested() {
                    return None;
                }
            }
            counts = later;
        }
        Some(counts.values().sum())
    }
}

impl Lines {
    /// The state once a cell's line has read a symbol, if it can. A finished line leaves its bits at
    /// vertex 0, where the next one starts.
    fn after(&self, state: u128, cell: usize, symbol: u8) -> Option<u128> {
        let first_bit = (self.first_bit + cell % self.stride * self.bits_each) as u32;
        let vertex = state.unbounded_shr(first_bit) as u16 & ((1 << self.bits_each) - 1);
        let next = self.reader.next(vertex, symbol)?;
        let is_last = cell / self.stride % self.length == self.length - 1;
        Some(state ^ u128::from(vertex ^ if is_last { 0 } else { next }).unbounded_shl(first_bit))
    }
}

/// Raster order, with the axes permuted.
#[derive(Clone, Copy)]
struct Order {
    size: Cuboid,
    axes: [usize; AXES],
}

impl Order {
    fn index(self, cell: Cell) -> usize {
        let turned = Cuboid { sides: self.size.sides.permuted(self.axes) };
        turned.offset(cell.permuted(self.axes)) as usize
    }

    /// The cells of the first rows that a pattern can reach from the last.
    fn seam(self, constraint: &Constraint) -> usize {
        let along = self.axes[AXES - constraint.dimension()];
        let rows = self.size.sides.axes()[along] as usize;
        let reach = constraint.hidden().subshift.span().sides.axes()[along] as usize - 1;
        self.size.volume() / rows * reach.min(rows)
    }
}
