//! The checksum and the scrambler. Stored arrays and pages rest on both, so neither may change.

use rand::{RngCore, SeedableRng};
use rand_xoshiro::SplitMix64;

pub fn hash(words: impl Iterator<Item = u64>) -> u64 {
    words.fold(0, |sum, word| SplitMix64::seed_from_u64(sum ^ word).next_u64())
}

/// Up to eight bytes as a little-endian number.
pub fn word(bytes: &[u8]) -> u64 {
    bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte))
}

/// The low byte of each output of a generator.
pub fn noise(seed: u64) -> impl Iterator<Item = u8> {
    let mut generator = SplitMix64::seed_from_u64(seed);
    std::iter::repeat_with(move || generator.next_u64() as u8)
}
