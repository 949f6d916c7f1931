//! A distribution on the symbols, in the whole units that a coder needs.

use std::borrow::Borrow;
use std::num::NonZeroU32;

use constriction::stream::model::{DecoderModel, EncoderModel, EntropyModel};

use crate::constraint::MAX_ALPHABET;
use crate::encoder::entropy;

/// Probabilities count units of 2 to the minus this.
pub const PRECISION: usize = 24;
const WHOLE: u32 = 1 << PRECISION;

#[derive(Clone, Debug)]
pub struct Distribution {
    /// For each symbol, the units of those before it.
    edges: [u32; MAX_ALPHABET + 1],
    /// The likeliest symbol and the next, which are the same if only one is possible.
    pub likeliest: [u8; 2],
    /// Of the distribution before rounding.
    pub entropy: f64,
}

impl Distribution {
    /// Every possible symbol keeps at least one unit.
    pub fn new(symbols: &[u8], probabilities: &[f64]) -> Self {
        let mut units = [0; MAX_ALPHABET];
        for (&symbol, &p) in symbols.iter().zip(probabilities).filter(|&(_, &p)| p > 0.0) {
            units[symbol as usize] = ((p * f64::from(WHOLE)).round() as u32).max(1);
        }
        let mut order: [u8; MAX_ALPHABET] = std::array::from_fn(|symbol| symbol as u8);
        order.sort_by_key(|&symbol| std::cmp::Reverse(units[symbol as usize]));
        units[order[0] as usize] = WHOLE + units[order[0] as usize] - units.iter().sum::<u32>();
        let likeliest = [order[0], order[usize::from(units[order[1] as usize] > 0)]];
        Self {
            edges: std::array::from_fn(|symbol| units[..symbol].iter().sum()),
            likeliest,
            entropy: entropy(probabilities),
        }
    }

    /// Whether more than one symbol is possible.
    #[inline]
    pub fn is_toss(&self) -> bool {
        self.likeliest[0] != self.likeliest[1]
    }

    /// The symbol that some uniform bits choose.
    #[inline]
    pub fn draw(&self, bits: u32) -> u8 {
        self.edges[1..MAX_ALPHABET].iter().map(|&edge| u8::from(edge <= bits % WHOLE)).sum()
    }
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
        let distribution = Distribution::new(&[0, 1, 3], &[1e-12, 0.0, 1.0]);
        assert_eq!(distribution.likeliest, [3, 0]);
        assert_eq!([0, 1, WHOLE - 1].map(|bits| distribution.draw(bits)), [0, 3, 3]);
        assert!(distribution.left_cumulative_and_probability(1).is_none());
    }
}
