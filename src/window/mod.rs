//! Windows, their soundness, and the step tables that take expectations over them.
//!
//! | File | Job |
//! | --- | --- |
//! | `outline` | A window as it is written: a strip, a parallelogram, or any listed interior |
//! | `layout` | Its cells, shifts and fronts for some neighbors. One that exists is sound |
//! | `soundness`, `shifts` | The walk that breaks a window, and the default shifts |
//! | `plan`, `memory`, `refusal` | Its size, known before anything is listed |
//! | `tables`, `step`, `piece`, `rows`, `orbits` | The step tables |
//! | `pass`, `kernels`, `blocks`, `view` | Sweeps through them |

mod blocks;
mod kernels;
mod layout;
mod memory;
pub mod orbits;
mod outline;
mod pass;
mod piece;
mod plan;
mod refusal;
mod rows;
pub mod shifts;
pub mod soundness;
mod step;
mod tables;
mod view;

use std::fmt;

pub use kernels::{Slot, Write};
pub use layout::{Layout, boundary_of, least_skew, margins, row_shift};
pub use memory::MAX_PATTERNS;
pub use outline::{Form, Outline};
pub use pass::Pass;
pub use plan::{Plan, Stage};
use serde::{Deserialize, Serialize};
pub use step::{Run, Source, Step};
pub use tables::{Chain, Tables};

/// The cells on which the linear program asks for stationarity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Window {
    /// The paper's window: the cells (i, j) with 0 ≤ i < r and 0 ≤ t·i + j < s.
    Parallelogram {
        /// The paper's r.
        rows: u32,
        /// The paper's s.
        columns: u32,
        /// The paper's t.
        skew: u32,
    },
    /// A row of cells and all their neighbors. It is far smaller when there are many neighbors.
    Strip {
        /// The cells in the row.
        length: u32,
        /// How far left the window moves as it moves down a row.
        skew: u32,
    },
    /// Any other window, which only an [`Outline`] can describe.
    Other,
}

impl fmt::Display for Window {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Parallelogram { rows, columns, skew } => {
                write!(out, "r = {rows}, s = {columns}, t = {skew}")
            }
            Self::Strip { length, skew } => write!(out, "strip = {length}, t = {skew}"),
            Self::Other => out.write_str("a listed window"),
        }
    }
}
