//! Pages of one size, and streams of them.

mod commands;
mod damage;
mod payloads;
mod random_encoders;

use std::io::Cursor;

use bitstuff::{Array, Config, Encoder, Pages, Recovery, Source, Stop, Target, Written};
use rand::RngCore;

use crate::random::seeded;
use crate::support::project;

fn encoder(path: &str) -> Encoder {
    Config::load(project(&format!("{path}.toml"))).unwrap().encoder().unwrap()
}

fn noise(length: usize, seed: u64) -> Vec<u8> {
    let mut data = vec![0; length];
    seeded(seed).fill_bytes(&mut data);
    data
}

/// Some data's pages, as a `.npy` file.
fn encoded(pages: &Pages, data: &[u8]) -> (Vec<u8>, Written) {
    let mut file = Vec::new();
    let written = pages.encode_file(
        Cursor::new(data),
        Target::Writer(&mut file),
        &Stop::default(),
        |_, _| {},
    );
    (file, written.unwrap())
}

fn decoded(
    encoder: &Encoder,
    mut file: &[u8],
    keep_going: bool,
) -> bitstuff::Result<(Vec<u8>, Recovery)> {
    let mut data = Vec::new();
    let (source, target) = (Source::Reader(&mut file), Target::Writer(&mut data));
    encoder
        .decode_pages(source, target, keep_going, &Stop::default(), |_, _| {})
        .map(|recovery| (data, recovery))
}

/// Where the cells of a `.npy` file begin.
fn first_cell(file: &[u8]) -> usize {
    10 + usize::from(u16::from_le_bytes([file[8], file[9]]))
}

/// The pages of such a file.
fn arrays(file: &[u8], sides: &[usize]) -> Vec<Array> {
    let array = |symbols: &[u8]| match *sides {
        [_, rows, columns] => Array::with_layers(rows, columns, symbols.to_vec()),
        _ => Array::new(sides[1], symbols.to_vec()),
    };
    file[first_cell(file)..]
        .chunks(sides.iter().product())
        .map(|page| array(page).unwrap())
        .collect()
}

#[test]
fn the_samples_of_version_1_decode_and_are_written_the_same_today() {
    let data = std::fs::read(project("tests/samples/pages-v1/data.txt")).unwrap();
    let samples: [(&str, &str, &[usize], usize); 3] = [
        ("kings", "tests/reference/kings-paper", &[32, 32], 28),
        ("ice", "tests/samples/v3/ice", &[24, 40], 40),
        ("solid", "tests/samples/v2/cylinders/mirrored-3d", &[10, 12, 14], 40),
    ];
    for (name, path, sides, size) in samples {
        let (encoder, file) =
            (encoder(path), project(&format!("tests/samples/pages-v1/{name}.npy")));
        let file = std::fs::read(file).unwrap();
        assert_eq!(decoded(&encoder, &file, false).unwrap().0, data, "{name}");
        assert!(
            encoded(&encoder.pages(sides).unwrap().with_size(size).unwrap(), &data).0 == file,
            "{name}"
        );
    }
}
