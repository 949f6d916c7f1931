//! Which symbols would complete a forbidden pattern, given the cells before them.

use rustc_hash::FxHashMap;

use crate::base::meter;
use crate::grid::Matcher;

/// A look-up in a hash table costs about as much as this many plain tests.
const TESTS_PER_LOOKUP: usize = 6;

/// Tests of a packed pattern, each with the symbols that it bans. Tests of the same cells share a
/// hash table, so thousands of patterns of one shape cost as little as a few.
#[derive(Debug, Default)]
pub struct Completions {
    tests: Vec<(Matcher, u64)>,
    /// A mask, and the symbols that each value under it bans.
    tables: Vec<(u128, FxHashMap<u128, u64>)>,
}

impl Completions {
    /// From the test of each pattern's earlier cells, and its last symbol.
    pub fn new(mut patterns: Vec<(Matcher, u8)>) -> Self {
        patterns.sort_unstable_by_key(|(test, _)| test.mask);
        let mut all = Self::default();
        for alike in patterns.chunk_by(|(a, _), (b, _)| a.mask == b.mask) {
            if alike.len() <= TESTS_PER_LOOKUP {
                all.tests.extend(alike.iter().map(|&(test, last)| (test, 1 << last)));
                continue;
            }
            let mut table = FxHashMap::default();
            for (test, last) in alike {
                *table.entry(test.value).or_default() |= 1 << last;
            }
            all.tables.push((alike[0].0.mask, table));
        }
        all
    }

    /// A bit for each symbol that may not follow.
    #[inline]
    pub fn banned(&self, earlier: u128) -> u64 {
        meter::count(TESTS_PER_LOOKUP * self.tables.len());
        let tested = self.tests.iter().filter(|(test, _)| test.matches(earlier));
        let looked_up = self.tables.iter().filter_map(|(mask, table)| table.get(&(earlier & mask)));
        tested.map(|(_, symbols)| symbols).chain(looked_up).fold(0, |all, symbols| all | symbols)
    }

    /// The cells that it reads, as a mask.
    pub fn mask(&self) -> u128 {
        let masks = self.tests.iter().map(|(test, _)| test.mask);
        masks.chain(self.tables.iter().map(|&(mask, _)| mask)).fold(0, |all, mask| all | mask)
    }

    /// The cost of [`Completions::banned`], in plain tests.
    pub fn cost(&self) -> usize {
        self.tests.len() + TESTS_PER_LOOKUP * self.tables.len()
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn it_bans_what_testing_each_pattern_would() {
        let mut generator = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let pattern = |_| {
            let mask = generator.random_range(0..32) & generator.random_range(0..32) | 32;
            let value = generator.random_range(0..64) & mask;
            (Matcher { mask, value }, generator.random_range(0..36))
        };
        let patterns: Vec<(Matcher, u8)> = (0..60).map(pattern).collect();
        let completions = Completions::new(patterns.clone());
        assert!(!completions.tests.is_empty() && !completions.tables.is_empty());
        for earlier in 0..64 {
            let completed = patterns.iter().filter(|(test, _)| test.matches(earlier));
            let banned = completed.fold(0, |all, (_, last)| all | 1 << last);
            assert_eq!(completions.banned(earlier), banned);
        }
    }
}
