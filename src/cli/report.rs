//! `bitstuff report`

use std::path::PathBuf;

use serde_json::json;

use super::output::{self, Output};
use super::{inputs, progress};
use crate::Result;
use crate::base::draft::Draft;
use crate::base::error::bail;
use crate::report::{self, RunSummary, Table};

/// Write one HTML page of plots and tables, for one run or several
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bitstuff report results/kings -o kings.html")]
pub struct Report {
    /// The folders of searches
    #[arg(required = true, value_name = "DIR")]
    dirs: Vec<PathBuf>,
    /// The page to write. A name that ends in .tex or .csv gets the table alone
    #[arg(short, long, value_name = "FILE", value_parser = inputs::target())]
    output: PathBuf,
}

impl Report {
    pub fn run(self) -> Result<Output> {
        let end = self.output.extension().map(|end| end.to_string_lossy().to_lowercase());
        let draft = Draft::new(&self.output)?;
        let is_piped = draft.is_standard_output();
        let name = self.output.display();
        match end.as_deref() {
            Some("html" | "htm") => {}
            Some("tex" | "csv") if !self.output.is_file() || report::is_table(&self.output) => {}
            _ if !is_piped && self.output.is_file() => {
                bail!(
                    Input,
                    "{name} exists, and is not a report. Give a new name, or one that ends in .html."
                )
            }
            Some("md" | "svg" | "pdf" | "png") => {
                bail!(
                    Input,
                    "a report cannot be written as {name}. Give a name that ends in .html, .tex or .csv."
                )
            }
            _ => {}
        }
        let _line = progress::Line::new("checking certificates and estimating capacities");
        let runs = self.dirs.iter().map(|dir| RunSummary::read(dir)).collect::<Result<Vec<_>>>()?;
        let page = match end.as_deref() {
            Some("tex") => Table::new(&runs).latex(),
            Some("csv") => Table::new(&runs).csv(),
            _ => report::page(&runs)?,
        };
        draft.finish(|out| out.write_all(page.as_bytes()))?;
        let json = json!({ "report": output::path(&self.output) });
        Ok(Output::new(format!("Wrote {}", self.output.display()), json).aside_if(is_piped))
    }
}
