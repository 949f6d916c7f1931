//! Which shape is tuned next, and why.

use std::sync::Arc;

use super::{Migrant, Problem, Reason, State, entry};
use crate::anneal::Solution;
use crate::design::growth::LOOSEST_TOLERANCE;
use crate::design::race::{Entrant, Turn};
use crate::design::{Growth, Move, Next, Offer, inherit};
use crate::encoder::{Coins, Encoder, Scheme, rules};
use crate::tune::{Bounded, Candidate, Shape, Tuner};
use crate::window::Outline;
use crate::{Error, Result};

/// Why a shape is being tuned.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    /// An entrant's first shape. Its result is growth's base.
    Start,
    /// Another island's encoder. Its result is the new base.
    Adopt,
    Move(Move),
    /// The best shape again, at the full accuracy.
    Polish,
}

/// The tuning of one shape.
#[derive(Clone)]
pub struct Trial {
    pub purpose: Purpose,
    pub tuner: Tuner,
}

/// What a search with no trial in hand does next.
pub enum Decision {
    Run(Box<Trial>),
    /// Growth has taken a step, and must be asked again.
    Stepped,
    /// A round of the search for prunings.
    Prune,
    End(Reason),
}

/// The shapes that proved too large when they were tried. No checkpoint holds them, since the next
/// process may have more memory.
#[derive(Default)]
pub struct Refused {
    pub shapes: Vec<Shape>,
    pub for_memory: bool,
}

/// The starting coins, with the bound that every encoder has and that zero potentials prove.
pub fn unsearched(problem: &Problem, shape: &Shape) -> Result<Bounded> {
    let tuner = Trial::first(problem, shape)?.tuner;
    let mut start = tuner.start.encoder(problem.given)?;
    if tuner.must_share(problem.given) {
        start.coins = Coins::one_fair(&start.contexts);
    }
    let candidate = Candidate { group: start.symmetries(), coins: start.coins, ..tuner.start };
    let plan = candidate.shape.plan(&candidate.group)?;
    let solution = Solution { value: 0.0, ..Solution::none() };
    let patterns = plan.patterns as u64;
    Ok(Bounded { candidate, solution, patterns, work: plan.work(), diagnosis: None })
}

/// The race; then the winner's moves while it has any; then the best shape once more.
pub fn next(
    problem: &Problem,
    schemes: &[Arc<Scheme>],
    state: &mut State,
    refused: &mut Refused,
) -> Result<Decision> {
    let Some(race) = &mut state.race else { return Ok(Decision::End(Reason::Converged)) };
    let reason = loop {
        let turn =
            race.turn(problem.search.pruning_effort(), || entry::needs_pruning(problem, schemes));
        let decision = match race.entrants.first_mut() {
            _ if turn == Turn::Pruning => return Ok(Decision::Prune),
            Some(entrant) => grow(problem, entrant, refused)?,
            None => Decision::End(Reason::Converged),
        };
        match decision {
            Decision::End(_) if turn == Turn::Heat => race.rest(),
            Decision::End(reason) => break reason,
            decision => return Ok(decision),
        }
    };
    match &state.best {
        Some(best) if problem.given.grows() && !state.polished => {
            Ok(Decision::Run(Trial::polishing(problem, &best.candidate)?.into()))
        }
        _ => Ok(Decision::End(reason)),
    }
}

/// The trial that an entrant has next, if it has one.
pub fn next_of(problem: &Problem, entrant: &mut Entrant, refused: &mut Refused) -> Option<Trial> {
    loop {
        match grow(problem, entrant, refused).ok()? {
            Decision::Run(trial) => return Some(*trial),
            Decision::Stepped => {}
            Decision::Prune | Decision::End(_) => return None,
        }
    }
}

/// An entrant's first shape, and then its moves.
fn grow(problem: &Problem, entrant: &mut Entrant, refused: &mut Refused) -> Result<Decision> {
    let Some(growth) = &mut entrant.growth else {
        return match Trial::first(problem, &entrant.start) {
            // A pruning may have more coins than the method can take.
            Err(Error::TooLarge(_)) => Ok(Decision::End(Reason::MaxPatterns)),
            trial => Ok(Decision::Run(trial?.into())),
        };
    };
    loop {
        let work = |shape: &Shape| {
            work_within_limits(problem, shape).filter(|_| !refused.shapes.contains(shape))
        };
        match growth.next(&problem.task(), problem.search.pattern_cap(), work) {
            Next::Measure(Offer { change, shape }) => {
                match Trial::measuring(problem, growth, change, &shape) {
                    Err(Error::TooLarge(_)) => refused.shapes.push(shape),
                    trial => return Ok(Decision::Run(trial?.into())),
                }
            }
            Next::Stepped => return Ok(Decision::Stepped),
            Next::Converged => return Ok(Decision::End(Reason::Converged)),
            Next::Capped if refused.for_memory => return Ok(Decision::End(Reason::Memory)),
            Next::Capped => return Ok(Decision::End(Reason::MaxPatterns)),
        }
    }
}

fn work_within_limits(problem: &Problem, shape: &Shape) -> Option<f64> {
    let plan = shape.plan(&[]).ok()?;
    if problem.search.pattern_cap().is_some_and(|most| plan.patterns > most as f64) {
        return None;
    }
    rules::require_storable(&*shape.contexts(problem.given).ok()?).ok()?;
    Some(plan.work())
}

impl Trial {
    fn new(
        problem: &Problem,
        purpose: Purpose,
        window: Outline,
        start: &Encoder,
        tolerance: f64,
    ) -> Result<Self> {
        Ok(Self { purpose, tuner: Tuner::new(&problem.task(), window, start, tolerance)? })
    }

    pub fn first(problem: &Problem, shape: &Shape) -> Result<Self> {
        let start = problem.given.coins_on(&shape.contexts(problem.given)?)?;
        // A shape that was given to grow from may be good already, and is worth solving in full.
        let is_rough = problem.given.grows() && !problem.given.grow;
        let enough = if is_rough { LOOSEST_TOLERANCE } else { 0.0 };
        Self::new(
            problem,
            Purpose::Start,
            shape.window.clone(),
            &start,
            problem.lp.tolerance.max(enough),
        )
    }

    fn measuring(problem: &Problem, growth: &Growth, change: Move, shape: &Shape) -> Result<Self> {
        let given = problem.given;
        let contexts = shape.contexts(given)?;
        // Where the bound is 0 any coins are as good as any others, and they may have run off.
        let start = match growth.base.value() > 0.0 {
            true => inherit::coins(given, &contexts, &growth.base.candidate.encoder(given)?)?,
            false => given.coins_on(&contexts)?,
        };
        let tolerance = growth.tolerance(&problem.task());
        Self::new(problem, Purpose::Move(change), shape.window.clone(), &start, tolerance)
    }

    fn polishing(problem: &Problem, best: &Candidate) -> Result<Self> {
        let start = best.encoder(problem.given)?;
        Self::new(problem, Purpose::Polish, best.shape.window.clone(), &start, problem.lp.tolerance)
    }

    /// The trial that goes on from another island's encoder.
    pub fn adopting(problem: &Problem, migrant: &Migrant) -> Result<Self> {
        Self::new(
            problem,
            Purpose::Adopt,
            migrant.window.clone(),
            &migrant.encoder,
            problem.lp.tolerance,
        )
    }
}
