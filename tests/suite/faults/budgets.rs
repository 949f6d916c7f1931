//! Each side gets its turn, and what one cannot do does not hold up the other.

use crate::support::{Scratch, named, number, project};

#[test]
fn a_side_with_no_bound_goes_before_the_others_job() {
    let scratch = Scratch::with(
        &(named("rll(0,2)") + "[window]\nstrip = 6\n[encoder]\nneighbors = '..###/.####/##o..'"),
    );
    scratch.json("search c.toml --out r --max-evaluations 100");
    let found = scratch.json("search c.toml --out r --side both --max-evaluations 250");
    assert!(number(&found["upper_bound"]) < 0.9 && scratch.path("r/upper.cert").exists());
}

#[test]
fn long_runs_get_both_bounds_from_a_small_budget() {
    let found = Scratch::with(&named("rll(10,inf)"))
        .json("search c.toml --side both --max-evaluations 1500");
    assert!(number(&found["lp_min"]) > 0.12 && number(&found["upper_bound"]) < 0.35, "{found}");
}

#[test]
fn many_tiles_get_an_upper_bound_before_any_search_for_a_tiling() {
    let config = project("tests/large/charge-4-tiles.toml");
    let found = Scratch::new()
        .json(&format!("search '{config}' --out r --side both --max-evaluations 100"));
    // With no constraint, its 32 tiles would hold 5 bits.
    assert!(number(&found["upper_bound"]) < 3.0, "{found}");
}

#[test]
fn the_upper_side_goes_on_where_no_encoder_fits() {
    let scratch = Scratch::with(&named("rll(0,10)"));
    let both = scratch.run("search c.toml --side both --max-patterns 5000 --json").ended(0);
    assert!(number(&both.json()["upper_bound"]) < 1.0);
    both.saying(&["warning", "other side"]);
    let lower = scratch.run("search c.toml --out lower").ended(2).saying(&["--side upper"]);
    assert!(!lower.err.contains("fewer"), "{}", lower.err);
}
