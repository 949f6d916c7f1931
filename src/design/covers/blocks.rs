//! From the legal blocks of some states to a cover.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::base::limits::Limits;
use crate::base::meter;
use crate::constraint::{MAX_PATTERNS, MAX_SYMBOLS, Pattern, Site, Subshift, SymbolSet};
use crate::encoder::{Cover, Origin, Scheme, completions, shared_labels};
use crate::grid::Cell;

/// The most cells in a block, whose subsets are all tried.
pub const MAX_CELLS: usize = 8;

/// The ways in which states may fill some cells.
pub struct Blocks {
    /// In any order and place.
    pub cells: Vec<Cell>,
    /// For each way, the state and the class of each cell.
    pub fillings: Vec<Vec<(u8, u8)>>,
    pub meanings: Vec<String>,
}

/// Numbers some keys in their order. `None` if they are too few or too many to be states.
pub fn numbered<Key: Ord>(keys: impl Iterator<Item = Key>) -> Option<BTreeMap<Key, u8>> {
    let keys = BTreeSet::from_iter(keys);
    (2..=MAX_SYMBOLS).contains(&keys.len()).then(|| keys.into_iter().zip(0..=u8::MAX).collect())
}

impl Blocks {
    /// The scheme whose states have just these blocks. `None` if they do not tell the classes.
    pub fn cover(
        &self,
        base: &Scheme,
        heights: Option<[u32; 2]>,
        limits: &Limits,
    ) -> Option<Arc<Scheme>> {
        let mut order: Vec<usize> = (0..self.cells.len()).collect();
        order.sort_by_key(|&place| self.cells[place]);
        let last = self.cells[order[order.len() - 1]];
        let cells: Vec<Cell> = order.iter().map(|&place| self.cells[place] - last).collect();
        let words =
            self.fillings.iter().map(|own| order.iter().map(|&place| own[place].0).collect());
        let words: Vec<Vec<u8>> = words.collect();

        // The class of any one cell will do, since a shifted array is as legal.
        let classes_at =
            |&place: &usize| self.fillings.iter().map(|own| own[place].1).collect::<Vec<u8>>();
        let readable =
            |classes: Vec<u8>| reading(&words, &classes, base).map(|places| (places, classes));
        let (places, classes) = order.iter().rev().map(classes_at).find_map(readable)?;
        let (count, dimension) = (self.meanings.len(), base.working().dimension());
        let mut cover = Cover {
            meanings: self.meanings.clone(),
            states: described(&cells, &words, count, dimension, limits)?,
            block: picked(&cells, &places),
            reads: words.iter().map(|word| picked(word, &places)).zip(classes).collect(),
            origin: Some(Origin { start: vec![1.0; count], heights }),
        };
        // Part of the block may be legal in ways that the whole is not.
        let read: Vec<Vec<u8>> = cover.reads.keys().cloned().collect();
        cover.states = described_on(cover.states, &cover.block, &read, limits)?;
        // The constraint may have patterns that are too large for a block.
        let spellings = cover.spellings(base.rewritten(), MAX_PATTERNS, limits).ok()?;
        if !spellings.is_empty() {
            let patterns = cover.states.without(&spellings).patterns().to_vec();
            cover.states = Subshift::new(count, dimension, patterns);
        }
        base.with_cover(cover, limits).ok().filter(|scheme| scheme.tile(limits).is_ok())
    }
}

fn picked<T: Copy>(items: &[T], places: &[usize]) -> Vec<T> {
    places.iter().map(|&place| items[place]).collect()
}

/// Each set of places that ends with `last`, the smallest first, and of those the nearest.
fn subsets(last: usize, distance: impl Fn(usize) -> i64) -> Vec<Vec<usize>> {
    let subset =
        |bits: usize| (0..last).filter(|place| bits >> place & 1 == 1).chain([last]).collect();
    let mut all: Vec<Vec<usize>> = (0..1 << last).map(subset).collect();
    all.sort_by_key(|places| {
        (places.len(), places.iter().map(|&place| distance(place)).sum::<i64>())
    });
    all
}

