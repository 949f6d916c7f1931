//! Array files: text, CSV, NumPy's `.npy`, and images.
//!
//! A file is read by its contents, whatever its name. Some files can be read in more than one way,
//! so a reader gives every [`Reading`] that fits, the likeliest first. `decode` tries them all,
//! since only the right one passes its checksum, and `check` takes the first and warns.

mod contents;
mod images;
mod letters;
mod levels;
mod line;
mod netpbm;
mod npy;
mod stack;
mod text;

use std::io::{self, Read, Write};
use std::path::Path;
use std::str::FromStr;

pub use contents::{Contents, Reading};
pub use npy::header_of as npy_header;
pub use stack::{Opened, Stack};

use super::array::{Array, MAX_CELLS};
use crate::base::draft::Draft;
use crate::base::error::bail;
use crate::base::text::{choose, name_of};
use crate::base::{files, memory};
use crate::constraint::check_alphabet;
use crate::{Error, Result};

/// An array file, with its copies as it is decoded, takes up to this many times its size.
const BYTES_PER_BYTE: u64 = 6;

/// Formats that are not read, by a mark and where it stands.
const UNREAD: [(&str, usize, &[u8]); 8] = [
    ("a JPEG image, which does not keep pixels exactly", 0, b"\xff\xd8\xff"),
    ("a WebP image", 8, b"WEBP"),
    ("a HEIF or AVIF image", 4, b"ftyp"),
    ("a PDF document", 0, b"%PDF"),
    ("a ZIP archive, such as .npz or .xlsx", 0, b"PK\x03\x04"),
    ("a gzip archive", 0, b"\x1f\x8b"),
    ("a MATLAB file", 0, b"MATLAB "),
    ("an HDF5 file", 0, b"\x89HDF"),
];

/// How the names of the files that are read may end.
pub const READ_ENDINGS: [&str; 14] = [
    "txt", "csv", "tsv", "npy", "png", "pbm", "pgm", "ppm", "pnm", "pam", "bmp", "gif", "tif",
    "tiff",
];

pub const WHY_INVERTED: &str =
    "A 1 is black in PBM and white in the other formats, so converters swap the symbols.";

/// A way to write an array.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Text,
    Csv,
    Npy,
    Pbm,
    Pgm,
    Png,
}

impl FromStr for Format {
    type Err = Error;
    fn from_str(name: &str) -> Result<Self> {
        choose("format", name, &Self::ENDINGS)
    }
}

impl Format {
    const ENDINGS: [(&str, Self); 6] = [
        ("txt", Self::Text),
        ("csv", Self::Csv),
        ("npy", Self::Npy),
        ("pbm", Self::Pbm),
        ("pgm", Self::Pgm),
        ("png", Self::Png),
    ];

    /// How the name of such a file ends.
    pub fn ending(self) -> &'static str {
        name_of(&self, &Self::ENDINGS)
    }

    /// The format that a file's name asks for.
    pub fn of(path: &Path) -> Result<Self> {
        let Some(extension) = path.extension() else { return Ok(Self::Text) };
        extension.to_string_lossy().parse().or_else(|_| {
            bail!(
                Input,
                "the name {} must end in .txt, .csv, .npy, .pbm, .pgm or .png",
                path.display()
            )
        })
    }

    /// This format, if it can hold the alphabet and the dimension.
    pub fn holding(self, alphabet: usize, dimension: usize) -> Result<Self> {
        if dimension > 2 && matches!(self, Self::Pbm | Self::Pgm | Self::Png) {
            bail!(Input, "an image cannot hold a 3-D array. Use .txt, .csv or .npy.");
        }
        if self == Self::Pbm && alphabet > 2 {
            bail!(Input, "a .pbm file holds 2 symbols, not {alphabet}. Use .pgm, .png or .txt.");
        }
        Ok(self)
    }
}

impl Contents {
    pub fn load(path: &Path, alphabet: usize, dimension: usize) -> Result<Self> {
        let (input, size) = files::open(path)?;
        Self::load_from(input, size, path, alphabet, dimension)
    }

    /// The same for a file that is open, and whose size is 0 if it is not known.
    pub fn load_from(
        input: impl Read,
        size: u64,
        path: &Path,
        alphabet: usize,
        dimension: usize,
    ) -> Result<Self> {
        /// A smaller file, such as a page, is not worth a look at the memory.
        const SMALL: u64 = 1 << 20;
        let limit = match size {
            1..SMALL => SMALL,
            _ => (memory::available() / BYTES_PER_BYTE).min(8 * MAX_CELLS as u64),
        };
        Self::read(&files::read_from(input, size, path, limit)?, alphabet, dimension)
            .map_err(|error| error.in_file(path))
    }

