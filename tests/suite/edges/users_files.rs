//! Users' files are neither lost nor mixed with anything else.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;

use crate::formats::samples;
use crate::support::{KINGS, Scratch, named};

const DECODE: &str = "decode encoder.toml array.png";
const DATA: &str = "Stored with version 1.\n";

#[test]
fn standard_output_gets_the_data_alone() {
    let scratch = samples();
    for name in ["-", "/dev/stdout", "/dev/fd/1"] {
        let piped = scratch.run(&format!("{DECODE} -o {name}")).ended(0).saying(&["23 bytes"]);
        assert_eq!(piped.out, DATA);
    }
    let through = "bitstuff encode encoder.toml - --width 30 --format png -o - <encoder.cert \
                   | bitstuff decode encoder.toml - -o - | cmp - encoder.cert
                   bitstuff bound - --certificate - <encoder.toml | bitstuff verify -";
    assert!(scratch.shell(through).ended(0).out.contains("0.424309"));
    assert!(!scratch.path("-").exists());
}

#[test]
fn a_file_that_the_shell_opened_for_appending_is_appended_to() {
    let scratch = samples();
    scratch.write("f", "first\n");
    scratch
        .shell(&format!(
            "bitstuff {DECODE} -o /dev/stdout >>f; bitstuff {DECODE} -o /dev/fd/3 3>>f"
        ))
        .ended(0);
    assert_eq!(scratch.text("f"), format!("first\n{DATA}{DATA}"));
}

#[test]
fn a_replaced_file_keeps_its_mode_and_a_read_only_one_is_refused() {
    let scratch = samples();
    for (mode, code, text) in [(0o600, 0, DATA), (0o444, 2, "old")] {
        scratch.write("f", "old");
        fs::set_permissions(scratch.path("f"), Permissions::from_mode(mode)).unwrap();
        scratch.run(&format!("{DECODE} -o f")).ended(code);
        assert_eq!(scratch.text("f"), text);
        assert_eq!(fs::metadata(scratch.path("f")).unwrap().permissions().mode() & 0o777, mode);
    }
}

#[test]
fn no_file_of_the_users_own_is_overwritten_by_a_run() {
    let names = ["history.csv", "status.json", "best.cert", "steps/001.toml"];
    let searches = names.map(|name| (name, "search c.toml"));
    for (name, command) in searches.into_iter().chain([("job.sh", "submit c.toml --islands 1")]) {
        let (scratch, path) = (Scratch::with(KINGS), format!("mine/{name}"));
        scratch.write(&path, "{\"mine\": 1}");
        scratch.run(&format!("{command} --out mine")).ended(2).saying(&["another --out"]);
        assert_eq!(scratch.text(&path), "{\"mine\": 1}");
    }
}

#[test]
fn an_export_that_cannot_be_written_whole_is_an_error() {
    let scratch = samples();
    // A limit on file size fails a write partway, as a full disk does.
    scratch
        .shell("ulimit -f 8; bitstuff bound encoder.toml --export x.mps")
        .ended(1)
        .saying(&["cannot write"]);
    assert!(!scratch.path("x.mps").exists());
}

#[test]
fn a_checkpoint_that_cannot_be_written_gives_the_systems_reason() {
    let scratch = Scratch::with(&KINGS.replace("r = 4\ns = 5", "strip = 21"));
    let search = "ulimit -f 16; bitstuff search c.toml --max-evaluations 200";
    scratch.shell(search).ended(1).saying(&["checkpoint.bin", "File too large"]);
}

#[test]
fn a_damaged_checkpoint_is_reported_with_the_work_that_is_lost() {
    let scratch = Scratch::with(&named("nib"));
    let evaluations = |most: u32| {
        scratch.json(&format!("search c.toml --out r --max-evaluations {most}"))["evaluations"]
            .as_u64()
            .unwrap()
    };
    let (early, checkpoint) = (evaluations(200), scratch.read("r/checkpoint.bin"));
    let lost = format!("lost is {} evaluations", evaluations(900) - early);
    scratch.write("r/checkpoint.previous.bin", checkpoint);
    scratch.write("r/checkpoint.bin", "damaged");
    scratch.run("search c.toml --out r --max-evaluations 900").ended(0).saying(&[&lost]);
}

#[test]
fn a_status_from_a_newer_release_is_refused_by_its_version() {
    let scratch = samples();
    let newer = scratch.text("growth/status.json").replace("\"version\": 1", "\"version\": 2");
    scratch.write("growth/status.json", &newer);
    for command in ["status growth", "search growth.toml --out growth"] {
        scratch.run(command).ended(2).saying(&["status.json", "format version 2"]);
    }
    assert_eq!(scratch.text("growth/status.json"), newer);
}
