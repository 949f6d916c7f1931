//! The patterns that a pruning keeps, with weights that say how common each is.

use super::table::{Overlap, Table};
use crate::constraint::Word;
use crate::grid::Matcher;

/// Rounds of scaling that are enough after a small change.
pub const QUICK_ROUNDS: usize = 2;
/// No weight falls below this, so that ratios of weights stay finite.
const LEAST_WEIGHT: f64 = 1e-30;

/// A kept pattern of the table.
#[derive(Clone, Copy)]
pub struct Entry {
    pub pattern: u32,
    pub context: u32,
    pub weight: f64,
    /// How much more than its weight it costs to drop.
    pub protection: f64,
}

impl Entry {
    /// What it costs to drop.
    pub fn price(&self) -> f64 {
        self.weight * self.protection
    }

    pub fn needs(&self, overlap: &Overlap) -> usize {
        overlap.needed[self.context as usize] as usize
    }

    pub fn offers(&self, overlap: &Overlap) -> usize {
        overlap.offered[self.pattern as usize] as usize
    }
}

#[derive(Clone)]
pub struct Kept<'a> {
    pub table: &'a Table,
    /// In the table's order.
    pub entries: Vec<Entry>,
    /// The patterns that have been passed over, which the cost model counts.
    pub work: u64,
}

impl<'a> Kept<'a> {
    /// Every pattern, weighed by the arrays of symbols that it stands for.
    pub fn whole(table: &'a Table) -> Self {
        let entry = |(pattern, &context): (usize, &u32)| Entry {
            pattern: pattern as u32,
            context,
            protection: 1.0,
            weight: table.arrays_of(pattern),
        };
        let entries = table.context_of.iter().enumerate().map(entry).collect();
        Self { table, entries, work: 0 }
    }

    /// Favors the arrays that are nearly all one class: each other cell weighs `fugacity` times as
    /// much.
    pub fn dilute(&mut self, background: u8, fugacity: f64) {
        let table = self.table;
        for entry in &mut self.entries {
            let packed = table.patterns[entry.pattern as usize];
            for place in 0..table.cells.len() {
                if table.packing.read(packed, place) != background {
                    entry.weight = (entry.weight * fugacity).max(LEAST_WEIGHT);
                }
            }
        }
    }

