//! A round of the search for prunings: some attempts side by side, and a quick LP for each result.

use std::sync::Arc;

use rayon::prelude::*;

use super::Problem;
use super::work::{WORK_PER_TRIAL, counted_work, work_to_build};
use crate::base::memory::MemoryLimit;
use crate::design::pruning::{self, Limits, Pool, Pruning, Rated};
use crate::design::{self, race};
use crate::encoder::{Encoder, Logits, Scheme, rules};
use crate::tune::{
    Allowance, Bounded, Given, Method, Origin, Prepared, Shape, Task, Tuner, Workspace,
};
use crate::{Error, Result, Stop};

const ATTEMPTS_PER_ROUND: u64 = 8;
/// Keeps the attempts' generators apart from those of other purposes.
const FIRST_PURPOSE: u64 = 1 << 62;
/// A pruning's LP has up to this many patterns, or this many for each context if that is more.
const PATTERNS: f64 = 3000.0;
const PATTERNS_PER_CONTEXT: f64 = 8.0;
/// It is solved to this tolerance, in about this many sweeps at most.
const TOLERANCE: f64 = 1e-3;
const MOST_SWEEPS: u64 = 400;
/// The counted work of passing over one pattern of a pruning's table, and of an empty attempt.
const WORK_PER_PASS: f64 = 4.0;
const WORK_PER_ATTEMPT: f64 = 5e5;
/// Tables gain a context for this much work, so that no attempt is a large part of the whole...
const WORK_PER_CONTEXT: f64 = 2e6;
/// ...and this many times as fast while nothing has been found.
const HURRY: f64 = 15.0;
const CONTEXTS: std::ops::RangeInclusive<f64> = 400.0..=500_000.0;

/// What one attempt came to.
#[derive(Default)]
pub struct Screened {
    pub rated: Option<Rated>,
    /// The encoder of its LP, if that keeps to all that the config asks.
    pub encoder: Option<Bounded>,
    pub evaluations: u64,
    pub work: f64,
}

/// The pool's next attempts. If they are stopped, or pass the allowance, nothing comes of them.
pub fn round(
    problem: &Problem,
    schemes: &[Arc<Scheme>],
    pool: &Pool,
    allowance: Allowance,
) -> Result<Vec<Screened>> {
    let numbers = pool.attempts..pool.attempts + ATTEMPTS_PER_ROUND;
    let screen = |number| screen(problem, schemes, pool, number, allowance.stop);
    let numbers: Vec<u64> = numbers.collect();
    let all = numbers.into_par_iter().with_max_len(1).map(screen).collect::<Result<Vec<_>>>()?;
    let evaluations: u64 = all.iter().map(|one| one.evaluations).sum();
    if evaluations > allowance.evaluations { Err(Error::Stopped) } else { Ok(all) }
}

fn screen(
    problem: &Problem,
    schemes: &[Arc<Scheme>],
    pool: &Pool,
    number: u64,
    stop: &Stop,
) -> Result<Screened> {
    let mut screened = Screened { evaluations: 1, work: WORK_PER_ATTEMPT, ..Default::default() };
    let mut generator = problem.task().generator(FIRST_PURPOSE + number);
    let within = problem.given.neighbors.as_deref().filter(|_| problem.given.fixes_neighbors());
    let limits = Limits { schemes, within, most_contexts: most_contexts(problem, pool) };
    let attempt = pruning::attempt(pool, limits, &mut generator, stop)?;
    screened.evaluations += attempt.sweeps;
    screened.work += WORK_PER_PASS * attempt.work as f64;
    let Some(pruning) = attempt.pruning else { return Ok(screened) };
    let floor = pool.floor_for(&pruning);
    screened.work += WORK_PER_TRIAL;
    match rate(problem, pruning, floor, &mut screened, stop) {
        Err(Error::Stopped) => Err(Error::Stopped),
        // It may have no tile, or suit neither the limits nor the user's window.
        Ok(()) | Err(_) => Ok(screened),
    }
}

fn most_contexts(problem: &Problem, pool: &Pool) -> usize {
    let has_none = pool.best_bound() < race::NOTHING;
    let by_work = pool.work / WORK_PER_CONTEXT * if has_none { HURRY } else { 1.0 };
    let most = by_work.clamp(*CONTEXTS.start(), *CONTEXTS.end()) as u64;
    most.min(problem.search.pattern_cap().unwrap_or(u64::MAX)) as usize
}

fn rate(
    problem: &Problem,
    pruning: Pruning,
    floor: f64,
    screened: &mut Screened,
    stop: &Stop,
) -> Result<()> {
    let given = problem.given;
    let (least, contexts) = design::pruned_shape(given, &pruning)?;
    rules::require_storable(&contexts)?;
    let encoder = given.coins_on(&Arc::new(contexts))?;
    let cap = problem.search.pattern_cap().unwrap_or(u64::MAX);
    let by_contexts = PATTERNS_PER_CONTEXT * encoder.contexts.context_count() as f64;
    let small = design::small_shape(&least, by_contexts.max(PATTERNS).min(cap as f64));
    let start = match given.window {
        Some(_) => least.plan(&[]).map(|_| least)?,
        None => small.clone(),
    };

    let unlimited = Given { max_coins: None, ..given.clone() };
    let task = Task { given: &unlimited, method: Method::Gradient, ..problem.task() };
    let solved = solve(&task, &small, &encoder, floor, screened, stop)?;
    let Some(best) = solved.filter(|best| best.patterns <= cap) else { return Ok(()) };
    let bound = best.value().max(0.0);
    let is_as_asked = given.window.is_none() && !given.has_too_many(encoder.coin_count());
    screened.encoder = is_as_asked.then_some(best);
    screened.rated = Some(Rated { pruning, start, bound, entered: false });
    Ok(())
}

fn solve(
    task: &Task,
    shape: &Shape,
    start: &Encoder,
    floor: f64,
    screened: &mut Screened,
    stop: &Stop,
) -> Result<Option<Bounded>> {
    let mut tuner = Tuner::new(task, shape.window.clone(), start, TOLERANCE)?;
    // These are small, and the memory at hand must not decide a result.
    let prepared =
        Prepared::of(start.clone(), &tuner.start, MemoryLimit::new(Some(u64::MAX)), stop)?;
    let logits = Logits::new(&prepared.encoder, &tuner.start.group);
    let mut workspace = Workspace::new(&prepared, &logits);
    tuner.begin(task, &workspace, Origin::Tuned { potentials: None }, false);
    let mut sweeps = 0;
    while !tuner.done() && sweeps < MOST_SWEEPS && tuner.may_reach(floor) {
        let allowance = Allowance { evaluations: u64::MAX, stop };
        sweeps += tuner.round(task, &mut workspace, allowance)?.evaluations;
    }
    screened.evaluations += sweeps;
    screened.work += work_to_build(&prepared) + counted_work(&prepared, Method::Gradient, sweeps);
    Ok(tuner.best(&workspace, f64::MIN))
}
