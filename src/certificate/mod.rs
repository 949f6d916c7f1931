//! Certificates: all that is needed to prove a bound on capacity, with no solver.
//!
//! The crate `bitstuff-checker` defines them, reads them and proves them. This module writes them,
//! and gives them the library's types and errors.
//!
//! | File | Job |
//! | --- | --- |
//! | `writer`, `upper_writer`, `transfer_writer` | From a solver's bound to a statement |
//! | `premises` | A constraint as a statement has it, and back |
//! | `file`, `theorem` | The layout of the file, and what has been proved |

mod file;
mod premises;
mod theorem;
mod transfer_writer;
mod upper_writer;
mod writer;

use std::io::{self, Write};
use std::path::Path;

use bitstuff_checker::{Certificate as Stored, Refusal};
pub use file::peek_claim;
pub use theorem::{Interval, Theorem, UpperTheorem};

use crate::base::draft::Draft;
use crate::base::error::bail;
use crate::base::{files, memory, text};
use crate::bound::LowerBound;
use crate::transfer::TransferBound;
use crate::upper::UpperBound;
use crate::{Error, Result};

/// A claimed lower bound on a constraint's capacity, and the evidence for it.
#[derive(Clone, Debug)]
pub struct Certificate {
    statement: Stored,
}

/// A claimed upper bound on a constraint's capacity, and the evidence for it.
#[derive(Clone, Debug)]
pub struct UpperCertificate {
    statement: Stored,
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
        proved(&self.statement, memory::available()).map(Theorem)
    }
}

impl UpperCertificate {
    /// The certificate of a bound. Its claim is the bound's value.
    pub fn new(bound: &UpperBound) -> Result<Self> {
        Ok(Self { statement: Stored::Upper(upper_writer::statement(bound)?) })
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
        proved(&self.statement, memory::available()).map(UpperTheorem)
    }
}

impl AnyCertificate {
    /// The certificate of a bound from transfer matrices. Its claim is the bound's value.
    pub fn of_transfer(bound: &TransferBound) -> Result<Self> {
        Ok(Self::of_statement(Stored::Transfer(transfer_writer::statement(bound)?)))
    }

    fn of_statement(statement: Stored) -> Self {
        match statement.is_upper() {
            true => Self::Upper(UpperCertificate { statement }),
            false => Self::Lower(Certificate { statement }),
        }
    }

    /// Reads a certificate, without checking it.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_within(path.as_ref(), memory::available())
    }

    pub(crate) fn load_within(path: &Path, bytes: u64) -> Result<Self> {
        // A file of short numbers and lists takes many times its size once it is read.
        Self::from_bytes(&files::read(path, bytes / 16)?).map_err(|error| error.in_file(path))
    }

    /// Reads the contents of a certificate file, without checking them.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        if bytes.first() != Some(&b'{') || bytes.get(1) == Some(&0) {
            let text = files::decode_text(bytes);
            if text.trim_start().starts_with("{") && !text.contains('\0') {
                return Self::from_bytes(text.trim_start().as_bytes());
            }
            bail!(
                Input,
                "this is not a certificate. Give a run's best.cert or upper.cert. `bitstuff bound --certificate` writes one too."
            );
        }
        let statement = Stored::from_bytes(bytes).map_err(|cause| Error::Input(cause.to_string()));
        statement.map(Self::of_statement)
    }

    /// Writes the certificate. The file is replaced whole, or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        Draft::new(path.as_ref())?.finish(|out| self.write(out))
    }

    /// Writes the contents of its file.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        file::write(self.statement(), out)
    }

    /// Proves the claim in exact arithmetic, or says what is wrong.
    pub fn verify(&self) -> Result<Interval> {
        self.verify_within(memory::available())
    }

    pub(crate) fn verify_within(&self, bytes: u64) -> Result<Interval> {
        proved(self.statement(), bytes)
    }

    fn statement(&self) -> &Stored {
        let (Self::Lower(Certificate { statement }) | Self::Upper(UpperCertificate { statement })) =
            self;
        statement
    }

    fn lower(self) -> Result<Certificate> {
        match self {
            Self::Lower(lower) => Ok(lower),
            Self::Upper(_) => {
                bail!(Input, "this is an upper bound. Read it as an `UpperCertificate`.")
            }
        }
    }

    fn upper(self) -> Result<UpperCertificate> {
        match self {
            Self::Lower(_) => bail!(Input, "this is a lower bound. Read it as a `Certificate`."),
            Self::Upper(upper) => Ok(upper),
        }
    }
}

fn proved(statement: &Stored, bytes: u64) -> Result<Interval> {
    match statement.verify(bytes) {
        Ok(theorem) => Interval::new(theorem),
        Err(refusal @ Refusal::NoRoom) => bail!(
            TooLarge,
            "{refusal} in {} of memory. --max-memory overrides that limit.",
            text::bytes(bytes as f64)
        ),
        Err(refusal) => bail!(Rejected, "{refusal}"),
    }
}
