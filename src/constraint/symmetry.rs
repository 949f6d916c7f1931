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

/// A group of permutations: all of them, or for a large alphabet its rotations and reflections.
pub fn candidates(alphabet: u8) -> Vec<Permutation> {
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

/// Whether some renaming of the symbols turns one constraint into the other, where `may` says which
/// names a symbol can take. It gives up, with `false`, after some thousands of steps.
pub fn is_renaming(from: &Constraint, to: &Constraint, may: impl Fn(u8, u8) -> bool) -> bool {
    const MOST_STEPS: usize = 20_000;
    let alphabet = from.alphabet() as u8;
    let mut by_greatest_symbol = vec![Vec::new(); from.alphabet()];
    for pattern in from.patterns() {
        let greatest = pattern.marks().iter().map(|mark| mark.symbol).max().unwrap_or(0);
        by_greatest_symbol[usize::from(greatest)].push(pattern);
    }
    let mut waiting: Vec<Permutation> = vec![Vec::new()];
    for _ in (0..MOST_STEPS).take_while(|_| from.patterns().len() == to.patterns().len()) {
        let Some(names) = waiting.pop() else { break };
        let Some(completed) = by_greatest_symbol.get(names.len()) else { return true };
        let unused = (0..alphabet).rev().filter(|name| !names.contains(name));
        let longer = unused.filter(|&name| may(names.len() as u8, name));
        waiting.extend(longer.map(|name| [&names[..], &[name]].concat()).filter(|names| {
            completed
                .iter()
                .all(|pattern| to.patterns().binary_search(&pattern.renamed(names)).is_ok())
        }));
    }
    false
}
