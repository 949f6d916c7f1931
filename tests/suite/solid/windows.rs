//! Windows of any shape: their soundness, their size, and their values.

use std::collections::BTreeSet;

use bitstuff::{Certificate, Config, Constraint, Encoder, Error, Lp, LpSettings, Outline, Window};
use serde_json::json;

use super::reference;
use crate::random::{self, Cell, cells_in, minus, plus, words};
use crate::support::{KINGS, Scratch, named_in, number, project};

/// Whether some walk leads from the boundary into the interior, trying all within a large box.
fn is_unsound(neighbors: &[Cell], interior: &[Cell]) -> bool {
    let mut waiting = random::boundary(neighbors, interior);
    let mut seen = BTreeSet::new();
    while let Some(cell) = waiting.pop() {
        if cell[0] >= 0 && cell.iter().all(|at| at.abs() < 20) && seen.insert(cell) {
            waiting.extend(neighbors.iter().map(|&step| plus(cell, step)));
        }
    }
    interior.iter().any(|cell| seen.contains(cell))
}

/// The cells of the walk that a refusal shows.
fn walk_in(message: &str) -> Vec<Cell> {
    let (_, rest) = message.split_once("goes to a neighbor: ").unwrap();
    rest.split('.')
        .next()
        .unwrap()
        .split('→')
        .map(|cell| serde_json::from_str(cell).unwrap())
        .collect()
}

#[test]
fn solver_and_checker_refuse_just_the_interiors_that_a_brute_force_search_finds_unsound() {
    let mut generator = random::seeded(10);
    let mut unsound = 0;
    for _ in 0..400 {
        let encoder = random::encoder_in(3, &mut generator, 2, false);
        let (neighbors, interior) =
            (random::neighbors(&encoder), random::interior(&mut generator, 3, 4));
        let boundary = random::boundary(&neighbors, &interior);
        let expected = is_unsound(&neighbors, &interior);
        let case = format!("{neighbors:?} on {interior:?}");
        match Lp::on(&encoder, &Outline::new(&interior).unwrap(), &LpSettings::default()) {
            Err(Error::Window(message))
                if neighbors.iter().chain(&interior).all(|cell| cell[0] == 0) =>
            {
                assert!(expected && message.contains("walk"), "{case}");
            }
            Err(Error::Window(message)) => {
                let walk = walk_in(&message);
                assert!(
                    boundary.contains(&walk[0]) && interior.contains(walk.last().unwrap()),
                    "{case}"
                );
                assert!(
                    walk.windows(2).all(|pair| neighbors.contains(&minus(pair[1], pair[0]))),
                    "{case}"
                );
            }
            outcome => assert!(outcome.is_ok() && !expected, "{case}"),
        }
        let forged = json!({
            "format": "bitstuff-certificate", "version": 2, "side": "lower", "claim": "0.1", "dimension": 3,
            "alphabet": 2, "forbidden": [], "tile": "0", "neighbors": neighbors, "interior": interior,
            "boundary": boundary, "shifts": [[0, 0, 1]], "scored": [interior[0]], "coins": [], "potentials": [[]],
        });
        let refusal =
            Certificate::from_bytes(forged.to_string().as_bytes()).unwrap().verify().unwrap_err();
        assert_eq!(refusal.to_string().contains("unsound"), expected, "{case}");
        unsound += usize::from(expected);
    }
    assert!((60..340).contains(&unsound), "{unsound}");
}

fn lp_min(encoder: &Encoder, window: &Outline) -> f64 {
    let bound = Lp::on(encoder, window, &LpSettings::default()).unwrap().lower().unwrap();
    Certificate::new(&bound).unwrap().verify().unwrap().lower_bound().parse().unwrap()
}

/// A 2-D encoder with its rows along one axis and its columns along a later one.
fn laid(
    encoder: &Encoder,
    dimension: usize,
    [down, across]: [usize; 2],
) -> (Encoder, impl Fn((i32, i32)) -> Vec<i32>) {
    let cell = move |(row, column)| {
        (0..dimension)
            .map(|axis| row * i32::from(axis == down) + column * i32::from(axis == across))
            .collect()
    };
    let separator = |axis: usize| ["", "/", "|", "||"][dimension - 1 - axis];
    let picture = |flat: &String| {
        let row =
            |row: &str| row.chars().map(String::from).collect::<Vec<_>>().join(separator(across));
        flat.split('/').map(row).collect::<Vec<_>>().join(separator(down))
    };
    let alphabet = encoder.constraint().alphabet();
    let coin = |context: Vec<u8>| {
        let p = encoder.distribution(&context).filter(|p| p.iter().all(|&p| p < 1.0))?;
        Some(format!(
            "{{ contexts = '{}', p = {p:?} }}",
            context.iter().map(u8::to_string).collect::<String>()
        ))
    };
    let text = format!(
        "constraint = {{ dimension = {dimension}, alphabet = {alphabet}, forbidden = {:?} }}\nencoder = {{ neighbors = {:?}, coins = [{}] }}",
        encoder.constraint().forbidden().iter().map(picture).collect::<Vec<_>>(),
        encoder
            .neighbor_cells()
            .into_iter()
            .map(|at| cell((at[0], at[1])))
            .collect::<Vec<Vec<i32>>>(),
        words(alphabet, encoder.neighbor_cells().len())
            .filter_map(coin)
            .collect::<Vec<_>>()
            .join(", ")
    );
    (text.parse::<Config>().unwrap().encoder().unwrap(), cell)
}

