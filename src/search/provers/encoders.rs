//! The prover of lower bounds, by bit-stuffing encoders.
//!
//! The scans race. Then covers are rated, and if no scan gets a bound, prunings are sought too. The
//! best of those race in their turn. The winner
//! grows for as long as it can, and then the best encoder is tuned once more, at the full accuracy.

use serde::{Deserialize, Serialize};

use super::prover::{Ask, NOTHING, Prover, Step};
use super::prunings::Prunings;
use super::starts::{self, Starts};
use crate::design::pruning::{Pool, Rated};
use crate::design::{Move, Shapes};
use crate::encoder::{Contexts, Encoder};
use crate::search::jobs::{Context, Job, Purpose, Tuned, Tuning};
use crate::search::{LpMax, Problem};
use crate::strategy::{self, End, Growth, Halving, Ticket, Verdict};
use crate::tune::{Bounded, Shape};
use crate::window::{Layout, Outline};
use crate::{Error, Result};

/// A migrant must claim this many tolerances more than is known here.
const MIGRANT_MARGIN: f64 = 10.0;

#[derive(Clone, Default)]
pub struct EncoderProver {
    pub best: Option<Bounded>,
    pub lp_max: LpMax,
    /// Shapes that growth has passed through.
    pub steps: u32,
    /// The [excess](Bounded::excess) that the last encoder adopted from another island claimed.
    pub adopted: f64,
    /// The job that it holds.
    pub job: Option<Tuning>,
    pub plan: EncoderPlan,
}

/// Its strategy's notes. Without them, its best encoder joins a new race.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct EncoderPlan {
    phase: Phase,
    /// The least shape of each scan.
    scans: Vec<Shape>,
    race: Halving<Bounded>,
    prunings: Prunings,
    /// Whether the best encoder has been tuned at the full accuracy.
    is_polished: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
enum Phase {
    #[default]
    Unbegun,
    /// The scans race, or their winner grows.
    Scans,
    /// The covers are rated, and attempts at pruning go on until they have had this much work in all.
    Screening { until: f64 },
    /// The covers and the prunings race, or their winner grows.
    Prunings,
}

fn shapes<'a>(context: Context<'a>) -> Shapes<'a> {
    let heuristics = context.problem.heuristics;
    Shapes {
        task: context.task(),
        most_patterns: context.problem.most_patterns(),
        growth: &heuristics.growth,
        moves: &heuristics.moves,
        leaps: &heuristics.leaps,
        covers: &heuristics.covers,
    }
}

impl Prover for EncoderProver {
    fn bound(&self) -> Option<f64> {
        self.best.as_ref().filter(|best| best.excess() > NOTHING).map(Bounded::value)
    }

    fn has_job(&self) -> bool {
        self.job.is_some()
    }

    fn begin(&mut self, context: Context) -> Result<()> {
        if self.plan.phase != Phase::Unbegun {
            return Ok(());
        }
        let Context { problem, .. } = context;
        let (heuristics, Starts { scans, usable }) = (problem.heuristics, starts::find(context)?);
        let best = self.best.clone().filter(|best| best.excess() > NOTHING);
        if best.is_none() || problem.given.grows() {
            let starts = usable.iter().map(|start| start.candidate.shape.clone()).collect();
            self.plan.race.enter(starts, heuristics.scans.first_quota, heuristics.scans.last_quota);
        }
        match best {
            // To plan its next leap, growth needs what only a rough tuning finds out.
            Some(best) if problem.given.grows() => {
                let growth = Growth::new(best.clone(), &heuristics.growth);
                let tolerance = growth.tolerance(&heuristics.growth).max(problem.lp.tolerance);
                self.job = Some(Tuning::again(context, Purpose::Join, &best, tolerance)?);
            }
            Some(best) => self.plan.race.join(best, &heuristics.growth),
            None => self.best = self.best.take().or(usable.into_iter().next()),
        }
        (self.plan.phase, self.plan.scans) = (Phase::Scans, scans);
        Ok(())
    }

