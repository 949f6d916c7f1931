//! What each rule of the search gains: the work to the same bounds without it, over that with it.
//!
//! Work is the cost model's, so these ratios are the same on any machine. To try other values, give
//! them as in `scripts/bench rules strips:/leaps/stride=3`, with commas between those of one row.

use bitstuff::{Config, Constraint, Side, internal};
use rand::seq::index::sample;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;
use serde_json::Value;

use crate::instances::on_threads;

/// The searches that a rule bears on, and the values that switch it off.
const RULES: &[&str] = &[
    "strips:/growth/gives_up=false",
    "strips:/growth/leap_memory=0.5",
    "strips:/growth/gain_times_work=1e30",
    "strips:/growth/expensive_tolerance=0",
    "strips:/leaps/of_window_loss=0",
    "strips:/leaps/front_credit=0",
    "strips:/leaps/idle=-1e9",
    "strips:/leaps/fading=1",
    "strips:/leaps/overdue=1000",
    "strips:/leaps/least_stride=1",
    "strips:/scans/equalizes=false",
    "strips:/scans/close=0",
    "strips:/scans/reserve_part=0,/prunings/reserve_part=0",
    "strips:/moves/tilting_work/end=0",
    "cones:/growth/discount_power=0",
    "cones:/growth/gives_up=false",
    "cones:/moves/untied_trust=1",
    "cones:/moves/good_enough_window=0.5",
    "cones:/moves/length_recovery=0.15,/moves/cone_recovery=0.15",
    "cones:/moves/level_optimism=1",
    "cones:/moves/small_cone_work=0",
    "cones:/moves/cells_per_reach=0.01",
    "prunings:/pruning/climbing=0",
    "prunings:/pruning/protecting=0",
    "prunings:/pruning/narrowing=0",
    "prunings:/pruning/cutting=0",
    "prunings:/pruning/gases=0",
    "prunings:/pruning/most_tries=1",
    "prunings:/pruning/least_part=0",
    "prunings:/screening/choosy=0",
    "prunings:/screening/hurry=1",
    "prunings:/screening/hopeless=1e9",
    "prunings:/screening/within_reach=0",
    "boxes:/box_growth/gives_up=false",
    "boxes:/box_growth/gives_up_losses=false",
    "boxes:/box_growth/rise=1",
    "boxes:/box_growth/most_loss=0",
    "boxes:/box_growth/memory=0.5",
    "boxes:/boxes/lasting_part=1",
    "boxes:/boxes/longest_stride=1e9",
    "boxes:/boxes/optimism=1",
    "boxes:/boxes/shares/power=0",
    "boxes:/boxes/shares/most_lopsided=1",
    "boxes:/box_scans/reserve_part=0",
];

/// Each search's work, unless `BITSTUFF_BENCH_WORK` gives another.
const WORK: f64 = 1e9;
/// Two searches are compared at the bounds that each has after these parts of that.
const PARTS: [f64; 6] = [0.18, 0.25, 0.35, 0.5, 0.7, 1.0];
/// Bounds that are this near count as the same.
const NEAR: f64 = 1e-6;

/// The work and the best score after each round.
type Curve = Vec<(f64, f64)>;

/// The named, the gallery's and the random constraints of a kind of search.
fn searches(kind: &str) -> [Vec<Config>; 3] {
    let named = |dimension, names: &[&str]| {
        names
            .iter()
            .map(|name| Config::new(Constraint::named_in(name, dimension).unwrap()))
            .collect()
    };
    let gallery = |names: &[&str]| {
        let path = |name| format!("{}/configs/gallery/{name}.toml", env!("CARGO_MANIFEST_DIR"));
        let alone = |config: Config| Config::new(config.constraint().clone());
        names.iter().map(|name| alone(Config::load(path(name)).unwrap())).collect()
    };
    let mut sets = match kind {
        "strips" => [
            named(2, &["rll(3,inf)", "rll(4,inf)", "rll(0,2)", "rwim", "nib"]),
            gallery(&["knights", "monomer-dimer", "coloring-3", "ici-8"]),
            random(2, 0..6),
        ],
        "cones" => [
            named(3, &["hard-square", "kings", "rll(2,inf)", "nib", "coloring(7)"]),
            vec![],
            vec![],
        ],
        "prunings" => [
            named(2, &["rll(1,3)", "rll(1,4)"]),
            gallery(&[
                "no-000-111",
                "domination",
                "maximal-independent",
                "still-life",
                "dimers",
                "square-ice",
            ]),
            random(5, 6..10),
        ],
        "boxes" => [
            named(2, &["rll(2,inf)", "rll(3,inf)", "rll(0,2)", "rll(0,3)", "nib", "no-101"]),
            gallery(&["knights", "no-000-111", "domination"]),
            random(2, 0..4),
        ],
        _ => panic!("there are no searches of the kind {kind}"),
    };
    for config in sets.iter_mut().flatten() {
        config.search.side = if kind == "boxes" { Side::Upper } else { Side::Lower };
        (config.search.any_scan, config.search.max_evaluations) = (true, Some(u64::MAX / 2));
    }
    sets
}

