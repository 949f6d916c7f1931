//! The cost model: *work*, which stands in for time so that a search repeats exactly.
//!
//! Its unit is to pass one pattern through one step of a sweep. A billion take a core a second or
//! two. `Plan::work` and `Cost::work` give the work of one evaluation on a window and on a box.

use crate::tune::{self, Method};
use crate::upper;

/// The work of starting on a shape, and of starting each sweep.
const PER_JOB: f64 = 2e6;
const PER_SWEEP: f64 = 5e3;
/// A slot's exponential and logarithm cost about as much as passing this many patterns.
const PER_SLOT: f64 = 20.0;
/// About the sweeps of one LP.
pub const SWEEPS_PER_LP: f64 = 500.0;

/// The work of sizing a shape and building its tables, which grows with the patterns to avoid.
pub fn of_window(prepared: &tune::Prepared) -> f64 {
    const SWEEPS: f64 = 40.0;
    const PER_FORBIDDEN: f64 = 5e4;
    let forbidden = prepared.encoder.contexts.constraint().patterns().len() as f64;
    PER_JOB + SWEEPS * prepared.work + PER_FORBIDDEN * forbidden
}

/// The work of some evaluations of an encoder.
pub fn of_tuning(prepared: &tune::Prepared, method: Method, evaluations: u64) -> f64 {
    let coins = PER_SLOT * prepared.encoder.contexts.slot_count() as f64;
    let sweeps_each = if method == Method::Gradient { 1.0 } else { SWEEPS_PER_LP };
    evaluations as f64 * sweeps_each * (prepared.work + coins + PER_SWEEP)
}

/// The work of building a box's tables and its start.
pub fn of_box(prepared: &upper::Prepared) -> f64 {
    const SWEEPS: f64 = 60.0;
    PER_JOB + SWEEPS * prepared.work
}

/// The work of some evaluations on a box.
pub fn of_solving(prepared: &upper::Prepared, evaluations: u64) -> f64 {
    evaluations as f64 * (prepared.work + PER_SWEEP)
}

/// The work of an attempt at pruning that passed over so many patterns.
pub fn of_attempt(patterns: u64) -> f64 {
    const PER_ATTEMPT: f64 = 5e5;
    const PER_PATTERN: f64 = 4.0;
    PER_ATTEMPT + PER_PATTERN * patterns as f64
}

/// Growth needs about as many sweeps for a large shape as for a small one, so a budget of sweeps
/// alone would let it fill the memory. Each counts once for so many patterns.
pub fn evaluations_per_sweep(patterns: u64) -> u64 {
    const PATTERNS_PER_EVALUATION: u64 = 100_000;
    patterns.div_ceil(PATTERNS_PER_EVALUATION).max(1)
}
