//! `count` and `capacity` past 2-D.

use bitstuff::Constraint;
use rand::Rng;

use crate::random::{self, is_legal_box, words};
use crate::support::{Scratch, named, named_in, number};

#[test]
fn cubes_have_their_known_counts() {
    let sequences =
        [("hard-square", [2, 35, 70633, 121039421240u64]), ("kings", [2, 9, 2089, 3144692])];
    for (name, counts) in sequences {
        let scratch = Scratch::with(&named_in(name, 3));
        for (count, side) in counts.iter().zip(1..) {
            let found = scratch.json(&format!("count c.toml --size {side}x{side}x{side}"));
            assert_eq!(
                (&found["count"], &found["layers"]),
                (&count.to_string().into(), &side.into())
            );
        }
    }
    // The independent sets of the 4-cube.
    assert_eq!(
        Scratch::with(&named_in("hard-square", 4)).json("count c.toml --size 2")["count"],
        "743"
    );
}

#[test]
fn counts_of_random_boxes_match_brute_force() {
    let mut generator = random::seeded(8);
    for _ in 0..60 {
        let patterns = random::forbidden_in(3, &mut generator, 2, false);
        let mut sides = [generator.random_range(1..4), 2, generator.random_range(1..3)];
        sides.rotate_left(generator.random_range(0..3));
        let legal =
            words(2, sides.iter().product()).filter(|word| is_legal_box(&patterns, sides, word));
        let constraint = Constraint::new(2, &patterns).unwrap().with_dimension(3).unwrap();
        assert_eq!(
            constraint.count_box(&sides).unwrap(),
            legal.count().to_string(),
            "{patterns:?} {sides:?}"
        );
    }
}

#[test]
fn built_in_names_extend_to_every_axis() {
    let cases = [
        ("rll(1,inf)", vec!["11", "1/1", "1|1"]),
        ("no-101", vec!["101", "1/0/1", "1|0|1"]),
        ("coloring(2)", vec!["00", "0/0", "0|0", "11", "1/1", "1|1"]),
        ("nib", vec![".../.0./...|.0./010/.0.|.../.0./...", ".../.1./...|.1./101/.1.|.../.1./..."]),
    ];
    for (name, patterns) in cases {
        let own = Constraint::new(2, &patterns).unwrap();
        assert_eq!(
            (Constraint::named_in(name, 3).unwrap().forbidden(), 3),
            (own.forbidden(), own.dimension())
        );
    }
    Scratch::with(&named_in("rwim", 3))
        .run("count c.toml --size 2")
        .ended(0)
        .saying(&["each layer"]);
}

#[test]
fn a_size_needs_the_constraints_number_of_sides() {
    Scratch::with(&named("kings"))
        .run("count c.toml --size 3x3x3")
        .ended(2)
        .saying(&["2-D", "`dimension`"]);
    Scratch::with(&named_in("kings", 3)).run("count c.toml --size 3x3").ended(2).saying(&["3x3x3"]);
    Scratch::with(&named_in("kings", 4))
        .run("count c.toml --size 10000")
        .ended(2)
        .saying(&["too many"]);
}

#[test]
fn the_hard_core_estimate_lies_between_the_record_and_a_torus() {
    let found = Scratch::with(&named_in("hard-square", 3)).json("capacity c.toml");
    let (estimate, upper) = (number(&found["estimate"]), number(&found["upper_bound"]));
    assert!(0.5197 < estimate && estimate < upper && upper < 0.527, "{found}");
    assert_eq!(found["section"], serde_json::json!([6, 4]));
}

#[test]
fn an_estimate_does_not_swing_with_the_parity_of_a_side() {
    // The record for kings proves more than 0.2345. Steps of one cell give 0.196, and swing by 0.08.
    let found = Scratch::with(&named_in("kings", 3)).json("capacity c.toml");
    assert!(number(&found["estimate"]) > 0.2345 && number(&found["spread"]) < 0.03, "{found}");
}

#[test]
fn independent_layers_have_the_capacity_of_one() {
    for patterns in [["11", "1/1"], ["11", "1|1"], ["1/1", "1|1"], ["1||1", "11"]] {
        let constraint = Constraint::new(2, &patterns).unwrap();
        let found = constraint
            .clone()
            .with_dimension(constraint.dimension().max(3))
            .unwrap()
            .capacity(20_000)
            .unwrap();
        assert!((0.5878911..0.6).contains(&found.upper_bound), "{patterns:?}: {found:?}");
        assert!((found.estimate - 0.5878911).abs() < 2e-3, "{patterns:?}: {found:?}");
    }
}

#[test]
fn no_upper_bound_is_below_a_proved_lower_one() {
    let mut generator = random::seeded(9);
    for _ in 0..25 {
        let constraint = random::encoder_in(3, &mut generator, 2, false).constraint().clone();
        let mut config = bitstuff::Config::new(constraint.clone());
        (config.search.max_evaluations, config.lp.tolerance) = (Some(1500), 1e-4);
        config.search.max_patterns = Some(2000);
        let lower = config.run().unwrap().best.value();
        assert!(
            lower <= constraint.capacity(2000).unwrap().upper_bound,
            "{:?}",
            constraint.forbidden()
        );
    }
}
