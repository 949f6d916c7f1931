//! Random constraints and encoders, and a plain test of legality that shares no code with ours.

use std::collections::BTreeSet;

use bitstuff::{Config, Encoder};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// [layer, row, column].
pub type Cell = [i32; 3];
pub type Generator = Xoshiro256PlusPlus;

pub fn seeded(seed: u64) -> Generator {
    Generator::seed_from_u64(seed)
}

pub fn plus(a: Cell, b: Cell) -> Cell {
    std::array::from_fn(|axis| a[axis] + b[axis])
}

pub fn minus(a: Cell, b: Cell) -> Cell {
    plus(a, b.map(|at| -at))
}

/// The cells of a box, in raster order.
pub fn cells_in([layers, rows, columns]: [usize; 3]) -> impl Iterator<Item = Cell> + Clone {
    (0..layers * rows * columns)
        .map(move |at| [at / columns / rows, at / columns % rows, at % columns].map(|x| x as i32))
}

/// The cells of a picture that name a symbol.
pub fn marks(picture: &str) -> Vec<(Cell, u8)> {
    let mut marks = Vec::new();
    for (layer, l) in picture.split('|').zip(0..) {
        for (row, i) in layer.split('/').zip(0..) {
            let named = row.bytes().zip(0..).filter(|&(mark, _)| mark != b'.');
            marks.extend(named.map(|(mark, j)| ([l, i, j], mark - b'0')));
        }
    }
    marks
}

/// Whether no pattern lies wholly on cells that `symbol` knows.
pub fn is_legal(
    forbidden: &[Vec<(Cell, u8)>],
    mut cells: impl Iterator<Item = Cell>,
    symbol: impl Fn(Cell) -> Option<u8>,
) -> bool {
    !cells.any(|at| {
        forbidden.iter().any(|pattern| {
            let (first, _) = pattern[0];
            pattern
                .iter()
                .all(|&(cell, wanted)| symbol(plus(at, minus(cell, first))) == Some(wanted))
        })
    })
}

/// Whether a box of symbols, in raster order, has no forbidden pattern.
pub fn is_legal_box(forbidden: &[String], sides: [usize; 3], symbols: &[u8]) -> bool {
    let forbidden: Vec<_> = forbidden.iter().map(|picture| marks(picture)).collect();
    let symbol = |cell: Cell| {
        let place = |before: usize, axis: usize| {
            let at = usize::try_from(cell[axis]).ok().filter(|&at| at < sides[axis])?;
            Some(before * sides[axis] + at)
        };
        Some(symbols[(0..3).try_fold(0, place)?])
    };
    is_legal(&forbidden, cells_in(sides), symbol)
}

/// Every word of this length.
pub fn words(alphabet: usize, length: usize) -> impl Iterator<Item = Vec<u8>> {
    let word = move |number: usize| {
        (0..length as u32).map(|at| (number / alphabet.pow(at) % alphabet) as u8).collect()
    };
    (0..alphabet.pow(length as u32)).map(word)
}

/// Patterns of up to 2x3, and of up to 2x2x2.
const FLAT_SHAPES: [&str; 9] =
    ["xx", "x/x", "x./.x", ".x/x.", "xx/x.", "xx/.x", "xxx", "x.x", "xx/xx"];
const SOLID_SHAPES: [&str; 8] =
    ["x|x", "x|x", "xx", "x/x", ".x|x.", "./x|x/.", "xx|x.", "../.x|x./.."];

/// One to three 2-D patterns. With `symmetric`, also their images with symbols reversed.
pub fn forbidden(generator: &mut Generator, alphabet: usize, symmetric: bool) -> Vec<String> {
    forbidden_in(2, generator, alphabet, symmetric)
}

