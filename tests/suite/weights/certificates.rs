//! Each way to a false bound on a pressure is refused.

use bitstuff::{AnyCertificate, Interval};
use serde_json::{Value, json};

use crate::formats::samples_of;
use crate::support::number;

const HALF: u64 = 1 << 51;

fn verified(certificate: &Value) -> Result<Interval, String> {
    let read = AnyCertificate::from_bytes(certificate.to_string().as_bytes());
    read.and_then(|own| own.verify()).map_err(|error| error.to_string())
}

#[track_caller]
fn accepted(certificate: &Value) -> Interval {
    verified(certificate).unwrap()
}

#[track_caller]
fn refused(certificate: &Value, cause: &str) {
    let refusal = verified(certificate).unwrap_err();
    assert!(refusal.contains(cause), "{refusal}");
}

/// A certificate about two free symbols with some weights. Later fields replace earlier ones.
fn stating(side: &str, claim: &str, weights: &[[&str; 2]], fields: [Value; 2]) -> Value {
    let mut certificate = json!({
        "format": "bitstuff-certificate", "version": 3, "side": side, "claim": claim,
        "dimension": 2, "alphabet": 2, "forbidden": [], "weights": weights,
    });
    for more in fields {
        certificate.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    }
    certificate
}

/// A fair coin that reads the cell to its left, with no potentials.
fn by_coin(claim: &str, weights: &[[&str; 2]], changes: Value) -> Value {
    let evidence = json!({
        "tile": "0", "neighbors": [[0, -1]], "interior": [[0, 0]], "boundary": [[0, -1]], "shifts": [[1, 0]],
        "scored": [[0, 0]], "coins": [["0", [HALF, HALF]], ["1", [HALF, HALF]]], "potentials": [[0]],
    });
    stating("lower", claim, weights, [evidence, changes])
}

/// A fair test coin on a box of one cell.
fn by_box(claim: &str, weights: &[[&str; 2]], changes: Value) -> Value {
    let evidence = json!({
        "size": [1, 1], "cell": [0, 0], "symmetries": [], "coin": [HALF, HALF], "potentials": [[0], [0]],
    });
    stating("upper", claim, weights, [evidence, changes])
}

/// A section whose rows do not meet, so that its eigenvalue is a row's total weight.
fn section(width: usize, wraps: bool, eigenvalue: f64) -> Value {
    json!({
        "sides": [width], "wraps": [wraps], "symmetries": [],
        "eigenvalue": [(eigenvalue * 2f64.powi(40)) as u64, 40], "vector": [["0".repeat(width), 1]],
    })
}

fn by_transfer(claim: &str, weights: &[[&str; 2]], sections: &[Value], changes: Value) -> Value {
    let evidence = json!({
        "method": "transfer", "patterns": [], "weighted": weights, "mirrors": ["sites"], "sections": sections,
    });
    stating(
        if sections.len() == 1 { "upper" } else { "lower" },
        claim,
        weights,
        [evidence, changes],
    )
}

#[test]
fn a_weights_logarithm_is_rounded_outward_below_1_too() {
    // These give 1 + log2 0.1 = −2.32192809488736, and 1 + log2 3 = 2.58496250072116.
    for (weight, [below, above]) in
        [("0.1", ["-2.3219280949", "-2.3219280948"]), ("3", ["2.5849625007", "2.5849625008"])]
    {
        let weights = [["[01]", weight]];
        accepted(&by_coin(below, &weights, json!({})));
        refused(&by_coin(above, &weights, json!({})), "prove only");
        accepted(&by_box(above, &weights, json!({})));
        refused(&by_box(below, &weights, json!({})), "prove only");
    }
    // Here the two sides are equal, so an inequality that rounds the wrong way would pass.
    let tenths = [["[01]", "0.1"], ["[01][01]", "10"]];
    let ring = |eigenvalue: Value| {
        let mut certificate = by_transfer("1.1", &tenths, &[section(2, true, 4.0)], json!({}));
        certificate["sections"][0]["eigenvalue"] = eigenvalue;
        certificate
    };
    accepted(&ring(json!([(1u64 << 58) + 64, 56])));
    refused(&ring(json!([u64::MAX, 62])), "grows by more");
    for weight in
        ["0", "-1", "1e3", "0.0000000001", "10000000000", "0.1234567890123456789012345", ""]
    {
        refused(&by_coin("0", &[["1", weight]], json!({})), "a weight must be");
    }
}

