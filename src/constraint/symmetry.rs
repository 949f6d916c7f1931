//! Permutations of the symbols that leave a constraint as it is.

use super::Constraint;

/// The new name of each symbol.
pub type Permutation = Vec<u8>;

/// Up to this alphabet every permutation is tried. Past it there are too many to apply to each
/// pattern, and only rotations and reflections are.
const FULL_GROUP_LIMIT: usize = 5;

/// The members other than the identity of a group of symmetries.
pub fn of(constraint: &Constraint) -> Vec<Permutation> {
    let patterns = constraint.patterns();
    let keeps = |permutation: &Permutation| {
        patterns.iter().all(|pattern| {
            let renamed = pattern.renamed(permutation);
            patterns.binary_search(&renamed).is_ok()
        })
    };
    let mut group = candidates(constraint.alphabet() as u8);
    group.retain(|permutation| !permutation.is_sorted() && keeps(permutation));
    group
}

fn candidates(alphabet: u8) -> Vec<Permutation> {
    if alphabet as usize > FULL_GROUP_LIMIT {
        let rotation = |by| (0..alphabet).map(move |symbol| (symbol + by) % alphabet);
        let both = |by| [rotation(by).collect(), rotation(by).rev().collect()];
        return (0..alphabet).flat_map(both).collect();
    }
    (0..alphabet).fold(vec![Vec::new()], |shorter, symbol| {
        let insertions = |order: &Permutation| {
            let insert = |at| [&order[..at], &[symbol], &order[at..]].concat();
            (0..=order.len()).map(insert).collect::<Vec<_>>()
        };
        shorter.iter().flat_map(insertions).collect()
    })
}
