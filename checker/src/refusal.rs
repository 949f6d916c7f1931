//! Why a file proves nothing.

use std::fmt;

/// Why a file proves nothing.
#[derive(Debug)]
pub enum Refusal {
    /// It cannot be read as a certificate. The text names the cause and the fix.
    Unreadable(String),
    /// It was read, and fails the check that the text names.
    Invalid(String),
    /// A shape has more patterns than there is room to list.
    NoRoom,
}

impl fmt::Display for Refusal {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Unreadable(cause) => out.write_str(cause),
            Self::Invalid(cause) => write!(out, "the certificate proves nothing: {cause}"),
            Self::NoRoom => out.write_str("this certificate has too many patterns to check"),
        }
    }
}

impl std::error::Error for Refusal {}

/// Refuses the certificate as invalid, unless a condition holds.
macro_rules! ensure {
    ($condition:expr, $($message:tt)*) => {
        if !$condition {
            return Err(Refusal::Invalid(format!($($message)*)));
        }
    };
}
pub(crate) use ensure;
