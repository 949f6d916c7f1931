//! Symmetries: the permutations of the symbols that leave a constraint as it is, and maps that move cells too.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::{Subshift, symbols};
use crate::Result;
use crate::base::limits::Limits;
use crate::grid::{AXES, Cell};

/// The new name of each symbol.
pub type Permutation = Vec<u8>;

/// Up to this alphabet every permutation is tried. Past it there are too many to apply to each
/// pattern, and only rotations and reflections are.
const FULL_GROUP_LIMIT: usize = 5;

/// A map of patterns, which exchanges and reflects their axes and renames their symbols.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Motion {
    /// For each axis, the one whose coordinate it takes.
    pub order: [usize; AXES],
    /// For each axis, whether it is then reflected.
    pub flips: [bool; AXES],
    pub names: Permutation,
}

impl Motion {
    /// Where it takes a cell of a box with these sides.
    pub fn image(&self, cell: Cell, sides: Cell) -> Cell {
        let (at, sides) = (cell.permuted(self.order).axes(), sides.permuted(self.order).axes());
        std::array::from_fn(
            |axis| if self.flips[axis] { sides[axis] - 1 - at[axis] } else { at[axis] },
        )
        .into()
    }

    /// The axis that this one becomes.
    pub fn axis_after(&self, axis: usize) -> usize {
        self.order.iter().position(|&from| from == axis).expect("an order has every axis")
    }

    pub fn exchanges_axes(&self) -> bool {
        !self.order.is_sorted()
    }
}

/// The members other than the identity of a group of symmetries.
pub fn of(constraint: &Subshift, limits: &Limits) -> Result<Vec<Permutation>> {
    let mut group = Vec::new();
    for names in candidates(constraint.alphabet()) {
        limits.check()?;
        if !names.is_sorted() && constraint.becomes(constraint, &names) {
            group.push(names);
        }
    }
    Ok(group)
}

/// The renaming that applies `first`, and then `second`.
pub fn composed(first: &[u8], second: &[u8]) -> Permutation {
    first.iter().map(|&symbol| second[usize::from(symbol)]).collect()
}

/// A few members of a group whose products give all of it.
pub fn generators(group: &[Permutation]) -> Vec<&Permutation> {
    let (mut chosen, mut reached) = (Vec::new(), BTreeSet::new());
    for member in group {
        if reached.contains(member) {
            continue;
        }
        chosen.push(member);
        reached.insert(member.clone());
        let mut waiting = Vec::from_iter(reached.iter().cloned());
        while let Some(known) = waiting.pop() {
            let products = chosen.iter().map(|generator| composed(&known, generator));
            waiting.extend(products.filter(|product| reached.insert(product.clone())));
        }
    }
    chosen
}

/// A group of permutations: all of them, or for a large alphabet its rotations and reflections.
pub fn candidates(alphabet: usize) -> Vec<Permutation> {
    if alphabet > FULL_GROUP_LIMIT {
        let rotation = |by| (0..alphabet).map(move |symbol| ((symbol + by) % alphabet) as u8);
        let both = |by| [rotation(by).collect(), rotation(by).rev().collect()];
        return (0..alphabet).flat_map(both).collect();
    }
    symbols(alphabet).fold(vec![Vec::new()], |shorter, symbol| {
        let insertions = |order: &Permutation| {
            let insert = |at| [&order[..at], &[symbol], &order[at..]].concat();
            (0..=order.len()).map(insert).collect::<Vec<_>>()
        };
        shorter.iter().flat_map(insertions).collect()
    })
}

/// Finds the member of a group that makes a word least, in a step for each symbol however large the group.
///
/// A state is the members that make the symbols so far least. The next symbol keeps those that name it lowest.
pub struct LeastRenaming {
    /// For each state, one of its members and the state after each symbol.
    states: Vec<(Permutation, Vec<usize>)>,
}

impl LeastRenaming {
    /// `others` are the members other than the identity, and there must be some.
    pub fn new(others: &[Permutation]) -> Self {
        let identity = Permutation::from_iter(symbols(others[0].len()));
        let mut sets = vec![Vec::from_iter([&identity].into_iter().chain(others))];
        let (mut numbers, mut states) = (FxHashMap::from_iter([(sets[0].clone(), 0)]), Vec::new());
        while let Some(members) = sets.get(states.len()).cloned() {
            let after = |symbol: usize| {
                let lowest = members.iter().map(|names| names[symbol]).min();
                let kept = members.iter().copied().filter(|names| Some(names[symbol]) == lowest);
                *numbers.entry(kept.collect()).or_insert_with_key(|kept| {
                    sets.push(kept.clone());
                    sets.len() - 1
                })
            };
            let next = match members.len() {
                1 => Vec::new(),
                _ => (0..identity.len()).map(after).collect(),
            };
            states.push((members[0].clone(), next));
        }
        Self { states }
    }

    pub fn of(&self, word: &[u8]) -> &[u8] {
        let mut state = &self.states[0];
        for &symbol in word {
            // A state with one member has no next.
            let Some(&next) = state.1.get(usize::from(symbol)) else { break };
            state = &self.states[next];
        }
        &state.0
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_xoshiro::SplitMix64;

    use super::*;

    #[test]
    fn the_least_renaming_gives_the_least_of_all_images() {
        let mut generator = SplitMix64::seed_from_u64(1);
        for alphabet in [2, 3, 5, 6, 12] {
            let group = candidates(alphabet);
            let others = Vec::from_iter(group.iter().filter(|names| !names.is_sorted()).cloned());
            let least = LeastRenaming::new(&others);
            for length in (0..400).map(|round| round % 8) {
                let word =
                    Vec::from_iter((0..length).map(|_| generator.random_range(0..alphabet as u8)));
                let images = group.iter().map(|names| composed(&word, names));
                assert_eq!(Some(composed(&word, least.of(&word))), images.min());
            }
        }
    }
}
