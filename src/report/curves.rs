//! What the report plots.

use std::fmt;
use std::str::FromStr;

use super::RunSummary;
use super::axis::Scale;
use super::claims::Claim;
use super::plot::{Plot, Series, Style};
use super::run_summary::quantity;
use crate::base::text;
use crate::run::history::{Entry, History};
use crate::{Error, Result};

/// A linear axis shows a bound from when it came within this many of its last gaps of its last value.
const ZOOM: f64 = 20.0;
/// But it shows at least this many of its points.
const LEAST_SHOWN: usize = 3;
const UNCHECKED: &str = "As the search recorded them, and not checked from certificates.";

/// One of the plots.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Subject {
    Family,
    Sides,
    Width,
    Gap,
    Evaluations,
    Coins,
    Patterns,
}

/// In the page's order.
const SUBJECTS: [(&str, Subject); 7] = [
    ("family", Subject::Family),
    ("sides", Subject::Sides),
    ("width", Subject::Width),
    ("gap", Subject::Gap),
    ("evaluations", Subject::Evaluations),
    ("coins", Subject::Coins),
    ("patterns", Subject::Patterns),
];

impl FromStr for Subject {
    type Err = Error;
    fn from_str(name: &str) -> Result<Self> {
        text::choose("plot", name, &SUBJECTS)
    }
}

impl fmt::Display for Subject {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(text::name_of(self, &SUBJECTS))
    }
}

/// Bounds on different constraints are too far apart to share a linear axis.
pub fn is_family(runs: &[RunSummary]) -> bool {
    runs.iter().any(|run| !run.constraint.is_same(&runs[0].constraint))
}

/// The plots that have something to show for some runs, with the most telling first.
pub fn plots(runs: &[RunSummary]) -> Vec<(Subject, Plot)> {
    let is_family = is_family(runs);
    let has_upper = histories(runs).any(|own| !own.history.upper.is_empty());
    let of_encoders = |across, series| bounds_of_encoders(runs, across, series, is_family);
    let plot = |subject| match subject {
        Subject::Family => is_family.then(|| family(runs)),
        Subject::Sides => {
            has_upper.then(|| if is_family { sides_together(runs) } else { sides(runs) })
        }
        Subject::Width => Some(widths(runs)),
        Subject::Gap => Some(gaps(runs, "patterns", by_cost(runs, |entry| entry.patterns))),
        Subject::Evaluations => {
            Some(of_encoders("evaluations", histories(runs).map(Track::lower).collect()))
        }
        Subject::Coins => Some(of_encoders("coins", by_cost(runs, |entry| entry.coins))),
        Subject::Patterns => {
            (!is_family).then(|| of_encoders("patterns", by_cost(runs, |entry| entry.patterns)))
        }
    };
    SUBJECTS
        .into_iter()
        .filter_map(|(_, subject)| Some((subject, plot(subject)?.drawable()?)))
        .collect()
}

/// One island's history.
#[derive(Clone, Copy)]
struct Track<'a> {
    number: usize,
    run: &'a RunSummary,
    label: &'a str,
    history: &'a History,
}

fn histories(runs: &[RunSummary]) -> impl Iterator<Item = Track<'_>> {
    runs.iter().enumerate().flat_map(|(number, run)| {
        run.histories.iter().map(move |(label, history)| Track { number, run, label, history })
    })
}

fn series(run: Option<usize>, label: String, style: Style, points: Vec<(f64, f64)>) -> Series {
    Series { run, label, style, points, shown_from: 0, holds_until: None }
}

