//! Encoding, decoding, checking and simulating.

use bitstuff::{Array, Config, Constraint, Encoder, Error};
use rand::Rng;

use crate::random;
use crate::support::{Scratch, figure_in, named, number, project, project_files, references};

pub fn is_legal_array(constraint: &Constraint, array: &Array) -> bool {
    let sides = [array.layers(), array.rows(), array.columns()];
    random::is_legal_box(&constraint.forbidden(), sides, array.symbols())
}

/// The one refusal that a valid encoder may give is that it froze, and then its rate is about 0.
/// That takes a while to confirm, so it is done for a test's first few refusals.
#[track_caller]
pub fn assert_frozen(encoder: &Encoder, error: &Error, earlier_refusals: usize) {
    assert!(error.to_string().contains("froze"), "{error}");
    if earlier_refusals < 5 {
        let rate = encoder.simulate(100_000, 0).unwrap().rate;
        assert!(rate < 0.02, "{rate}: {:?}", encoder.constraint());
    }
}

fn reference(name: &str) -> Encoder {
    Config::load(project(&format!("tests/reference/{name}.toml"))).unwrap().encoder().unwrap()
}

#[test]
fn random_data_comes_back_through_random_encoders() {
    let (mut generator, mut refused) = (random::seeded(4), 0);
    for case in 0..600 {
        let encoder = random::encoder(&mut generator, [2, 3, 2, 5, 10][case % 5], case % 7 == 0);
        let data: Vec<u8> = (0..generator.random_range(0..150) * (case % 9).min(1))
            .map(|_| generator.random())
            .collect();
        match encoder.encode(&data, 1 + case % 23) {
            Ok(array) => {
                assert!(is_legal_array(encoder.constraint(), &array), "{:?}", encoder.constraint());
                assert_eq!(encoder.decode(&array).unwrap(), data);
            }
            Err(error) => {
                assert_frozen(&encoder, &error, refused);
                refused += 1;
            }
        }
    }
    assert!(refused < 100, "{refused} of the cases tested nothing");
}

#[test]
fn every_built_in_fills_any_width_up_to_its_edges() {
    let names = [
        "hard-square",
        "kings",
        "hard-hexagon",
        "rwim",
        "nib",
        "no-101",
        "rll(3,inf)",
        "rll(0,1)",
        "rll(0,3)",
        "coloring(3)",
        "coloring(10)",
    ];
    for name in names {
        let mut config = Config::new(Constraint::named(name).unwrap());
        (config.search.max_evaluations, config.search.max_patterns) = (Some(1500), Some(100_000));
        let encoder = config.run().unwrap().best.encoder().clone();
        for width in (1..9).chain([50]) {
            let array = encoder
                .encode(&[7; 300], width)
                .unwrap_or_else(|error| panic!("{name} at {width}: {error}"));
            assert!(
                is_legal_array(encoder.constraint(), &array)
                    && encoder.decode(&array).unwrap() == [7; 300],
                "{name} at {width}"
            );
        }
    }
}

#[test]
fn damage_or_the_wrong_encoder_never_gives_wrong_data() {
    let (encoder, data) = (reference("kings-paper"), b"a few bytes of data".to_vec());
    let array = encoder.encode(&data, 16).unwrap();
    for at in 0..array.symbols().len() {
        let mut symbols = array.symbols().to_vec();
        symbols[at] ^= 1;
        assert!(
            matches!(encoder.decode(&Array::new(16, symbols).unwrap()), Err(Error::Rejected(_))),
            "cell {at}"
        );
    }
    let longer = [array.symbols(), &[0; 16]].concat();
    for (columns, symbols) in [
        (16, &longer[..]),
        (16, &array.symbols()[16..]),
        (16, &longer[..longer.len() - 32]),
        (8, array.symbols()),
    ] {
        assert!(encoder.decode(&Array::new(columns, symbols.to_vec()).unwrap()).is_err());
    }
    let neighbors: Vec<_> = encoder.neighbor_cells().iter().map(|at| (at[0], at[1])).collect();
    let other = Encoder::with_one_coin(encoder.constraint(), &neighbors, &[0.74, 0.26]).unwrap();
    assert!(other.decode(&array).is_err() && reference("rwim").decode(&array).is_err());
}

#[test]
fn an_encoder_that_freezes_is_an_error() {
    let hard_square = Constraint::named("hard-square").unwrap();
    let never = Encoder::with_one_coin(&hard_square, &[(-1, 0), (0, -1)], &[1.0, 0.0]).unwrap();
    assert!(never.encode(b"x", 40).unwrap_err().to_string().contains("frozen"));
    let seldom = Encoder::with_one_coin(&hard_square, &[(-1, 0), (0, -1)], &[1.0, 1e-12]).unwrap();
    assert!(seldom.encode(&[0; 100_000], 1_000_000).unwrap_err().to_string().contains("froze"));
    // A 1 repeats downward for ever, so the columns fill up.
    let filling =
        Encoder::with_one_coin(&Constraint::new(2, &["1/0"]).unwrap(), &[(-1, 0)], &[0.5, 0.5])
            .unwrap();
    assert!(filling.encode(&[0; 1000], 30).unwrap_err().to_string().contains("froze"));
}

