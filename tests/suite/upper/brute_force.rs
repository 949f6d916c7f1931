//! The bound of a certificate, evaluated plainly from `docs/upper.md` with none of our code.

use std::collections::BTreeMap;

use rand::Rng;
use serde_json::{Value, from_value};

use super::{certificate, found, proved};
use crate::random::{self, Cell, cells_in, is_legal, marks, plus, words};

type Pattern = BTreeMap<Cell, u8>;

/// A certificate by rows, in 2-D or 3-D.
struct Plain {
    statement: Value,
    /// On classes.
    forbidden: Vec<Vec<(Cell, u8)>>,
    sizes: Vec<f64>,
    sides: [usize; 3],
    first_axis: usize,
}

struct Test {
    cell: Cell,
    is_forward: bool,
    share: f64,
    contexts: Vec<Pattern>,
    /// A probability for each context and symbol.
    coin: Vec<u64>,
}

impl Plain {
    fn new(statement: Value) -> Self {
        let singletons = || (0..statement["alphabet"].as_u64().unwrap()).map(|s| s.to_string());
        let classes: Vec<String> =
            from_value(statement["classes"].clone()).unwrap_or_else(|_| singletons().collect());
        let class_of = |symbol: u8| {
            classes.iter().position(|class| class.contains(&symbol.to_string())).unwrap() as u8
        };
        let on_classes = |picture: &String| {
            marks(picture).into_iter().map(|(at, s)| (at, class_of(s))).collect()
        };
        let pictures: Vec<String> = from_value(statement["forbidden"].clone()).unwrap();
        let size: Vec<usize> = from_value(statement["size"].clone()).unwrap();
        Self {
            forbidden: pictures.iter().map(on_classes).collect(),
            sizes: classes.iter().map(|class| class.len() as f64).collect(),
            sides: [&[1][size.len() - 2..], &size].concat().try_into().unwrap(),
            first_axis: 3 - size.len(),
            statement,
        }
    }

    /// The legal patterns on the cells of the box that are wanted, in the order of the lists.
    fn legal(&self, wanted: impl Fn(Cell) -> bool) -> Vec<Pattern> {
        let mut cells: Vec<Cell> = cells_in(self.sides).filter(|&cell| wanted(cell)).collect();
        cells.sort_by_key(|&[layer, row, column]| [column, row, layer]);
        let mut all: Vec<Vec<u8>> = words(self.sizes.len(), cells.len()).collect();
        all.sort();
        let mut all: Vec<Pattern> =
            all.into_iter().map(|word| cells.iter().copied().zip(word).collect()).collect();
        all.retain(|z| is_legal(&self.forbidden, cells.iter().copied(), |at| z.get(&at).copied()));
        all
    }

    /// bitstuff lists the whole group but for the identity.
    fn images(&self, z: &Pattern) -> Vec<Pattern> {
        let image = |member: &Value| {
            let axes: Vec<i32> = from_value(member["axes"].clone()).unwrap();
            let names: Vec<u8> = from_value(member["symbols"].clone()).unwrap();
            let moved = |cell: Cell| {
                let mut image = cell;
                for (to, axis) in (self.first_axis..).zip(&axes) {
                    let from = self.first_axis + axis.unsigned_abs() as usize - 1;
                    let reflected = self.sides[from] as i32 - 1 - cell[from];
                    image[to] = if *axis < 0 { reflected } else { cell[from] };
                }
                image
            };
            z.iter().map(|(&cell, &symbol)| (moved(cell), names[usize::from(symbol)])).collect()
        };
        self.statement["symmetries"]
            .as_array()
            .unwrap()
            .iter()
            .map(image)
            .chain([z.clone()])
            .collect()
    }

    /// Those of `tests`, or else the one of `cell` and `coin`.
    fn tests(&self) -> Vec<Test> {
        let read = |test: &Value| {
            let cell: Vec<i32> = from_value(test["cell"].clone()).unwrap();
            let cell: Cell = [&[0][cell.len() - 2..], &cell].concat().try_into().unwrap();
            let is_backward = |axis: usize| {
                axis >= self.first_axis && test["backward"][axis - self.first_axis] == true
            };
            let rank = |at: Cell| [0, 1, 2].map(|k| if is_backward(k) { -at[k] } else { at[k] });
            let mut coin: Vec<u64> = from_value(test["coin"].clone()).unwrap();
            if test["share"].is_number() {
                let whole = |some: &[u64]| [&[(1 << 52) - some.iter().sum::<u64>()], some].concat();
                coin = coin.chunks(self.sizes.len() - 1).flat_map(whole).collect();
            }
            Test {
                cell,
                is_forward: !(0..3).any(is_backward),
                share: test["share"].as_f64().unwrap_or(1.0),
                contexts: self.legal(|other| rank(other) < rank(cell)),
                coin,
            }
        };
        let listed = self.statement["tests"].as_array();
        listed.map_or_else(|| vec![read(&self.statement)], |all| all.iter().map(read).collect())
    }

