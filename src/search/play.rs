//! Running a trial: its beginning, its rounds and its end. None of these touches the search's state.

use super::problem::Problem;
use super::trial::{Purpose, Trial};
use super::work::{WORK_PER_TRIAL, counted_work, evaluations_per_sweep, work_to_build};
use crate::Result;
use crate::design::{Growth, inherit};
use crate::tune::{Allowance, Bounded, Method, Origin, Prepared, Spent, Workspace};

/// What a round spent and found.
pub struct Played {
    pub spent: Spent,
    /// What it takes from the budget of evaluations.
    pub evaluations: u64,
    /// Its counted work.
    pub work: f64,
    /// The best encoder so far, if it is above the floor and keeps to `max_coins`.
    pub better: Option<Bounded>,
}

/// How a trial ended.
pub struct Ending {
    /// `None` if it was given up.
    pub result: Option<Bounded>,
    /// The counted work of one evaluation, and that of the trial apart from its rounds.
    pub work_per_sweep: f64,
    pub overhead: f64,
}

impl Trial {
    /// Sets the optimizer up, unless a checkpoint did.
    pub fn begin(
        &mut self,
        problem: &Problem,
        parent: Option<&Bounded>,
        workspace: &Workspace,
    ) -> Result<()> {
        if self.tuner.optimizer.is_some() {
            return Ok(());
        }
        let origin = match (self.purpose, parent) {
            (Purpose::Start, _) => Origin::Fresh,
            (Purpose::Move(_) | Purpose::Polish, Some(parent))
                if self.tuner.method == Method::Gradient && parent.value() > 0.0 =>
            {
                let Prepared { tables, encoder, .. } = workspace.prepared;
                Origin::Tuned { potentials: inherit::potentials(tables, encoder, parent)? }
            }
            _ => Origin::Tuned { potentials: None },
        };
        let is_rough = problem.given.grows() && self.purpose != Purpose::Polish;
        self.tuner.begin(&problem.task(), workspace, origin, is_rough);
        Ok(())
    }

    /// Runs a round. If it is stopped, or would pass its allowance, nothing changes.
    pub fn play(
        &mut self,
        problem: &Problem,
        workspace: &mut Workspace,
        allowance: Allowance,
        floor: f64,
    ) -> Result<Played> {
        let weight = match (self.purpose, self.tuner.method) {
            (Purpose::Move(_), Method::Gradient) => {
                evaluations_per_sweep(workspace.prepared.tables.patterns)
            }
            _ => 1,
        };
        let allowance = Allowance { evaluations: allowance.evaluations / weight, ..allowance };
        let spent = self.tuner.round(&problem.task(), workspace, allowance)?;
        let work = counted_work(workspace.prepared, self.tuner.method, spent.evaluations);
        let counts = !self.tuner.must_share(problem.given);
        let better = counts.then(|| self.tuner.best(workspace, floor)).flatten();
        Ok(Played { evaluations: weight * spent.evaluations, spent, work, better })
    }

    /// The most that its move is worth, if another has been seen to be worth more.
    pub fn losing_worth(
        &self,
        problem: &Problem,
        growth: Option<&Growth>,
        work_per_sweep: f64,
    ) -> Option<f64> {
        let growth = growth.filter(|_| matches!(self.purpose, Purpose::Move(_)))?;
        growth.losing_worth(&problem.task(), self.tuner.ceiling()?, work_per_sweep)
    }

    pub fn end(&self, problem: &Problem, workspace: &mut Workspace) -> Result<Ending> {
        let result = self.tuner.done().then(|| self.tuner.result(&problem.task(), workspace));
        Ok(Ending {
            result: result.transpose()?,
            work_per_sweep: workspace.prepared.work,
            overhead: WORK_PER_TRIAL + work_to_build(workspace.prepared),
        })
    }
}
