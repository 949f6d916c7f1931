//! The sizes that an alphabet may have.

use crate::Result;
use crate::base::error::bail;

/// The largest alphabet of an array: each of its symbols is a digit or a letter.
pub const MAX_ALPHABET: usize = 36;
/// The most hidden symbols, and the most states of an encoder.
pub const MAX_SYMBOLS: usize = 256;

pub fn check_alphabet(alphabet: usize) -> Result<()> {
    if !(2..=MAX_ALPHABET).contains(&alphabet) {
        bail!(
            Constraint,
            "the alphabet must have 2 to {MAX_ALPHABET} symbols, not {alphabet}. With `labels` it may have {MAX_SYMBOLS}."
        );
    }
    Ok(())
}

/// The size of the alphabet that some labels show.
pub fn of_labels(labels: &[u8]) -> usize {
    usize::from(labels.iter().copied().fold(1, u8::max)) + 1
}

/// The symbols of an alphabet. A range of bytes cannot hold all 256.
pub fn symbols(alphabet: usize) -> impl DoubleEndedIterator<Item = u8> + ExactSizeIterator + Clone {
    (0..alphabet).map(|symbol| symbol as u8)
}
