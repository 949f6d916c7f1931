//! How much an encoder's coins make of each of its neighbors.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::Result;
use crate::base::limits::Limits;
use crate::constraint::symmetry::Permutation;
use crate::encoder::{Contexts, Encoder};
use crate::grid::{Cell, Packing};

/// The information that a neighbor gives about the cell being written, beyond that of the others.
/// It is about what the rate would lose without that neighbor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Influence {
    pub neighbor: Cell,
    pub bits: f64,
}

/// Why a bound is no higher.
#[derive(Clone, Debug)]
pub struct Diagnosis {
    /// About how far the rate is above the bound, which is what a longer window can give.
    pub window_loss: f64,
    /// Those of the neighbors that could be dropped, and those that other cells would have.
    pub influences: Vec<Influence>,
}

/// That of each neighbor which no forbidden pattern needs. `weights` says how often each free
/// context occurs, or one of its images under `group`.
pub fn of_neighbors(
    encoder: &Encoder,
    weights: &[f64],
    group: &[Permutation],
    limits: &Limits,
) -> Result<Vec<Influence>> {
    let contexts = &encoder.contexts;
    let needed = contexts.scheme().least_neighbors();
    let of_context = |free| encoder.probabilities_in(free).map(move |p| p * weights[free]);
    let joint: Vec<f64> = (0..contexts.free_count()).flat_map(of_context).collect();
    let joint = symmetrized(contexts, &joint, group, limits)?;
    let influence = |(place, &neighbor): (usize, &Cell)| {
        let bits = || information(contexts, &joint, place);
        let influence = || limits.check().map(|()| Influence { neighbor, bits: bits() });
        (!needed.contains(&neighbor)).then(influence)
    };
    contexts.neighbors().par_iter().enumerate().filter_map(influence).collect()
}

/// The mean of some slots' weights over a group, whose identity is not listed.
fn symmetrized(
    contexts: &Contexts,
    weights: &[f64],
    group: &[Permutation],
    limits: &Limits,
) -> Result<Vec<f64>> {
    let mut sums = weights.to_vec();
    for names in group {
        limits.check()?;
        let images = contexts.renamed_slots(names);
        sums.iter_mut().zip(images).for_each(|(sum, image)| *sum += weights[image]);
    }
    Ok(sums.into_iter().map(|sum| sum / (group.len() + 1) as f64).collect())
}

/// The conditional mutual information of one neighbor, where `joint` is each slot's probability.
fn information(contexts: &Contexts, joint: &[f64], place: usize) -> f64 {
    let others = !Packing::new(contexts.alphabet()).mask_at(place);
    // Contexts that differ only there allow the same symbols. The first one's slots sum them all.
    let mut firsts = FxHashMap::default();
    let mut merged = vec![0.0; joint.len()];
    let mut apart = 0.0;
    for free in 0..contexts.free_count() {
        let own = &joint[contexts.slots(free)];
        let first = *firsts.entry(contexts.packed(free) & others).or_insert(free);
        merged[contexts.slots(first)].iter_mut().zip(own).for_each(|(sum, p)| *sum += p);
        apart += weighted_entropy(own);
    }
    let together = (0..contexts.free_count()).map(|free| &merged[contexts.slots(free)]);
    (together.map(weighted_entropy).sum::<f64>() - apart).max(0.0)
}

/// The entropy of the distribution that some weights are in proportion to, times their total.
fn weighted_entropy(weights: &[f64]) -> f64 {
    let total: f64 = weights.iter().sum();
    weights.iter().filter(|&&p| p > 0.0).map(|p| p * libm::log2(total / p)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Config;
    use crate::encoder::entropy;

    #[test]
    fn a_neighbor_that_picks_the_coin_has_its_information_and_an_idle_one_has_none() {
        let config = "constraint.name = 'hard-square'\n[encoder]\nneighbors = '###/#o.'\n\
                      coins = [{ contexts = ['..1.'], p = 0.5 }, { p = 0.3 }]";
        let encoder = config.parse::<Config>().unwrap().encoder().unwrap();
        let found = of_neighbors(&encoder, &[0.1; 4], &[], &Limits::none()).unwrap();
        let [idle, picking] = found[..] else { panic!("{found:?}") };
        assert!(idle.neighbor == Cell::new(-1, -1) && idle.bits < 1e-15);
        let truth = 0.4 * entropy(&[0.4, 0.6]) - 0.2 * entropy(&[0.3, 0.7]) - 0.2;
        assert!(picking.neighbor == Cell::new(-1, 1) && (picking.bits - truth).abs() < 1e-12);
    }
}
