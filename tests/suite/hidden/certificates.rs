//! Each way to a false bound on a constraint with hidden symbols is refused.

use bitstuff::{Certificate, Interval};
use serde_json::{Value, json};

use super::{config, from_above, proved, proved_above, searched};
use crate::formats::samples_of;

const HALF: u64 = 1 << 51;

fn verified(certificate: &Value) -> Result<String, String> {
    let theorem =
        Certificate::from_bytes(certificate.to_string().as_bytes()).and_then(|own| own.verify());
    theorem.map(|own| own.lower_bound().to_owned()).map_err(|error| error.to_string())
}

#[track_caller]
fn refused(certificate: &Value, cause: &str) {
    let refusal = verified(certificate).unwrap_err();
    assert!(refusal.contains(cause), "{refusal}");
}

/// A fair coin on two free symbols, which proves 1 bit. `changes` replace its fields.
fn fair(changes: Value) -> Value {
    let mut certificate = json!({
        "format": "bitstuff-certificate", "version": 3, "side": "lower", "claim": "0.999",
        "dimension": 2, "alphabet": 2, "forbidden": [], "tile": "0", "neighbors": [[0, -1]],
        "interior": [[0, 0]], "boundary": [[0, -1]], "shifts": [[1, 0]], "scored": [[0, 0]],
        "coins": [["0", [HALF, HALF]], ["1", [HALF, HALF]]], "potentials": [[0]],
    });
    certificate.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    certificate
}

#[test]
fn a_choice_that_leaves_no_trace_proves_nothing() {
    assert_eq!(verified(&fair(json!({ "labels": [1, 0] }))).unwrap(), "0.999");
    refused(&fair(json!({ "labels": [0, 0] })), "one label in two ways");
    assert!(searched(config("labels = '00'"), 3000).is_none_or(|bound| proved(&bound) == 0.0));

    // Three hidden symbols in two classes show two labels, whatever the sizes of the classes.
    let classes = json!({ "alphabet": 3, "labels": [0, 1, 1], "classes": ["0", "12"] });
    assert!(verified(&fair(classes.clone())).is_ok());
    let mut greedy = fair(classes);
    greedy["claim"] = json!("1.001");
    refused(&greedy, "prove only");
    refused(
        &fair(json!({ "alphabet": 3, "labels": [0, 0, 1], "classes": ["0", "12"] })),
        "two ways",
    );
}

#[test]
fn states_that_read_alike_prove_nothing() {
    // The symbol is a state AND the left one, so it never spells 101.
    let reads = json!([["00", 0], ["01", 0], ["10", 0], ["11", 1]]);
    let cover = json!({ "states": 2, "block": [[0, -1], [0, 0]], "reads": reads });
    refused(&fair(json!({ "forbidden": ["101"], "cover": cover })), "one label in two ways");
    let as_one_class = json!({ "forbidden": ["101"], "cover": cover, "classes": ["01"] });
    refused(&fair(as_one_class), "no partition");
}

#[test]
fn a_cover_that_spells_a_forbidden_pattern_is_refused() {
    let differences = json!([["00", 0], ["01", 1], ["10", 1], ["11", 0]]);
    let cover =
        |block: Value, reads: &Value| json!({ "states": 2, "block": block, "reads": reads });
    let good = cover(json!([[0, -1], [0, 0]]), &differences);
    assert!(verified(&fair(json!({ "cover": good }))).is_ok());
    for pattern in ["11", "1/1", "0./.1", "1"] {
        refused(
            &fair(json!({ "forbidden": [pattern], "cover": good })),
            "spell a forbidden pattern",
        );
    }
    refused(&fair(json!({ "cover": cover(json!([[-1, 0], [0, 0]]), &differences) })), "the block");
    refused(&fair(json!({ "cover": cover(json!([[0, 0]]), &json!([["0", 0]])) })), "has no class");
    refused(
        &fair(json!({ "cover": cover(json!([[0, 0]]), &json!([["0", 0], ["1", 2]])) })),
        "unknown class",
    );
    refused(&fair(json!({ "cover": good, "version": 2 })), "version 3");

    let stated =
        "name = 'hard-square'\n[encoder.cover]\nstates = ['a', 'b']\nreads = [['0', 0], ['1', 1]]";
    let error = format!("[constraint]\n{stated}").parse::<bitstuff::Config>().unwrap_err();
    assert!(error.to_string().contains("read as a forbidden pattern"), "{error}");
}

