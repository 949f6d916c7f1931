//! Upper certificates that were tampered with prove nothing false, and pairs prove intervals.

use bitstuff::{Certificate, UpperCertificate};
use serde_json::{Value, json};

use super::{certificate, found};
use crate::support::{Scratch, named, project};

const WHOLE: u64 = 1 << 52;

fn on_a_box(constraint: &str) -> Value {
    certificate(&found(&format!("{constraint}\n[upper]\nsize = [2, 4]")))
}

#[track_caller]
fn is_refused(good: &Value, key: &str, value: Value, code: i32, cause: &str) {
    let (scratch, mut bad) = (Scratch::new(), good.clone());
    match bad.pointer_mut(key) {
        Some(place) => *place = value,
        None => bad[&key[1..]] = value,
    }
    scratch.write("bad", bad.to_string());
    assert!(scratch.run("verify bad").ended(code).saying(&[cause]).out.is_empty());
}

#[test]
fn each_flaw_is_named() {
    let good = on_a_box(&named("hard-hexagon"));
    let lowered = format!("{:.10}", good["claim"].as_str().unwrap().parse::<f64>().unwrap() - 1e-9);
    let flaws = [
        ("/claim", json!(lowered), "prove only"),
        ("/claim", json!("0"), "prove only"),
        ("/claim", json!("-1"), "decimal"),
        ("/claim", json!("inf"), "decimal"),
        ("/symmetries/0/axes", json!([1, -2]), "does not keep the forbidden"),
        ("/symmetries/0/symbols", json!([1, 0]), "does not keep the forbidden"),
        ("/symmetries/0/axes", json!([2, 1]), "does not keep the box"),
        ("/symmetries/0/axes", json!([2, -2]), "one-to-one"),
        ("/symmetries/0/axes", json!([0, 1]), "one-to-one"),
        ("/symmetries/0/axes", json!([1, -128]), "one-to-one"),
        ("/symmetries/0/axes", json!([1, 2, 3]), "one-to-one"),
        ("/symmetries/0/symbols", json!([1, 1]), "one-to-one"),
        ("/symmetries/0/symbols", json!([0, 255]), "one-to-one"),
        ("/symmetries/0/symbols", json!([]), "one-to-one"),
        ("/symmetries", json!([]), "prove only"),
        ("/forbidden/0", json!("111"), "wrong length"),
        ("/coin/0", json!(0), "is 0 on a symbol"),
        ("/coin/1", json!(0), "is 0 on a symbol"),
        ("/coin/0", json!(WHOLE), "more than 1"),
        ("/coin/0", json!(good["coin"][0].as_u64().unwrap() + 1), "more than 1"),
        ("/coin/0", json!(u64::MAX), "more than 1"),
        ("/coin/0", json!(1), "prove only"),
        ("/coin", json!([WHOLE / 2, WHOLE / 2]), "wrong length"),
        ("/potentials/0/0", json!(i64::MAX), "out of range"),
        ("/potentials/1/0", json!(i64::MIN), "out of range"),
        ("/potentials/1/1", json!(1i64 << 59), "prove only"),
        ("/potentials/1", json!([]), "wrong length"),
        ("/potentials", json!([]), "each axis"),
        ("/size", json!([2, 0]), "1 to 128 cells"),
        ("/size", json!([128, 128]), "1 to 128 cells"),
        ("/size", json!([2, i32::MAX]), "1 to 128 cells"),
        ("/size", json!([2]), "needs 2 sides"),
        ("/cell", json!([2, 0]), "outside the box"),
        ("/scan", json!([[2, 0], [0, 1]]), "misses"),
        ("/classes", json!(["01"]), "partition"),
        ("/dimension", json!(200), "dimension"),
    ];
    for (key, value, cause) in flaws {
        is_refused(&good, key, value, 1, cause);
    }
    is_refused(&good, "/also_forbidden", json!(["1.1"]), 2, "also_forbidden");
    is_refused(&good, "/side", json!("lower"), 2, "unknown field");
}

