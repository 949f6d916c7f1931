//! Encoders with states write legal arrays of labels, and read them back.

use bitstuff::{Config, Encoder};
use rand::Rng;

use super::model::Model;
use super::{config, from_above, proved, proved_above, searched};
use crate::random::seeded;

/// The encoder as a user gets it: from its file.
fn saved(encoder: &Encoder) -> Encoder {
    encoder.to_toml(None).parse::<Config>().unwrap().encoder().unwrap()
}

#[test]
fn random_constraints_get_bounds_that_never_cross_and_arrays_that_are_legal() {
    let (mut generator, mut round_trips) = (seeded(23), 0);
    for number in 0..32 {
        let model = Model::random(&mut generator, number);
        let keys = model.keys();
        let mut small = config(&keys);
        small.search.max_patterns = Some(500);
        let Some(bound) = searched(small, 3000) else { continue };
        let (lower, counted) = (proved(&bound), model.legal(3, 3).len() as f64);
        let upper = from_above(config(&keys)).map_or(1.0, |certificate| proved_above(&certificate));
        assert!(lower <= upper, "{keys}");
        // Only the count of a whole period bounds the capacity.
        assert!(keys.contains("period") || lower <= counted.log2() / 9.0, "{keys}");
        if lower < 0.05 {
            continue;
        }
        let (encoder, data) = (saved(bound.encoder()), generator.random::<[u8; 20]>());
        for width in [1, 2, 3, 5, 12] {
            // A narrow array may lie on cells that carry nothing.
            let Ok(array) = encoder.encode(&data, width) else {
                assert!(width < 12, "{keys}");
                continue;
            };
            assert!(
                !model.labels.is_empty() || model.obeys(array.symbols(), width),
                "{keys}{width}"
            );
            assert!(
                array.violations(encoder.constraint()).unwrap().next().is_none(),
                "{keys}{width}"
            );
            assert_eq!(bound.encoder().decode(&array).unwrap(), data, "{keys}{width}");
            round_trips += 1;
        }
    }
    assert!(round_trips > 80, "{round_trips}");
}

#[test]
fn a_cover_carries_data_at_its_simulated_rate() {
    let data: Vec<u8> = (0..40_000u32).map(|at| (at % 251) as u8).collect();
    for name in ["square-ice", "even", "hard-honeycomb"] {
        let bound = searched(config(&format!("name = '{name}'")), 6000).unwrap();
        let (encoder, array) =
            (saved(bound.encoder()), bound.encoder().encode(&data, 300).unwrap());
        assert!(!encoder.states().is_empty(), "{name}");
        let rate = 8.0 * data.len() as f64 / array.symbols().len() as f64;
        let simulated = encoder.simulate(1_000_000, 1).unwrap().rate;
        assert!(
            (rate / simulated - 1.0).abs() < 0.03 && simulated > proved(&bound) - 0.003,
            "{name}"
        );
        assert!(array.violations(encoder.constraint()).unwrap().next().is_none(), "{name}");
        assert_eq!(encoder.decode(&array).unwrap(), data, "{name}");
    }
}
