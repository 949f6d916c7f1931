//! The whole report: one HTML page with inline SVG and no script, which needs no network.

use html_escape::encode_text;

use super::run_summary::quantity;
use super::{RunSummary, curves, drawings, latex, tables};
use crate::Result;

pub const START: &str = r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>bitstuff report</title>"#;
pub const STYLE: &str = include_str!("style.css");

pub fn html(runs: &[RunSummary]) -> Result<String> {
    let results = tables::results(runs);
    let plots = curves::plots(runs).into_iter();
    let plots: String = plots
        .map(|(subject, plot)| format!("<figure id=\"{subject}\">{}</figure>\n", plot.inline()))
        .collect();
    let sections = runs
        .iter()
        .map(|run| drawings::section(run, runs.len() == 1))
        .collect::<Result<String>>()?;
    Ok(format!(
        r#"{START}
<style>
{STYLE}</style>
<h1>Bounds on {}</h1>
{}<div class="plots">
{plots}</div>
<p class="note">lp_min is the lower bound on an encoder's rate. For one plot as a file, add <code>--plot NAME -o plot.svg</code>.</p>
<h2>Detail</h2>
{}{sections}<h2>To copy</h2>
<h3>The first table, in LaTeX</h3>
<pre id="latex">{}</pre>
<h3>Every figure, as CSV</h3>
<pre id="csv">{}</pre>
<p class="note">Only the columns that are named "Proved" were checked from certificates.</p>
</html>
"#,
        quantity(runs),
        results.html(),
        tables::detail(runs).html(),
        encode_text(&latex::tabular(&results)),
        encode_text(&tables::detail_csv(runs)),
    ))
}
