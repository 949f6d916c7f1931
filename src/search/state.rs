//! A search between two rounds, which is all that a checkpoint holds of it.
//!
//! It hands each prover what its jobs found.

use super::jobs::{Context, Found, Job, Outcome, Owner, Round};
use super::provers::{BoxProver, EncoderProver, Pace, Prover, Standing, TransferProver};
use super::{Findings, Problem, Reason, SearchSettings, Side};
use crate::Result;
use crate::transfer::{Compared, TransferBound};
use crate::tune::Bounded;
use crate::upper::UpperBound;

#[derive(Clone, Default)]
pub struct State {
    pub evaluations: u64,
    /// Rounds of any kind. It rises whenever there is progress to keep.
    pub rounds: u64,
    /// Candidates whose LP failed.
    pub failures: u64,
    pub encoders: EncoderProver,
    pub boxes: BoxProver,
    pub cylinders: TransferProver<true>,
    pub strips: TransferProver<false>,
    /// One for each [`Owner`].
    pub paces: [Pace; Owner::ALL.len()],
}

impl Problem<'_> {
    /// The provers that work on it.
    pub fn provers(&self) -> Vec<Owner> {
        let SearchSettings { side, transfer, gap, .. } = self.search;
        let may_transfer =
            transfer.unwrap_or(gap.is_some()) && side.has(Side::Upper) && self.grows_box();
        let is_wanted = |&(owner, own): &(Owner, Side)| match self.only {
            Some(only) => owner == only,
            None => side.has(own) && (may_transfer || !owner.is_transfer()),
        };
        Owner::ALL.into_iter().filter(is_wanted).map(|(owner, _)| owner).collect()
    }

    /// Whether the user gave a shape for a prover, so that its failing to start is an error.
    pub fn gives_shape_for(&self, owner: Owner) -> bool {
        match owner {
            Owner::Encoders => self.given.neighbors.is_some() || self.given.window.is_some(),
            Owner::Boxes => self.frame.window.is_some() || self.frame.scan.is_some(),
            Owner::Cylinders | Owner::Strips => false,
        }
    }
}

impl State {
    pub(super) fn prover(&self, owner: Owner) -> &dyn Prover {
        match owner {
            Owner::Encoders => &self.encoders,
            Owner::Boxes => &self.boxes,
            Owner::Cylinders => &self.cylinders,
            Owner::Strips => &self.strips,
        }
    }

    pub(super) fn prover_mut(&mut self, owner: Owner) -> &mut dyn Prover {
        match owner {
            Owner::Encoders => &mut self.encoders,
            Owner::Boxes => &mut self.boxes,
            Owner::Cylinders => &mut self.cylinders,
            Owner::Strips => &mut self.strips,
        }
    }

