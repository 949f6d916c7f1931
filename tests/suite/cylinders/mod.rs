//! Encoders with a scan, a pruning or classes, and plain ones whose edges fail.

mod damage;
mod edges;
pub mod random_schemes;
mod rates;
mod report;

use bitstuff::{Array, Config, Encoder};

use crate::support::project;

/// The encoders in `tests/samples/v2/cylinders`, each with an array of [`SAMPLE_DATA`].
pub const SAMPLES: [&str; 9] = [
    "maximal-independent",
    "hard-square-diagonal",
    "rll-2-inf-diagonal",
    "upside-down",
    "sublattice",
    "ici-8",
    "ici-16",
    "forced-columns",
    "mirrored-3d",
];
const SAMPLE_DATA: &[u8] = b"Written on a cylinder.\n";

pub fn sample_path(name: &str) -> String {
    project(&format!("tests/samples/v2/cylinders/{name}"))
}

pub fn sample(name: &str) -> Encoder {
    Config::load(sample_path(&format!("{name}.toml"))).unwrap().encoder().unwrap()
}

fn encoder(config: &str) -> Encoder {
    config.parse::<Config>().unwrap().encoder().unwrap()
}

pub fn described(encoder: &Encoder) -> String {
    format!(
        "{:?} and {:?} on {:?}, by {:?} from {:?}",
        encoder.constraint().forbidden(),
        encoder.also_forbidden(),
        encoder.classes(),
        encoder.scan(),
        encoder.neighbor_cells()
    )
}

/// The cells of a picture that name a symbol, as [layer, row, column].
fn marks(picture: &str) -> Vec<([usize; 3], u8)> {
    let mut marks = Vec::new();
    for (layer, rows) in picture.split('|').enumerate() {
        for (row, line) in rows.split('/').enumerate() {
            let named = line.chars().enumerate().filter(|&(_, mark)| mark != '.');
            marks.extend(
                named.map(|(at, mark)| ([layer, row, at], mark.to_digit(36).unwrap() as u8)),
            );
        }
    }
    marks
}

/// Whether an array holds none of these pictures. It shares no code with the product.
pub fn avoids(pictures: &[String], array: &Array) -> bool {
    let (layers, rows, columns) = (array.layers(), array.rows(), array.columns());
    let lies_at = |marks: &[([usize; 3], u8)], corner: usize| {
        marks.iter().all(|&([layer, row, column], symbol)| {
            let layer = layer + corner / columns / rows;
            let row = row + corner / columns % rows;
            let column = column + corner % columns;
            let is_inside = layer < layers && row < rows && column < columns;
            is_inside && array.symbols()[(layer * rows + row) * columns + column] == symbol
        })
    };
    let corners = 0..array.symbols().len();
    let mut patterns = pictures.iter().map(|picture| marks(picture));
    !patterns.any(|marks| corners.clone().any(|corner| lies_at(&marks, corner)))
}

/// The array, once it is known to be as wide as was asked, legal, and a record of the data.
/// `rows` counts only in 3-D.
#[track_caller]
fn round_trip(
    encoder: &Encoder,
    data: &[u8],
    rows: usize,
    columns: usize,
) -> bitstuff::Result<Array> {
    let is_flat = encoder.constraint().dimension() == 2;
    let array = match is_flat {
        true => encoder.encode(data, columns)?,
        false => encoder.encode_layers(data, rows, columns)?,
    };
    let case = || format!("{} at {rows}x{columns}", described(encoder));
    assert!(array.columns() == columns && (is_flat || array.rows() == rows), "{}", case());
    assert!(avoids(&encoder.constraint().forbidden(), &array), "{}", case());
    assert!(encoder.decode(&array).is_ok_and(|decoded| decoded == data), "{}", case());
    Ok(array)
}