impl Track<'_> {
    /// The evaluations at each gain of either side, in order.
    fn moments(self) -> Vec<u64> {
        let lower = self.history.lower.iter().map(|entry| entry.evaluations);
        let mut moments =
            Vec::from_iter(lower.chain(self.history.upper.iter().map(|entry| entry.evaluations)));
        moments.sort();
        moments
    }

    fn in_time(self, what: &str, style: Style, points: impl Iterator<Item = (u64, f64)>) -> Series {
        let points = points.map(|(evaluations, bits)| (evaluations as f64, bits)).collect();
        let holds_until = self.moments().last().map(|&last| last as f64);
        Series {
            holds_until,
            ..series(Some(self.number), format!("{}, {what}", self.label), style, points)
        }
    }

    /// Without the bound that it had before it solved anything, unless that is all.
    fn lower(self) -> Series {
        let (entries, floor) = (&self.history.lower, self.run.constraint.floor());
        let solved = entries.iter().filter(|entry| entry.lp_min > floor || entries.len() == 1);
        self.in_time("lower", Style::Lower, solved.map(|entry| (entry.evaluations, entry.lp_min)))
    }

    fn upper(self) -> Series {
        let entries = self.history.upper.iter();
        self.in_time(
            "upper",
            Style::Upper,
            entries.map(|entry| (entry.evaluations, entry.upper_bound)),
        )
    }

    /// After each gain of either side, once both have a bound.
    fn width(self) -> Series {
        let History { lower, upper } = self.history;
        let width = |moment: u64| {
            let lower =
                lower[..lower.partition_point(|entry| entry.evaluations <= moment)].last()?;
            let upper =
                upper[..upper.partition_point(|entry| entry.evaluations <= moment)].last()?;
            Some((moment, upper.upper_bound - lower.lp_min))
        };
        self.in_time("width", Style::Lower, self.moments().into_iter().filter_map(width))
    }
}

/// For each run, the best `lp_min` at each cost or less.
fn by_cost(runs: &[RunSummary], cost: fn(&Entry) -> u64) -> Vec<Series> {
    let of_run = |(number, run): (usize, &RunSummary)| {
        let (mut shapes, mut best) = (run.shapes(), f64::MIN);
        shapes.sort_by(|a, b| cost(a).cmp(&cost(b)).then(b.lp_min.total_cmp(&a.lp_min)));
        shapes.retain(|entry| {
            let rises = entry.lp_min > best;
            best = entry.lp_min.max(best);
            rises
        });
        let points = shapes.iter().map(|entry| (cost(entry) as f64, entry.lp_min)).collect();
        series(Some(number), run.name.clone(), Style::Lower, points)
    };
    runs.iter().enumerate().map(of_run).collect()
}

/// A run's last `lp_min` and upper bound. The estimate stands in for a side that it lacks.
fn last_ends(run: &RunSummary) -> Option<[f64; 2]> {
    let all = || run.histories.iter().map(|(_, history)| history);
    let lower = all().filter_map(|own| Some(own.lower.last()?.lp_min)).reduce(f64::max);
    let upper = all().filter_map(|own| Some(own.upper.last()?.upper_bound)).reduce(f64::min);
    let estimate = run.capacity.map(|capacity| capacity.estimate);
    Some([lower.or(estimate)?, upper.or(estimate)?])
}

/// Each series, with the axes kept to where it closes in.
fn zoomed(runs: &[RunSummary], mut all: Vec<Series>) -> Vec<Series> {
    for own in &mut all {
        let ends = own.run.and_then(|run| last_ends(&runs[run]));
        if let Some(([lower, upper], &(_, last))) = ends.zip(own.points.last()) {
            let is_far =
                |&(_, bits): &(f64, f64)| (bits - last).abs() > ZOOM * (upper - lower).abs();
            let far = own.points.iter().take_while(|point| is_far(point)).count();
            own.shown_from = far.min(own.points.len().saturating_sub(LEAST_SHOWN));
        }
    }
    all
}

/// Each series with its heights changed by a function of its run. `None` leaves one out.
fn relative(
    runs: &[RunSummary],
    mut all: Vec<Series>,
    height: fn(&RunSummary, f64) -> Option<f64>,
) -> Vec<Series> {
    for own in &mut all {
        let changed = |&(x, bits): &(f64, f64)| Some((x, height(&runs[own.run?], bits)?));
        own.points = own.points.iter().filter_map(changed).collect();
    }
    all
}

