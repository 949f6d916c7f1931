//! The best encoder's `lp_max`. It is solved in rounds, and saved like the search itself.

use super::Problem;
use super::cost::evaluations_per_sweep;
use super::jobs::rounds::{self, Rounds};
use super::jobs::{Activity, Allowance, Context, Report, Round};
use crate::anneal::{Annealer, Ascent, HOT};
use crate::bound::{Evaluator, RhoObjective, Side, Solver};
use crate::tune::{Bounded, Prepared};
use crate::{Constraint, Result, Stop};

/// Work at which a solve takes more than a moment.
const LARGE_WORK: f64 = 1e6;
/// On a grown window, further digits would cost more than the search did.
const GROWN_TOLERANCE: f64 = 2e-6;

/// How far the solve has come.
#[derive(Clone, Default)]
pub enum LpMax {
    #[default]
    Unknown,
    Solving {
        annealer: Annealer,
        sweeps: u64,
    },
    /// The lower bound on min ρ for −h.
    Solved(f64),
}

impl LpMax {
    /// The best upper bound so far on the rate.
    pub fn rate(&self, constraint: &Constraint) -> Option<f64> {
        match self {
            Self::Unknown => None,
            Self::Solving { annealer, .. } => Some(Side::Max.rate(annealer.best.value, constraint)),
            Self::Solved(value) => Some(Side::Max.rate(*value, constraint)),
        }
    }

    /// Whether that is from a solve that has not ended, and so may be far above the LP's optimum.
    pub fn is_cut_short(&self) -> bool {
        matches!(self, Self::Solving { .. })
    }
}

/// The job of solving for it.
pub struct Finishing {
    best: Bounded,
    pub progress: LpMax,
    most_sweeps: u64,
}

impl Finishing {
    /// On a large window, a whole solve could take far longer than the search did. So after growth,
    /// or a gradient search that `was_cut_short`, it gets the sweeps of the search's `evaluations`.
    pub fn new(
        best: Bounded,
        progress: LpMax,
        problem: &Problem,
        evaluations: u64,
        was_cut_short: bool,
    ) -> Self {
        let grows = problem.given.grows();
        let most_sweeps = match best.work > LARGE_WORK {
            true if grows => evaluations / evaluations_per_sweep(best.patterns),
            true if was_cut_short => evaluations,
            _ => u64::MAX,
        };
        let tolerance = problem.lp.tolerance.max(if grows { GROWN_TOLERANCE } else { 0.0 });
        let progress = match progress {
            LpMax::Unknown => {
                LpMax::Solving { annealer: Annealer::new(Vec::new(), HOT, tolerance), sweeps: 0 }
            }
            begun => begun,
        };
        Self { best, progress, most_sweeps }
    }

    /// `keep` gets the progress after each round, and any warning.
    pub fn run(
        mut self,
        context: Context,
        mut keep: impl FnMut(LpMax, Option<String>) -> Result<()>,
    ) -> Result<()> {
        if self.is_over() {
            return Ok(());
        }
        let allowance =
            Allowance { evaluations: u64::MAX, stop: context.limits.stop.clone(), floor: f64::MAX };
        let ended = rounds::run(&mut self, context, |job, report| {
            if let Report::Round(round) = report {
                keep(job.progress.clone(), round.warning)?;
            }
            Ok(Some(allowance.clone()))
        });
        ended.map(drop)
    }
}

impl Rounds for Finishing {
    type Tables = Prepared;
    type Workspace<'t> = (&'t Prepared, Ascent<RhoObjective<'t>>);
    type Outcome = ();

    fn build(&self, context: Context) -> Result<Prepared> {
        Prepared::new(&self.best.candidate, &context.task())
    }

    fn workspace<'t>(&self, prepared: &'t Prepared) -> (Self::Workspace<'t>, Activity) {
        let objective = RhoObjective::fixed(&prepared.tables, &prepared.encoder, Side::Max);
        ((prepared, Ascent::new(objective, &Stop::default())), Activity::Finishing)
    }

    fn is_over(&self) -> bool {
        !matches!(self.progress, LpMax::Solving { sweeps, .. } if sweeps < self.most_sweeps)
    }

    fn round(
        &mut self,
        (prepared, ascent): &mut Self::Workspace<'_>,
        Context { problem, limits }: Context,
        allowance: &Allowance,
    ) -> Result<Round> {
        let Prepared { tables, encoder, highs_failure, .. } = prepared;
        let mut by_highs = None;
        if highs_failure.get().is_none() && ascent.evaluations == 0 {
            let solver = problem.lp.solver.on(tables, limits).unwrap_or(Solver::Sweep);
            let evaluator =
                Evaluator { tables, solver, tolerance: problem.lp.tolerance, highs_failure };
            by_highs = evaluator.by_highs(encoder, Side::Max, &allowance.stop)?;
        }
        self.progress = match (by_highs, std::mem::take(&mut self.progress)) {
            (Some(solution), _) => LpMax::Solved(solution.value),
            (None, LpMax::Solving { mut annealer, sweeps }) => {
                ascent.allow(allowance.evaluations, &allowance.stop);
                annealer.round(ascent)?;
                match annealer.done {
                    true => LpMax::Solved(annealer.best.value),
                    false => LpMax::Solving { annealer, sweeps: sweeps + ascent.evaluations },
                }
            }
            (None, ended) => ended,
        };
        Ok(Round { warning: highs_failure.get().cloned(), ..Round::default() })
    }

    fn outcome(&self, _: &mut Self::Workspace<'_>, _: Context) -> Result<()> {
        Ok(())
    }
}
