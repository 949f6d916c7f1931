//! The job of rating some covers, or of some attempts at pruning, side by side with a quick LP for each.

use std::sync::Arc;

use rand::Rng;
use rayon::prelude::*;

use super::rounds::{self, Activity, Allowance, Context, Found, Purpose, Report, Round, Rounds};
use super::tuning::Tuning;
use crate::design::pruning::{self, Pool, Pruning, Rated, Scope};
use crate::design::{self, covers};
use crate::encoder::{Encoder, Scheme, storable};
use crate::grid::Cell;
use crate::search::{Problem, cost};
use crate::tune::{Bounded, Given, Method, Shape};
use crate::{Error, Result};

/// Keeps the attempts' generators apart from those of other purposes.
const FIRST_PURPOSE: u64 = 1 << 62;

/// It takes one round, so no checkpoint holds it.
#[derive(Clone)]
pub struct Screening {
    /// The unpruned schemes of the scans, and those of the covers.
    pub schemes: Vec<Arc<Scheme>>,
    pub covers: Vec<Arc<Scheme>>,
    /// If there are any, it rates these in place of attempts.
    pub unrated: Vec<Shape>,
    pub pool: Pool,
    /// An [excess](Bounded::excess) that is of no use, whatever the pool holds.
    pub floor: f64,
    pub most_contexts: usize,
    pub is_done: bool,
}

impl Rounds for Screening {
    type Tables = ();
    type Workspace<'t> = ();
    type Outcome = ();

    fn build(&self, _: Context) -> Result<()> {
        Ok(())
    }

    fn workspace(&self, _: &()) -> ((), Activity) {
        ((), Activity::Pruning { attempts: self.pool.attempts })
    }

    fn is_over(&self) -> bool {
        self.is_done
    }

    fn round(&mut self, _: &mut (), context: Context, allowance: &Allowance) -> Result<Round> {
        let count = context.problem.heuristics.screening.attempts_per_round;
        let count = if self.unrated.is_empty() { count as usize } else { self.unrated.len() };
        let attempts =
            (0..count).into_par_iter().with_max_len(1).map(|index| match self.unrated.get(index) {
                Some(cover) => Ok(self.as_it_is(cover, context)),
                None => self.attempt(self.pool.attempts + index as u64, context),
            });
        let mut all = Round::default();
        for one in attempts.collect::<Result<Vec<Round>>>()? {
            all.evaluations += one.evaluations;
            all.work += one.work;
            all.found.extend(one.found);
        }
        // An attempt that was stopped looks like one that found nothing.
        context.limits.check()?;
        if all.evaluations > allowance.evaluations {
            return Err(Error::Stopped);
        }
        self.is_done = true;
        Ok(all)
    }

    fn outcome(&self, _: &mut (), _: Context) -> Result<()> {
        Ok(())
    }
}

impl Screening {
    /// A cover with no pruning. It has no rating if it needs one.
    fn as_it_is(&self, Shape { scheme, neighbors, .. }: &Shape, context: Context) -> Round {
        let count =
            |cells: &[Cell]| scheme.count(cells, context.limits).map_or(0, |own| own as u64);
        let (contexts, patterns) =
            (count(neighbors), count(&[&neighbors[..], &[Cell::ORIGIN]].concat()));
        let pruning = Pruning {
            scheme: Arc::clone(scheme),
            neighbors: neighbors.clone(),
            contexts,
            patterns,
        };
        let round = Round { evaluations: 1, work: cost::of_attempt(patterns), ..Round::default() };
        self.rated(Some(pruning), context, round)
    }

    fn rated(&self, pruning: Option<Pruning>, context: Context, mut round: Round) -> Round {
        // It may have no tile, or suit neither the limits nor the user's window.
        let rated = pruning.and_then(|pruning| self.rate(pruning, context, &mut round).ok()?);
        round.found.push(Found::Attempt { rated, work: round.work });
        round
    }

