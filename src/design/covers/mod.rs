//! Finding covers: states for an encoder to write, from which the array's symbols are read.
//!
//! A cover needs no trust, so everything here is a guess that [`Scheme::with_cover`] confirms.
//!
//! | File | Job |
//! | --- | --- |
//! | `future` | States that keep only what later cells need |
//! | `phasing`, `phases` | States that know their place in a small period |
//! | `rises`, `heights` | A height function, by linear algebra, and its lift to a few levels |
//! | `blocks` | From the legal blocks of any such states to a cover |
//! | `settings` | How far the search for them goes |

mod blocks;
mod future;
mod heights;
mod phases;
mod phasing;
mod rises;
mod settings;

use std::sync::Arc;

pub use future::merged;
pub use heights::raised;
pub use settings::CoverSettings;

use crate::Result;
use crate::base::limits::Limits;
use crate::encoder::Scheme;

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