    fn bound(&self) -> f64 {
        let tests = self.tests();
        let all_shares: f64 = tests.iter().map(|test| test.share).sum();
        let forward_shares: f64 = tests.iter().filter(|it| it.is_forward).map(|it| it.share).sum();
        let overlap = |axis: usize| self.legal(|cell| cell[axis] + 1 < self.sides[axis] as i32);
        let overlaps: Vec<Vec<Pattern>> = (self.first_axis..3).map(overlap).collect();
        let number = |list: &[Pattern], z: &Pattern, step: Cell| {
            list.iter()
                .position(|part| part.iter().all(|(&at, s)| z[&plus(at, step)] == *s))
                .unwrap()
        };
        let sum = |z: &Pattern| {
            let mut sum = 0.0;
            for Test { cell, is_forward, share, contexts, coin } in &tests {
                let symbol = usize::from(z[cell]);
                let units = coin[number(contexts, z, [0; 3]) * self.sizes.len() + symbol];
                sum += share / all_shares * (52.0 - (units as f64).log2());
                sum += f64::from(*is_forward) * share / forward_shares * self.sizes[symbol].log2();
            }
            for (index, list) in overlaps.iter().enumerate() {
                let potential =
                    |step| self.statement["potentials"][index][number(list, z, step)].as_f64();
                let step = std::array::from_fn(|axis| i32::from(axis == self.first_axis + index));
                sum += (potential(step).unwrap() - potential([0; 3]).unwrap()) / 2f64.powi(40);
            }
            sum
        };
        let mean = |z: &Pattern| {
            let images = self.images(z);
            images.iter().map(sum).sum::<f64>() / images.len() as f64
        };
        self.legal(|_| true).iter().map(mean).fold(0.0, f64::max)
    }
}

/// A value for `tests`, with raster order and some of the others.
fn random_tests(generator: &mut impl Rng, size: &[i32]) -> String {
    let mut tests = Vec::new();
    for order in 0..1 << size.len() {
        let backward: Vec<bool> = (0..size.len()).map(|axis| order >> axis & 1 == 1).collect();
        let cell: Vec<i32> = size.iter().map(|&side| generator.random_range(0..side)).collect();
        let last = size.len() - 1;
        let room = if backward[last] { cell[last] + 1 } else { size[last] - cell[last] };
        let cells = generator.random_range(1..=room);
        let shares: Vec<u8> = (0..cells).map(|_| generator.random_range(1..9)).collect();
        if order == 0 || generator.random_bool(0.4) {
            tests.push(format!(
                "{{ cell = {cell:?}, backward = {backward:?}, shares = {shares:?} }}"
            ));
        }
    }
    format!("[{}]", tests.join(", "))
}

#[test]
fn claims_are_those_of_a_plain_evaluation_on_any_box_and_cells() {
    let (mut generator, mut with_symmetries, mut with_classes) = (random::seeded(20), 0, 0);
    for case in 0..120 {
        let (alphabet, dimension) = ([2, 2, 3, 4][case % 4], if case % 5 == 0 { 3 } else { 2 });
        let forbidden = random::forbidden_in(dimension, &mut generator, alphabet, case % 3 == 0);
        let sizes: &[&[i32]] = match (dimension, alphabet) {
            (2, 2) => &[&[3, 3], &[2, 4], &[3, 2], &[1, 4]],
            (2, _) => &[&[2, 2], &[2, 3], &[1, 1]],
            (_, 2) => &[&[2, 2, 2], &[2, 1, 3]],
            _ => &[&[2, 1, 2], &[1, 2, 2]],
        };
        let size = sizes[generator.random_range(0..sizes.len())];
        let cell: Vec<i32> = size.iter().map(|&side| generator.random_range(0..side)).collect();
        let tested = match case < 60 {
            true => format!("cell = {cell:?}"),
            false => format!("tests = {}", random_tests(&mut generator, size)),
        };
        let config = format!(
            "constraint = {{ alphabet = {alphabet}, dimension = {dimension}, forbidden = {forbidden:?} }}\n\
             upper = {{ size = {size:?}, {tested} }}\nlp.tolerance = 1e-4"
        );
        let bound = found(&config);
        let plain = Plain::new(certificate(&bound));
        let over = proved(&bound) - plain.bound();
        assert!((0.0..1e-9).contains(&over), "{config}: the claim is {over} above");
        with_symmetries += usize::from(plain.statement["symmetries"][0].is_object());
        with_classes += usize::from(plain.sizes.len() < alphabet);
    }
    assert!(with_symmetries > 40 && with_classes > 6, "{with_symmetries}, {with_classes}");
}
