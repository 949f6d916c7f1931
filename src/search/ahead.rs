//! Speculative runs: small jobs that are run ahead of their turn, side by side.
//!
//! A small job cannot keep two threads busy. But its rounds depend on the job alone, so those that
//! are likely to come next can run at once, each on a thread. The loop then takes their reports in
//! one by one, in their turn, just as if it had run them. So a wrong guess, or another number of
//! threads, changes no result.

use rayon::prelude::*;

use super::State;
use super::jobs::{Allowance, Context, Job, Outcome, Report};
use crate::{Error, Result};

/// The most recordings that are held.
const MOST_HELD: usize = 16;
/// With fewer bytes than this, recordings would take memory that the search has planned for.
const LEAST_MEMORY: f64 = 1e9;

/// A job that has been run.
pub struct Recording {
    job: Job,
    /// Each report, and the job as it then stood.
    reports: Vec<(Job, Report)>,
    outcome: Outcome,
}

/// No checkpoint holds these.
#[derive(Default)]
pub struct Recordings {
    held: Vec<Recording>,
}

impl Recordings {
    /// The recording of a job. If there is none and the job is small, it is made now, beside those
    /// of the jobs that may follow.
    pub fn of(&mut self, job: &Job, state: &State, context: Context) -> Option<Recording> {
        let entrant @ (owner, _) = job.entrant()?;
        if !self.held.iter().any(|held| held.job.is_same(job)) {
            let threads = rayon::current_num_threads().min(MOST_HELD);
            if threads == 1 || context.limits.bytes < LEAST_MEMORY || !job.is_small(context) {
                return None;
            }
            self.held.retain(|held| held.job.entrant() != Some(entrant));
            let is_wanted =
                |other| self.held.iter().all(|held| held.job.entrant() != Some((owner, other)));
            let limits = &context.limits.share(1.0 / MOST_HELD as f64);
            let context = Context { limits, ..context };
            let others = state
                .ask_ahead(job, context, is_wanted, threads - 1)
                .filter(|all| !all.is_empty())?;

            let jobs: Vec<Job> = [job.clone()].into_iter().chain(others).take(MOST_HELD).collect();
            let floor = state.encoders.floor();
            let record = |(place, job): (usize, Job)| {
                (place == 0 || job.is_small(context))
                    .then(|| Recording::new(job, floor, context))?
            };
            let new: Vec<_> =
                jobs.into_par_iter().enumerate().with_max_len(1).filter_map(record).collect();
            // A stop may have made them of no use, and then nothing more is run.
            context.limits.check().ok()?;
            self.held.drain(..(self.held.len() + new.len()).saturating_sub(MOST_HELD));
            self.held.extend(new);
        }
        Some(self.held.remove(self.held.iter().position(|held| held.job.is_same(job))?))
    }
}

impl Recording {
    /// `None` if the job fails. It is then run in its turn, and fails there if it must.
    fn new(job: Job, floor: f64, context: Context) -> Option<Self> {
        let allowance =
            Allowance { evaluations: u64::MAX, stop: context.limits.stop.clone(), floor };
        let mut reports = Vec::new();
        let outcome = job.clone().run(context, &mut |job, report| {
            reports.push((job, report));
            Ok(Some(allowance.clone()))
        });
        Some(Self { job, outcome: outcome.ok()??, reports })
    }

    /// Does what [`Job::run`] would.
    pub fn replay(
        self,
        job: &mut Job,
        listen: &mut dyn FnMut(Job, Report) -> Result<Option<Allowance>>,
    ) -> Result<Option<Outcome>> {
        let mut evaluations_left = u64::MAX;
        for (later, report) in self.reports {
            if matches!(&report, Report::Round(round) if round.evaluations > evaluations_left) {
                return Err(Error::Stopped);
            }
            *job = later.clone();
            let Some(allowance) = listen(later, report)? else { return Ok(None) };
            evaluations_left = allowance.evaluations;
        }
        Ok(Some(self.outcome))
    }
}
