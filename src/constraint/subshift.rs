//! An alphabet with forbidden patterns and nothing else: a subshift of finite type.

use rustc_hash::FxHashSet;

use super::{Pattern, Word, merging};
use crate::grid::{AXES, Cell, Cuboid};

/// What the solvers work on: a constraint's hidden form, or that as an encoder takes it.
#[derive(Clone, Debug, PartialEq)]
pub struct Subshift {
    alphabet: usize,
    dimension: usize,
    /// Sorted.
    patterns: Vec<Pattern>,
}

impl Subshift {
    /// Its patterns are merged, so that the way in which they were written does not matter.
    pub fn new(alphabet: usize, dimension: usize, patterns: Vec<Pattern>) -> Self {
        Self { alphabet, dimension, patterns: merging::merged(patterns, alphabet) }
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
        Self { patterns, ..*self }
    }

    pub fn with_dimension(&self, dimension: usize) -> Self {
        Self { dimension, ..self.clone() }
    }

    /// With each pattern's cells moved by one linear map.
    pub fn moved(&self, image: impl Fn(Cell) -> Cell) -> Self {
        let patterns = self.patterns.iter().map(|pattern| pattern.moved(&image));
        Self::new(self.alphabet, self.dimension, patterns.collect())
    }

    /// With its axes in another order, as for [`Cell::permuted`].
    pub fn permuted(&self, order: [usize; AXES]) -> Self {
        self.moved(|cell| cell.permuted(order))
    }

    /// Whether giving its symbols these names makes it the other.
    pub fn becomes(&self, other: &Self, names: &[u8]) -> bool {
        let is_kept = |pattern: &Pattern| other.has(&pattern.renamed(names));
        self.patterns.len() == other.patterns.len() && self.patterns.iter().all(is_kept)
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

    pub fn patterns(&self) -> &[Pattern] {
        &self.patterns
    }

    /// Whether a forbidden pattern can hold both this cell and the origin or a later one.
    pub fn ties_to_the_future(&self, cell: Cell) -> bool {
        self.patterns.iter().flat_map(Pattern::cells).any(|back| cell - back >= Cell::ORIGIN)
    }

    /// The least box that each pattern fits in.
    pub fn span(&self) -> Cuboid {
        let spans = self.patterns.iter().map(|pattern| Cuboid::around(pattern.cells()).sides);
        Cuboid { sides: spans.fold(Cuboid::new(&[]).sides, |all, sides| all.zip(sides, i32::max)) }
    }

    /// The cells that come before the last of some pattern, in raster order.
    pub fn least_neighbors(&self) -> Vec<Cell> {
        let earlier = self.patterns.iter().flat_map(Pattern::earlier).map(|site| site.cell);
        let mut cells = Vec::from_iter(FxHashSet::from_iter(earlier));
        cells.sort();
        cells
    }

    /// The cells of each pattern, with those of patterns that differ only in symbols listed once.
    pub fn outlines(&self) -> Vec<Vec<Cell>> {
        let outlines = self.patterns.iter().map(|pattern| pattern.cells().collect::<Vec<_>>());
        let mut outlines = Vec::from_iter(FxHashSet::from_iter(outlines));
        outlines.sort();
        outlines
    }

    /// The patterns, with those on the same cells together.
    pub fn by_outline(&self) -> Vec<Vec<Pattern>> {
        let mut patterns = self.patterns.clone();
        patterns.sort_by(|a, b| a.cells().cmp(b.cells()));
        patterns.chunk_by(merging::have_same_cells).map(Vec::from).collect()
    }
}
