//! The upper bound's time and memory.

use std::time::Instant;

use bitstuff::{Config, Side};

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
