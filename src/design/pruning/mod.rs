//! Finding extra forbidden patterns under which an encoder has no dead end and cannot freeze.
//!
//! A lower bound for a stricter constraint holds for the given one, so nothing here is trusted.
//! One *attempt* fixes some neighbors, and keeps a set of patterns on them and the origin. It drops
//! patterns until that set is sound, and then writes down what is missing. Attempts start from
//! nothing or from part of a good earlier one, so the best prunings get milder as work goes on.
//!
//! | File | Job |
//! | --- | --- |
//! | `pool` | The best prunings so far, and where the next attempt starts |
//! | `table` | The legal patterns, and how shifted copies of them overlap |
//! | `kept` | The set that is kept: trimming it, and weighing it |
//! | `mend` | Closing dead ends, and thawing |
//! | `export` | The set as a list of forbidden patterns |

mod export;
mod kept;
mod mend;
mod pool;
mod table;

use std::sync::Arc;

use kept::Kept;
use mend::{FULL_ROUNDS, Mender};
pub use pool::{Pool, Rated, Start};
use rand::Rng;
use table::Table;

use crate::encoder::{MAX_CONTEXTS, Scheme};
use crate::grid::Cell;
use crate::{Result, Stop};

/// Building a table and exporting from it cost about this many passes over each overlap.
const PASSES_TO_BUILD: u64 = 12;

/// A scheme that has no dead end with some neighbors.
#[derive(Clone, Debug)]
pub struct Pruning {
    pub scheme: Arc<Scheme>,
    pub neighbors: Vec<Cell>,
    /// An estimate of the working constraint's capacity.
    pub estimate: f64,
}

/// What an attempt found, and what it spent.
#[derive(Default)]
pub struct Attempt {
    pub pruning: Option<Pruning>,
    /// In patterns passed over.
    pub work: u64,
    /// In passes over the whole table.
    pub sweeps: u64,
}

pub fn attempt(start: &Start, generator: &mut impl Rng, stop: &Stop) -> Result<Attempt> {
    let Some(table) = Table::new(&start.scheme, &start.neighbors, start.most_contexts) else {
        return Ok(Attempt::default());
    };
    let mut kept = Kept::whole(&table);
    kept.trim();
    let mut mender = Mender::new(generator, stop);
    kept.balance(FULL_ROUNDS);
    mender.close(&mut kept)?;
    for _ in 0..start.cuts {
        mender.cut_slow_arrays(&mut kept)?;
    }
    mender.thaw(&mut kept)?;
    kept.balance(FULL_ROUNDS);

    let pruning = |kept: &Kept| {
        let patterns = export::forbidden(kept, start.scheme.also_forbidden())?;
        let scheme = start.scheme.with_also_forbidden(&patterns).ok()?;
        Some(Pruning { scheme, neighbors: start.neighbors.clone(), estimate: kept.entropy() })
    };
    let sweep =
        (table.overlaps.len() * table.contexts.len().max(table.patterns.len())).max(1) as u64;
    let work = kept.work + PASSES_TO_BUILD * sweep;
    Ok(Attempt {
        pruning: Some(&kept).filter(|kept| !kept.is_empty()).and_then(pruning),
        work,
        sweeps: work / sweep,
    })
}

/// Whether an encoder with these neighbors is seen to have no dead end, and not to freeze.
pub fn is_sound(scheme: &Scheme, neighbors: &[Cell]) -> bool {
    Table::new(scheme, neighbors, MAX_CONTEXTS).is_some_and(|table| {
        let has_dead_end =
            (0..table.contexts.len()).any(|context| table.patterns_of(context).is_empty());
        !has_dead_end && Kept::whole(&table).frozen().is_empty()
    })
}
