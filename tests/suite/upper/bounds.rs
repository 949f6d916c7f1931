//! Upper bounds against known capacities, a prototype's figures and proved lower bounds.

use bitstuff::{Certificate, Config, Interval, Reason, Side, UpperCertificate};

use super::{found, proved};
use crate::random;
use crate::support::{Scratch, named, named_in, project};

fn gallery(name: &str) -> String {
    std::fs::read_to_string(project(&format!("configs/gallery/{name}.toml"))).unwrap()
}

#[test]
fn bounds_are_just_above_known_capacities() {
    let golden = 1.618_033_988_749_895_f64.log2();
    let cases = [
        ("constraint.forbidden = ['11']\n".to_owned(), golden, 1e-6),
        ("constraint.forbidden = ['1/./1']\n".to_owned(), golden, 1e-6),
        ("constraint = { alphabet = 5, forbidden = [] }\n".to_owned(), 5f64.log2(), 1e-6),
        (named("hard-square"), 0.5878911618, 5e-5),
        (gallery("sparse-hard-square"), 0.5878911618, 5e-5),
        (named("kings"), 0.4250767746, 1e-4),
        (named("hard-hexagon"), 0.4807676224, 1e-4),
        (named("coloring(2)"), 0.0, 1e-6),
        (named("coloring(3)"), 0.6225562489, 0.02),
        (gallery("monomer-dimer"), 0.95621678, 0.01),
        (gallery("dimers"), 0.42063347, 0.04),
        (gallery("ici-16"), 3.99930223, 5e-4),
        // A proved lower bound.
        (named_in("hard-square", 3), 0.52024644, 0.025),
    ];
    for (config, capacity, slack) in cases {
        let bound = proved(&found(&format!("{config}\n[search]\nmax_patterns = 20_000")));
        assert!((capacity..capacity + slack).contains(&bound), "{config}: {bound}");
    }
}

#[test]
fn given_boxes_do_as_well_as_an_independent_prototype() {
    let cases = [
        (named("hard-square"), [2, 9], 0.588008),
        (named("kings"), [2, 9], 0.4254193),
        (named("rll(2,inf)"), [3, 8], 0.446278),
    ];
    for (config, size, figure) in cases {
        let bound = found(&format!("{config}[upper]\nsize = {size:?}"));
        assert_eq!(bound.size(), size);
        // It may have tested another cell.
        let near = figure - 1e-4..figure + 1e-6;
        assert!(near.contains(&proved(&bound)), "{config}: {}", bound.value());
    }
}

#[test]
fn several_tests_bound_far_better_than_one_on_the_same_box() {
    // The first is estimated by corner transfer matrices, and the second is OEIS A085851.
    for (name, capacity, patterns) in
        [("rll(2,inf)", 0.4454887, 20_000), ("hard-hexagon", 0.4807676, 8000)]
    {
        let grown = found(&format!(
            "{}[search]\nmax_patterns = {patterns}\n[lp]\ntolerance = 3e-6",
            named(name)
        ));
        let (scan, size) = (grown.scan(), grown.size());
        let alone = found(&format!(
            "{}[upper]\nscan = {scan:?}\nsize = {size:?}\n[lp]\ntolerance = 3e-6",
            named(name)
        ));
        let part = (proved(&grown) - capacity) / (proved(&alone) - capacity);
        assert!((0.0..0.6).contains(&part), "{name} on {size:?}: {part}");
    }
}

#[test]
fn one_more_column_passes_the_prototype_on_dense_constraints() {
    // Its figures are for 3x5, where ours are 0.816945 and 0.924911.
    for (name, proved_below, figure) in
        [("rll(0,2)", 0.816385, 0.816922), ("nib", 0.923825, 0.924759)]
    {
        let bound = found(&(named(name) + "[upper]\nsize = [3, 6]\n[lp]\ntolerance = 1e-4"));
        assert!((proved_below..figure).contains(&proved(&bound)), "{name}: {}", bound.value());
    }
}

#[test]
fn a_cap_that_allows_no_growth_still_beats_the_trivial_bound() {
    // The first lower bound is proved, and the second is that of arrays with no 3.
    let cases = [(3, "'11/2./11'", 1.57918, 1000), (4, "'3[01]3', '3/[01]/3'", 1.58496, 800)];
    for (alphabet, forbidden, least, cap) in cases {
        let bound = proved(&found(&format!(
            "constraint = {{ alphabet = {alphabet}, forbidden = [{forbidden}] }}\nsearch.max_patterns = {cap}"
        )));
        assert!(
            (least..f64::from(alphabet).log2() - 1e-3).contains(&bound),
            "{forbidden}: {bound}"
        );
    }
}

#[test]
fn a_constraint_with_no_large_array_gets_the_bound_zero() {
    for forbidden in ["'0', '1'", "'00', '11', '0.0', '1.1'"] {
        assert!(proved(&found(&format!("constraint.forbidden = [{forbidden}]"))) < 1e-9);
    }
}

