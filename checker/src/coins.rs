//! The checks of an encoder's coins, and their entropies.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::arithmetic::surprise;
use crate::cover::Reading;
use crate::format::{PROBABILITY_BITS, Side};
use crate::legal::{Legal, Rules};
use crate::patterns::{Cell, ORIGIN, below, plus, spelled};
use crate::refusal::{Refusal, ensure};

/// What the encoder does in one context.
pub struct Coin {
    /// Its entropy, plus the mean logarithm of the weights of the patterns that it completes.
    pub bits: i64,
    /// Each possible state's probability.
    pub units: Vec<(u8, u64)>,
}

/// The legal contexts, and the coin of each.
pub struct Coins {
    pub contexts: Legal,
    pub coins: Vec<Coin>,
}

impl Coins {
    /// `labels` has a bit for each label of each class.
    pub fn checked(
        stated: &[(String, Vec<u64>)],
        neighbors: &[Cell],
        rules: Rules,
        reading: &Reading,
        labels: &[u64],
    ) -> Result<Self, Refusal> {
        // A uniform draw from k labels adds −log2 (1/k).
        let within =
            |set: &u64| surprise((1u64 << PROBABILITY_BITS).div_ceil(set.count_ones().into()));
        let within: Vec<i64> = labels.iter().map(within).collect();
        let contexts =
            Rules { room: rules.room / 8, ..rules }.legal(&neighbors.iter().copied().collect())?;
        let extended = rules.legal(&neighbors.iter().copied().chain([ORIGIN]).collect())?;
        let in_raster_order = contexts.places(neighbors.iter().copied());
        let (origin, block) =
            (extended.places([ORIGIN])[0], extended.places(reading.block.clone()));
        let block_at = |cell: Cell| extended.places(reading.block.iter().map(|&s| plus(cell, s)));
        let weighted_blocks = Vec::from_iter(rules.weights.cells().into_iter().map(block_at));
        let weight_bits = rules.weights.bits(Side::Lower);
        let listed: FxHashMap<&str, &[u64]> =
            stated.iter().map(|(name, units)| (&name[..], &units[..])).collect();
        ensure!(listed.len() == stated.len(), "a context is listed twice");

        // Each context's coin, and whether that is listed.
        let checked = |context: &[u8]| {
            let name = spelled(in_raster_order.iter().map(|&at| context[at]));
            let with = |state: u8| [&context[..origin], &[state], &context[origin..]].concat();
            let allows = |&state: &u8| extended.number(with(state).into_iter()).is_some();
            let allowed: Vec<u8> = below(rules.alphabet).filter(allows).collect();
            let own = listed.get(&name[..]).copied();
            let units = distribution(&name, own, &allowed, rules.alphabet)?;

            let (mut shown, mut bits) = (0, 0);
            for &(state, n) in &units {
                let states = with(state);
                let class = usize::from(reading.class(&states, &block));
                ensure!(
                    shown & labels[class] == 0,
                    "context {name} may write one label in two ways"
                );
                shown |= labels[class];
                let classes = weighted_blocks.iter().map(|places| reading.class(&states, places));
                let own = surprise(n) + within[class] + weight_bits(&Vec::from_iter(classes));
                bits += i128::from(n) * i128::from(own);
            }
            Ok((Coin { bits: (bits >> PROBABILITY_BITS) as i64, units }, own.is_some()))
        };
        let Some(all) = contexts.map(|context| checked(context).ok()).collect::<Option<Vec<_>>>()
        else {
            // The first refusal is the same on any number of threads.
            let refusal = contexts.map(|context| checked(context).err()).find_map_first(|own| own);
            return Err(refusal.expect("some context was refused"));
        };
        let used = all.iter().filter(|(_, is_listed)| *is_listed).count();
        ensure!(used == listed.len(), "a coin's context is not a legal context");
        let coins = all.into_iter().map(|(coin, _)| coin).collect();
        Ok(Self { contexts, coins })
    }
}

/// The states that a context may write, with their probabilities.
fn distribution(
    name: &str,
    listed: Option<&[u64]>,
    allowed: &[u8],
    alphabet: usize,
) -> Result<Vec<(u8, u64)>, Refusal> {
    let Some(listed) = listed else {
        ensure!(
            allowed.len() == 1,
            "context {name} has no coin, and allows {} symbols",
            allowed.len()
        );
        return Ok(vec![(allowed[0], 1 << PROBABILITY_BITS)]);
    };
    ensure!(listed.len() == alphabet, "context {name} needs a probability for each symbol");
    let units = Vec::from_iter(below(alphabet).zip(listed.iter().copied()).filter(|&(_, n)| n > 0));
    ensure!(
        units.iter().all(|(state, _)| allowed.contains(state)),
        "context {name} may write a forbidden pattern"
    );
    let total: u128 = units.iter().map(|&(_, n)| u128::from(n)).sum();
    ensure!(total == 1 << PROBABILITY_BITS, "the probabilities of context {name} do not sum to 1");
    Ok(units)
}
