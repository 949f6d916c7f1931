//! Narrow arrays, edges that fail, and encoders that carry nothing.

use bitstuff::Error;

use super::{SAMPLE_DATA, SAMPLES, encoder, round_trip, sample};

#[test]
fn every_sample_fills_any_width() {
    for name in SAMPLES {
        let encoder = sample(name);
        for width in (1..=9).chain([33, 5000]) {
            round_trip(&encoder, SAMPLE_DATA, 1 + width % 3, width).unwrap();
        }
        round_trip(&encoder, b"", 1, 1).unwrap();
    }
}

#[test]
fn a_plain_encoder_whose_edges_reach_a_dead_end_encodes_and_simulates() {
    // Nothing may be below a 1, or above one. The neighbors reach two rows up, so only a 1 in the
    // first row leads to the dead end.
    let encoder = encoder(
        "constraint = { alphabet = 3, forbidden = ['1/0', '1/1', '1/2', '0/1', '2/1'] }
         encoder = { neighbors = [[-2, 0], [-1, 0]], coins = [{ p = [0.4, 0.2, 0.4] }] }",
    );
    for width in [1, 2, 3, 10, 100] {
        round_trip(&encoder, &[7; 500], 1, width).unwrap();
    }
    assert_eq!(encoder.simulate(100_000, 0).unwrap().rate, 1.0);
}

#[test]
fn a_plain_encoder_that_its_edge_freezes_encodes() {
    // A 1 spreads downward, and is never written where a cell has all its neighbors and no 1 above.
    let encoder = encoder(
        "constraint = { alphabet = 3, forbidden = ['1/0', '1/2'] }
         encoder = { neighbors = [[-1, 0], [0, -1]], coins = [{ p = [0.5, 0, 0.5] }] }",
    );
    let array = round_trip(&encoder, &[7; 500], 1, 1).unwrap();
    assert!(!array.symbols().contains(&1));
}

#[test]
fn a_tile_that_freezes_the_encoder_is_shaken_off() {
    // A 1 needs a 1 among the three cells below it. So all 0s stay so, and other starts live on.
    let encoder = encoder(
        "constraint = { forbidden = ['.1./000'] }
         [encoder]
         scan = [[-1, 0], [0, 1]]
         neighbors = [[-1, -1], [-1, 0], [-1, 1]]
         coins = [{ p = 0.7 }]",
    );
    let array = round_trip(&encoder, &[7; 20_000], 1, 300).unwrap();
    let simulated = encoder.simulate(1_000_000, 0).unwrap().rate;
    let achieved = 160_000.0 / array.symbols().len() as f64;
    assert!(simulated > 0.8 && (achieved / simulated - 1.0).abs() < 0.02, "{achieved} {simulated}");
}

#[test]
fn an_encoder_that_carries_no_data_is_refused_at_any_width() {
    let with = |forbidden: &str, p: f64| {
        encoder(&format!(
            "constraint = {{ forbidden = ['{forbidden}'] }}
             encoder = {{ scan = [[-1, 0], [0, 1]], neighbors = [[-1, 0]], coins = [{{ p = {p:e} }}] }}"
        ))
    };
    assert!(matches!(with("1/1", 0.0).encode(b"x", 9), Err(Error::Encoder(_))));
    // The first fills its columns with 1s, and the second all but never writes one.
    for encoder in [with("0/1", 0.5), with("1/1", 1e-12)] {
        for width in [1, 1000] {
            let error = encoder.encode(&[0; 100_000], width).unwrap_err();
            assert!(error.to_string().contains("froze"), "{error}");
        }
    }
    let error = with("1/1", 1e-5).encode(&[0; 1_000_000], 1000).unwrap_err();
    assert!(matches!(error, Error::TooLarge(_)), "{error}");
}

#[test]
fn a_plain_encoder_writes_all_36_symbols_up_to_its_edges() {
    let encoder = encoder(&format!(
        "constraint = {{ alphabet = 36, forbidden = ['zz', 'z/a', 'o/o'] }}
         encoder = {{ neighbors = [[-1, 0], [0, -1]], coins = [{{ p = {:?} }}] }}",
        [1.0 / 36.0; 36]
    ));
    for width in [1, 2, 40] {
        let array = round_trip(&encoder, &[7; 3000], 1, width).unwrap();
        assert!((0..36).all(|symbol| array.symbols().contains(&symbol)));
    }
}
