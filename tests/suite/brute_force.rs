//! Both solvers against an LP that is built from the definition: every pattern of the whole
//! window, and stationarity on the whole of each overlap.

use std::collections::BTreeMap;

use bitstuff::{Certificate, Config, Encoder, Lp, LpSettings, Outline, Solver, Window};
use highs::{HighsModelStatus, RowProblem, Sense};
use rand::Rng;

use crate::random::{self, Cell, is_legal, marks, minus, plus, words};

/// A window, spelled out.
struct Cells {
    boundary: Vec<Cell>,
    interior: Vec<Cell>,
    shifts: Vec<Cell>,
}

impl Cells {
    fn of(window: Window, neighbors: &[Cell]) -> Self {
        let shifts = |skew: u32| vec![[0, 0, 1], [0, 1, -(skew as i32)]];
        match window {
            Window::Strip { length, skew } => {
                let interior: Vec<Cell> = (0..length as i32).map(|j| [0, 0, j]).collect();
                Self {
                    boundary: random::boundary(neighbors, &interior),
                    interior,
                    shifts: shifts(skew),
                }
            }
            Window::Parallelogram { rows, columns, skew } => {
                let rectangle = random::cells_in([1, rows as usize, columns as usize]);
                let cells: Vec<Cell> =
                    rectangle.map(|[_, i, k]| [0, i, k - skew as i32 * i]).collect();
                let is_inside =
                    |&cell: &Cell| neighbors.iter().all(|&step| cells.contains(&plus(cell, step)));
                let (interior, boundary) = cells.iter().copied().partition(is_inside);
                Self { boundary, interior, shifts: shifts(skew) }
            }
            _ => unreachable!(),
        }
    }

    fn all(&self) -> Vec<Cell> {
        [&self.boundary[..], &self.interior].concat()
    }

    fn is_small(&self, alphabet: usize) -> bool {
        (alphabet as f64).powi(self.all().len() as i32) < 7000.0
    }
}

/// The patterns of the boundary, `lp_min` and `lp_max`.
fn brute_force(encoder: &Encoder, window: &Cells) -> (u64, f64, f64) {
    let (neighbors, alphabet) = (random::neighbors(encoder), encoder.constraint().alphabet());
    let forbidden: Vec<_> =
        encoder.constraint().forbidden().iter().map(|picture| marks(picture)).collect();
    let weights = encoder.constraint().description().weights;
    let Cells { boundary, interior, shifts } = window;
    let cells = window.all();
    let coin = |y: &BTreeMap<Cell, u8>, cell: Cell| {
        encoder
            .distribution(&neighbors.iter().map(|&step| y[&plus(cell, step)]).collect::<Vec<_>>())
            .unwrap()
    };
    let (mut problem, mut columns) = (RowProblem::default(), Vec::new());
    let mut rows: BTreeMap<(Cell, Vec<u8>), BTreeMap<usize, f64>> = BTreeMap::new();
    for word in words(alphabet, boundary.len()) {
        let z: BTreeMap<Cell, u8> = boundary.iter().copied().zip(word).collect();
        if !is_legal(&forbidden, boundary.iter().copied(), |cell| z.get(&cell).copied()) {
            continue;
        }
        let entropy: f64 =
            coin(&z, interior[0]).iter().filter(|&&p| p > 0.0).map(|p| -p * p.log2()).sum();
        let mean_bits = |(picture, weight): &(String, f64)| {
            let pattern = marks(picture);
            let (&(last, symbol), earlier) = pattern.split_last().unwrap();
            let is_begun =
                earlier.iter().all(|&(cell, own)| z[&plus(interior[0], minus(cell, last))] == own);
            f64::from(is_begun) * coin(&z, interior[0])[usize::from(symbol)] * weight.log2()
        };
        let reward = entropy + weights.iter().map(mean_bits).sum::<f64>();
        let mut outcomes = vec![(z, 1.0)];
        for &cell in interior {
            let extend = |(y, weight): &(BTreeMap<Cell, u8>, f64)| {
                let possible = coin(y, cell).into_iter().zip(0..).filter(|face| face.0 > 0.0);
                possible
                    .map(|(p, s)| (y.clone().into_iter().chain([(cell, s)]).collect(), weight * p))
                    .collect::<Vec<_>>()
            };
            outcomes = outcomes.iter().flat_map(extend).collect();
        }
        for ((y, weight), shift) in
            outcomes.iter().flat_map(|outcome| shifts.iter().map(move |&shift| (outcome, shift)))
        {
            let pairs =
                cells.iter().filter_map(|&cell| Some((y[&cell], *y.get(&plus(cell, shift))?)));
            let (plain, shifted) = pairs.unzip();
            *rows.entry((shift, plain)).or_default().entry(columns.len()).or_default() += weight;
            *rows.entry((shift, shifted)).or_default().entry(columns.len()).or_default() -= weight;
        }
        columns.push(problem.add_column(reward, 0.0..));
    }
    problem.add_row(1.0..=1.0, columns.iter().map(|&column| (column, 1.0)));
    for row in rows.values() {
        problem.add_row(
            0.0..=0.0,
            row.iter()
                .filter(|entry| entry.1.abs() > 1e-14)
                .map(|(&at, &value)| (columns[at], value)),
        );
    }
    let [low, high] = [Sense::Minimise, Sense::Maximise].map(|sense| {
        let mut model = problem.clone().optimise(sense);
        model.set_option("threads", 1);
        model.set_option("presolve", "off");
        model.set_option("primal_feasibility_tolerance", 1e-10);
        model.set_option("dual_feasibility_tolerance", 1e-10);
        let solved = model.solve();
        assert_eq!(solved.status(), HighsModelStatus::Optimal);
        solved.objective_value()
    });
    (columns.len() as u64, low, high)
}

