//! Finding covers: states for an encoder to write, from which the array's symbols are read.
//!
//! A cover needs no trust, so everything here is a guess that [`Scheme::with_cover`] confirms.
//!
//! | File | Job |
//! | --- | --- |
//! | `future` | States that keep only what later cells need |
//! | `phases` | States that know their place in a small period |
//! | `rises`, `heights` | A height function, by linear algebra, and its lift to a few levels |
//! | `blocks` | From the legal blocks of any such states to a cover |

mod blocks;
mod future;
mod heights;
mod phases;
mod rises;

use std::sync::Arc;

pub use future::merged;
pub use heights::raised;

use crate::Result;
use crate::base::limits::Limits;
use crate::base::settings::settings;
use crate::encoder::Scheme;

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

/// The covers that are worth rating, for a constraint's unpruned schemes: by heights if it has any, and
/// otherwise by phases, which are tried on the first scheme alone.
pub fn candidates(
    all: Vec<Arc<Scheme>>,
    settings: &CoverSettings,
    limits: &Limits,
) -> Result<Vec<Arc<Scheme>>> {
    let mut schemes: Vec<Arc<Scheme>> = Vec::new();
    for scheme in all {
        schemes.extend((!schemes.contains(&scheme)).then_some(scheme));
    }
    let mut found = heights::covers(&schemes, settings, limits);
    if found.is_empty() {
        found = phases::covers(&schemes[0], settings, limits);
    }
    // A cover that was stopped looks like one that does not exist.
    limits.check().map(|()| found)
}
