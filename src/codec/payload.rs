//! Data as the coder's stack: scrambled words with their length, and a checksum as its state.

use rand::{RngCore, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::noise::{hash, word};

/// The coder's words and its state, which is never below 2^63.
pub fn pack(data: &[u8]) -> (Vec<u32>, u64) {
    let word = |bytes: &[u8]| word(bytes) as u32;
    let length = data.len() as u64;
    let mut words: Vec<u32> =
        data.chunks(4).map(word).chain([length as u32, (length >> 32) as u32]).collect();
    let state = checksum(&words);
    scramble(&mut words, state);
    (words, state)
}

/// The data, unless its length or checksum is wrong.
pub fn unpack(mut words: Vec<u32>, state: u64) -> Option<Vec<u8>> {
    scramble(&mut words, state);
    let (body, &[low, high]) = words.split_last_chunk().filter(|_| checksum(&words) == state)?;
    let length = usize::try_from(u64::from(high) << 32 | u64::from(low)).ok()?;
    (length.div_ceil(4) == body.len())
        .then(|| body.iter().flat_map(|word| word.to_le_bytes()).take(length).collect())
}

fn checksum(words: &[u32]) -> u64 {
    hash(words.iter().copied().map(u64::from)) | 1 << 63
}

/// Makes any data look like noise, so that all data gets the same rate. It is its own inverse.
fn scramble(words: &mut [u32], seed: u64) {
    let mut stream = SplitMix64::seed_from_u64(seed);
    words.iter_mut().for_each(|word| *word ^= stream.next_u64() as u32);
}
