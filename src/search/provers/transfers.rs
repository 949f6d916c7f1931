//! The provers of bounds by transfer matrices: from above by cylinders, and from below by free strips.
//!
//! The scans that have mirrors race, and the winner's sections widen for as long as that gains.

use serde::{Deserialize, Serialize};

use super::prover::{Ask, Prover, Step};
use crate::Result;
use crate::search::Problem;
use crate::search::jobs::{Bounding, Context, Errand, Job, Purpose};
use crate::strategy::{self, Candidate, Growth, Halving, Solved, Verdict};
use crate::transfer::{Compared, Widening};

#[derive(Clone, Default)]
pub struct TransferProver<const IS_UPPER: bool> {
    pub best: Option<Compared>,
    pub plan: TransferPlan,
}

/// Its strategy's notes. Without them, its best comparison joins a new race.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct TransferPlan {
    has_begun: bool,
    race: Halving<Compared>,
    /// The job that it holds.
    pub job: Option<Bounding>,
}

impl<const IS_UPPER: bool> TransferProver<IS_UPPER> {
    fn space<'a>(Context { problem, limits }: Context<'a>) -> Widening<'a> {
        let (heuristics, most) = (problem.heuristics, problem.most_patterns());
        Widening::new(IS_UPPER, most, &heuristics.section_growth, &heuristics.widening, limits)
    }

    /// Takes in a job that it asked for, which is complete unless it was too large.
    pub fn tell(&mut self, Bounding { errand, compared }: Bounding, problem: &Problem) {
        let verdict =
            if compared.is_complete() { Verdict::Solved(compared) } else { Verdict::TooLarge };
        if let Purpose::Race(ticket) = errand.purpose {
            self.plan.race.tell(ticket, verdict, errand.spent, &problem.heuristics.section_growth);
        }
    }

    /// Keeps a bound that a round found, if it is the best and says anything.
    pub fn take_bound(&mut self, found: Compared, problem: &Problem) {
        let is_better = self.best.as_ref().is_none_or(|best| found.score() > best.score());
        if is_better && found.claim() > problem.given.constraint.floor() {
            self.best = Some(found);
        }
    }
}

impl<const IS_UPPER: bool> Prover for TransferProver<IS_UPPER> {
    fn bound(&self) -> Option<f64> {
        self.best.as_ref().map(Compared::value)
    }

    fn has_job(&self) -> bool {
        self.plan.job.as_ref().is_some_and(|job| job.errand.spent > 0.0)
    }

    fn planned_work(&self) -> f64 {
        self.plan.job.as_ref().filter(|_| !self.has_job()).map_or(0.0, |job| job.compared.work)
    }

    /// Island 0 races all scans, and each other island takes one, for as long as they last.
    fn begin(&mut self, context: Context) -> Result<()> {
        let (problem, heuristics) = (context.problem, context.problem.heuristics);
        if self.plan.has_begun {
            return Ok(());
        }
        let mut starts = Self::space(context).starts(&problem.given.constraint)?;
        if let Some(index) = problem.island.checked_sub(1) {
            starts = starts.into_iter().skip(1 + index as usize).take(1).collect();
        }
        let scans = &heuristics.section_scans;
        self.plan.race.enter(starts, scans.first_quota, scans.last_quota);
        if let Some(best) = &self.best {
            self.plan.race.join(best.clone(), &heuristics.section_growth);
        }
        self.plan.has_begun = true;
        Ok(())
    }

    fn ask(&mut self, context: Context) -> Result<Ask> {
        let heuristics = context.problem.heuristics;
        if let Some(job) = self.plan.job.take() {
            return Ok(Ask::Run(Job::Bounding(job.into())));
        }
        self.begin(context)?;
        let (mut space, race) = (Self::space(context), &mut self.plan.race);
        let bases = race.growths().map(|growth| growth.base.shape());
        space.include(&context.problem.given.constraint, race.starts().chain(bases))?;
        loop {
            match race.ask(&space, &heuristics.section_scans) {
                strategy::Ask::Solve(Candidate { ticket, shape, .. }) => {
                    let Some(work) = space.work_of(&shape) else {
                        race.tell(ticket, Verdict::TooLarge, 0.0, &heuristics.section_growth);
                        continue;
                    };
                    let loosest = heuristics.section_growth.loosest_tolerance;
                    let tolerance = ticket.measure.map_or(loosest, |measure| measure.tolerance);
                    let compared =
                        Compared { comparison: shape, evidence: Vec::new(), tolerance, work };
                    self.plan.job =
                        Some(Bounding { errand: Errand::new(Purpose::Race(ticket)), compared });
                    return Ok(Ask::Planned);
                }
                strategy::Ask::Stepped(base)
                    if base.claim() > context.problem.given.constraint.floor() =>
                {
                    return Ok(Ask::Stepped(Step::Transfer(base)));
                }
                strategy::Ask::Stepped(_) | strategy::Ask::Decided => {}
                strategy::Ask::Ended(end) => return Ok(end.into()),
            }
        }
    }
}

impl TransferPlan {
    /// Whether notes that were read from a file are whole enough to go on, for one side.
    pub fn fits(&self, is_upper: bool, Context { problem, limits }: Context) -> bool {
        let constraint = &problem.given.constraint;
        let fits =
            |own: &Compared| own.comparison.is_upper() == is_upper && own.fits(constraint, limits);
        self.race.is_whole()
            && self
                .race
                .starts()
                .all(|start| start.is_upper() == is_upper && start.fits(constraint, limits))
            && self
                .race
                .growths()
                .flat_map(Growth::held)
                .all(|held| held.is_complete() && fits(held))
            && self.job.iter().all(|job| fits(&job.compared))
    }
}