    pub(super) fn standing(&self, owner: Owner, may_work: bool) -> Standing<'_> {
        let prover = self.prover(owner);
        Standing {
            pace: &self.paces[owner as usize],
            has_bound: prover.bound().is_some(),
            has_job: prover.has_job(),
            is_beaten: self.is_beaten(owner),
            // Transfer matrices that lead are far ahead, so their gains are small beside the others'.
            keeps_up: owner.is_transfer(),
            may_work,
        }
    }

    /// Whether another prover has a better bound on the same side. The encoder is wanted even so.
    pub(super) fn is_beaten(&self, owner: Owner) -> bool {
        let upper = |owner| self.prover(owner).bound().unwrap_or(f64::INFINITY);
        match owner {
            Owner::Encoders => false,
            Owner::Boxes => upper(Owner::Cylinders) < upper(Owner::Boxes),
            Owner::Cylinders => upper(Owner::Boxes) < upper(Owner::Cylinders),
            Owner::Strips => self.encoders.bound() > self.strips.bound(),
        }
    }

    /// Takes in a round of one of a prover's jobs.
    pub(super) fn take_in(&mut self, owner: Owner, round: Round, problem: &Problem) {
        for found in round.found {
            match found {
                Found::Encoder(encoder) => self.encoders.take_encoder(encoder),
                Found::Attempt { rated, work } => {
                    self.encoders.take_attempt(rated, work, problem);
                    // Its job is this one round, and a checkpoint may fall before the job is told of.
                    self.paces[owner as usize].has_finished_a_job = true;
                }
                Found::Upper(bound) => self.boxes.take_bound(bound),
                Found::Transfer(bound) if owner == Owner::Strips => {
                    self.strips.take_bound(bound, problem)
                }
                Found::Transfer(bound) => self.cylinders.take_bound(bound, problem),
            }
        }
        self.evaluations += round.evaluations;
        self.failures += round.failures.len() as u64;
        self.rounds += 1;
        let bound = self.prover(owner).bound().unwrap_or(problem.given.constraint.floor());
        self.paces[owner as usize].note(round.work, bound);
    }

    /// Tells a prover how its job ended.
    pub(super) fn tell(&mut self, owner: Owner, outcome: Outcome, problem: &Problem) {
        match outcome {
            Outcome::Tuned(tuned) => self.encoders.tell(*tuned, problem),
            Outcome::Screened => {}
            Outcome::Solved(solved) => self.boxes.tell(solved.0, solved.1, problem),
            Outcome::Bounded(job) if owner == Owner::Strips => self.strips.tell(*job, problem),
            Outcome::Bounded(job) => self.cylinders.tell(*job, problem),
        }
        self.paces[owner as usize].has_finished_a_job = true;
    }

    /// Gives a job back to its owner, which asks for it again in its next turn.
    pub(super) fn hold(&mut self, job: Job) {
        match job {
            Job::Tuning(job) => self.encoders.job = Some(*job),
            // Its owner would ask for the same attempts again, unless it has taken them in.
            Job::Screening(_) => {}
            Job::Solving(job) => self.boxes.job = Some(*job),
            Job::Bounding(job) if job.compared.comparison.is_upper() => {
                self.cylinders.plan.job = Some(*job)
            }
            Job::Bounding(job) => self.strips.plan.job = Some(*job),
        }
    }

    /// Forgets the job that a prover holds, since the loop has it.
    pub(super) fn release(&mut self, owner: Owner) {
        match owner {
            Owner::Encoders => self.encoders.job = None,
            Owner::Boxes => self.boxes.job = None,
            Owner::Cylinders => self.cylinders.plan.job = None,
            Owner::Strips => self.strips.plan.job = None,
        }
    }

    /// The jobs that are likely to follow one. [`Halving::ask_ahead`](crate::strategy::Halving::ask_ahead) has the terms.
    pub(super) fn ask_ahead(
        &self,
        job: &Job,
        context: Context,
        is_wanted: impl Fn(u32) -> bool + Sync,
        enough: usize,
    ) -> Option<Vec<Job>> {
        match job {
            Job::Tuning(job) => {
                Some(self.encoders.ask_ahead(job.errand.ticket()?, context, is_wanted, enough))
            }
            Job::Screening(_) | Job::Bounding(_) => None,
            Job::Solving(job) => {
                Some(self.boxes.ask_ahead(job.errand.ticket()?, context, is_wanted, enough))
            }
        }
    }

    pub fn lp_min(&self) -> Option<f64> {
        self.encoders.best.as_ref().map(|best| best.value().max(best.candidate.shape.floor()))
    }

    /// The best box's bound.
    pub fn upper(&self) -> Option<&UpperBound> {
        self.boxes.best.as_ref()
    }

    /// The best lower bound that a certificate would prove, by any method.
    pub fn lower_bound(&self) -> Option<f64> {
        let by_encoder = self.encoders.best.iter().map(Bounded::claim);
        by_encoder.chain(self.strips.best.iter().map(Compared::claim)).reduce(f64::max)
    }

    /// The same from above.
    pub fn upper_bound(&self) -> Option<f64> {
        let by_box = self.boxes.best.iter().map(UpperBound::value);
        by_box.chain(self.cylinders.best.iter().map(Compared::claim)).reduce(f64::min)
    }

    /// Whether, between two jobs, the encoder's bound is within the tolerance of an upper one.
    pub(super) fn is_encoder_within(&self, Problem { given, lp, .. }: &Problem) -> bool {
        let lower = self.encoders.bound().unwrap_or(given.constraint.floor());
        self.boxes
            .bound()
            .into_iter()
            .chain(self.cylinders.bound())
            .any(|upper| upper - lower <= lp.tolerance)
            && !self.encoders.has_job()
            && !self.boxes.has_job()
    }

    /// Whether the proved interval is at most so wide.
    pub(super) fn is_within(&self, gap: f64) -> bool {
        self.lower_bound()
            .zip(self.upper_bound())
            .is_some_and(|(lower, upper)| upper - lower <= gap)
    }

    /// It fails unless a side that the problem asks for has a bound.
    pub fn findings(
        &self,
        problem: &Problem,
        reason: Reason,
        warnings: Vec<String>,
    ) -> Result<Findings> {
        let (given, encoders) = (problem.given, &self.encoders);
        let bound = |compared| TransferBound { constraint: given.constraint.clone(), compared };
        let findings = Findings {
            lower: encoders.best.as_ref().map(|best| best.lower_bound(given)).transpose()?,
            lp_max: encoders.lp_max.rate(&given.constraint),
            lp_max_is_cut_short: encoders.lp_max.is_cut_short(),
            upper: self.upper().cloned(),
            transfer_lower: self.strips.best.clone().map(bound),
            transfer_upper: self.cylinders.best.clone().map(bound),
            gap_met: problem.search.gap.map(|gap| self.is_within(gap)),
            evaluations: self.evaluations,
            reason,
            why_zero: None,
            warnings,
        };
        let has_pruned = encoders.pool().is_some_and(|pool| pool.attempts > 0);
        findings.explained(problem, has_pruned && encoders.bound().is_none())
    }
}
