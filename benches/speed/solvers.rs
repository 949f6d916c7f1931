//! The sweep solver against HiGHS and against argmin's L-BFGS, each on one thread.

use bitstuff::{Config, Lp, LpSettings, internal};

use crate::instances::{Instance, in_child, on_threads, rll, timed};

const ACCURACY: f64 = 1e-6;
const METHODS: [&str; 3] = ["simplex", "ipm", "pdlp"];
/// HiGHS is given up at this many times the sweep solver's time, but gets a few seconds anyway.
const PATIENCE: f64 = 50.0;

const fn kings(window: (u32, u32, u32)) -> Instance {
    Instance { constraint: "kings", neighbors: ".###/##o.", p: 0.27, window }
}

const fn runs(window: (u32, u32, u32)) -> Instance {
    Instance { constraint: "rll(0,2)", neighbors: "..#/..#/##o", p: 0.43, window }
}

const INSTANCES: [Instance; 10] = [
    kings((2, 4, 1)),
    rll(4),
    kings((4, 5, 1)),
    rll(6),
    kings((5, 7, 1)),
    rll(8),
    runs((4, 4, 0)),
    kings((6, 10, 1)),
    rll(12),
    rll(14),
];

pub fn child(instance: &str, method: &str, tolerance: &str) {
    let lp = INSTANCES[instance.parse::<usize>().unwrap()].lp(ACCURACY);
    let method = METHODS.into_iter().find(|&name| name == method).unwrap();
    let run = || internal::highs(&lp, method, tolerance.parse().unwrap()).unwrap();
    // A quick run is repeated, since the first pays for loading the code.
    let first = run();
    let (seconds, value) = if first.0 < 0.1 { run() } else { first };
    println!("{seconds} {value}");
}

/// Each solver gets the loosest of its tolerances that proves the optimum to the accuracy.
pub fn against_highs() {
    println!(
        "| Constraint | r, s, t | Patterns | Sweep | Simplex | IPM | PDLP | HiGHS's best / sweep |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- | --- |");
    for (index, instance) in INSTANCES.iter().enumerate() {
        let exact = instance.lp(3e-8);
        let goal = exact.lower().unwrap().value() - ACCURACY;
        let sweep =
            |tolerance| on_threads(1, || timed(|| instance.lp(tolerance).lower().unwrap().value()));
        let (sweep, _) = [1e-6, 5e-7, 3e-7, 1e-7, 3e-8]
            .into_iter()
            .map(sweep)
            .find(|run| run.1 >= goal)
            .unwrap();
        let limit = (PATIENCE * sweep).max(4.0);
        let highs = METHODS.map(|method| {
            // The child also builds the matrix, which is not counted.
            let run = |tolerance| {
                in_child(&["child-highs", &index.to_string(), method, tolerance], limit + 2.0)
            };
            ["1e-5", "1e-6", "1e-7", "1e-8", "1e-9"]
                .into_iter()
                .map_while(run)
                .find(|run| run[1] >= goal)
                .map(|run| run[0])
        });
        let cells = highs.map(|seconds| {
            seconds.map_or(format!("over {limit:.0} s"), |seconds| format!("{seconds:.4} s"))
        });
        let ratio = match highs.into_iter().flatten().reduce(f64::min) {
            Some(best) => format!("{:.1}", best / sweep),
            None => format!("over {:.0}", limit / sweep),
        };
        let (Instance { constraint, window: (r, s, t), .. }, patterns) =
            (instance, exact.patterns());
        println!(
            "| {constraint} | {r}, {s}, {t} | {patterns} | {sweep:.4} s | {} | {ratio} |",
            cells.join(" | ")
        );
    }
}

pub fn searches() {
    let config =
        Config::load(concat!(env!("CARGO_MANIFEST_DIR"), "/configs/rll-0-2-66-coins.toml"))
            .unwrap();
    let (search, outcome) = on_threads(1, || timed(|| config.run().unwrap()));
    let lp =
        Lp::on(outcome.best.encoder(), outcome.best.outline(), &LpSettings::default()).unwrap();
    let (ipm, _) = internal::highs(&lp, "ipm", 1e-7).unwrap();
    println!(
        "The whole 66-coin search, lp_max included, takes {search:.2} s, and one IPM solve {ipm:.2} s: {:.1} times as long.",
        ipm / search
    );
    let (ours, theirs) =
        on_threads(1, || internal::against_argmin(&rll(14).lp(ACCURACY), 0.01).unwrap());
    println!(
        "At T = 0.01 on 80,147 patterns, our climb takes {ours:.2} s, and argmin's L-BFGS {theirs:.2} s: {:.1} times as long.",
        theirs / ours
    );
}
