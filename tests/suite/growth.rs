//! Searches that choose their own neighbors, window and shared coins.

use bitstuff::Config;

use crate::support::{Scratch, figure_in, named, number};

/// The proved bound of a search that may use this many patterns, and its JSON.
fn grown(config: &str, patterns: u32) -> (f64, serde_json::Value, Scratch) {
    let scratch = Scratch::with(&format!("{config}\n[lp]\ntolerance = 1e-6"));
    let found = scratch.json(&format!("search c.toml --max-patterns {patterns}"));
    assert!(number(&found["patterns"]) <= f64::from(patterns));
    (scratch.proved("results/c/best.cert"), found, scratch)
}

#[test]
fn a_name_alone_beats_table_two() {
    for (name, patterns, paper) in [
        ("rll(2,inf)", 5000, 0.44420),
        ("rll(3,inf)", 130_000, 0.36562),
        ("rll(0,2)", 50_000, 0.81600),
        ("nib", 5000, 0.92264),
    ] {
        let (proved, ..) = grown(&named(name), patterns);
        assert!(proved > paper, "{name}: {proved}");
    }
}

#[test]
fn growth_leaves_symmetric_coins_where_others_are_better() {
    // Heights on eight levels, which turning upside down keeps. Their contours are arrays of `even`.
    let steps = |gap: &str| {
        let allowed = |low: u8, high: u8| low.abs_diff(high) == 1;
        let pairs = (0..8).flat_map(|low| (0..8).map(move |high| (low, high)));
        Vec::from_iter(pairs.filter(|&(a, b)| !allowed(a, b)).map(|(a, b)| format!("{a}{gap}{b}")))
    };
    let saddles = [1, 3, 5].into_iter().flat_map(|a| [[a, a + 1], [a + 1, a]]);
    let saddles = Vec::from_iter(saddles.map(|[a, b]| format!("{a}{b}/{b}{a}")));
    let diagonals = (0..8u8).flat_map(|a| (0..8u8).map(move |b| (a, b)));
    let diagonals = diagonals.filter(|&(a, b)| ![0, 2].contains(&a.abs_diff(b)));
    let diagonals =
        Vec::from_iter(diagonals.flat_map(|(a, b)| [format!("{a}./.{b}"), format!(".{a}/{b}.")]));
    let forbidden = [steps(""), steps("/"), saddles, diagonals].concat();
    let (proved, ..) =
        grown(&format!("[constraint]\nalphabet = 8\nforbidden = {forbidden:?}"), 3000);
    // Symmetric coins prove 0.4338 with a million patterns, and the capacity of `even` is under 0.442.
    assert!((0.435..0.442).contains(&proved), "{proved}");
}

#[test]
fn no_bound_exceeds_a_known_capacity() {
    // OEIS A085850, A247413, A085851 and A118273, and the golden ratio for a rule on rows alone.
    let cases = [
        (named("hard-square"), 0.5878, 0.5878911618),
        (named("kings"), 0.4249, 0.4250767746),
        (named("hard-hexagon"), 0.4805, 0.4807676224),
        (named("coloring(3)"), 0.0, 0.6225562489),
        ("[constraint]\nforbidden = ['11']".to_owned(), 0.69423, 0.6942419137),
        ("[constraint]\nforbidden = ['1/./1']".to_owned(), 0.69423, 0.6942419137),
        ("[constraint]\nalphabet = 3\nforbidden = ['2']".to_owned(), 0.99999, 1.0),
        ("[constraint]\nalphabet = 4\nforbidden = []".to_owned(), 1.99999, 2.0),
        (named("coloring(2)"), 0.0, 0.0),
    ];
    for (config, least, capacity) in cases {
        let (proved, found, _) = grown(&config, 3000);
        assert!(
            least <= proved && proved <= capacity && number(&found["lp_min"]) <= capacity,
            "{config}: {proved}"
        );
    }
}

#[test]
fn growth_comes_near_the_capacity_of_a_new_constraint_on_three_symbols() {
    let (proved, _, scratch) =
        grown("[constraint]\nalphabet = 3\nforbidden = ['12', '21', '1/2', '2/1']", 10_000);
    let capacity = scratch.json("capacity c.toml --max-states 2e4");
    assert!(
        number(&capacity["estimate"]) - 2e-3 < proved && proved < number(&capacity["upper_bound"]),
        "{proved}, {capacity}"
    );
}

#[test]
fn two_shared_coins_reach_the_hand_made_encoders() {
    for (name, least) in [("kings", 0.42435), ("nib", 0.9201)] {
        let (proved, found, scratch) = grown(&(named(name) + "[encoder]\nmax_coins = 2"), 9000);
        assert!(proved >= least && found["coins"] == 2, "{name}: {found}");
        assert_eq!(scratch.json("bound results/c/best.toml --min-only")["coins"], 2);
    }
}

