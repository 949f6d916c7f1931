//! Arrays of version 2 as stored files, and as damaged ones.

use bitstuff::{Array, Error};

use super::{SAMPLE_DATA, SAMPLES, sample, sample_path};
use crate::support::Scratch;

#[test]
fn the_stored_arrays_decode() {
    let scratch = Scratch::new();
    for name in SAMPLES.into_iter().chain(["dead-end", "shaken"]) {
        let path = sample_path(name);
        scratch.json(&format!("decode '{path}.toml' '{path}.npy' -o out"));
        assert_eq!(scratch.read("out"), SAMPLE_DATA, "{name}");
    }
}

#[test]
fn a_change_to_any_cell_is_noticed() {
    for name in ["hard-square-diagonal", "maximal-independent", "ici-8"] {
        let encoder = sample(name);
        let alphabet = encoder.constraint().alphabet() as u8;
        let array = encoder.encode(b"data", 12).unwrap();
        for at in 0..array.symbols().len() {
            let mut symbols = array.symbols().to_vec();
            symbols[at] = (symbols[at] + 1) % alphabet;
            let decoded = encoder.decode(&Array::new(12, symbols).unwrap());
            assert!(matches!(decoded, Err(Error::Rejected(_))), "{name}, cell {at}");
        }
    }
}

#[test]
fn a_row_more_or_less_or_another_width_is_noticed() {
    for name in ["upside-down", "sublattice", "ici-8"] {
        let encoder = sample(name);
        let array = encoder.encode(SAMPLE_DATA, 12).unwrap();
        let symbols = array.symbols();
        for (columns, symbols) in [
            (12, [symbols, &[0; 12]].concat()),
            (12, [&[0; 12], symbols].concat()),
            (12, symbols[12..].to_vec()),
            (12, symbols[..symbols.len() - 12].to_vec()),
            (6, symbols.to_vec()),
            (1, vec![0]),
        ] {
            let decoded = encoder.decode(&Array::new(columns, symbols).unwrap());
            assert!(matches!(decoded, Err(Error::Rejected(_))), "{name}");
        }
    }
}

#[test]
fn another_encoder_is_noticed() {
    let names = ["hard-square-diagonal", "rll-2-inf-diagonal", "sublattice", "upside-down"];
    for writer in names {
        let array = sample(writer).encode(SAMPLE_DATA, 20).unwrap();
        for reader in names {
            assert_eq!(sample(reader).decode(&array).is_ok(), reader == writer);
        }
    }
}
