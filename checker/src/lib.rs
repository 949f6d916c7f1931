//! Checks bitstuff's certificates of bounds on capacity, in exact arithmetic.
//!
//! A [`Certificate`] is read from a file, and none of it is trusted. [`Certificate::verify`] checks
//! its evidence, and returns the [`Theorem`] that it proves or a [`Refusal`]. This crate uses no
//! floating point and nothing of bitstuff's solvers. `docs/certificates.md` and `docs/upper.md`
//! define the formats, and prove all that it accepts.
//!
//! | File | Job |
//! | --- | --- |
//! | `format`, `v1`, `certificate` | What a certificate states, and reading it |
//! | `theorem` | The constraint and the bounds that have been proved, in words |
//! | `working` | From the theorem's constraint to the one that the evidence is about |
//! | `lower`, `upper` | The checks of a lower bound, and of an upper one |
//! | `patterns`, `arithmetic` | Lists of legal patterns; logarithms and decimals |

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod arithmetic;
mod certificate;
#[doc(hidden)]
pub mod format;
mod lower;
mod patterns;
mod refusal;
mod theorem;
mod upper;
#[doc(hidden)]
pub mod v1;
mod working;

pub use certificate::Certificate;
pub use refusal::Refusal;
pub use theorem::Theorem;
