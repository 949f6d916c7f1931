//! Finding the part of each listed pattern that lies on another shape.
//!
//! What may follow a beginning depends only on its node. So the beginnings that reach one pair of
//! nodes, one in each shape, share a table for each new symbol. It has an offset for each ending.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::legal::{Legal, Span};
use crate::listing::Block;
use crate::patterns::{Cell, below};

/// A part may keep this many entries, however few the patterns are.
const FREE_ENTRIES: usize = 1 << 16;
/// What a table takes beside its entries, counted in entries.
const TABLE_HEAD: usize = 16;
/// Stands for the offset of an illegal part. It leads past the end of every list, so to use it panics.
const ILLEGAL: u32 = u32::MAX;

/// A shape whose symbols are read from the patterns of a listed one.
pub struct Part<'a> {
    legal: &'a Legal,
    listed: &'a Legal,
    /// For each length of a beginning, its own cells that are read at that length. A `true` is the
    /// beginning's last cell, and a `false` is the new one, which the listed shape lacks.
    steps: Vec<Vec<bool>>,
    /// The length from which the new cell has been read.
    new_at: usize,
    /// By the node in each shape, and the new symbol.
    tables: FxHashMap<(u32, u32, u8), Rc<[u32]>>,
    entries: usize,
    /// Past this many entries the tables are dropped, so all threads hold about one for each pattern.
    most_entries: usize,
}

/// The numbers of the parts of a block's patterns.
pub struct Numbers {
    first: usize,
    offsets: Rc<[u32]>,
    from: usize,
}

impl Legal {
    /// Its patterns as parts of those of `listed`, where its own cells lie on `cells`.
    pub fn part<'a>(&'a self, cells: &[Cell], listed: &'a Legal) -> Part<'a> {
        let (mut steps, mut length) = (vec![Vec::new(); listed.cells.len() + 1], 0);
        for cell in cells {
            let place = listed.cells.iter().position(|own| own == cell);
            if let Some(place) = place {
                assert!(place >= length, "both shapes list their cells in one order");
                length = place + 1;
            }
            steps[length].push(place.is_some());
        }
        let new_at = steps.iter().rposition(|own| own.contains(&false)).unwrap_or(0);
        let most_entries = (listed.count / rayon::current_num_threads()).max(FREE_ENTRIES);
        let tables = FxHashMap::default();
        Part { legal: self, listed, steps, new_at, tables, entries: 0, most_entries }
    }
}

impl Part<'_> {
    /// The numbers for a block, with `new` in a cell that the listed shape lacks.
    pub fn numbers(&mut self, block: &Block, new: u8) -> Numbers {
        if self.entries > self.most_entries {
            self.tables.clear();
            self.entries = 0;
        }
        let mut own = self.after(self.legal.whole(), 0, 0, new);
        for (place, &symbol) in block.beginning.iter().enumerate() {
            own = self.after(own, place + 1, symbol, new);
        }
        let offsets = self.table(block.beginning.len(), block.span, own, new);
        Numbers { first: own.first as usize, offsets, from: block.places.start }
    }

    /// Narrows `own`, which agrees with a beginning, as `last` brings that to some length.
    #[inline(always)]
    fn after(&self, own: Span, length: usize, last: u8, new: u8) -> Span {
        self.steps[length].iter().fold(own, |own, &is_listed| match own.count {
            0 => own,
            _ => self.legal.narrowed(own, if is_listed { last } else { new }),
        })
    }

    /// For each listed pattern among `span`, which share `length` symbols, its part's place among `own`.
    fn table(&mut self, length: usize, span: Span, own: Span, new: u8) -> Rc<[u32]> {
        let own_node = if own.count == 0 { ILLEGAL } else { own.node };
        let key = (span.node, own_node, if length < self.new_at { new } else { 0 });
        if let Some(known) = self.tables.get(&key) {
            return known.clone();
        }
        let mut table = Vec::with_capacity(span.count as usize);
        if own.count == 0 {
            table.resize(span.count as usize, ILLEGAL);
        } else if length == self.listed.cells.len() {
            table.push(0);
        } else {
            for symbol in below(self.listed.alphabet) {
                let next = self.listed.narrowed(span, symbol);
                if next.count > 0 {
                    let moved = self.after(Span { first: 0, ..own }, length + 1, symbol, new);
                    let endings = self.table(length + 1, next, moved, new);
                    table.extend(endings.iter().map(|place| place.saturating_add(moved.first)));
                }
            }
        }
        self.entries += table.len() + TABLE_HEAD;
        self.tables.entry(key).or_insert(table.into()).clone()
    }
}

impl Numbers {
    /// The number for one of the block's patterns, counted from the block's first.
    #[inline(always)]
    pub fn at(&self, place: usize) -> usize {
        self.first + self.offsets[self.from + place] as usize
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use rayon::prelude::*;

    use crate::legal::Rules;
    use crate::patterns::{anchored, below, cuboid, marks};
    use crate::weights::Weights;

    #[test]
    fn tables_give_the_number_of_each_part_as_it_is_read_alone() {
        let cases = [
            (2, &["1.1", "11", "1/1"][..], [3, 11]),
            (2, &["000", "0./.0/1."], [3, 7]),
            (3, &["00", "[12]/2", "1./.1", "21"], [3, 6]),
            (1, &[], [2, 2]),
            (256, &["0/1"], [2, 1]),
        ];
        for (alphabet, pictures, sides) in cases {
            let read = |picture: &&str| anchored(marks(picture, alphabet, 2).unwrap());
            let (forbidden, weights) = (&pictures.iter().map(read).collect(), &Weights::default());
            let rules = Rules { alphabet, forbidden, weights, room: 1 << 24 };
            let all = BTreeSet::from_iter(cuboid(&sides, 2, 64).unwrap());
            let without = |cell| rules.legal(&(&all - &BTreeSet::from([cell]))).unwrap();
            for (&lacking, &unread) in all.iter().step_by(5).zip(all.iter().rev().step_by(3)) {
                let (listed, shape) = (without(lacking), without(unread));
                let place = |cell| listed.cells.iter().position(|own| own == cell);
                let places = Vec::from_iter(shape.cells.iter().map(place));
                let alone = |pattern: &[u8]| {
                    let part =
                        |new| places.iter().map(move |own| own.map_or(new, |at| pattern[at]));
                    Vec::from_iter(below(alphabet).map(|new| shape.number(part(new))))
                };
                let mut found = vec![Vec::new(); listed.count];
                let start = || shape.part(&shape.cells, &listed);
                listed.update(&mut found, start, |part, block, found| {
                    for numbers in below(alphabet).map(|new| part.numbers(block, new)) {
                        for (place, own) in found.iter_mut().enumerate() {
                            own.push(Some(numbers.at(place)).filter(|&at| at < shape.count));
                        }
                    }
                });
                assert!(found == listed.map(alone).collect::<Vec<_>>(), "{pictures:?}");
            }
        }
    }
}
