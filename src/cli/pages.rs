//! What the commands share for pages: their options, what fits them, and the bar of a stream.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde_json::{Map, Value};

use super::inputs::Sides;
use crate::base::text::{self, counted};
use crate::{Encoder, Pages, Result};

/// The options that ask for pages.
#[derive(clap::Args)]
pub struct PageOptions {
    /// Pages of this size, such as 256x256, or in 3-D 32x32x32
    #[arg(long, value_name = "SIZE")]
    page: Option<Sides>,
    /// The bytes that each page carries [default: about as many as fit]
    #[arg(long, value_name = "N", requires = "page")]
    page_bytes: Option<usize>,
}

impl PageOptions {
    pub fn of(&self, encoder: &Encoder) -> Result<Option<Pages>> {
        let Some(sides) = &self.page else { return Ok(None) };
        let pages = encoder.pages(&sides.for_axes(encoder.constraint().dimension()))?;
        pages.with_size(self.page_bytes.unwrap_or(pages.size())).map(Some)
    }
}

/// What fits a page, beside the encoder's simulated rate if that is known: as labelled lines, and as JSON.
pub fn what_fits(
    pages: &Pages,
    encoder_rate: Option<f64>,
) -> ([(&'static str, String); 3], Map<String, Value>) {
    let beside = encoder_rate.map(|whole| {
        format!(
            ", which is {:.1}% of the encoder's simulated {whole:.6}",
            100.0 * pages.rate() / whole
        )
    });
    let lines = [
        (
            "payload",
            format!(
                "{} in a page of {}",
                counted(pages.size() as u64, "byte"),
                text::sides(pages.sides())
            ),
        ),
        ("page rate", format!("{:.6} bits per cell{}", pages.rate(), beside.unwrap_or_default())),
        (
            "risk",
            format!(
                "about {:.0e} that a page cannot be written; {:.1}% of tries overflow",
                pages.failure_chance(),
                100.0 * pages.overflow_chance()
            ),
        ),
    ];
    let json: [(&str, Value); 6] = [
        ("page", pages.sides().into()),
        ("page_bytes", pages.size().into()),
        ("page_rate", pages.rate().into()),
        ("encoder_rate", encoder_rate.into()),
        ("overflow_chance", pages.overflow_chance().into()),
        ("failure_chance", pages.failure_chance().into()),
    ];
    (lines, json.into_iter().map(|(key, value)| (key.to_owned(), value)).collect())
}

/// Shows the pages that are done, of all, while standard error is a terminal.
pub fn bar() -> impl FnMut(u64, u64) {
    let style =
        ProgressStyle::with_template("{wide_bar} {human_pos} of {human_len} pages, {eta} left");
    let bar = ProgressBar::no_length().with_style(style.expect("the template is valid"));
    let bar = bar.with_finish(ProgressFinish::AndClear);
    move |done, all| {
        if done == 1 {
            bar.set_length(all);
        }
        bar.set_position(done);
    }
}
