//! The whole search: `design` names a shape, `tune` finds its coins, and so on until a budget ends.
//!
//! All work comes in *rounds*. A round depends on the [`State`] alone, and changes it only when
//! it is whole, so a search gives the same bits however it is stopped and resumed. A search hands
//! events to an [`Observer`], and knows nothing of files or terminals.
//!
//! | File | Job |
//! | --- | --- |
//! | `driver` | The main loop |
//! | `entry` | The schemes and shapes that it starts with |
//! | `trial` | Which shape is tuned next, and why |
//! | `play`, `rehearsal` | Running a trial, and running small ones side by side |
//! | `screening` | A round of the search for prunings |
//! | `lp_max` | The best encoder's upper bound, which is solved last |
//! | `problem`, `clock` | The budgets |
//! | `state`, `events` | What a checkpoint holds, and what an observer is told |

mod clock;
mod driver;
mod entry;
mod events;
mod lp_max;
mod play;
mod problem;
mod rehearsal;
mod screening;
mod state;
mod trial;

pub use driver::run;
pub use entry::check;
pub use events::{Event, Migrant, Observer};
pub use lp_max::LpMax;
pub use problem::{Problem, SearchSettings};
pub use state::{NO_PRUNING, State};
pub use trial::{Purpose, Trial};

use crate::bound::LowerBound;

/// Why a search stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// Further work no longer gains.
    Converged,
    /// The next round would pass `max_evaluations`.
    MaxEvaluations,
    /// `max_time` has passed.
    MaxTime,
    /// Every step that could gain passes `max_patterns`, or a stated limit.
    MaxPatterns,
    /// The next window needs more than the memory at hand.
    Memory,
    /// A [`Stop`](crate::Stop) asked for it.
    Interrupted,
}

/// The end of a search.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The best encoder, with its window and its `lp_min`.
    pub best: LowerBound,
    /// An upper bound on the best encoder's rate, unless the search was interrupted first.
    pub lp_max: Option<f64>,
    /// LP solves, or sweeps for the gradient search.
    pub evaluations: u64,
    /// Why the search stopped.
    pub reason: Reason,
    /// Whether it looked for a pruning, and found none with a bound.
    pub(crate) lacks_pruning: bool,
}
