//! The endless bytes that an array of version 2 carries the start of.
//!
//! They are: the header, the placement and a guard; a checksum; the data's length and the data,
//! scrambled; a guard; and noise, which pads the array.

use super::interval::{FIRST_BYTES, OPEN_BYTES};
use crate::codec::header;
use crate::codec::noise::{hash, noise, word};

/// An interval starts a little below its bytes. This byte takes the borrow, and so keeps those
/// before it exact.
const GUARD: u8 = 0x80;
/// The header, the placement and their guard.
const LABEL_BYTES: usize = size_of::<u32>() + 2;
/// The checksum, or the length.
const WORD_BYTES: usize = size_of::<u64>();
/// The label is known once this many bytes have been read.
pub const BYTES_TO_KNOW_LABEL: usize = LABEL_BYTES + OPEN_BYTES;

/// What the first bytes say.
#[derive(Clone, Copy, PartialEq)]
pub struct Label {
    pub version: u8,
    /// Hidden cells may matter so little that a wrong placement reads the right header.
    pub placement: u8,
}

impl Label {
    /// `None` unless the bytes start with a header.
    pub fn read(bytes: &[u8]) -> Option<Self> {
        let (header, rest) = bytes.split_first_chunk()?;
        Some(Self {
            version: header::version(u32::from_le_bytes(*header))?,
            placement: *rest.first()?,
        })
    }
}

/// The data is known once this many bytes have been read.
pub fn bytes_to_know(data: &[u8]) -> usize {
    LABEL_BYTES + 2 * WORD_BYTES + data.len() + 1 + OPEN_BYTES
}

/// The entropy that it takes to read that far.
pub fn bits_to_know(data: &[u8]) -> f64 {
    8.0 * (bytes_to_know(data) - FIRST_BYTES) as f64
}

/// The checksum covers the array's number of cells, so that one that is cut short is damaged.
pub fn bytes(label: Label, data: &[u8], cells: usize) -> impl Iterator<Item = u8> {
    let length = data.len() as u64;

    let words = [cells as u64, length].into_iter().chain(data.chunks(WORD_BYTES).map(word));
    let checksum = hash(words);
    let clear = header::of(label.version).to_le_bytes().into_iter().chain([label.placement, GUARD]);
    let body = length.to_le_bytes().into_iter().chain(data.iter().copied());
    let scrambled = body.zip(noise(checksum)).map(|(byte, noise)| byte ^ noise);
    clear.chain(checksum.to_le_bytes()).chain(scrambled).chain([GUARD]).chain(noise(!checksum))
}

/// The data that these bytes claim to hold, if there are enough of them. It is not yet checked.
pub fn claimed_data(bytes: &[u8]) -> Option<Vec<u8>> {
    let (checksum, scrambled) = bytes.get(LABEL_BYTES..)?.split_first_chunk()?;
    let noise = noise(u64::from_le_bytes(*checksum));
    let mut body = scrambled.iter().zip(noise).map(|(byte, noise)| byte ^ noise);
    let length: Vec<u8> = body.by_ref().take(WORD_BYTES).collect();
    let length = usize::try_from(u64::from_le_bytes(length.try_into().ok()?)).ok()?;
    Some(body.take(length).collect::<Vec<u8>>()).filter(|data| bytes_to_know(data) <= bytes.len())
}
