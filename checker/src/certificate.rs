//! Reading a certificate of any version and side, and proving its claim.

use serde::{Deserialize, Serialize};

use crate::format::{FORMAT, Side, Statement, TransferStatement, UpperStatement, VERSION};
use crate::refusal::Refusal;
use crate::theorem::Theorem;
use crate::{lower, transfer, upper, v1};

/// The bytes that a check needs for each pattern of the widest shape.
const LOWER_BYTES_PER_PATTERN: u64 = 120;
const UPPER_BYTES_PER_PATTERN: u64 = 80;
/// And for each state of a strip, over all the cells of a row.
const BYTES_PER_STATE: u64 = 24;

/// A claimed bound on a constraint's capacity, and the evidence for it, as its file has them.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Certificate {
    /// A lower bound, in the short form of version 1.
    #[doc(hidden)]
    Short(v1::Statement),
    /// A lower bound.
    #[doc(hidden)]
    Lower(Statement),
    /// An upper bound.
    #[doc(hidden)]
    Upper(UpperStatement),
    /// A bound from either side, by transfer matrices.
    #[doc(hidden)]
    Transfer(TransferStatement),
}

/// The fields that say how to read the rest.
#[derive(Deserialize)]
struct Header {
    format: String,
    version: u64,
    /// Any value, so that a newer version is the error to give.
    side: Option<serde_json::Value>,
    method: Option<serde::de::IgnoredAny>,
}

impl Certificate {
    /// Reads the contents of a certificate file, in UTF-8, without checking them.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Refusal> {
        let Header { format, version, side, method } =
            serde_json::from_slice(bytes).map_err(unreadable)?;
        let side = side.and_then(|side| Side::deserialize(side).ok());
        let refused = |cause: String| Err(Refusal::Unreadable(cause));
        if format != FORMAT {
            return refused(format!("this is not a certificate: its `format` is not \"{FORMAT}\""));
        }
        if version == 0 {
            return refused(
                "this certificate has format version 0, and versions start at 1".into(),
            );
        }
        if version > VERSION.into() {
            return refused(format!(
                "this certificate has format version {version}, and this bitstuff reads up to \
                 version {VERSION}. Install a newer bitstuff."
            ));
        }
        let read = match (version, side) {
            (1, _) => serde_json::from_slice(bytes).map(Self::Short),
            _ if method.is_some() => serde_json::from_slice(bytes).map(Self::Transfer),
            (_, Some(Side::Upper)) => serde_json::from_slice(bytes).map(Self::Upper),
            _ => serde_json::from_slice(bytes).map(Self::Lower),
        };
        read.map_err(unreadable)
    }

    /// Whether it claims an upper bound, and not a lower one.
    pub fn is_upper(&self) -> bool {
        matches!(self, Self::Upper(_) | Self::Transfer(TransferStatement { side: Side::Upper, .. }))
    }

    /// Proves the claim in about so many bytes of memory, or says what is wrong.
    pub fn verify(&self, bytes: u64) -> Result<Theorem, Refusal> {
        let room = |numbers: usize, bytes_per_pattern: u64| {
            let held = numbers * size_of::<u64>();
            (bytes.saturating_sub(held as u64) / bytes_per_pattern) as usize
        };
        let numbers = |lists: &[Vec<i64>]| lists.iter().map(Vec::len).sum::<usize>();
        match self {
            Self::Short(short) => Self::Lower(short.clone().spelled_out()?).verify(bytes),
            Self::Lower(statement) => lower::prove(
                statement,
                room(numbers(&statement.potentials), LOWER_BYTES_PER_PATTERN),
            ),
            Self::Upper(statement) => {
                let coins = statement.tests.iter().map(|test| &test.coin).chain([&statement.coin]);
                let (all, longest) =
                    (coins.clone().map(Vec::len).sum::<usize>(), coins.map(Vec::len).max());
                // One coin at a time also has its surprises, which are up to twice as many.
                let held = numbers(&statement.potentials) + all + 2 * longest.unwrap_or(0);
                upper::prove(statement, room(held, UPPER_BYTES_PER_PATTERN))
            }
            Self::Transfer(statement) => transfer::prove(statement, room(0, BYTES_PER_STATE)),
        }
    }
}

fn unreadable(cause: serde_json::Error) -> Refusal {
    // The message quotes the file, which may hold anything.
    let quoted = cause.to_string().replace(char::is_control, "\u{fffd}");
    let quoted: String = quoted.chars().take(100).collect();
    Refusal::Unreadable(match quoted.split(", expected").next() {
        Some(unknown) if unknown.starts_with("unknown ") => format!(
            "the certificate has an {unknown}, so it cannot be checked. \
             If a newer bitstuff wrote it, install that."
        ),
        _ => format!("the certificate is damaged or cut short: {quoted}. Write it again."),
    })
}
