//! A larger shape's coins, from a smaller one's.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::Result;
use crate::constraint::symbols;
use crate::encoder::{Contexts, Encoder};
use crate::grid::Packing;
use crate::tune::Given;

/// The encoder on `contexts` that behaves as `parent` does, as far as their neighbors are the same.
pub fn coins(given: &Given, contexts: &Arc<Contexts>, parent: &Encoder) -> Result<Encoder> {
    let mut child = given.coins_on(contexts)?;
    if contexts.scheme() != parent.contexts.scheme() {
        return Ok(on_more_levels(child, parent));
    }
    let packing = Packing::new(contexts.alphabet());
    let shared = |own: &Contexts, other: &Contexts| -> Vec<u128> {
        let is_shared = |&place: &usize| other.neighbors().contains(&own.neighbors()[place]);
        let places: Vec<usize> = (0..own.neighbors().len()).filter(is_shared).collect();
        let seen = |free| packing.pack(places.iter().map(|&at| packing.read(own.packed(free), at)));
        (0..own.free_count()).map(seen).collect()
    };
    let olds: FxHashMap<u128, usize> = shared(&parent.contexts, contexts)
        .into_iter()
        .enumerate()
        .rev()
        .map(|(free, seen)| (seen, free))
        .collect();
    for (seen, &toss) in shared(contexts, &parent.contexts).iter().zip(&child.coins.tosses) {
        let Some(&old) = olds.get(seen) else { continue };
        for symbol in symbols(contexts.alphabet()) {
            let weight =
                parent.coins.weights[parent.coins.tosses[old].index(symbol, contexts.alphabet())];
            child.coins.weights[toss.index(symbol, contexts.alphabet())] = weight;
        }
    }
    Ok(child)
}

/// The encoder with each coin's later symbols favored: the last over the first by e to the power `tilt`.
pub fn tilted(mut encoder: Encoder, tilt: f64) -> Encoder {
    for coin in encoder.coins.weights.chunks_mut(encoder.contexts.alphabet()) {
        let mut ways = Vec::from_iter(coin.iter_mut().filter(|weight| **weight > 0.0));
        let last = (ways.len() as f64 - 1.0).max(1.0);
        for (place, weight) in ways.iter_mut().enumerate() {
            **weight *= libm::exp(tilt * (place as f64 / last - 1.0));
        }
    }
    encoder
}

/// A child whose neighbors are its parent's, and whose states are more heights. A context takes the coin
/// of one that lies as far from the nearer of the floor and the ceiling, if that has the same choice.
fn on_more_levels(mut child: Encoder, parent: &Encoder) -> Encoder {
    let (contexts, states) = (Arc::clone(&child.contexts), child.contexts.alphabet());
    let added = states.saturating_sub(parent.contexts.alphabet()) as u8;
    for (free, toss) in child.coins.tosses.iter().enumerate() {
        let (context, allowed) = (contexts.symbols(free), contexts.allowed(free));
        let lowered = |by: u8| {
            let lower = |state: &u8| {
                state.checked_sub(by).filter(|&own| usize::from(own) < parent.contexts.alphabet())
            };
            let old = parent
                .contexts
                .free_number(context.iter().map(lower).collect::<Option<Vec<u8>>>()?)?;
            parent
                .contexts
                .allowed(old)
                .iter()
                .copied()
                .map(Some)
                .eq(allowed.iter().map(lower))
                .then_some(old)
        };
        let is_high = 2 * context.iter().map(|&state| usize::from(state)).sum::<usize>()
            >= states * context.len();
        let order = if is_high { [added, 0] } else { [0, added] };
        let Some(old) = order.into_iter().find_map(lowered) else { continue };
        for (&state, p) in allowed.iter().zip(parent.probabilities_in(old)) {
            child.coins.weights[toss.index(state, states)] = p;
        }
    }
    child
}
