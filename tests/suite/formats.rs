//! A sample of each version of each stored format opens, and a newer version is refused.
//! The samples are never written again: they stand for users' files.

use crate::support::{Scratch, number, project};

pub fn samples() -> Scratch {
    samples_of(1)
}

pub fn samples_of(version: u32) -> Scratch {
    let scratch = Scratch::new();
    scratch
        .shell(&format!("cp -R '{}'/. .", project(&format!("tests/samples/v{version}"))))
        .ended(0);
    scratch
}

/// A checkpoint's bytes, with the checksum of what they now hold.
pub fn resealed(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.truncate(bytes.len().saturating_sub(4));
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

#[test]
fn version_one_encoders_certificates_and_arrays_open() {
    let scratch = samples();
    assert!((number(&scratch.json("bound encoder.toml")["lp_min"]) - 0.4243095).abs() < 1e-6);
    assert!(scratch.proved("encoder.cert") > 0.424309);
    for (encoder, array) in
        [("encoder", "txt"), ("encoder", "pbm"), ("encoder", "png"), ("colors", "pgm")]
    {
        scratch.json(&format!("decode {encoder}.toml array.{array} -o out"));
        assert_eq!(scratch.text("out"), "Stored with version 1.\n");
    }
}

#[test]
fn version_one_runs_resume() {
    let scratch = samples();
    for run in ["nelder-mead", "particle-swarm", "growth"] {
        let before = scratch.json(&format!("status {run}"));
        scratch.json(&format!("report {run} -o page.html"));
        let after = scratch
            .run(&format!("search {run}.toml --out {run} --json"))
            .ended(0)
            .saying(&["resuming"])
            .json();
        assert!(
            number(&before["evaluations"]) > 0.0
                && number(&after["evaluations"]) > number(&before["evaluations"])
        );
        assert!(
            scratch.proved(&format!("{run}/best.cert")) > number(&before["lp_min"]).max(0.4243),
            "{run}"
        );
    }
}

/// Resumes a sample run, first with no budget left and then to its end.
fn resumes_with_nothing_lost(scratch: &Scratch, run: &str, island: Option<u32>, reaches: f64) {
    let folder = island.map_or(run.to_owned(), |index| format!("{run}/island-{index}"));
    let option = island.map_or(String::new(), |index| format!("--island {index}/2"));
    let search = format!("search {run}.toml --out {run} {option}");
    let text = |name: &str| scratch.text(&format!("{folder}/{name}"));
    let files = || ["best.toml", "best.cert", "history.csv"].map(text);
    let status = || serde_json::from_str::<serde_json::Value>(&text("status.json")).unwrap();
    let (old_files, old_status) = (files(), status());

    // The results come back from the checkpoint alone, so it holds the coins and the potentials.
    scratch.shell(&format!("cd {folder}; rm best.toml best.cert history.csv")).ended(0);
    let idle = scratch.json(&format!("{search} --max-evaluations 2"));
    assert_eq!(idle["evaluations"], old_status["evaluations"], "{folder}");
    assert!(number(&idle["seconds"]) >= number(&old_status["seconds"]) - 0.05, "{folder}");
    let [encoder, certificate, history] = files();
    let coins = |text: &str| text.split_once("[constraint]").unwrap().1.to_owned();
    assert_eq!(coins(&encoder), coins(&old_files[0]), "{folder}");
    assert_eq!(numbers_of(&certificate), numbers_of(&old_files[1]), "{folder}");
    assert!(history.starts_with(&old_files[2]), "{folder}");

    assert!(number(&scratch.json(&search)["evaluations"]) > number(&idle["evaluations"]));
    assert!(text("history.csv").starts_with(&history), "{folder}");
    assert!(scratch.proved(&format!("{folder}/best.cert")) > reaches, "{folder}");
}

fn numbers_of(certificate: &str) -> [serde_json::Value; 3] {
    let fields: serde_json::Value = serde_json::from_str(certificate).unwrap();
    ["claim", "coins", "potentials"].map(|name| fields[name].clone())
}

#[test]
fn version_one_runs_that_were_left_in_the_middle_lose_nothing() {
    let scratch = samples();
    resumes_with_nothing_lost(&scratch, "mid-growth", None, 0.44265);
    resumes_with_nothing_lost(&scratch, "mid-sharing", None, 0.9103);
    resumes_with_nothing_lost(&scratch, "mid-simplex", None, 0.424309);
    for island in [1, 0] {
        resumes_with_nothing_lost(&scratch, "mid-islands", Some(island), 0.424309);
    }
    assert_eq!(scratch.json("status mid-islands")["status"], "done");
}

#[test]
fn version_two_encoders_and_certificates_open_and_so_do_arrays_in_layers() {
    let scratch = samples_of(2);
    assert!((number(&scratch.json("bound encoder.toml")["lp_min"]) - 0.510984).abs() < 1e-5);
    assert!(scratch.proved("encoder.cert") > 0.51098);
    for array in ["txt", "npy"] {
        scratch.json(&format!("decode encoder.toml array.{array} -o out"));
        assert_eq!(scratch.text("out"), "Stored in layers.\n");
    }
}

#[test]
fn version_two_runs_that_were_left_in_the_middle_lose_nothing() {
    let scratch = samples_of(2);
    resumes_with_nothing_lost(&scratch, "mid-cone", None, 0.508);
    resumes_with_nothing_lost(&scratch, "mid-simplex", None, 0.424309);
    resumes_with_nothing_lost(&scratch, "mid-swarm", None, 0.424309);
    resumes_with_nothing_lost(&scratch, "mid-pruning", None, 0.32);
}

#[test]
fn a_version_three_run_that_was_left_in_a_leap_loses_nothing() {
    resumes_with_nothing_lost(&samples_of(3), "mid-leap", None, 0.53435);
}

#[test]
fn a_version_four_run_that_was_left_between_its_sides_loses_nothing() {
    let scratch = samples_of(4);
    let names = ["upper.cert", "upper.toml", "upper-history.csv"];
    let files = || names.map(|name| scratch.text(&format!("mid-both/{name}")));
    let upper_bound = || scratch.json("verify mid-both/upper.cert")["upper_bound"].to_string();
    let (old_files, old_bound) = (files(), upper_bound());
    scratch.shell("rm mid-both/upper*").ended(0);
    scratch.json("search mid-both.toml --out mid-both --max-evaluations 2");
    assert_eq!(files(), old_files);
    resumes_with_nothing_lost(&scratch, "mid-both", None, 0.444);
    assert!(upper_bound() < old_bound);
}

#[test]
fn a_version_five_run_that_was_left_in_a_warm_start_loses_nothing() {
    // This run scans by rows, and a cold search of its last shape gives 0.5343002.
    resumes_with_nothing_lost(&samples_of(5), "mid-brisk", None, 0.5343);
}

#[test]
fn the_second_releases_runs_lose_nothing() {
    let scratch = samples_of(5);
    resumes_with_nothing_lost(&scratch, "mid-box", None, 0.9233);
    resumes_with_nothing_lost(&scratch, "mid-pool", None, 0.5557);
    for island in [1, 0] {
        resumes_with_nothing_lost(&scratch, "mid-islands", Some(island), 0.424);
    }
    let before = scratch.json("status finished");
    let after = scratch.json("search finished.toml --out finished");
    assert!(number(&after["lp_min"]) >= number(&before["lp_min"]));
    assert!(number(&after["upper_bound"]) <= number(&before["upper_bound"]));
}

#[test]
fn solves_that_the_second_release_left_on_both_sides_go_on_where_they_were() {
    let scratch = samples_of(5);
    // One more round takes the box from 0.475 to 0.455. The first round of a new solve gives 0.55.
    let briefly =
        scratch.json("search mid-solve.toml --out mid-solve --side both --max-evaluations 330");
    assert!(number(&briefly["upper_bound"]) < 0.46 && number(&briefly["lp_min"]) > 0.3658);
    let resumed = scratch.json("search mid-solve.toml --out mid-solve --side both");
    let whole = scratch.json("search mid-solve.toml --out whole --side both");
    // The optimizer's rounding is no promise, so the two agree only to the tolerance.
    let difference = |key: &str| (number(&resumed[key]) - number(&whole[key])).abs();
    assert!(difference("lp_min") < 1e-7 && difference("upper_bound") < 1e-7);
}

#[test]
fn version_six_runs_lose_nothing() {
    let scratch = samples_of(6);
    resumes_with_nothing_lost(&scratch, "mid-both", None, 0.444);
    resumes_with_nothing_lost(&scratch, "mid-pool", None, 0.5557);
    assert!(number(&scratch.json("status mid-both")["upper_bound"]) < 0.448);
}

#[test]
fn a_version_seven_run_with_a_cover_loses_nothing() {
    resumes_with_nothing_lost(&samples_of(7), "mid-cover", None, 0.6);
}

#[test]
fn a_version_eight_run_with_transfer_matrices_loses_nothing_whether_or_not_its_notes_are_known() {
    for has_known_notes in [true, false] {
        let (scratch, path) = (samples_of(8), "mid-transfer/checkpoint.bin");
        if !has_known_notes {
            let mut bytes = scratch.read(path);
            let tag = bytes.windows(11).position(|text| text == b"transfers-1").unwrap();
            bytes[tag..][..11].copy_from_slice(b"not-known-1");
            scratch.write(path, resealed(bytes));
        }
        let files =
            || ["lower", "upper"].map(|side| scratch.text(&format!("mid-transfer/{side}.cert")));
        let old_files = files();
        scratch.shell("rm mid-transfer/{lower,upper}.cert").ended(0);
        let idle = scratch.json("search mid-transfer.toml --out mid-transfer --max-evaluations 2");
        assert_eq!(files(), old_files);
        resumes_with_nothing_lost(&scratch, "mid-transfer", None, 0.95);
        assert!(
            number(&scratch.json("status mid-transfer")["lower_bound"])
                > number(&idle["lower_bound"])
        );
    }
}

#[test]
fn a_version_nine_run_with_several_tested_cells_loses_nothing() {
    let scratch = samples_of(9);
    let files = || ["cert", "toml"].map(|end| scratch.text(&format!("mid-tests/upper.{end}")));
    let upper_bound = || scratch.json("verify mid-tests/upper.cert")["upper_bound"].to_string();
    let (old_files, old_bound) = (files(), upper_bound());
    assert!(old_files[1].contains("backward = [true, false]"));
    scratch.shell("rm mid-tests/upper*").ended(0);
    scratch.json("search mid-tests.toml --out mid-tests --max-evaluations 2");
    assert_eq!(files(), old_files);
    resumes_with_nothing_lost(&scratch, "mid-tests", None, 0.48);
    assert!(upper_bound() < old_bound);
}

#[test]
fn newer_versions_are_refused() {
    let scratch = samples();
    let words = ["format version 4", "newer bitstuff"];
    scratch.write(
        "newer.toml",
        scratch.text("encoder.toml").replace("version = 1", "version = 4\nnew_key = 1"),
    );
    scratch.run("bound newer.toml").ended(2).saying(&words);
    scratch.write(
        "newer.cert",
        scratch.text("encoder.cert").replace("\"version\":1", "\"version\":4,\"new_key\":1"),
    );
    scratch.run("verify newer.cert").ended(2).saying(&words);
    let mut checkpoint = scratch.read("growth/checkpoint.bin");
    checkpoint["bitstuff-checkpoint\n".len()] = 10;
    scratch.write("growth/checkpoint.bin", resealed(checkpoint.clone()));
    scratch
        .run("search growth.toml --out growth")
        .ended(2)
        .saying(&["format version 10", "newer bitstuff"]);
    assert_eq!(scratch.read("growth/checkpoint.bin"), resealed(checkpoint));
}