    fn ask(&mut self, context: Context) -> Result<Ask> {
        if self.job.is_none() {
            self.begin(context)?;
        }
        if let Some(job) = self.job.take() {
            return Ok(Ask::Run(Job::Tuning(self.with_parent(job).into())));
        }
        let (problem, plan) = (context.problem, &mut self.plan);
        loop {
            plan.change_phase(context)?;
            let settings = match plan.phase {
                Phase::Screening { .. } => {
                    return Ok(Ask::Run(Job::Screening(
                        plan.prunings.screening(&plan.scans, &plan.race, problem).into(),
                    )));
                }
                Phase::Prunings => &problem.heuristics.prunings,
                Phase::Unbegun | Phase::Scans => &problem.heuristics.scans,
            };
            match plan.race.ask(&shapes(context), settings) {
                strategy::Ask::Solve(candidate) => {
                    let ticket = candidate.ticket;
                    match Tuning::of(context, candidate) {
                        // It may have more coins than the method can take.
                        Err(Error::TooLarge(_)) => plan.race.tell(
                            ticket,
                            Verdict::TooLarge,
                            0.0,
                            &problem.heuristics.growth,
                        ),
                        job => return Ok(Ask::Run(Job::Tuning(job?.into()))),
                    }
                }
                strategy::Ask::Stepped(base) => {
                    self.steps += 1;
                    if problem.given.grows() {
                        return Ok(Ask::Stepped(Step::Encoder(base.into())));
                    }
                }
                strategy::Ask::Decided => {}
                strategy::Ask::Ended(_) if plan.may_gain_by_covers(problem) => {
                    plan.begin_screening(false, context)?
                }
                strategy::Ask::Ended(end) => return self.polish_or(end, context),
            }
        }
    }
}

impl EncoderProver {
    /// Takes in the outcome of a job that it asked for.
    pub fn tell(&mut self, tuned: Tuned, problem: &Problem) {
        let (plan, settings) = (&mut self.plan, &problem.heuristics.growth);
        match tuned {
            Tuned::Merged(job) => self.job = Some(job),
            Tuned::Finished(errand, verdict) => match (errand.purpose, verdict) {
                (Purpose::Race(ticket), verdict) => {
                    plan.race.tell(ticket, verdict, errand.spent, settings)
                }
                (Purpose::Adopt, Verdict::Solved(base)) => plan.race.adopt(base, settings),
                (Purpose::Join, Verdict::Solved(base)) => plan.race.join(base, settings),
                (purpose, _) => plan.is_polished |= purpose == Purpose::Polish,
            },
        }
    }

    /// The jobs that it is likely to ask for after the one with this ticket.
    pub fn ask_ahead(
        &self,
        ticket: &Ticket<Move>,
        context: Context,
        is_wanted: impl Fn(u32) -> bool + Sync,
        enough: usize,
    ) -> Vec<Job> {
        let candidates = self.plan.race.ask_ahead(ticket, &shapes(context), is_wanted, enough);
        let jobs =
            candidates.into_iter().filter_map(|candidate| Tuning::of(context, candidate).ok());
        jobs.map(|job| Job::Tuning(job.into())).collect()
    }

    /// Keeps an encoder that a round found, if it is the best.
    pub fn take_encoder(&mut self, found: Bounded) {
        if found.value() > self.floor() {
            self.best = Some(found);
            self.lp_max = LpMax::Unknown;
            self.plan.is_polished = false;
        }
    }

    /// Takes in the rating of a cover, or an attempt at pruning.
    pub fn take_attempt(&mut self, rated: Option<Rated>, work: f64, problem: &Problem) {
        self.plan.prunings.take(rated, work, problem);
    }

    /// The bound that an encoder must pass to be the best.
    pub fn floor(&self) -> f64 {
        self.best.as_ref().map_or(f64::MIN, Bounded::value)
    }

    /// The bound that another island's encoder must claim to be adopted.
    pub fn migrant_floor(&self, problem: &Problem) -> f64 {
        let known = self.floor().max(problem.given.constraint.floor() + self.adopted);
        known + MIGRANT_MARGIN * problem.lp.tolerance
    }

    /// Puts the tuning of another island's encoder in place of the job that it holds.
    pub fn adopt(
        &mut self,
        encoder: &Encoder,
        window: Outline,
        claimed: f64,
        context: Context,
    ) -> Result<()> {
        self.job = Some(Tuning::new(
            context,
            Purpose::Adopt,
            window,
            encoder,
            context.problem.lp.tolerance,
        )?);
        self.adopted = claimed - encoder.constraint().floor();
        Ok(())
    }

    /// The best prunings, if the search has come to that.
    pub fn pool(&self) -> Option<&Pool> {
        let has_come = matches!(self.plan.phase, Phase::Screening { .. } | Phase::Prunings);
        has_come.then_some(&self.plan.prunings.pool)
    }

    /// A job that was held, with the encoder that it starts from put back.
    fn with_parent(&self, job: Tuning) -> Tuning {
        let best = self.best.as_ref().filter(|best| best.candidate.shape == job.tuner.start.shape);
        let parent = match &job.errand.purpose {
            _ if job.tuner.optimizer.is_some() => None,
            Purpose::Race(ticket) => self.plan.race.parent(ticket).filter(|_| job.errand.is_move()),
            _ => best,
        };
        Tuning { parent: parent.cloned(), ..job }
    }

