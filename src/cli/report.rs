//! `bitstuff report`

use std::path::PathBuf;

use serde_json::json;

use super::line::Line;
use super::names::Names;
use super::output::{self, Output, note};
use super::{Common, inputs};
use crate::Result;
use crate::base::draft::Draft;
use crate::base::error::bail;
use crate::report::{self, Form, Format, RunSummary, Subject};
use crate::run::overview::Overview;

/// Write a table for a paper, a plot, or an HTML page with both, for one run or several
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bitstuff report results/kings results/nib -o table.tex\n  \
                        bitstuff report results/kings --plot gap -o gap.svg\n  \
                        bitstuff report results -o all.html")]
pub struct Report {
    /// The folders of searches or of families, or built-in names that have been searched
    #[arg(required = true, value_name = "RUN")]
    runs: Vec<PathBuf>,
    #[command(flatten)]
    names: Names,
    /// The file to write: a table as .tex, .csv or .md, a plot as .svg, and otherwise the page
    #[arg(short, long, value_name = "FILE", value_parser = inputs::target())]
    output: PathBuf,
    /// Write the second table, of sizes, times and figures that have no certificate
    #[arg(long, conflicts_with = "plot")]
    detail: bool,
    /// family, sides, width, gap, evaluations, coins or patterns [default: the first that applies]
    #[arg(long, value_name = "NAME")]
    plot: Option<Subject>,
}

impl Report {
    pub fn run(self, common: Common) -> Result<Output> {
        let end = self.output.extension().map(|end| end.to_string_lossy().to_lowercase());
        let end = end.unwrap_or_default();
        let form = self.form(&end)?;
        let draft = Draft::new(&self.output)?;
        let (is_piped, name) = (draft.is_standard_output(), self.output.display());
        let is_html = ["html", "htm"].contains(&&*end);
        if !is_html && !is_piped && self.output.is_file() && !report::is_ours(&self.output) {
            bail!(
                Input,
                "{name} exists, and is not a report. Give a new name, or one that ends in .html."
            );
        }
        if ["pdf", "png"].contains(&&*end) {
            note(format!(
                "warning: {name} will hold HTML. For a table, end its name in .tex, and for a plot in .svg."
            ));
        }
        let mut runs = read(&self.names.folders(&self.runs)?.paths, common)?;
        if form.has_estimates(&runs) {
            let _line = Line::new("estimating capacities");
            runs.iter_mut().for_each(|run| run.estimate(common.memory()));
        }
        let text = form.write(&runs)?;
        draft.finish(|out| out.write_all(text.as_bytes()))?;
        let hint = match form {
            Form::Table { is_detail: false, .. } => {
                ". --detail gives a second table, of sizes and estimates."
            }
            _ => "",
        };
        let json = json!({ "report": output::path(&self.output) });
        Ok(Output::new(format!("Wrote {name}{hint}"), json).aside_if(is_piped))
    }

    fn form(&self, end: &str) -> Result<Form> {
        let table = |format| Form::Table { format, is_detail: self.detail };
        let form = match end {
            "tex" => table(Format::Latex),
            "csv" => table(Format::Csv),
            "md" => table(Format::Markdown),
            "svg" => Form::Plot(self.plot),
            _ => Form::Page,
        };
        if self.detail && !matches!(form, Form::Table { .. }) {
            bail!(Input, "--detail is for a table. Give a name that ends in .tex, .csv or .md.");
        }
        if self.plot.is_some() && !matches!(form, Form::Plot(_)) {
            bail!(Input, "--plot is for a plot. Give a name that ends in .svg.");
        }
        Ok(form)
    }
}

/// A run that has started or waits, and has no bound yet, is left out if there are others.
fn read(folders: &[PathBuf], common: Common) -> Result<Vec<RunSummary>> {
    let line = Line::new("checking certificates");
    let (early, ready): (Vec<_>, Vec<_>) = folders.iter().partition(|folder| {
        Overview::new(folder).is_ok_and(|own| own.leader().or(own.upper_leader()).is_none())
    });
    let mut runs = Vec::new();
    for folder in if ready.is_empty() { &early } else { &ready } {
        let run = RunSummary::read(folder, common.memory())?;
        run.proved.faults.iter().for_each(|fault| line.say(format!("warning: {fault}")));
        runs.push(run);
    }
    for folder in early {
        line.say(format!("warning: {} has no bound yet, and is left out", folder.display()));
    }
    RunSummary::label_all(&mut runs);
    Ok(runs)
}