#[test]
fn a_pressure_has_no_floor_of_0_and_its_claims_are_compared_as_numbers() {
    let weights = [["[01]", "0.125"]];
    refused(&by_coin("0", &weights, json!({})), "prove only");
    refused(&by_coin("-1", &[], json!({})), "must be a decimal");
    refused(&by_box("10", &[], json!({})), "must be a decimal");
    refused(&by_box("1000", &weights, json!({})), "must be a decimal");
    refused(&by_coin("-3", &weights, json!({ "version": 2 })), "version 3");

    let lower = ["-10", "-2.5", "-3"].map(|claim| accepted(&by_coin(claim, &weights, json!({}))));
    let upper =
        ["10", "9", "-1.5", "-1.25"].map(|claim| accepted(&by_box(claim, &weights, json!({}))));
    let both = lower.into_iter().chain(upper).reduce(|a, b| Interval::of(a, b).unwrap()).unwrap();
    assert_eq!((both.lower_bound(), both.upper_bound()), (Some("-2.5"), Some("-1.5")));
    assert_eq!(both.nats(), ["-1.8", "-1.0"].map(|own| Some(own.to_owned())));
    assert_eq!(both.growth_constant(), ["0.1", "0.4"].map(|own| Some(own.to_owned())));
}

#[test]
fn a_weighted_pattern_cannot_be_left_out() {
    accepted(&by_coin("-0.7", &[["11", "0.1"]], json!({})));
    refused(&by_coin("0.999", &[["1/1", "0.1"]], json!({})), "do not cover a weighted pattern");
    refused(
        &by_coin("0.999", &[["11", "0.1"]], json!({ "scan": [[1, 0], [0, 2]] })),
        "the scan misses",
    );
    refused(&by_box("1.001", &[["11", "4"]], json!({})), "does not hold a weighted pattern");
    let first_of_two = json!({ "size": [1, 2], "potentials": [[0], [0, 0]] });
    refused(&by_box("1.001", &[["11", "4"]], first_of_two), "does not hold a weighted pattern");

    // The symbol is a state XOR the left one, so the pattern reaches a cell further.
    let reads = json!([["00", 0], ["01", 1], ["10", 1], ["11", 0]]);
    let cover = json!({ "cover": { "states": 2, "block": [[0, -1], [0, 0]], "reads": reads } });
    accepted(&by_coin("-0.7", &[["1", "0.1"]], cover.clone()));
    refused(&by_coin("0.999", &[["11", "0.1"]], cover), "do not cover a weighted pattern");
}

#[test]
fn weights_are_on_labels_and_each_word_has_one() {
    // The coin favors the hidden symbol 0, which shows as 1.
    let favoring = |labels: [u8; 2]| json!({ "labels": labels, "coins": [["0", [2 * HALF, 0]], ["1", [2 * HALF, 0]]] });
    let theorem = accepted(&by_coin("1.999", &[["1", "4"]], favoring([1, 0]))).to_string();
    assert!(theorem.contains("by 4 wherever it occurs in what shows"), "{theorem}");
    refused(&by_coin("1.999", &[["1", "4"]], favoring([0, 1])), "prove only");
    for second in [["1", "4"], ["[01]", "4"], ["1.", "2"], ["./[01]", "3"]] {
        refused(&by_coin("0", &[["1", "4"], second], json!({})), "a word in common");
    }
}

#[test]
fn classes_and_symmetries_must_keep_the_weights() {
    let in_classes = json!({ "alphabet": 3, "classes": ["0", "12"] });
    accepted(&by_coin("2.499", &[["[12]", "4"]], in_classes.clone()));
    refused(&by_coin("2.499", &[["1", "4"]], in_classes.clone()), "do not weigh alike");
    refused(&by_box("9", &[["1", "0.1"]], in_classes), "do not weigh alike");

    // Averaged with its complement, the weight of a 1 would prove 2 for a pressure of 2.32.
    let complement = json!([{ "axes": [1, 2], "symbols": [1, 0] }]);
    refused(
        &by_box("2.001", &[["1", "4"]], json!({ "symmetries": complement })),
        "does not keep the weights",
    );
    accepted(&by_box("3.001", &[["[01]", "4"]], json!({ "symmetries": complement })));
    let mut ring = section(2, true, 26.0);
    ring["symmetries"] = complement;
    refused(&by_transfer("9", &[["1", "4"]], &[ring], json!({})), "does not keep the weights");
}

