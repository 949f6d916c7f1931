//! A search between two rounds, which is all that a checkpoint holds of it.
//!
//! This is the one place that lists the provers, and hands each what its jobs found.

use super::jobs::{Context, Found, Job, Outcome, Owner, Round};
use super::provers::{BoxProver, EncoderProver, Pace, Prover, Standing};
use super::{Findings, Problem, Reason, Side};
use crate::Result;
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
    /// One for each [`Owner`].
    pub paces: [Pace; Owner::ALL.len()],
}

impl Problem<'_> {
    /// The provers that work on it.
    pub fn provers(&self) -> Vec<Owner> {
        let wanted = Owner::ALL.into_iter().filter(|&(_, side)| self.search.side.has(side));
        wanted.map(|(owner, _)| owner).collect()
    }

    /// Whether the user gave a shape for a prover, so that its failing to start is an error.
    pub fn gives_shape_for(&self, owner: Owner) -> bool {
        match owner {
            Owner::Encoders => self.given.neighbors.is_some() || self.given.window.is_some(),
            Owner::Boxes => self.frame.window.is_some() || self.frame.scan.is_some(),
        }
    }
}

impl State {
    pub(super) fn prover(&self, owner: Owner) -> &dyn Prover {
        match owner {
            Owner::Encoders => &self.encoders,
            Owner::Boxes => &self.boxes,
        }
    }

    pub(super) fn prover_mut(&mut self, owner: Owner) -> &mut dyn Prover {
        match owner {
            Owner::Encoders => &mut self.encoders,
            Owner::Boxes => &mut self.boxes,
        }
    }

    pub(super) fn standing(&self, owner: Owner) -> Standing<'_> {
        let prover = self.prover(owner);
        Standing {
            pace: &self.paces[owner as usize],
            has_bound: prover.bound().is_some(),
            has_job: prover.has_job(),
        }
    }

    /// Takes in a round of one of a prover's jobs.
    pub(super) fn take_in(&mut self, owner: Owner, round: Round, problem: &Problem) {
        for found in round.found {
            match found {
                Found::Encoder(encoder) => self.encoders.take_encoder(encoder),
                Found::Attempt { rated, work } => self.encoders.take_attempt(rated, work, problem),
                Found::Upper(bound) => self.boxes.take_bound(bound),
            }
        }
        self.evaluations += round.evaluations;
        self.failures += round.failures.len() as u64;
        self.rounds += 1;
        let bound = self.prover(owner).bound().unwrap_or(0.0);
        self.paces[owner as usize].note(round.work, bound);
    }

    /// Tells a prover how its job ended.
    pub(super) fn tell(&mut self, owner: Owner, outcome: Outcome, problem: &Problem) {
        match outcome {
            Outcome::Tuned(tuned) => self.encoders.tell(*tuned, problem),
            Outcome::Screened => {}
            Outcome::Solved(solved) => self.boxes.tell(solved.0, solved.1, problem),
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
        }
    }

    /// Forgets the job that a prover holds, since the loop has it.
    pub(super) fn release(&mut self, owner: Owner) {
        match owner {
            Owner::Encoders => self.encoders.job = None,
            Owner::Boxes => self.boxes.job = None,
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
            Job::Screening(_) => None,
            Job::Solving(job) => {
                Some(self.boxes.ask_ahead(job.errand.ticket()?, context, is_wanted, enough))
            }
        }
    }

    pub fn lp_min(&self) -> Option<f64> {
        self.encoders.best.as_ref().map(|best| best.value().max(0.0))
    }

    pub fn upper(&self) -> Option<&UpperBound> {
        self.boxes.best.as_ref()
    }

    /// Whether, between two jobs, the sides are within the tolerance of each other.
    pub(super) fn is_interval_within(&self, tolerance: f64) -> bool {
        let bounds = |side| {
            let of_side = Owner::ALL.into_iter().filter(move |&(_, own)| own == side);
            of_side.filter_map(|(owner, _)| self.prover(owner).bound())
        };
        let lower = bounds(Side::Lower).fold(0.0, f64::max);
        bounds(Side::Upper).any(|upper| upper - lower <= tolerance)
            && Owner::ALL.iter().all(|&(owner, _)| !self.prover(owner).has_job())
    }

    /// It fails unless a side that the problem asks for has a bound.
    pub fn findings(
        &self,
        problem: &Problem,
        reason: Reason,
        warnings: Vec<String>,
    ) -> Result<Findings> {
        let (given, encoders) = (problem.given, &self.encoders);
        let findings = Findings {
            lower: encoders.best.as_ref().map(|best| best.lower_bound(given)).transpose()?,
            lp_max: encoders.lp_max.rate(given.constraint.alphabet()),
            lp_max_is_cut_short: encoders.lp_max.is_cut_short(),
            upper: self.upper().cloned(),
            evaluations: self.evaluations,
            reason,
            why_zero: None,
            warnings,
        };
        let has_pruned = encoders.pool().is_some_and(|pool| pool.attempts > 0);
        findings.explained(
            problem.search.side,
            has_pruned && encoders.bound().is_none(),
            problem.lp.tolerance,
        )
    }
}
