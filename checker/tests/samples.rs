//! The command, on the certificates that each release wrote.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use bitstuff_checker::{Certificate, Refusal};

fn sample(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/samples").join(name)
}

fn certificates_in(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let found =
        paths.flat_map(|path| if path.is_dir() { certificates_in(&path) } else { vec![path] });
    found.filter(|path| path.extension().is_some_and(|end| end == "cert")).collect()
}

fn check(paths: &[PathBuf]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_bitstuff-check")).args(paths).output().unwrap()
}

/// The words of a picture, whose classes list symbols of one character each.
fn words(picture: &str) -> Vec<String> {
    let Some((before, rest)) = picture.split_once('[') else { return vec![picture.to_owned()] };
    let (class, after) = rest.split_once(']').unwrap();
    class.chars().flat_map(|symbol| words(&format!("{before}{symbol}{after}"))).collect()
}

fn all_words(pictures: &serde_json::Value) -> BTreeSet<String> {
    pictures.as_array().unwrap().iter().flat_map(|own| words(own.as_str().unwrap())).collect()
}

#[test]
fn every_sample_proves_its_claim_about_its_own_patterns() {
    let paths = certificates_in(&sample(""));
    assert!(paths.len() > 30);
    for path in paths {
        let stated: serde_json::Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
        let side = if stated["side"] == "upper" { "most" } else { "least" };
        let quantity = if stated.get("weights").is_some() { "pressure" } else { "capacity" };
        let claim =
            format!("\nhas {quantity} at {side} {} bits", stated["claim"].as_str().unwrap());
        let printed = String::from_utf8(check(std::slice::from_ref(&path)).stdout).unwrap();
        let has_other_rules =
            ["graphs", "at", "labels", "weights"].iter().any(|key| stated.get(key).is_some());
        let shown = printed.lines().next().unwrap().split_once(" that forbids ");
        let shown = serde_json::from_str(shown.map_or("[]", |(_, list)| list)).unwrap();
        assert_eq!(all_words(&shown), all_words(&stated["forbidden"]), "{}", path.display());
        assert!(printed.contains(&claim), "{}: {printed}", path.display());
        assert_eq!(printed.contains("where"), has_other_rules, "{}: {printed}", path.display());
    }
}

#[test]
fn two_sides_prove_an_interval_only_for_one_constraint() {
    let [lower, upper, other] =
        ["v4/mid-both/best.cert", "v4/mid-both/upper.cert", "v1/encoder.cert"].map(sample);
    let both = String::from_utf8(check(&[lower, upper.clone()]).stdout).unwrap();
    assert!(both.contains("at least 0.44") && both.contains(" and at most 0.4"), "{both}");
    for refused in [check(&[other, upper]), check(&[]), check(&[sample("v1/encoder.toml")])] {
        assert!(refused.status.code() == Some(2) && refused.stdout.is_empty());
    }
}

#[test]
fn the_theorem_has_the_patterns_as_they_were_checked() {
    let text = fs::read_to_string(sample("v1/encoder.cert")).unwrap();
    let with = |pattern: &str| {
        let changed = text.replace("\"11\"", &format!("\"{pattern}\""));
        Certificate::from_bytes(changed.as_bytes()).unwrap().verify(1 << 30)
    };
    assert_eq!(with("..../.11.").unwrap().forbidden(), with("11").unwrap().forbidden());
    for ragged in ["11/.", "11|../..", &format!("11{}", ".".repeat(63))] {
        assert!(matches!(with(ragged), Err(Refusal::Invalid(cause)) if cause.contains("no box")));
    }
}
