//! What the loop asks of a prover.

use crate::Result;
use crate::search::jobs::{Context, Job};
use crate::search::{Problem, Reason};
use crate::strategy::End;
use crate::transfer::Compared;
use crate::tune::Bounded;
use crate::upper::UpperBound;

/// A lower bound under this is rounding.
pub const NOTHING: f64 = 1e-6;

/// A way to bound the capacity. It chooses jobs, and runs none.
pub trait Prover {
    /// Its best bound so far, if that says anything.
    fn bound(&self) -> Option<f64>;

    /// Whether it holds a job that was set aside.
    fn has_job(&self) -> bool;

    /// The work of a job that it has planned, and not begun.
    fn planned_work(&self) -> f64 {
        0.0
    }

    /// A shorter job than its next step, which leaves its path as it is.
    fn meanwhile(&self, _problem: &Problem) -> Option<Job> {
        None
    }

    /// Chooses what it starts from, unless it has. It fails if it cannot start.
    fn begin(&mut self, context: Context) -> Result<()>;

    /// The job that it holds, or else its next. The answer counts only if the limits did not stop it.
    fn ask(&mut self, context: Context) -> Result<Ask>;
}

/// What a prover wants next.
pub enum Ask {
    Run(Job),
    /// Nothing: it has planned a job, which may have to wait for its share of the work.
    Planned,
    /// Nothing: its growth has taken a step, which the observer should see.
    Stepped(Step),
    /// It can go no further.
    Halt(Reason),
}

/// The result that growth has moved on to.
pub enum Step {
    Encoder(Box<Bounded>),
    Upper(UpperBound),
    Transfer(Compared),
}

impl From<End> for Ask {
    fn from(end: End) -> Self {
        Self::Halt(match end {
            End::Converged => Reason::Converged,
            End::Capped => Reason::MaxPatterns,
        })
    }
}
