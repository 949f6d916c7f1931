//! Weights on patterns. An array's weight is their product, over each place where each occurs.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::fmt;

use super::{Pattern, Site, SymbolSet, merging};
use crate::Result;
use crate::base::error::bail;
use crate::base::meter;
use crate::base::rounding::{STORED_PLACES, round_down};
use crate::base::text::excerpt;
use crate::grid::Cell;

/// More than a checker's rounding can take from the floor.
const MARGIN: f64 = 1e-8;

/// A positive number. One that a user gave stands for the shortest decimal that reads back as it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Weight(pub f64);

impl Weight {
    /// Reads a decimal, unless it has more digits than a weight holds. It checks no limit.
    pub fn parse(text: &str) -> Result<Self> {
        let digits = |text: &str| {
            let mantissa = text.split(['e', 'E']).next().unwrap_or(text);
            mantissa.replace(|mark: char| !mark.is_ascii_digit(), "").trim_matches('0').to_owned()
        };
        let Ok(weight) = text.trim().parse::<f64>() else {
            bail!(
                Constraint,
                "the weight \"{}\" is no number. Write one such as 0.5.",
                excerpt(text)
            );
        };
        if weight.is_normal() && digits(text) != digits(&format!("{weight:e}")) {
            bail!(
                Constraint,
                "the weight {} has too many digits. Write {weight:?}.",
                excerpt(text)
            );
        }
        Ok(Self(weight))
    }
}

impl Eq for Weight {}

impl Ord for Weight {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl PartialOrd for Weight {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// That decimal, with no exponent.
impl fmt::Display for Weight {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}", self.0)
    }
}

/// Patterns that have no word in common, each with its weight. Any other word weighs 1.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Weights {
    /// Sorted.
    patterns: Vec<(Pattern, Weight)>,
    /// For each set of cells that they lie on, the least and the greatest logarithm of a weight there.
    ranges: BTreeMap<Vec<Cell>, [f64; 2]>,
}

impl Weights {
    /// The patterns of each weight are merged, so that the way in which they were written does not matter.
    pub fn new(all: impl IntoIterator<Item = (Pattern, Weight)>, alphabet: usize) -> Self {
        let mut by_weight: BTreeMap<Weight, Vec<Pattern>> = BTreeMap::new();
        all.into_iter().for_each(|(one, weight)| by_weight.entry(weight).or_default().push(one));
        let merge = |(weight, own)| {
            merging::merged(own, alphabet).into_iter().map(move |pattern| (pattern, weight))
        };
        let mut patterns = Vec::from_iter(by_weight.into_iter().flat_map(merge));
        patterns.sort();
        let mut ranges: BTreeMap<Vec<Cell>, [f64; 2]> = BTreeMap::new();
        for (pattern, Weight(weight)) in &patterns {
            let [least, greatest] = ranges.entry(pattern.cells().collect()).or_default();
            (*least, *greatest) =
                (least.min(libm::log2(*weight)), greatest.max(libm::log2(*weight)));
        }
        Self { patterns, ranges }
    }

    /// The same weights on other patterns, which are of an alphabet of this size.
    pub fn mapped(&self, image: impl Fn(&Pattern) -> Pattern, alphabet: usize) -> Self {
        Self::new(self.patterns.iter().map(|(pattern, weight)| (image(pattern), *weight)), alphabet)
    }

    /// Whether giving its symbols these names makes it the other.
    pub fn becomes(&self, other: &Self, names: &[u8]) -> bool {
        let is_kept = |(pattern, weight): &(Pattern, Weight)| {
            other.patterns.binary_search(&(pattern.renamed(names), *weight)).is_ok()
        };
        self.patterns.len() == other.patterns.len() && self.patterns.iter().all(is_kept)
    }

    pub fn is_empty(&self) -> bool {
        self.patterns.is_empty()
    }

    pub fn listed(&self) -> &[(Pattern, Weight)] {
        &self.patterns
    }

