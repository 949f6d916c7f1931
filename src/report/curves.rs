//! What the report plots.

use super::RunSummary;
use super::plot::{Plot, Series};
use crate::run::history::{Entry, History};

/// Those of the interval come first. A side that no run has is left out.
pub fn plots(runs: &[RunSummary]) -> Vec<Plot> {
    let mut plots = Vec::new();
    if histories(runs).any(|(_, history, _)| !history.upper.is_empty()) {
        plots.extend(of_intervals(runs).into_iter().filter(|plot| !plot.series.is_empty()));
    }
    if runs.iter().any(|run| run.lower.is_some()) {
        plots.extend(of_encoders(runs));
    }
    plots
}

/// An island's label and history, and the bound that it had before it solved anything.
type Labelled<'a> = (&'a str, &'a History, f64);

fn histories(runs: &[RunSummary]) -> impl Iterator<Item = Labelled<'_>> {
    runs.iter().flat_map(|run| {
        run.histories.iter().map(|(label, history)| (&label[..], history, run.constraint.floor()))
    })
}

fn series(label: String, points: impl Iterator<Item = (u64, f64)>) -> Option<Series> {
    let points: Vec<_> = points.map(|(evaluations, bits)| (evaluations as f64, bits)).collect();
    (!points.is_empty()).then_some(Series { label, points })
}

fn lower_curve((label, history, floor): Labelled) -> Option<Series> {
    let solved =
        history.lower.iter().filter(|entry| entry.lp_min > floor || history.lower.len() == 1);
    series(label.to_owned(), solved.map(|entry| (entry.evaluations, entry.lp_min)))
}

fn of_intervals(runs: &[RunSummary]) -> [Plot; 2] {
    let sides = |(label, history, floor): Labelled| {
        let upper = history.upper.iter().map(|entry| (entry.evaluations, entry.upper_bound));
        [
            series(format!("{label}, upper"), upper),
            lower_curve((&format!("{label}, lower"), history, floor)),
        ]
    };
    let width = |(label, history, _): Labelled| series(label.to_owned(), widths(history));
    [
        Plot {
            id: "sides",
            title: "Bounds against evaluations",
            across: "evaluations",
            up: "bits per cell",
            log_up: false,
            series: histories(runs).flat_map(sides).flatten().collect(),
        },
        Plot {
            id: "width",
            title: "Width of the interval",
            across: "evaluations",
            up: "upper bound − lp_min",
            log_up: true,
            series: histories(runs).filter_map(width).collect(),
        },
    ]
}

/// The interval's width after each line of either side, once both have one.
fn widths(History { lower, upper }: &History) -> impl Iterator<Item = (u64, f64)> {
    let of_lower = lower.iter().map(|entry| entry.evaluations);
    let mut moments: Vec<u64> =
        of_lower.chain(upper.iter().map(|entry| entry.evaluations)).collect();
    moments.sort();
    moments.into_iter().filter_map(|moment| {
        let lower = lower[..lower.partition_point(|entry| entry.evaluations <= moment)].last()?;
        let upper = upper[..upper.partition_point(|entry| entry.evaluations <= moment)].last()?;
        Some((moment, upper.upper_bound - lower.lp_min))
    })
}

fn of_encoders(runs: &[RunSummary]) -> [Plot; 4] {
    let curves = histories(runs).filter_map(lower_curve).collect();
    // Each point is the best bound at that cost or less.
    let by_cost = |cost: fn(&Entry) -> u64, height: fn(&RunSummary, f64) -> f64| {
        let series = |run: &RunSummary| {
            let (mut shapes, mut best) = (run.shapes(), f64::MIN);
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
        runs.iter().filter(|run| run.lower.is_some()).map(series).collect()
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
            ..bound("gap", "Gap to the estimate", "patterns", by_cost(|e| e.patterns, gap))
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
