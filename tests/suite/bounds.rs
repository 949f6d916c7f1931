//! `bound`, against the reference values.

use crate::support::{Scratch, number, project, references};

/// The table has nine places, and the JSON ten.
const ROUNDING: f64 = 5e-10;

fn matches_the_references(solver: &str, accuracy: f64) {
    let scratch = Scratch::new();
    for (file, patterns, low, high) in references() {
        let found = scratch.json(&format!("bound '{file}' --solver {solver} --certificate c"));
        let (lp_min, lp_max) = (number(&found["lp_min"]), number(&found["lp_max"]));
        assert_eq!(
            (&found["patterns"], &found["solver"]),
            (&patterns.into(), &solver.into()),
            "{file}"
        );
        assert!((-ROUNDING..accuracy).contains(&(low - lp_min)), "{file}: {lp_min}");
        assert!((-ROUNDING..accuracy).contains(&(lp_max - high)), "{file}: {lp_max}");
        assert!((0.0..1e-9).contains(&(lp_min - scratch.proved("c"))), "{file}");
    }
}

#[test]
fn the_sweep_solver_matches_every_reference_value() {
    matches_the_references("sweep", 2e-6);
}

#[test]
#[cfg(feature = "highs")]
fn highs_matches_every_reference_value() {
    matches_the_references("highs", 3e-7);
}

#[test]
#[cfg(feature = "highs")]
fn the_running_example_prints_the_papers_figures() {
    let out = Scratch::new()
        .run(&format!("bound '{}'", project("tests/reference/kings-paper.toml")))
        .ended(0)
        .out;
    for expected in
        ["0.42430953", "0.42442765", "# # o .", "p = 0.258132  in 000/00", "122 patterns"]
    {
        assert!(out.contains(expected), "{out}");
    }
}

#[test]
#[cfg(not(feature = "highs"))]
fn a_build_without_highs_says_so() {
    let line = format!("bound '{}' --solver highs", project("tests/reference/rwim.toml"));
    Scratch::new().run(&line).ended(2).saying(&["no HiGHS", "sweep"]);
}

#[test]
fn a_bound_of_zero_from_a_frozen_encoder_is_explained() {
    let line = format!("bound '{}'", project("tests/reference/coloring-3.toml"));
    let out = Scratch::new().run(&line).ended(0).saying(&["lp_min is 0", "freezes"]).out;
    assert!(out.contains("lp_min       0.00000000"), "{out}");
}

#[test]
fn the_sweep_solver_climbs_from_a_start_where_one_pattern_holds_all_the_weight() {
    // Each 0 forces a 1, so a toss gives H(p) bits in 2 - p cells.
    for p in [0.5f64, 0.6, 0.7, 0.9] {
        let encoder = format!("encoder = {{ neighbors = '#o', coins = [{{ p = {p} }}] }}");
        let scratch =
            Scratch::with(&format!("constraint.forbidden = ['00']\n{encoder}\nwindow.strip = 1"));
        let rate = -(p * p.log2() + (1.0 - p) * (1.0 - p).log2()) / (2.0 - p);
        let found = number(&scratch.json("bound c.toml --solver sweep")["lp_min"]);
        assert!((0.0..1e-6).contains(&(rate - found)), "p = {p}: {found} for {rate}");
    }
}

#[test]
fn a_slow_lp_meets_its_tolerance_and_one_that_cannot_says_so() {
    let config = |columns: u32| {
        Scratch::with(&format!(
            "constraint.name = 'rll(2,inf)'\nwindow = {{ r = 3, s = {columns}, t = 0 }}\n\
             encoder = {{ neighbors = '..#/..#/##o', coins = [{{ p = 0.2885 }}] }}"
        ))
    };
    let met = config(12).json("bound c.toml --min-only --solver sweep --tolerance 1e-6");
    let error = 0.44225686 - number(&met["lp_min"]);
    assert!((-5e-9..1e-6).contains(&error) && number(&met["estimated_error"]) <= 1e-6, "{met}");

    let line = "bound c.toml --min-only --solver sweep --tolerance 1e-12 --json";
    let missed = config(6).run(line).ended(0).saying(&["was not reached"]).json();
    assert!(number(&missed["estimated_error"]) > 1e-12, "{missed}");
}
