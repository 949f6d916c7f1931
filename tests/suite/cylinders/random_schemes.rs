//! Random constraints, with random scans, prunings and classes.

use std::collections::BTreeSet;

use bitstuff::{Config, Encoder};
use rand::Rng;
use rand::seq::SliceRandom;

use super::{avoids, described, round_trip};
use crate::codec::assert_frozen;
use crate::random::{self, Cell, Generator};

/// Independent steps, for the last axes of [layer, row, column]. The rest stay in place.
fn scan(generator: &mut Generator, dimension: usize) -> [Cell; 3] {
    let first = 3 - dimension;
    let mut steps = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
    for _ in 0..generator.random_range(0..6) {
        let [one, other] = [(); 2].map(|()| generator.random_range(first..3));
        match generator.random_range(0..7) {
            0..=2 => steps[one] = steps[one].map(|at| -at),
            3 | 4 if one != other => steps[one] = random::plus(steps[one], steps[other]),
            5 => steps[one] = steps[one].map(|at| 2 * at),
            _ => steps.swap(one, other),
        }
    }
    steps
}

fn picture(marks: &[(Cell, char)]) -> String {
    let range = |axis: usize| {
        let along = marks.iter().map(|(cell, _)| cell[axis]);
        along.clone().min().unwrap()..=along.max().unwrap()
    };
    let mark =
        |at: Cell| marks.iter().find(|&&(cell, _)| cell == at).map_or('.', |&(_, mark)| mark);
    let row = |layer, row| range(2).map(|column| mark([layer, row, column])).collect::<String>();
    let layer = |layer| range(1).map(|at| row(layer, at)).collect::<Vec<_>>().join("/");
    range(0).map(layer).collect::<Vec<_>>().join("|")
}

/// The user's patterns that a pattern on classes, in scan coordinates, stands for.
fn in_array(pattern: &str, steps: [Cell; 3], classes: &[String]) -> Vec<String> {
    let mut patterns = vec![Vec::new()];
    for (cell, class) in random::marks(pattern) {
        let cell: Cell = std::array::from_fn(|axis| (0..3).map(|k| cell[k] * steps[k][axis]).sum());
        let longer = |marks: &Vec<(Cell, char)>| -> Vec<_> {
            let members = classes[usize::from(class)].chars();
            members.map(|symbol| [&marks[..], &[(cell, symbol)]].concat()).collect()
        };
        patterns = patterns.iter().flat_map(longer).collect();
    }
    patterns.iter().map(|marks| picture(marks)).collect()
}

/// Some symbols, dealt into this many classes.
fn classes(generator: &mut Generator, count: usize, alphabet: u32) -> Vec<String> {
    let mut symbols: Vec<char> =
        (0..alphabet).map(|at| char::from_digit(at, 36).unwrap()).collect();
    symbols.shuffle(generator);
    let class = |first| symbols.iter().skip(first).step_by(count).collect();
    (0..count).map(class).collect()
}

/// A valid encoder, and its extra patterns as the array would show them. Its constraint is drawn in
/// scan coordinates, so that the scan fits it.
pub fn encoder(
    generator: &mut Generator,
    dimension: usize,
    alphabet: u32,
) -> (Encoder, Vec<String>) {
    loop {
        let count = generator.random_range(2..=alphabet.min(4) as usize);
        let classes = classes(generator, count, alphabet);
        let steps = scan(generator, dimension);
        let own = random::forbidden_in(dimension, generator, count, false);
        let mut extra = random::forbidden_in(dimension, generator, count, false);
        extra.truncate(generator.random_range(0..3));

        let mut neighbors = BTreeSet::new();
        for marks in own.iter().chain(&extra).map(|pattern| random::marks(pattern)) {
            let ((last, _), earlier) = marks.split_last().unwrap();
            neighbors.extend(earlier.iter().map(|&(cell, _)| random::minus(cell, *last)));
        }
        neighbors.insert([0, -1, generator.random_range(-2..4)]);
        let neighbors: Vec<_> = neighbors.iter().map(|cell| &cell[3 - dimension..]).collect();
        let weights: Vec<f64> = (0..count).map(|_| generator.random_range(0.3..1.0)).collect();
        let p: Vec<f64> = weights.iter().map(|one| one / weights.iter().sum::<f64>()).collect();
        let spelled = |patterns: &[String]| -> Vec<String> {
            patterns.iter().flat_map(|pattern| in_array(pattern, steps, &classes)).collect()
        };
        let forbidden = spelled(&own);
        if forbidden.len() > 300 {
            continue;
        }
        let scan: Vec<_> =
            steps[3 - dimension..].iter().map(|step| &step[3 - dimension..]).collect();
        let text = format!(
            "[constraint]\ndimension = {dimension}\nalphabet = {alphabet}\nforbidden = {forbidden:?}\n\
             [encoder]\nscan = {scan:?}\nclasses = {classes:?}\nalso_forbidden = {extra:?}\n\
             neighbors = {neighbors:?}\ncoins = [{{ p = {p:?} }}]"
        );
        if let Ok(config) = text.parse::<Config>() {
            return (config.encoder().unwrap(), spelled(&extra));
        }
    }
}

/// Whether it has some rate in a wide array. About one in five freezes, at once or by degrees.
fn lasts(encoder: &Encoder, skipped: &mut usize) -> bool {
    let lasts = match round_trip(encoder, &[0; 2000], 8, 64) {
        Ok(array) => 16_000.0 / array.symbols().len() as f64 > 0.05,
        Err(error) => {
            assert_frozen(encoder, &error, *skipped);
            false
        }
    };
    *skipped += usize::from(!lasts);
    lasts
}

fn round_trips(seed: u64, dimension: usize, cases: usize) {
    let mut generator = random::seeded(seed);
    let mut skipped = 0;
    for case in 0..cases {
        let (encoder, extra) =
            encoder(&mut generator, dimension, [2, 3, 2, 5, 3, 12, 36][case % 7]);
        if !lasts(&encoder, &mut skipped) {
            continue;
        }
        for columns in [1, 2, 3, generator.random_range(4..70)] {
            let length = generator.random_range(0..120);
            let data: Vec<u8> = (0..length).map(|_| generator.random()).collect();
            let array = round_trip(&encoder, &data, generator.random_range(1..6), columns)
                .unwrap_or_else(|error| {
                    panic!("{} at width {columns}: {error}", described(&encoder))
                });
            assert!(avoids(&extra, &array), "{} at width {columns}", described(&encoder));
        }
    }
    assert!(skipped < cases / 4, "{skipped} of the cases tested nothing");
}

#[test]
fn flat_arrays_are_legal_and_come_back_at_any_width() {
    round_trips(21, 2, 300);
}

#[test]
fn solid_arrays_are_legal_and_come_back_at_any_layer_size() {
    round_trips(22, 3, 100);
}
