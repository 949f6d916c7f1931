//! Certificates: all that is needed to prove a bound on capacity, with no solver.
//!
//! | File | Job |
//! | --- | --- |
//! | `format`, `v1` | What a certificate states |
//! | `checker`, `upper_checker` | The proof of a lower bound, and of an upper one |
//! | `working`, `patterns`, `arithmetic` | What those two share. No solver uses it |
//! | `writer`, `upper_writer` | From a solver's bound to a statement |
//! | `file`, `theorem` | Reading and writing, and what has been proved |

mod arithmetic;
mod checker;
mod file;
mod format;
mod patterns;
mod theorem;
mod upper_checker;
mod upper_writer;
mod v1;
mod working;
mod writer;

use std::path::Path;

pub use file::peek_claim;
use format::{Premises, Statement, UpperStatement};
use patterns::Refusal;
use serde::Serialize;
pub use theorem::{Interval, Theorem, UpperTheorem};

use crate::base::draft::Draft;
use crate::base::error::bail;
use crate::base::{memory, text};
use crate::bound::LowerBound;
use crate::constraint::Constraint;
use crate::upper::UpperBound;
use crate::{Error, Result};

/// The checkers' bytes for each pattern of the widest shape.
const BYTES_PER_PATTERN: u64 = 120;
const UPPER_BYTES_PER_PATTERN: u64 = 100;

/// A claimed lower bound on a constraint's capacity, and the evidence for it.
#[derive(Clone, Debug)]
pub struct Certificate {
    statement: Stored,
}

/// A claimed upper bound on a constraint's capacity, and the evidence for it.
#[derive(Clone, Debug)]
pub struct UpperCertificate {
    statement: UpperStatement,
}

/// A certificate of either side, as a file may hold.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum AnyCertificate {
    /// Of a lower bound.
    Lower(Certificate),
    /// Of an upper bound.
    Upper(UpperCertificate),
}

/// A statement as its file has it.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
enum Stored {
    Short(v1::Statement),
    Full(Statement),
}

impl Certificate {
    /// The certificate of a bound. Its claim is about 1e-10 below the bound's value.
    pub fn new(bound: &LowerBound) -> Result<Self> {
        writer::stored(bound).map(|statement| Self { statement })
    }

    /// Reads a certificate, without checking it.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let read = AnyCertificate::load(&path)?;
        read.lower().map_err(|error| error.in_file(path.as_ref()))
    }

    /// Reads the contents of a certificate file, without checking them.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        AnyCertificate::from_bytes(bytes)?.lower()
    }

    /// Writes the certificate. The file is replaced whole, or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.save_as(Draft::new(path.as_ref())?)
    }

    pub(crate) fn save_as(&self, draft: Draft) -> Result<()> {
        draft.finish(|out| file::write(&self.statement, out))
    }

    /// Proves the claim in exact arithmetic, or says what is wrong.
    pub fn verify(&self) -> Result<Theorem> {
        self.verify_within(memory::available())
    }

    fn verify_within(&self, bytes: u64) -> Result<Theorem> {
        let refused = |refusal| explained(refusal, bytes);
        let statement = match &self.statement {
            Stored::Short(short) => &short.clone().spelled_out().map_err(refused)?,
            Stored::Full(full) => full,
        };
        let constraint = constraint(&statement.premises()).map_err(refused)?;
        let room = left(bytes, &statement.potentials) / BYTES_PER_PATTERN;
        checker::prove(statement, room as usize).map_err(refused)?;
        Ok(Theorem { constraint, lower_bound: statement.claim.clone() })
    }
}

impl UpperCertificate {
    /// The certificate of a bound. Its claim is the bound's value.
    pub fn new(bound: &UpperBound) -> Result<Self> {
        upper_writer::statement(bound).map(|statement| Self { statement })
    }

    /// Reads a certificate, without checking it.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let read = AnyCertificate::load(&path)?;
        read.upper().map_err(|error| error.in_file(path.as_ref()))
    }

    /// Reads the contents of a certificate file, without checking them.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        AnyCertificate::from_bytes(bytes)?.upper()
    }

    /// Writes the certificate. The file is replaced whole, or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        Draft::new(path.as_ref())?.finish(|out| file::write(&self.statement, out))
    }

    /// Proves the claim in exact arithmetic, or says what is wrong.
    pub fn verify(&self) -> Result<UpperTheorem> {
        self.verify_within(memory::available())
    }

    fn verify_within(&self, bytes: u64) -> Result<UpperTheorem> {
        let (statement, refused) = (&self.statement, |refusal| explained(refusal, bytes));
        let constraint = constraint(&statement.premises()).map_err(refused)?;
        let room = left(bytes, &statement.potentials) / UPPER_BYTES_PER_PATTERN;
        upper_checker::prove(statement, room as usize).map_err(refused)?;
        Ok(UpperTheorem { constraint, upper_bound: statement.claim.clone() })
    }
}

impl AnyCertificate {
    /// Proves the claim in exact arithmetic, or says what is wrong.
    pub fn verify(&self) -> Result<Interval> {
        self.verify_within(memory::available())
    }

    pub(crate) fn verify_within(&self, bytes: u64) -> Result<Interval> {
        match self {
            Self::Lower(lower) => lower.verify_within(bytes).map(Interval::from),
            Self::Upper(upper) => upper.verify_within(bytes).map(Interval::from),
        }
    }

    fn lower(self) -> Result<Certificate> {
        match self {
            Self::Lower(lower) => Ok(lower),
            Self::Upper(_) => {
                bail!(Input, "this bounds from above. Read it as an `UpperCertificate`.")
            }
        }
    }

    fn upper(self) -> Result<UpperCertificate> {
        match self {
            Self::Lower(_) => bail!(Input, "this bounds from below. Read it as a `Certificate`."),
            Self::Upper(upper) => Ok(upper),
        }
    }
}

/// The constraint that a theorem names.
fn constraint(premises: &Premises) -> std::result::Result<Constraint, Refusal> {
    Constraint::new(premises.alphabet.into(), premises.forbidden)
        .and_then(|constraint| constraint.with_dimension(premises.dimension.into()))
        .map_err(|cause| Refusal::Invalid(cause.to_string()))
}

/// The memory that a statement's potentials leave.
fn left(bytes: u64, potentials: &[Vec<i64>]) -> u64 {
    bytes.saturating_sub(potentials.iter().map(|list| size_of_val(&list[..]) as u64).sum())
}

fn explained(refusal: Refusal, bytes: u64) -> Error {
    match refusal {
        Refusal::Invalid(cause) => {
            Error::Rejected(format!("the certificate proves nothing: {cause}"))
        }
        Refusal::NoRoom => Error::TooLarge(format!(
            "this certificate has too many patterns to check in {} of memory. --max-memory overrides that limit.",
            text::bytes(bytes as f64)
        )),
    }
}
