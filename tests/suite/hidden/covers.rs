//! The search finds covers from the patterns alone.

use super::{config, proved, searched};
use crate::support::{Scratch, named, number};

/// The bound and the states of a search up to some patterns.
fn found(keys: &str, patterns: u64) -> (f64, Vec<String>) {
    let bound =
        searched(config(&format!("{keys}\n[search]\nmax_patterns = {patterns}")), 40_000).unwrap();
    (proved(&bound), bound.encoder().states())
}

#[test]
fn heights_are_found_however_the_constraint_is_written() {
    let ice = [
        "name = 'square-ice'",
        "name = 'coloring(3)'",
        // The same six vertices, in another order and with other colors.
        "wang_tiles = [[1, 5, 0, 4], [0, 4, 0, 4], [1, 4, 1, 4], [0, 5, 0, 5], [0, 4, 1, 5], [1, 5, 1, 5]]",
    ];
    for keys in ice {
        let (bound, states) = found(keys, 3000);
        assert!(
            (0.6..0.62255625).contains(&bound) && states[0].contains("height"),
            "{keys}: {bound}"
        );
    }
    let (bound, _) = found("name = 'dimers'", 3000);
    assert!((0.39..0.42063347).contains(&bound), "{bound}");
    let (bound, _) = found("forbidden = ['00/.0', '11/.1', '0./00', '1./11']", 3000);
    assert!((0.44..0.46608564).contains(&bound), "{bound}");
}

#[test]
fn phases_let_knights_keep_to_one_color() {
    let (bound, states) = found("name = 'knights'", 3000);
    assert!((0.5..0.5124).contains(&bound) && states.len() == 4, "{bound}");
}

#[test]
fn merged_states_keep_only_what_the_future_needs() {
    let (bound, states) = found("name = 'monomer-dimer'\ndimension = 3", 3000);
    assert!((1.05..1.133944).contains(&bound) && states.len() == 4, "{bound}");
}

#[test]
fn a_constraint_that_needs_no_cover_gets_none_and_a_certificate_of_an_earlier_version() {
    let scratch = Scratch::with(&named("hard-square"));
    assert_eq!(scratch.json("search c.toml --max-patterns 2000")["states"], serde_json::json!([]));
    assert!(!scratch.text("results/c/best.cert").contains("\"version\":3"));
}

#[test]
fn covers_can_be_turned_off() {
    for keys in ["cover = false", "also_forbidden = ['01']", "neighbors = '###/#o.'"] {
        let bound = searched(config(&format!("name = 'coloring(3)'\n[encoder]\n{keys}")), 4000);
        assert!(bound.is_none_or(|own| own.encoder().states().is_empty()), "{keys}");
    }
    let mut library = config("name = 'coloring(3)'");
    library.search.max_patterns = Some(1000);
    assert!(library.run().unwrap().best.encoder().states().is_empty());
}

#[test]
fn a_search_with_a_cover_resumes_to_the_same_bits_and_says_what_it_did() {
    let scratch = Scratch::with(&format!("{}title = '<b>ice</b> & \"snow\"'", named("square-ice")));
    let whole =
        scratch.run("search c.toml --out whole --max-evaluations 9000 --threads 1").ended(0).out;
    assert!(whole.contains("states, which the pictures") && whole.contains("height 1"), "{whole}");
    for budget in [300, 1500, 3000, 6000, 9000] {
        scratch.json(&format!("search c.toml --out parts --max-evaluations {budget}"));
    }
    assert_eq!(scratch.text("whole/best.cert"), scratch.text("parts/best.cert"));
    let grown = scratch.json("search whole/best.toml --grow --out more --max-evaluations 1500");
    assert!(number(&grown["lp_min"]) >= scratch.proved("whole/best.cert") - 1e-5);

    scratch.json("report whole -o page.html");
    let page = scratch.text("page.html");
    assert!(page.contains("height 1") && page.contains("&lt;b&gt;ice") && !page.contains("<b>ice"));
}
