//! Permutations of the symbols that leave a constraint as it is.

use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};

use rand::{RngCore, SeedableRng};
use rand_xoshiro::SplitMix64;
use rustc_hash::FxHasher;

use super::{Constraint, Pattern};
use crate::Result;
use crate::base::limits::Limits;
use crate::base::meter;

/// The new name of each symbol.
pub type Permutation = Vec<u8>;

/// Up to this alphabet every permutation is tried. Past it there are too many to apply to each
/// pattern, and only rotations and reflections are.
const FULL_GROUP_LIMIT: usize = 5;

/// The members other than the identity of a group of symmetries.
pub fn of(constraint: &Constraint, limits: &Limits) -> Result<Vec<Permutation>> {
    let patterns = constraint.patterns();
    let mut group = Vec::new();
    for names in candidates(constraint.alphabet() as u8) {
        limits.check()?;
        let is_kept = |pattern: &Pattern| patterns.binary_search(&pattern.renamed(&names)).is_ok();
        if !names.is_sorted() && patterns.iter().all(is_kept) {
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

/// For each symbol, a hash of where it stands in the patterns, and beside what. No renaming changes it.
fn roles(constraint: &Constraint) -> Vec<u64> {
    let refined = |roles: Vec<u64>, _| {
        let mut next = vec![0u64; roles.len()];
        for pattern in constraint.patterns() {
            meter::count(10 * pattern.marks().len());
            let mut whole = FxHasher::default();
            for mark in pattern.marks() {
                (mark.cell, roles[usize::from(mark.symbol)]).hash(&mut whole);
            }
            for (place, mark) in pattern.marks().iter().enumerate() {
                let own = SplitMix64::seed_from_u64(whole.finish() ^ place as u64).next_u64();
                let sum = &mut next[usize::from(mark.symbol)];
                *sum = sum.wrapping_add(own);
            }
        }
        next
    };
    // Each pass lets a role depend on those of the symbols beside it.
    (0..3).fold(vec![0; constraint.alphabet()], refined)
}

/// Whether some renaming of the symbols turns one constraint into the other, where `may` says which
/// names a symbol can take. It gives up, with `false`, after some thousands of steps.
pub fn is_renaming(
    from: &Constraint,
    to: &Constraint,
    may: impl Fn(u8, u8) -> bool,
    limits: &Limits,
) -> Result<bool> {
    const MOST_STEPS: usize = 20_000;
    let alphabet = from.alphabet() as u8;
    let (own_roles, roles) = (roles(from), roles(to));
    let may = |a: u8, b: u8| own_roles[usize::from(a)] == roles[usize::from(b)] && may(a, b);
    let mut by_greatest_symbol = vec![Vec::new(); from.alphabet()];
    for pattern in from.patterns() {
        let greatest = pattern.marks().iter().map(|mark| mark.symbol).max().unwrap_or(0);
        by_greatest_symbol[usize::from(greatest)].push(pattern);
    }
    let mut waiting: Vec<Permutation> = vec![Vec::new()];
    for _ in (0..MOST_STEPS).take_while(|_| from.patterns().len() == to.patterns().len()) {
        limits.check()?;
        let Some(names) = waiting.pop() else { break };
        let Some(completed) = by_greatest_symbol.get(names.len()) else { return Ok(true) };
        let unused = (0..alphabet).rev().filter(|name| !names.contains(name));
        let longer = unused.filter(|&name| may(names.len() as u8, name));
        waiting.extend(longer.map(|name| [&names[..], &[name]].concat()).filter(|names| {
            completed
                .iter()
                .all(|pattern| to.patterns().binary_search(&pattern.renamed(names)).is_ok())
        }));
    }
    Ok(false)
}