/// Checks both solvers and the certificate against brute force, and returns `lp_min`.
fn agree(encoder: &Encoder, window: &Outline, cells: &Cells) -> f64 {
    let (patterns, low, high) = brute_force(encoder, cells);
    // A toss's reward spans a bit or two, and each weight widens that.
    let spread: f64 =
        encoder.constraint().weights().iter().map(|(_, own)| own.log2().abs()).fold(1.0, f64::max);
    for (solver, accuracy) in [(Solver::Highs, 3e-7), (Solver::Sweep, 2e-6 * spread)] {
        let mut settings = LpSettings::default();
        settings.solver = solver;
        let lp = Lp::on(encoder, window, &settings).unwrap();
        let (lower, upper) = (lp.lower().unwrap(), lp.upper().unwrap());
        let case = format!(
            "{solver} on {:?}, {:?}, {:?}, {:?}",
            encoder.constraint().forbidden(),
            encoder.neighbor_cells(),
            cells.interior,
            cells.shifts
        );
        assert_eq!(lp.patterns(), patterns, "{case}");
        assert!(
            (-1e-9..accuracy).contains(&(low - lower.value())),
            "{case}: {} for {low}",
            lower.value()
        );
        assert!((-1e-9..accuracy).contains(&(upper - high)), "{case}: {upper} for {high}");
        let proved: f64 =
            Certificate::new(&lower).unwrap().verify().unwrap().lower_bound().parse().unwrap();
        assert!((0.0..1e-9).contains(&(lower.value() - proved)), "{case}: {proved}");
    }
    low
}

#[test]
fn both_solvers_and_the_checker_agree_with_an_lp_built_by_brute_force() {
    let (mut generator, mut checked) = (random::seeded(1), 0);
    while checked < 90 {
        let alphabet = [2, 3, 2, 4][checked % 4];
        let encoder = random::encoder(&mut generator, alphabet, checked % 3 == 0);
        let skew = generator.random_range(0..3);
        let window = match generator.random() {
            true => Window::Strip { length: generator.random_range(1..5), skew },
            false => Window::Parallelogram {
                rows: generator.random_range(2..4),
                columns: generator.random_range(2..6),
                skew,
            },
        };
        let cells = Cells::of(window, &random::neighbors(&encoder));
        if cells.is_small(alphabet) && Lp::new(&encoder, window, &LpSettings::default()).is_ok() {
            agree(&encoder, &window.try_into().unwrap(), &cells);
            checked += 1;
        }
    }
}