#[test]
fn both_sides_prove_an_interval_on_random_constraints() {
    let (mut generator, mut narrow) = (random::seeded(21), 0);
    for case in 0..24 {
        let (alphabet, dimension) = (2 + case % 2, if case % 6 == 0 { 3 } else { 2 });
        let forbidden = random::forbidden_in(dimension, &mut generator, alphabet, case % 4 < 2);
        let text = format!("constraint = {{ alphabet = {alphabet}, forbidden = {forbidden:?} }}");
        let mut config: Config = text.parse().unwrap();
        (config.search.side, config.lp.tolerance) = (Side::Both, 1e-5);
        (config.search.max_patterns, config.search.max_evaluations) = (Some(3000), Some(6000));
        // Some have no tile, and are refused.
        let Ok(findings) = config.find() else { continue };
        let Some((lower, upper)) = findings.lower.zip(findings.upper) else { continue };
        let interval = Interval::of(
            Certificate::new(&lower).unwrap().verify().unwrap(),
            UpperCertificate::new(&upper).unwrap().verify().unwrap(),
        );
        let interval = interval.unwrap();
        assert!(interval.lower_bound() <= interval.upper_bound(), "{text}: {interval}");
        narrow += usize::from(upper.value() - lower.value() < 0.01);
    }
    assert!(narrow >= 12, "only {narrow} intervals are narrow");
}

#[test]
fn both_sides_end_once_they_meet() {
    let mut config: Config = "constraint.forbidden = ['11']\nsearch.side = 'both'".parse().unwrap();
    (config.search.max_evaluations, config.lp.tolerance) = (Some(100_000), 1e-6);
    let findings = config.find().unwrap();
    assert_eq!(findings.reason, Reason::Converged);
    assert!(findings.upper.unwrap().value() - findings.lower.unwrap().value() < 1e-6);
    assert!(config.run().unwrap().best.value() > 0.69424, "`run` keeps to the lower side");
}

#[test]
fn a_box_that_is_too_large_or_malformed_is_refused() {
    let refusals = [
        ("size = [6, 20]", "too many to number"),
        ("size = [3, 16]", "of memory"),
        ("size = [20, 20]", "128"),
        ("size = [3]", "2 whole numbers"),
        ("size = [3, 0]", "1 or more"),
        ("size = [3, 4]\ncell = [3, 0]", "inside the box"),
        ("cell = [0, 0]", "needs `size`"),
        ("tests = [{ cell = [0, 0], shares = [1] }]", "needs `size`"),
        ("size = [3, 4]\ntests = []", "a list of tables"),
        ("size = [3, 4]\ncell = [0, 0]\ntests = [{ cell = [0, 0], shares = [1] }]", "not both"),
        ("size = [3, 4]\ntests = [{ cell = [2, 2] }]", "needs `cell` and `shares`"),
        ("size = [3, 4]\ntests = [{ cell = [2, 2], shares = [1, 1, 1] }]", "1 to 2 whole numbers"),
        ("size = [3, 4]\ntests = [{ cell = [2, 2], shares = [0] }]", "1 or more"),
        ("size = [3, 4]\ntests = [{ cell = [2, 2], shares = [1], backward = [true] }]", "2 flags"),
        (
            "size = [3, 4]\ntests = [{ cell = [2, 2], shares = [1], backward = [true, true] }]",
            "along no axis",
        ),
        ("size = [3, 4]\ntests = [{ cell = [2, 2], share = [1] }]", "Did you mean `shares`"),
        ("scan = [[2, 0], [0, 1]]", "misses a cell"),
        ("sise = [3, 4]", "Did you mean `size`"),
    ];
    for (table, cause) in refusals {
        let scratch = Scratch::with(&format!("{}[upper]\n{table}", named("rll(2,inf)")));
        scratch.run("search c.toml --side upper --max-memory 200M").ended(2).saying(&[cause]);
        assert!(!scratch.path("results").exists());
    }
    Scratch::with(&named("kings")).run("search c.toml --side uper").ended(2).saying(&["`upper`"]);
}

#[test]
fn the_first_tested_cell_sees_long_patterns() {
    // Three fifths along the first box, no pattern of a row ends, and boxes this small then prove only 0.30.
    let text = "constraint.name = 'rll(5,inf)'\nlp.tolerance = 1e-4\nsearch = { side = 'upper', max_patterns = 50_000 }";
    let found = text.parse::<Config>().unwrap().find().unwrap();
    assert!(found.upper_bound().unwrap() < 0.284);
}

#[test]
fn a_box_gets_its_own_shares() {
    // With the shares of the box before, the last one proves only 0.92418.
    let text = "constraint.name = 'nib'\nlp.tolerance = 1e-4\nsearch = { side = 'upper', max_patterns = 210_000 }";
    let bound = text.parse::<Config>().unwrap().find().unwrap().upper_bound().unwrap();
    assert!((0.923_829..0.924_12).contains(&bound), "{bound}");
}

#[test]
fn a_solid_box_is_not_tested_in_its_far_corner() {
    // From there, growth only lengthens a box of 2x2, and stays above 0.263.
    let text = "constraint = { name = 'kings', dimension = 3 }\nlp.tolerance = 1e-4\n\
                search = { side = 'upper', max_patterns = 50_000 }";
    assert!(text.parse::<Config>().unwrap().find().unwrap().upper_bound().unwrap() < 0.255);
}
