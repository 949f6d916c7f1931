//! Finding extra forbidden patterns under which an encoder has no dead end and cannot freeze.
//!
//! A lower bound for a stricter constraint holds for the given one, so nothing here is trusted.
//! One *attempt* fixes some neighbors, and keeps a set of patterns on them and the origin. It drops
//! patterns until that set is sound, and then writes down what is missing. Attempts start from
//! nothing or from part of a good earlier one, so the best prunings get milder as work goes on.
//!
//! | File | Job |
//! | --- | --- |
//! | `settings` | The chances and the ranges of an attempt's random choices |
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
mod settings;
mod start;
mod table;

use kept::Kept;
use mend::Mender;
pub use pool::{Pool, Pruning, Rated};
use rand::Rng;
pub use settings::PruningSettings;
pub use start::Scope;
use start::Start;
use table::Table;

use crate::Result;
use crate::base::limits::Limits;
use crate::encoder::{MAX_CONTEXTS, Scheme};
use crate::grid::Cell;

/// Choosing neighbors, building a table and exporting cost about this many passes over it.
const PASSES_TO_BUILD: u64 = 40;

/// What an attempt found, and what it spent.
#[derive(Default)]
pub struct Attempt {
    /// `None` if nothing was left, or the pool has the same.
    pub pruning: Option<Pruning>,
    /// The entropy of its weights. That is cheaper than an LP, but it can be off by tenths of a bit.
    pub entropy: f64,
    /// In patterns passed over.
    pub work: u64,
    /// In passes over the whole table.
    pub sweeps: u64,
}

pub fn attempt(pool: &Pool, scope: Scope, generator: &mut impl Rng) -> Result<Attempt> {
    let Scope { settings, limits, .. } = scope;
    let Some(start) = Start::random(pool, scope, generator) else { return Ok(Attempt::default()) };
    let Some(table) = Table::new(&start.scheme, &start.neighbors, 2 * scope.most_contexts, limits)
    else {
        return Ok(Attempt::default());
    };
    let mut kept = Kept::whole(&table);
    kept.trim();
    kept.protect_all_but(&start.lifted);
    kept.weigh(settings.weighing_steps);

    let mut mender = Mender::new(generator, settings);
    mender.tell_apart(&mut kept);
    mender.close(&mut kept)?;
    for _ in 0..start.cuts {
        mender.cut_slow_arrays(&mut kept)?;
    }
    mender.thaw(&mut kept)?;
    let entropy = kept.entropy(settings.weighing_steps);

    let sweep =
        (table.overlaps.len() * table.contexts.len().max(table.patterns.len())).max(1) as u64;
    let work = kept.work + PASSES_TO_BUILD * sweep;
    let (sweeps, work) = (work / sweep, work + start.work);
    let pruning = written_down(&kept, start).filter(|pruning| !pool.knows(pruning, settings));
    Ok(Attempt { pruning, entropy, work, sweeps })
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
pub fn is_sound(scheme: &Scheme, neighbors: &[Cell], limits: &Limits) -> bool {
    Table::new(scheme, neighbors, MAX_CONTEXTS, limits).is_some_and(|table| {
        let has_dead_end =
            (0..table.contexts.len()).any(|context| table.patterns_of(context).is_empty());
        !has_dead_end && table.labels.is_empty() && Kept::whole(&table).frozen().is_empty()
    })
}

/// The patterns on some neighbors and the origin that can be continued, with about how often each
/// occurs. `None` if there are more than `most` contexts.
pub fn weighed_patterns(
    scheme: &Scheme,
    neighbors: &[Cell],
    most: usize,
    steps: usize,
    limits: &Limits,
) -> Option<Vec<(Vec<u8>, f64)>> {
    let table = Table::new(scheme, neighbors, most, limits)?;
    let mut kept = Kept::whole(&table);
    kept.trim();
    kept.weigh(steps);
    let unpacked = |entry| table.packing.unpack(kept.packed(entry), table.cells.len());
    limits.check().ok()?;
    Some(kept.entries.iter().map(|entry| (unpacked(entry), entry.weight)).collect())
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
            let (settings, limits) = (&PruningSettings::default(), &Limits::none());
            assert!(!is_sound(&schemes[0], &schemes[0].least_neighbors(), limits));
            let scope = Scope {
                schemes: &schemes,
                covers: &[],
                raised: &|_| None,
                within: None,
                most_contexts: 1500,
                settings,
                limits,
            };
            let attempts = (0..200).map(|_| attempt(&Pool::default(), scope, &mut generator));
            let found: Vec<Pruning> = attempts.filter_map(|one| one.unwrap().pruning).collect();
            assert!(!found.is_empty(), "{constraint:?}");
            assert!(
                found.iter().all(|one| is_sound(&one.scheme, &one.neighbors, limits)),
                "{constraint:?}"
            );
        }
    }
}
