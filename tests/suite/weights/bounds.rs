//! The bounds that searches find, against known pressures and against brute force.

use std::f64::consts::PI;

use bitstuff::{Config, Method};
use rand::Rng;

use super::{config, found, ising, proved};
use crate::random::{self, cells_in, is_legal_box, marks, minus, plus, words};
use crate::support::{Scratch, number};

/// Checks that every prover's bound is on its side of a pressure, and within `slack` of it.
#[track_caller]
fn encloses(keys: &str, max_patterns: u64, pressure: f64, slack: f64) {
    let [lower, upper] = proved(&found(config(keys), max_patterns));
    let are_near = lower.iter().all(|own| (pressure - slack..=pressure).contains(own))
        && upper.iter().all(|own| (pressure..=pressure + slack).contains(own));
    assert!(
        are_near && !lower.is_empty() && !upper.is_empty(),
        "{keys}: {lower:?}, {upper:?} for {pressure}"
    );
}

/// Onsager's pressure, by the midpoint rule, where a pair of unlike neighbors weighs e^(−2K).
fn onsager(weight: f64) -> f64 {
    const STEPS: usize = 400;
    let twice = -weight.ln();
    let cosine = |step: usize| (PI * (step as f64 + 0.5) / STEPS as f64).cos();
    let term = |at: usize| {
        (twice.cosh().powi(2) - twice.sinh() * (cosine(at / STEPS) + cosine(at % STEPS))).log2()
    };
    1.0 + weight.log2() + (0..STEPS * STEPS).map(term).sum::<f64>() / (2 * STEPS * STEPS) as f64
}

/// The pressure of independent lines in which `11` has a weight.
fn of_lines(weight: f64) -> f64 {
    ((1.0 + weight + ((1.0 - weight).powi(2) + 4.0).sqrt()) / 2.0).log2()
}

#[test]
fn they_enclose_onsagers_pressure() {
    assert!(
        (onsager(0.5) - 0.193_147_689_1).abs() < 1e-10
            && (onsager(0.25) - 0.006_459_670_3).abs() < 1e-10
    );
    encloses(&ising(0.5), 3000, onsager(0.5), 1e-2);
    // On a bipartite lattice, an antiferromagnet is a ferromagnet with one color flipped.
    encloses(&ising(2.0), 3000, onsager(0.5) + 2.0, 1e-2);
}

#[test]
fn where_arrays_order_the_encoder_breaks_their_symmetry() {
    // Strips put the second between 1.7303325 and 1.7303341.
    for (keys, pressure) in [
        (&ising(0.25)[..], onsager(0.25)),
        ("name = 'hard-square'\nweights = { 1 = 10 }", 1.730_334_1),
    ] {
        let mut config = config(keys);
        config.search.max_evaluations = Some(60_000);
        let by_encoder = proved(&found(config, 1000))[0][0];
        assert!((pressure - 2e-3..pressure).contains(&by_encoder), "{keys}: {by_encoder}");
    }
}

#[test]
fn they_enclose_pressures_below_0_and_above_the_alphabets() {
    encloses("weights = { 0 = 0.1, 1 = 0.15 }", 300, -2.0, 1e-4);
    encloses(
        "weights = { '[01]' = 1e-9, '[01][01]' = 1e-9 }",
        300,
        1.0 + 2.0 * 1e-9f64.log2(),
        1e-5,
    );
    for weight in [1e-9, 0.1, 4.0, 1e9] {
        encloses(&format!("weights = {{ 11 = {weight:e} }}"), 300, of_lines(weight), 2e-2);
    }
    // Every legal array of hard squares gains the same factor, and this one is on a sublattice.
    let sparse = "forbidden = ['1.1', '1/./1']\nweights = { 0 = 1e-3, 1 = 1e-3 }";
    encloses(sparse, 2000, 0.587_891_161_775_340_6 + 1e-3f64.log2(), 2e-3);
    encloses("dimension = 3\nweights = { '1|1' = 4 }", 300, of_lines(4.0), 2e-2);
}

