//! The rates that arrays and simulations reach.

use super::{SAMPLES, encoder, round_trip, sample, sample_path};
use crate::support::{Scratch, figure_in, number};

#[test]
fn a_megabyte_comes_back_at_the_simulated_rate() {
    let data = vec![0; 1_000_000];
    for name in SAMPLES {
        let encoder = sample(name);
        let columns = if encoder.constraint().dimension() == 2 { 1000 } else { 100 };
        let array = round_trip(&encoder, &data, 100, columns).unwrap();
        let achieved = 8e6 / array.symbols().len() as f64;
        let simulated = encoder.simulate(4_000_000, 0).unwrap().rate;
        assert!((achieved / simulated - 1.0).abs() < 0.01, "{name}: {achieved} and {simulated}");
    }
}

#[test]
fn simulated_rates_lie_between_the_bounds() {
    for name in SAMPLES {
        let path = sample_path(&format!("{name}.toml"));
        let text = std::fs::read_to_string(&path).unwrap();
        let stated = |key| figure_in(&text, key);
        let (low, high) = (stated("lp_min").unwrap(), stated("lp_max").unwrap());
        let found = Scratch::new().json(&format!("simulate '{path}' --cells 4e6"));
        let (rate, error) = (number(&found["rate"]), number(&found["standard_error"]));
        assert!(
            low - 4.0 * error <= rate && rate <= high + 4.0 * error && error < 1e-3,
            "{name}: {found}"
        );
    }
}

#[test]
fn a_scan_in_four_dimensions_gets_the_rate_of_its_lines() {
    // Along the first axis, a 1 is followed by a 0. The class of 1 has two symbols.
    let encoder = encoder(
        "constraint = { alphabet = 3, forbidden = ['1||1', '1||2', '2||1', '2||2'] }
         [encoder]
         scan = [[0, 0, 0, -1], [0, 0, 1, 0], [-1, 0, 0, 0], [0, 1, 0, 0]]
         classes = ['0', '12']
         neighbors = [[0, 0, -1, 0]]
         coins = [{ p = 0.5 }]",
    );
    // Two cells in three are tosses, and each has a bit and a half.
    let found = encoder.simulate(1_000_000, 0).unwrap();
    assert!((found.rate - 1.0).abs() < 0.003, "{found:?}");
}

#[test]
fn a_simulation_is_the_same_on_any_number_of_threads() {
    let line = format!("simulate '{}' --cells 1e5", sample_path("maximal-independent.toml"));
    let on = |threads: u32| Scratch::new().json(&format!("--threads {threads} {line}"));
    assert_eq!(on(1), on(3));
}
