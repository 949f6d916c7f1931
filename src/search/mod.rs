//! The whole search: one loop, which shares its work among a list of provers.
//!
//! The loop picks a *prover*, and *asks* it for a *job*, such as to tune the coins of one shape. It
//! runs the job in *rounds*, and *tells* the prover the outcome. A round depends on the [`State`]
//! alone, and changes it only when it is whole, so a search gives the same bits however it is stopped
//! and resumed. It hands events to an [`Observer`], and knows nothing of files or terminals.
//!
//! | File | Job |
//! | --- | --- |
//! | `driver` | The loop. **Start here** |
//! | `provers` | What each prover asks for, and which one has the next turn |
//! | `jobs` | Each kind of job, and the one function that runs their rounds |
//! | `ahead` | Speculative runs of small jobs, on spare threads |
//! | `lp_max` | The upper bound on the best encoder's rate, which is solved last |
//! | `problem`, `side`, `owner`, `heuristics` | What is asked for and of whom, and the settings of the strategies |
//! | `cost`, `clock`, `planning` | The cost model, the time, and the steps that it leaves no room for |
//! | `state`, `events`, `findings` | What a checkpoint holds, an observer is told and a caller gets |

mod ahead;
mod clock;
mod cost;
mod driver;
mod events;
mod findings;
mod heuristics;
pub mod jobs;
mod lp_max;
mod owner;
mod planning;
mod problem;
pub mod provers;
mod side;
mod state;
#[cfg(test)]
mod tests;

pub use driver::{Ending, begin, run};
pub use events::{Event, Migrant, Observer, Progress, Watcher};
pub use findings::{Findings, Outcome, Reason};
pub use heuristics::Heuristics;
pub use lp_max::LpMax;
pub use problem::{Problem, SearchSettings};
pub use side::Side;
pub use state::State;
