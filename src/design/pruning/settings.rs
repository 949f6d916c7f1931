//! The chances and the ranges of an attempt's random choices. No one choice suits every constraint.

use std::ops::Range;

use crate::base::settings::settings;

settings! {
    /// How prunings are looked for, and which are kept.
    pub struct PruningSettings {
        /// The prunings that the pool keeps in each niche.
        kept_per_niche: usize = 3,
        /// Each niche's prunings have this many times the contexts of the last one's.
        niche_ratio: u64 = 3,
        /// Those with fewer contexts than this share a niche.
        first_niche: u64 = 64,
        /// A pruning with less than this part of the best bound is not kept.
        least_part: f64 = 0.85,

        /// The part of the attempts that start from nothing.
        fresh: f64 = 0.35,
        /// The part of those that start from heights, where there are some.
        on_heights: f64 = 0.9,
        /// And otherwise from phases.
        on_phases: f64 = 0.25,
        /// An attempt from nothing has such a power of the most contexts that are allowed.
        fresh_sizes: Range<f64> = 0.4..1.0,
        /// The part of the attempts from a parent that take the best of all, as a local search.
        climbing: f64 = 0.5,
        /// The part of the attempts from a parent with heights that take its neighbors to more levels.
        raising: f64 = 0.2,
        /// The part of the other attempts that keep all that their parent kept.
        protecting: f64 = 0.6,
        /// The part of them that give up a neighbor.
        narrowing: f64 = 0.3,
        /// The numbers of neighbors that they may gain.
        gained: [usize; 9] = [0, 0, 0, 1, 1, 2, 3, 5, 8],
        /// The nearest cells are added, where a step along a row has a length with such a logarithm.
        log_column_lengths: Range<f64> = -1.8..0.5,
        /// How far back the nearest cell of each earlier row is.
        lags: Range<f64> = -0.7..1.0,
        /// A factor on each distance.
        distance_noise: Range<f64> = 1.0..1.5,

        /// The part of the fresh attempts that start from a gas.
        gases: f64 = 0.5,
        /// The work that is spent without gases first.
        work_before_gases: f64 = 1e9,
        /// The most contexts on which a gas is chosen.
        gas_contexts: usize = 2000,
        /// The logarithm of the weight of a gas's cell that is not background.
        gas_log_fugacities: Range<f64> = -3.0..-0.5,
        /// A gas keeps such a power of the number of patterns.
        gas_sizes: Range<f64> = 0.5..0.95,

        /// The steps toward an encoder's weights. More would favor contexts that no array has often.
        weighing_steps: usize = 4,
        /// The logarithm of the most noise on the cost of a cure or a cut.
        log_noises: Range<f64> = -2.0..2.0,
        /// The logarithm of a factor on the cost of a forced pattern.
        log_forced_costs: Range<f64> = 0.0..2.0,
        /// The part of the dead ends that is cured at once, cheapest first.
        hastes: Range<f64> = 0.05..0.6,

        /// The part of the attempts that cut into the arrays where the encoder has least choice.
        cutting: f64 = 0.3,
        /// How often each of those does.
        cuts: Range<u32> = 1..6,
        /// A bit of choice makes a context e to such a power rarer among those arrays.
        coldnesses: Range<f64> = 2.0..12.0,
        /// A cut's merit is its weight in the unwanted arrays to such a power, over its price.
        breadths: Range<f64> = 1.0..2.0,
        /// The sets of cells on which a cut is looked for.
        cuts_tried: usize = 6,
        /// The chance that such a set has each cell. Past 1, a cut is a single pattern.
        densities: Range<f64> = 0.1..1.3,
        /// The most cuts that are made in full, to keep the best.
        most_tries: u32 = 3,
    }
}