#[test]
fn weights_are_on_labels_and_reach_through_graphs_and_covers() {
    // The labels are free bits, whatever hidden symbols show them.
    encloses("forbidden = ['2']\nlabels = '101'\nweights = { 1 = 3 }", 300, 2.0, 1e-4);
    // The rows are the words 1 and 00 in any order, so their growth λ has λ² = 2λ + 1.
    let even_rows = "rows = [['a', 1, 'a'], ['a', 0, 'b'], ['b', 0, 'a']]\nweights = { 1 = 2 }";
    encloses(even_rows, 1000, (1.0 + 2f64.sqrt()).log2(), 2e-2);
    // Each domino has one first half, so all tilings gain half a bit for each cell.
    let mut dimers = config("name = 'dimers'\nweights = { '[02]' = 2 }");
    dimers.search.max_evaluations = Some(60_000);
    let dimers = found(dimers, 3000);
    let [lower, upper] = proved(&dimers);
    assert!(
        (0.89..0.920_633_47).contains(&lower[0]) && upper[0] > 0.920_633_47,
        "{lower:?}, {upper:?}"
    );
    assert!(!dimers.lower.unwrap().encoder().states().is_empty());
}

#[test]
fn a_whole_weight_gives_the_bound_that_repeating_the_symbol_does() {
    let weighted = "name = 'hard-square'\nweights = { 1 = 3 }";
    let repeated = "alphabet = 4\nforbidden = ['[1-3][1-3]', '[1-3]/[1-3]']";
    let shape = "\n[window]\nstrip = 5\n[upper]\nsize = [2, 5]\n[encoder]\nneighbors = '###/#o.'\n";
    let fixed = [weighted.to_owned() + shape, format!("{repeated}{shape}classes = ['0', '123']")];
    let [one, other] = fixed.map(|keys| proved(&found(config(&keys), 1000)).concat());
    assert!(
        one.len() == 2 && (0..2).all(|side| (one[side] - other[side]).abs() < 1e-5),
        "{one:?}, {other:?}"
    );
    let [one, other] = [weighted, repeated].map(|keys| proved(&found(config(keys), 3000))[0][0]);
    assert!((one - other).abs() < 3e-4, "{one}, {other}");
}

#[test]
fn weights_of_1_change_no_bit() {
    let files = ["", "weights = { 1 = 1, '0/1' = 1.0, '1..1' = '1.00' }"].map(|weights| {
        let scratch = Scratch::with(&format!("[constraint]\nname = 'kings'\n{weights}"));
        scratch.json("search c.toml --side both --max-patterns 500 --out run");
        ["best.toml", "best.cert", "upper.cert", "lower.cert"]
            .map(|name| scratch.read(&format!("run/{name}")))
    });
    assert!(files[0] == files[1]);
}

#[test]
fn each_method_finds_the_same_coins() {
    let keys = "name = 'hard-square'\nweights = { 0 = 0.25, '.1/1.' = 0.5 }\n[encoder]\nneighbors = '.##/#o.'\n[window]\nstrip = 3";
    let bounds = [Method::Gradient, Method::NelderMead, Method::ParticleSwarm].map(|method| {
        let mut config = config(keys);
        (config.search.method, config.lp.tolerance) = (method, 1e-5);
        config.run().unwrap().best.value()
    });
    assert!(
        bounds[0] < -0.5 && bounds.iter().all(|own| (own - bounds[0]).abs() < 2e-4),
        "{bounds:?}"
    );
}

/// An upper bound from the total weight of a square, with each pattern that leaves it at its greatest.
fn by_brute_force(alphabet: usize, forbidden: &[String], weights: &[(String, f64)]) -> f64 {
    type Marks = Vec<(random::Cell, u8)>;
    const SIDE: usize = 3;
    let patterns =
        Vec::from_iter(weights.iter().map(|(picture, weight)| (marks(picture), *weight)));
    let weight_of = |array: Vec<u8>| -> f64 {
        let symbol = |[_, i, j]: random::Cell| {
            [i, j]
                .iter()
                .all(|at| (0..SIDE as i32).contains(at))
                .then(|| array[SIDE * i as usize + j as usize])
        };
        let factor = |(at, (pattern, weight)): (random::Cell, &(Marks, f64))| {
            let held = pattern.iter().map(|&(cell, wanted)| {
                Some(symbol(plus(at, minus(cell, pattern[0].0)))? == wanted)
            });
            match held.collect::<Option<Vec<bool>>>() {
                Some(matches) if matches.contains(&false) => 1.0,
                Some(_) => *weight,
                None => weight.max(1.0),
            }
        };
        cells_in([1, SIDE, SIDE])
            .flat_map(|at| patterns.iter().map(move |own| (at, own)))
            .map(factor)
            .product()
    };
    let legal = words(alphabet, SIDE * SIDE)
        .filter(|array| is_legal_box(forbidden, [1, SIDE, SIDE], array));
    legal.map(weight_of).sum::<f64>().log2() / (SIDE * SIDE) as f64
}

