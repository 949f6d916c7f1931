//! The endless bytes that a page carries the start of.
//!
//! They are: a checksum; a header and the payload, scrambled by that; a guard; and noise.

use crate::codec::noise::{hash, noise, word};

pub const VERSION: u8 = 1;
/// The scramblings that a writer may try. Each one's number shares a byte with the version.
pub const TRIES: u8 = 32;
/// The most pages of a file, and its most bytes.
pub const MOST_PAGES: u64 = 1 << (8 * NUMBER_BYTES);
pub const MOST_BYTES: u64 = (1 << (8 * LENGTH_BYTES)) - 1;

const CHECKSUM_BYTES: usize = 6;
const NUMBER_BYTES: usize = 4;
const LENGTH_BYTES: usize = 5;
const CRC_BYTES: usize = 4;
/// A page of up to this many cells gives its payload's size in two bytes, and a larger one in three.
const SMALL_CELLS: usize = 1 << 16;
/// An interval starts a little below its bytes. This byte takes the borrow, once the interval is
/// narrower than 255/256 of the last byte's unit. That takes a fraction of a bit more.
const GUARD: u8 = 0xff;
const GUARD_BITS: f64 = 0.01;

/// What all pages of one file say alike.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FileMark {
    /// The bytes that each page carries. The last page's are padded with 0s.
    pub payload: usize,
    pub length: u64,
    /// The CRC-32 of the whole file.
    pub crc: u32,
}

/// One page's part of a file.
#[derive(Debug, PartialEq)]
pub struct Page {
    pub file: FileMark,
    pub number: u64,
    pub data: Vec<u8>,
}

/// Where a page lies on its cylinder, which the checksum covers too.
#[derive(Clone, Copy)]
pub struct Envelope {
    pub cells: usize,
    pub placement: u8,
}

/// A checksum, and the header and payload that it is of.
pub struct Message {
    checksum: u64,
    body: Vec<u8>,
    /// The bytes in which the body gives the payload's size.
    size_bytes: usize,
}

impl FileMark {
    /// An empty file has one.
    pub fn pages(&self) -> u64 {
        self.length.div_ceil(self.payload as u64).max(1)
    }

    /// The file's bytes that lie in one of its pages.
    pub fn bytes_in(&self, number: u64) -> usize {
        (self.length - number * self.payload as u64).min(self.payload as u64) as usize
    }
}

impl Envelope {
    fn size_bytes(self) -> usize {
        if self.cells <= SMALL_CELLS { 2 } else { 3 }
    }

    fn header_bytes(self) -> usize {
        self.size_bytes() + 1 + NUMBER_BYTES + LENGTH_BYTES + CRC_BYTES
    }

    /// The entropy that a page's tosses must have, to hold a payload.
    pub fn bits_for(self, payload: usize) -> f64 {
        8.0 * (CHECKSUM_BYTES + self.header_bytes() + payload) as f64 + GUARD_BITS
    }

    fn checksum(self, body: &[u8]) -> u64 {
        let first = [self.cells as u64, self.placement.into()];
        hash(first.into_iter().chain(body.chunks(8).map(word))) % (1 << (8 * CHECKSUM_BYTES))
    }

    /// A page's message, in the scrambling with some number.
    pub fn message(self, Page { file, number, data }: &Page, version: u8, attempt: u8) -> Message {
        let fields = [
            (file.payload as u64, self.size_bytes()),
            ((version * TRIES + attempt).into(), 1),
            (*number, NUMBER_BYTES),
            (file.length, LENGTH_BYTES),
            (file.crc.into(), CRC_BYTES),
        ];
        let mut body = Vec::with_capacity(self.header_bytes() + file.payload);
        fields.iter().for_each(|(value, bytes)| body.extend(&value.to_le_bytes()[..*bytes]));
        body.extend(data);
        body.resize(self.header_bytes() + file.payload, 0);
        Message { checksum: self.checksum(&body), body, size_bytes: self.size_bytes() }
    }

    /// The message that some bytes start with, if its checksum holds.
    pub fn opened(self, bytes: &[u8]) -> Option<Message> {
        let (checksum, scrambled) = bytes.split_at_checked(CHECKSUM_BYTES)?;
        let (checksum, size_bytes) = (word(checksum), self.size_bytes());
        let mut body = Vec::from_iter(scrambled.iter().zip(noise(checksum)).map(|(a, b)| a ^ b));
        let length = self.header_bytes() + word(body.get(..size_bytes)?) as usize;
        let is_whole = self.checksum(body.get(..length)?) == checksum;
        body.truncate(length);
        is_whole.then_some(Message { checksum, body, size_bytes })
    }
}

impl Message {
    pub fn bytes(&self) -> impl Iterator<Item = u8> + use<> {
        let mut bytes = self.checksum.to_le_bytes()[..CHECKSUM_BYTES].to_vec();
        bytes.extend(self.body.iter().zip(noise(self.checksum)).map(|(a, b)| a ^ b));
        bytes.push(GUARD);
        bytes.into_iter().chain(noise(!self.checksum))
    }

    /// Every version has the checksum, the size and this where the first one does.
    pub fn version(&self) -> u8 {
        self.body[self.size_bytes] / TRIES
    }

    /// What a message of this version says, if a file can have such a page.
    pub fn page(&self) -> Option<Page> {
        let mut rest = &self.body[..];
        let sizes = [self.size_bytes, 1, NUMBER_BYTES, LENGTH_BYTES, CRC_BYTES];
        let [payload, _, number, length, crc] =
            sizes.map(|size| rest.split_off(..size).map_or(0, word));
        let file = FileMark { payload: payload as usize, length, crc: crc as u32 };
        (payload > 0 && number < file.pages() && file.pages() <= MOST_PAGES).then(|| Page {
            file,
            number,
            data: rest[..file.bytes_in(number)].to_vec(),
        })
    }
}