/// The same encoder, where some patterns on its neighbors have random weights.
fn weighted(
    encoder: &Encoder,
    generator: &mut random::Generator,
    is_symmetric: bool,
) -> Option<Encoder> {
    let (neighbors, alphabet) = (random::neighbors(encoder), encoder.constraint().alphabet());
    let mut entry = |_| {
        let mut rows = [[b'.'; 5]; 2];
        for [_, i, j] in neighbors.iter().copied().chain([[0; 3]]) {
            if [i, j] == [0, 0] || generator.random_bool(0.5) {
                rows[(i + 1) as usize][(j + 2) as usize] =
                    b'0' + generator.random_range(0..alphabet as u8);
            }
        }
        let weight = generator.random_range(-4.0..3.0f64).exp2();
        format!("'{}/{}' = {weight}", rows[0].escape_ascii(), rows[1].escape_ascii())
    };
    let symmetries = if is_symmetric { "['complement']" } else { "[]" };
    let keys = format!(
        "[constraint]\nsymmetries = {symmetries}\nweights = {{ {} }}",
        [0, 1, 2].map(&mut entry).join(", ")
    );
    // Two of them may be one pattern.
    encoder.to_toml(None).replace("[constraint]", &keys).parse::<Config>().ok()?.encoder().ok()
}

#[test]
fn they_agree_where_patterns_have_weights() {
    let (mut generator, mut checked, mut negative) = (random::seeded(24), 0, 0);
    while checked < 60 {
        let (alphabet, is_symmetric) = ([2, 3, 2, 4][checked % 4], checked % 3 == 0);
        let plain = random::encoder(&mut generator, alphabet, is_symmetric);
        let Some(encoder) = weighted(&plain, &mut generator, is_symmetric) else { continue };
        let window = Window::Strip {
            length: generator.random_range(1..5),
            skew: generator.random_range(0..3),
        };
        let cells = Cells::of(window, &random::neighbors(&encoder));
        if cells.is_small(alphabet) {
            negative += usize::from(agree(&encoder, &window.try_into().unwrap(), &cells) < 0.0);
            checked += 1;
        }
    }
    assert!(negative > 10, "{negative}");
}

#[test]
fn they_agree_on_random_interiors_and_shifts_in_two_and_three_dimensions() {
    let mut generator = random::seeded(7);
    let (mut checked, mut positive, mut inner_fronts) = (0, 0, 0);
    // Many random windows prove nothing, and few have a front that holds interior cells.
    while positive < 100 || inner_fronts < 40 {
        let (alphabet, dimension) = ([2, 2, 3][checked % 3], [3, 3, 3, 2][checked % 4]);
        let encoder = random::encoder_in(dimension, &mut generator, alphabet, checked % 5 == 0);
        let interior = random::interior(&mut generator, dimension, 5);
        let boundary = random::boundary(&random::neighbors(&encoder), &interior);
        let mut cells = Cells { boundary, interior, shifts: Vec::new() };
        let all = cells.all();
        for _ in 0..generator.random_range(1..9) {
            let [a, b] = [(); 2].map(|()| all[generator.random_range(0..all.len())]);
            cells.shifts.extend((a != b).then(|| minus(a, b)));
        }
        let Ok(window) = Outline::new(&cells.interior).unwrap().with_shifts(&cells.shifts) else {
            continue;
        };
        if cells.is_small(alphabet) && Lp::on(&encoder, &window, &LpSettings::default()).is_ok() {
            positive += usize::from(agree(&encoder, &window, &cells) > 0.01);
            let leaves = |&cell: &Cell| {
                cells
                    .shifts
                    .iter()
                    .any(|&e| cells.boundary.contains(&plus(cell, e.max(minus([0; 3], e)))))
            };
            inner_fronts += usize::from(cells.interior.iter().any(leaves));
            checked += 1;
        }
    }
}
