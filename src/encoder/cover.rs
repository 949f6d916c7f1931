//! Covers: the states that an encoder writes, and the class that each cell shows.
//!
//! The class of a cell is read from the states on a *block* that ends there. A cover needs no trust.
//! [`Cover::checked`] confirms that no legal states read as a forbidden pattern.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::Result;
use crate::base::error::bail;
use crate::base::limits::Limits;
use crate::base::meter;
use crate::constraint::classes::Classes;
use crate::constraint::diagram::Diagram;
use crate::constraint::{MAX_PATTERNS, MAX_SYMBOLS, Pattern, Subshift, Weight, Weights, Word};
use crate::grid::{Cell, Mark, by_columns, picture};

/// The most cells in a block.
const MAX_BLOCK: usize = 16;
/// The most legal patterns of states that are looked through for one set of cells.
const MAX_CHECKED: f64 = 1e6;

/// A cover as a file states it, in scan coordinates.
#[derive(Clone, Debug, PartialEq)]
pub struct Cover {
    /// What each state stands for. It is a note, and no bound rests on it.
    pub meanings: Vec<String>,
    /// The patterns of states that are forbidden.
    pub states: Subshift,
    /// In raster order, with the origin last.
    pub block: Vec<Cell>,
    /// The class of each legal pattern on the block.
    pub reads: BTreeMap<Vec<u8>, u8>,
    /// How the search found it, unless a user gave it.
    pub origin: Option<Origin>,
}

/// What a search needs in order to go on with a cover of its own.
#[derive(Clone, Debug, PartialEq)]
pub struct Origin {
    /// The weight of each state in the coins that tuning starts from.
    pub start: Vec<f64>,
    /// If its states are heights, the number of their function and that of their levels.
    pub heights: Option<[u32; 2]>,
}

/// A cover that is valid for some classes and their patterns.
#[derive(Debug)]
pub struct Checked {
    pub cover: Cover,
    /// Its states, with the weights of the patterns that they read as.
    pub working: Subshift,
    /// For each state, the number of labels of the classes that it reads as.
    pub sizes: Vec<usize>,
    table: FxHashMap<u128, u8>,
}

impl Cover {
    /// `rewritten` is the constraint in scan coordinates and on classes.
    pub fn checked(
        self,
        rewritten: &Subshift,
        classes: &Classes,
        limits: &Limits,
    ) -> Result<Checked> {
        self.check_form(classes)?;
        let mut sizes = vec![None; self.states.alphabet()];
        for (states, &class) in &self.reads {
            let (state, size) = (states[states.len() - 1], classes.labels(class).count());
            if *sizes[usize::from(state)].get_or_insert(size) != size {
                let state = picture::name(state);
                bail!(
                    Encoder,
                    "the state {state} reads as classes of different sizes. Split it in two."
                );
            }
        }
        if let Some(word) = self.spellings(rewritten, 1, limits)?.first() {
            bail!(
                Encoder,
                "these states are legal, and read as a forbidden pattern:\n\n{}\n\nAdd them to the \
                 cover's `forbidden`.",
                picture::draw(word.picture())
            );
        }
        let sizes = sizes.into_iter().map(|size| size.unwrap_or(1)).collect();
        let working = self.states.clone().with_weights(self.weights(rewritten, limits)?);
        Ok(Checked { table: self.table(), working, sizes, cover: self })
    }

    /// The weights of the legal patterns of states that read as weighted patterns.
    fn weights(&self, rewritten: &Subshift, limits: &Limits) -> Result<Weights> {
        let mut words: BTreeMap<Word, f64> = BTreeMap::new();
        for (pattern, Weight(weight)) in rewritten.weights().listed() {
            let alone =
                Subshift::new(rewritten.alphabet(), rewritten.dimension(), vec![pattern.clone()]);
            // Two patterns on different cells may be read from the same states.
            for word in self.spellings(&alone, MAX_PATTERNS + 1, limits)? {
                *words.entry(word).or_insert(1.0) *= weight;
            }
            if words.len() > MAX_PATTERNS {
                bail!(
                    TooLarge,
                    "over {MAX_PATTERNS} patterns of this cover's states have weights. Use a smaller `block`."
                );
            }
        }
        let weighted = words.iter().map(|(word, &weight)| (Pattern::from(word), Weight(weight)));
        Ok(Weights::new(weighted, self.states.alphabet()))
    }

