//! However large a constraint is, every phase looks at the stop flag often. Work is counted by
//! [`meter`], so no outcome depends on the clock.

use rand::seq::index::sample;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::Side;
use crate::base::meter;
use crate::grid::picture;
use crate::{Config, Stop};

/// The work after which a test's stop goes up.
const BUDGET: usize = 300_000_000;
/// The most between two looks, and after the stop is up: a few tenths of a second.
const LONGEST_GAP: usize = 100_000_000;

#[track_caller]
fn assert_heeds_the_stop(constraint: &str, budget: usize) {
    let mut config: Config = format!("[constraint]\n{constraint}").parse().unwrap();
    (config.search.any_scan, config.search.max_evaluations) = (true, Some(1 << 40));
    config.lp.max_memory = Some(2 << 30);
    for side in [Side::Lower, Side::Upper] {
        config.search.side = side;
        // A refusal is as good an end as any, if it comes in time.
        let search = || drop(config.find_watched(&Stop::default(), |_| {}));
        let reading = meter::measure(budget, search);
        let case = format!("{side:?}, {reading:?}: {constraint:.300}");
        assert!(reading.total > 0 && reading.longest_gap < LONGEST_GAP, "{case}");
        assert!(reading.total < budget + 2 * LONGEST_GAP, "{case}");
    }
}

/// So many patterns in a box, each of which names `marks` of its cells.
fn random(seed: u64, alphabet: u8, sides: &[usize], marks: usize, count: usize) -> String {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed);
    let picture = |_| {
        let mut cells = vec![".".to_owned(); sides.iter().product()];
        for at in sample(&mut generator, cells.len(), marks) {
            cells[at] = picture::name(generator.random_range(0..alphabet));
        }
        let mut parts = cells;
        for (&side, separator) in sides.iter().rev().zip(["", "/", "|", "||"]) {
            parts = parts.chunks(side).map(|some| some.join(separator)).collect();
        }
        parts.remove(0)
    };
    let forbidden: Vec<String> = (0..count).map(picture).collect();
    format!("dimension = {}\nalphabet = {alphabet}\nforbidden = {forbidden:?}", sides.len())
}

#[test]
fn long_runs_many_tiles_and_many_patterns_heed_the_stop() {
    let tiles = include_str!("../../tests/large/charge-4-tiles.toml").replace("[constraint]", "");
    let sheared =
        "alphabet = 3\nforbidden = ['.2/../1.']\nsymmetries = ['reflections', 'complement']";
    for constraint in [
        &tiles,
        "name = 'rll(10,inf)'",
        "name = 'rll(5,20)'",
        "name = 'rll(0,10)'",
        "name = 'rll(2,7)'\ndimension = 3",
        "name = 'kings'\ndimension = 4",
        "name = 'charge(11)'",
        "name = 'charge(5)'\ndimension = 3",
        "name = 'dimers'\ndimension = 3",
        "period = [11, 11]\nat = [{ phases = [[0, 0]], forbidden = ['11/11', '0..0'] }]",
        sheared,
        &random(1, 2, &[4, 4], 16, 5000),
        &random(2, 3, &[3, 3], 9, 3000),
    ] {
        assert_heeds_the_stop(constraint, BUDGET);
    }
}

#[test]
fn random_constraints_up_to_the_limits_heed_the_stop() {
    for seed in 0..24 {
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed);
        // Each size is as likely to be small as large, and one in five is at its limit.
        let mut up_to = |least: usize, most: usize| {
            let power = generator.random_range(0.0..1.25f64).min(1.0);
            (least as f64 * (most as f64 / least as f64).powf(power)).round() as usize
        };
        let (alphabet, dimension) = (up_to(2, 36), up_to(2, 4));
        let mut sides = vec![up_to(2, 64)];
        for _ in 1..dimension {
            let room = 512 / sides.iter().product::<usize>();
            sides.insert(up_to(1, 2) - 1, up_to(1, room.clamp(1, 64)));
        }
        let marks = up_to(2, sides.iter().product::<usize>().min(64));
        let constraint = random(seed, alphabet as u8, &sides, marks, up_to(1, 10_000));
        assert_heeds_the_stop(&constraint, up_to(BUDGET / 100, BUDGET));
    }
}
