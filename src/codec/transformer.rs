//! The layout of version 1, for plain encoders. An ANS *decoder* is the paper's invertible
//! distribution transformer.
//!
//! The tosses of an array, in raster order, carry: a header; the data, through the coder; the
//! coder's last state; a 1; and 0s to the end of that row or layer. All but the data go one plain bit to a
//! toss, as a choice between its two likeliest symbols.

use constriction::stream::stack::DefaultAnsCoder;
use constriction::stream::{Code, Decode, Encode};

use super::array::{Array, CellLimit};
use super::distribution::Distribution;
use super::freeze::FreezeWatch;
use super::header::{self, Reading};
use super::lookup::Lookup;
use super::payload;
use super::raster::Raster;
use crate::Result;
use crate::base::memory;
use crate::grid::Cuboid;

pub const VERSION: u8 = 1;
const HEADER_BITS: usize = 32;
/// The coder's state, and the 1 after it.
const TRAILER_BITS: usize = 65;

/// The symbols of an array whose slices have these sides. `None` if an edge reaches a dead end,
/// or the encoder freezes.
pub fn encode(
    lookup: &Lookup,
    data: &[u8],
    section: &[usize],
    version: u8,
) -> Result<Option<Vec<u8>>> {
    let raster = Raster::new(lookup, Cuboid::new(section));
    let header = header::of(version);
    memory::require(data.len(), "encoding")?;
    let (words, state) = payload::pack(data);
    let mut coder = DefaultAnsCoder::from_raw_parts(words, state);
    let limit = CellLimit::at_hand();
    let mut spare = raster.spare();
    let mut symbols = Vec::new();
    let mut plain_bits = 0;
    let mut watch = FreezeWatch::default();
    while plain_bits < HEADER_BITS + TRAILER_BITS {
        let before = (coder.state(), plain_bits);
        let inner = raster.fill_slice(&mut symbols, &mut spare, |distribution| {
            if plain_bits == HEADER_BITS && !coder.bulk().is_empty() {
                return coder.decode_symbol(distribution).unwrap_or_else(|never| match never {});
            }
            let bits = 1 << (HEADER_BITS + 64)
                | u128::from(coder.state()) << HEADER_BITS
                | u128::from(header);
            plain_bits += 1;
            distribution.likeliest
                [bits.checked_shr(plain_bits as u32 - 1).unwrap_or(0) as usize & 1]
        });
        let Some(inner) = inner else { return Ok(None) };
        // A narrow array may have no such cells, and then its edges must move the coder on.
        let has_moved = before != (coder.state(), plain_bits);
        watch.count_slice(
            if inner.cells > 0 || has_moved { inner.cells } else { raster.slice() },
            inner.tosses,
        );
        if watch.is_idle() || watch.is_crawling(symbols.len(), coder.bulk().len()) {
            return Ok(None);
        }
        limit.check(symbols.len())?;
    }
    Ok(Some(symbols))
}

pub fn decode(lookup: &Lookup, array: &Array) -> Reading {
    let rows = if lookup.encoder.constraint().dimension() == 2 { 1 } else { array.rows() };
    let raster = Raster::new(lookup, Cuboid::new(&[rows, array.columns]));
    let Some((found, end)) = read_header(&raster, array) else { return Reading::Nothing };
    match header::version(found) {
        Some(VERSION) => read_data(&raster, array, end).map_or(Reading::Damaged, Reading::Data),
        Some(other) => Reading::OtherVersion(other),
        None => Reading::Nothing,
    }
}

/// Visits the tosses of some cells, with their symbols, while `visit` returns true. `None` if a
/// cell holds a symbol that the encoder cannot write there.
#[inline]
fn tosses(
    raster: &Raster,
    array: &Array,
    backward: bool,
    mut visit: impl FnMut(usize, &Distribution, u8) -> Option<bool>,
) -> Option<()> {
    let ordered = |index: usize, count: usize| if backward { count - 1 - index } else { index };
    let mut spare = raster.spare();
    let lines = array.symbols.len() / raster.width;
    for line in (0..lines).map(|index| ordered(index, lines)) {
        let row = raster.row(line);
        for column in (0..raster.width).map(|index| ordered(index, raster.width)) {
            let at = line * raster.width + column;
            let distribution = raster.in_array(&array.symbols[..at], &row, column, &mut spare)?;
            let symbol = array.symbols[at];
            match distribution.is_toss() {
                true if !visit(at, distribution, symbol)? => return Some(()),
                false if symbol != distribution.likeliest[0] => return None,
                _ => {}
            }
        }
    }
    None
}

fn plain_bit(distribution: &Distribution, symbol: u8) -> Option<u64> {
    distribution.likeliest.iter().position(|&likely| likely == symbol).map(|bit| bit as u64)
}

/// The header, and the cell of its last bit.
fn read_header(raster: &Raster, array: &Array) -> Option<(u32, usize)> {
    let (mut header, mut count, mut last) = (0, 0, 0);
    tosses(raster, array, false, |at, distribution, symbol| {
        (header, count, last) =
            (header | (plain_bit(distribution, symbol)? as u32) << count, count + 1, at);
        Some(count < HEADER_BITS)
    })?;
    Some((header, last))
}

/// Undoes the tosses from the last back to the header's.
fn read_data(raster: &Raster, array: &Array, header_end: usize) -> Option<Vec<u8>> {
    let (mut trailer, mut coder) = (0u128, None::<DefaultAnsCoder>);
    tosses(raster, array, true, |at, distribution, symbol| {
        match &mut coder {
            _ if at <= header_end => return Some(false),
            Some(coder) => coder.encode_symbol(symbol, distribution).ok()?,
            None if trailer == 0 && at < array.symbols.len() - raster.slice() => return None,
            None => {
                trailer = trailer << 1 | u128::from(plain_bit(distribution, symbol)?);
                coder = (trailer >> 64 == 1)
                    .then(|| DefaultAnsCoder::from_raw_parts(Vec::new(), trailer as u64));
            }
        }
        Some(true)
    })?;
    let (words, state) = coder?.into_raw_parts();
    payload::unpack(words, state)
}
