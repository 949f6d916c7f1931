//! From an image's gray levels to symbols.
//!
//! Either the levels are the symbols, or the symbols are spread evenly from black to white. Tools
//! round that spread up or down, and may have done so at a lower depth than the file's.

use super::Reading;
use crate::base::error::bail;
use crate::base::memory;
use crate::codec::array::MAX_CELLS;
use crate::{Array, Result};

/// The whites of 8, 4 and 2 bits, each of which divides the one before.
const LOWER_WHITES: [usize; 3] = [255, 15, 3];
const LEVELS_NAMED: usize = 8;
/// An image's pixels take up to this many bytes each, with their levels and symbols.
const BYTES_PER_PIXEL: u64 = 12;

/// An image's raw gray levels.
pub struct Levels {
    pub columns: usize,
    pub pixels: Vec<u16>,
    pub white: u16,
    /// Whether the format's own writers store the symbols as they are.
    pub likely_symbols: bool,
}

/// The pixels of an image of this size, if they fit.
pub fn require_cells(columns: usize, rows: usize) -> Result<usize> {
    match columns.checked_mul(rows) {
        Some(cells)
            if cells <= MAX_CELLS && cells as u64 <= memory::available() / BYTES_PER_PIXEL =>
        {
            Ok(cells)
        }
        _ => bail!(
            TooLarge,
            "an image of {columns}x{rows} is past the limit of {MAX_CELLS} cells, or the memory at hand"
        ),
    }
}

pub fn require_one_picture(has_more: bool) -> Result<()> {
    if has_more {
        bail!(
            Input,
            "the image has several pages or frames. Save one alone, or save a stack of layers as .npy."
        );
    }
    Ok(())
}

/// The level of a symbol, as it is written.
pub fn level(symbol: usize, alphabet: usize, white: usize) -> usize {
    (symbol * white + (alphabet - 1) / 2) / (alphabet - 1)
}

impl Levels {
    /// From pixels of `channels` samples: gray or red, green and blue, and then perhaps opacity.
    pub fn of_samples(
        columns: usize,
        samples: Vec<u16>,
        channels: usize,
        white: u16,
    ) -> Result<Self> {
        let image = |pixels| Self { columns, pixels, white, likely_symbols: false };
        if channels == 1 {
            return Ok(image(samples));
        }
        let pixels = || samples.chunks_exact(channels);
        let is_colored = |pixel: &[u16]| channels >= 3 && pixel[1..3] != [pixel[0]; 2];
        if let Some(at) = pixels().position(is_colored) {
            let (row, column) = (at / columns, at % columns);
            bail!(
                Input,
                "the pixel at row {row}, column {column} is colored. Save the array in gray levels."
            );
        }
        let varies = |channel: usize| pixels().any(|pixel| pixel[channel] != samples[channel]);
        if channels.is_multiple_of(2) && varies(channels - 1) && !varies(0) {
            bail!(
                Input,
                "the image is drawn in transparency alone. Save the array in gray levels."
            );
        }
        Ok(image(pixels().map(|pixel| pixel[0]).collect()))
    }

    pub fn readings(&self, alphabet: usize) -> Result<Vec<Reading>> {
        let mut seen = vec![false; 1 << 16];
        self.pixels.iter().for_each(|&level| seen[usize::from(level)] = true);
        let levels: Vec<usize> = (0..seen.len()).filter(|&level| seen[level]).collect();

        let white = usize::from(self.white);
        let lower = LOWER_WHITES.into_iter().filter(|&lower| lower < white && white % lower == 0);
        let spread =
            [white].into_iter().chain(lower).find_map(|at| spread(&levels, white, at, alphabet));
        let plain =
            levels.iter().all(|&level| level < alphabet && level <= white).then(|| levels.clone());
        let mut ways = [
            (spread, "the symbols as spread from black to white"),
            (plain, "the gray levels as the symbols"),
        ];
        if self.likely_symbols {
            ways.reverse();
        }
        let mut readings: Vec<Reading> = Vec::new();
        let mut taken = None;
        for (symbols, how) in ways {
            if let Some(symbols) = symbols.filter(|symbols| taken.as_ref() != Some(symbols)) {
                readings.push(Reading { array: self.array(&levels, &symbols)?, how });
                taken = Some(symbols);
            }
        }
        if readings.is_empty() {
            let more = if levels.len() > LEVELS_NAMED { " and more" } else { "" };
            let expected: Vec<usize> =
                (0..alphabet).map(|symbol| level(symbol, alphabet, white)).collect();
            bail!(
                Input,
                "the image has the gray levels {:?}{more}, of 0 to {white}. {alphabet} symbols need the levels \
                 {expected:?}, or 0 to {}. It may be of another alphabet, or was resized or recolored.",
                &levels[..levels.len().min(LEVELS_NAMED)],
                alphabet - 1
            );
        }
        Ok(readings)
    }