    fn polish_or(&self, end: End, context: Context) -> Result<Ask> {
        let problem = context.problem;
        match self.best.as_ref().filter(|_| problem.given.grows() && !self.plan.is_polished) {
            Some(best) => {
                let job = Tuning::again(context, Purpose::Polish, best, problem.lp.tolerance)?;
                Ok(Ask::Run(Job::Tuning(job.into())))
            }
            None => Ok(end.into()),
        }
    }
}

impl EncoderPlan {
    /// Goes from a race that is decided to a turn of attempts, and from that to the next race.
    fn change_phase(&mut self, context: Context) -> Result<()> {
        let (problem, prunings) = (context.problem, &mut self.prunings);
        match self.phase {
            Phase::Screening { until }
                if prunings.pool.work >= until && !prunings.has_unrated_covers() =>
            {
                prunings.begin_race(&mut self.race, problem);
                self.phase = Phase::Prunings;
            }
            Phase::Prunings if self.race.is_decided() => {
                if let Some(until) = prunings.next_turn(&self.race, problem) {
                    self.phase = Phase::Screening { until };
                }
            }
            Phase::Scans if self.race.is_decided() => {
                let is_mended =
                    |growth: &Growth<Bounded>| growth.base.candidate.shape.scheme.is_pruned();
                // An encoder that freezes proves no more than the weights can give.
                let weights = problem.given.constraint.merged_weights();
                let may_freeze = self.race.score() < NOTHING + weights.ceiling() - weights.floor();
                let may_need = may_freeze || self.race.growths().any(is_mended);
                let is_due = self.race.spent() >= problem.heuristics.screening.work_before_covers;
                if may_need && starts::need_pruning(&self.scans, context) {
                    self.begin_screening(true, context)?;
                } else if is_due && self.may_gain_by_covers(problem) {
                    self.begin_screening(false, context)?;
                }
            }
            Phase::Unbegun | Phase::Scans | Phase::Screening { .. } | Phase::Prunings => {}
        }
        Ok(())
    }

    /// Whether covers have yet to be rated, and the winning scan may be far from what they can give.
    fn may_gain_by_covers(&self, problem: &Problem) -> bool {
        let least = problem.heuristics.screening.least_yield_for_covers;
        let is_far = |growth: &Growth<Bounded>| {
            // Symmetric coins may have converged far below those that break the symmetry.
            let is_symmetric = !growth.base.candidate.group.is_empty();
            is_symmetric || growth.base.excess() < NOTHING || growth.last_gaining_yield() > least
        };
        self.phase == Phase::Scans && problem.may_cover() && self.race.growths().all(is_far)
    }

    fn begin_screening(&mut self, needs_pruning: bool, context: Context) -> Result<()> {
        let winner = self.race.growths().map(|growth| &growth.base.candidate.shape);
        if let Some(leader) =
            winner.chain(&self.scans).next().filter(|_| context.problem.may_cover())
        {
            self.prunings.covers = starts::covers(&self.scans, &leader.scheme, context)?;
        }
        self.prunings.are_needed = needs_pruning;
        let until = self.prunings.next_turn(&self.race, context.problem).unwrap_or(0.0);
        self.phase = Phase::Screening { until };
        Ok(())
    }

    /// Whether notes that were read from a file can belong to this problem.
    pub fn fits(&self, Context { problem, limits }: Context) -> bool {
        let is_valid = |shape: &Shape| {
            shape
                .contexts(problem.given, limits)
                .is_ok_and(|all| all.neighbors() == shape.neighbors)
                && shape.plan(&[], limits).is_ok()
        };
        let is_ordered = |shape: &Shape| {
            shape.neighbors.is_sorted_by(|a, b| a < b)
                && Layout::check(&shape.neighbors, &shape.window).is_ok()
        };
        let is_member = |Rated { pruning, start, .. }: &Rated| {
            let contexts = Contexts::new(&pruning.scheme, &pruning.neighbors, limits);
            is_valid(start) && contexts.is_ok_and(|all| all.neighbors() == pruning.neighbors)
        };
        self.race.is_whole()
            && self.race.starts().all(is_valid)
            && self.race.held().all(|held| held.fits(problem.given, limits))
            && self.scans.iter().chain(&self.prunings.covers).all(|shape| {
                !shape.neighbors.is_empty() && (is_ordered(shape) || problem.given.window.is_some())
            })
            && self.prunings.pool.work >= 0.0
            && self.prunings.pool.members.iter().all(is_member)
    }
}
