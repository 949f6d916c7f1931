//! The Netpbm formats: PBM, PGM, PPM and PAM. In PBM a 1 is black, and in the others 0 is.
//!
//! They are read here, since image libraries rescale their levels and invert PBM.

use std::io::{self, Write};

use super::levels::{Levels, require_cells, require_one_picture};
use crate::base::error::bail;
use crate::{Array, Result};

/// Digits in the longest number that is read.
const LONGEST_NUMBER: usize = 12;

struct Header {
    columns: usize,
    rows: usize,
    channels: usize,
    white: u16,
}

/// Whether this byte, after "P" and a digit, makes them a Netpbm file's mark and not a title.
pub fn ends_magic(byte: u8) -> bool {
    byte.is_ascii_whitespace() || byte == b'#'
}

pub fn read(bytes: &[u8]) -> Result<Levels> {
    let (kind, mut reader) = (bytes[1], Reader { rest: &bytes[2..] });
    let header = if kind == b'7' { reader.pam_header() } else { reader.header(kind) };
    let Some(Header { columns, rows, channels, white }) = header else {
        bail!(Input, "the image's header is damaged");
    };
    let count = require_cells(columns, rows)? * channels;
    let sample_bytes = if white > 255 { 2 } else { 1 };
    let raster_bytes = if kind == b'4' { columns.div_ceil(8) * rows } else { count * sample_bytes };
    let samples: Vec<u16> = match kind {
        b'1'..=b'3' => {
            let digits = if kind == b'1' { 1 } else { LONGEST_NUMBER };
            std::iter::from_fn(|| reader.number(digits)?.try_into().ok()).take(count).collect()
        }
        b'4' => {
            let rows = reader.raster().chunks_exact(columns.div_ceil(8)).take(rows);
            let bit = |row: &[u8], at: usize| u16::from(row[at / 8] >> (7 - at % 8) & 1);
            rows.flat_map(|row| (0..columns).map(move |at| bit(row, at))).collect()
        }
        _ => {
            let sample =
                |bytes: &[u8]| bytes.iter().fold(0, |high, &low| high << 8 | u16::from(low));
            reader.raster().chunks_exact(sample_bytes).take(count).map(sample).collect()
        }
    };
    if samples.len() < count {
        let (found, cells) = (samples.len() / channels, count / channels);
        bail!(Input, "the image is cut short: it has {found} of its {cells} cells");
    }
    let after = reader.rest.get(if kind >= b'4' { raster_bytes } else { 0 }..).unwrap_or_default();
    require_one_picture(matches!(after.trim_ascii_start(), [b'P', b'1'..=b'7', ..]))?;
    Ok(Levels { likely_symbols: true, ..Levels::of_samples(columns, samples, channels, white)? })
}

struct Reader<'a> {
    rest: &'a [u8],
}

impl<'a> Reader<'a> {
    fn header(&mut self, kind: u8) -> Option<Header> {
        let (columns, rows) = (self.positive()?, self.positive()?);
        let white =
            if matches!(kind, b'1' | b'4') { 1 } else { self.positive()?.try_into().ok()? };
        let channels = if matches!(kind, b'3' | b'6') { 3 } else { 1 };
        Some(Header { columns, rows, channels, white })
    }

    fn pam_header(&mut self) -> Option<Header> {
        let (mut columns, mut rows, mut channels, mut white) = (None, None, None, None);
        loop {
            match self.word(usize::MAX, u8::is_ascii_uppercase)? {
                b"WIDTH" => columns = self.positive(),
                b"HEIGHT" => rows = self.positive(),
                b"DEPTH" => channels = self.positive().filter(|&depth| depth <= 4),
                b"MAXVAL" => white = self.positive()?.try_into().ok(),
                b"TUPLTYPE" => self.skip_line(),
                b"ENDHDR" => break,
                _ => return None,
            }
        }
        Some(Header { columns: columns?, rows: rows?, channels: channels?, white: white? })
    }

    /// Moves to the end of this line.
    fn skip_line(&mut self) {
        let length = self.rest.iter().take_while(|byte| !matches!(byte, b'\n' | b'\r')).count();
        self.rest = &self.rest[length..];
    }

    /// After any blanks and comments, at most `longest` bytes that belong together.
    fn word(&mut self, longest: usize, belongs: fn(&u8) -> bool) -> Option<&'a [u8]> {
        self.rest = self.rest.trim_ascii_start();
        while self.rest.starts_with(b"#") {
            self.skip_line();
            self.rest = self.rest.trim_ascii_start();
        }
        let length = self.rest.iter().take(longest).take_while(|byte| belongs(byte)).count();
        self.rest.split_off(..length)
    }

    fn number(&mut self, digits: usize) -> Option<usize> {
        str::from_utf8(self.word(digits, u8::is_ascii_digit)?).ok()?.parse().ok()
    }

    fn positive(&mut self) -> Option<usize> {
        self.number(LONGEST_NUMBER).filter(|&number| number > 0)
    }

    /// The bytes after the header, which ends with one blank, or with a comment and its line end.
    fn raster(&mut self) -> &'a [u8] {
        if self.rest.starts_with(b"#") {
            self.skip_line();
        }
        self.rest = self.rest.get(1..).unwrap_or_default();
        self.rest
    }
}

pub fn write_pbm(array: &Array, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "P4\n{} {}", array.columns, array.rows())?;
    out.write_all(&array.packed_rows())
}

pub fn write_pgm(array: &Array, alphabet: usize, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "P5\n{} {}\n{}", array.columns, array.rows(), alphabet - 1)?;
    out.write_all(&array.symbols)
}
