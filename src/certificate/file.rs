//! Reading and writing the file of a certificate of either side.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::format::{FORMAT, Side, VERSION};
use super::{AnyCertificate, Certificate, Stored, UpperCertificate};
use crate::base::draft::Draft;
use crate::base::error::bail;
use crate::base::{files, memory, text};
use crate::{Error, Result};

impl AnyCertificate {
    /// Reads a certificate, without checking it.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_within(path.as_ref(), memory::available())
    }

    /// Writes the certificate. The file is replaced whole, or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        Draft::new(path.as_ref())?.finish(|out| self.write(out))
    }

    /// Writes the contents of its file.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Lower(lower) => write(&lower.statement, out),
            Self::Upper(upper) => write(&upper.statement, out),
        }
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
            /// Any value, so that a newer version is the error to give.
            side: Option<serde_json::Value>,
        }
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
        let side: Option<Side> = header.side.and_then(|side| serde_json::from_value(side).ok());
        let lower = |statement| Self::Lower(Certificate { statement });
        let upper = |statement| Self::Upper(UpperCertificate { statement });
        let read = match (header.version, side) {
            (1, _) => serde_json::from_slice(bytes).map(Stored::Short).map(lower),
            (_, Some(Side::Upper)) => serde_json::from_slice(bytes).map(upper),
            _ => serde_json::from_slice(bytes).map(Stored::Full).map(lower),
        };
        read.map_err(damaged)
    }
}

pub fn write(statement: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    let formatter = FieldPerLine { depth: 0 };
    statement.serialize(&mut serde_json::Serializer::with_formatter(&mut *out, formatter))?;
    out.write_all(b"\n")
}

/// The claim of a file that `write` wrote, without reading the rest. It is a note, and no proof.
pub fn peek_claim(path: &Path) -> Option<f64> {
    /// The claim ends within this many bytes.
    const HEAD: u64 = 200;
    let mut head = String::new();
    File::open(path).ok()?.take(HEAD).read_to_string(&mut head).ok()?;
    let claim =
        head.lines().find_map(|line| line.strip_prefix("\"claim\":\"")?.strip_suffix("\","));
    claim?.parse().ok().filter(|claim: &f64| claim.is_finite())
}

/// Compact JSON with a line for each top-level field, so that `head` shows the statement.
struct FieldPerLine {
    depth: usize,
}

impl serde_json::ser::Formatter for FieldPerLine {
    fn begin_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth += 1;
        out.write_all(b"{")
    }

    fn end_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth -= 1;
        out.write_all(b"}")
    }

    fn begin_object_key<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        out.write_all(match (first, self.depth) {
            (true, _) => b"",
            (false, 1) => b",\n",
            (false, _) => b",",
        })
    }
}