/// The fewest places that tell each word's class, if the classes also tell its last state.
fn reading(words: &[Vec<u8>], classes: &[u8], base: &Scheme) -> Option<Vec<usize>> {
    let last = words.first()?.len() - 1;
    let tells = |places: &Vec<usize>| {
        meter::count(20 * words.len());
        let mut table = BTreeMap::new();
        words
            .iter()
            .zip(classes)
            .all(|(word, class)| *table.entry(picked(word, places)).or_insert(class) == class)
    };
    let places = subsets(last, |place| (last - place) as i64).into_iter().find(tells)?;

    // With labels, a pruning may yet tell the states apart. But two states of one class are idle.
    let mut by_context: BTreeMap<&[u8], BTreeMap<u8, u8>> = BTreeMap::new();
    for (word, &class) in words.iter().zip(classes) {
        by_context.entry(&word[..last]).or_default().insert(word[last], class);
    }
    let is_told = |next: &BTreeMap<u8, u8>| match base.constraint().labels() {
        Some(_) => shared_labels(next.values().map(|&class| SymbolSet::only(class))).is_none(),
        None => shared_labels(next.values().map(|&class| base.classes().labels(class))).is_none(),
    };
    by_context.values().all(is_told).then_some(places)
}

fn described(
    cells: &[Cell],
    words: &[Vec<u8>],
    states: usize,
    dimension: usize,
    limits: &Limits,
) -> Option<Subshift> {
    described_on(Subshift::new(states, dimension, Vec::new()), cells, words, limits)
}

/// Adds small patterns until some words are the only legal ones on their cells, and their beginnings
/// the only legal ones on the first cells. So no context of them is a dead end by being too vague.
fn described_on(
    mut subshift: Subshift,
    cells: &[Cell],
    words: &[Vec<u8>],
    limits: &Limits,
) -> Option<Subshift> {
    let followers = |places: &[usize]| {
        meter::count(30 * words.len());
        let (&last, earlier) = places.split_last().expect("a subset has its last place");
        let mut next: BTreeMap<Vec<u8>, SymbolSet> = BTreeMap::new();
        words
            .iter()
            .for_each(|word| next.entry(picked(word, earlier)).or_default().insert(word[last]));
        next
    };
    let all = SymbolSet::all(subshift.alphabet());
    for last in 0..cells.len() {
        let neighbors: Vec<Cell> = cells[..last].iter().map(|&cell| cell - cells[last]).collect();
        let wanted = followers(&Vec::from_iter(0..=last));
        let tests = completions(&subshift, &neighbors);
        // For each beginning, the states that may follow it so far, and should not.
        let surplus = |(start, next): (&Vec<u8>, &SymbolSet)| {
            (start.clone(), tests.allowed(|at| start[at]) - *next)
        };
        let mut surplus: Vec<(Vec<u8>, SymbolSet)> = wanted.iter().map(surplus).collect();
        let mut patterns = subshift.patterns().to_vec();
        for places in subsets(last, |place| (cells[last] - cells[place]).square_length()) {
            limits.check().ok()?;
            surplus.retain(|(_, states)| !states.is_empty());
            if surplus.is_empty() {
                break;
            }
            let (next, earlier) = (followers(&places), &places[..places.len() - 1]);
            let mut helps = false;
            for (start, states) in &mut surplus {
                let left = *states & next[&picked(start, earlier)];
                helps |= left != std::mem::replace(states, left);
            }
            for (start, states) in next.into_iter().filter(|_| helps) {
                let sets = start.into_iter().map(SymbolSet::only).chain([all - states]);
                let sites = picked(cells, &places).into_iter().zip(sets);
                patterns.push(Pattern::anchored(
                    sites.map(|(cell, symbols)| Site { cell, symbols }).collect(),
                ));
            }
        }
        subshift = Subshift::new(subshift.alphabet(), subshift.dimension(), patterns);
    }
    Some(subshift).filter(|own| own.patterns().len() <= MAX_PATTERNS)
}
