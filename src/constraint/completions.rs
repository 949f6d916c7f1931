//! Which symbols would complete a forbidden pattern, given the cells before them.

use super::SymbolSet;
use crate::base::meter;

/// The patterns that are tested together, as the bits of a word.
const ABREAST: usize = u64::BITS as usize;

/// Tests of the symbols at some numbered places, each with the symbols that it bans.
#[derive(Clone, Debug)]
pub struct Completions {
    alphabet: usize,
    batches: Vec<Batch>,
}

#[derive(Clone, Debug, Default)]
struct Batch {
    /// Each place that is read, with a bit for each test that reads it.
    places: Vec<(usize, u64)>,
    /// For each of those places and each symbol, a bit for each test that has the symbol there.
    matches: Vec<u64>,
    bans: Vec<SymbolSet>,
}

impl Completions {
    pub fn new(alphabet: usize) -> Self {
        Self { alphabet, batches: Vec::new() }
    }

    /// Bans some symbols wherever each of some distinct places holds one of its own.
    pub fn add(
        &mut self,
        earlier: impl IntoIterator<Item = (usize, SymbolSet)>,
        banned: SymbolSet,
    ) {
        if self.batches.last().is_none_or(|last| last.bans.len() == ABREAST) {
            self.batches.push(Batch::default());
        }
        let Some(Batch { places, matches, bans }) = self.batches.last_mut() else { return };
        let bit = 1 << bans.len();
        for (place, symbols) in earlier {
            meter::count(places.len() + symbols.count());
            let row = places.iter().position(|&(known, _)| known == place).unwrap_or(places.len());
            if row == places.len() {
                places.push((place, 0));
                matches.resize(places.len() * self.alphabet, 0);
            }
            places[row].1 |= bit;
            symbols.symbols().for_each(|s| matches[row * self.alphabet + usize::from(s)] |= bit);
        }
        bans.push(banned);
    }

    /// Adds a placed pattern to the completions of its last place. A place that
    /// it has twice, as on a small torus, must hold a symbol of both sets.
    pub fn add_by_last(by_place: &mut [Self], sites: &mut Vec<(usize, SymbolSet)>) {
        sites.sort_unstable_by_key(|&(place, _)| place);
        sites.dedup_by(|later, kept| {
            let is_repeated = later.0 == kept.0;
            kept.1 = if is_repeated { kept.1 & later.1 } else { kept.1 };
            is_repeated
        });
        let can_occur = sites.iter().all(|(_, symbols)| !symbols.is_empty());
        if let Some((&(last, banned), earlier)) = sites.split_last().filter(|_| can_occur) {
            by_place[last].add(earlier.iter().copied(), banned);
        }
    }

    /// The symbols that may follow.
    #[inline]
    pub fn allowed(&self, symbol_at: impl Fn(usize) -> u8) -> SymbolSet {
        let mut allowed = SymbolSet::all(self.alphabet);
        for Batch { places, matches, bans } in &self.batches {
            meter::count(places.len());
            let mut passing = u64::MAX >> (ABREAST - bans.len());
            for (&(place, readers), row) in places.iter().zip(matches.chunks_exact(self.alphabet)) {
                passing &= row[usize::from(symbol_at(place))] | !readers;
                if passing == 0 {
                    break;
                }
            }
            while passing != 0 {
                allowed = allowed - bans[passing.trailing_zeros() as usize];
                passing &= passing - 1;
            }
        }
        allowed
    }

    /// The places that it reads, some of them more than once.
    pub fn places(&self) -> impl Iterator<Item = usize> {
        self.batches.iter().flat_map(|batch| &batch.places).map(|&(place, _)| place)
    }

    /// The most steps that [`Completions::allowed`] takes.
    pub fn cost(&self) -> usize {
        self.batches.iter().map(|batch| batch.places.len()).sum()
    }

    pub fn bytes(&self) -> usize {
        let of_batch = |batch: &Batch| {
            size_of::<u64>() * batch.matches.capacity()
                + size_of::<SymbolSet>() * batch.bans.capacity()
        };
        self.batches.iter().map(of_batch).sum()
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn it_bans_what_testing_each_pattern_would() {
        let mut generator = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let mut set = |chance| (0..=255).filter(|_| generator.random_bool(chance)).collect();
        let test = |index: usize| ([(index % 3, set(0.3)), (3 + index % 2, set(0.2))], set(0.02));
        let tests: Vec<([(usize, SymbolSet); 2], SymbolSet)> = (0..150).map(test).collect();
        let mut completions = Completions::new(256);
        tests.iter().for_each(|&(earlier, last)| completions.add(earlier, last));
        for _ in 0..100 {
            let held: [u8; 5] = generator.random();
            let completed =
                tests.iter().filter(|(own, _)| own.iter().all(|(at, s)| s.has(held[*at])));
            let allowed = completed.fold(SymbolSet::all(256), |left, (_, last)| left - *last);
            assert_eq!(completions.allowed(|place| held[place]), allowed);
        }
    }
}
