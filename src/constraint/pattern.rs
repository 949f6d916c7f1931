//! One forbidden pattern, with a set of symbols in each of its cells.

use std::collections::BTreeSet;
use std::fmt;

use super::{MAX_PATTERNS, SymbolSet, Word};
use crate::grid::{Cell, Mark, corners, picture};

/// A cell, and the symbols that a pattern has there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Site {
    pub cell: Cell,
    pub symbols: SymbolSet,
}

/// One or more sites in raster order, with the last at the origin. It stands for each [`Word`] with
/// one symbol from each site.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pattern {
    sites: Vec<Site>,
}

impl Pattern {
    /// The pattern of one or more sites, wherever they lie.
    pub fn anchored(mut sites: Vec<Site>) -> Self {
        sites.sort_by_key(|site| site.cell);
        let last = sites[sites.len() - 1].cell;
        sites.iter_mut().for_each(|site| site.cell = site.cell - last);
        Self { sites }
    }

    /// The pattern of some symbols, with others one step from them.
    pub fn pair(first: SymbolSet, step: Cell, second: SymbolSet) -> Self {
        let sites = [(Cell::ORIGIN, first), (step, second)];
        Self::anchored(sites.map(|(cell, symbols)| Site { cell, symbols }).to_vec())
    }

    pub fn moved(&self, image: impl Fn(Cell) -> Cell) -> Self {
        Self::anchored(
            self.sites.iter().map(|&site| Site { cell: image(site.cell), ..site }).collect(),
        )
    }

    /// As [`Pattern::moved`], unless some cell has no image.
    pub fn try_moved(&self, image: impl Fn(Cell) -> Option<Cell>) -> Option<Self> {
        let sites = self.sites.iter().map(|&site| Some(Site { cell: image(site.cell)?, ..site }));
        sites.collect::<Option<_>>().map(Self::anchored)
    }

    /// The same cells, with the image of each one's symbols.
    pub fn mapped(&self, image: impl Fn(Site) -> SymbolSet) -> Self {
        Self {
            sites: self.sites.iter().map(|&site| Site { symbols: image(site), ..site }).collect(),
        }
    }

    pub fn renamed(&self, names: &[u8]) -> Self {
        self.mapped(|site| site.symbols.renamed(names))
    }

    pub fn sites(&self) -> &[Site] {
        &self.sites
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell> + Clone {
        self.sites.iter().map(|site| site.cell)
    }

    /// All sites but the last.
    pub fn earlier(&self) -> &[Site] {
        &self.sites[..self.sites.len() - 1]
    }

    pub fn last_symbols(&self) -> SymbolSet {
        self.sites[self.sites.len() - 1].symbols
    }

    /// The sites, with the last in this cell.
    pub fn ending_at(&self, last: Cell) -> impl Iterator<Item = Site> + Clone {
        self.sites.iter().map(move |&site| Site { cell: site.cell + last, ..site })
    }

    /// Whether it occurs with its last cell at the origin.
    pub fn lies_in(&self, symbol_at: impl Fn(Cell) -> u8) -> bool {
        self.sites.iter().all(|site| site.symbols.has(symbol_at(site.cell)))
    }

    /// The number of its words, which may be far too many to list.
    pub fn word_count(&self) -> f64 {
        self.sites.iter().map(|site| site.symbols.count() as f64).product()
    }

    /// The choices of symbols are the digits of a word's number.
    pub fn words(&self) -> impl Iterator<Item = Word> {
        (0..self.word_count() as usize).map(|mut number| {
            let mut marks = Vec::new();
            for &Site { cell, symbols } in &self.sites {
                let chosen = symbols.symbols().nth(number % symbols.count());
                marks.extend(chosen.map(|symbol| Mark { cell, symbol }));
                number /= symbols.count();
            }
            Word::anchored(marks)
        })
    }

    pub fn picture(&self) -> impl Iterator<Item = (Cell, String)> {
        self.sites.iter().map(|site| (site.cell, site.symbols.to_string()))
    }
}

impl From<&Word> for Pattern {
    fn from(word: &Word) -> Self {
        let site = |mark: &Mark| Site { cell: mark.cell, symbols: SymbolSet::only(mark.symbol) };
        Self { sites: word.marks().iter().map(site).collect() }
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&picture::inline(self.picture()))
    }
}

/// The words of some patterns in order, if they are few enough for a file of version 2.
pub fn spelled_out(patterns: &[Pattern]) -> Option<Vec<Word>> {
    let are_few = patterns.iter().map(Pattern::word_count).sum::<f64>() <= MAX_PATTERNS as f64;
    are_few.then(|| Vec::from_iter(BTreeSet::from_iter(patterns.iter().flat_map(Pattern::words))))
}

/// A pattern, and the center of the picture that it was written as.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Centered {
    pub pattern: Pattern,
    /// Doubled, since a center may lie between cells.
    pub twice_center: Cell,
}

impl Centered {
    /// For a picture with no border of dots.
    pub fn trimmed(pattern: Pattern) -> Self {
        let (low, high) = corners(pattern.cells());
        Self { pattern, twice_center: low + high }
    }
}

/// The least picture with that center.
impl fmt::Display for Centered {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (low, high) = corners(self.pattern.cells());
        let opposites = [low, high].map(|corner| (self.twice_center - corner, ".".to_owned()));
        // A later mark replaces an earlier one.
        out.write_str(&picture::inline(opposites.into_iter().chain(self.pattern.picture())))
    }
}

#[cfg(test)]
mod tests {
    use crate::constraint::template::Template;

    #[test]
    fn a_pattern_stands_for_each_choice_of_symbols() {
        let pattern = Template::parse("[12]0/.[^0]", 3).unwrap().pattern();
        let words: Vec<String> = pattern.words().map(|word| word.to_string()).collect();
        assert_eq!(words, ["10/.1", "20/.1", "10/.2", "20/.2"]);
    }
}
