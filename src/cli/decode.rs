//! `bitstuff decode`

use std::path::PathBuf;

use serde_json::json;

use super::encode::sizes;
use super::output::{self, Output, fields, note};
use super::{FAILED, inputs, names, pages, signals};
use crate::base::draft::Draft;
use crate::base::text::{count, counted};
use crate::codec::formats::{Contents, Reading, WHY_INVERTED};
use crate::codec::pages::{Reader, Stored};
use crate::{Array, Encoder, Error, Recovery, Result, Target};

/// Recover a file from its array, or from its pages
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bitstuff decode results/kings/best.toml array.png -o copy.md")]
pub struct Decode {
    /// The encoder that wrote the array
    #[arg(value_parser = inputs::source())]
    encoder: PathBuf,
    /// The array: text, CSV, .npy or an image. Or pages, in a .npy or a folder
    #[arg(value_parser = inputs::source())]
    array: PathBuf,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "OUTPUT", value_parser = inputs::target())]
    output: PathBuf,
    /// Write the pages that are whole, with 0s for the rest. The exit code is then 1
    #[arg(long)]
    keep_going: bool,
}

impl Decode {
    pub fn run(self) -> Result<Output> {
        let encoder = names::encoder(&self.encoder)?;
        output::require_distinct(&self.output, &[&self.encoder, &self.array])?;
        let draft = Draft::new(&self.output)?;
        let is_piped = draft.is_standard_output();
        let stored = inputs::stored(&self.array, encoder.constraint())?;
        let in_file = |error: Error| error.in_file(&self.array);
        if let Stored::One(Some(contents)) = &stored {
            match decode(&encoder, contents) {
                Ok(data) => {
                    draft.finish(|out| out.write_all(&data.bytes))?;
                    return Ok(sizes(data.array, data.bytes.len()).aside_if(is_piped));
                }
                // What is no array may be one page.
                Err(Error::Rejected(_)) if self.keep_going => {}
                Err(_) if Reader::new(&encoder).is_page(contents).map_err(in_file)? => {}
                Err(error) => return Err(in_file(error)),
            }
        }
        let (target, stop) = (Target::File(&self.output), signals::stop_stream_on_signals()?);
        let recovery =
            Reader::new(&encoder).decode(stored, target, self.keep_going, &stop, pages::bar());
        Ok(recovered(&recovery.map_err(in_file)?).aside_if(is_piped))
    }
}

fn recovered(recovery: &Recovery) -> Output {
    let Recovery { pages, page_bytes, bytes, faults, .. } = recovery;
    let mut lines = vec![
        ("data", counted(*bytes, "byte")),
        ("pages", format!("{}, of {} each", count(*pages), counted(*page_bytes as u64, "byte"))),
    ];
    let named = Vec::from_iter(faults.iter().map(ToString::to_string));
    lines.extend(named.iter().map(|fault| ("fault", fault.clone())));
    let damaged = Vec::from_iter(recovery.damaged());
    let json = json!({ "bytes": bytes, "pages": pages, "page_bytes": page_bytes, "damaged": damaged, "faults": named });
    let (warning, code) = match faults.is_empty() {
        true => ("", 0),
        false => {
            ("Pages count from 0. The output has 0s in place of each page that is lost.", FAILED)
        }
    };
    Output::new(fields(&lines) + warning, json).with_code(code)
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