fn plot(
    runs: &[RunSummary],
    title: String,
    across: &'static str,
    up: (&'static str, Scale),
    series: Vec<Series>,
) -> Plot {
    let runs = runs.iter().map(|run| run.label.clone()).collect();
    Plot { title, across: (across, Scale::Log), up, series, runs, note: UNCHECKED }
}

fn both_sides(runs: &[RunSummary]) -> Vec<Series> {
    histories(runs).flat_map(|own| [own.upper(), own.lower()]).collect()
}

fn sides(runs: &[RunSummary]) -> Plot {
    let title = format!("The bounds close in on the {}", quantity(runs));
    plot(
        runs,
        title,
        "evaluations",
        ("bits per cell", Scale::Linear),
        zoomed(runs, both_sides(runs)),
    )
}

fn sides_together(runs: &[RunSummary]) -> Plot {
    let from_middle = |run: &RunSummary, bits: f64| {
        last_ends(run).map(|[lower, upper]| bits - (lower + upper) / 2.0)
    };
    let series = relative(runs, both_sides(runs), from_middle);
    let distances = series.iter().flat_map(|own| &own.points).map(|(_, bits)| bits.abs());
    let least = distances.filter(|&distance| distance > 0.0).fold(1.0, f64::min);
    let up = (
        "bound − middle of the last interval",
        Scale::SignedLog((least / 2.0).log10().floor() as i32),
    );
    Plot { up, series, ..sides(runs) }
}

fn widths(runs: &[RunSummary]) -> Plot {
    let title = "From the encoder's rate to the upper bound".to_owned();
    let up = ("upper bound − lp_min", Scale::Log);
    plot(runs, title, "evaluations", up, histories(runs).map(Track::width).collect())
}

fn gaps(runs: &[RunSummary], across: &'static str, series: Vec<Series>) -> Plot {
    let gap = |run: &RunSummary, bits: f64| run.capacity.map(|capacity| capacity.estimate - bits);
    let title = format!("The encoder's gap to the estimate, against {across}");
    plot(runs, title, across, ("estimate − lp_min", Scale::Log), relative(runs, series, gap))
}

fn bounds_of_encoders(
    runs: &[RunSummary],
    across: &'static str,
    series: Vec<Series>,
    is_family: bool,
) -> Plot {
    if is_family {
        return gaps(runs, across, series);
    }
    let title = format!("The encoder's bound, against {across}");
    plot(runs, title, across, ("lp_min", Scale::Linear), zoomed(runs, series))
}

/// Each member's proved interval, and a line through their lower ends.
fn family(runs: &[RunSummary]) -> Plot {
    let ends = |number: usize| {
        let [lower, upper, _] = runs[number].proved.claims();
        [lower, upper]
            .map(|end| Vec::from_iter(end.map(Claim::value).map(|bits| (number as f64, bits))))
    };
    let trend = (0..runs.len()).flat_map(|number| ends(number)[0].first().copied());
    let mut all = vec![series(None, String::new(), Style::Link, trend.collect())];
    for (number, run) in runs.iter().enumerate() {
        let [lower, upper] = ends(number);
        let parts = [
            (Style::Link, [&lower[..], &upper].concat()),
            (Style::Lower, lower),
            (Style::Upper, upper),
        ];
        all.extend(
            parts.map(|(style, points)| series(Some(number), run.label.clone(), style, points)),
        );
    }
    Plot {
        title: format!("Proved bounds on the {}", quantity(runs)),
        across: ("", Scale::Named(runs.iter().map(|run| run.label.clone()).collect())),
        up: ("bits per cell", Scale::Linear),
        series: all,
        runs: Vec::new(),
        note: "",
    }
}
