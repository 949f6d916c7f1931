//! `bitstuff decode`

use std::path::PathBuf;

use super::encode::sizes;
use super::inputs;
use super::output::{self, Output, note};
use crate::base::draft::Draft;
use crate::codec::formats::{Contents, Reading, WHY_INVERTED};
use crate::{Array, Encoder, Result};

/// Recover a file from its array
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bitstuff decode results/kings/best.toml array.png -o copy.md")]
pub struct Decode {
    /// The encoder that wrote the array
    #[arg(value_parser = inputs::source())]
    encoder: PathBuf,
    /// The array: text, CSV, .npy or an image
    #[arg(value_parser = inputs::source())]
    array: PathBuf,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "OUTPUT", value_parser = inputs::target())]
    output: PathBuf,
}

impl Decode {
    pub fn run(self) -> Result<Output> {
        let encoder = inputs::encoder(&self.encoder)?;
        output::require_distinct(&self.output, &[&self.encoder, &self.array])?;
        let draft = Draft::new(&self.output)?;
        let is_piped = draft.is_standard_output();
        let contents = inputs::array(&self.array, encoder.constraint())?;
        let data = decode(&encoder, &contents).map_err(|error| error.in_file(&self.array))?;
        draft.finish(|out| out.write_all(&data.bytes))?;
        Ok(sizes(data.array, data.bytes.len()).aside_if(is_piped))
    }
}

struct Decoded<'a> {
    bytes: Vec<u8>,
    array: &'a Array,
}

/// Tries each reading of a file. Only the right one passes its checksum.
fn decode<'a>(encoder: &Encoder, contents: &'a Contents) -> Result<Decoded<'a>> {
    let mut first_error = None;
    for Reading { array, .. } in &contents.readings {
        match encoder.decode(array) {
            Ok(bytes) => return Ok(Decoded { bytes, array }),
            Err(error) => first_error = first_error.or(Some(error)),
        }
        let inverse = contents.is_image.then(|| array.inverted(encoder.constraint().alphabet()));
        if let Some(Ok(bytes)) = inverse.map(|inverse| encoder.decode(&inverse)) {
            note(format!(
                "note: the image is inverted, and was decoded all the same. {WHY_INVERTED}"
            ));
            return Ok(Decoded { bytes, array });
        }
    }
    Err(first_error.expect("a file has a reading"))
}
