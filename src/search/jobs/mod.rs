//! The jobs that provers ask for. Each names its owner, and goes a round at a time.
//!
//! | File | Job |
//! | --- | --- |
//! | `rounds` | The trait of a job, and the function that runs one |
//! | `tuning` | The coins of one encoder's shape |
//! | `screening` | Some attempts at pruning |
//! | `solving` | One box of an upper bound |
//! | `bounding` | The sections of one bound by transfer matrices |

mod bounding;
pub mod rounds;
mod screening;
mod solving;
mod tuning;

pub use bounding::Bounding;
pub use rounds::{Activity, Allowance, Context, Errand, Found, Purpose, Report, Round};
pub use screening::Screening;
pub use solving::Solving;
pub use tuning::{Tuned, Tuning};

pub use super::owner::Owner;
use crate::Result;
use crate::strategy::Verdict;
use crate::upper::{self, UpperBound};

/// A copy of one shares its long vectors, and so is cheap.
#[derive(Clone)]
pub enum Job {
    Tuning(Box<Tuning>),
    Screening(Box<Screening>),
    Solving(Box<Solving>),
    Bounding(Box<Bounding>),
}

/// How a job ended. The bounds that it found were reported with its rounds.
pub enum Outcome {
    Tuned(Box<Tuned>),
    Screened,
    Solved(Box<(Errand<upper::Move>, Verdict<UpperBound>)>),
    Bounded(Box<Bounding>),
}

impl Job {
    pub fn owner(&self) -> Owner {
        match self {
            Self::Tuning(_) | Self::Screening(_) => Owner::Encoders,
            Self::Solving(_) => Owner::Boxes,
            Self::Bounding(job) if job.compared.comparison.is_upper() => Owner::Cylinders,
            Self::Bounding(_) => Owner::Strips,
        }
    }

    /// As [`rounds::run`], where `listen` gets a copy of the job as it stands.
    pub fn run(
        &mut self,
        context: Context,
        listen: &mut dyn FnMut(Self, Report) -> Result<Option<Allowance>>,
    ) -> Result<Option<Outcome>> {
        let ended = match self {
            Self::Tuning(job) => rounds::run(&mut **job, context, |job, report| {
                listen(Self::Tuning(job.clone().into()), report)
            })
            .map(|tuned| Some(Outcome::Tuned(tuned?.into()))),
            Self::Screening(job) => rounds::run(&mut **job, context, |job, report| {
                listen(Self::Screening(job.clone().into()), report)
            })
            .map(|done| done.map(|()| Outcome::Screened)),
            Self::Solving(job) => rounds::run(&mut **job, context, |job, report| {
                listen(Self::Solving(job.clone().into()), report)
            })
            .map(|solved| Some(Outcome::Solved(solved?.into()))),
            Self::Bounding(job) => rounds::run(&mut **job, context, |job, report| {
                listen(Self::Bounding(job.clone().into()), report)
            })
            .map(|bounded| Some(Outcome::Bounded(bounded?.into()))),
        };
        // A step that was stopped may have been taken for one that is too large.
        ended.or_else(|error| context.limits.check().and(Err(error)))
    }

    /// The outcome if its tables do not fit, where a race can do without it.
    pub fn too_large(&self, context: Context) -> Option<Outcome> {
        fn is_optional<M>(errand: &Errand<M>, grows: bool) -> bool {
            grows && errand.ticket().is_some() && errand.spent == 0.0
        }
        match self {
            Self::Tuning(job) if is_optional(&job.errand, context.problem.given.grows()) => {
                Some(Outcome::Tuned(Tuned::Finished(job.errand, Verdict::TooLarge).into()))
            }
            Self::Solving(job) if is_optional(&job.errand, context.problem.grows_box()) => {
                Some(Outcome::Solved((job.errand, Verdict::TooLarge).into()))
            }
            Self::Bounding(job) => Some(Outcome::Bounded(job.clone())),
            Self::Tuning(_) | Self::Screening(_) | Self::Solving(_) => None,
        }
    }

    /// Its owner and its entrant, if a race asked for it and it has not begun.
    pub fn entrant(&self) -> Option<(Owner, u32)> {
        let entrant = match self {
            Self::Tuning(job) if job.tuner.optimizer.is_none() => job.errand.ticket()?.entrant,
            Self::Solving(job) if job.annealer.is_none() => job.errand.ticket()?.entrant,
            Self::Tuning(_) | Self::Screening(_) | Self::Solving(_) | Self::Bounding(_) => {
                return None;
            }
        };
        Some((self.owner(), entrant))
    }

    /// Whether two jobs that have not begun would have the same rounds.
    pub fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Tuning(a), Self::Tuning(b)) => {
                a.errand.purpose == b.errand.purpose && a.tuner.start.shape == b.tuner.start.shape
            }
            (Self::Solving(a), Self::Solving(b)) => {
                a.errand.purpose == b.errand.purpose && a.frame == b.frame
            }
            (Self::Tuning(_) | Self::Screening(_) | Self::Solving(_) | Self::Bounding(_), _) => {
                false
            }
        }
    }

    /// The work of each of its sweeps, if it is one solve by sweeps.
    pub fn sweep_work(&self, context: Context) -> Option<f64> {
        match self {
            Self::Tuning(job) => job.sweep_work(context),
            Self::Solving(job) => job.frame.cost(context.limits).ok().map(|cost| cost.work()),
            Self::Screening(_) | Self::Bounding(_) => None,
        }
    }

    /// Whether it is too small to keep two threads busy.
    pub fn is_small(&self, context: Context) -> bool {
        let is_small = |work: f64| work <= context.problem.heuristics.small_work;
        // A large parent saves sizing its child.
        let parent = if let Self::Tuning(job) = self { job.parent.as_ref() } else { None };
        parent.is_none_or(|parent| is_small(parent.work))
            && self.sweep_work(context).is_some_and(is_small)
    }
}