#[test]
fn a_flat_encoder_keeps_its_bound_in_any_plane() {
    for name in ["kings-paper", "rll-2-inf", "rwim"] {
        let encoder = Config::load(project(&format!("tests/reference/{name}.toml")))
            .unwrap()
            .encoder()
            .unwrap();
        let flat = lp_min(&encoder, &Window::Strip { length: 3, skew: 1 }.try_into().unwrap());
        assert!(flat > 0.3);
        for dimension in 2..=4 {
            for plane in
                (0..dimension).flat_map(|across| (0..across).map(move |down| [down, across]))
            {
                let (encoder, cell) = laid(&encoder, dimension, plane);
                let strip = Outline::new(&[(0, 0), (0, 1), (0, 2)].map(&cell)).unwrap();
                let found =
                    lp_min(&encoder, &strip.with_shifts(&[(0, 1), (1, -1)].map(&cell)).unwrap());
                assert!(
                    (found - flat).abs() < 5e-7,
                    "{name} in {plane:?} of {dimension}-D: {found} for {flat}"
                );
            }
        }
    }
}

#[test]
fn strips_and_parallelograms_keep_their_values_in_each_layer() {
    for name in ["kings-paper", "kings-strip"] {
        let config = Config::load(project(&format!("tests/reference/{name}.toml"))).unwrap();
        let (encoder, window) = (config.encoder().unwrap(), config.outline().unwrap());
        let (solid, _) = laid(&encoder, 3, [1, 2]);
        assert!((lp_min(&solid, &window) - lp_min(&encoder, &window)).abs() < 1e-9, "{name}");
    }
}

#[test]
fn the_default_shifts_span_the_lattice() {
    let text = std::fs::read_to_string(reference("hard-patch")).unwrap();
    let scratch = Scratch::with(text.split("shifts").next().unwrap());
    assert!(number(&scratch.json("bound c.toml")["lp_min"]) > 0.5);
}

#[test]
fn a_listed_window_is_no_plain_one_in_the_library() {
    let config = Config::load(reference("hard-box")).unwrap();
    #[expect(deprecated, reason = "it must still answer for any window")]
    let window = config.window();
    assert_eq!(window, Some(Window::Other));
    let refusal =
        Lp::new(&config.encoder().unwrap(), Window::Other, &LpSettings::default()).unwrap_err();
    assert!(refusal.to_string().contains("Lp::on"));
    let flat = Encoder::with_one_coin(
        &Constraint::named("hard-square").unwrap(),
        &[(-1, 0), (0, -1)],
        &[0.6, 0.4],
    )
    .unwrap();
    let refusal = Lp::on(&flat, &config.outline().unwrap(), &LpSettings::default()).unwrap_err();
    assert!(refusal.to_string().contains("more axes"));
}

#[test]
fn bad_windows_and_dimensions_name_the_fix() {
    let solid = named_in("hard-square", 3);
    let cases = [
        (format!("{KINGS}t = 0"), "goes to a neighbor"),
        (
            format!("{solid}[window]\ninterior = [[0, 0, 0], [0, 0, 3]]"),
            "[0, 0, 2] → [0, 0, 1] → [0, 0, 0]",
        ),
        (format!("{solid}[window]\ninterior = [[0, 0]]"), "[layer, row, column]"),
        (format!("{solid}[window]\ninterior = []"), "empty"),
        (format!("{solid}[window]\ninterior = [[0, 0, 0], [0, 0, 0]]"), "repeated"),
        (format!("{solid}[window]\ninterior = [[0, 0, -2147483648]]"), "too far"),
        (format!("{solid}[window]\nstrip = 2\nshifts = [[0, 0, 0]]"), "moves nothing"),
        (format!("{solid}[window]\nshifts = [[0, 0, 1]]"), "`interior`"),
        (format!("{solid}[window]\nr = 3\ns = 3"), "one layer"),
        (format!("{solid}[encoder]\nneighbors = '.#/#o'"), "[-1, 0, 0]"),
        (KINGS.replace("'.###/##o.'", "[[-1, 0, 0]]"), "`dimension`"),
        (named_in("kings", 5), "2, 3 or 4"),
        ("[constraint]\nforbidden = ['1|1']\ndimension = 2".to_owned(), "3 or more"),
        ("[constraint]\nforbidden = ['1/1|1']".to_owned(), "layers"),
        ("[constraint]\nforbidden = ['1|1']\ntile = '1'".to_owned(), "forbidden pattern"),
    ];
    for (config, fix) in cases {
        Scratch::with(&config).run("search c.toml").ended(2).saying(&["line", fix]);
    }
}

#[test]
fn an_interior_too_large_is_refused_with_one_that_fits() {
    for side in [4, 6, 12] {
        let config = |window: &str| {
            format!("{}[window]\n{window}\n[lp]\ntolerance = 0.1", named_in("hard-square", 3))
        };
        let scratch = Scratch::with(&config(&format!(
            "interior = {:?}",
            cells_in([side; 3]).collect::<Vec<_>>()
        )));
        let search = "search c.toml --max-memory 60M --max-evaluations 1";
        let refusal =
            scratch.run(search).ended(2).saying(&["too large", "patterns and needs about"]).err;
        let (fitting, _) = refusal.lines().last().unwrap().split_once(" fits, with").unwrap();
        scratch.write("c.toml", config(fitting));
        assert!(number(&scratch.json(search)["patterns"]) > 10_000.0, "{refusal}");
    }
}
