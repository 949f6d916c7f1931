//! Counts and upper bounds, against OEIS and brute force.

use bitstuff::Constraint;
use rand::Rng;

use crate::random::{self, is_legal_box, words};
use crate::support::{Scratch, named, number};

#[test]
fn counts_match_oeis() {
    let sequences: [(&str, u32, &[u64]); 4] = [
        ("hard-square", 1, &[2, 7, 63, 1234, 55447, 5598861]), // A006506
        ("kings", 1, &[2, 5, 35, 314, 6427, 202841]),          // A063443
        ("rll(2,inf)", 3, &[34, 356, 7209, 259651, 17439289]), // A202413
        ("rll(0,2)", 1, &[2, 16, 265, 16561, 3157010, 1828904402]), // A050974
    ];
    for (name, first, counts) in sequences {
        let scratch = Scratch::with(&named(name));
        for (count, side) in counts.iter().zip(first..) {
            assert_eq!(
                scratch.json(&format!("count c.toml --size {side}x{side}"))["count"],
                count.to_string()
            );
        }
    }
}

#[test]
fn counts_are_exact_past_any_machine_integer() {
    let free = Constraint::new(10, &[""; 0]).unwrap();
    assert_eq!(free.count(7, 30).unwrap(), format!("1{}", "0".repeat(210)));
}

#[test]
fn counts_match_brute_force_on_random_constraints() {
    let mut generator = random::seeded(5);
    for case in 0..120 {
        let alphabet = 2 + case % 2;
        let patterns = random::forbidden(&mut generator, alphabet, false);
        let (rows, columns): (i32, i32) =
            (generator.random_range(1..4), generator.random_range(1..[5, 4][case % 2]));
        let legal =
            |word: &Vec<u8>| is_legal_box(&patterns, [1, rows as usize, columns as usize], word);
        let expected = words(alphabet, (rows * columns) as usize).filter(legal).count();
        let counted = Constraint::new(alphabet, &patterns)
            .unwrap()
            .count(rows as usize, columns as usize)
            .unwrap();
        assert_eq!(counted, expected.to_string(), "{patterns:?} on {rows}x{columns}");
    }
}

#[test]
fn upper_bounds_are_never_below_a_known_capacity() {
    let cases = [
        ("kings", 0.4250767746, 0.425078, "calkin-wilf"),
        ("hard-square", 0.5878911618, 0.587892, "calkin-wilf"),
        ("hard-hexagon", 0.4807676224, 0.48078, "test-coin"),
        ("coloring(3)", 0.6225562489, 0.63, "calkin-wilf"),
        ("coloring(2)", 0.0, 1e-6, "calkin-wilf|strip"),
    ];
    for (name, capacity, most, methods) in cases {
        let found = Scratch::with(&named(name)).json("capacity c.toml --max-states 2e5");
        assert!((capacity..=most).contains(&number(&found["upper_bound"])), "{name}: {found}");
        assert!(methods.split('|').any(|method| found["method"] == method), "{name}: {found}");
    }
}

#[test]
fn estimates_are_close_and_the_cylinder_bound_is_kept_to_where_it_holds() {
    for (name, estimate) in [
        ("rll(2,inf)", 0.445489),
        ("rll(3,inf)", 0.36752),
        ("rll(0,2)", 0.81639),
        ("nib", 0.923829),
    ] {
        let found = Scratch::with(&named(name)).json("capacity c.toml");
        assert!(
            (number(&found["estimate"]) - estimate).abs() < 2e-5 && number(&found["spread"]) < 1e-3,
            "{name}: {found}"
        );
        assert!(
            found["method"] == "test-coin"
                && (f64::next_up(estimate)..estimate + 1e-3)
                    .contains(&number(&found["upper_bound"])),
            "{name}: {found}"
        );
    }
}

#[test]
fn too_few_widths_give_no_spread() {
    assert!(
        Scratch::with(&named("coloring(10)")).json("capacity c.toml --max-states 1e3")["spread"]
            .is_null()
    );
}

#[test]
fn random_constraints_have_their_lower_bounds_below_their_upper_bounds() {
    let mut generator = random::seeded(6);
    for case in 0..60 {
        let encoder = random::encoder(&mut generator, 2 + case % 2, false);
        let mut config = bitstuff::Config::new(encoder.constraint().clone());
        (config.search.max_evaluations, config.lp.tolerance) = (Some(2500), 1e-5);
        config.search.max_patterns = Some(30_000);
        let (lower, upper) = (
            config.run().unwrap().best.value(),
            encoder.constraint().capacity(2000).unwrap().upper_bound,
        );
        assert!(lower <= upper, "{:?}: {lower} and {upper}", encoder.constraint().forbidden());
    }
}
