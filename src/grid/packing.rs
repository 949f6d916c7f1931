//! Patterns packed into 128 bits.

use crate::Result;
use crate::base::error::bail;
use crate::base::meter;

/// How the symbols of a pattern pack into 128 bits, the first cell lowest.
#[derive(Clone, Copy, Debug)]
pub struct Packing {
    bits: usize,
}

impl Packing {
    pub fn new(alphabet: usize) -> Self {
        Self { bits: (usize::BITS - (alphabet - 1).leading_zeros()) as usize }
    }

    /// The bits of one symbol.
    pub fn bits(self) -> usize {
        self.bits
    }

    /// The most cells that a packed pattern holds.
    pub fn capacity(self) -> usize {
        128 / self.bits
    }

    pub fn require_room(self, cells: usize) -> Result<()> {
        if cells > self.capacity() {
            bail!(
                TooLarge,
                "{cells} cells are too many: for this alphabet the limit is {}",
                self.capacity()
            );
        }
        Ok(())
    }

    pub fn symbol_at(self, position: usize, symbol: u8) -> u128 {
        u128::from(symbol) << (position * self.bits)
    }

    pub fn mask_at(self, position: usize) -> u128 {
        self.symbol_at(position, u8::MAX >> (8 - self.bits))
    }

    pub fn pack(self, symbols: impl IntoIterator<Item = u8>) -> u128 {
        let placed = symbols.into_iter().enumerate().map(|(at, symbol)| self.symbol_at(at, symbol));
        placed.fold(0, |packed, symbol| packed | symbol)
    }

    pub fn unpack(self, packed: u128, cells: usize) -> Vec<u8> {
        (0..cells).map(|at| self.read(packed, at)).collect()
    }

    #[inline]
    pub fn read(self, packed: u128, position: usize) -> u8 {
        (self.dropping(packed, position) & self.mask_at(0)) as u8
    }

    /// A pattern without its first cells.
    #[inline]
    pub fn dropping(self, packed: u128, cells: usize) -> u128 {
        packed >> (cells * self.bits)
    }

    /// The test for having the given symbols at the given positions.
    pub fn matcher(self, symbols: impl IntoIterator<Item = (usize, u8)>) -> Matcher {
        symbols.into_iter().fold(Matcher { mask: 0, value: 0 }, |sofar, (at, symbol)| Matcher {
            mask: sofar.mask | self.mask_at(at),
            value: sofar.value | self.symbol_at(at, symbol),
        })
    }
}

/// A test of some cells of a packed pattern.
#[derive(Clone, Copy, Debug)]
pub struct Matcher {
    pub mask: u128,
    pub value: u128,
}

impl Matcher {
    pub fn matches(self, packed: u128) -> bool {
        meter::count(1);
        packed & self.mask == self.value
    }
}
