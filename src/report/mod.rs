//! The HTML report: one page with inline SVG and no script, which needs no network.

mod drawings;
mod plot;
mod run_summary;
mod scheme;
mod squares;
mod table;

use html_escape::encode_text;
use plot::{Plot, Series};
pub use run_summary::RunSummary;
use table::Table;

use crate::Result;
use crate::run::history::Entry;

pub fn page(runs: &[RunSummary]) -> Result<String> {
    let table = Table::new(runs);
    let sections = runs.iter().map(drawings::section).collect::<Result<String>>()?;
    Ok(format!(
        r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>bitstuff report</title>
<style>
{}</style>
<h1>Lower bounds on capacity</h1>
<div class="scroll">{}</div>
<p class="note">Figures are bits per cell. “Proved” was checked from the run's certificate as this
page was written, and is blank if that failed. lp_max bounds the encoder's rate, not the capacity.
The capacity estimate is no bound.</p>
<div class="plots">
{}</div>
{sections}<h2>The table, to copy</h2>
<h3>LaTeX</h3>
<pre id="latex">{}</pre>
<h3>CSV</h3>
<pre id="csv">{}</pre>
</html>
"#,
        include_str!("style.css"),
        table.html(),
        plots(runs).map(Plot::figure).concat(),
        encode_text(&table.latex()),
        encode_text(&table.csv()),
    ))
}

fn plots(runs: &[RunSummary]) -> [Plot; 4] {
    let curve = |(label, history): &(String, Vec<Entry>)| {
        let solved = history.iter().filter(|entry| entry.lp_min > 0.0 || history.len() == 1);
        Series {
            label: label.clone(),
            points: solved.map(|entry| (entry.evaluations as f64, entry.lp_min)).collect(),
        }
    };
    let curves = runs.iter().flat_map(|run| &run.histories).map(curve).collect();
    // Each point is the best bound at that cost or less.
    let by_cost = |cost: fn(&Entry) -> u64, height: fn(&RunSummary, f64) -> f64| {
        let series = |run: &RunSummary| {
            let (mut shapes, mut best) = (run.shapes(), 0.0);
            shapes.sort_by(|a, b| cost(a).cmp(&cost(b)).then(b.lp_min.total_cmp(&a.lp_min)));
            shapes.retain(|entry| {
                let rises = entry.lp_min > best;
                best = entry.lp_min.max(best);
                rises
            });
            let points = shapes
                .iter()
                .map(|entry| (cost(entry) as f64, height(run, entry.lp_min)))
                .collect();
            Series { label: run.name.clone(), points }
        };
        runs.iter().map(series).collect()
    };
    let gap = |run: &RunSummary, bound: f64| {
        run.capacity.map_or(f64::NAN, |capacity| capacity.estimate - bound)
    };
    let bound =
        |id, title, across, series| Plot { id, title, across, up: "lp_min", log_up: false, series };
    [
        Plot {
            up: "estimate − lp_min",
            log_up: true,
            ..bound(
                "gap",
                "Gap to the estimated capacity",
                "patterns",
                by_cost(|e| e.patterns, gap),
            )
        },
        bound("evaluations", "Bound against evaluations", "evaluations", curves),
        bound("coins", "Bound against coins", "coins", by_cost(|e| e.coins, |_, bound| bound)),
        bound(
            "patterns",
            "Bound against patterns",
            "patterns",
            by_cost(|e| e.patterns, |_, bound| bound),
        ),
    ]
}
