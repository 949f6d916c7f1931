//! Weights on patterns, which are exact decimals.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use crate::arithmetic::{LOG_BITS, log2_of_decimal};
use crate::float::Float;
use crate::format::{Side, VALUE_BITS};
use crate::patterns::{Cell, Marks, keeps};
use crate::refusal::{Refusal, ensure};

/// A weight is at most this, and at least its reciprocal.
const GREATEST: u128 = 1_000_000_000;
const MOST_PLACES: usize = 27;

/// Some digits over a power of 10. If there are places, the last digit is not 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Weight {
    digits: u64,
    places: u32,
}

/// For each weight, its patterns. No two patterns have a word in common.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Weights(pub BTreeMap<Weight, BTreeSet<Marks>>);

impl Weight {
    fn parse(text: &str) -> Option<Self> {
        let (whole, part) = text.split_once('.').unwrap_or((text, ""));
        let part = Some(part.trim_end_matches('0')).filter(|part| part.len() <= MOST_PLACES)?;
        let all =
            Some([whole, part].concat()).filter(|all| all.bytes().all(|d| d.is_ascii_digit()));
        let (digits, places) = (all?.parse::<u64>().ok()?, part.len() as u32);
        let (above, below) = (u128::from(digits), 10u128.pow(places));
        (below <= above * GREATEST && above <= below * GREATEST).then_some(Self { digits, places })
    }

    /// A bound on its logarithm, in the units of a potential.
    fn bits(self, side: Side) -> i64 {
        let log = log2_of_decimal(self.digits, -(self.places as i32), side);
        (log >> (LOG_BITS - VALUE_BITS)) as i64 + i64::from(side == Side::Upper)
    }

    /// A bound on it.
    pub fn factor(self, side: Side) -> Float {
        let tenth = Float::new((1 << 67) / 10 + u128::from(side == Side::Upper), -67, side);
        (0..self.places).fold(Float::whole(self.digits), |value, _| value.times(tenth, side))
    }
}

impl fmt::Display for Weight {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let places = self.places as usize;
        let digits = format!("{:0length$}", self.digits, length = places + 1);
        let (whole, part) = digits.split_at(digits.len() - places);
        write!(out, "{whole}{}{part}", if places > 0 { "." } else { "" })
    }
}

impl Weights {
    /// At most `most` pictures, each with its weight. `pattern` reads a picture.
    pub fn read(
        listed: &[(String, String)],
        most: usize,
        pattern: impl Fn(&String) -> Result<Marks, Refusal>,
    ) -> Result<Self, Refusal> {
        ensure!(listed.len() <= most, "there are over {most} weighted patterns");
        let mut weights = Self::default();
        for (picture, text) in listed {
            let (new, weight) = (pattern(picture)?, Weight::parse(text));
            ensure!(weight.is_some(), "a weight must be a plain decimal from 1e-9 to 1e9");
            let shares_a_word = |old: &Marks| {
                old.len() == new.len()
                    && old.iter().zip(&new).all(|(a, b)| a.0 == b.0 && a.1.meets(b.1))
            };
            let is_new = !weights.patterns().any(|(old, _)| shares_a_word(old));
            ensure!(is_new, "two weighted patterns have a word in common");
            weights.extend(weight.map(|weight| (new, weight)));
        }
        Ok(weights)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn patterns(&self) -> impl Iterator<Item = (&Marks, Weight)> {
        self.0.iter().flat_map(|(&weight, all)| all.iter().map(move |one| (one, weight)))
    }

    /// Whether a one-to-one map of the words keeps each one's weight.
    pub fn are_kept_by(&self, image: impl Fn(&Marks) -> Marks) -> Result<bool, Refusal> {
        self.0.values().try_fold(true, |all, own| Ok(all && keeps(&image, own)?))
    }

    /// The cells of all patterns.
    pub fn cells(&self) -> BTreeSet<Cell> {
        self.patterns().flat_map(|(one, _)| one).map(|&(cell, _)| cell).collect()
    }

    /// A function that bounds the logarithm of the weights of the patterns that end at the origin. It
    /// takes the symbol in each of [`Weights::cells`], in their order.
    pub fn bits(&self, side: Side) -> impl Fn(&[u8]) -> i64 + Sync + use<> {
        let cells = Vec::from_iter(self.cells());
        let placed = |(pattern, weight): (&Marks, Weight)| {
            let marks =
                pattern.iter().map(|&(cell, set)| (cells.partition_point(|&c| c < cell), set));
            (Vec::from_iter(marks), weight.bits(side))
        };
        let terms = Vec::from_iter(self.patterns().map(placed));
        move |symbols| {
            let present = terms
                .iter()
                .filter(|(marks, _)| marks.iter().all(|(at, set)| set.has(symbols[*at])));
            present.map(|(_, bits)| bits).sum()
        }
    }
}

impl Extend<(Marks, Weight)> for Weights {
    fn extend<All: IntoIterator<Item = (Marks, Weight)>>(&mut self, all: All) {
        for (pattern, weight) in all {
            self.0.entry(weight).or_default().insert(pattern);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_weight_reads_back_and_its_bounds_lie_on_both_sides() {
        for text in
            ["0.000000001", "0.0000000012345678901234567", "0.1", "0.5", "3.7962", "1000000000"]
        {
            let (weight, truth) = (Weight::parse(text).unwrap(), text.parse::<f64>().unwrap());
            assert_eq!(weight.to_string(), text);
            let [low, high] = [Side::Lower, Side::Upper].map(|side| weight.bits(side) as f64);
            let log = truth.log2() * (1u64 << VALUE_BITS) as f64;
            assert!(log - 1.1 < low && low <= log && log <= high && high < log + 1.1, "{text}");
        }
        let [low, high] = [Side::Lower, Side::Upper].map(|side| {
            Weight::parse("0.001").unwrap().factor(side).times(Float::whole(1000), side)
        });
        assert!(low < Float::whole(1) && Float::whole(1) < high);
        assert_eq!(Weight::parse("02.500"), Weight::parse("2.5"));
        for text in
            ["", ".", "0", "-1", "+1", "1e3", "0.0000000009", "1000000000.1", "1.2.3", "nan"]
        {
            assert_eq!(Weight::parse(text), None, "{text}");
        }
    }
}
