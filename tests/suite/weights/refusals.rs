//! How weights are written, and what is refused.

use bitstuff::{Config, Constraint, Description};

use super::config;
use crate::support::Scratch;

#[track_caller]
fn refused(keys: &str, words: &[&str]) {
    let error = format!("[constraint]\n{keys}").parse::<Config>().unwrap_err().to_string();
    assert!(words.iter().all(|word| error.contains(word)), "{keys}: {error}");
}

#[test]
fn a_weight_that_is_out_of_range_is_refused_by_name() {
    for (weight, cause) in [
        ("0", "`forbidden`"),
        ("-0.0", "`forbidden`"),
        ("-2", "negative"),
        ("inf", "not finite"),
        ("nan", "not finite"),
        ("1e10", "from 1e-9 to 1e9"),
        ("9e-10", "from 1e-9 to 1e9"),
        ("'heavy'", "no number"),
        ("'0.12345678901234567890'", "too many digits"),
        ("true", "must be a number"),
    ] {
        refused(
            &format!("[constraint.weights]\n1 = 2\n'1/0' = {weight}"),
            &["\"1/0\"", cause, "line 4"],
        );
    }
    refused("weights = [2]", &["a table of patterns"]);
    refused("weights = { 1.1 = 2 }", &["in quotes"]);
    refused("weights = { 2 = 2 }", &["\"2\"", "alphabet"]);
    refused("labels = '010'\nweights = { 2 = 2 }", &["\"2\""]);
    refused("dimension = 2\nweights = { '1|1' = 2 }", &["3-D"]);

    let mut description = Description::default();
    description.weights = (0..12).map(|gap| (format!("1{}1", ".".repeat(gap)), 1e9)).collect();
    assert!(Constraint::described(&description).unwrap_err().to_string().contains("over 1e100"));
    description.weights = (0..1001).map(|word| (format!("{word:010b}"), 2.0)).collect();
    assert!(Constraint::described(&description).unwrap_err().to_string().contains("over 1,000"));
}

#[test]
fn a_pattern_has_one_weight_however_it_is_written() {
    refused("weights = { 1 = 2, '.1' = 3 }", &["\"1\"", "two weights"]);
    refused("weights = { '[01]1' = 2, '1[01]' = 1 }", &["\"11\"", "two weights"]);
    refused("weights = { 01 = 2, '1/0' = 3 }\nsymmetries = ['rotations']", &["two weights"]);

    let weights = |keys: &str| config(keys).constraint().weights();
    let once = weights("weights = { 01 = 0.5, 10 = 0.5, 11 = 0.5 }");
    assert_eq!(weights("weights = { '[01]1' = '0.50', '../1[01]' = 5e-1 }"), once);
    assert_eq!(
        weights("weights = { 0 = 0.1 }\nsymmetries = ['complement']"),
        [("[01]".to_owned(), 0.1)]
    );
    // A built-in's own symmetries add no images.
    assert_eq!(weights("name = 'knights'\nweights = { 11 = 2 }").len(), 1);

    let given = config("name = 'even'\nweights = { 1 = 0.30000000000000004, '0/0' = 1e-9 }");
    let again: Config = given.constraint().to_toml().parse().unwrap();
    assert_eq!(
        again.constraint().weights(),
        [("0/0".to_owned(), 1e-9), ("1".to_owned(), 0.1 + 0.2)]
    );
    assert_eq!(
        (again.constraint().builtin_name(), again.constraint().count(3, 3).unwrap()),
        (None, "240".to_owned())
    );
}

#[test]
fn a_given_shape_must_hold_the_weighted_patterns() {
    refused(
        "weights = { '1/1' = 2 }\n[encoder]\nneighbors = '#o'",
        &["weighted pattern", "[-1, 0]"],
    );
    refused("weights = { 11 = 2 }\n[encoder]\nscan = [[1, 0], [0, 2]]", &["misses a cell"]);
    refused("alphabet = 3\nweights = { 1 = 2 }\n[encoder]\nclasses = ['0', '12']", &["not alike"]);

    let search = |upper: &str| {
        let scratch =
            Scratch::with(&format!("[constraint]\nweights = {{ 11 = 2 }}\n[upper]\n{upper}"));
        scratch.run("search c.toml --side upper --max-evaluations 300")
    };
    search("size = [2, 2]").ended(0);
    search("size = [2, 2]\ncell = [1, 0]").ended(2).saying(&["`cell = [1, 1]`"]);
    search("size = [3, 1]").ended(2).saying(&["`size` of at least [1, 2]"]);
}

#[test]
fn a_run_with_other_weights_is_another_problem() {
    let scratch = Scratch::with("[constraint]\nname = 'kings'\nweights = { 1 = 2 }");
    scratch.json("search c.toml --max-evaluations 200");
    scratch.write("c.toml", "[constraint]\nname = 'kings'\nweights = { '1.' = 2.0, 00 = 1 }");
    scratch.run("search c.toml --max-evaluations 400").ended(0).saying(&["resuming"]);
    scratch.write("c.toml", "[constraint]\nname = 'kings'\nweights = { 1 = 3 }");
    scratch.run("search c.toml --max-evaluations 600").ended(2).saying(&["constraint.weights"]);
}
