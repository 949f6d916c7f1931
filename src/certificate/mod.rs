//! Certificates: all that is needed to prove a lower bound on capacity, with no solver.

mod checker;
mod format;
mod patterns;
mod v1;
mod working;
mod writer;

use std::fmt;
use std::path::Path;

use format::{FORMAT, Statement, VERSION};
use patterns::Refusal;
use serde::{Deserialize, Serialize};

use crate::base::draft::Draft;
use crate::base::error::bail;
use crate::base::files;
use crate::base::{memory, text};
use crate::bound::LowerBound;
use crate::constraint::Constraint;
use crate::{Error, Result};

/// The checker's bytes for each pattern of the widest shape.
const BYTES_PER_PATTERN: u64 = 120;

/// A claimed lower bound on a constraint's capacity, and the evidence for it.
#[derive(Clone, Debug)]
pub struct Certificate {
    statement: Stored,
}

/// A statement as its file has it.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
enum Stored {
    Short(v1::Statement),
    Full(Statement),
}

/// What a certificate was found to prove. Its `Display` is the statement in words.
#[derive(Clone, Debug)]
pub struct Theorem {
    constraint: Constraint,
    lower_bound: String,
}

impl Certificate {
    /// The certificate of a bound. Its claim is about 1e-10 below the bound's value.
    pub fn new(bound: &LowerBound) -> Result<Self> {
        writer::stored(bound).map(|statement| Self { statement })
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
        #[derive(Deserialize)]
        struct Header {
            format: String,
            version: u64,
        }
        if bytes.first() != Some(&b'{') || bytes.get(1) == Some(&0) {
            let text = files::decode_text(bytes);
            if text.trim_start().starts_with("{") && !text.contains('\0') {
                return Self::from_bytes(text.trim_start().as_bytes());
            }
            bail!(Input, "this is not a certificate. `bitstuff bound --certificate` writes one.");
        }
        let damaged = |cause: serde_json::Error| {
            let cause = text::excerpt(&cause.to_string());
            Error::Input(format!(
                "the certificate is damaged or cut short: {cause}. Write it again."
            ))
        };
        let header: Header = serde_json::from_slice(bytes).map_err(damaged)?;
        if header.format != FORMAT {
            bail!(Input, "this is not a certificate: its `format` is not \"{FORMAT}\"");
        }
        files::check_version("certificate", header.version, VERSION)?;
        let statement = match header.version {
            1 => serde_json::from_slice(bytes).map(Stored::Short),
            _ => serde_json::from_slice(bytes).map(Stored::Full),
        };
        Ok(Self { statement: statement.map_err(damaged)? })
    }

    /// Writes the certificate. The file is replaced whole, or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.save_as(Draft::new(path.as_ref())?)
    }

    pub(crate) fn save_as(&self, draft: Draft) -> Result<()> {
        draft.finish(|out| {
            self.statement.serialize(&mut serde_json::Serializer::with_formatter(
                &mut *out,
                FieldPerLine { depth: 0 },
            ))?;
            out.write_all(b"\n")
        })
    }

    /// Proves the claim in exact arithmetic, or says what is wrong.
    pub fn verify(&self) -> Result<Theorem> {
        self.verify_within(memory::available())
    }

    pub(crate) fn verify_within(&self, bytes: u64) -> Result<Theorem> {
        let refused = |refusal| match refusal {
            Refusal::Invalid(cause) => {
                Error::Rejected(format!("the certificate proves nothing: {cause}"))
            }
            Refusal::NoRoom => Error::TooLarge(format!(
                "this certificate has too many patterns to check in {} of memory. --max-memory overrides that limit.",
                text::bytes(bytes as f64)
            )),
        };
        let statement = match &self.statement {
            Stored::Short(short) => &short.clone().spelled_out().map_err(refused)?,
            Stored::Full(full) => full,
        };
        let constraint = Constraint::new(statement.alphabet.into(), &statement.forbidden)
            .and_then(|constraint| constraint.with_dimension(statement.dimension.into()))
            .map_err(|cause| refused(Refusal::Invalid(cause.to_string())))?;
        let held: usize = statement.potentials.iter().map(|list| size_of_val(&list[..])).sum();
        let room = bytes.saturating_sub(held as u64) / BYTES_PER_PATTERN;
        checker::prove(statement, room as usize).map_err(refused)?;
        Ok(Theorem { constraint, lower_bound: statement.claim.clone() })
    }
}

/// Compact JSON with a line for each top-level field, so that `head` shows the statement.
struct FieldPerLine {
    depth: usize,
}

impl serde_json::ser::Formatter for FieldPerLine {
    fn begin_object<W: ?Sized + std::io::Write>(&mut self, out: &mut W) -> std::io::Result<()> {
        self.depth += 1;
        out.write_all(b"{")
    }

    fn end_object<W: ?Sized + std::io::Write>(&mut self, out: &mut W) -> std::io::Result<()> {
        self.depth -= 1;
        out.write_all(b"}")
    }

    fn begin_object_key<W: ?Sized + std::io::Write>(
        &mut self,
        out: &mut W,
        first: bool,
    ) -> std::io::Result<()> {
        out.write_all(match (first, self.depth) {
            (true, _) => b"",
            (false, 1) => b",\n",
            (false, _) => b",",
        })
    }
}

impl Theorem {
    /// The proved bound in bits per cell, as an exact decimal.
    pub fn lower_bound(&self) -> &str {
        &self.lower_bound
    }

    /// The constraint whose capacity is bounded.
    pub fn constraint(&self) -> &Constraint {
        &self.constraint
    }
}

impl fmt::Display for Theorem {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let name =
            self.constraint.builtin_name().map_or(String::new(), |name| format!(" ({name})"));
        let patterns =
            self.constraint.forbidden().iter().map(|p| format!("\"{p}\"")).collect::<Vec<_>>();
        write!(
            out,
            "the constraint on {} symbols{} that forbids [{}]{name}\nhas capacity at least {} bits per cell.",
            self.constraint.alphabet(),
            self.constraint.where_it_lives(),
            patterns.join(", "),
            self.lower_bound
        )
    }
}
