//! Data to arrays and back: the choice between the two layouts.
//!
//! Version 1 fills the array by rows, up to its edges. It serves a plain encoder, unless an edge
//! leads to a dead end or freezes it. Version 2 lays the array on a cylinder, which has no edges.

use super::array::{Array, require_arrays};
use super::header::Reading;
use super::lookup::Lookup;
use super::{cylinder, transformer};
use crate::Result;
use crate::base::error::bail;
use crate::base::{files, memory, text};
use crate::encoder::Encoder;
use crate::grid::{Packing, volume};

/// The most cells in a row, or in a layer.
const MAX_SLICE: usize = 10_000_000;

impl Encoder {
    /// Turns any data into a legal 2-D array with `width` columns.
    pub fn encode(&self, data: &[u8], width: usize) -> Result<Array> {
        self.encode_slices(data, &[width])
    }

    /// Turns any data into a legal 3-D array, whose layers have `rows` and `columns`.
    pub fn encode_layers(&self, data: &[u8], rows: usize, columns: usize) -> Result<Array> {
        self.encode_slices(data, &[rows, columns])
    }

    /// Either of those, by the sides of a slice: a width, or rows and columns.
    pub fn encode_slices(&self, data: &[u8], section: &[usize]) -> Result<Array> {
        self.check_section(section)?;
        let lookup = Lookup::new(self);
        lookup.require_tosses()?;
        if self.contexts.scheme().is_plain()
            && let Some(symbols) =
                transformer::encode(&lookup, data, section, transformer::VERSION)?
        {
            return Array::of_slices(section, symbols);
        }
        match cylinder::encode(&lookup, data, section, cylinder::VERSION)? {
            Some(symbols) => Array::of_slices(section, symbols),
            None => bail!(
                Failed,
                "the encoder froze: from every start that was tried, its cells stop carrying data. \
                 Use other coins, such as `bitstuff search` finds, or a greater width."
            ),
        }
    }

    fn check_section(&self, section: &[usize]) -> Result<()> {
        require_arrays(self.constraint())?;
        match (self.constraint().dimension(), section) {
            (2, [_]) | (3, [_, _]) => {}
            (2, _) => bail!(Input, "this encoder is 2-D, so its width is one number, such as 200"),
            _ => bail!(
                Input,
                "this encoder is 3-D, so its layers need rows and columns, such as 64x64"
            ),
        }
        let cells = volume(section);
        if !(1..=MAX_SLICE).contains(&cells) {
            bail!(
                Input,
                "the width must be from 1 to {} cells in all",
                text::count(MAX_SLICE as u64)
            );
        }
        Ok(())
    }

    /// Recovers the data. A damaged array, or another encoder's, gives an error.
    pub fn decode(&self, array: &Array) -> Result<Vec<u8>> {
        array.require_fit(self.constraint())?;
        // The data is held up to four times over, while its buffer grows and is unscrambled.
        let bits_a_cell = Packing::new(self.constraint().alphabet()).bits();
        memory::require(4 * array.symbols().len() * bits_a_cell / 8, "decoding")?;
        let lookup = Lookup::new(self);
        let mut reading = match self.contexts.scheme().is_plain() {
            true => transformer::decode(&lookup, array),
            false => Reading::Nothing,
        };
        // Noise passes for some version's header once in 2^24, so a version is only a last resort.
        if let Reading::Nothing | Reading::OtherVersion(_) = reading {
            reading = match cylinder::decode(&lookup, array)? {
                Reading::Nothing => reading,
                found => found,
            };
        }
        match reading {
            Reading::Data(data) => return Ok(data),
            Reading::OtherVersion(version) => {
                files::check_version("array", version.into(), cylinder::VERSION.into())?
            }
            Reading::Damaged | Reading::Nothing => {}
        }
        bail!(
            Rejected,
            "the array does not decode: it is damaged, or another encoder wrote it. `bitstuff check` finds some damage."
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Constraint;

    #[test]
    fn a_newer_array_is_refused_by_its_version_in_either_layout() {
        let constraint = Constraint::named("hard-square").unwrap();
        let encoder =
            Encoder::with_one_coin(&constraint, &[(-1, 0), (0, -1)], &[0.6, 0.4]).unwrap();
        for encode in [transformer::encode, cylinder::encode] {
            let symbols = encode(&Lookup::new(&encoder), b"data", &[20], cylinder::VERSION + 1);
            let array = Array::new(20, symbols.unwrap().unwrap()).unwrap();
            let error = encoder.decode(&array).unwrap_err();
            assert!(error.to_string().contains("format version 3"), "{error}");
        }
    }
}
