//! The two tables of a report: the proved results, and the detail.

use super::RunSummary;
use super::claims::Rounded;
use super::run_summary::quantity;
use super::table::{Figure, Row, Table};
use crate::base::{rounding, text};

pub const RESULTS: [&str; 4] = ["Constraint", "Proved interval", "Width", "Encoder's rate"];
pub const DETAIL: [&str; 6] =
    ["Constraint", "Coins", "Patterns", "Seconds", "Rate at most†", "Estimate†"];
pub const RESULTS_CSV: &str =
    "Constraint,Proved at least,Proved at most,Width,Encoder's proved rate";
/// Scripts read these columns, so they keep their names and places.
pub const DETAIL_CSV: &str = "Run,Constraint,Proved,lp_min,lp_max,Capacity estimate,Capacity at most,Coins,\
                              Patterns,Evaluations,Seconds,Proved at most,Proved interval";
const CUT_SHORT: &str = "cut short";

/// Only what a certificate has just proved.
pub fn results(runs: &[RunSummary]) -> Table {
    let row = |run: &RunSummary| {
        let Rounded { lower, upper, width, rate } = run.proved.rounded();
        Row {
            title: run.label.clone(),
            figures: vec![Figure::Interval([lower, upper]), width.into(), rate.into()],
        }
    };
    Table {
        id: "results",
        caption: format!(
            "Proved bounds on the {}, and a proved lower bound on the best encoder's {}, in bits per cell and rounded outward.",
            quantity(runs),
            rate(runs)
        ),
        headings: &RESULTS,
        rows: runs.iter().map(row).collect(),
    }
}

pub fn detail(runs: &[RunSummary]) -> Table {
    let row = |run: &RunSummary| {
        let best = run.lower.as_ref().map(|best| best.recorded);
        let figures = vec![
            best.map(|best| text::count(best.coins)).into(),
            best.map(|best| text::count(best.patterns)).into(),
            Figure::Number(format!("{:.1}", run.seconds)),
            if says_nothing(run) { Figure::Missing } else { lp_max(run) },
            estimate(run).into(),
        ];
        Row { title: run.label.clone(), figures }
    };
    Table {
        id: "detail",
        caption: format!(
            "The best encoder's coins, the patterns of its window, and an upper bound on its {}. The estimate of the {} is no bound.",
            rate(runs),
            quantity(runs)
        ),
        headings: &DETAIL,
        rows: runs.iter().map(row).collect(),
    }
}

pub fn results_csv(runs: &[RunSummary]) -> String {
    let row = |run: &RunSummary| {
        let Rounded { lower, upper, width, rate } = run.proved.rounded();
        vec![Some(inert(&run.label)), lower, upper, width, rate]
    };
    csv(RESULTS_CSV, runs.iter().map(row))
}

pub fn detail_csv(runs: &[RunSummary]) -> String {
    let row = |run: &RunSummary| {
        let (best, proved) = (run.lower.as_ref().map(|best| best.recorded), &run.proved);
        let interval = proved.lower.as_ref().zip(proved.upper.as_ref());
        vec![
            Some(inert(&run.name)),
            Some(inert(&run.title())),
            proved.rate.clone(),
            best.map(|best| rounding::stored_lower(best.lp_min)),
            best.and_then(|best| best.lp_max).map(|_| lp_max(run).text()),
            estimate(run),
            least_upper_bound(run).map(rounding::upper),
            best.map(|best| best.coins.to_string()),
            best.map(|best| best.patterns.to_string()),
            Some(run.evaluations.to_string()),
            Some(format!("{:.1}", run.seconds)),
            proved.upper.clone(),
            interval.map(|(lower, upper)| format!("[{lower}, {upper}]")),
        ]
    };
    csv(DETAIL_CSV, runs.iter().map(row))
}

fn rate(runs: &[RunSummary]) -> &'static str {
    if quantity(runs) == "capacity" { "rate" } else { "weighted rate" }
}

fn lp_max(run: &RunSummary) -> Figure {
    let Some(best) = &run.lower else { return Figure::Missing };
    match best.recorded.lp_max.map(rounding::upper) {
        Some(number) if best.lp_max_is_cut_short => Figure::Remarked(number, CUT_SHORT),
        number => number.into(),
    }
}

/// Whether `lp_max` was cut short above the upper bound, which no rate can pass.
fn says_nothing(run: &RunSummary) -> bool {
    let [_, upper, _] = run.proved.claims();
    let loose = run.lower.as_ref().filter(|best| best.lp_max_is_cut_short);
    loose
        .and_then(|best| best.recorded.lp_max)
        .zip(upper)
        .is_some_and(|(rate, upper)| rate > upper.value())
}

fn estimate(run: &RunSummary) -> Option<String> {
    run.capacity.map(|found| format!("{:.7}", found.estimate))
}

/// That of the run, or the one that comes with the estimate.
fn least_upper_bound(run: &RunSummary) -> Option<f64> {
    let proved = run.proved.upper.as_ref().and_then(|claim| claim.parse().ok());
    let found = run.capacity.map(|found| found.upper_bound);
    proved.map(f64::next_up).into_iter().chain(found).reduce(f64::min)
}

/// A spreadsheet would run text that starts like a formula.
fn inert(text: &str) -> String {
    let mark = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    format!("{mark}{text}")
}

fn csv(headings: &str, rows: impl Iterator<Item = Vec<Option<String>>>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in rows {
        let cells = row.into_iter().map(Option::unwrap_or_default);
        writer.write_record(cells).expect("rows are equally long, and memory takes any write");
    }
    format!("{headings}\n{}", String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()))
}
