//! Searches that choose a scan, merge symbols or prune.

use bitstuff::{Config, Constraint};
use serde_json::json;

use super::{forbidding, gallery};
use crate::support::{Scratch, named, number};

/// What a search to this many patterns proves.
fn proved(config: &str, patterns: u32) -> f64 {
    let scratch = Scratch::with(&format!("{config}\n[lp]\ntolerance = 1e-6"));
    scratch.json(&format!("search c.toml --out r --max-patterns {patterns}"));
    scratch.proved("r/best.cert")
}

#[test]
fn scans_and_classes_bring_a_bound_near_the_capacity() {
    // The capacities are estimates from strips, but for hard-square's.
    for (name, capacity, gap) in [
        ("one-sided", 0.773426, 1e-4),
        ("sparse-hard-square", 0.5878912, 5e-5),
        ("ici-8", 2.994586, 1e-4),
        ("ici-16", 3.999305, 1e-4),
    ] {
        let bound = proved(&gallery(name), 5000);
        assert!(bound < capacity && bound > capacity - gap, "{name}: {bound}");
    }
}

#[test]
fn dead_ends_and_freezing_are_pruned_away_and_the_encoder_works() {
    // The capacities of Baxter, Lieb, and Kasteleyn, Temperley and Fisher.
    for (name, least, capacity) in [
        ("monomer-dimer", 0.94, 0.95621679),
        ("coloring-3", 0.55, 0.62255625),
        ("dimers", 0.25, 0.42063347),
    ] {
        let scratch =
            Scratch::with(&(gallery(name) + "[encoder]\ncover = false\n[lp]\ntolerance = 1e-5"));
        let found = scratch.json("search c.toml --out r --max-patterns 10000");
        let bound = scratch.proved("r/best.cert");
        assert!(least < bound && bound < capacity, "{name}: {bound}");
        assert_ne!(found["also_forbidden"], json!([]), "{name}");
        scratch.json("encode r/best.toml c.toml --width 23 -o array.txt");
        assert_eq!(scratch.json("check c.toml array.txt")["count"], 0, "{name}");
        scratch.json("decode r/best.toml array.txt -o copy");
        assert_eq!(scratch.read("copy"), scratch.read("c.toml"), "{name}");
    }
}

#[test]
fn objects_too_large_for_the_listed_contexts_get_a_bound_from_a_gas() {
    let scratch = Scratch::with(&gallery("still-life"));
    scratch.json("search c.toml --out r --max-evaluations 190000");
    assert!(scratch.proved("r/best.cert") > 0.05);
    scratch.json("encode r/best.toml c.toml --width 40 -o array.txt");
    let text = String::from_utf8(scratch.read("array.txt")).unwrap();
    let rows: Vec<&[u8]> = text.lines().map(str::as_bytes).collect();
    for (three, column) in rows.windows(3).flat_map(|three| (1..39).map(move |at| (three, at))) {
        let around = three.iter().flat_map(|row| &row[column - 1..=column + 1]);
        let live = around.filter(|&&cell| cell == b'1').count();
        let is_live = three[1][column] == b'1';
        assert_eq!(live == 3 || is_live && live == 4, is_live, "it changes in a generation");
    }
}

#[test]
fn a_turned_or_mirrored_constraint_gets_the_same_bound() {
    let lopsided = [["110", "1./01"], ["1/1/0", "10/.1"], ["011", ".1/10"], ["1/1/0", "01/1."]];
    let pruned = [["11", "0000", "1/1", "0/0/0/0/0"], ["1/1", "0/0/0/0", "11", "00000"]];
    let bounds = lopsided.map(|patterns| proved(&forbidding(&patterns), 2000));
    assert!(bounds.iter().all(|&one| one > 0.1 && (one - bounds[0]).abs() < 1e-5), "{bounds:?}");
    let bounds = pruned.map(|patterns| proved(&forbidding(&patterns), 5000));
    assert!(bounds[0] > 0.2 && (bounds[1] - bounds[0]).abs() < 1e-5, "{bounds:?}");
}

#[test]
fn with_no_capacity_a_search_ends_with_no_bound_and_says_what_to_try() {
    let scratch = Scratch::with(&named("rll(1,2)"));
    scratch.run("search c.toml --out r --max-patterns 5000").ended(1).saying(&[
        "no bound",
        "does not show that the capacity is 0",
        "To try further",
    ]);
    assert!(!scratch.path("r/best.cert").exists());
    scratch.write("tiles.toml", gallery("jeandel-rao"));
    scratch.run("search tiles.toml --max-evaluations 5000").ended(2).saying(&["tile"]);
}

#[test]
fn the_library_keeps_to_rows_until_it_is_freed() {
    let mut config = Config::new(Constraint::new(2, &["0/0/1"]).unwrap());
    config.search.max_patterns = Some(300);
    assert_eq!(config.run().unwrap().best.encoder().scan(), [[1, 0], [0, 1]]);
    config.search.any_scan = true;
    // Each column is on its own, and its capacity is log2 of the golden ratio.
    assert!((config.run().unwrap().best.value() - 0.6942419).abs() < 1e-5);
}

#[test]
fn what_the_config_states_is_kept() {
    let search = "search c.toml --out r --max-patterns 3000";
    let independent = gallery("maximal-independent");
    let scratch = Scratch::with(&format!("{independent}[encoder]\nalso_forbidden = []"));
    scratch.run(search).ended(2).saying(&["dead end"]);

    let scratch = Scratch::with(&format!("{independent}[encoder]\nscan = [[0, 1], [1, 0]]"));
    assert_eq!(scratch.json(search)["scan"], json!([[0, 1], [1, 0]]));

    let neighbors = "'.####/#####/##o..'";
    let scratch = Scratch::with(&format!("{independent}[encoder]\nneighbors = {neighbors}"));
    let found = scratch.json(search);
    assert!(number(&found["lp_min"]) > 0.2 && found["scan"] == json!([[1, 0], [0, 1]]));
    let saved = Config::load(scratch.path("r/best.toml")).unwrap().encoder().unwrap();
    assert_eq!(saved.neighbor_cells().len(), 11);
}

#[test]
fn a_changed_scan_or_pruning_is_another_problem() {
    let scratch = Scratch::with(&named("hard-square"));
    scratch.json("search c.toml --max-evaluations 50");
    for (key, value) in [("scan", "[[1, 0], [0, 1]]"), ("also_forbidden", "[]")] {
        scratch.write("c.toml", format!("{}[encoder]\n{key} = {value}", named("hard-square")));
        scratch.run("search c.toml").ended(2).saying(&[key]);
    }
}

#[test]
fn islands_take_different_scans_and_prunings() {
    let found = |config: &str, field: &str| {
        let scratch = Scratch::with(config);
        [1, 2].map(|island| {
            scratch.json(&format!("search c.toml --island {island}/3 --max-patterns 2000"))[field]
                .clone()
        })
    };
    let [first, second] = found(&named("hard-square"), "scan");
    assert_ne!(first, second);
    let [first, second] = found(&gallery("maximal-independent"), "also_forbidden");
    assert!(first != second && first != json!([]) && second != json!([]));
}

#[test]
fn the_summary_draws_the_scan_the_classes_and_the_extra_patterns() {
    let summary =
        |name| Scratch::with(&gallery(name)).run("search c.toml --max-patterns 2000").ended(0).out;
    assert!(summary("sparse-hard-square").contains("9 interleaved copies"));
    assert!(summary("ici-8").contains("1 for 123456"));
    assert!(summary("rll-1-3").contains("The encoder also avoids"));
}
