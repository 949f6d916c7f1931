//! A weighted encoder carries data at its simulated rate, and with its simulated densities.

use bitstuff::{Array, Config, Encoder, Stop};

use super::{config, found, ising};
use crate::support::{Scratch, number};

/// How often a picture occurs in an array, for each cell. It may hold classes that list their symbols.
fn density(picture: &str, array: &Array) -> f64 {
    let mut sites = Vec::new();
    for (i, row) in picture.split('/').enumerate() {
        let cells = row.split(['[', ']']).enumerate().flat_map(|(at, part)| match at % 2 {
            0 => Vec::from_iter(part.chars().map(String::from)),
            _ => vec![part.to_owned()],
        });
        sites.extend(
            cells
                .enumerate()
                .filter(|(_, own)| own != ".")
                .map(|(j, own)| (i * array.columns() + j, own)),
        );
    }
    let symbols = array.symbols();
    let places = symbols.len() - sites.iter().map(|&(at, _)| at).max().unwrap();
    let lies_at = |&first: &usize| {
        sites.iter().all(|(at, own)| own.contains(char::from(b'0' + symbols[first + at])))
    };
    (0..places).filter(lies_at).count() as f64 / places as f64
}

/// Checks an encoder's arrays and its weighted rate against its simulation.
#[track_caller]
fn agrees(keys: &str, max_patterns: u64) -> Encoder {
    let found = found(config(keys), max_patterns);
    let (bound, lp_max) = (found.lower.unwrap(), found.lp_max.unwrap());
    let encoder = bound.encoder().to_toml(None).parse::<Config>().unwrap().encoder().unwrap();
    let (simulation, densities) =
        encoder.simulate_with_densities(3_000_000, 1, &Stop::default()).unwrap();
    assert_eq!(simulation.rate, encoder.simulate(3_000_000, 1).unwrap().rate);

    let data: Vec<u8> = (0..60_000u32).map(|at| (at % 251) as u8).collect();
    let array = encoder.encode(&data, 1000).unwrap();
    assert!(
        encoder.decode(&array).unwrap() == data
            && array.violations(encoder.constraint()).unwrap().next().is_none()
    );
    let rate = 8.0 * data.len() as f64 / array.symbols().len() as f64;
    assert!((rate / simulation.rate - 1.0).abs() < 0.03, "{keys}: {rate} for {}", simulation.rate);
    for (picture, simulated) in &densities {
        let counted = density(picture, &array);
        assert!(
            (counted - simulated).abs() < 6e-3,
            "{keys}: {picture} has {counted} for {simulated}"
        );
    }
    let bits = |(picture, weight): &(String, f64)| {
        densities.iter().find(|(own, _)| own == picture).unwrap().1 * weight.log2()
    };
    let weighted =
        simulation.rate + encoder.constraint().description().weights.iter().map(bits).sum::<f64>();
    assert!(
        (bound.value() - 2e-3..lp_max + 2e-3).contains(&weighted),
        "{keys}: {weighted} for {}",
        bound.value()
    );
    encoder
}

#[test]
fn its_arrays_have_the_simulated_rate_and_densities() {
    agrees("name = 'hard-square'\nweights = { 1 = 0.5, 00 = 1.2 }", 1000);
    agrees(&ising(0.6), 1000);
    // These two patterns make one class, and each keeps a density of its own.
    let in_classes = agrees("alphabet = 4\nweights = { 10 = 0.3, 20 = 0.3, '[12]/3' = 2 }", 1000);
    assert_eq!(in_classes.classes().len(), 3);
    let with_states = agrees("name = 'monomer-dimer'\nweights = { 0 = 0.5, '1/1' = 1.5 }", 2000);
    assert!(!with_states.states().is_empty());
}

#[test]
fn simulate_lists_each_symbol_and_each_weighted_pattern() {
    let scratch = Scratch::with(
        "[constraint]\nweights = { '1.' = 3, '1/1' = 0.5 }\nsymmetries = ['rotations']\n[encoder]\nneighbors = '.#/#o'\ncoins = [{ p = 0.25 }]",
    );
    let found = scratch.json("simulate c.toml --cells 2e6");
    let densities = found["densities"].as_object().unwrap();
    let expected = [("0", 0.75), ("1", 0.25), ("1/1", 0.0625), ("11", 0.0625)];
    assert_eq!(densities.len(), expected.len());
    assert!(
        expected.iter().all(|(picture, truth)| (number(&densities[*picture]) - truth).abs() < 1e-3),
        "{found}"
    );
    assert!((number(&found["rate"]) - 0.811_278).abs() < 1e-6);
}

#[test]
fn a_context_with_one_weighted_symbol_takes_any_coin() {
    let lp = config("name = 'hard-square'\nweights = { 0 = 2 }\n[encoder]\nneighbors = '.#/#o'\n[window]\nstrip = 3").coin_lp().unwrap();
    let bound =
        |others: f64| lp.lower(&[0.2, others, others, others], &Stop::default()).unwrap().value();
    assert!(bound(0.0) > 1.3 && bound(1.0) == bound(0.0));
}