pub fn forbidden_in(
    dimension: usize,
    generator: &mut Generator,
    alphabet: usize,
    symmetric: bool,
) -> Vec<String> {
    let shapes = if dimension == 2 { &FLAT_SHAPES[..] } else { &SOLID_SHAPES };
    let mut patterns = Vec::new();
    for _ in 0..generator.random_range(1..=3) {
        let shape = shapes[generator.random_range(0..shapes.len())];
        let symbols: Vec<usize> =
            shape.chars().map(|_| generator.random_range(0..alphabet)).collect();
        let drawn = |rename: &dyn Fn(usize) -> usize| {
            let mark = |(mark, &symbol): (char, &usize)| {
                if mark == 'x' { char::from(b'0' + rename(symbol) as u8) } else { mark }
            };
            shape.chars().zip(&symbols).map(mark).collect::<String>()
        };
        patterns.push(drawn(&|symbol| symbol));
        patterns.extend(symmetric.then(|| drawn(&|symbol| alphabet - 1 - symbol)));
    }
    patterns
}

/// A valid encoder of a random constraint, with up to two random coins. With `symmetric`,
/// reversing the symbols changes nothing.
pub fn encoder(generator: &mut Generator, alphabet: usize, symmetric: bool) -> Encoder {
    encoder_in(2, generator, alphabet, symmetric)
}

pub fn encoder_in(
    dimension: usize,
    generator: &mut Generator,
    alphabet: usize,
    symmetric: bool,
) -> Encoder {
    let extra = [[0, 0, -1], [0, -1, 0], [0, -1, 1], [-1, 0, 0], [-1, 1, 0], [-1, 0, 1]];
    loop {
        let patterns = forbidden_in(dimension, generator, alphabet, symmetric);
        let mut neighbors = BTreeSet::from([extra[generator.random_range(0..3 * (dimension - 1))]]);
        for pattern in patterns.iter().map(|picture| marks(picture)) {
            let ((last, _), earlier) = pattern.split_last().unwrap();
            neighbors.extend(earlier.iter().map(|&(cell, _)| minus(cell, *last)));
        }
        let mut coin = |mirrored: bool| {
            let weights: Vec<f64> =
                (0..alphabet).map(|_| generator.random_range(0.3..1.0)).collect();
            let weights: Vec<f64> = (0..alphabet)
                .map(|at| weights[if mirrored { at.min(alphabet - 1 - at) } else { at }])
                .collect();
            weights.iter().map(|weight| weight / weights.iter().sum::<f64>()).collect::<Vec<_>>()
        };
        let rest = ".".repeat(neighbors.len() - 1);
        let first = format!(
            "{{ contexts = ['0{rest}'], flipped = ['{}{rest}'], p = {:?} }}",
            alphabet - 1,
            coin(false)
        );
        let coins =
            if alphabet == 2 { first } else { format!("{first}, {{ p = {:?} }}", coin(symmetric)) };
        let neighbors: Vec<&[i32]> = neighbors.iter().map(|cell| &cell[3 - dimension..]).collect();
        let text = format!(
            "constraint = {{ dimension = {dimension}, alphabet = {alphabet}, forbidden = {patterns:?} }}\nencoder = {{ neighbors = {neighbors:?}, coins = [{coins}] }}"
        );
        if let Ok(config) = text.parse::<Config>() {
            return config.encoder().unwrap();
        }
    }
}

pub fn neighbors(encoder: &Encoder) -> Vec<Cell> {
    let padded = |cell: Vec<i32>| [vec![0; 3 - cell.len()], cell].concat().try_into().unwrap();
    encoder.neighbor_cells().into_iter().map(padded).collect()
}

/// Up to `most` cells of a small box, sound or not.
pub fn interior(generator: &mut Generator, dimension: usize, most: usize) -> Vec<Cell> {
    let all: Vec<Cell> = cells_in([dimension - 1, 3, 3]).collect();
    let count = generator.random_range(1..=most);
    let cells: BTreeSet<Cell> =
        (0..count).map(|_| all[generator.random_range(0..all.len())]).collect();
    cells.into_iter().collect()
}

/// The cells outside an interior that it reads.
pub fn boundary(neighbors: &[Cell], interior: &[Cell]) -> Vec<Cell> {
    let read =
        interior.iter().flat_map(|&cell| neighbors.iter().map(move |&step| plus(cell, step)));
    read.filter(|cell| !interior.contains(cell)).collect::<BTreeSet<Cell>>().into_iter().collect()
}