    fn read(bytes: &[u8], alphabet: usize, dimension: usize) -> Result<Self> {
        check_alphabet(alphabet)?;
        let has = |at: usize, mark| bytes.get(at..).is_some_and(|rest| rest.starts_with(mark));
        let unread = UNREAD.iter().find(|&&(_, at, mark)| has(at, mark));
        if let Some((name, ..)) = unread.filter(|_| !letters::may_begin_a_row(bytes, alphabet)) {
            bail!(
                Input,
                "this is {name}. An array may be text, CSV, .npy, PNG, PBM, PGM, PPM, PAM, BMP, GIF or TIFF."
            );
        }
        let image = match bytes {
            [0x93, b'N', b'U', b'M', ..] => return npy::read(bytes).map(Self::of_numbers),
            [0x89, b'P', b'N', b'G', ..] => images::read_png(bytes)?,
            [b'P', b'4'..=b'7', after, ..] if netpbm::ends_magic(*after) => netpbm::read(bytes)?,
            _ if images::is_other(bytes) => images::read_other(bytes)?,
            _ => {
                let text = files::decode_text(bytes);
                match text.as_bytes() {
                    plain @ [b'P', b'1'..=b'3', after, ..] if netpbm::ends_magic(*after) => {
                        netpbm::read(plain)?
                    }
                    _ => return text::read(&text, alphabet, dimension > 2),
                }
            }
        };
        Ok(Self { readings: image.readings(alphabet)?, is_image: true, warnings: Vec::new() })
    }

    fn likeliest(mut self) -> Array {
        self.readings.swap_remove(0).array
    }
}

impl Array {
    /// Reads a file of any of the formats, whatever its name.
    pub fn load(path: impl AsRef<Path>, alphabet: usize) -> Result<Self> {
        Contents::load(path.as_ref(), alphabet, 2).map(Contents::likeliest)
    }

    /// As [`Array::load`], for a 3-D array. In its text, an empty line ends a layer.
    pub fn load_layers(path: impl AsRef<Path>, alphabet: usize) -> Result<Self> {
        Contents::load(path.as_ref(), alphabet, 3).map(Contents::likeliest)
    }

    /// Reads the contents of an array file.
    pub fn from_bytes(bytes: &[u8], alphabet: usize) -> Result<Self> {
        Contents::read(bytes, alphabet, 2).map(Contents::likeliest)
    }

    /// Writes the format that the name ends in: `.txt`, `.csv`, `.npy`, `.pbm`, `.pgm` or `.png`.
    pub fn save(&self, path: impl AsRef<Path>, alphabet: usize) -> Result<()> {
        check_alphabet(alphabet)?;
        self.require_alphabet(alphabet)?;
        let format = Format::of(path.as_ref())?.holding(alphabet, self.sides().len())?;
        Draft::new(path.as_ref())?.finish(|out| self.write(out, format, alphabet))
    }

    pub(crate) fn write(
        &self,
        out: &mut dyn Write,
        format: Format,
        alphabet: usize,
    ) -> io::Result<()> {
        match format {
            Format::Text => text::write(self, None, out),
            Format::Csv => text::write(self, Some(b','), out),
            Format::Npy => npy::write(self, out),
            Format::Pbm => netpbm::write_pbm(self, out),
            Format::Pgm => netpbm::write_pgm(self, alphabet, out),
            Format::Png => images::write_png(self, alphabet, out),
        }
    }

    /// The array that an image with black and white exchanged would hold.
    pub(crate) fn inverted(&self, alphabet: usize) -> Self {
        let symbols = self.symbols.iter().map(|symbol| (alphabet as u8 - 1).wrapping_sub(*symbol));
        Self { symbols: symbols.collect(), ..*self }
    }

    /// A binary array with eight cells to a byte, the first highest, and each row padded.
    fn packed_rows(&self) -> Vec<u8> {
        let byte =
            |eight: &[u8]| eight.iter().zip(0..).fold(0, |byte, (bit, at)| byte | bit << (7 - at));
        self.symbols.chunks(self.columns).flat_map(|row| row.chunks(8)).map(byte).collect()
    }
}
