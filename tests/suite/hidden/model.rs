//! Random 2-D constraints with hidden symbols, and their legal arrays by definition. It shares no code
//! with the product.

use std::collections::BTreeSet;

use rand::Rng;

type Graph = Vec<[usize; 3]>;
/// Rows of cells, each a symbol or a dot.
type Picture = Vec<Vec<Option<u8>>>;

#[derive(Debug, Default)]
pub struct Model {
    pub alphabet: u8,
    rows: Option<Graph>,
    columns: Option<Graph>,
    period: [usize; 2],
    /// Each with the phase of its first cell, if it has one.
    forbidden: Vec<(Picture, Option<[usize; 2]>)>,
    pub labels: Vec<u8>,
}

fn random_graph(generator: &mut impl Rng, alphabet: u8) -> Graph {
    let vertices = generator.random_range(2..=3);
    // A ring keeps most of them from having no long walk.
    let ring = (0..vertices).map(|from| (from, Some((from + 1) % vertices)));
    let others: Vec<_> = (0..generator.random_range(1..=3))
        .map(|_| (generator.random_range(0..vertices), None))
        .collect();
    let edge = |(from, to): (usize, Option<usize>)| {
        [
            from,
            generator.random_range(0..alphabet).into(),
            to.unwrap_or(generator.random_range(0..vertices)),
        ]
    };
    ring.chain(others).map(edge).collect()
}

fn random_picture(generator: &mut impl Rng, alphabet: u8) -> Picture {
    loop {
        let columns = generator.random_range(1..=3);
        let rows = generator.random_range(1..=2);
        let mut cell = |_| generator.random_bool(0.7).then(|| generator.random_range(0..alphabet));
        let picture: Picture = (0..rows).map(|_| (0..columns).map(&mut cell).collect()).collect();
        if picture.iter().flatten().flatten().count() >= 2 {
            return picture;
        }
    }
}

impl Model {
    /// Graphs, a period, both, or labels, by turns.
    pub fn random(generator: &mut impl Rng, number: usize) -> Self {
        let mut model = Self { alphabet: 2, period: [1, 1], ..Self::default() };
        if number % 4 == 3 {
            model.alphabet = 3;
            model.labels = vec![0, 1, generator.random_range(0..2)];
        }
        if number.is_multiple_of(2) {
            model.rows = Some(random_graph(generator, 2));
            let other = random_graph(generator, 2);
            model.columns =
                [None, model.rows.clone(), Some(other)][generator.random_range(0..3)].clone();
        }
        if !number.is_multiple_of(4) && (number % 4 != 3 || generator.random_bool(0.3)) {
            model.period = [[1, 2], [2, 1], [2, 2], [3, 1], [1, 3]][generator.random_range(0..5)];
            for _ in 0..generator.random_range(1..=2) {
                let phase = model.period.map(|side| generator.random_range(0..side));
                model.forbidden.push((random_picture(generator, model.alphabet), Some(phase)));
            }
        }
        let everywhere = if model.labels.is_empty() { generator.random_range(0..2) } else { 3 };
        for _ in 0..everywhere {
            model.forbidden.push((random_picture(generator, model.alphabet), None));
        }
        model
    }

    /// The keys of its `[constraint]`.
    pub fn keys(&self) -> String {
        let written = |picture: &Picture| {
            let cell = |own: &Option<u8>| own.map_or('.', |symbol| char::from(b'0' + symbol));
            picture
                .iter()
                .map(|row| row.iter().map(cell).collect())
                .collect::<Vec<String>>()
                .join("/")
        };
        let everywhere = self.forbidden.iter().filter(|(_, phase)| phase.is_none());
        let everywhere: Vec<String> = everywhere.map(|(picture, _)| written(picture)).collect();
        let mut keys = format!("alphabet = {}\nforbidden = {everywhere:?}\n", self.alphabet);
        for (key, graph) in [("rows", &self.rows), ("columns", &self.columns)] {
            keys.extend(graph.as_ref().map(|edges| format!("{key} = {edges:?}\n")));
        }
        keys.extend((!self.labels.is_empty()).then(|| format!("labels = {:?}\n", self.labels)));
        keys.extend((self.period != [1, 1]).then(|| format!("period = {:?}\n", self.period)));
        for (picture, phase) in &self.forbidden {
            keys.extend(phase.map(|own| {
                format!(
                    "[[constraint.at]]\nphases = [{own:?}]\nforbidden = '{}'\n",
                    written(picture)
                )
            }));
        }
        keys
    }

    /// Whether an array of symbols, which with labels are hidden, breaks no rule.
    pub fn obeys(&self, symbols: &[u8], columns: usize) -> bool {
        let rows = symbols.len() / columns;
        let is_walk = |graph: &Graph, line: &mut dyn Iterator<Item = &u8>| {
            let step = |from: BTreeSet<usize>, &symbol: &u8| {
                graph
                    .iter()
                    .filter(|e| from.contains(&e[0]) && e[1] == usize::from(symbol))
                    .map(|e| e[2])
                    .collect()
            };
            !line.fold((0..3).collect(), step).is_empty()
        };
        let has_rows = |graph| symbols.chunks(columns).all(|row| is_walk(graph, &mut row.iter()));
        let has_columns = |graph| {
            (0..columns).all(|at| is_walk(graph, &mut symbols[at..].iter().step_by(columns)))
        };

        // A picture's dots may lie outside the array.
        let corners =
            (-2..rows as i64).flat_map(|row| (-2..columns as i64).map(move |column| [row, column]));
        let occurs = |(picture, phase): &(Picture, Option<[usize; 2]>), corner: [i64; 2]| {
            let holds = |i: i64, j: i64, symbol: u8| {
                (0..rows as i64).contains(&i)
                    && (0..columns as i64).contains(&j)
                    && symbols[i as usize * columns + j as usize] == symbol
            };
            let row_holds = |(i, row): (i64, &Vec<Option<u8>>)| {
                (corner[1]..).zip(row).all(|(j, own)| own.is_none_or(|s| holds(i, j, s)))
            };
            let own_phase =
                [0, 1].map(|axis| corner[axis].rem_euclid(self.period[axis] as i64) as usize);
            phase.is_none_or(|phase| phase == own_phase)
                && (corner[0]..).zip(picture).all(row_holds)
        };
        self.rows.iter().all(has_rows)
            && self.columns.iter().all(has_columns)
            && !self.forbidden.iter().any(|rule| corners.clone().any(|corner| occurs(rule, corner)))
    }

    /// The legal arrays of a size, in labels.
    pub fn legal(&self, rows: usize, columns: usize) -> BTreeSet<Vec<u8>> {
        let label = |&symbol: &u8| self.labels.get(usize::from(symbol)).copied().unwrap_or(symbol);
        let obeying = arrays(self.alphabet, rows * columns).filter(|own| self.obeys(own, columns));
        obeying.map(|own| own.iter().map(label).collect()).collect()
    }
}

/// Every way to fill some cells.
pub fn arrays(alphabet: u8, cells: usize) -> impl Iterator<Item = Vec<u8>> {
    let base = usize::from(alphabet);
    let digits = move |number: usize| {
        (0..cells as u32).map(|at| (number / base.pow(at) % base) as u8).collect()
    };
    (0..base.pow(cells as u32)).map(digits)
}
