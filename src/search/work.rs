//! Counted work, which stands in for time so that a search repeats exactly.

use crate::tune::{Method, Prepared};

/// The counted work of starting on a shape, and of starting each sweep.
pub const WORK_PER_TRIAL: f64 = 2e6;
pub const WORK_PER_SWEEP: f64 = 5e3;
/// A slot's exponential and logarithm cost about as much as passing this many patterns.
const WORK_PER_SLOT: f64 = 20.0;
/// About the sweeps of one LP.
pub const SWEEPS_PER_LP: f64 = 500.0;

/// The counted work of sizing a shape and building its tables, which grows with the patterns to avoid.
pub fn work_to_build(prepared: &Prepared) -> f64 {
    const SWEEPS: f64 = 40.0;
    const WORK_PER_FORBIDDEN: f64 = 5e4;
    let forbidden = prepared.encoder.contexts.constraint().patterns().len() as f64;
    SWEEPS * prepared.work + WORK_PER_FORBIDDEN * forbidden
}

/// The counted work of some evaluations.
pub fn counted_work(prepared: &Prepared, method: Method, evaluations: u64) -> f64 {
    let coins = WORK_PER_SLOT * prepared.encoder.contexts.slot_count() as f64;
    evaluations as f64 * sweeps_each(method) * (prepared.work + coins + WORK_PER_SWEEP)
}

/// The sweeps in one of a method's evaluations.
pub fn sweeps_each(method: Method) -> f64 {
    if method == Method::Gradient { 1.0 } else { SWEEPS_PER_LP }
}

/// Growth needs about as many sweeps for a large shape as for a small one, so a budget of sweeps
/// alone would let it fill the memory. Each counts once for so many patterns.
pub fn evaluations_per_sweep(patterns: u64) -> u64 {
    const PATTERNS_PER_EVALUATION: u64 = 100_000;
    patterns.div_ceil(PATTERNS_PER_EVALUATION).max(1)
}
