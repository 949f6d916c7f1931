//! `bitstuff report`

use std::ffi::OsStr;
use std::path::PathBuf;

use serde_json::json;

use super::output::{self, Output};
use super::{inputs, progress};
use crate::Result;
use crate::base::draft::Draft;
use crate::base::error::bail;
use crate::report::{self, RunSummary};

/// Write one HTML page of plots and tables, for one run or several
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bitstuff report results/kings -o kings.html")]
pub struct Report {
    /// The folders of searches
    #[arg(required = true, value_name = "DIR")]
    dirs: Vec<PathBuf>,
    /// The page to write
    #[arg(short, long, value_name = "FILE.html", value_parser = inputs::target())]
    output: PathBuf,
}

impl Report {
    pub fn run(self) -> Result<Output> {
        let is_page =
            |end: &OsStr| end.eq_ignore_ascii_case("html") || end.eq_ignore_ascii_case("htm");
        let draft = Draft::new(&self.output)?;
        let is_piped = draft.is_standard_output();
        if !is_piped && self.output.is_file() && !self.output.extension().is_some_and(is_page) {
            bail!(
                Input,
                "{} exists, and is not a page. Give a name that ends in .html.",
                self.output.display()
            );
        }
        let _spinner = progress::spinner("checking certificates and estimating capacities");
        let runs = self.dirs.iter().map(|dir| RunSummary::read(dir)).collect::<Result<Vec<_>>>()?;
        let page = report::page(&runs)?;
        draft.finish(|out| out.write_all(page.as_bytes()))?;
        let json = json!({ "report": output::path(&self.output) });
        Ok(Output::new(format!("Wrote {}", self.output.display()), json).aside_if(is_piped))
    }
}