    fn attempt(&self, number: u64, context: Context) -> Result<Round> {
        let (Context { problem, limits }, given) = (context, context.problem.given);
        let scope = Scope {
            schemes: &self.schemes,
            covers: &self.covers,
            raised: &|scheme| covers::raised(scheme, &problem.heuristics.covers, limits),
            within: given.neighbors.as_deref().filter(|_| given.fixes_neighbors()),
            most_contexts: self.most_contexts,
            settings: &problem.heuristics.pruning,
            limits,
        };
        let mut generator = context.task().generator(FIRST_PURPOSE + number);
        // A small attempt costs far less than its rating, so it pays to rate the best of several.
        let settings = &problem.heuristics.screening;
        let is_choosy = generator.random_bool(settings.choosy);
        let enough = settings.choosing_work.min(settings.choosing_part * self.pool.work);
        let (mut round, mut best) = (Round::default(), None::<(f64, Pruning)>);
        loop {
            let attempt = pruning::attempt(&self.pool, scope, &mut generator)?;
            round.evaluations += 1 + attempt.sweeps;
            round.work += cost::of_attempt(attempt.work);
            if best.as_ref().is_none_or(|&(most, _)| attempt.entropy > most) {
                best = attempt.pruning.map(|pruning| (attempt.entropy, pruning)).or(best);
            }
            if !is_choosy || round.work >= enough {
                return Ok(self.rated(best.map(|(_, pruning)| pruning), context, round));
            }
        }
    }

    /// Adds what it spends and finds to `round`.
    fn rate(&self, pruning: Pruning, context: Context, round: &mut Round) -> Result<Option<Rated>> {
        let Context { problem, limits } = context;
        let (given, settings) = (problem.given, &problem.heuristics.screening);
        let (least, contexts) = design::pruned_shape(given, &pruning, limits)?;
        storable::require_storable(&contexts)?;
        let encoder = given.coins_on(&Arc::new(contexts))?;
        let by_contexts = settings.patterns_per_context * encoder.contexts.context_count() as f64;
        let most_patterns = by_contexts.max(settings.patterns).min(problem.most_patterns());
        let small = design::small_shape(&least, most_patterns, limits);
        let start = match given.window {
            Some(_) => least.plan(&[], limits).map(|_| least)?,
            None => small.clone(),
        };

        let floor = self.pool.floor_for(&pruning, &problem.heuristics.pruning).max(self.floor);
        let solved = solve_roughly(small, &encoder, floor, context, round)?;
        let Some(best) = solved.filter(|best| best.patterns as f64 <= problem.most_patterns())
        else {
            return Ok(None);
        };
        let bound = best.excess().max(0.0);
        let is_as_asked = given.window.is_none() && !given.has_too_many(encoder.coin_count());
        round.found.extend((is_as_asked && bound > 0.0).then_some(Found::Encoder(best)));
        Ok(Some(Rated { pruning, start, bound, entered: false }))
    }
}

/// The best encoder of a short gradient search, which ends early if it is unlikely to pass `floor`.
fn solve_roughly(
    shape: Shape,
    start: &Encoder,
    floor: f64,
    context: Context,
    spent: &mut Round,
) -> Result<Option<Bounded>> {
    let settings = &context.problem.heuristics.screening;
    let given = &Given { max_coins: None, ..context.problem.given.clone() };
    let mut problem = Problem { given, ..*context.problem };
    problem.search.method = Method::Gradient;
    let context = Context { problem: &problem, limits: context.limits };
    let mut job = Tuning::new(context, Purpose::Polish, shape.window, start, settings.tolerance)?;

    let allowance =
        Allowance { evaluations: u64::MAX, stop: context.limits.stop.clone(), floor: f64::MIN };
    let (mut best, last_evaluation) = (None, spent.evaluations + settings.most_sweeps);
    rounds::run(&mut job, context, |job, report| {
        if let Report::Round(mut round) = report {
            spent.evaluations += round.evaluations;
            spent.work += round.work;
            best = round.found.pop();
        }
        let may_reach = job.tuner.excess_plus(settings.hopeless).is_none_or(|most| most > floor);
        let goes_on = !job.is_over() && spent.evaluations < last_evaluation && may_reach;
        Ok(goes_on.then(|| allowance.clone()))
    })?;
    Ok(if let Some(Found::Encoder(best)) = best { Some(best) } else { None })
}
