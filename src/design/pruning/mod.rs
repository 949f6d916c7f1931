//! Finding extra forbidden patterns under which an encoder has no dead end and cannot freeze.
//!
//! A lower bound for a stricter constraint holds for the given one, so nothing here is trusted.
//! One *attempt* fixes some neighbors, and keeps a set of patterns on them and the origin. It drops
//! patterns until that set is sound, and then writes down what is missing. Attempts start from
//! nothing or from part of a good earlier one, so the best prunings get milder as work goes on.
//!
//! | File | Job |
//! | --- | --- |
//! | `pool` | The best prunings so far |
//! | `start` | The random neighbors and extra patterns that an attempt starts with |
//! | `gas` | A start that keeps only sparse arrays |
//! | `table` | The legal patterns, and how shifted copies of them overlap |
//! | `kept` | The set that is kept: trimming it, and weighing it |
//! | `mend` | Closing dead ends, and thawing |
//! | `export` | The set as a list of forbidden patterns |

mod export;
mod gas;
mod kept;
mod mend;
mod pool;
mod start;
mod table;

use std::sync::Arc;

use kept::Kept;
use mend::Mender;
pub use pool::{Pool, Rated};
use rand::Rng;
pub use start::Limits;
use start::Start;
use table::Table;

use crate::encoder::{MAX_CONTEXTS, Scheme};
use crate::grid::Cell;
use crate::{Result, Stop};

/// Choosing neighbors, building a table and exporting cost about this many passes over it.
const PASSES_TO_BUILD: u64 = 40;

/// A scheme that has no dead end with some neighbors.
#[derive(Clone, Debug)]
pub struct Pruning {
    pub scheme: Arc<Scheme>,
    pub neighbors: Vec<Cell>,
    /// The contexts of those neighbors that it keeps, and the patterns with the origin.
    pub contexts: u64,
    pub patterns: u64,
}

/// What an attempt found, and what it spent.
#[derive(Default)]
pub struct Attempt {
    /// `None` if nothing was left, or the pool has the same.
    pub pruning: Option<Pruning>,
    /// In patterns passed over.
    pub work: u64,
    /// In passes over the whole table.
    pub sweeps: u64,
}

pub fn attempt(
    pool: &Pool,
    limits: Limits,
    generator: &mut impl Rng,
    stop: &Stop,
) -> Result<Attempt> {
    let Some(start) = Start::random(pool, limits, generator) else { return Ok(Attempt::default()) };
    let Some(table) = Table::new(&start.scheme, &start.neighbors, 2 * limits.most_contexts) else {
        return Ok(Attempt::default());
    };
    let mut kept = Kept::whole(&table);
    kept.trim();
    kept.protect_all_but(&start.lifted);
    kept.weigh();

    let mut mender = Mender::new(generator, stop);
    mender.close(&mut kept)?;
    for _ in 0..start.cuts {
        mender.cut_slow_arrays(&mut kept)?;
    }
    mender.thaw(&mut kept)?;

    let sweep =
        (table.overlaps.len() * table.contexts.len().max(table.patterns.len())).max(1) as u64;
    let work = kept.work + PASSES_TO_BUILD * sweep;
    let (sweeps, work) = (work / sweep, work + start.work);
    let pruning = written_down(&kept, start).filter(|pruning| !pool.knows(pruning));
    Ok(Attempt { pruning, work, sweeps })
}

fn written_down(kept: &Kept, start: Start) -> Option<Pruning> {
    if kept.is_empty() {
        return None;
    }
    let patterns = export::forbidden(kept, start.scheme.also_forbidden())?;
    Some(Pruning {
        scheme: start.scheme.with_also_forbidden(&patterns).ok()?,
        neighbors: start.neighbors,
        contexts: kept.by_context().count() as u64,
        patterns: kept.entries.len() as u64,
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

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::Constraint;

    #[test]
    fn whatever_an_attempt_finds_has_no_dead_end_and_cannot_freeze() {
        let mut generator = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let faulty = [
            Constraint::new(2, &["11", "1/1", ".0./000/.0."]),
            Constraint::new(2, &["000", "111", "0/0/0", "1/1/1"]),
            Constraint::named("coloring(3)"),
            Constraint::named_in("coloring(3)", 3),
        ];
        for constraint in faulty.map(Result::unwrap) {
            let schemes = [Scheme::plain(&constraint)];
            assert!(!is_sound(&schemes[0], &constraint.least_neighbors()));
            let limits = Limits { schemes: &schemes, within: None, most_contexts: 1500 };
            let attempts = (0..200)
                .map(|_| attempt(&Pool::default(), limits, &mut generator, &Stop::default()));
            let found: Vec<Pruning> = attempts.filter_map(|one| one.unwrap().pruning).collect();
            assert!(!found.is_empty(), "{constraint:?}");
            assert!(
                found.iter().all(|one| is_sound(&one.scheme, &one.neighbors)),
                "{constraint:?}"
            );
        }
    }
}