#[test]
fn transfer_matrices_need_a_mirror_that_keeps_the_weights() {
    // With 11 = 0.1 a line has the pressure 0.7195, and s(3) − s(2) is 0.749.
    let [one, two, three] = [2.0, 3.1, 5.21];
    let strips = |wide: (usize, f64), narrow: (usize, f64)| {
        [section(wide.0, false, wide.1 - 1e-9), section(narrow.0, false, narrow.1 + 1e-9)]
    };
    let pairs = [["11", "0.1"]];
    accepted(&by_transfer("0.632", &pairs, &strips((2, two), (1, one)), json!({})));
    let bonds = |exchange: [u8; 2]| json!({ "mirrors": [{ "bonds": { "colors": [[0, 0], [0, 0]], "exchange": exchange } }] });
    refused(
        &by_transfer("0.749", &pairs, &strips((3, three), (2, two)), bonds([0, 1])),
        "spans the bonds",
    );
    refused(
        &by_transfer("0.999", &[["1.1", "0.1"]], &strips((2, 4.0), (1, 2.0)), json!({})),
        "spans over two cells",
    );
    refused(
        &by_transfer("0", &[["10", "0.1"]], &strips((2, two), (1, one)), json!({})),
        "has another weight",
    );
    refused(
        &by_transfer("0", &[["1", "4"]], &strips((3, 125.0), (2, 25.0)), bonds([1, 0])),
        "exchange does not keep the weights",
    );
    for weighted in [json!([]), json!([["11", "0.5"]]), json!([["1[01]", "0.1"]])] {
        let restated = json!({ "weighted": weighted });
        refused(
            &by_transfer("0.632", &pairs, &strips((2, two), (1, one)), restated),
            "the constraint's weights",
        );
    }
    let long = json!({ "weighted": [["1".repeat(65), "0.1"]] });
    refused(&by_transfer("0.632", &pairs, &strips((2, two), (1, one)), long), "over 64 cells");
}

#[test]
fn a_free_strip_is_no_upper_bound_and_a_ring_counts_each_placement() {
    let pairs = [["11", "4"]];
    let weight_of = |row: u32| 4f64.powi((row & row >> 1).count_ones() as i32);
    let total: f64 = (0..256).map(weight_of).sum();
    assert!(total.log2() / 8.0 < 1.922, "the pressure is 2.105");
    refused(
        &by_transfer("1.922", &pairs, &[section(8, false, total + 1e-3)], json!({})),
        "a free strip is no upper bound",
    );
    // A ring of two has the pair in two places.
    accepted(&by_transfer("2.124", &pairs, &[section(2, true, 19.0)], json!({})));
    refused(&by_transfer("2.124", &pairs, &[section(2, true, 18.999)], json!({})), "grows by more");
    let heavy =
        super::config("weights = { 11 = 4, '1.1' = 1.001 }").constraint().capacity(300).unwrap();
    assert!(heavy.upper_bound > 2.105);
}

#[test]
fn in_3_d_a_lower_bound_divides_only_by_a_side_that_wraps() {
    // Each cell weighs 5 in all, so the pressure is 2.3219.
    let slab = |sides: [usize; 2], wraps: bool, slack: f64| {
        let cells = sides[0] * sides[1];
        let mut slab = section(cells, false, 5f64.powi(cells as i32) + slack);
        (slab["sides"], slab["wraps"]) = (json!(sides), json!([false, wraps]));
        slab
    };
    let certificate = |wraps: bool| {
        let sections =
            [slab([2, 2], false, -1e-9), slab([1, 2], wraps, 1e-9), slab([2, 1], false, 1e-9)];
        let solid = json!({ "dimension": 3, "mirrors": ["sites", "sites"] });
        by_transfer("2.3219", &[["1", "4"]], &sections, solid)
    };
    accepted(&certificate(true));
    refused(&certificate(false), "a free strip is no upper bound");
}

#[test]
fn certificates_with_different_weights_prove_no_interval() {
    let all: [&[[&str; 2]]; 4] = [&[], &[["1", "2"]], &[["1", "2.5"]], &[["0", "2"]]];
    for (a, one) in all.into_iter().enumerate() {
        for (b, other) in all.into_iter().enumerate() {
            let [lower, upper] = [by_coin("0.5", one, json!({})), by_box("3", other, json!({}))]
                .map(|own| accepted(&own));
            assert_eq!(Interval::of(lower, upper).is_ok(), a == b, "{a} and {b}");
        }
    }
}

#[test]
fn the_weighted_samples_open() {
    let scratch = samples_of(3);
    for pair in ["weighted.cert weighted-box.cert", "weighted-strips.cert weighted-cylinder.cert"] {
        let theorem = scratch.json(&format!("verify {pair}"));
        let [lower, upper] = ["lower_bound", "upper_bound"]
            .map(|side| theorem[side].as_str().unwrap().parse::<f64>().unwrap());
        assert!(lower < upper && upper < lower + 0.01 && upper < 0.0, "{theorem}");
        assert_eq!(
            (&theorem["weights"], &theorem["name"]),
            (&json!({ "0": 0.25, "1./.1": 0.5, ".1/1.": 0.5 }), &Value::Null)
        );
    }
    for name in ["weighted-strips.cert", "weighted-cylinder.cert"] {
        assert!(scratch.text(name).contains(r#""method":"transfer""#), "{name}");
    }
    let again = number(&scratch.json("bound weighted.toml")["lp_min"]);
    assert!((again - scratch.proved("weighted.cert")).abs() < 1e-4);
}
