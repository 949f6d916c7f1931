//! Bytes to symbols and back, by arithmetic coding.
//!
//! The bytes are the digits of one long number. Each symbol narrows an interval to the part that
//! holds that number. The parts leave no gaps, so any bytes will do. Unlike ANS, both directions
//! go forward, as they must where each context rests on hidden cells.

use crate::codec::distribution::{Distribution, PRECISION};

/// The bytes that are read before the first symbol.
pub const FIRST_BYTES: usize = 4;
/// The interval's width is never less than this, and is less than 256 times this.
const LEAST_WIDTH: u64 = 1 << (8 * FIRST_BYTES);
/// So only this many of the last bytes that were read, and a borrow from them, are left open.
pub const OPEN_BYTES: usize = FIRST_BYTES + 1;

/// Where a symbol's part of an interval starts, and its width.
#[inline]
fn part(width: u64, distribution: &Distribution, symbol: u8) -> (u64, u64) {
    let scaled = |units: u32| (width * u64::from(units)) >> PRECISION;
    let units = distribution.units(symbol);
    (scaled(units.start), scaled(units.end) - scaled(units.start))
}

/// Turns endless bytes into symbols.
pub struct Chooser<Bytes> {
    bytes: Bytes,
    pub bytes_read: usize,
    width: u64,
    /// The number that has been read, less the interval's start.
    offset: u64,
}

impl<Bytes: Iterator<Item = u8>> Chooser<Bytes> {
    pub fn new(bytes: Bytes) -> Self {
        let mut chooser = Self { bytes, bytes_read: 0, width: 1, offset: 0 };
        chooser.widen();
        chooser
    }

    /// The bits of its bytes that the symbols so far have settled.
    pub fn bits(&self) -> f64 {
        8.0 * self.bytes_read as f64 - libm::log2(self.width as f64)
    }

    #[inline(always)]
    pub fn choose(&mut self, distribution: &Distribution) -> u8 {
        let symbol = match distribution.inner_edges() {
            // Two symbols need no division, and no branch on whether this is a toss.
            &[edge] => u8::from((self.width * u64::from(edge)) >> PRECISION <= self.offset),
            _ if !distribution.is_toss() => return distribution.likeliest[0],
            // The last unit that starts at or before the offset.
            _ => distribution.draw(((((self.offset + 1) << PRECISION) - 1) / self.width) as u32),
        };
        let (start, width) = part(self.width, distribution, symbol);
        self.offset -= start;
        self.width = width;
        self.widen();
        symbol
    }

    #[inline]
    fn widen(&mut self) {
        while self.width < LEAST_WIDTH {
            self.offset = self.offset << 8 | u64::from(self.bytes.next().unwrap_or(0));
            self.width <<= 8;
            self.bytes_read += 1;
        }
    }
}

/// The interval that some symbols leave, which holds the bytes that chose them.
pub struct Interval {
    /// Its start, with a digit for each byte that the chooser read.
    digits: Vec<u8>,
    /// What is yet to be added to those.
    pending: u64,
    width: u64,
}

impl Interval {
    pub fn whole() -> Self {
        Self { digits: vec![0; FIRST_BYTES], pending: 0, width: LEAST_WIDTH }
    }

    /// `None` if the symbol is impossible.
    #[inline(always)]
    pub fn narrow(&mut self, distribution: &Distribution, symbol: u8) -> Option<()> {
        let (start, width) = part(self.width, distribution, symbol);
        if width == 0 {
            return None;
        }
        self.pending += start;
        self.width = width;
        while self.width < LEAST_WIDTH {
            self.carry();
            self.digits.push(0);
            self.width <<= 8;
        }
        Some(())
    }

    fn carry(&mut self) {
        for digit in self.digits.iter_mut().rev() {
            if self.pending == 0 {
                break;
            }
            self.pending += u64::from(*digit);
            *digit = self.pending as u8;
            self.pending >>= 8;
        }
    }

    pub fn bytes_read(&self) -> usize {
        self.digits.len()
    }

    /// The digits of its start.
    pub fn start(&mut self) -> &[u8] {
        self.carry();
        &self.digits
    }

    /// Whether these endless bytes choose just the symbols that it has seen.
    pub fn holds(&mut self, bytes: impl Iterator<Item = u8>) -> bool {
        let width = self.width;
        // The offset only grows with each digit, unless it is 0.
        let offset = self.start().iter().zip(bytes).try_fold(0u64, |offset, (&digit, byte)| {
            (offset << 8 | u64::from(byte)).checked_sub(digit.into()).filter(|&next| next < width)
        });
        offset.is_some()
    }
}

#[cfg(test)]
mod tests {
    use std::iter::repeat;

    use super::*;

    #[test]
    fn the_least_and_the_greatest_bytes_lie_in_their_intervals_alone() {
        let distribution = Distribution::new(&[1e-9, 0.3, 0.0, 0.7, 1e-9], 0.0);
        for byte in [0, 1, 0x80, 0xff] {
            let (mut chooser, mut interval) = (Chooser::new(repeat(byte)), Interval::whole());
            for _ in 0..500 {
                interval.narrow(&distribution, chooser.choose(&distribution)).unwrap();
            }
            assert_eq!(interval.bytes_read(), chooser.bytes_read);
            assert!(interval.holds(repeat(byte)));
            assert!(!interval.holds([byte; 20].into_iter().chain(repeat(byte ^ 1))));
            assert!(interval.narrow(&distribution, 2).is_none());
        }
    }
}