    fn array(&self, levels: &[usize], symbols: &[usize]) -> Result<Array> {
        let mut table = vec![0; 1 << 16];
        levels.iter().zip(symbols).for_each(|(&level, &symbol)| table[level] = symbol as u8);
        Array::new(
            self.columns,
            self.pixels.iter().map(|&level| table[usize::from(level)]).collect(),
        )
    }
}

/// The symbol of each level, if they were spread up to `first_white` and then scaled to `white`.
fn spread(
    levels: &[usize],
    white: usize,
    first_white: usize,
    alphabet: usize,
) -> Option<Vec<usize>> {
    let (scale, last) = (white / first_white, alphabet - 1);
    let symbol = |&level: &usize| {
        let nearest = (level * last + white / 2) / white;
        let exact = nearest * first_white;
        let rounded = [exact / last, exact.div_ceil(last)].map(|first| first * scale);
        (nearest <= last && rounded.contains(&level)).then_some(nearest)
    };
    // A lower depth with fewer levels than symbols would have merged some.
    let is_plausible = scale == 1 || first_white >= last;
    let nearest: Option<Vec<usize>> = levels.iter().map(symbol).collect();
    let nearest = nearest.filter(|symbols| is_plausible && symbols.is_sorted_by(|a, b| a < b));
    // With nearly as many symbols as levels, one that was rounded down can be nearer another's.
    let rounded_down = |&level: &usize| {
        (0..alphabet)
            .find(|symbol| first_white >= last && symbol * first_white / last * scale == level)
    };
    nearest.or_else(|| levels.iter().map(rounded_down).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(pixels: &[u16], white: u16, alphabet: usize) -> Vec<Vec<u8>> {
        let image = Levels::of_samples(1, pixels.to_vec(), 1, white).unwrap();
        let readings = image.readings(alphabet).unwrap_or_default();
        readings.into_iter().map(|reading| reading.array.symbols).collect()
    }

    #[test]
    fn every_spread_is_read_however_it_was_rounded() {
        for alphabet in 2..=36u8 {
            let symbols: Vec<u8> = (0..alphabet).collect();
            let depths = [(15, 15), (15, 255), (255, 255), (255, 65535), (65535, 65535)];
            let has_room = |&(first, _): &(u16, u16)| first >= u16::from(alphabet - 1);
            for (first, white) in depths.into_iter().filter(has_room) {
                for round in [f64::floor, f64::round, f64::round_ties_even] {
                    let part =
                        |symbol: u8| f64::from(symbol) * f64::from(first) / f64::from(alphabet - 1);
                    let pixels: Vec<u16> =
                        symbols.iter().map(|&s| round(part(s)) as u16 * (white / first)).collect();
                    assert_eq!(read(&pixels, white, alphabet.into())[0], symbols, "{pixels:?}");
                }
            }
        }
    }

    #[test]
    fn two_levels_are_never_one_symbol() {
        assert_eq!(read(&[0, 1, 2], 3, 3), [[0, 1, 2]]);
        assert_eq!(read(&[0, 2], 3, 3), [[0, 1], [0, 2]]);
        assert!(read(&[0, 127, 128], 255, 3).is_empty());
    }
}
