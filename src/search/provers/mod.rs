//! The provers, among which a search shares its work. Each improves one bound, by its own jobs.
//!
//! | File | Job |
//! | --- | --- |
//! | `encoders` | The lower bound: scans race, prunings are sought if need be, and the winner grows |
//! | `starts`, `prunings` | Its first shapes, and its turns of pruning |
//! | `boxes` | The upper bound: scans race, and the winner's box grows |
//! | `transfers` | Either bound, by transfer matrices: scans race, and the winner's sections widen |
//! | `prover` | What the loop asks of each |
//! | `pace` | Which has the next turn |

mod boxes;
mod encoders;
mod pace;
mod prover;
mod prunings;
mod starts;
mod transfers;

pub use boxes::{BoxPlan, BoxProver};
pub use encoders::{EncoderPlan, EncoderProver};
pub use pace::{Pace, Standing, most_promising};
pub use prover::{Ask, NOTHING, Prover, Step};
pub use transfers::{TransferPlan, TransferProver};
