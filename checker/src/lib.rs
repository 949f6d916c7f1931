//! Checks bitstuff's certificates of bounds on capacity, in exact arithmetic.
//!
//! A [`Certificate`] is read from a file, and none of it is trusted. [`Certificate::verify`] checks
//! its evidence, and returns the [`Theorem`] that it proves or a [`Refusal`]. This crate uses no
//! hardware floats, and nothing of bitstuff's solvers. `docs/certificates.md`, `docs/upper.md` and
//! `docs/transfer.md` define the formats, and prove all that it accepts.
//!
//! | File | Job |
//! | --- | --- |
//! | `format`, `v1`, `certificate` | What a certificate states, and reading it |
//! | `constraint`, `weights` | The constraint that a theorem is about |
//! | `theorem`, `classes`, `units` | The bounds that have been proved, in words |
//! | `hidden`, `working` | From the theorem's constraint to the one that the evidence is about |
//! | `lower`, `coins`, `cover`, `route` | The checks of a lower bound |
//! | `upper`, `symmetry` | Those of an upper one |
//! | `transfer`, `mirror`, `eigenvalue`, `strip` | Those of a bound by transfer matrices |
//! | `legal`, `listing`, `part` | Numbering the legal patterns of a shape, going through them, and finding their parts |
//! | `patterns`, `arithmetic`, `float` | Pictures; logarithms and decimals; rounded sums |

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod arithmetic;
mod certificate;
mod classes;
mod coins;
mod constraint;
mod cover;
mod eigenvalue;
mod float;
#[doc(hidden)]
pub mod format;
mod hidden;
mod legal;
mod listing;
mod lower;
mod mirror;
mod part;
mod patterns;
mod refusal;
mod route;
mod strip;
mod symmetry;
mod theorem;
mod transfer;
#[doc(hidden)]
pub mod units;
mod upper;
#[doc(hidden)]
pub mod v1;
mod weights;
mod working;

pub use certificate::Certificate;
pub use refusal::Refusal;
pub use theorem::Theorem;