    pub fn patterns(&self) -> impl Iterator<Item = &Pattern> + Clone {
        self.patterns.iter().map(|(pattern, _)| pattern)
    }

    /// Each picture and its weight, as a certificate has them.
    pub fn written(&self) -> Vec<(String, String)> {
        self.patterns.iter().map(|(one, weight)| (one.to_string(), weight.to_string())).collect()
    }

    /// The cells of all patterns, some more than once.
    pub fn cells(&self) -> impl Iterator<Item = Cell> + Clone {
        self.ranges.keys().flatten().copied()
    }

    /// Each set of cells that patterns lie on, and the most bits that they add at one place.
    pub fn tops(&self) -> impl Iterator<Item = (&[Cell], f64)> {
        self.ranges.iter().map(|(cells, &[_, greatest])| (&cells[..], greatest))
    }

    /// The most patterns that can end in one cell.
    pub fn most_at_once(&self) -> usize {
        self.ranges.len()
    }

    /// A stored figure that no cell's weights go below, in bits. So if there are large arrays, the
    /// pressure is no lower. With no weights it is 0.
    pub fn floor(&self) -> f64 {
        let least: f64 = self.ranges.values().map(|[least, _]| least).sum();
        if self.is_empty() { 0.0 } else { round_down(least - MARGIN, STORED_PLACES) }
    }

    /// One that they do not go above.
    pub fn ceiling(&self) -> f64 {
        let greatest: f64 = self.tops().map(|(_, bits)| bits).sum();
        if self.is_empty() { 0.0 } else { greatest + MARGIN }
    }

    /// The greater magnitude of those two.
    pub fn reach(&self) -> f64 {
        self.ceiling().max(-self.floor())
    }

    /// The bits of one cell's weights err by a few units in the last place of this.
    pub fn error_scale(&self) -> f64 {
        self.most_at_once() as f64 * (self.reach() + 1.0)
    }

    /// The tests, by the places of some earlier cells, of the patterns that have no other.
    pub fn weigher(&self, cells: &[Cell]) -> Weigher {
        let place =
            |site: &Site| Some((cells.iter().position(|&own| own == site.cell)?, site.symbols));
        let mut weigher = Weigher::default();
        for (pattern, weight) in &self.patterns {
            if let Some(earlier) = pattern.earlier().iter().map(place).collect() {
                weigher.add(earlier, pattern.last_symbols(), *weight);
            }
        }
        weigher
    }
}

/// Tests of the symbols at some numbered places, each with the weight that it gives some symbols.
#[derive(Default)]
pub struct Weigher {
    terms: Vec<Term>,
}

struct Term {
    earlier: Vec<(usize, SymbolSet)>,
    last: SymbolSet,
    weight: f64,
    bits: f64,
}

impl Weigher {
    pub fn add(
        &mut self,
        earlier: Vec<(usize, SymbolSet)>,
        last: SymbolSet,
        Weight(weight): Weight,
    ) {
        self.terms.push(Term { earlier, last, weight, bits: libm::log2(weight) });
    }

    pub fn is_empty(&self) -> bool {
        self.terms.is_empty()
    }

    #[inline]
    fn completed(
        &self,
        symbol_at: impl Fn(usize) -> u8,
        symbol: u8,
    ) -> impl Iterator<Item = &Term> {
        meter::count(self.terms.len());
        self.terms.iter().filter(move |term| {
            term.last.has(symbol) && term.earlier.iter().all(|(at, set)| set.has(symbol_at(*at)))
        })
    }

    /// The logarithm of the weight of the patterns that a symbol completes, if it completes any.
    #[inline]
    pub fn bits(&self, symbol_at: impl Fn(usize) -> u8, symbol: u8) -> Option<f64> {
        self.completed(symbol_at, symbol).map(|term| term.bits).reduce(|sum, bits| sum + bits)
    }

    /// That weight itself, or 1.
    #[inline]
    pub fn weight(&self, symbol_at: impl Fn(usize) -> u8, symbol: u8) -> f64 {
        self.completed(symbol_at, symbol).map(|term| term.weight).product()
    }
}