#[test]
fn phases_are_tied_along_an_axis_of_period_one_too() {
    // Half of the columns are 0s, and the others avoid 1/1. Rows that slipped would prove 0.5.
    let keys = "forbidden = '1/1'\nperiod = [1, 2]\nat = [{ phases = [[0, 1]], forbidden = '1' }]";
    let capacity = ((1.0 + 5f64.sqrt()) / 2.0).log2() / 2.0;
    let (lower, upper) = (searched(config(keys), 4000).unwrap(), from_above(config(keys)).unwrap());
    assert!((capacity - 1e-4..=capacity).contains(&proved(&lower)));
    assert!((capacity..capacity + 1e-3).contains(&proved_above(&upper)));

    let periodic = json!({ "period": [1, 2], "at": [{ "phases": [[0, 1]], "forbidden": ["1"] }] });
    refused(&fair(periodic.clone()), "tile");
    let mut rows_alone = fair(periodic);
    rows_alone["tile"] = json!("02");
    refused(&rows_alone, "do not cover");
    rows_alone["scan"] = json!([[2, 0], [0, 1]]);
    refused(&rows_alone, "the scan misses");
}

#[test]
fn a_graph_keeps_the_part_that_walks_leave() {
    let keys = "graph = [['a', 0, 'a'], ['a', 1, 'a'], ['a', 2, 'b'], ['b', 0, 'b']]";
    assert!(proved_above(&from_above(config(keys)).unwrap()) >= 1.0);
    assert!(config(keys).constraint().capacity(2000).unwrap().upper_bound >= 1.0);
    assert!((0.99..=1.0).contains(&proved(&searched(config(keys), 35_000).unwrap())));
}

#[test]
fn a_graph_that_is_not_deterministic_counts_each_word_once() {
    // Every word has many walks, so the walks would give 2 bits.
    let edges = (0..8).map(|bits| [bits & 1, bits >> 1 & 1, bits >> 2]).collect::<Vec<_>>();
    let keys = format!("rows = {edges:?}");
    assert!((0.999..=1.0).contains(&proved(&searched(config(&keys), 2000).unwrap())));
    assert!((1.0..1.001).contains(&proved_above(&from_above(config(&keys)).unwrap())));
}

#[test]
fn only_theorems_on_the_same_rules_are_joined() {
    let edges = |last: u8| format!("graph = [['a', 0, 'a'], ['a', 1, 'b'], ['b', {last}, 'a']]");
    let at =
        |phase: &str| format!("period = [1, 2]\nat = [{{ phases = [{phase}], forbidden = '11' }}]");
    let labels = |text: &str| format!("forbidden = ['11', '22']\nlabels = '{text}'");
    let plain = "forbidden = []".to_owned();
    let all = [edges(0), edges(1), at("[0, 0]"), at("[0, 1]"), labels("011"), labels("001"), plain];
    let theorems = all.each_ref().map(|keys| from_above(config(keys)).unwrap().verify().unwrap());
    for (a, one) in theorems.iter().enumerate() {
        for (b, other) in theorems.iter().enumerate() {
            assert_eq!(Interval::of(one.clone(), other.clone()).is_ok(), a == b, "{a} and {b}");
        }
        assert_eq!(one.constraint().to_toml(), config(&all[a]).constraint().to_toml());
        assert_eq!(one.constraint().builtin_name().is_some(), a == 6);
    }
}

#[test]
fn version_three_certificates_state_the_constraint_as_it_was_given() {
    let scratch = samples_of(3);
    let text = scratch.run("verify even.cert even-upper.cert").ended(0).out;
    assert!(
        text.contains("(even)") && text.contains("a walk on the edges [(\"a\", 1, \"a\")"),
        "{text}"
    );
    let theorem = scratch.json("verify honeycomb.cert");
    assert_eq!((&theorem["name"], &theorem["period"]), (&json!("hard-honeycomb"), &json!([2, 2])));
    for name in ["even", "honeycomb", "ice"] {
        let again = crate::support::number(&scratch.json(&format!("bound {name}.toml"))["lp_min"]);
        // The samples' searches ran out of evaluations, so their LPs are not quite solved.
        assert!(
            (-1e-6..1e-3).contains(&(again - scratch.proved(&format!("{name}.cert")))),
            "{name}"
        );
        scratch.json(&format!("decode {name}.toml {name}.txt -o out"));
        assert_eq!(scratch.text("out"), "Stored with states.\n");
    }
}