    fn check_form(&self, classes: &Classes) -> Result<()> {
        let (states, block) = (self.states.alphabet(), &self.block);
        if !(2..=MAX_SYMBOLS).contains(&states) || self.meanings.len() != states {
            bail!(Encoder, "a cover must have 2 to {MAX_SYMBOLS} states");
        }
        if self.states.patterns().len() > MAX_PATTERNS {
            bail!(TooLarge, "a cover may have at most {MAX_PATTERNS} forbidden patterns");
        }
        let has_axes = |cell: &Cell| cell.dimension() <= self.states.dimension();
        if !self.states.least_neighbors().iter().all(has_axes) {
            bail!(Encoder, "a pattern of the cover has more axes than the constraint");
        }
        let is_near = |cell: &Cell| (cell.reach() as usize) < picture::MAX_SIDE && has_axes(cell);
        let ends_here = block.is_sorted_by(|a, b| a < b) && block.last() == Some(&Cell::ORIGIN);
        if !ends_here || block.len() > MAX_BLOCK || !block.iter().all(is_near) {
            bail!(
                Encoder,
                "a cover's `block` must be up to {MAX_BLOCK} near cells in raster order, the last of them {:.*}",
                self.states.dimension(),
                Cell::ORIGIN
            );
        }
        let is_entry = |(word, &class): (&Vec<u8>, &u8)| {
            let are_states = word.iter().all(|&state| usize::from(state) < states);
            word.len() == block.len() && are_states && usize::from(class) < classes.count()
        };
        if !self.reads.iter().all(is_entry) {
            bail!(
                Encoder,
                "each entry of `reads` needs a state for each cell of `block`, and then a class"
            );
        }
        let is_start = |own: &Origin| {
            own.start.len() == states
                && own.start.iter().all(|weight| (1e-9..=1.0).contains(weight))
        };
        if !self.origin.iter().all(is_start) {
            bail!(Encoder, "a cover needs a starting weight for each state");
        }
        Ok(())
    }

    fn table(&self) -> FxHashMap<u128, u8> {
        self.reads.iter().map(|(word, &class)| (key(word.iter().copied()), class)).collect()
    }

    /// Up to so many legal patterns of states that read as a forbidden pattern. It fails if a legal
    /// block has no class.
    pub fn spellings(
        &self,
        rewritten: &Subshift,
        most: usize,
        limits: &Limits,
    ) -> Result<Vec<Word>> {
        let table = self.table();
        let mut unread = None;
        self.legal_on(&self.block, limits)?.for_each(limits, |states| {
            let is_read = table.contains_key(&key(states.iter().copied()));
            unread = unread.take().or((!is_read).then(|| picture::spelled(states.iter().copied())));
        })?;
        if let Some(states) = unread {
            bail!(
                Encoder,
                "the states \"{states}\" are legal on the cover's block. Give their class in `reads`."
            );
        }

        let mut found = Vec::new();
        for patterns in rewritten.by_outline() {
            let block_at = |at: Cell| self.block.iter().map(move |&step| at + step);
            let mut cells = by_columns(patterns[0].cells().flat_map(block_at));
            cells.dedup();
            let legal = self.legal_on(&cells, limits)?;
            let places = |at| block_at(at).filter_map(|cell| legal.position(cell)).collect();
            let blocks: Vec<Vec<usize>> = patterns[0].cells().map(places).collect();
            let mut classes = Vec::new();
            legal.for_each(limits, |states| {
                meter::count(4 * blocks.len() + patterns.len());
                classes.clear();
                classes
                    .extend(blocks.iter().map(|at| table[&key(at.iter().map(|&at| states[at]))]));
                let is_spelled = patterns.iter().any(|pattern| {
                    pattern
                        .sites()
                        .iter()
                        .zip(&classes)
                        .all(|(site, &class)| site.symbols.has(class))
                });
                if is_spelled && found.len() < most {
                    let marks =
                        cells.iter().zip(states).map(|(&cell, &symbol)| Mark { cell, symbol });
                    found.push(Word::anchored(marks.collect()));
                }
            })?;
        }
        Ok(found)
    }

    fn legal_on(&self, cells: &[Cell], limits: &Limits) -> Result<Diagram> {
        let legal = Diagram::new(&self.states, cells, limits)?;
        if legal.count() > MAX_CHECKED {
            bail!(
                TooLarge,
                "this cover has over a million patterns of states to check. Use a smaller `block`."
            );
        }
        Ok(legal)
    }

    /// The number of the function and that of the levels, if the search found its states as heights.
    pub fn heights(&self) -> Option<[u32; 2]> {
        self.origin.as_ref()?.heights
    }

    /// The entries of `reads`, as files write them.
    pub fn written_reads(&self) -> Vec<(String, u8)> {
        self.reads
            .iter()
            .map(|(word, &class)| (picture::spelled(word.iter().copied()), class))
            .collect()
    }
}

impl Checked {
    /// The class of a legal pattern on the block.
    #[inline]
    pub fn class(&self, states: impl Iterator<Item = u8>) -> u8 {
        self.table[&key(states)]
    }
}

fn key(states: impl Iterator<Item = u8>) -> u128 {
    states.fold(0, |key, state| key << u8::BITS | u128::from(state))
}
