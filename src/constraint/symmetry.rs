//! Permutations of the symbols that leave a constraint as it is.

use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};

use rand::{RngCore, SeedableRng};
use rand_xoshiro::SplitMix64;
use rustc_hash::FxHasher;

use super::{Pattern, Site, Subshift, SymbolSet, symbols};
use crate::Result;
use crate::base::limits::Limits;
use crate::base::meter;
use crate::grid::Cell;

/// The new name of each symbol.
pub type Permutation = Vec<u8>;

/// Up to this alphabet every permutation is tried. Past it there are too many to apply to each
/// pattern, and only rotations and reflections are.
const FULL_GROUP_LIMIT: usize = 5;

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

/// A subshift, and some sets of its symbols that a renaming must keep as a whole.
#[derive(Clone, Copy)]
pub struct Marked<'a> {
    pub subshift: &'a Subshift,
    pub sets: &'a [SymbolSet],
}

impl Marked<'_> {
    /// Makes each symbol's role depend on where it stands in the patterns, and beside which roles.
    /// No renaming changes that.
    fn refined(&self, mut roles: Vec<u64>, limits: &Limits) -> Result<Vec<u64>> {
        let mixed = |seed: u64| SplitMix64::seed_from_u64(seed).next_u64();
        let far = Cell::new(1, 1);
        let alone = Vec::from_iter(self.sets.iter().map(|&symbols| [Site { cell: far, symbols }]));
        for _ in 0..3 {
            limits.check()?;
            let mut next: Vec<u64> = roles.iter().map(|&role| mixed(role)).collect();
            let patterns = self.subshift.patterns().iter().map(Pattern::sites);
            let plain = patterns.chain(alone.iter().map(|site| &site[..])).map(|sites| (sites, 0));
            let weighted = self.subshift.weights().listed().iter();
            for (sites, seed) in
                plain.chain(weighted.map(|(own, weight)| (own.sites(), weight.0.to_bits())))
            {
                let mut whole = FxHasher::with_seed(seed as usize);
                for Site { cell, symbols } in sites {
                    meter::count(10 * symbols.count());
                    let each = symbols.symbols().map(|symbol| mixed(roles[usize::from(symbol)]));
                    (cell, each.fold(0, u64::wrapping_add)).hash(&mut whole);
                }
                for (place, site) in sites.iter().enumerate() {
                    let own = mixed(whole.finish() ^ place as u64);
                    let add = |s: u8| next[usize::from(s)] = next[usize::from(s)].wrapping_add(own);
                    site.symbols.symbols().for_each(add);
                }
            }
            roles = next;
        }
        Ok(roles)
    }
}

/// Whether some renaming of the symbols is seen to turn one subshift into the other.
pub fn is_renaming(from: Marked, to: Marked, limits: &Limits) -> Result<bool> {
    let roles = [from, to].map(|one| vec![0; one.subshift.alphabet()]);
    Ok(renaming(from, to, roles, limits)?.is_some())
}

/// Such a renaming, which takes each symbol to one with the same first role. It pairs off symbols
/// whose roles stay the same, and gives up after some tries.
pub fn renaming(
    from: Marked,
    to: Marked,
    roles: [Vec<u64>; 2],
    limits: &Limits,
) -> Result<Option<Permutation>> {
    const MOST_TRIES: usize = 64;
    let counts = |one: Marked| (one.subshift.alphabet(), one.subshift.patterns().len());
    let mut waiting = vec![roles.clone()];
    for _ in (0..MOST_TRIES).take_while(|_| counts(from) == counts(to)) {
        let Some([own, others]) = waiting.pop() else { break };
        let (own, others) = (from.refined(own, limits)?, to.refined(others, limits)?);
        let with_role =
            |role| symbols(others.len()).filter(|&s| others[usize::from(s)] == role).collect();
        let matches: Vec<Vec<u8>> = own.iter().map(|&role| with_role(role)).collect();
        let sharers = |role: u64| own.iter().filter(|&&other| other == role).count();
        if own.iter().zip(&matches).any(|(&role, names)| sharers(role) != names.len()) {
            continue;
        }
        let Some(open) = matches.iter().position(|names| names.len() > 1) else {
            let names = matches.concat();
            let keeps_roles = names.iter().map(|&name| &roles[1][usize::from(name)]).eq(&roles[0]);
            if keeps_roles && from.subshift.becomes(to.subshift, &names) {
                return Ok(Some(names));
            }
            continue;
        };
        for &name in matches[open].iter().rev() {
            let mut paired = [own.clone(), others.clone()];
            paired[0][open] ^= 1;
            paired[1][usize::from(name)] ^= 1;
            waiting.push(paired);
        }
    }
    Ok(None)
}
