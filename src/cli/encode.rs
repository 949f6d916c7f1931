//! `bitstuff encode`

use std::path::PathBuf;

use serde_json::json;

use super::inputs;
use super::inputs::Sides;
use super::output::{self, Output, fields};
use crate::base::draft::Draft;
use crate::base::files;
use crate::base::text::{count, counted};
use crate::codec::array::require_arrays;
use crate::codec::formats::Format;
use crate::{Array, Result};

/// The largest input. Its array already has a billion cells or more.
const MAX_INPUT_BYTES: u64 = 256 << 20;

/// Turn any file into a legal array
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  bitstuff encode results/kings/best.toml README.md --width 200 -o array.png"
)]
pub struct Encode {
    /// A saved encoder, or a config with neighbors and coins
    #[arg(value_parser = inputs::source())]
    encoder: PathBuf,
    /// The file to encode
    #[arg(value_parser = inputs::source())]
    input: PathBuf,
    /// The array's columns; in 3-D, a layer's rows and columns, such as 64x64, or one number for both
    #[arg(long, value_name = "N")]
    width: Sides,
    /// The array to write: .txt, .csv, .npy, .pbm, .pgm or .png, or - for standard output
    #[arg(short, long, value_name = "ARRAY", value_parser = inputs::target())]
    output: PathBuf,
    /// txt, csv, npy, pbm, pgm or png [default: the one that the name ends in, or txt]
    #[arg(long, value_name = "F")]
    format: Option<Format>,
}

/// The result of coding `bytes` of data to or from an array.
pub fn sizes(array: &Array, bytes: usize) -> Output {
    let rate = 8.0 * bytes as f64 / array.symbols().len() as f64;
    let has_layers = array.sides().len() > 2;
    let layers =
        if has_layers { counted(array.layers() as u64, "layer") + " of " } else { String::new() };
    let lines = [
        ("data", format!("{} bytes", count(bytes as u64))),
        (
            "array",
            format!(
                "{layers}{} of {}",
                counted(array.rows() as u64, "row"),
                counted(array.columns() as u64, "column")
            ),
        ),
        ("rate", format!("{rate:.6} bits per cell")),
    ];
    Output::new(
        fields(&lines),
        json!({ "layers": array.layers(), "rows": array.rows(), "columns": array.columns(), "rate": rate, "bytes": bytes }),
    )
}

impl Encode {
    pub fn run(self) -> Result<Output> {
        let encoder = inputs::encoder(&self.encoder)?;
        require_arrays(encoder.constraint())?;
        let (alphabet, dimension) =
            (encoder.constraint().alphabet(), encoder.constraint().dimension());
        output::require_distinct(&self.output, &[&self.encoder, &self.input])?;
        let format = self
            .format
            .map_or_else(|| Format::of(&self.output), Ok)?
            .holding(alphabet, dimension)?;
        let draft = Draft::new(&self.output)?;
        let is_piped = draft.is_standard_output();
        let data = files::read(&self.input, MAX_INPUT_BYTES)?;
        let array = encoder.encode_slices(&data, &self.width.for_axes(dimension - 1))?;
        draft.finish(|out| array.write(out, format, alphabet))?;
        Ok(sizes(&array, data.len()).aside_if(is_piped))
    }
}
