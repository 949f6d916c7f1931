//! A scheme's LP is that of the constraint that it stands for, written out by hand.

use super::forbidding;
use crate::support::{Scratch, number};

#[track_caller]
fn assert_same_bounds(with_scheme: &str, by_hand: &str) {
    let [first, second] = [with_scheme, by_hand].map(|config| {
        let scratch = Scratch::with(config);
        let bounds = scratch.json("bound c.toml --tolerance 1e-8 --certificate c.cert");
        [scratch.proved("c.cert"), number(&bounds["lp_max"])]
    });
    assert!(first[0] > 0.3, "{first:?}");
    assert!((0..2).all(|at| (first[at] - second[at]).abs() < 1e-6), "{first:?} and {second:?}");
}

#[test]
fn a_diagonal_scan_is_the_rewritten_constraint_by_rows() {
    // A step right is a line and a cell on, and a step down is a line on.
    let rest = "neighbors = '###/#o.'\ncoins = [{ p = 0.36 }]\n[window]\nstrip = 4";
    assert_same_bounds(
        &format!("{}[encoder]\nscan = [[1, 0], [-1, 1]]\n{rest}", forbidding(&["11", "1/1"])),
        &format!("{}[encoder]\n{rest}", forbidding(&["1./.1", "1/1"])),
    );
}

#[test]
fn extra_patterns_are_more_forbidden_ones() {
    let rest = "neighbors = '###/#o.'\ncoins = [{ p = 0.3 }]\n[window]\nstrip = 4";
    assert_same_bounds(
        &format!("{}[encoder]\nalso_forbidden = ['1./.1']\n{rest}", forbidding(&["11", "1/1"])),
        &format!("{}[encoder]\n{rest}", forbidding(&["11", "1/1", "1./.1"])),
    );
}

#[test]
fn classes_are_symbols_with_equal_probabilities_in_forced_contexts_too() {
    let constraint = "[constraint]\nalphabet = 5\nforbidden = ['[234][234]', '[234]/[234]']\n";
    let encoder = |keys: &str| {
        format!("{constraint}[encoder]\nneighbors = '.##/#o.'\n{keys}\n[window]\nstrip = 2")
    };
    assert_same_bounds(
        &encoder("classes = ['01', '234']\ncoins = [{ p = 0.45 }]"),
        &encoder("coins = [{ p = [0.275, 0.275, 0.15, 0.15, 0.15] }]"),
    );
}

#[test]
fn a_scheme_that_does_not_fit_is_refused_with_the_cause() {
    let faults = [
        ("scan = [[1, 1], [2, 2]]", "singular"),
        ("scan = [[2, 0], [0, 1]]", "misses a cell"),
        ("scan = [[1, 0]]", "2 steps"),
        ("scan = [[1, 0], [0, 9999999999]]", "scan"),
        ("scan = 'diagonal'", "scan"),
        ("classes = ['0', '1']", "2"),
        ("classes = ['0', '12', '2']", "2"),
        ("classes = ['01', '2']", "alike"),
        ("classes = ['012']", "classes"),
        ("also_forbidden = ['3']", "also_forbidden"),
        ("also_forbidden = ['0|0']", "more axes"),
        ("also_forbidden = '11'\nclasses = 3", "classes"),
        ("also_forbidden = ['0']", "also_forbidden"),
    ];
    for (keys, cause) in faults {
        let scratch = Scratch::with(&format!(
            "[constraint]\nalphabet = 3\nforbidden = ['[12][12]', '[12]/[12]']\n[encoder]\n{keys}"
        ));
        scratch.run("search c.toml --max-evaluations 50").ended(2).saying(&[cause]);
    }
}
