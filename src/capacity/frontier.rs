//! Filling an array one cell at a time, where its edges give each cell rules of its own.
//!
//! A state holds the *frontier*: the filled cells that some unfinished pattern still needs. Each
//! takes a slot of the packed state, and gives it up after its last use.

use std::ops::Range;

use num_bigint::BigUint;

use super::Edges;
use super::step::{Ban, Bans, Step};
use crate::base::error::bail;
use crate::base::text::count;
use crate::constraint::classes::stand_ins;
use crate::constraint::{Centered, Constraint};
use crate::grid::{AXES, Cell, Cuboid, Packing};
use crate::{Result, Stop};

/// The most cells, and the most cells times marks of all patterns. They bound the rules' memory.
const MAX_CELLS: usize = 250_000;
const MAX_MARKS: usize = 5_000_000;

/// The rules of each cell of one array, in the order of filling.
pub struct Frontier {
    packing: Packing,
    /// For each symbol, the one that a state remembers.
    stand_ins: Vec<u8>,
    rules: Vec<Rule>,
    /// The first cells, which patterns that wrap round need again at the end.
    seam: usize,
}

struct Rule {
    bans: Bans,
    /// Where the state keeps this cell, if a later one needs it.
    slot: Option<usize>,
    /// The earlier slots that are still needed after it.
    kept: u128,
}

/// States, and the number of ways to reach each.
pub struct Fillings {
    pub states: Vec<u128>,
    pub counts: Vec<BigUint>,
}

impl Frontier {
    pub fn new(constraint: &Constraint, size: Cuboid, edges: Edges) -> Result<Self> {
        let patterns = constraint.centered();
        let marks: usize = patterns.iter().map(|found| found.pattern.marks().len()).sum();
        let most_cells = MAX_CELLS.min(MAX_MARKS / marks.max(1));
        if size.volume() > most_cells {
            bail!(
                TooLarge,
                "{} cells are too many: with these patterns and edges, the limit is {}. Try a shorter side.",
                count(size.volume() as u64),
                count(most_cells as u64)
            );
        }
        let plans = super::turns(constraint.dimension())
            .map(|order| Plan::new(&patterns, edges, Order { size, axes: order }));
        let plan = plans.min_by_key(|plan| plan.slot_count).expect("there is a turn");
        let packing = Packing::new(constraint.alphabet());
        if plan.slot_count > packing.capacity() {
            bail!(
                TooLarge,
                "counting this size must remember {} cells at once, too many: for this alphabet the limit is {}. Try a shorter side.",
                count(plan.slot_count as u64),
                packing.capacity()
            );
        }
        let seam = if edges == Edges::Torus { plan.order.seam(constraint) } else { 0 };
        let stand_ins = stand_ins(&patterns, constraint.alphabet());
        Ok(Self {
            packing,
            stand_ins,
            rules: plan.rules(&patterns, edges, constraint.alphabet()),
            seam,
        })
    }

    pub fn seam_and_rest(&self) -> (Range<usize>, Range<usize>) {
        (0..self.seam, self.seam..self.rules.len())
    }

    /// Fills some cells after one state. `None` if the states become more than `most_states`,
    /// or if it is stopped.
    pub fn fill(
        &self,
        cells: Range<usize>,
        start: u128,
        most_states: f64,
        stop: &Stop,
    ) -> Option<Fillings> {
        let mut states = vec![start];
        let mut counts = vec![BigUint::from(1u8)];
        let mut spare = Vec::new();
        for rule in &self.rules[cells] {
            let stored = |symbol: u8| {
                let remembered = self.stand_ins[usize::from(symbol)];
                rule.slot.map_or(0, |slot| self.packing.symbol_at(slot, remembered))
            };
            let step = Step::take(&mut states, |state| {
                rule.bans.allowed(state).map(move |symbol| state & rule.kept | stored(symbol))
            });
            if states.len() as f64 > most_states || stop.is_requested() {
                return None;
            }
            step.carry(&counts, &mut spare);
            std::mem::swap(&mut counts, &mut spare);
        }
        Some(Fillings { states, counts })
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
        let reach = constraint.span().sides.axes()[along] as usize - 1;
        self.size.volume() / rows * reach.min(rows)
    }
}

/// An order, and the slots that its cells take.
struct Plan {
    order: Order,
    slots: Vec<Option<usize>>,
    /// For each cell, the slots that are given up there.
    freed: Vec<Vec<usize>>,
    slot_count: usize,
}

impl Plan {
    fn new(patterns: &[Centered], edges: Edges, order: Order) -> Self {
        let cells = order.size.volume();
        let mut last_use: Vec<usize> = (0..cells).collect();
        edges.for_each_placement(patterns, order.size, |marks| {
            let indices = marks.iter().map(|mark| order.index(mark.cell));
            let last = indices.clone().max().unwrap_or(0);
            indices.for_each(|index| last_use[index] = last_use[index].max(last));
        });
        let freed = vec![Vec::new(); cells];
        let mut plan = Self { order, slots: vec![None; cells], freed, slot_count: 0 };
        let mut vacant = Vec::new();
        for (index, &last) in last_use.iter().enumerate() {
            vacant.extend(&plan.freed[index]);
            if last > index {
                let slot = vacant.pop().unwrap_or(plan.slot_count);
                plan.slot_count = plan.slot_count.max(slot + 1);
                plan.slots[index] = Some(slot);
                plan.freed[last].push(slot);
            }
        }
        plan
    }

    fn rules(&self, patterns: &[Centered], edges: Edges, alphabet: usize) -> Vec<Rule> {
        let packing = Packing::new(alphabet);
        let mut ending = vec![Vec::new(); self.slots.len()];
        edges.for_each_placement(patterns, self.order.size, |marks| {
            let placed = marks.iter().map(|mark| (self.order.index(mark.cell), mark.symbol));
            let Some((last, symbol)) = placed.clone().max() else {
                // The cells outside hold a pattern by themselves, so no array is legal.
                let always = |symbol| Ban::new(packing, std::iter::empty(), symbol);
                ending[0] = (0..alphabet as u8).map(always).collect();
                return;
            };
            let earlier = placed.filter(|&(index, _)| index < last);
            let held = earlier.filter_map(|(index, symbol)| Some((self.slots[index]?, symbol)));
            ending[last].push(Ban::new(packing, held, symbol));
        });
        let rule = |(index, bans): (usize, Vec<Ban>)| Rule {
            bans: Bans::new(alphabet, bans.into_iter()),
            slot: self.slots[index],
            kept: self.freed[index].iter().fold(!0, |kept, &slot| kept & !packing.mask_at(slot)),
        };
        ending.into_iter().enumerate().map(rule).collect()
    }
}
