//! `bitstuff encode`

use std::path::{PathBuf, is_separator};

use serde_json::json;

use super::inputs::Sides;
use super::output::{self, Output, fields};
use super::pages::{self, PageOptions};
use super::{inputs, names, signals};
use crate::base::draft::Draft;
use crate::base::error::bail;
use crate::base::files;
use crate::base::text::{count, counted};
use crate::codec::array::require_arrays;
use crate::codec::formats::Format;
use crate::run::folder::{BEST, CHECKPOINT};
use crate::{Array, Encoder, Error, Pages, Result, Target, Written};

/// The largest input for one array, which then has a billion cells or more.
const MAX_INPUT_BYTES: u64 = 256 << 20;
/// The cells from which the encoder's rate is estimated, to stand beside that of its pages.
const SIMULATED_CELLS: u64 = 5_000_000;

/// Turn any file into a legal array, or into pages of one size
#[derive(clap::Args)]
#[command(
    group = clap::ArgGroup::new("layout").args(["width", "page"]).required(true),
    after_help = "Example:\n  bitstuff encode results/kings/best.toml README.md --width 200 -o array.png\n  \
                  bitstuff encode results/kings/best.toml README.md --page 256x256 -o pages.npy"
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
    width: Option<Sides>,
    #[command(flatten)]
    pages: PageOptions,
    /// The array to write: .txt, .csv, .npy, .pbm, .pgm or .png, or - for standard output. Pages go in a .npy or a folder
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
        let encoder = names::encoder(&self.encoder)?;
        if self.encoder.ends_with(BEST) && self.encoder.with_file_name(CHECKPOINT).exists() {
            output::note(
                "note: only this very encoder can decode, and a longer search replaces it. Keep a copy.",
            );
        }
        require_arrays(encoder.constraint())?;
        output::require_distinct(&self.output, &[&self.encoder, &self.input])?;
        match self.pages.of(&encoder)? {
            Some(pages) => self.to_pages(&pages),
            None => self
                .to_array(&encoder, self.width.as_ref().expect("clap asks for a width or a page")),
        }
    }

    fn to_array(&self, encoder: &Encoder, width: &Sides) -> Result<Output> {
        let (alphabet, dimension) =
            (encoder.constraint().alphabet(), encoder.constraint().dimension());
        let format = self
            .format
            .map_or_else(|| Format::of(&self.output), Ok)?
            .holding(alphabet, dimension)?;
        let draft = Draft::new(&self.output)?;
        let is_piped = draft.is_standard_output();
        let data = files::read(&self.input, MAX_INPUT_BYTES).map_err(|error| match error {
            Error::TooLarge(cause) => {
                Error::TooLarge(format!("{cause}. Write it as pages, with --page."))
            }
            other => other,
        })?;
        let array = encoder.encode_slices(&data, &width.for_axes(dimension - 1))?;
        draft.finish(|out| array.write(out, format, alphabet))?;
        Ok(sizes(&array, data.len()).aside_if(is_piped))
    }

    /// Pages go in a folder if the name is one, or ends as one does, or is new and has no ending.
    fn target(&self) -> Result<Target<'_>> {
        let path = &self.output;
        let is_new = !path.exists() && !Draft::names_standard_output(path);
        if path.is_dir()
            || path.to_string_lossy().ends_with(is_separator)
            || is_new && path.extension().is_none()
        {
            return Ok(Target::Folder(path, self.format.unwrap_or(Format::Text).ending()));
        }
        let by_name = path.extension().map_or(Ok(Format::Npy), |_| Format::of(path));
        match self.format.map_or(by_name, Ok) {
            Ok(Format::Npy) => Ok(Target::File(path)),
            _ => bail!(
                Input,
                "only a .npy file holds many pages. Give such a name, or a folder and a format, as in `-o pages/ --format png`."
            ),
        }
    }

    fn to_pages(&self, pages: &Pages) -> Result<Output> {
        let target = self.target()?;
        let is_piped =
            matches!(target, Target::File(path) if Draft::new(path)?.is_standard_output());
        let data = files::open_to_reread(&self.input)?;
        // An encoder that reaches too far to simulate can still write pages.
        let encoder_rate =
            pages.encoder().simulate(SIMULATED_CELLS, 0).ok().map(|found| found.rate);
        let stop = signals::stop_stream_on_signals()?;
        let Written { bytes, pages: number, tries, .. } =
            pages.encode_file(data, target, &stop, pages::bar())?;

        let rate = pages.rate() * bytes as f64 / (number * pages.size() as u64) as f64;
        let (fits, more) = pages::what_fits(pages, encoder_rate);
        let lines = [
            ("data", counted(bytes, "byte")),
            ("pages", format!("{}, in {} tries", count(number), count(tries))),
        ];
        let mut json = json!({ "bytes": bytes, "pages": number, "tries": tries, "rate": rate });
        more.into_iter().for_each(|(key, value)| json[key] = value);
        Ok(Output::new(fields(&lines) + &fields(&fits), json).aside_if(is_piped))
    }
}
