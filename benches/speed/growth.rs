//! Whole searches, from a constraint alone, as the command line runs them.

use std::time::{Duration, Instant};

use bitstuff::{Config, Constraint, Side, internal};

use crate::instances::{in_child, on_threads, peak_bytes};

/// The capacities that `docs/records.md` gives to five places or more.
const CAPACITIES: [(&str, f64); 8] = [
    ("hard-square", 0.587_891_161_8),
    ("kings", 0.425_076_774_6),
    ("hard-hexagon", 0.480_767_622_4),
    ("nib", 0.923_829),
    ("rll(0,2)", 0.816_390),
    ("rll(2,inf)", 0.445_489),
    ("rwim", 0.535_015),
    ("rll(3,inf)", 0.367_51),
];
const GAPS: [f64; 3] = [1e-3, 1e-4, 1e-5];
const PATIENCE: Duration = Duration::from_secs(90);

/// Searches of some seconds each, and the patterns at which they end.
const WHOLE: [(&str, u64); 3] = [("rll(2,inf)", 150_000), ("nib", 300_000), ("rll(0,3)", 300_000)];
const RUNS: usize = 5;

/// Constraints with no symmetry among their symbols, which would save memory.
const ALPHABETS: [&str; 3] = [
    "constraint.name = 'rll(2,inf)'",
    "constraint = { alphabet = 3, forbidden = ['11', '22', '1/1', '2/2', '1./.2', '1.2'] }",
    "constraint = { alphabet = 6, forbidden = ['12', '23', '45', '50', '3/1', '2/4', '5/3', '1/5'] }",
];
/// One of those, a side, and the `max_patterns` and `max_evaluations` of a search whose memory is measured.
/// With no cap, it could end with the tables of a larger shape built, and no round on them.
const GROWTHS: [(usize, Side, u64, u64); 6] = [
    (0, Side::Lower, 1_000_000, 6000),
    (0, Side::Lower, 12_000_000, 50_000),
    (0, Side::Upper, 600_000, 4000),
    (0, Side::Upper, 6_000_000, 22_000),
    (1, Side::Lower, 3_000_000, 20_000),
    (2, Side::Lower, 3_000_000, 20_000),
];

fn from_scratch(name: &str) -> Config {
    let mut config = Config::new(Constraint::named(name).unwrap());
    config.search.any_scan = true;
    config
}

pub fn to_capacity() {
    println!("| Constraint | Within 1e-3 | 1e-4 | 1e-5 |\n| --- | --- | --- | --- |");
    for (name, capacity) in CAPACITIES {
        let mut config = from_scratch(name);
        config.search.max_time = Some(PATIENCE);
        let times = internal::seconds_to(&config, &GAPS.map(|gap| capacity - gap)).unwrap();
        let cell = |gap: usize| match times.get(gap) {
            Some(seconds) => format!("{seconds:.2} s"),
            None => format!("over {} s", PATIENCE.as_secs()),
        };
        println!("| {name} | {} | {} | {} |", cell(0), cell(1), cell(2));
    }
}

pub fn threads() {
    for (name, patterns) in WHOLE {
        let mut config = from_scratch(name);
        (config.search.max_patterns, config.lp.tolerance) = (Some(patterns), 1e-5);
        let run = |threads| {
            let began = Instant::now();
            let bound = on_threads(threads, || config.run().unwrap().best.value());
            (began.elapsed().as_secs_f64(), bound)
        };
        let (mut ratios, mut ceilings) = (Vec::new(), Vec::new());
        for _ in 0..RUNS {
            let ((alone, bound), (together, same)) = (run(1), run(2));
            assert!(bound == same, "the thread count changed the bits");
            ratios.push(alone / together);
            // Two searches at once share nothing but the machine.
            ceilings.push(std::thread::scope(|scope| {
                let searches = [(); 2].map(|()| scope.spawn(|| run(1)));
                searches.map(|search| alone / search.join().unwrap().0).iter().sum::<f64>()
            }));
        }
        ratios.sort_by(f64::total_cmp);
        ceilings.sort_by(f64::total_cmp);
        println!(
            "A search for {name} up to {patterns} patterns: two threads are {:.2} times as fast as \
             one, the median of {ratios:.2?}. Two searches at once do {:.2} times the work of one.",
            ratios[RUNS / 2],
            ceilings[RUNS / 2]
        );
    }
}

pub fn child(index: &str) {
    let (alphabet, side, patterns, evaluations) = GROWTHS[index.parse::<usize>().unwrap()];
    let mut config: Config = ALPHABETS[alphabet].parse().unwrap();
    (config.search.any_scan, config.search.side) = (true, side);
    (config.search.max_patterns, config.search.transfer) = (Some(patterns), Some(false));
    config.search.max_evaluations = Some(evaluations);
    let patterns = internal::largest_window(&config).unwrap();
    println!("{} {patterns} {}", config.constraint().alphabet(), peak_bytes());
}

pub fn memory() {
    println!("| Symbols | Side | Patterns | Peak bytes a pattern |\n| --- | --- | --- | --- |");
    for (index, (_, side, ..)) in GROWTHS.into_iter().enumerate() {
        let found = in_child(&["child-growth", &index.to_string()], 3600.0).unwrap();
        let [symbols, patterns, peak] = found[..] else { panic!("the child printed {found:?}") };
        println!("| {symbols} | {side:?} | {patterns} | {:.0} |", peak / patterns);
    }
}
