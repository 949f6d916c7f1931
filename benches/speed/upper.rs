//! The upper bound's time and memory, and how soon both sides close in.

use std::time::{Duration, Instant};

use bitstuff::{Config, Constraint, Side, UpperCertificate};

use crate::instances::{in_child, peak_bytes};

/// A constraint and a box. Each pair of boxes is over ten times apart.
const BOXES: [(&str, &str); 4] = [
    ("name = 'rll(2,inf)'", "[3, 12]"),
    ("name = 'rll(2,inf)'", "[3, 15]"),
    // This one has no symmetry at all, and so a term for every pattern.
    ("forbidden = ['11', '10/.1', '1/0/1']", "[3, 10]"),
    ("forbidden = ['11', '10/.1', '1/0/1']", "[3, 12]"),
];
/// Enough for two stages of cooling, which is when the most vectors are held.
const EVALUATIONS: u64 = 130;
const BOTH_FOR: Duration = Duration::from_secs(60);

pub fn child(index: &str) {
    let (constraint, size) = BOXES[index.parse::<usize>().unwrap()];
    let text = format!("constraint = {{ {constraint} }}\nupper.size = {size}");
    let mut config: Config = text.parse().unwrap();
    (config.search.side, config.search.max_evaluations) = (Side::Upper, Some(EVALUATIONS));
    let began = Instant::now();
    let bound = config.find().unwrap().upper.unwrap();
    let seconds = began.elapsed().as_secs_f64();
    let (certificate, peak) = (UpperCertificate::new(&bound).unwrap(), peak_bytes());
    let began = Instant::now();
    certificate.verify().unwrap();
    println!("{} {peak} {seconds} {}", bound.patterns(), began.elapsed().as_secs_f64());
}

pub fn sizes() {
    println!(
        "| Constraint | Box | Patterns | Peak bytes a pattern | Evaluation, a pattern | `verify`, a pattern |"
    );
    println!("| --- | --- | --- | --- | --- | --- |");
    for (index, (constraint, size)) in BOXES.into_iter().enumerate() {
        let found = in_child(&["child-upper", &index.to_string()], 3600.0).unwrap();
        let [patterns, peak, solving, checking] = found[..] else {
            panic!("the child printed {found:?}")
        };
        println!(
            "| {constraint} | {size} | {patterns} | {:.0} | {:.1} ns | {:.0} ns |",
            peak / patterns,
            1e9 * solving / EVALUATIONS as f64 / patterns,
            1e9 * checking / patterns
        );
    }
}

pub fn interval() {
    let mut config = Config::new(Constraint::named("rll(2,inf)").unwrap());
    (config.search.side, config.search.any_scan) = (Side::Both, true);
    config.search.max_time = Some(BOTH_FOR);
    let found = config.find().unwrap();
    let (lower, upper) = (found.lower.unwrap().value(), found.upper.unwrap().value());
    println!(
        "After {BOTH_FOR:?}, rll(2,inf) is from {lower} to {upper}: {:.1e} wide.",
        upper - lower
    );
}
