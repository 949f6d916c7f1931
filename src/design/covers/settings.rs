//! Which covers are looked for.

use crate::base::settings::settings;

settings! {
    /// Which covers are looked for.
    pub struct CoverSettings {
        /// The most legal blocks, or contexts, that a cover is made from.
        most_blocks: usize = 20_000,
        /// The steps toward the frequencies of the blocks, which give the slope of a height.
        weighing_steps: usize = 30,
        /// The most unknown rises.
        most_rises: usize = 700,
        /// The most height functions that are tried.
        most_functions: usize = 3,
        /// The greatest denominator of a slope.
        most_denominator: i64 = 4,
        /// The numbers of levels that are rated, from the least that leaves a choice.
        rungs: usize = 7,
        /// The most phases in 2-D. Past it, there are two.
        most_phases: usize = 4,
        /// Away from the favored phase, the start gives a symbol this weight, unless it is the background.
        rarity: f64 = 0.1,
    }
}
