//! Which shape is tuned next, and why.

use super::{Migrant, Problem, Reason, State};
use crate::anneal::Solution;
use crate::base::error::bail;
use crate::base::memory::MemoryLimit;
use crate::design::growth::LOOSEST_TOLERANCE;
use crate::design::{self, Growth, Move, Next, Offer, inherit};
use crate::encoder::{Coins, Encoder, rules};
use crate::tune::{Bounded, Candidate, Shape, Tuner};
use crate::window::{Outline, Plan};
use crate::{Error, Result};

/// Why a shape is being tuned.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    /// The first shape. Its result is growth's base.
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
    End(Reason),
}

/// The shapes that proved too large when they were tried. No checkpoint holds them, since the next
/// process may have more memory.
#[derive(Default)]
pub struct Refused {
    pub shapes: Vec<Shape>,
    pub for_memory: bool,
}

/// Refuses a problem that cannot start, before any long work.
pub fn check(problem: &Problem) -> Result<()> {
    problem.lp.check()?;
    let Candidate { shape, group, .. } = Trial::first(problem)?.tuner.start;
    let contexts = shape.contexts(problem.given)?;
    rules::require_storable(&contexts)?;
    let memory = MemoryLimit::new(problem.lp.max_memory);
    let patterns = Plan::within(memory, &contexts, &shape.window, &group)?.patterns;
    match problem.search.max_patterns {
        Some(most) if problem.given.window.is_none() && patterns > most as f64 => {
            bail!(Input, "`max_patterns` is {most}, and the least window has {patterns}. Raise it.")
        }
        _ => Ok(()),
    }
}

/// The starting coins, with the bound that every encoder has and that zero potentials prove.
pub fn unsearched(problem: &Problem) -> Result<Bounded> {
    let tuner = Trial::first(problem)?.tuner;
    let mut start = tuner.start.encoder(problem.given)?;
    if tuner.must_share(problem.given) {
        start.coins = Coins::one_fair(&start.contexts);
    }
    let candidate = Candidate { group: start.symmetries(), coins: start.coins, ..tuner.start };
    let plan = candidate.shape.plan(&candidate.group)?;
    let solution = Solution { value: 0.0, ..Solution::none() };
    Ok(Bounded { candidate, solution, patterns: plan.patterns as u64, work: plan.work() })
}

/// The first shape; then growth's moves while it has any; then the best shape once more.
pub fn next(problem: &Problem, state: &mut State, refused: &mut Refused) -> Result<Decision> {
    let Some(growth) = &mut state.growth else {
        return Ok(Decision::Run(Trial::first(problem)?.into()));
    };
    let reason = loop {
        let work = |shape: &Shape| {
            work_within_limits(problem, shape).filter(|_| !refused.shapes.contains(shape))
        };
        match growth.next(&problem.task(), work) {
            Next::Measure(Offer { change, shape }) => {
                match Trial::measuring(problem, growth, change, &shape) {
                    Err(Error::TooLarge(_)) => refused.shapes.push(shape),
                    trial => return Ok(Decision::Run(trial?.into())),
                }
            }
            Next::Stepped => return Ok(Decision::Stepped),
            Next::Converged => break Reason::Converged,
            Next::Capped if refused.for_memory => break Reason::Memory,
            Next::Capped => break Reason::MaxPatterns,
        }
    };
    match &state.best {
        Some(best) if problem.given.grows() && !state.polished => {
            Ok(Decision::Run(Trial::polishing(problem, &best.candidate)?.into()))
        }
        _ => Ok(Decision::End(reason)),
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

    fn first(problem: &Problem) -> Result<Self> {
        let shape = design::least_shape(problem.given, &problem.given.scheme);
        let start = problem.given.coins_on(&shape.contexts(problem.given)?)?;
        // A shape that was given to grow from may be good already, and is worth solving in full.
        let is_rough = problem.given.grows() && !problem.given.grow;
        let enough = if is_rough { LOOSEST_TOLERANCE } else { 0.0 };
        Self::new(problem, Purpose::Start, shape.window, &start, problem.lp.tolerance.max(enough))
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