#[test]
fn on_random_constraints_no_bounds_cross() {
    let (mut generator, mut narrow, mut by_transfer) = (random::seeded(24), 0, 0);
    for case in 0..48 {
        let alphabet = [2, 2, 3][case % 3];
        let mut forbidden = random::forbidden(&mut generator, alphabet, false);
        forbidden.truncate(case % 4 / 2);
        let mut pictures = random::forbidden(&mut generator, alphabet, false);
        pictures.push("0".to_owned());
        let each = pictures
            .iter()
            .map(|own| format!("'{own}' = {:.3}", generator.random_range(-2.0..1.5f64).exp2()));
        let text = format!(
            "[constraint]\nalphabet = {alphabet}\nforbidden = {forbidden:?}\nweights = {{ {} }}\nsymmetries = {}",
            Vec::from_iter(each).join(", "),
            ["[]", "['reflections']"][case % 2]
        );
        // One pattern may have been given two weights.
        let Ok(mut config) = text.parse::<Config>() else { continue };
        let constraint = config.constraint().clone();
        config.search.max_evaluations = Some(4000);
        let [lower, mut upper] = proved(&found(config, 800));
        (narrow, by_transfer) =
            (narrow + usize::from(upper[0] - lower[0] < 0.03), by_transfer + lower.len() - 1);
        upper.push(constraint.capacity(300).unwrap().upper_bound);
        upper.push(by_brute_force(
            alphabet,
            &constraint.forbidden(),
            &constraint.description().weights,
        ));
        assert!(
            lower.iter().all(|least| upper.iter().all(|most| least <= most)),
            "{text}: {lower:?}, {upper:?}"
        );
    }
    assert!(narrow > 20 && by_transfer > 10, "{narrow}, {by_transfer}");
}

#[test]
fn a_negative_pressure_is_named_resumed_and_reported() {
    let scratch = Scratch::with("[constraint]\nname = 'kings'\nweights = { 0 = 0.125, 1 = 0.125 }");
    let pressure = 0.425_076_774_572_068_8 - 3.0;
    // An empty budget proves only the least that the weights can give.
    let empty = scratch.json("search c.toml --max-evaluations 1 --out run");
    assert!((-3.000_001..=-3.0).contains(&number(&empty["lp_min"])));
    assert_eq!(scratch.proved("run/best.cert"), number(&empty["lp_min"]));

    let search =
        |budget, out| format!("search c.toml --side both --max-evaluations {budget} --out {out}");
    scratch.json(&search(700, "parts"));
    let text = scratch.run(&search(2500, "parts")).ended(0).out;
    scratch.json(&search(2500, "whole"));
    assert_eq!(scratch.read("parts/best.cert"), scratch.read("whole/best.cert"));
    for words in [
        "a lower bound on the weighted rate and the pressure",
        "in nats      [-1.78",
        "growth       [0.167",
    ] {
        assert!(text.contains(words) && !text.contains("capacity"), "{text}");
    }
    let status = scratch.json("status whole");
    assert!((pressure - 1e-3..pressure).contains(&number(&status["lp_min"])));
    assert!((pressure..pressure + 1e-2).contains(&number(&status["upper_bound"])));

    let theorem = scratch.run("verify whole/best.cert whole/upper.cert").ended(0).out;
    for words in [
        "weight by 0.125",
        "has pressure at least -2.57",
        "at least -1.78",
        "growth constant of at least 0.167",
    ] {
        assert!(theorem.contains(words) && !theorem.contains("kings"), "{theorem}");
    }
    let quick = scratch.json("capacity c.toml --max-states 2000");
    assert!((number(&quick["lower_bound"])..=number(&quick["upper_bound"])).contains(&pressure));
    assert!((number(&quick["estimate"]) - pressure).abs() < 1e-4);
    scratch.json("report whole -o page.html");
    let page = scratch.text("page.html");
    assert!(
        page.contains("Bounds on pressure") && page.contains(",-2.57") && !page.contains("'-2")
    );
}
