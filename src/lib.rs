//! Proved bounds on the capacity of 2-D, 3-D and 4-D constraints, and bit-stuffing encoders for them.
//!
//! A [`Constraint`] forbids local patterns in an array. An [`Encoder`] fills the array in raster
//! order by tossing biased coins. The linear program of Tal and Roth, an [`Lp`], bounds its rate
//! from below, and with it the constraint's capacity. A [`Config`] searches for the encoder with
//! the best bound, and a [`Certificate`] proves that bound in exact arithmetic.
//! [`Config::find`] also searches for an [`UpperBound`], which an [`UpperCertificate`] proves, and
//! where the constraint has a mirror, for a far tighter [`TransferBound`] on each side.
//! An encoder turns data into an [`Array`], or into [`Pages`] of one size.
//!
//! ```
//! use bitstuff::{Certificate, Config, Constraint};
//!
//! # fn main() -> bitstuff::Result<()> {
//! let mut config = Config::new(Constraint::new(2, &["11", "1/1"])?);
//! config.search.max_patterns = Some(1000);
//! let outcome = config.run()?;
//! let theorem = Certificate::new(&outcome.best)?.verify()?;
//! assert!(theorem.lower_bound().starts_with("0.5878"));
//! # Ok(())
//! # }
//! ```
//!
//! Work runs on rayon's current thread pool, and gives the same bits on any number of threads.

#![warn(missing_docs)]

// Each module uses only those above it. The blank lines keep rustfmt from sorting them.
mod base;

mod grid;

mod constraint;

mod encoder;

mod codec;

mod window;

mod anneal;

mod bound;

mod strategy;

mod upper;

mod transfer;

mod certificate;

mod tune;

mod design;

mod search;

mod capacity;

mod config;

mod run;

mod report;

mod cli;

#[cfg(feature = "highs")]
mod measure;

pub use base::error::{Error, Result};
pub use base::stop::Stop;
pub use bound::{CoinLp, LowerBound, Lp, LpSettings, Solver};
pub use capacity::{Capacity, Edges};
pub use certificate::{
    AnyCertificate, Certificate, Interval, Theorem, UpperCertificate, UpperTheorem,
};
pub use codec::array::Array;
pub use codec::pages::{Fault, FaultKind, Pages, Recovery, Source, Target, Written};
pub use codec::simulate::Simulation;
pub use codec::violations::Violation;
pub use config::Config;
pub use constraint::{At, Constraint, Description, Symmetry};
pub use encoder::Encoder;
pub use search::{Findings, Outcome, Progress, Reason, SearchSettings, Side};
pub use transfer::TransferBound;
pub use tune::Method;
pub use upper::UpperBound;
pub use window::{Outline, Window};

/// For this crate's own command, Python package and benchmarks. It is no part of the API, and changes freely.
#[doc(hidden)]
pub mod internal {
    pub use crate::base::memory::require as require_memory;
    pub use crate::base::threads::{thread_pool, threads_in_environment};
    pub use crate::cli::{Allocator, Invocation, main, use_every_method};
    #[cfg(feature = "highs")]
    pub use crate::measure::*;
    pub use crate::run::overview::best_certificates;
}
