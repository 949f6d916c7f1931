//! The prover of upper bounds, by a test coin on a box.
//!
//! The scans race, and the winner's box grows for as long as it can. A box that has learned better
//! shares is solved again, if that is cheap beside the next step or there is none. The last is solved more finely.

use serde::{Deserialize, Serialize};

use super::prover::{Ask, Prover, Step};
use crate::Result;
use crate::anneal::CAREFUL_BELOW;
use crate::search::Problem;
use crate::search::jobs::{Context, Errand, Job, Purpose, Solving};
use crate::strategy::{self, Halving, Ticket, Verdict};
use crate::upper::{Boxes, Move, UpperBound, first, shares};

/// No bound is further than this above the weights' ceiling, so that a certificate's claim can hold it.
const HIGHEST: f64 = 9.0;

#[derive(Clone, Default)]
pub struct BoxProver {
    pub best: Option<UpperBound>,
    /// The job that it holds.
    pub job: Option<Solving>,
    pub plan: BoxPlan,
}

/// Its strategy's notes. Without them, its best box joins a new race.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct BoxPlan {
    has_begun: bool,
    race: Halving<UpperBound>,
    finish: Finish,
}

/// The last thing that has been done to the best box since it was found.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd, Serialize, Deserialize)]
enum Finish {
    #[default]
    Rough,
    Balanced,
    QuicklyPolished,
    Polished,
}

fn boxes<'a>(Context { problem, limits }: Context<'a>) -> Boxes<'a> {
    Boxes {
        grows: problem.grows_box(),
        tolerance: problem.lp.tolerance,
        most_patterns: problem.most_patterns(),
        growth: &problem.heuristics.box_growth,
        settings: &problem.heuristics.boxes,
        limits,
    }
}

impl Prover for BoxProver {
    fn bound(&self) -> Option<f64> {
        self.best.as_ref().map(UpperBound::height)
    }

    fn has_job(&self) -> bool {
        self.job.is_some()
    }

    fn meanwhile(&self, problem: &Problem) -> Option<Job> {
        self.balancing(problem).or_else(|| self.polishing(Finish::QuicklyPolished, problem))
    }

    fn begin(&mut self, context: Context) -> Result<()> {
        let (problem, heuristics) = (context.problem, context.problem.heuristics);
        if self.plan.has_begun {
            return Ok(());
        }
        if self.best.is_none() || problem.grows_box() {
            let (constraint, scans) = (&problem.given.constraint, &heuristics.box_scans);
            let frames = first::frames(constraint, problem.frame, &boxes(context), problem.island);
            // A resumed search may have limits that are too tight for any first box.
            let frames = if self.best.is_some() { frames.unwrap_or_default() } else { frames? };
            self.plan.race.enter(frames, scans.first_quota, scans.last_quota);
        }
        if let Some(best) = &self.best {
            self.plan.race.join(best.clone(), &heuristics.box_growth);
        }
        self.plan.has_begun = true;
        Ok(())
    }

    fn ask(&mut self, context: Context) -> Result<Ask> {
        if let Some(job) = self.job.take() {
            return Ok(Ask::Run(Job::Solving(self.with_parent(job).into())));
        }
        self.begin(context)?;
        let is_cheap =
            |_: &Job| self.best.as_ref().is_some_and(|best| boxes(context).strides_far(best));
        loop {
            if let Some(job) = self.balancing(context.problem).filter(is_cheap) {
                return Ok(Ask::Run(job));
            }
            match self.plan.race.ask(&boxes(context), &context.problem.heuristics.box_scans) {
                strategy::Ask::Solve(candidate) => {
                    return Ok(Ask::Run(Job::Solving(Solving::of(context, candidate).into())));
                }
                strategy::Ask::Stepped(base) => return Ok(Ask::Stepped(Step::Upper(base))),
                strategy::Ask::Decided => {}
                strategy::Ask::Ended(end) => {
                    let polishing = || self.polishing(Finish::Polished, context.problem);
                    let last = self.balancing(context.problem).or_else(polishing);
                    return Ok(last.map_or(end.into(), Ask::Run));
                }
            }
        }
    }
}

