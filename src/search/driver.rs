//! The main loop: give a side a turn, and stop when a budget says so.

use std::sync::Arc;
use std::time::Duration;

use super::clock::Clock;
use super::rehearsal::Rehearsals;
use super::trial::Refused;
use super::{Observer, Problem, Reason, Side, State, lp_max};
use crate::base::memory::MemoryLimit;
use crate::encoder::Scheme;
use crate::{Error, Result, Stop};

/// Goes on from `state`, which earlier runs reached in `spent`.
pub fn run(
    problem: &Problem,
    state: &mut State,
    spent: Duration,
    stop: &Stop,
    observer: &mut dyn Observer,
) -> Result<Reason> {
    let memory = MemoryLimit::new(problem.lp.max_memory);
    let mut driver = Driver {
        problem,
        schemes: Vec::new(),
        state,
        observer,
        memory,
        clock: Clock::new(stop, problem.search.max_time, spent),
        refused: Refused::default(),
        rehearsals: Rehearsals::default(),
    };
    let has_lower = problem.search.side.has(Side::Lower);
    if has_lower {
        driver.begin_below()?;
    }
    let reason = match driver.search() {
        Err(Error::Stopped) => driver.reason_to_stop().unwrap_or(Reason::MaxEvaluations),
        ended => ended?,
    };
    if reason == Reason::Interrupted || !has_lower {
        return Ok(reason);
    }
    let deadline = driver.clock.for_finish();
    match lp_max::solve(problem, driver.state, memory, &deadline, driver.observer) {
        Err(Error::Stopped) if stop.is_requested() => Ok(Reason::Interrupted),
        Ok(()) | Err(Error::Stopped | Error::TooLarge(_)) => Ok(reason),
        Err(error) => Err(error),
    }
}

/// A search at work. `below` and `above` have each side's turn.
pub struct Driver<'a> {
    pub problem: &'a Problem<'a>,
    pub schemes: Vec<Arc<Scheme>>,
    pub state: &'a mut State,
    pub observer: &'a mut dyn Observer,
    pub memory: MemoryLimit,
    pub clock: Clock<'a>,
    pub refused: Refused,
    pub rehearsals: Rehearsals,
}

impl Driver<'_> {
    /// Goes on until no side can. A spent budget or a signal ends it with [`Error::Stopped`].
    fn search(&mut self) -> Result<Reason> {
        let mut open = Some(self.problem.search.side);
        let mut limit = None;
        while let Some(sides) = open {
            self.deadline().check()?;
            if self.problem.search.side == Side::Both
                && self.state.has_met(self.problem.lp.tolerance)
            {
                return Ok(Reason::Converged);
            }
            let side = self.state.next_turn(sides);
            let end = if side == Side::Upper { self.turn_above() } else { self.turn_below() };
            if let Some(reason) = end? {
                open = sides.without(side);
                limit = limit.or((reason != Reason::Converged).then_some(reason));
            }
        }
        Ok(limit.unwrap_or(Reason::Converged))
    }

    fn reason_to_stop(&self) -> Option<Reason> {
        let reason =
            if self.clock.stop.is_requested() { Reason::Interrupted } else { Reason::MaxTime };
        self.deadline().check().is_err().then_some(reason)
    }

    pub fn deadline(&self) -> Stop {
        self.clock.for_search(self.state.best.as_ref().map_or(0.0, |best| best.work))
    }

    pub fn evaluations_left(&self) -> u64 {
        self.problem
            .search
            .max_evaluations
            .unwrap_or(u64::MAX)
            .saturating_sub(self.state.evaluations)
    }
}
