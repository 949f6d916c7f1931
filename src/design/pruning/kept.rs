//! The patterns that a pruning keeps, with weights that say how common each is.

use super::table::{Overlap, Table};

/// No weight falls below this, so that ratios of weights stay finite.
const LEAST_WEIGHT: f64 = 1e-30;

/// A kept pattern of the table.
#[derive(Clone, Copy)]
pub struct Entry {
    pub pattern: u32,
    pub context: u32,
    pub weight: f64,
}

impl Entry {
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
    /// The patterns that have been passed over, which is the counted work.
    pub work: u64,
}

impl<'a> Kept<'a> {
    /// Every pattern, weighed by the arrays of symbols that it stands for.
    pub fn whole(table: &'a Table) -> Self {
        let entry = |(pattern, &context): (usize, &u32)| Entry {
            pattern: pattern as u32,
            context,
            weight: (0..table.cells.len()).map(|place| table.size_at(pattern, place)).product(),
        };
        let entries = table.context_of.iter().enumerate().map(entry).collect();
        Self { table, entries, work: 0 }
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

    /// Drops each pattern that needs a face that none offers, or offers one that none needs.
    pub fn trim(&mut self) {
        let overlaps = &self.table.overlaps;
        let mut unchanged = 0;
        for overlap in overlaps.iter().cycle() {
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

    /// The entropy of the last cell in one context, under the weights.
    pub fn entropy_in(&self, context: &[Entry]) -> f64 {
        let total: f64 = context.iter().map(|entry| entry.weight).sum();
        let term = |entry: &Entry| {
            let symbols = self.table.size_at(entry.pattern as usize, self.table.origin());
            entry.weight / total * libm::log2(symbols * total / entry.weight)
        };
        if self.is_forced(context) { 0.0 } else { context.iter().map(term).sum() }
    }

    /// The mean of that over the contexts. It estimates the pruned constraint's capacity.
    pub fn entropy(&self) -> f64 {
        let weight = |context: &[Entry]| context.iter().map(|entry| entry.weight).sum::<f64>();
        self.by_context().map(|context| weight(context) * self.entropy_in(context)).sum()
    }
}
