//! An alphabet with forbidden patterns, which is a subshift of finite type, and any weights on it.

use rustc_hash::FxHashSet;

use super::{Pattern, Weights, Word, merging};
use crate::grid::{AXES, Cell, Cuboid};

/// What the solvers work on: a constraint's hidden form, or that as an encoder takes it.
#[derive(Clone, Debug, PartialEq)]
pub struct Subshift {
    alphabet: usize,
    dimension: usize,
    /// Sorted.
    patterns: Vec<Pattern>,
    weights: Weights,
}

impl Subshift {
    /// Its patterns are merged, so that the way in which they were written does not matter.
    pub fn new(alphabet: usize, dimension: usize, patterns: Vec<Pattern>) -> Self {
        let patterns = merging::merged(patterns, alphabet);
        Self { alphabet, dimension, patterns, weights: Weights::default() }
    }

    pub fn with_weights(self, weights: Weights) -> Self {
        Self { weights, ..self }
    }

    /// With some words forbidden too.
    pub fn without(&self, words: &[Word]) -> Self {
        let mut patterns = self.patterns.clone();
        let has = |own: &Pattern, word: &Word| {
            let mut marks = own.sites().iter().zip(word.marks());
            own.cells().eq(word.cells()) && marks.all(|(site, mark)| site.symbols.has(mark.symbol))
        };
        // Only a pattern with a class can have a word without being it.
        let wide = Vec::from_iter(self.patterns.iter().filter(|own| own.word_count() > 1.0));
        let new = words.iter().filter(|word| !wide.iter().any(|own| has(own, word)));
        patterns.extend(new.map(Pattern::from));
        patterns.sort();
        patterns.dedup();
        Self { patterns, weights: self.weights.clone(), ..*self }
    }

    pub fn with_dimension(&self, dimension: usize) -> Self {
        Self { dimension, ..self.clone() }
    }

    /// With each pattern's cells moved by one linear map.
    pub fn moved(&self, image: impl Fn(Cell) -> Cell) -> Self {
        let patterns = self.patterns.iter().map(|pattern| pattern.moved(&image));
        let weights = self.weights.mapped(|pattern| pattern.moved(&image), self.alphabet);
        Self::new(self.alphabet, self.dimension, patterns.collect()).with_weights(weights)
    }

    /// With its axes in another order, as for [`Cell::permuted`].
    pub fn permuted(&self, order: [usize; AXES]) -> Self {
        self.moved(|cell| cell.permuted(order))
    }

    /// Whether giving its symbols these names makes it the other.
    pub fn becomes(&self, other: &Self, names: &[u8]) -> bool {
        let is_kept = |pattern: &Pattern| other.has(&pattern.renamed(names));
        self.patterns.len() == other.patterns.len()
            && self.patterns.iter().all(is_kept)
            && self.weights.becomes(&other.weights, names)
    }

    pub fn has(&self, pattern: &Pattern) -> bool {
        self.patterns.binary_search(pattern).is_ok()
    }

    pub fn alphabet(&self) -> usize {
        self.alphabet
    }

    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The forbidden ones.
    pub fn patterns(&self) -> &[Pattern] {
        &self.patterns
    }

    pub fn weights(&self) -> &Weights {
        &self.weights
    }

    /// The forbidden ones, and then the weighted ones.
    fn all_patterns(&self) -> impl Iterator<Item = &Pattern> {
        self.patterns.iter().chain(self.weights.patterns())
    }

    /// Whether a forbidden or weighted pattern can hold both this cell and the origin or a later one.
    pub fn ties_to_the_future(&self, cell: Cell) -> bool {
        self.all_patterns().flat_map(Pattern::cells).any(|back| cell - back >= Cell::ORIGIN)
    }

    /// The least box that each such pattern fits in.
    pub fn span(&self) -> Cuboid {
        let spans = self.all_patterns().map(|pattern| Cuboid::around(pattern.cells()).sides);
        Cuboid { sides: spans.fold(Cuboid::new(&[]).sides, |all, sides| all.zip(sides, i32::max)) }
    }

    /// The cells that come before the last of some such pattern, in raster order.
    pub fn least_neighbors(&self) -> Vec<Cell> {
        let earlier = self.all_patterns().flat_map(Pattern::earlier).map(|site| site.cell);
        let mut cells = Vec::from_iter(FxHashSet::from_iter(earlier));
        cells.sort();
        cells
    }

    /// The cells of each such pattern, with those of patterns that differ only in symbols listed once.
    pub fn outlines(&self) -> Vec<Vec<Cell>> {
        outlines(self.all_patterns())
    }

    /// Those of the forbidden ones alone.
    pub fn forbidden_outlines(&self) -> Vec<Vec<Cell>> {
        outlines(self.patterns.iter())
    }

    /// The forbidden patterns, with those on the same cells together.
    pub fn by_outline(&self) -> Vec<Vec<Pattern>> {
        let mut patterns = self.patterns.clone();
        patterns.sort_by(|a, b| a.cells().cmp(b.cells()));
        patterns.chunk_by(merging::have_same_cells).map(Vec::from).collect()
    }
}

fn outlines<'a>(patterns: impl Iterator<Item = &'a Pattern>) -> Vec<Vec<Cell>> {
    let outlines = patterns.map(|pattern| pattern.cells().collect::<Vec<_>>());
    let mut outlines = Vec::from_iter(FxHashSet::from_iter(outlines));
    outlines.sort();
    outlines
}
