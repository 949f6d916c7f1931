//! The bounds that a search finds, against known capacities and against the other provers'.

use bitstuff::Constraint;
use rand::Rng;

use super::{found, proved};
use crate::random;

#[track_caller]
fn encloses(constraint: &str, max_patterns: u64, capacity: f64, most_width: f64) {
    let found = found(constraint, max_patterns);
    let [lower, upper] =
        [found.transfer_lower, found.transfer_upper].map(|own| proved(&own.unwrap()));
    assert!(
        (lower..=upper).contains(&capacity) && upper - lower < most_width,
        "{constraint}: {lower} to {upper}"
    );
}

#[test]
fn by_sites_they_enclose_known_capacities() {
    // These are OEIS A085850 and A247413, and Lieb's constant.
    encloses("name = 'hard-square'", 20_000, 0.587_891_161_775_340_6, 3e-9);
    encloses("name = 'kings'", 5000, 0.425_076_774_572_068_8, 1e-5);
    encloses("name = 'coloring(3)'", 5000, 0.622_556_248_9, 1e-2);
}

#[test]
fn by_bonds_they_enclose_known_capacities() {
    encloses("name = 'square-ice'", 5000, 0.622_556_248_9, 1e-2);
    encloses("name = 'dimers'", 5000, 0.420_633_470_0, 1e-2);
    encloses("name = 'monomer-dimer'", 2000, 0.956_216_791_2, 1e-7);
}

#[test]
fn with_hidden_symbols_they_enclose_known_estimates() {
    encloses("name = 'even'", 5000, 0.44104, 1e-2);
    // Baxter gives 1.546440708787561 for each site of the honeycomb.
    encloses("name = 'hard-honeycomb'", 2000, 0.628_951_520_929_32, 1e-6);
}

#[test]
fn a_mirror_is_found_under_a_shear_and_on_a_sublattice() {
    for forbidden in ["['11', '1./.1']", "['1./.1', '.1/1.']", "['1.1', '1/././1']"] {
        encloses(&format!("forbidden = {forbidden}"), 1000, 0.587_891_161_775_340_6, 1e-6);
    }
    for name in ["rll(2,inf)", "hard-hexagon"] {
        let found = found(&format!("name = '{name}'"), 300);
        assert!(found.transfer_lower.is_none() && found.upper_method() == Some("test-coin"));
    }
}

#[test]
fn past_two_dimensions_they_stay_around_published_bounds() {
    // Nagy and Zeger put hard squares in 3-D between 0.5225017 and 0.5268809.
    let solid = found("name = 'hard-square'\ndimension = 3", 20_000);
    let [lower, upper] =
        [solid.transfer_lower, solid.transfer_upper].map(|own| proved(&own.unwrap()));
    assert!(
        (0.51..0.5227).contains(&lower) && (0.52688..0.52689).contains(&upper),
        "{lower} to {upper}"
    );
    // Layers that do not meet have the capacity of one.
    encloses("forbidden = ['11', '1/1']\ndimension = 3", 3000, 0.587_891_161_775_340_6, 2e-2);
    let lines = super::found_unconverged("forbidden = ['11']\ndimension = 4");
    let [lower, upper] =
        [lines.transfer_lower, lines.transfer_upper].map(|own| proved(&own.unwrap()));
    assert!((lower..=upper).contains(&0.694_241_913_630_617) && upper - lower < 1e-6);
}

/// Some patterns in a 2x2 or a 3x2 box, each with its mirror image.
fn mirrored(generator: &mut random::Generator, alphabet: u8) -> Vec<String> {
    let mut patterns = Vec::new();
    for _ in 0..generator.random_range(1..=3) {
        let rows = generator.random_range(2..=3);
        let mut cells = vec![b'.'; 2 * rows];
        let marks = generator.random_range(2..=4);
        for at in rand::seq::index::sample(generator, cells.len(), marks) {
            cells[at] = b'0' + generator.random_range(0..alphabet);
        }
        for [first, second] in [[0, 1], [1, 0]] {
            let row = |own: &[u8]| [own[first], own[second]].escape_ascii().to_string();
            patterns.push(cells.chunks(2).map(row).collect::<Vec<_>>().join("/"));
        }
    }
    patterns
}

#[test]
fn on_random_constraints_with_a_mirror_no_bounds_cross() {
    let (mut generator, mut bounded) = (random::seeded(23), 0);
    for case in 0..200 {
        let alphabet = 2 + case % 2;
        let patterns = mirrored(&mut generator, alphabet);
        let mut config =
            bitstuff::Config::new(Constraint::new(alphabet.into(), &patterns).unwrap());
        (config.search.side, config.search.max_patterns) = (bitstuff::Side::Both, Some(800));
        (config.search.max_evaluations, config.lp.tolerance) = (Some(2500), 1e-4);
        config.search.transfer = Some(true);
        let found = config.find().unwrap();
        let [lower, upper] =
            [&found.transfer_lower, &found.transfer_upper].map(|own| own.as_ref().map(proved));
        assert!(found.lower_bound() <= found.upper_bound(), "{patterns:?}");
        bounded += usize::from(lower.is_some() && upper.is_some());
    }
    assert!(bounded > 120, "{bounded}");
}

#[test]
fn an_estimate_lies_between_its_own_bounds() {
    for (name, least) in [("even", 0.438), ("dimers", 0.419), ("square-ice", 0.621)] {
        let found = Constraint::named(name).unwrap().capacity(50_000).unwrap();
        let lower = found.lower_bound.unwrap();
        assert!(
            lower > least && (lower..=found.upper_bound).contains(&found.estimate),
            "{name}: {found:?}"
        );
        assert_eq!(found.method(), "calkin-wilf");
    }
    assert_eq!(Constraint::named("rll(2,inf)").unwrap().capacity(1000).unwrap().lower_bound, None);
}
