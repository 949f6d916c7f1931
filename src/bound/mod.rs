//! Bounds on an encoder's rate.
//!
//! Tal and Roth's LP minimizes the mean entropy of a coin toss over the stationary distributions
//! of a window's boundary. Its dual gives a number, a *potential*, to each pattern of each *front*,
//! which is the part of the window that one shift keeps inside it.
//! For a boundary pattern, ρ is the expected entropy plus the expected rise of the potentials. The
//! rises average to 0 under any stationary distribution, so **the least ρ is a true bound, whatever
//! the potentials are.** The solvers only propose potentials, and neither has to be trusted.
//!
//! | File | Job |
//! | --- | --- |
//! | `rho`, `track` | Computes ρ, and turns potentials into a true bound |
//! | `objective` | ρ as something to anneal, which is the sweep solver. Use it for all but tiny LPs |
//! | `matrix`, `highs`, `mps` | The LP as a matrix; HiGHS on it; and its export |
//! | `claim` | The figure that is printed |
//! | `evaluator` | Chooses the sweep solver or HiGHS, and solves |
//! | `lp`, `coin_lp`, `settings` | The public face of all this |

pub mod claim;
mod coin_lp;
mod evaluator;
#[cfg(feature = "highs")]
pub mod highs;
mod lp;
pub mod matrix;
mod mps;
mod objective;
pub mod rho;
mod settings;
mod track;

pub use claim::claim;
pub use coin_lp::CoinLp;
pub use evaluator::{Evaluator, HIGHS_PATTERNS};
pub use lp::{LowerBound, Lp};
pub use objective::RhoObjective;
pub use rho::Side;
pub use settings::{LpSettings, Solver};
