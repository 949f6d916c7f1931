//! The upper bound's time and memory, and how soon both sides close in.

use std::time::{Duration, Instant};

use bitstuff::{Config, Constraint, Side};

use crate::instances::{in_child, peak_bytes};

/// A constraint, a box and its first tested cell. Each pair of boxes is over ten times apart.
const BOXES: [(&str, &str, &str); 4] = [
    ("name = 'rll(2,inf)'", "[3, 12]", "[2, 4]"),
    ("name = 'rll(2,inf)'", "[3, 15]", "[2, 7]"),
    // This one has no symmetry at all, and so a term for every pattern.
    ("forbidden = ['11', '10/.1', '1/0/1']", "[3, 10]", "[2, 2]"),
    ("forbidden = ['11', '10/.1', '1/0/1']", "[3, 12]", "[2, 4]"),
];
/// Enough for two stages of cooling, which is when the most vectors are held.
const EVALUATIONS: u64 = 130;

/// The constraints with no mirror that `docs/records.md` has.
const UNMIRRORED: [&str; 6] = ["rll(2,inf)", "rll(3,inf)", "rll(0,2)", "rll(0,3)", "nib", "no-101"];
const WIDTHS: [f64; 2] = [1e-3, 1e-4];
const PATIENCE: Duration = Duration::from_secs(60);
const SHORT_AND_LONG: [Duration; 2] = [Duration::from_secs(30), Duration::from_secs(300)];

/// A short search on one of the boxes, with five tested cells.
pub fn on_a_box(index: usize) -> Config {
    let (constraint, size, cell) = BOXES[index];
    let tests = format!("[{{ cell = {cell}, shares = [2, 3, 3, 2, 1] }}]");
    let text =
        format!("constraint = {{ {constraint} }}\nupper = {{ size = {size}, tests = {tests} }}");
    let mut config: Config = text.parse().unwrap();
    (config.search.side, config.search.max_evaluations) = (Side::Upper, Some(EVALUATIONS));
    config
}

pub fn child(index: &str) {
    let (config, began) = (on_a_box(index.parse().unwrap()), Instant::now());
    let bound = config.find().unwrap().upper.unwrap();
    println!("{} {} {}", bound.patterns(), peak_bytes(), began.elapsed().as_secs_f64());
}

pub fn sizes() {
    println!("| Constraint | Box | Patterns | Peak bytes a pattern | Evaluation, a pattern |");
    println!("| --- | --- | --- | --- | --- |");
    for (index, (constraint, size, _)) in BOXES.into_iter().enumerate() {
        let found = in_child(&["child-upper", &index.to_string()], 3600.0).unwrap();
        let [patterns, peak, seconds] = found[..] else { panic!("the child printed {found:?}") };
        println!(
            "| {constraint} | {size} | {patterns} | {:.0} | {:.1} ns |",
            peak / patterns,
            1e9 * seconds / EVALUATIONS as f64 / patterns,
        );
    }
}

/// The width that both sides prove in some time, unless they reach a gap sooner, and the seconds that it took.
fn width(name: &str, max_time: Duration, gap: Option<f64>) -> (f64, f64) {
    let mut config = Config::new(Constraint::named(name).unwrap());
    (config.search.side, config.search.any_scan) = (Side::Both, true);
    (config.search.max_time, config.search.gap) = (Some(max_time), gap);
    let began = Instant::now();
    let found = config.find().unwrap();
    (found.upper_bound().unwrap() - found.lower_bound().unwrap(), began.elapsed().as_secs_f64())
}

pub fn to_widths() {
    println!("| Constraint | Width 1e-3 | 1e-4 |\n| --- | --- | --- |");
    for name in UNMIRRORED {
        let cell = |gap: f64| match width(name, PATIENCE, Some(gap)) {
            (width, seconds) if width <= gap => format!("{seconds:.2} s"),
            _ => format!("over {} s", PATIENCE.as_secs()),
        };
        println!("| {name} | {} |", WIDTHS.map(cell).join(" | "));
    }
}

pub fn longer_runs() {
    println!("| Constraint | Width after 30 s | After 300 s | Ratio |\n| --- | --- | --- | --- |");
    for name in UNMIRRORED {
        let [short, long] = SHORT_AND_LONG.map(|time| width(name, time, None).0);
        println!("| {name} | {short:.1e} | {long:.1e} | {:.2} |", long / short);
    }
}
