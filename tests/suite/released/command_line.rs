//! Every flag, JSON field and exit code of the first release's commands.

use serde_json::Value;

use crate::formats::samples;
use crate::support::{KINGS, Scratch};

/// Checks that each `name:kind` is a field. A kind may end in `?`, which allows `null`.
#[track_caller]
pub(super) fn has_fields(object: &Value, fields: &str) {
    for field in fields.split_whitespace() {
        let (name, kind) = field.split_once(':').unwrap();
        let value = object.get(name).unwrap_or_else(|| panic!("no {name} in {object}"));
        let fits = match kind.trim_end_matches('?') {
            _ if value.is_null() => kind.ends_with('?'),
            "text" => value.is_string(),
            "whole" => value.is_u64(),
            "real" => value.is_f64(),
            "list" => value.is_array(),
            other => panic!("{other} is no kind"),
        };
        assert!(fits, "{name} is {value}, and not {kind}");
    }
}

#[test]
fn search_status_and_report() {
    let scratch = Scratch::with(KINGS);
    let line = "search c.toml --out run --max-time 1h --max-evaluations 60 --max-patterns 1e4 \
                --island 0/2 --restart --threads 1 --max-memory 1G";
    let searched = scratch.json(line);
    has_fields(
        &searched,
        "status:text lp_min:real lp_max:real coins:whole patterns:whole evaluations:whole \
         seconds:real best:text certificate:text",
    );
    assert_eq!(searched["status"], "budget");
    assert_eq!(searched["best"], "run/island-0/best.toml");
    assert_eq!(searched["certificate"], "run/island-0/best.cert");

    let status = scratch.json("status run");
    has_fields(
        &status,
        "status:text lp_min:real best:text certificate:text evaluations:whole islands:list",
    );
    for island in status["islands"].as_array().unwrap() {
        has_fields(
            island,
            "island:whole status:text lp_min:real? best:text? evaluations:whole seconds:real \
             adoptions:whole",
        );
    }
    let activities = [&status, &status["islands"][0], &status["islands"][1]];
    assert_eq!(activities.map(|entry| &entry["status"]), ["stopped", "done", "stopped"]);

    let file: Value = serde_json::from_slice(&scratch.read("run/island-0/status.json")).unwrap();
    has_fields(
        &file,
        "version:whole status:text evaluations:whole max_evaluations:whole seconds:real \
         max_seconds:real saved_rounds:whole adoptions:whole host:text pid:whole updated:whole \
         problem:list",
    );
    has_fields(&file["island"], "index:whole count:whole");
    let history = scratch.text("run/island-0/history.csv");
    assert!(history.starts_with("evaluations,seconds,lp_min,coins,patterns,event"), "{history}");

    assert_eq!(scratch.json("report run -o a.html")["report"], "a.html");
    assert_eq!(scratch.json("report run run --output b.html")["report"], "b.html");
    assert_eq!(scratch.json("search c.toml")["status"], "converged");
    assert!(scratch.path("results/c/best.toml").exists());
}

#[test]
fn submit() {
    let scratch = Scratch::with(KINGS);
    scratch.write_script("bin/sbatch", "cat > /dev/null; echo 77");
    let line = "submit c.toml --islands 2 --out run --max-time 1h --max-evaluations 60 \
                --max-patterns 1e4";
    has_fields(
        &scratch.json(&format!("{line} --dry-run -- --time=5")),
        "job_id:whole? script:text",
    );
    assert_eq!(scratch.json(&format!("{line} -- --time=5"))["job_id"], 77);
}

#[test]
fn bound_and_verify() {
    let scratch = samples();
    let fields = "lp_min:real coins:whole patterns:whole solver:text";
    has_fields(&scratch.json("bound encoder.toml"), &format!("{fields} lp_max:real"));
    let line = "bound encoder.toml --solver sweep --tolerance 1e-4 --min-only --certificate c.cert";
    let bound = scratch.json(line);
    has_fields(&bound, fields);
    assert_eq!((&bound["solver"], &bound["lp_max"]), (&"sweep".into(), &Value::Null));
    has_fields(
        &scratch.json("verify c.cert"),
        "lower_bound:text alphabet:whole forbidden:list name:text",
    );
    if cfg!(feature = "highs") {
        scratch.json("bound encoder.toml --solver highs --export x.mps");
        assert!(scratch.text("x.mps").contains("ENDATA"));
    }
}

#[test]
fn arrays() {
    let scratch = samples();
    let sizes = "rows:whole columns:whole rate:real bytes:whole";
    for (flag, array) in [("-o", "a.txt"), ("--output", "a.png")] {
        let encode = format!("encode encoder.toml colors.toml --width 40 {flag} {array}");
        has_fields(&scratch.json(&encode), sizes);
        has_fields(&scratch.json(&format!("decode encoder.toml {array} {flag} copy")), sizes);
        assert_eq!(scratch.read("copy"), scratch.read("colors.toml"));
    }
    has_fields(&scratch.json("check encoder.toml a.txt"), "count:whole violations:list");
    scratch.write("bad.txt", "000\n011\n");
    let checked = scratch.run("check encoder.toml bad.txt --json").ended(1).json();
    has_fields(&checked["violations"][0], "row:whole column:whole pattern:text");
    has_fields(
        &scratch.json("simulate encoder.toml --cells 1e5 --seed 3"),
        "rate:real standard_error:real cells:whole",
    );
}

#[test]
fn capacity_count_and_scripts() {
    let scratch = Scratch::with(KINGS);
    has_fields(
        &scratch.json("capacity c.toml --max-states 2000"),
        "upper_bound:real method:text width:whole estimate:real spread:real?",
    );
    has_fields(&scratch.json("count c.toml --size 2x3"), "count:text rows:whole columns:whole");
    has_fields(&scratch.json("init kings"), "text:text");
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        has_fields(&scratch.json(&format!("completions {shell}")), "text:text");
    }
    assert!(scratch.run("--version").ended(0).out.starts_with("bitstuff "));
    scratch.run("count missing.toml --size 2").ended(2);
}