#[test]
fn a_megabyte_of_zeros_gets_the_simulated_rate() {
    for name in ["kings-paper", "nib-2", "coloring-3"] {
        let encoder = reference(name);
        let achieved = 8e6 / encoder.encode(&[0; 1_000_000], 2000).unwrap().symbols().len() as f64;
        let simulated = encoder.simulate(4_000_000, 0).unwrap().rate;
        assert!((achieved / simulated - 1.0).abs() < 0.005, "{name}: {achieved} and {simulated}");
    }
}

#[test]
fn simulated_rates_lie_between_the_bounds() {
    let record = |path: String| {
        let text = std::fs::read_to_string(&path).unwrap();
        let stated = |key| figure_in(&text, key);
        // The large records state no `lp_max`, and are binary.
        (path, 0, stated("lp_min").unwrap(), stated("lp_max").unwrap_or(1.0))
    };
    for (path, _, low, high) in references()
        .into_iter()
        .chain(project_files("results/records", ".toml").into_iter().map(record))
    {
        let found = Scratch::new().json(&format!("simulate '{path}' --cells 1e7"));
        let (rate, error) = (number(&found["rate"]), number(&found["standard_error"]));
        assert!(
            low - 4.0 * error < rate && rate < high + 4.0 * error && error < 1e-3,
            "{path}: {found}"
        );
    }
}

#[test]
fn the_standard_error_matches_the_scatter_between_seeds() {
    let encoder = reference("kings-paper");
    // The rate lies between 0.42435065 and 0.42435261, by a larger window.
    let squared = |seed| {
        encoder
            .simulate(2_000_000, seed)
            .map(|run| ((run.rate - 0.4243516) / run.standard_error).powi(2))
            .unwrap()
    };
    let mean = (0..16).map(squared).sum::<f64>() / 16.0;
    assert!((0.3..2.3).contains(&mean), "{mean}");
}

#[test]
fn files_come_back_through_every_array_format() {
    let scratch = Scratch::new();
    for (encoder, formats) in
        [("nib-2", &["txt", "pbm", "pgm", "png"][..]), ("coloring-3", &["txt", "pgm", "PNG"])]
    {
        let encoder = project(&format!("tests/reference/{encoder}.toml"));
        for (format, data) in
            formats.iter().flat_map(|format| [(format, ""), (format, "some text\n")])
        {
            scratch.write("in", data);
            let found = scratch.json(&format!("encode '{encoder}' in --width 13 -o a.{format}"));
            assert_eq!(
                number(&found["rate"]),
                8.0 * data.len() as f64 / (number(&found["rows"]) * 13.0)
            );
            assert_eq!(
                scratch.json(&format!("check '{encoder}' a.{format}"))["violations"],
                serde_json::json!([])
            );
            scratch.json(&format!("decode '{encoder}' a.{format} -o out"));
            assert_eq!(scratch.text("out"), data);
        }
    }
    let (kings, colors) =
        (project("tests/reference/kings-paper.toml"), project("tests/reference/coloring-3.toml"));
    scratch.run(&format!("encode '{colors}' in --width 9 -o a.pbm")).ended(2).saying(&[".pgm"]);
    scratch
        .run(&format!("encode '{kings}' a.txt --width 9 -o a.txt"))
        .ended(2)
        .saying(&["input too"]);
    scratch.run(&format!("decode '{kings}' a.pbm -o out")).ended(1).saying(&["another encoder"]);
    assert_eq!(scratch.text("out"), "some text\n");
}

#[test]
fn check_lists_each_violation() {
    let scratch = Scratch::with(&named("kings"));
    for (name, contents) in [
        ("a.txt", "0001\n0010\n1100\n"),
        ("a.pbm", "P1 # plain\n4 3\n0001 0010\n1 1 0 0"),
        ("a.pgm", "P2 4 3 255 0 0 0 255 0 0 255 0 255 255 0 0"),
    ] {
        scratch.write(name, contents);
        let found = scratch.run(&format!("check c.toml {name} --json")).ended(1).json();
        let entry = |row, column, pattern| serde_json::json!({ "row": row, "column": column, "pattern": pattern });
        assert_eq!(
            found["violations"],
            serde_json::json!([entry(0, 2, ".1/1."), entry(1, 1, ".1/1."), entry(2, 0, "11")])
        );
    }
    for (contents, cause) in [
        ("01\n0\n", "line 2"),
        ("02", "alphabet"),
        ("0x", "'x'"),
        ("", "rows"),
        ("P2 1 1 255 7", "gray"),
        ("P4 9 9 ab", "cut short"),
    ] {
        scratch.write("bad.txt", contents);
        scratch.run("check c.toml bad.txt").ended(2).saying(&[cause]);
    }
}
