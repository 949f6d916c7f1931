//! A distribution on the symbols, in the whole units that a coder needs.

use std::borrow::Borrow;
use std::num::NonZeroU32;
use std::ops::Range;

use constriction::stream::model::{DecoderModel, EncoderModel, EntropyModel};

/// Probabilities count units of 2 to the minus this.
pub const PRECISION: usize = 24;
const WHOLE: u32 = 1 << PRECISION;

#[derive(Clone, Debug)]
pub struct Distribution {
    /// For each symbol, the units of those before it, and then all units.
    edges: Box<[u32]>,
    /// The likeliest symbol and the next, which are the same if only one is possible.
    pub likeliest: [u8; 2],
    /// Of the distribution before rounding.
    pub entropy: f64,
    /// Its place among a lookup's draws, if it is one of those.
    pub number: u32,
}

impl Distribution {
    /// Rounds a probability for each symbol. Every possible symbol keeps at least one unit.
    pub fn new(probabilities: &[f64], entropy: f64) -> Self {
        let mut units: Vec<u32> = probabilities.iter().copied().map(rounded).collect();
        let mut order: Vec<usize> = (0..units.len()).collect();
        order.sort_by_key(|&symbol| std::cmp::Reverse(units[symbol]));
        let (first, second) = (order[0], order[1]);
        units[first] = WHOLE + units[first] - units.iter().sum::<u32>();
        let next = if units[second] > 0 { second } else { first };
        Self {
            edges: (0..=units.len()).map(|symbol| units[..symbol].iter().sum()).collect(),
            likeliest: [first as u8, next as u8],
            entropy,
            number: 0,
        }
    }

    pub fn certain(symbol: u8, alphabet: usize) -> Self {
        let mut probabilities = vec![0.0; alphabet];
        probabilities[usize::from(symbol)] = 1.0;
        Self::new(&probabilities, 0.0)
    }

    /// Becomes uniform on a bit set of symbols, rounded as by [`Self::new`]. There are too many
    /// sets for a table. Nothing reads its entropy, which stays as it was.
    pub fn spread_over(&mut self, set: u64) {
        let count = set.count_ones();
        let share = (WHOLE + count / 2) / count;
        let first = set.trailing_zeros();
        let others = set & (set - 1);
        let mut edge = 0;
        for (after, symbol) in self.edges[1..].iter_mut().zip(0..) {
            edge += match symbol == first {
                true => WHOLE - share * (count - 1),
                false => share * (others >> symbol & 1) as u32,
            };
            *after = edge;
        }
        let next = if others > 0 { others.trailing_zeros() } else { first };
        self.likeliest = [first as u8, next as u8];
    }

    /// Whether more than one symbol is possible.
    #[inline]
    pub fn is_toss(&self) -> bool {
        self.likeliest[0] != self.likeliest[1]
    }

    /// The symbol that some uniform bits choose.
    #[inline]
    pub fn draw(&self, bits: u32) -> u8 {
        let is_passed = |&edge: &u32| u8::from(edge <= bits % WHOLE);
        match self.inner_edges() {
            [middle] => is_passed(middle),
            edges => edges.iter().map(is_passed).sum(),
        }
    }

    /// The first unit of each symbol but the first.
    #[inline]
    pub fn inner_edges(&self) -> &[u32] {
        &self.edges[1..self.edges.len() - 1]
    }

    pub fn probability(&self, symbol: u8) -> f64 {
        self.units(symbol).len() as f64 / f64::from(WHOLE)
    }

    /// The units that choose a symbol.
    #[inline]
    pub fn units(&self, symbol: u8) -> Range<u32> {
        self.edges[usize::from(symbol)]..self.edges[usize::from(symbol) + 1]
    }
}

fn rounded(probability: f64) -> u32 {
    let units = (probability * f64::from(WHOLE)).round() as u32;
    units.max(u32::from(probability > 0.0))
}

impl EntropyModel<PRECISION> for Distribution {
    type Symbol = u8;
    type Probability = u32;
}

impl EncoderModel<PRECISION> for Distribution {
    #[inline]
    fn left_cumulative_and_probability(
        &self,
        symbol: impl Borrow<u8>,
    ) -> Option<(u32, NonZeroU32)> {
        let edges = self.edges.get(usize::from(*symbol.borrow())..)?.first_chunk::<2>()?;
        Some((edges[0], NonZeroU32::new(edges[1] - edges[0])?))
    }
}

impl DecoderModel<PRECISION> for Distribution {
    #[inline]
    fn quantile_function(&self, quantile: u32) -> (u8, u32, NonZeroU32) {
        let symbol = self.draw(quantile);
        let (start, units) =
            self.left_cumulative_and_probability(symbol).expect("a drawn symbol is possible");
        (symbol, start, units)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rarest_symbol_keeps_a_unit_and_an_impossible_one_has_none() {
        let distribution = Distribution::new(&[1e-12, 0.0, 0.0, 1.0], 0.0);
        assert_eq!(distribution.likeliest, [3, 0]);
        assert_eq!([0, 1, WHOLE - 1].map(|bits| distribution.draw(bits)), [0, 3, 3]);
        assert!(distribution.left_cumulative_and_probability(1).is_none());
    }

    #[test]
    fn a_set_is_rounded_like_its_probabilities() {
        let mut spread = Distribution::certain(0, 36);
        for set in (1..200u64).flat_map(|low| [low, low << 28, (1 << 36) - low]) {
            let share = |symbol: u32| (set >> symbol & 1u64) as f64 / f64::from(set.count_ones());
            let listed = Distribution::new(&(0..36).map(share).collect::<Vec<_>>(), 0.0);
            spread.spread_over(set);
            assert_eq!((&spread.edges, spread.likeliest), (&listed.edges, listed.likeliest));
        }
    }
}
