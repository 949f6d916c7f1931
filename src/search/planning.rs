//! Leaving out a step that the time left cannot finish, while there is better use for that time.
//!
//! Each prover keeps to its own path, so the clock decides only how far along it each one gets.

use super::Problem;
use super::jobs::{Context, Job, Owner};

/// About the sweeps that a step of growth takes, with its tables. Few take less.
const SWEEPS_PER_STEP: f64 = 130.0;

/// About the work of a job, if it is a step of growth that has not begun.
pub fn step_work(job: &Job, context: Context) -> Option<f64> {
    job.entrant().and_then(|_| job.sweep_work(context)).map(|work| SWEEPS_PER_STEP * work)
}

/// The provers that stand aside, for the rest of one run.
pub struct Planning {
    /// `None` once all have stood aside, or if the search must repeat exactly.
    waiting: Option<Vec<Owner>>,
}

impl Planning {
    /// With a budget of evaluations, the order of the provers' turns decides the result.
    pub fn new(problem: &Problem) -> Self {
        Self { waiting: problem.search.max_evaluations.is_none().then(Vec::new) }
    }

    /// Whether a job is a step of growth that has not begun, and that needs more work than is left.
    pub fn is_too_long(&self, job: &Job, work_left: f64, context: Context) -> bool {
        self.waiting.is_some() && step_work(job, context).is_some_and(|work| work > work_left)
    }

    pub fn let_wait(&mut self, owner: Owner) {
        self.waiting.iter_mut().for_each(|waiting| waiting.push(owner));
    }

    pub fn is_waiting(&self, owner: Owner) -> bool {
        self.waiting.iter().flatten().any(|&own| own == owner)
    }

    /// Lets all go on, since a resumed run finishes what they begin. Returns whether any was waiting.
    pub fn end(&mut self) -> bool {
        self.waiting.take().is_some_and(|waiting| !waiting.is_empty())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Config;
    use crate::base::limits::Limits;
    use crate::search::provers::{Ask, BoxProver, Prover};

    #[test]
    fn a_step_waits_for_lack_of_time_unless_the_search_must_repeat_or_all_have_waited() {
        let config: Config = "constraint.name = 'kings'".parse().unwrap();
        let mut problem = config.problem(0);
        problem.search.max_evaluations = Some(1000);
        let exact = Planning::new(&problem);
        problem.search.max_evaluations = None;
        let (mut timed, context) =
            (Planning::new(&problem), Context { problem: &problem, limits: &Limits::none() });
        let Ask::Run(job) = BoxProver::default().ask(context).unwrap() else {
            panic!("it has a first box")
        };
        let sweep = job.sweep_work(context).unwrap();
        assert!(
            timed.is_too_long(&job, 10.0 * sweep, context)
                && !timed.is_too_long(&job, 1e3 * sweep, context)
        );
        assert!(!exact.is_too_long(&job, 0.0, context));

        timed.let_wait(Owner::Boxes);
        assert!(timed.is_waiting(Owner::Boxes) && !timed.is_waiting(Owner::Encoders));
        assert!(timed.end() && !timed.end());
        assert!(!timed.is_waiting(Owner::Boxes) && !timed.is_too_long(&job, 0.0, context));
    }
}
