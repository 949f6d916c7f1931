//! The two sides of a search, and which of them has the next turn.

use std::fmt;
use std::str::FromStr;

use crate::base::text;
use crate::{Error, Result};

/// A side's speed is taken since it had done this many times less work. A step of growth takes
/// about as much as all those before it, so that covers one or two.
const SPAN: f64 = 3.0;
/// Each mark has this many times the work of the one before.
const MARK_SPACING: f64 = 1.2;
/// Gains come in bursts, so a side gets this part of the other's work however slow it has been.
const LEAST_SHARE: f64 = 0.15;

/// The side from which a search bounds the capacity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Side {
    /// From below, by an encoder.
    #[default]
    Lower,
    /// From above, by a test coin.
    Upper,
    /// From both, with the work going to whichever is narrowing the interval faster.
    Both,
}

impl Side {
    const NAMES: [(&str, Self); 3] =
        [("lower", Self::Lower), ("upper", Self::Upper), ("both", Self::Both)];

    pub(crate) fn has(self, one: Self) -> bool {
        self == one || self == Self::Both
    }

    pub(super) fn without(self, one: Self) -> Option<Self> {
        [Self::Lower, Self::Upper].into_iter().find(|&other| other != one && self.has(other))
    }
}

impl FromStr for Side {
    type Err = Error;
    fn from_str(name: &str) -> Result<Self> {
        text::choose("side", name, &Self::NAMES)
    }
}

impl fmt::Display for Side {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(text::name_of(self, &Self::NAMES))
    }
}

/// A side's bound after some counted work. The clock plays no part, so the turns repeat exactly.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mark {
    pub work: f64,
    pub bound: f64,
}

/// How a side's bound has moved of late.
#[derive(Clone, Debug, Default)]
pub struct Pace {
    pub now: Mark,
    /// The oldest first.
    pub marks: Vec<Mark>,
}

impl Pace {
    /// Takes in more work, and the bound after it.
    pub fn note(&mut self, work: f64, bound: f64) {
        self.now = Mark { work: self.now.work + work, bound };
        if self.marks.last().is_none_or(|last| MARK_SPACING * last.work < self.now.work) {
            self.marks.push(self.now);
        }
        while self.marks.get(1).is_some_and(|second| SPAN * second.work <= self.now.work) {
            self.marks.remove(0);
        }
    }

    /// Bits for each unit of work.
    fn speed(&self) -> f64 {
        let Mark { work, bound } = self.marks.first().copied().unwrap_or(self.now);
        (self.now.bound - bound).abs() / (self.now.work - work).max(1.0)
    }
}

/// The side that should work next.
pub fn faster(lower: &Pace, upper: &Pace) -> Side {
    // A search for a pruning shows no speed at all until it finds one.
    let lower_share = if lower.now.bound > 0.0 { LEAST_SHARE } else { 1.0 };
    if lower.now.work <= lower_share * upper.now.work {
        Side::Lower
    } else if upper.now.work <= LEAST_SHARE * lower.now.work || upper.speed() > lower.speed() {
        Side::Upper
    } else {
        Side::Lower
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The upper side's work over the lower's, where each side's gap is a factor over its work.
    fn ratio(lower_factor: f64, upper_factor: f64) -> f64 {
        let (mut lower, mut upper) = (Pace::default(), Pace::default());
        for _ in 0..300 {
            let (pace, factor) = match faster(&lower, &upper) {
                Side::Upper => (&mut upper, upper_factor),
                _ => (&mut lower, -lower_factor),
            };
            let more = 1e3 + 0.1 * pace.now.work;
            pace.note(more, 0.5 + factor / (pace.now.work + more));
        }
        upper.now.work / lower.now.work
    }

    #[test]
    fn work_is_shared_so_that_both_sides_gain_as_fast() {
        // The sum of the gaps is least where the work goes as the root of the factor.
        for (lower, upper, best) in [(1.0, 1.0, 1.0), (1.0, 9.0, 3.0), (16.0, 1.0, 0.25)] {
            assert!((0.75..1.33).contains(&(ratio(lower, upper) / best)), "{lower}, {upper}");
        }
        assert!((0.13..0.18).contains(&ratio(1.0, 0.0)), "a still side keeps its share");
    }
}
