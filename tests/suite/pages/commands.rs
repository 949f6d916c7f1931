//! `encode --page`, and `decode` and `check` on pages.

use serde_json::json;

use super::{first_cell, noise};
use crate::support::{Scratch, number, project, wait_until};

/// A folder with the paper's kings encoder as `c.toml`, and ten and a half pages of `data`.
fn scratch() -> Scratch {
    let scratch = Scratch::with(
        &std::fs::read_to_string(project("tests/reference/kings-paper.toml")).unwrap(),
    );
    scratch.write("data", noise(210, 1));
    scratch
}

const ENCODE: &str = "encode c.toml data --page 32x32 --page-bytes 20";

#[test]
fn pages_go_through_files_folders_and_pipes_with_the_same_bits() {
    let scratch = scratch();
    let found = scratch.json(&format!("{ENCODE} -o pages.npy --threads 1"));
    assert_eq!((&found["pages"], &found["page_bytes"]), (&json!(11), &json!(20)));
    assert!(
        number(&found["page_rate"]) == 160.0 / 1024.0 && number(&found["failure_chance"]) < 1e-12
    );
    assert!((number(&found["encoder_rate"]) - 0.4245).abs() < 2e-3);
    scratch.shell("cat data | bitstuff encode c.toml - --page 32 --page-bytes 20 --threads 3 -o - | cmp - pages.npy").ended(0);
    scratch.shell("cat pages.npy | bitstuff decode c.toml - -o - | cmp - data").ended(0);
    for format in ["txt", "csv", "npy", "pbm", "pgm", "png"] {
        scratch.json(&format!("{ENCODE} -o pages --format {format}"));
        assert_eq!(std::fs::read_dir(scratch.path("pages")).unwrap().count(), 11);
        assert!(scratch.path(format!("pages/page-000010.{format}")).exists());
        let found = scratch.json("decode c.toml pages -o copy");
        assert_eq!((&found["pages"], &found["damaged"]), (&json!(11), &json!([])));
        assert_eq!(scratch.read("copy"), scratch.read("data"));
    }
    for pages in ["pages", "pages.npy"] {
        assert_eq!(
            scratch.json(&format!("check c.toml {pages}")),
            json!({ "count": 0, "violations": [], "pages": 11 })
        );
    }
}

#[test]
fn an_empty_file_and_a_short_one_take_one_page() {
    let scratch = scratch();
    for data in ["", "short"] {
        scratch.write("data", data);
        assert_eq!(scratch.json(&format!("{ENCODE} -o one.npy"))["pages"], 1);
        assert_eq!(scratch.json("decode c.toml one.npy -o copy")["pages"], 1);
        assert_eq!(scratch.text("copy"), data);
    }
}

#[test]
fn decode_names_each_fault_and_saves_the_rest_only_if_asked() {
    let scratch = scratch();
    scratch.write("other", noise(210, 2));
    scratch.json(&format!("{ENCODE} -o p/"));
    scratch.json("encode c.toml other --page 32x32 --page-bytes 20 -o q/");
    let script = "cd p; for n in $(seq 0 10); do mv page-$(printf %06d $n).txt scan$n.txt; done\n\
                  cp ../q/page-000000.txt scan0.txt; echo junk > scan2.txt; rm scan4.txt; echo note > README.md\n\
                  mv scan6.txt held; mv scan9.txt scan6.txt; mv held scan9.txt";
    scratch.shell(script).ended(0);
    let named = [
        "0 is from another file",
        "2 is damaged",
        "4 is missing",
        "6 is out of order",
        "9 is out of order",
    ];
    scratch.write("copy", "old");
    scratch.run("decode c.toml p -o copy").ended(1).saying(&named).saying(&["--keep-going"]);
    assert_eq!(scratch.text("copy"), "old");

    let found = scratch.run("decode c.toml p -o copy --keep-going --json").ended(1).json();
    assert_eq!((&found["pages"], &found["damaged"]), (&json!(11), &json!([0, 2, 4, 6, 9])));
    let mut expected = scratch.read("data");
    [0, 2, 4].into_iter().for_each(|page| expected[20 * page..][..20].fill(0));
    assert_eq!(scratch.read("copy"), expected);

    let alone =
        scratch.run("decode c.toml p/scan10.txt -o copy --keep-going --json").ended(1).json();
    assert_eq!(alone["damaged"], json!(Vec::from_iter(0..10)));
    assert_eq!(scratch.read("copy"), [&[0; 200], &expected[200..]].concat());
}

#[test]
fn check_gives_the_page_of_a_violation() {
    let scratch = scratch();
    scratch.json(&format!("{ENCODE} -o pages.npy"));
    let mut file = scratch.read("pages.npy");
    let at = first_cell(&file) + 7 * 1024;
    file[at..at + 1024].fill(0);
    file[at + 32 * 5 + 9..][..2].fill(1);
    scratch.write("pages.npy", file);
    let found = scratch.run("check c.toml pages.npy --json").ended(1).json();
    assert_eq!(found["violations"], json!([{ "page": 7, "row": 5, "column": 9, "pattern": "11" }]));
}

#[test]
fn what_cannot_hold_pages_is_refused_and_left_as_it_was() {
    let scratch = scratch();
    scratch.write("mine/thesis.txt", "words");
    scratch.run(&format!("{ENCODE} -o mine")).ended(2).saying(&["thesis.txt", "no page"]);
    assert_eq!(std::fs::read_dir(scratch.path("mine")).unwrap().count(), 1);
    scratch.run(&format!("{ENCODE} -o pages.png")).ended(2).saying(&["--format png"]);
    scratch.run(&format!("{ENCODE} --width 9 -o pages.npy")).ended(2).saying(&["--width"]);
    scratch
        .run("encode c.toml data --page 32x32 --page-bytes 99 -o p.npy")
        .ended(2)
        .saying(&["from 1 to"]);
    scratch.run("encode c.toml data --page 8x8 -o p.npy").ended(2).saying(&["too small", "32x32"]);
    assert!(!scratch.path("p.npy").exists());
}

#[test]
fn simulate_says_what_fits_a_page() {
    let scratch = scratch();
    let found = scratch.json("simulate c.toml --cells 1e6 --page 48x48");
    assert_eq!(
        found["page_bytes"],
        scratch.json("encode c.toml data --page 48x48 -o p.npy")["page_bytes"]
    );
}

#[test]
fn a_signal_ends_a_stream_and_leaves_no_part_of_it() {
    let scratch = scratch();
    std::fs::File::create(scratch.path("large")).unwrap().set_len(1 << 30).unwrap();
    std::fs::create_dir(scratch.path("out")).unwrap();
    let entries = || std::fs::read_dir(scratch.path("out")).unwrap().flatten();
    let running = scratch.start("encode c.toml large --page 32x32 -o out/pages.npy");
    wait_until(|| entries().any(|entry| entry.metadata().is_ok_and(|own| own.len() > 0)));
    running.signal(libc::SIGTERM);
    running.finish().ended(75);
    assert_eq!(entries().count(), 0);
}
