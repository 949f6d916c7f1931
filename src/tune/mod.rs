//! The best coins for one shape.
//!
//! **The paper's loop is [`direct`]:** an optimizer proposes coins, an LP scores each proposal, and
//! the best is kept. It needs no derivative and works with either solver, but pays a whole LP for
//! each point, so it suits a handful of coins. [`gradient`] anneals the coins together with the
//! potentials, and tunes a million coins at about the price of one LP.
//!
//! | File | Job |
//! | --- | --- |
//! | `tuner` | A search of one shape by any method, between two rounds. Start here to use the module |
//! | `direct` | The paper's loop |
//! | `nelder_mead`, `swarm` | Its two proposers, from argmin |
//! | `space`, `scorer` | Its points as coins, and their LPs in parallel |
//! | `gradient` | Coins and potentials together |
//! | `sharing` | Which contexts share a coin, under `max_coins` |
//! | `influence`, `forecast` | How much the coins make of each neighbor, and would of other cells |
//! | `method`, `choice` | The methods, and which suits a shape |
//! | `workspace` | The tables and vectors of a tuner, which no checkpoint holds |
//! | `given`, `task`, `candidate` | What is asked, and what comes back |

mod candidate;
mod choice;
pub mod direct;
mod forecast;
mod given;
mod gradient;
mod influence;
mod method;
pub mod nelder_mead;
mod scorer;
mod sharing;
mod space;
pub mod swarm;
mod task;
mod tuner;
mod workspace;

pub use candidate::{Bounded, Candidate, Shape};
pub use given::{Given, GivenWindow, Stated};
pub use gradient::Origin;
pub use influence::{Diagnosis, Influence};
pub use method::Method;
pub use scorer::{Sample, Scored};
pub use task::Task;
pub use tuner::{Optimizer, Tuner};
pub use workspace::{Prepared, Workspace};

/// What a round spent.
#[derive(Default)]
pub struct Spent {
    pub evaluations: u64,
    /// Why each candidate whose LP failed did.
    pub failures: Vec<String>,
}

/// What a round may spend. One that would pass it is stopped, and changes nothing.
#[derive(Clone, Copy)]
pub struct Allowance<'a> {
    pub evaluations: u64,
    pub stop: &'a crate::Stop,
}
