//! The forms in which a report is written.

use std::path::Path;

use super::curves::{self, Subject};
use super::{RunSummary, latex, page, tables};
use crate::Result;
use crate::base::error::bail;
use crate::base::files;

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Page,
    /// The proved results, or the detail.
    Table {
        format: Format,
        is_detail: bool,
    },
    /// By default, the page's first.
    Plot(Option<Subject>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Latex,
    Csv,
    Markdown,
}

impl Form {
    /// Whether it shows the capacities' estimates, which take time.
    pub fn has_estimates(self, runs: &[RunSummary]) -> bool {
        match self {
            Self::Table { is_detail, .. } => is_detail,
            Self::Plot(None) => !curves::is_family(runs),
            Self::Plot(Some(Subject::Family | Subject::Width)) => false,
            Self::Plot(_) | Self::Page => true,
        }
    }

    pub fn write(self, runs: &[RunSummary]) -> Result<String> {
        let (format, is_detail) = match self {
            Self::Page => return page::html(runs),
            Self::Plot(subject) => return plot(runs, subject),
            Self::Table { format, is_detail } => (format, is_detail),
        };
        let table = if is_detail { tables::detail } else { tables::results };
        Ok(match format {
            Format::Latex => latex::tabular(&table(runs)),
            Format::Markdown => table(runs).markdown(),
            Format::Csv if is_detail => tables::detail_csv(runs),
            Format::Csv => tables::results_csv(runs),
        })
    }
}

fn plot(runs: &[RunSummary], wanted: Option<Subject>) -> Result<String> {
    let plots = curves::plots(runs);
    let found = plots.iter().find(|(subject, _)| wanted.is_none_or(|wanted| wanted == *subject));
    let Some((_, plot)) = found else {
        let names = Vec::from_iter(plots.iter().map(|(subject, _)| subject.to_string()));
        match names.is_empty() {
            true => bail!(
                Input,
                "these runs have nothing to plot yet. Let them search a little longer."
            ),
            false => bail!(
                Input,
                "these runs have no such plot. Give --plot one of {}.",
                names.join(", ")
            ),
        }
    };
    Ok(plot.file())
}

/// Whether a file begins as a report does, so that a new one may replace it.
pub fn is_ours(path: &Path) -> bool {
    let text =
        files::read(path, 1 << 26).map(|bytes| files::decode_text(&bytes)).unwrap_or_default();
    let markdown = |headings: &[&str]| format!("| {} |", headings.join(" | "));
    let starts =
        [page::START, latex::START, tables::RESULTS_CSV, tables::DETAIL_CSV, super::plot::START];
    let mut starts = starts
        .map(str::to_owned)
        .into_iter()
        .chain([&tables::RESULTS[..], &tables::DETAIL].map(markdown));
    starts.any(|start| text.starts_with(&start))
}
