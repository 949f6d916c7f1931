//! Built-in names in place of configs, and several runs in one command.

use serde_json::Value;

use crate::support::{KINGS, Scratch, named, number, wait_until};

const FAMILY: &str = "'rll(10,inf)' 'RLL(2, ∞)' c.toml";
const FOLDERS: [&str; 3] = ["f/rll-10-inf", "f/rll-2-inf", "f/c"];
const BUDGET: &str = "--side both --max-evaluations 900";

fn each<'a>(list: &'a Value, field: &str) -> Vec<&'a Value> {
    list.as_array().unwrap().iter().map(|entry| &entry[field]).collect()
}

#[test]
fn a_name_stands_for_its_config_unless_a_file_has_it() {
    let scratch = Scratch::with(&(named("hard-square") + "dimension = 3"));
    let search = |what: &str| scratch.json(&format!("search {what} --max-evaluations 200"));
    let by_name = search("'hard square' --dimension 3");
    assert_eq!(by_name["best"], "results/hard-square-3d/best.toml");
    assert_eq!(
        scratch.read("results/hard-square-3d/best.cert"),
        scratch.read(search("c.toml")["certificate"].as_str().unwrap())
    );
    assert_eq!(scratch.json("verify hard-square --dimension 3")["dimension"], 3);
    assert_eq!(scratch.json("status hard-square --dimension 3")["lp_min"], by_name["lp_min"]);
    assert_eq!(scratch.json("count hard-square --dimension 3 --size 2")["count"], "35");
    assert_eq!(scratch.json("count n.i.b. --size 3")["count"], "480");
    scratch.write("a.txt", "01\n10\n");
    scratch.json("check hard-square a.txt");
    scratch.run("check kings a.txt").ended(1);

    std::fs::create_dir(scratch.path("nib")).unwrap();
    assert_eq!(scratch.json("count nib --size 3")["count"], "480");
    scratch.write("kings", named("hard-square"));
    assert_eq!(scratch.json("count kings --size 2")["count"], "7");
}

#[test]
fn a_mistake_is_named_before_any_search_begins() {
    let scratch = Scratch::with(KINGS);
    for (line, words) in [
        ("search kings hard-sqare", "`hard-square`"),
        ("search kings ./nib", "./nib"),
        ("search kings nak", "share the folder"),
        ("search kings c.toml --dimension 3", "dimension = 3"),
        ("submit kings 'rll(3,2)'", "d ≤ k"),
        ("search 'rll(d,inf)'", "a number"),
        ("verify kings", "bitstuff search kings"),
        ("report 'rll(2,inf)' -o t.tex", "results/rll-2-inf"),
        ("encode kings c.toml --width 9 -o a.txt", "results/kings/best.toml"),
    ] {
        scratch.run(line).ended(2).saying(&[words]);
    }
    assert!(!scratch.path("results").exists());
}

#[test]
fn each_member_gets_the_bits_of_a_search_alone_and_a_theorem_of_its_own() {
    let scratch = Scratch::with(KINGS);
    let found = scratch.json(&format!("search {FAMILY} {BUDGET} --out f"));
    assert_eq!(each(&found, "folder"), FOLDERS);
    scratch.json(&format!("search 'rll(2,inf)' {BUDGET} --out alone"));
    assert_eq!(scratch.read("alone/upper.cert"), scratch.read("f/rll-2-inf/upper.cert"));

    let proved = scratch.json(&format!("verify {}", FOLDERS.join(" ")));
    assert_eq!(each(&proved, "name"), ["rll(10,inf)", "rll(2,inf)", "kings"]);
    for side in ["lower_bound", "upper_bound"] {
        let claims = each(&proved, side)
            .into_iter()
            .map(|claim| claim.as_str().unwrap().parse::<f64>().unwrap());
        assert!(claims.eq(each(&found, side).into_iter().map(number)), "{side}");
    }
    assert_eq!(
        scratch.json("verify alone"),
        scratch.json("verify alone/best.cert alone/upper.cert")
    );
    for command in ["verify", "status"] {
        assert_eq!(
            each(&scratch.json(&format!("{command} f")), "folder"),
            ["f/c", "f/rll-2-inf", "f/rll-10-inf"]
        );
    }
    let again = scratch.json(&format!("search 'rll(2,inf)' {BUDGET} --out f"));
    assert_eq!(again["best"], "f/rll-2-inf/best.toml");
    let table = scratch.run("status f").ended(0).out;
    let lp_min = &found[1]["lp_min"].to_string()[..10];
    assert!(
        table.lines().count() == 4 && table.lines().nth(2).unwrap().contains(lp_min),
        "{table}"
    );
}

#[test]
fn only_the_runs_that_were_set_aside_are_left_out_of_a_family() {
    let scratch = Scratch::with(KINGS);
    for folder in ["earlier-1", "earlier-design", "later"] {
        scratch.json(&format!("search c.toml --max-evaluations 20 --out f/{folder}"));
    }
    assert_eq!(each(&scratch.json("status f"), "folder"), ["f/earlier-design", "f/later"]);
}

#[test]
fn one_that_fails_costs_the_others_nothing() {
    let scratch = Scratch::with(KINGS);
    scratch.write("f/nib/best.toml", "mine");
    let found = scratch.run("search nib c.toml --out f --json").ended(2).saying(&["f/nib"]).json();
    assert_eq!(each(&found, "status"), ["failed", "converged"]);

    scratch.write("forged/best.cert", scratch.text("f/c/best.cert").replace("\"0.424", "\"0.425"));
    let proved = scratch.run("verify forged f/c --json").ended(1).saying(&["forged"]).json();
    assert!(proved[0]["lower_bound"].is_null() && proved[1]["lower_bound"].is_string());
}