/// Constraints like the survey's, with so many patterns of 3 or 4 cells in a 2x3 box.
fn random(patterns: usize, seeds: std::ops::Range<u64>) -> Vec<Config> {
    let draw = |seed| {
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed);
        let alphabet = generator.random_range(2..=3);
        let picture = |_| {
            let (mut cells, count) = (*b"......", generator.random_range(3..=4));
            for at in sample(&mut generator, cells.len(), count) {
                cells[at] = b'0' + generator.random_range(0..alphabet);
            }
            format!("{}/{}", cells[..3].escape_ascii(), cells[3..].escape_ascii())
        };
        let pictures: Vec<String> = (0..patterns).map(picture).collect();
        let pictures: Vec<&str> = pictures.iter().map(String::as_str).collect();
        Config::new(Constraint::new(alphabet.into(), &pictures).unwrap())
    };
    seeds.map(draw).collect()
}

fn curves(configs: &[&Config], changes: &[(&str, Value)], work: f64) -> Vec<Curve> {
    let curve = |config: &&Config| on_threads(1, || internal::curve(config, changes, work));
    // Each thread here waits for a pool of one, and takes on no other search meanwhile.
    let alone = |config| std::thread::scope(|scope| scope.spawn(|| curve(config)).join().unwrap());
    configs.par_iter().with_max_len(1).map(|config| alone(config).unwrap()).collect()
}

/// The logarithm of the ratio of work. A search that never gets to a bound counts twice its whole.
fn log_ratio(changed: &Curve, usual: &Curve, work: f64) -> f64 {
    let at = |curve: &Curve, part: f64| {
        curve.iter().rfind(|point| point.0 <= part * work).map(|point| point.1)
    };
    let to = |curve: &Curve, score: f64| {
        curve.iter().find(|point| point.1 >= score - NEAR).map_or(2.0 * work, |point| point.0)
    };
    let scores = PARTS.iter().flat_map(|&part| [at(changed, part), at(usual, part)]).flatten();
    let logs: Vec<f64> = scores.map(|score| (to(changed, score) / to(usual, score)).ln()).collect();
    logs.iter().sum::<f64>() / logs.len().max(1) as f64
}

pub fn each_off() {
    compare(RULES);
}

pub fn compare(rows: &[&str]) {
    let work = std::env::var("BITSTUFF_BENCH_WORK").map_or(WORK, |work| work.parse().unwrap());
    println!("| Searches | Change | Named | Gallery | Random | All | Least | Most |");
    println!("| --- | --- | --- | --- | --- | --- | --- | --- |");
    let rows: Vec<(&str, &str)> = rows.iter().map(|row| row.split_once(':').unwrap()).collect();
    for rows in rows.chunk_by(|a, b| a.0 == b.0) {
        let sets = searches(rows[0].0);
        let configs: Vec<&Config> = sets.iter().flatten().collect();
        let usual = curves(&configs, &[], work);
        for (kind, row) in rows {
            let changes = row.split(',').map(|change| change.split_once('=').unwrap());
            let changes: Vec<_> =
                changes.map(|(name, value)| (name, value.parse().unwrap())).collect();
            let changed = curves(&configs, &changes, work);
            let logs: Vec<f64> =
                changed.iter().zip(&usual).map(|(a, b)| log_ratio(a, b, work)).collect();
            let mut rest = &logs[..];
            let by_set =
                sets.each_ref().map(|set| mean(rest.split_off(..set.len()).unwrap())).join(" | ");
            let [least, most] =
                [f64::min, f64::max].map(|pick| logs.iter().copied().fold(0.0, pick).exp());
            println!("| {kind} | `{row}` | {by_set} | {} | {least:.2} | {most:.2} |", mean(&logs));
        }
    }
}

/// The geometric mean of some ratios, from their logarithms.
fn mean(logs: &[f64]) -> String {
    match logs.len() {
        0 => String::new(),
        count => format!("{:.2}", (logs.iter().sum::<f64>() / count as f64).exp()),
    }
}
