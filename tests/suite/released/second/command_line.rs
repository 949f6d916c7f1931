//! Each flag and JSON field that the second release added.

use serde_json::Value;

use super::super::command_line::has_fields;
use crate::formats::samples_of;
use crate::support::{KINGS, Scratch, named_in};

#[test]
fn search_status_and_verify_on_both_sides() {
    let scratch = Scratch::with(&format!("{KINGS}[lp]\ntolerance = 1e-4"));
    let searched = scratch.json("search c.toml --out run --side both --grow --max-patterns 600");
    has_fields(
        &searched,
        "scan:list classes:list also_forbidden:list upper_bound:real upper_certificate:text \
         upper_size:list upper_patterns:whole",
    );
    assert_eq!(searched["upper_certificate"], "run/upper.cert");
    assert!(scratch.path("run/upper.toml").exists() && scratch.path("run/steps").is_dir());
    let history = scratch.text("run/upper-history.csv");
    assert!(history.starts_with("evaluations,seconds,upper_bound,patterns"), "{history}");

    let status = scratch.json("status run");
    has_fields(&status, "state:text constraint:text upper_bound:real upper_certificate:text");
    has_fields(&status["islands"][0], "state:text log:text? upper_bound:real");
    let file: Value = serde_json::from_slice(&scratch.read("run/status.json")).unwrap();
    has_fields(&file, "constraint:text");

    let proved = scratch.json("verify run/best.cert run/upper.cert");
    has_fields(&proved, "lower_bound:text upper_bound:text dimension:whole");
    has_fields(&scratch.json("verify run/upper.cert"), "lower_bound:text? upper_bound:text");
    has_fields(&scratch.json("bound run/best.toml --once"), "estimated_error:real");

    scratch.json("report run -o page.html");
    let headings = "Run,Constraint,Proved,lp_min,lp_max,Capacity estimate,Capacity at most,Coins,\
                    Patterns,Evaluations,Seconds,Proved at most,Proved interval";
    assert!(scratch.text("page.html").contains(headings));
}

#[test]
fn submit() {
    let scratch = Scratch::with(KINGS);
    let line = "submit c.toml --islands 2 --side upper --grow --warning-time 5m --dry-run";
    let script = scratch.run(line).ended(0).out;
    assert!(["--side=upper", "--grow", "USR1@300"].iter().all(|word| script.contains(word)));
}

#[test]
fn arrays_in_layers_and_through_pipes() {
    let scratch = samples_of(2);
    let line = "encode encoder.toml scheme.toml --width 8x9 --format npy -o a";
    has_fields(&scratch.json(line), "layers:whole");
    has_fields(&scratch.json("decode encoder.toml a -o copy"), "layers:whole");
    let piped = "bitstuff encode encoder.toml - --width 8 -o - < scheme.toml \
                 | bitstuff decode encoder.toml - -o - | cmp - scheme.toml";
    scratch.shell(piped).ended(0);
    scratch.write("bad.txt", "00\n01\n\n00\n01\n");
    let checked = scratch.run("check encoder.toml bad.txt --json").ended(1).json();
    has_fields(&checked["violations"][0], "layer:whole");
}

#[test]
fn init_capacity_and_count_past_two_dimensions() {
    let scratch = Scratch::with(&named_in("hard-square", 3));
    assert!(scratch.run("init kings --dimension 3").ended(0).out.contains("dimension = 3"));
    has_fields(&scratch.json("capacity c.toml --max-states 500"), "section:list");
    has_fields(&scratch.json("count c.toml --size 2x2x2 --torus"), "layers:whole");
    assert_eq!(scratch.json("count c.toml --size 2 --outside 0")["count"], "35");
    scratch.write("c.toml", named_in("hard-square", 4));
    has_fields(&scratch.json("count c.toml --size 2"), "blocks:whole");
}