    /// Makes the patterns that hold none of `forbidden` very expensive to drop.
    pub fn protect_all_but(&mut self, forbidden: &[Word]) {
        const PROTECTED: f64 = 1e6;
        let table = self.table;
        let placements = |pattern| {
            table.cells.iter().flat_map(move |&last| table.matcher(Word::ending_at(pattern, last)))
        };
        let tests: Vec<Matcher> = forbidden.iter().flat_map(placements).collect();
        for some in self.entries.chunks_mut(1024).take_while(|_| table.goes_on(0)) {
            for entry in some {
                if !tests.iter().any(|test| test.matches(table.patterns[entry.pattern as usize])) {
                    entry.protection = PROTECTED;
                }
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn packed(&self, entry: &Entry) -> u128 {
        self.table.patterns[entry.pattern as usize]
    }

    pub fn by_context(&self) -> impl Iterator<Item = &[Entry]> {
        self.entries.chunk_by(|a, b| a.context == b.context)
    }

    /// Whether a context's kept patterns leave the encoder no choice.
    pub fn is_forced(&self, context: &[Entry]) -> bool {
        matches!(context, [only] if self.table.size_at(only.pattern as usize, self.table.origin()) == 1.0)
    }

    /// The forced patterns that can be continued by forced ones alone.
    pub fn frozen(&self) -> Self {
        let forced = self.by_context().filter(|context| self.is_forced(context));
        let entries = forced.map(|context| Entry { weight: 1.0, ..context[0] }).collect();
        let mut frozen = Self { entries, ..*self };
        frozen.trim();
        frozen
    }

    /// For each face, whether a kept pattern offers it.
    pub fn offered(&self, overlap: &Overlap) -> Vec<bool> {
        let mut offered = vec![false; overlap.faces];
        self.entries.iter().for_each(|entry| offered[entry.offers(overlap)] = true);
        offered
    }

    /// Drops some patterns, and then those that can no longer be continued.
    pub fn drop(&mut self, is_dropped: impl Fn(&Entry) -> bool) {
        self.entries.retain(|entry| !is_dropped(entry));
        self.trim();
    }

    /// Drops all but the `count` patterns of most weight, and any that tie with the last of them.
    pub fn keep_commonest(&mut self, count: usize) {
        let mut weights: Vec<f64> = self.entries.iter().map(|entry| entry.weight).collect();
        weights.sort_by(|a, b| b.total_cmp(a));
        let least = weights.into_iter().take(count).next_back().unwrap_or(f64::INFINITY);
        self.drop(|entry| entry.weight < least);
    }

    /// Drops each pattern that needs a face that none offers, or offers one that none needs.
    pub fn trim(&mut self) {
        let overlaps = &self.table.overlaps;
        let mut unchanged = 0;
        for overlap in overlaps.iter().cycle() {
            if !self.table.goes_on(6 * self.entries.len()) {
                return;
            }
            let (offered, mut needed) = (self.offered(overlap), vec![false; overlap.faces]);
            self.entries.iter().for_each(|entry| needed[entry.needs(overlap)] = true);
            let before = self.entries.len();
            self.entries
                .retain(|entry| offered[entry.needs(overlap)] && needed[entry.offers(overlap)]);
            self.work += before as u64;
            unchanged = if self.entries.len() == before { unchanged + 1 } else { 0 };
            if unchanged == overlaps.len() {
                break;
            }
        }
    }

    /// Rounds of iterative scaling. They lead to the distribution that is nearest to the present
    /// weights, among those in which each face is offered as often as it is needed.
    pub fn balance(&mut self, rounds: usize) {
        for overlap in (0..rounds).flat_map(|_| &self.table.overlaps) {
            if !self.table.goes_on(10 * self.entries.len()) {
                return;
            }
            let (mut offered, mut needed) = (vec![0.0; overlap.faces], vec![0.0; overlap.faces]);
            for entry in &self.entries {
                offered[entry.offers(overlap)] += entry.weight;
                needed[entry.needs(overlap)] += entry.weight;
            }
            for entry in &mut self.entries {
                let (needs, offers) = (entry.needs(overlap), entry.offers(overlap));
                let surplus = offered[needs] * needed[offers] / (needed[needs] * offered[offers]);
                entry.weight = (entry.weight * surplus.sqrt()).max(LEAST_WEIGHT);
            }
            self.work += self.entries.len() as u64;
        }
        let total: f64 = self.entries.iter().map(|entry| entry.weight).sum();
        self.entries.iter_mut().for_each(|entry| entry.weight /= total);
    }

    /// Balances the first weights, which gives the most entropy in a whole pattern. Then it moves
    /// toward the most in the last cell, as an encoder has it, by favoring the common contexts.
    pub fn weigh(&mut self, steps: usize) {
        self.balance(2 * QUICK_ROUNDS);
        let table = self.table;
        let in_context = |context: &[Entry]| {
            (0..table.origin())
                .map(|place| table.size_at(context[0].pattern as usize, place))
                .product()
        };
        let mut favors: Vec<f64> = self.by_context().map(in_context).collect();
        for _ in 0..steps {
            let contexts = self.entries.chunk_by_mut(|a, b| a.context == b.context);
            for (context, favor) in contexts.zip(&mut favors) {
                let weight: f64 = context.iter().map(|entry| entry.weight).sum();
                let factor = (weight / *favor).sqrt();
                context.iter_mut().for_each(|entry| entry.weight *= factor);
                *favor *= factor;
            }
            self.balance(QUICK_ROUNDS);
        }
    }

    /// Weighs the patterns anew, and gives the last cell's mean entropy, with the logarithm of any weights.
    pub fn entropy(&mut self, steps: usize) -> f64 {
        for entry in &mut self.entries {
            entry.weight = self.table.arrays_of(entry.pattern as usize);
        }
        self.weigh(steps);
        let weight = |context: &[Entry]| context.iter().map(|entry| entry.weight).sum::<f64>();
        let of_weights =
            |entry: &Entry| entry.weight * libm::log2(self.table.weight_of(entry.pattern as usize));
        let each = self.by_context().map(|context| weight(context) * self.entropy_in(context));
        each.chain(self.entries.iter().map(of_weights)).sum()
    }

    /// The entropy of the last cell in one context, under the weights.
    pub fn entropy_in(&self, context: &[Entry]) -> f64 {
        let total: f64 = context.iter().map(|entry| entry.weight).sum();
        let term = |entry: &Entry| {
            let symbols = self.table.size_at(entry.pattern as usize, self.table.origin());
            entry.weight / total * libm::log2(symbols * total / entry.weight)
        };
        if self.is_forced(context) { 0.0 } else { context.iter().map(term).sum() }
    }
}
