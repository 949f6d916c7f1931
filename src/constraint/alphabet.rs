//! The sizes that an alphabet may have.

use crate::Result;
use crate::base::error::bail;

/// The largest alphabet: a symbol is a digit or a letter.
pub const MAX_ALPHABET: usize = 36;

pub fn check_alphabet(alphabet: usize) -> Result<()> {
    if !(2..=MAX_ALPHABET).contains(&alphabet) {
        bail!(Constraint, "the alphabet must have 2 to {MAX_ALPHABET} symbols, not {alphabet}");
    }
    Ok(())
}