impl BoxProver {
    /// Takes in the outcome of a job that it asked for.
    pub fn tell(&mut self, errand: Errand<Move>, verdict: Verdict<UpperBound>, problem: &Problem) {
        let settings = &problem.heuristics.box_growth;
        match errand.purpose {
            Purpose::Race(ticket) => self.plan.race.tell(ticket, verdict, errand.spent, settings),
            Purpose::Balance => {
                self.plan.finish = Finish::Balanced;
                self.plan.race.improve(verdict, errand.spent);
            }
            Purpose::QuickPolish => self.plan.finish = Finish::QuicklyPolished,
            Purpose::Polish => self.plan.finish = Finish::Polished,
            _ => {}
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
        let candidates = self.plan.race.ask_ahead(ticket, &boxes(context), is_wanted, enough);
        candidates.into_iter().map(|one| Job::Solving(Solving::of(context, one).into())).collect()
    }

    /// Keeps a bound that a round found, if it is the best.
    pub fn take_bound(&mut self, found: UpperBound) {
        let highest = HIGHEST + found.constraint().merged_weights().ceiling();
        if found.height() < self.bound().unwrap_or(highest) {
            if self.best.as_ref().is_none_or(|best| !best.frame.has_the_tests_of(&found.frame)) {
                self.plan.finish = Finish::Rough;
            }
            self.best = Some(found);
        }
    }

    /// The job of solving the winner's base with better shares, if it is the best box and has just been found.
    fn balancing(&self, problem: &Problem) -> Option<Job> {
        let (heuristics, race) = (problem.heuristics, &self.plan.race);
        let is_due = race.is_decided() && self.plan.finish == Finish::Rough;
        let growth = race.growths().next().filter(|_| is_due)?;
        let best = self.best.as_ref().filter(|best| best.frame == growth.base.frame)?;
        let frame =
            shares::balanced(&best.frame, &growth.base.information, &heuristics.boxes.shares)?;
        let tolerance = growth.tolerance(&heuristics.box_growth).max(problem.lp.tolerance);
        Some(Job::Solving(
            Solving::new(Purpose::Balance, frame, tolerance, Some(best.clone())).into(),
        ))
    }

    /// The job of solving the best box more finely, unless it has that finish.
    fn polishing(&self, wanted: Finish, problem: &Problem) -> Option<Job> {
        let settings = &problem.heuristics.boxes;
        let best =
            self.best.as_ref().filter(|_| problem.grows_box() && self.plan.finish < wanted)?;
        let rough = self.plan.race.growths().next()?.tolerance(&problem.heuristics.box_growth);
        let least = CAREFUL_BELOW.min(rough / settings.quick_polish).max(problem.lp.tolerance);
        let (purpose, times) = match wanted {
            Finish::Polished => (Purpose::Polish, settings.polish),
            _ => (Purpose::QuickPolish, settings.quick_polish),
        };
        let job =
            Solving::new(purpose, best.frame.clone(), least.max(rough / times), Some(best.clone()));
        Some(Job::Solving(job.into()))
    }

    /// A job that was held, with the bound that it starts from put back.
    fn with_parent(&self, job: Solving) -> Solving {
        let parent = match &job.errand.purpose {
            _ if job.annealer.is_some() => None,
            Purpose::Race(ticket) => self.plan.race.parent(ticket),
            _ => self.best.as_ref(),
        };
        Solving { parent: parent.cloned(), ..job }
    }
}

impl BoxPlan {
    /// Whether notes that were read from a file are whole enough to go on.
    pub fn fits(&self, Context { limits, .. }: Context) -> bool {
        let held = self.race.held().map(|held| &held.frame);
        self.race.is_whole()
            && self.race.starts().chain(held).all(|frame| frame.cost(limits).is_ok())
    }
}
