//! Data to tosses and back. An ANS *decoder* is the paper's invertible distribution transformer.
//!
//! The tosses of an array, in raster order, carry: a header; the data, through the coder; the
//! coder's last state; a 1; and 0s to the end of that row or layer. All but the data go one plain bit to a
//! toss, as a choice between its two likeliest symbols.

use constriction::stream::stack::DefaultAnsCoder;
use constriction::stream::{Code, Decode, Encode};

use super::array::{Array, MAX_CELLS, require_arrays};
use super::distribution::Distribution;
use super::freeze::FreezeWatch;
use super::payload;
use super::raster::Raster;
use crate::Result;
use crate::base::error::bail;
use crate::base::{files, memory, text};
use crate::encoder::Encoder;
use crate::grid::Cuboid;

const VERSION: u8 = 1;
const HEADER_BITS: usize = 32;
/// The coder's state, and the 1 after it.
const TRAILER_BITS: usize = 65;
/// The most cells in a row, or in a layer.
const MAX_SLICE: usize = 10_000_000;

/// The version, and a check that tells it from noise.
fn header(version: u8) -> u32 {
    crc32fast::hash(&[version]) << 8 | u32::from(version)
}

impl Encoder {
    /// Turns any data into a legal 2-D array with `width` columns.
    pub fn encode(&self, data: &[u8], width: usize) -> Result<Array> {
        self.encode_slices(data, &[width])
    }

    /// Turns any data into a legal 3-D array, whose layers have `rows` and `columns`.
    pub fn encode_layers(&self, data: &[u8], rows: usize, columns: usize) -> Result<Array> {
        self.encode_slices(data, &[rows, columns])
    }

    pub(crate) fn encode_slices(&self, data: &[u8], section: &[usize]) -> Result<Array> {
        require_arrays(self.constraint())?;
        match (self.constraint().dimension(), section) {
            (2, [_]) | (3, [_, _]) => {}
            (2, _) => bail!(Input, "this encoder is 2-D, so its width is one number, such as 200"),
            _ => bail!(
                Input,
                "this encoder is 3-D, so its layers need rows and columns, such as 64x64"
            ),
        }
        if !(1..=MAX_SLICE)
            .contains(&section.iter().fold(1, |cells: usize, &side| cells.saturating_mul(side)))
        {
            bail!(
                Input,
                "the width must be from 1 to {} cells in all",
                text::count(MAX_SLICE as u64)
            );
        }
        encode(self, data, Cuboid::new(section), VERSION)
    }

    /// Recovers the data. A damaged array, or another encoder's, gives an error.
    pub fn decode(&self, array: &Array) -> Result<Vec<u8>> {
        array.require_fit(self.constraint())?;
        let rows = if self.constraint().dimension() == 2 { 1 } else { array.rows() };
        let raster = Raster::new(self, Cuboid::new(&[rows, array.columns]));
        if let Some((found, end)) =
            read_header(&raster, array).filter(|&(found, _)| found == header(found as u8))
        {
            files::check_version("array", (found & 0xff).into(), VERSION.into())?;
            if let Some(data) = read_data(&raster, array, end) {
                return Ok(data);
            }
        }
        bail!(
            Rejected,
            "the array does not decode: it is damaged, or another encoder wrote it. `bitstuff check` finds some damage."
        )
    }
}

fn encode(encoder: &Encoder, data: &[u8], section: Cuboid, version: u8) -> Result<Array> {
    let raster = Raster::new(encoder, section);
    if !raster.has_tosses() {
        bail!(
            Encoder,
            "this encoder is frozen: no context leaves it a choice of symbols, so it carries no data"
        );
    }
    let (words, state) = payload::pack(data);
    let mut coder = DefaultAnsCoder::from_raw_parts(words, state);
    let most_cells = MAX_CELLS.min(memory::available() as usize / 3);
    let mut symbols = Vec::new();
    let mut plain_bits = 0;
    let mut watch = FreezeWatch::default();
    while plain_bits < HEADER_BITS + TRAILER_BITS {
        let before = (coder.state(), plain_bits);
        let inner = raster.fill_slice(&mut symbols, |distribution| {
            if plain_bits == HEADER_BITS && !coder.bulk().is_empty() {
                return coder.decode_symbol(distribution).unwrap_or_else(|never| match never {});
            }
            let bits = 1 << (HEADER_BITS + 64)
                | u128::from(coder.state()) << HEADER_BITS
                | u128::from(header(version));
            plain_bits += 1;
            distribution.likeliest
                [bits.checked_shr(plain_bits as u32 - 1).unwrap_or(0) as usize & 1]
        })?;
        // A narrow array may have no such cells, and then its edges must move the coder on.
        let has_moved = before != (coder.state(), plain_bits);
        watch.count_slice(
            if inner.cells > 0 || has_moved { inner.cells } else { raster.slice() },
            inner.tosses,
        );
        if watch.is_idle() || watch.is_crawling(symbols.len(), coder.bulk().len()) {
            bail!(
                Failed,
                "the encoder froze by cell {}: its cells no longer carry data. Use other coins, or another width.",
                text::count(symbols.len() as u64)
            );
        }
        if symbols.len() > most_cells {
            bail!(
                TooLarge,
                "the array would pass {} cells. Split the data into smaller files.",
                text::count(most_cells as u64)
            );
        }
    }
    raster.array(symbols)
}

/// Visits the tosses of some cells, with their symbols, while `visit` returns true. `None` if a
/// cell holds a symbol that the encoder cannot write there.
#[inline]
fn tosses<'a>(
    raster: &'a Raster,
    array: &Array,
    backward: bool,
    mut visit: impl FnMut(usize, &'a Distribution, u8) -> Option<bool>,
) -> Option<()> {
    let ordered = |index: usize, count: usize| if backward { count - 1 - index } else { index };
    let lines = array.symbols.len() / raster.width;
    for line in (0..lines).map(|index| ordered(index, lines)) {
        let row = raster.row(line);
        for column in (0..raster.width).map(|index| ordered(index, raster.width)) {
            let at = line * raster.width + column;
            let (distribution, symbol) =
                (raster.in_array(&array.symbols[..at], &row, column)?, array.symbols[at]);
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Constraint;

    #[test]
    fn a_newer_array_is_refused_by_its_version() {
        let constraint = Constraint::named("hard-square").unwrap();
        let encoder =
            Encoder::with_one_coin(&constraint, &[(-1, 0), (0, -1)], &[0.6, 0.4]).unwrap();
        let error = encoder
            .decode(&encode(&encoder, b"data", Cuboid::new(&[20]), VERSION + 1).unwrap())
            .unwrap_err();
        assert!(error.to_string().contains("format version 2"), "{error}");
    }
}
