//! The HTML report: one page with inline SVG and no script, which needs no network.

mod curves;
mod drawings;
mod fragments;
mod plot;
mod run_summary;
mod scheme;
mod squares;
mod table;

use html_escape::encode_text;
use plot::Plot;
pub use run_summary::RunSummary;
pub use table::{Table, is_table};

use crate::Result;

const STYLE: &str = include_str!("style.css");

pub fn page(runs: &[RunSummary]) -> Result<String> {
    let table = Table::new(runs);
    let quantity = run_summary::quantity(runs);
    let rate = if quantity == "capacity" { "rate" } else { "weighted rate" };
    let sections = runs.iter().map(drawings::section).collect::<Result<String>>()?;
    Ok(format!(
        r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>bitstuff report</title>
<style>
{}</style>
<h1>Bounds on {quantity}</h1>
<div class="scroll">{}</div>
<p class="note">Figures are bits per cell. Each proved bound was checked from its certificate as this
page was written, and is blank if that failed. lp_max bounds the encoder's {rate}, not the {quantity},
and is far too high if it is marked as cut short.
The {quantity} estimate is no bound.</p>
<div class="plots">
{}</div>
{sections}<h2>The table, to copy</h2>
<h3>LaTeX</h3>
<pre id="latex">{}</pre>
<h3>CSV</h3>
<pre id="csv">{}</pre>
</html>
"#,
        STYLE,
        table.html(),
        curves::plots(runs).into_iter().map(Plot::figure).collect::<String>(),
        encode_text(&table.latex()),
        encode_text(&table.csv()),
    ))
}