#[test]
fn what_is_given_stays_fixed_while_the_rest_grows() {
    let saved = |rest: &str| {
        let (proved, _, scratch) = grown(&(named("kings") + rest), 2000);
        assert!(proved > 0.42, "{rest}: {proved}");
        Config::load(scratch.path("results/c/best.toml")).unwrap()
    };
    assert_eq!(
        saved("[encoder]\nneighbors = '.###/##o.'").encoder().unwrap().neighbor_cells().len(),
        5
    );
    let on_a_strip = saved("[window]\nstrip = 6\nt = 2");
    assert_eq!(on_a_strip.outline().unwrap().to_string(), "strip = 6, t = 2");
    assert!(on_a_strip.encoder().unwrap().neighbor_cells().len() > 4);
    assert_eq!(saved("[[encoder.coins]]\np = 0.3").encoder().unwrap().coin_count(), 1);
    assert!(
        saved("[window]\nr = 3\ns = 6\n[search]\nmethod = 'nelder-mead'\nmax_evaluations = 600")
            .encoder()
            .is_ok()
    );
}

#[test]
fn each_step_is_kept_and_a_raised_cap_goes_further() {
    let (proved, found, scratch) = grown(&named("hard-square"), 100);
    assert_eq!(found["status"], "budget");
    let step =
        |number: u32| scratch.json(&format!("bound results/c/steps/{number:03}.toml --min-only"));
    let bounds = [1, 2, 3].map(|index| number(&step(index)["lp_min"]));
    assert!(bounds[0] < bounds[1] && bounds[1] < bounds[2], "{bounds:?}");
    let further = scratch.run("search c.toml --max-patterns 2000").ended(0).saying(&["resuming"]);
    assert!(
        further.out.contains("To go further") && scratch.proved("results/c/best.cert") > proved
    );
}

#[test]
fn a_rough_search_gives_up_little_of_what_its_shape_can_prove() {
    for (name, capacity, budget) in
        [("rll(2,inf)", 0.445489, 3000), ("rwim", 0.535015, 5000), ("nib", 0.923829, 5000)]
    {
        let scratch = Scratch::with(&named(name));
        // The budget may cut the last solve short, so this takes the last step that was finished.
        scratch.json(&format!("search c.toml --max-evaluations {budget}"));
        let steps = std::fs::read_dir(scratch.path("results/c/steps")).unwrap();
        let last = steps.map(|step| step.unwrap().file_name()).max().unwrap();
        let last = format!("results/c/steps/{}", last.display());
        let rough = figure_in(&scratch.text(&last), "lp_min").unwrap();
        let whole = scratch.json(&format!("search {last} --out whole --max-evaluations 4000"));
        let lost = number(&whole["lp_min"]) - rough;
        assert!(
            (0.0..0.15 * (capacity - rough)).contains(&lost),
            "{name}: {rough} is {lost} short"
        );
    }
}

#[test]
fn a_budget_of_evaluations_alone_keeps_the_window_small() {
    let scratch = Scratch::with(&named("nib"));
    let found = scratch.json("search c.toml --max-evaluations 4000");
    assert!((1e5..2e6).contains(&number(&found["patterns"])), "{found}");
    assert!(number(&found["evaluations"]) <= 4000.0);
}

#[test]
fn a_doubled_cap_loses_at_most_a_tenth_of_the_gap() {
    // By rows, rll(0,2) fills a cap of 3,000 with length, and must trade some for neighbors.
    let by_rows = named("rll(0,2)") + "[encoder]\nscan = [[1, 0], [0, 1]]";
    for (config, capacity, least) in [
        (named("rll(3,inf)"), 0.36751, 2500),
        (named("rwim"), 0.535015, 2500),
        (by_rows, 0.816392, 750),
    ] {
        let gaps = [1, 2, 4, 8, 16].map(|times| capacity - grown(&config, times * least).0);
        assert!(gaps.windows(2).all(|pair| pair[1] <= 1.1 * pair[0]), "{config}: {gaps:?}");
    }
}

#[test]
fn growth_at_its_cap_does_not_circle_between_skews() {
    let (_, found, scratch) = grown(&named("kings"), 300);
    assert_eq!(found["status"], "budget");
    assert!(std::fs::read_dir(scratch.path("results/c/steps")).unwrap().count() < 20);
}

#[test]
fn a_time_limit_ends_growth_with_a_certificate() {
    let scratch = Scratch::with(&named("rll(3,inf)"));
    // However slow the machine, there is then a bound for the time to end on.
    scratch.json("search c.toml --max-evaluations 200");
    let found = scratch.json("search c.toml --max-time 1s");
    assert_eq!(found["status"], "budget");
    assert!(
        (0.0..1e-9).contains(&(number(&found["lp_min"]) - scratch.proved("results/c/best.cert")))
    );
    assert!(number(&found["lp_max"]) > number(&found["lp_min"]));
}
