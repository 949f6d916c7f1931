//! How an evaluation scales with threads and with patterns.

use std::hint::black_box;

use bitstuff::{Config, Method, Solver, internal};
use rayon::prelude::*;

use crate::instances::{Instance, in_child, on_threads, peak_bytes, rll, timed};

/// Windows of about 1, 2 and 20 million patterns.
const MILLION: Instance = Instance { window: (3, 17, 1), ..rll(0) };
const SIZES: [(u32, u32, u32); 2] = [(3, 18, 1), (4, 20, 1)];

pub fn threads() {
    let lp = MILLION.lp(1e-6);
    let run = |threads| on_threads(threads, || internal::evaluations(&lp, 20).unwrap());
    let [one, two] = best_of_turns(run);
    assert!(one.1 == two.1, "the thread count changed the bits");
    println!(
        "An evaluation on {} patterns: two threads are {:.2} times as fast as one, with the same bits.",
        lp.patterns(),
        one.0 / two.0
    );

    let spin = || {
        (0..64u64)
            .into_par_iter()
            .map(|seed| (0..2_000_000).fold(seed, |x, _| black_box(x.rotate_left(7) ^ 1)))
            .max()
    };
    let [one, two] = best_of_turns(|threads| on_threads(threads, || timed(spin)));
    println!("Arithmetic alone, which is this machine's ceiling: {:.2} times.", one.0 / two.0);

    let mut config = Instance { window: (4, 8, 0), ..rll(0) }.config();
    (config.search.method, config.lp.solver) = (Method::ParticleSwarm, Solver::Sweep);
    (config.search.max_evaluations, config.lp.tolerance) = (Some(250), 1e-6);
    let [one, two] = best_of_turns(|threads| {
        on_threads(threads, || timed(|| config.run().unwrap().best.value()))
    });
    assert!(one.1 == two.1, "the thread count changed the bits");
    println!(
        "A swarm of 250 LPs: two threads are {:.2} times as fast as one, with the same bits.",
        one.0 / two.0
    );
}

/// The fastest runs on one thread and on two, taken by turns so that both meet the same noise.
fn best_of_turns<T>(run: impl Fn(usize) -> (f64, T)) -> [(f64, T); 2] {
    let faster = |a: (f64, T), b: (f64, T)| if a.0 < b.0 { a } else { b };
    (0..7).map(|_| [run(1), run(2)]).reduce(|[a, b], [c, d]| [faster(a, c), faster(b, d)]).unwrap()
}

pub fn child_search(size: &str) {
    print_peak_of_search(
        Instance { window: SIZES[size.parse::<usize>().unwrap()], ..rll(0) }.config(),
    );
}

/// A search that passes its first cooling, when it holds all that it ever will.
pub fn print_peak_of_search(mut config: Config) {
    // A loose tolerance makes the stages short.
    (config.search.max_evaluations, config.lp.tolerance) = (Some(150), 0.1);
    let outcome = config.run().unwrap();
    println!("{} {}", peak_bytes(), outcome.evaluations);
}

pub fn sizes() {
    println!(
        "| Patterns | Peak bytes a pattern | Evaluation | A pattern | Bytes moved a pattern | Evaluation / streaming |"
    );
    println!("| --- | --- | --- | --- | --- | --- |");
    for (index, window) in SIZES.into_iter().enumerate() {
        let peak = in_child(&["child-search", &index.to_string()], 3600.0).unwrap()[0];
        let lp = Instance { window, ..rll(0) }.lp(1e-6);
        let (patterns, bytes) = (lp.patterns() as f64, internal::traffic(&lp) as f64);
        let (seconds, _) = rayon::scope(|_| internal::evaluations(&lp, 8).unwrap());
        let streaming = bytes / bandwidth(peak as usize / 2);
        let (each, ratio) = (1e9 * seconds / patterns, seconds / streaming);
        println!(
            "| {patterns} | {:.0} | {seconds:.3} s | {each:.1} ns | {:.0} | {ratio:.1} |",
            peak / patterns,
            bytes / patterns
        );
    }
}

/// Bytes a second that all threads read and write, in place, over a vector of this size.
pub fn bandwidth(bytes: usize) -> f64 {
    let mut vector = vec![1u64; bytes / 8];
    let pass = || {
        vector
            .par_chunks_mut(1 << 16)
            .for_each(|chunk| chunk.iter_mut().for_each(|word| *word += 1))
    };
    2.0 * bytes as f64 / timed(pass).0
}
