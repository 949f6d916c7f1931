//! The best encoder's `lp_max`. It is solved in rounds, and saved like the search itself.

use super::work::evaluations_per_sweep;
use super::{Event, Observer, Problem, State};
use crate::anneal::{Annealer, Ascent, HOT};
use crate::base::memory::MemoryLimit;
use crate::bound::{Evaluator, RhoObjective, Side, Solver};
use crate::tune::{Method, Prepared};
use crate::{Error, Result, Stop};

/// Work at which a solve takes more than a moment.
const LARGE_WORK: f64 = 1e6;
/// On a grown window, further digits would cost more than the search did.
const GROWN_TOLERANCE: f64 = 2e-6;

/// How far the solve has come.
#[derive(Clone, Default)]
pub enum LpMax {
    #[default]
    Unknown,
    Solving {
        annealer: Annealer,
        sweeps: u64,
    },
    /// The lower bound on min ρ for −h.
    Solved(f64),
}

impl LpMax {
    /// The best upper bound so far on the rate.
    pub fn rate(&self, alphabet: usize) -> Option<f64> {
        match self {
            Self::Unknown => None,
            Self::Solving { annealer, .. } => Some(Side::Max.rate(annealer.best.value, alphabet)),
            Self::Solved(value) => Some(Side::Max.rate(*value, alphabet)),
        }
    }
}

pub fn solve(
    problem: &Problem,
    state: &mut State,
    memory: MemoryLimit,
    stop: &Stop,
    observer: &mut dyn Observer,
) -> Result<()> {
    let Some(best) = state.best.clone().filter(|_| !matches!(state.lp_max, LpMax::Solved(_)))
    else {
        return Ok(());
    };
    if matches!(state.lp_max, LpMax::Unknown) {
        let enough = if problem.given.grows() { GROWN_TOLERANCE } else { 0.0 };
        let annealer = Annealer::new(Vec::new(), HOT, problem.lp.tolerance.max(enough));
        state.lp_max = LpMax::Solving { annealer, sweeps: 0 };
    }
    observer.notice(Event::Finishing, state)?;
    let prepared = Prepared::new(&best.candidate, problem.given, memory, stop)?;
    if let Some(value) = by_highs(problem, &prepared, stop)? {
        state.lp_max = LpMax::Solved(value);
        return Ok(());
    }
    let most_sweeps = most_sweeps(problem, &prepared, state);
    by_sweeps(&prepared, most_sweeps, state, stop, observer)
}

/// `None` if the LP is not for HiGHS, or if HiGHS fails on it.
fn by_highs(problem: &Problem, prepared: &Prepared, stop: &Stop) -> Result<Option<f64>> {
    let evaluator =
        Evaluator::new(&prepared.tables, problem.lp.solver, problem.lp.tolerance, prepared.memory);
    let Some(evaluator) = evaluator.ok().filter(|evaluator| evaluator.solver == Solver::Highs)
    else {
        return Ok(None);
    };
    match evaluator.solve(&prepared.encoder, Side::Max, stop) {
        Err(Error::Stopped) => Err(Error::Stopped),
        outcome => Ok(outcome.ok().map(|solution| solution.value)),
    }
}

/// On a large window, a whole solve could take far longer than the search did.
fn most_sweeps(problem: &Problem, prepared: &Prepared, state: &State) -> u64 {
    let cut_short =
        state.trial.as_ref().is_some_and(|trial| trial.tuner.method == Method::Gradient);
    match prepared.work > LARGE_WORK {
        true if problem.given.grows() => {
            state.evaluations / evaluations_per_sweep(prepared.tables.patterns)
        }
        true if cut_short => state.evaluations,
        _ => u64::MAX,
    }
}

fn by_sweeps(
    prepared: &Prepared,
    most_sweeps: u64,
    state: &mut State,
    stop: &Stop,
    observer: &mut dyn Observer,
) -> Result<()> {
    let objective = RhoObjective::fixed(&prepared.tables, &prepared.encoder, Side::Max);
    let mut ascent = Ascent::new(objective, stop);
    while let LpMax::Solving { annealer, sweeps } = &mut state.lp_max
        && *sweeps < most_sweeps
    {
        ascent.evaluations = 0;
        annealer.round(&mut ascent)?;
        *sweeps += ascent.evaluations;
        if annealer.done {
            state.lp_max = LpMax::Solved(annealer.best.value);
        }
        state.rounds += 1;
        observer.notice(Event::Round, state)?;
    }
    Ok(())
}