#[test]
fn a_signal_ends_the_whole_family() {
    let scratch = Scratch::new();
    let running = scratch.start("search 'rll(3,inf)' nib --max-time 1h --json");
    wait_until(|| scratch.path("results/rll-3-inf/best.toml").exists());
    running.signal(libc::SIGTERM);
    let stopped = running.finish().ended(75).saying(&["To resume"]).json();
    assert_eq!(each(&stopped, "status"), ["interrupted"; 2]);
    assert!(!scratch.path("results/nib").exists());
}

#[test]
fn a_family_is_one_job_array_whose_tasks_are_each_members_islands() {
    let scratch = Scratch::with(KINGS);
    scratch.write_script("bin/sbatch", "cat >> script; echo 7");
    let submitted = scratch.json(&format!("submit {FAMILY} {BUDGET} --out f --islands 2"));
    assert_eq!(each(&submitted, "job_id"), [7; 3]);
    let script = scratch.text("script");
    assert!(script.matches("--array=").count() == 1 && script.contains("--array=0-5\n"));
    assert!(script.contains("f/.slurm/%A-%a.log") && scratch.path("f/.slurm").is_dir());

    scratch.shell("for task in 2 3 4; do SLURM_ARRAY_TASK_ID=$task bash script; done").ended(0);
    scratch.write("f/rll-10-inf/island-1/best.toml", "mine");
    scratch.shell("SLURM_ARRAY_TASK_ID=1 bash script").ended(2);
    let status = scratch.json("status f");
    assert_eq!(each(&status, "state"), ["waiting", "done", "failed"]);
    assert!(scratch.run("status f").out.contains("f/rll-10-inf/slurm-1.log"));
    scratch.run("report f -o t.csv").ended(0).saying(&["f/rll-10-inf has no bound yet"]);
    assert_eq!(scratch.text("t.csv").lines().count(), 3);
    assert!(scratch.text("f/rll-10-inf/slurm-1.log").contains("Island 1 failed"));

    scratch.json(&format!("search 'rll(2,inf)' {BUDGET} --island 1/2 --out alone"));
    assert_eq!(
        scratch.read("alone/island-1/best.cert"),
        scratch.read("f/rll-2-inf/island-1/best.cert")
    );
    assert_eq!(scratch.proved("f/rll-2-inf"), number(&status[1]["lower_bound"]));
}

#[test]
fn an_island_that_prints_before_its_first_status_has_not_failed() {
    let scratch = Scratch::new();
    scratch.write_script("bin/sbatch", "cat > script; echo 7");
    scratch.json("submit kings");
    scratch.write("results/kings/slurm-0.log", "checking the problem");
    assert_eq!(scratch.json("status kings")["state"], "failed");
    scratch.write("results/kings/island-0/submitted.toml", named("kings"));
    assert_eq!(scratch.json("status kings")["state"], "waiting");
}

#[test]
fn a_gap_that_strips_meet_at_once_still_leaves_a_good_encoder_and_each_rll_has_its_name() {
    let scratch = Scratch::new();
    let found = scratch.json("search hard-square --gap 2e-3");
    assert!(found["status"] == "converged" && number(&found["lp_min"]) > 0.5878, "{found}");
    scratch.json("search 'rll(1,3)' --side upper --max-patterns 500");
    assert_eq!(scratch.json("verify 'rll(1,3)'")["name"], "rll(1,3)");
}

#[test]
fn a_theorem_has_the_classes_that_were_stated() {
    let scratch = Scratch::with(
        "constraint = { alphabet = 8, forbidden = ['[4-7][0-3][4-7]', '[4-7]/[0-3]/[4-7]'] }",
    );
    scratch.json("search c.toml --max-evaluations 50");
    let theorem = scratch.run("verify results/c").ended(0).out;
    assert!(
        theorem.contains(r#"forbids ["[4567]/[0123]/[4567]", "[4567][0123][4567]"]"#),
        "{theorem}"
    );
    assert_eq!(scratch.json("verify results/c")["forbidden"].as_array().unwrap().len(), 128);
}

#[test]
fn the_live_line_fits_a_narrow_terminal() {
    let search = "stty cols 50 rows 20; bitstuff search 'rll(2,inf)' --side both --max-evaluations 4000 >/dev/null";
    let shown = Scratch::new()
        .shell(&format!("TERM=xterm script -qec \"{search}\" /dev/null"))
        .ended(0)
        .out;
    // Each frame of the line starts with the spinner's dots.
    let frames = shown.split(['\r', '\n', '\u{1b}']).filter_map(|piece| {
        let start = piece.find(|mark| ('\u{2800}'..'\u{2900}').contains(&mark))?;
        Some(piece[start..].trim_end())
    });
    let frames = Vec::from_iter(frames);
    assert!(frames.iter().all(|frame| frame.chars().count() < 50), "{frames:?}");
    assert!(
        frames.iter().any(|frame| frame.contains("[0.44") && frame.contains(" wide")),
        "{frames:?}"
    );
    assert!(shown.contains("Each line is a bound") && shown.contains("capacity <= 0.44"));
}