#[test]
fn each_flaw_of_several_tests_is_named() {
    let tests = "tests = [{ cell = [1, 1], shares = [3, 1] }, \
                 { cell = [1, 2], backward = [false, true], shares = [2] }]";
    let good =
        certificate(&found(&format!("{}[upper]\nsize = [2, 4]\n{tests}", named("hard-hexagon"))));
    assert!(good["version"] == 3 && good["tests"].as_array().unwrap().len() == 3);
    let flaws = [
        ("/tests/0/share", json!(30), "prove only"),
        ("/tests/0/share", json!(0), "no share"),
        ("/tests/0/cell", json!([1, 4]), "outside the box"),
        ("/tests/0/cell", json!([1, 3]), "wrong length"),
        ("/tests/0/backward", json!([true]), "each axis"),
        ("/tests/2/backward", json!([true, true]), "wrong length"),
        ("/tests/2/coin/0", json!(0), "is 0 on a symbol"),
        ("/tests/2/coin/0", json!(WHOLE), "is 0 on a symbol"),
        ("/tests/2/coin/0", json!(WHOLE + 1), "more than 1"),
        ("/tests/2/coin/0", json!(u64::MAX), "more than 1"),
        ("/tests/2/coin/0", json!(1), "prove only"),
        ("/tests", json!([good["tests"][2]]), "raster order"),
        ("/tests", json!(vec![&good["tests"][0]; 2049]), "over 2048"),
        ("/tests", json!([]), "2 coordinates"),
        ("/cell", json!([1, 1]), "a `cell` or a `coin` too"),
        ("/version", json!(2), "version 3"),
    ];
    for (key, value, cause) in flaws {
        is_refused(&good, key, value, 1, cause);
    }
}

#[test]
fn a_renaming_must_keep_the_sizes_of_classes() {
    // On classes this forbids 00 and 11, which a swap keeps. But class 1 holds a bit, and 0 none.
    let good = on_a_box("constraint = { alphabet = 3, forbidden = ['00', '[12][12]'] }");
    is_refused(&good, "/symmetries/0/symbols", json!([1, 0]), 1, "class's size");
}

#[test]
fn a_certificate_that_is_cut_off_anywhere_is_refused() {
    let whole = on_a_box(&named("kings")).to_string();
    assert!(UpperCertificate::from_bytes(whole.as_bytes()).unwrap().verify().is_ok());
    assert!(
        (0..whole.len()).all(|end| UpperCertificate::from_bytes(&whole.as_bytes()[..end]).is_err())
    );
    let as_lower = Certificate::from_bytes(whole.as_bytes()).unwrap_err();
    assert!(as_lower.to_string().contains("UpperCertificate"));
}

#[test]
fn the_checker_closes_the_group_itself() {
    let mut fewer = on_a_box(&named("coloring(3)"));
    let listed = fewer["symmetries"].as_array_mut().unwrap();
    assert_eq!(listed.len(), 23);
    listed.retain(|member| {
        (member["axes"] == json!([1, 2])) != (member["symbols"] == json!([0, 1, 2]))
    });
    assert_eq!(listed.len(), 8);
    UpperCertificate::from_bytes(fewer.to_string().as_bytes()).unwrap().verify().unwrap();
}

#[test]
fn a_pair_proves_an_interval_only_for_one_constraint() {
    let scratch = Scratch::new();
    let encoder = project("tests/reference/kings-paper.toml");
    scratch.json(&format!("bound '{encoder}' --certificate lower"));
    let spelled_otherwise = "constraint.forbidden = ['1./.1', '11', '.1/1.', '1/1']";
    scratch.write("upper", on_a_box(spelled_otherwise).to_string());
    let (lower, upper) = (scratch.json("verify lower"), scratch.json("verify upper"));
    assert!(lower["upper_bound"].is_null() && upper["lower_bound"].is_null());

    let mut looser = on_a_box(&named("kings"));
    looser["claim"] = json!("0.5");
    scratch.write("looser", looser.to_string());
    let pair = scratch.json("verify looser upper lower");
    assert_eq!(
        [&pair["lower_bound"], &pair["upper_bound"]],
        [&lower["lower_bound"], &upper["upper_bound"]]
    );
    let words = scratch.run("verify lower upper").ended(0).out;
    assert!(words.contains("at least 0.4243") && words.contains(" and at most 0.4"), "{words}");

    scratch.write("other", on_a_box(&named("hard-square")).to_string());
    let in_layers = "constraint = { dimension = 3, forbidden = ['1./.1', '11', '.1/1.', '1/1'] }";
    scratch.write(
        "layered",
        certificate(&found(&format!("{in_layers}\nupper.size = [1, 2, 2]"))).to_string(),
    );
    for other in ["other", "layered"] {
        let refused = scratch.run(&format!("verify lower {other}")).ended(2);
        assert!(refused.saying(&["different constraints"]).out.is_empty());
    }
}
