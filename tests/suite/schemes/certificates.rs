//! A certificate's scan, classes and extra patterns are checked, and never trusted.

use bitstuff::Certificate;
use rand::Rng;
use rand::seq::IndexedRandom;
use serde_json::{Value, json};

use crate::formats::samples_of;

/// Hard-hexagon with two kinds of particle, on the diagonals of a sublattice, as a pruning of
/// hard-square.
fn good() -> Value {
    serde_json::from_slice(&samples_of(2).read("scheme.cert")).unwrap()
}

fn verified(certificate: &Value) -> bitstuff::Result<bitstuff::Theorem> {
    Certificate::from_bytes(certificate.to_string().as_bytes())?.verify()
}

#[test]
fn the_theorem_is_about_the_constraint_that_was_given() {
    let scratch = samples_of(2);
    let theorem = scratch.json("verify scheme.cert");
    assert_eq!(theorem["alphabet"], 3);
    assert_eq!(theorem["forbidden"].as_array().unwrap().len(), 8);
    assert!(theorem["forbidden"].as_array().unwrap().contains(&json!("2.1")));
    let again = crate::support::number(&scratch.json("bound scheme.toml")["lp_min"]);
    assert!((again - scratch.proved("scheme.cert")).abs() < 1e-6);
}

#[test]
fn each_flaw_is_named() {
    let flaws = [
        ("scan", json!([[2, 0], [4, 0]]), "the scan is singular"),
        ("scan", json!([[0, 0], [0, 0]]), "the scan is singular"),
        ("scan", json!([[4, 0], [-2, 2]]), "the scan misses a cell"),
        ("scan", json!([[2, 0], [-2, 3]]), "the scan misses a cell"),
        ("scan", json!([[2, 0]]), "a step for each axis"),
        ("scan", json!([[1, 0], [100_000, 1]]), "too large"),
        ("scan", json!([[i32::MIN, 0], [0, 1]]), "2^20"),
        ("scan", json!([[1, 0], [0, 1]]), "do not cover"),
        ("also_forbidden", json!(["00"]), "the tile, repeated, contains a forbidden pattern"),
        ("also_forbidden", json!(["2"]), "outside the alphabet"),
        ("also_forbidden", json!(["1|1"]), "axes"),
        ("also_forbidden", json!([]), "context"),
        ("classes", json!(["0", "1"]), "no partition"),
        ("classes", json!(["0", "122"]), "no partition"),
        ("classes", json!(["01", "12"]), "no partition"),
        ("classes", json!(["0", "123"]), "no partition"),
        ("classes", json!(["0", "12", ""]), "no partition"),
        ("classes", json!(["0", "1é"]), "no partition"),
        ("classes", json!(["012"]), "no partition"),
        ("classes", json!(["01", "2"]), "not alike"),
        ("forbidden", json!(["1.1", "1/./1"]), "not alike"),
    ];
    for (field, value, cause) in flaws {
        let mut bad = good();
        bad[field] = value.clone();
        let refusal = verified(&bad).unwrap_err().to_string();
        assert!(refusal.contains(cause), "{field} = {value}: {refusal}");
    }
}

#[test]
fn no_change_of_the_scheme_proves_more_than_the_encoders_rate() {
    let (mut good, mut generator) = (good(), crate::random::seeded(12));
    let rate = samples_of(2).json("bound scheme.toml")["lp_max"].as_f64().unwrap();
    good["claim"] = json!(format!("{:.6}", rate + 1e-6));
    let mut reached_the_sums = 0;
    for _ in 0..3000 {
        let mut bad = good.clone();
        let pick = |choices: &[&str], generator: &mut _| json!(choices.choose(generator));
        match generator.random_range(0..3) {
            0 => {
                let [step, axis] = [(); 2].map(|()| generator.random_range(0..2));
                bad["scan"][step][axis] = json!(generator.random_range(-4..=4));
            }
            1 => {
                let class = generator.random_range(0..2);
                bad["classes"][class] = pick(&["0", "12", "21", "00", "112", "1"], &mut generator);
            }
            _ => bad["also_forbidden"]
                .as_array_mut()
                .unwrap()
                .push(pick(&["111", "1/1", "01", "1./.1", "0/0", "11/11"], &mut generator)),
        }
        let refusal = verified(&bad).unwrap_err().to_string();
        reached_the_sums += usize::from(refusal.contains("prove only"));
    }
    assert!(reached_the_sums > 50, "{reached_the_sums}");
}
