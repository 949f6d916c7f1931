//! Transfer matrices in a run's folder, and `--gap`.

use serde_json::Value;

use crate::support::{Scratch, named, named_in, number};

fn hard_square() -> Scratch {
    Scratch::with(
        &(named("hard-square") + "[search]\nmax_patterns = 4000\n[lp]\ntolerance = 1e-5\n"),
    )
}

/// The interval that a result's certificates prove.
fn proved(scratch: &Scratch, result: &Value) -> [f64; 2] {
    let files = format!("{} {}", result["lower_certificate"], result["upper_certificate"]);
    let theorem = scratch.json(&format!("verify {files}"));
    ["lower_bound", "upper_bound"].map(|key| theorem[key].as_str().unwrap().parse().unwrap())
}

fn stated(result: &Value) -> [f64; 2] {
    ["lower_bound", "upper_bound"].map(|key| number(&result[key]))
}

#[test]
fn the_best_bounds_by_any_method_stand_beside_the_encoder_and_the_box() {
    let scratch = hard_square();
    let both = scratch.json("search c.toml --side both");
    assert_eq!(proved(&scratch, &both), stated(&both));
    assert!(both["upper_method"] == "calkin-wilf" && both["gap_met"].is_null());
    assert!(scratch.proved("results/c/best.cert") < stated(&both)[0]);
    assert_eq!(scratch.proved("results/c/best.cert"), number(&both["lp_min"]));
    let box_alone = scratch.json("search results/c/upper.toml --out box");
    assert!(
        box_alone["upper_method"] == "test-coin" && box_alone["upper_size"] == both["upper_size"]
    );

    let status = scratch.json("status results/c");
    assert_eq!(proved(&scratch, &status), stated(&both));
    assert!(
        number(&status["width"]) < 1e-6 && scratch.run("status results/c").out.contains(", width ")
    );
    let words = scratch.run("search c.toml --side both").ended(0).out;
    assert!(
        words.contains("from a cylinder of circumference")
            && words.contains("from strips of width"),
        "{words}"
    );
    scratch.json("report results/c --detail -o table.csv");
    assert!(scratch.text("table.csv").contains(&format!("\"[{}", stated(&both)[0])));

    // The certificates come back from the checkpoint alone.
    scratch.shell("rm results/c/*.cert").ended(0);
    assert_eq!(proved(&scratch, &scratch.json("search c.toml")), stated(&both));
}

#[test]
fn they_are_used_only_where_they_are_asked_for() {
    let scratch = hard_square();
    let plain = scratch.json("search c.toml --out plain");
    assert!(
        plain["lower_bound"] == plain["lp_min"]
            && plain["lower_certificate"] == plain["certificate"]
    );
    let above = scratch.json("search c.toml --out above --side upper");
    assert!(above["upper_method"] == "calkin-wilf" && above["lower_bound"].is_null());
    scratch.write(
        "off.toml",
        scratch.text("c.toml").replace("[search]", "[search]\ntransfer = false"),
    );
    let without = scratch.json("search off.toml --side both");
    assert!(without["upper_method"] == "test-coin" && without["lower_bound"] == without["lp_min"]);
}

#[test]
fn a_gap_ends_a_search_and_may_change_between_resumes() {
    for name in ["hard-square", "rll(2,inf)"] {
        let scratch = Scratch::with(&named(name));
        let cut = scratch.run("search c.toml --gap 1e-11 --max-evaluations 300").ended(0);
        assert!(
            cut.out.contains("not met") && cut.out.contains("max_evaluations is spent"),
            "{}",
            cut.out
        );
        assert_eq!(
            scratch.json("search c.toml --gap 1e-11 --max-evaluations 300")["gap_met"],
            false
        );
        for gap in [1e-2, 2e-3] {
            let met = scratch.json(&format!("search c.toml --gap {gap}"));
            let [lower, upper] = proved(&scratch, &met);
            assert!(
                met["gap_met"] == true && met["status"] == "converged" && upper - lower <= gap,
                "{met}"
            );
            assert!(number(&met["lp_min"]) > 0.4);
            assert_eq!(
                scratch.json(&format!("search c.toml --gap {gap}"))["evaluations"],
                met["evaluations"]
            );
        }
    }
}

#[test]
fn a_gap_that_makes_no_sense_is_refused() {
    let scratch = hard_square();
    scratch.run("search c.toml --gap 0").ended(2).saying(&["from 1e-12 to 1"]);
    scratch.run("search c.toml --gap 1e-3 --side upper").ended(2).saying(&["both sides"]);
    scratch.write("lower.toml", named("kings") + "[search]\nside = 'lower'\ngap = 1e-3");
    scratch.run("search lower.toml").ended(2).saying(&["both sides"]);
    assert!(
        scratch
            .run("submit c.toml --gap 1e-3 --islands 2 --dry-run")
            .ended(0)
            .out
            .contains("--gap=1e-3")
    );
}

#[test]
fn islands_take_other_scans_and_status_joins_them() {
    let scratch = Scratch::with(
        &(named("rwim") + "[search]\nside = 'both'\nmax_patterns = 1500\n[lp]\ntolerance = 1e-4"),
    );
    let islands = [0, 1, 2].map(|index| scratch.json(&format!("search c.toml --island {index}/3")));
    // It has two scans with a mirror, so the last island leaves them to the others.
    let methods = islands.each_ref().map(|own| own["upper_method"].as_str().unwrap());
    assert_eq!(methods, ["calkin-wilf", "calkin-wilf", "test-coin"]);
    let [lower, upper] = proved(&scratch, &scratch.json("status results/c"));
    assert!(islands.iter().map(stated).all(|[least, most]| least <= lower && upper <= most));
}

#[test]
fn a_section_that_is_too_large_for_the_memory_is_left_out() {
    let scratch = Scratch::with(&(named_in("hard-square", 3) + "[lp]\ntolerance = 1e-3"));
    let cramped =
        scratch.run("search c.toml --side upper --max-time 1h --max-memory 40M --json").ended(0);
    let found = cramped.saying(&["more than the memory at hand"]).json();
    assert!(
        found["status"] == "budget" && (0.5245..0.53).contains(&number(&found["upper_bound"])),
        "{found}"
    );
    scratch.run("verify results/c/upper.cert --max-memory 40M").ended(0);
}
