//! The whole search: `design` names a shape, `tune` finds its coins, and so on until a budget ends.
//! For the other side, `upper` does both jobs.
//!
//! All work comes in *rounds*. A round depends on the [`State`] alone, and changes it only when
//! it is whole, so a search gives the same bits however it is stopped and resumed. A search hands
//! events to an [`Observer`], and knows nothing of files or terminals.
//!
//! | File | Job |
//! | --- | --- |
//! | `driver`, `sides` | The main loop, and whose turn it is |
//! | `below`, `above` | A turn of the lower side, and of the upper |
//! | `entry` | The schemes and shapes that it starts with |
//! | `trial` | Which shape is tuned next, and why |
//! | `play`, `rehearsal` | Running a trial, and running small ones side by side |
//! | `screening` | A round of the search for prunings |
//! | `lp_max` | The best encoder's upper bound, which is solved last |
//! | `problem`, `work`, `clock` | The budgets, and what counts against them |
//! | `state`, `events`, `findings` | What a checkpoint holds, an observer is told and a caller gets |

mod above;
mod below;
mod clock;
mod driver;
mod entry;
mod events;
mod findings;
mod lp_max;
mod play;
mod problem;
mod rehearsal;
mod screening;
pub mod sides;
mod state;
mod trial;
mod work;

pub use driver::run;
pub use entry::check;
pub use events::{Event, Migrant, Observer, Progress, Watcher};
pub use findings::{Findings, Outcome, Reason};
pub use lp_max::LpMax;
pub use problem::{Problem, SearchSettings};
pub use sides::Side;
pub use state::State;
pub use trial::{Purpose, Trial};
