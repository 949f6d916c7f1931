//! Looking for a renaming of the symbols that turns one subshift into another.

use std::hash::{Hash, Hasher};

use rand::{RngCore, SeedableRng};
use rand_xoshiro::SplitMix64;
use rustc_hash::FxHasher;

use super::symmetry::Permutation;
use super::{Pattern, Site, Subshift, SymbolSet, symbols};
use crate::Result;
use crate::base::limits::Limits;
use crate::base::meter;
use crate::grid::Cell;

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
