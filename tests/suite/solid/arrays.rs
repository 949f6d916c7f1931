//! Encoding, checking and simulating past 2-D.

use bitstuff::Array;
use rand::Rng;
use serde_json::json;

use super::reference;
use crate::codec::{assert_frozen, is_legal_array};
use crate::formats::samples_of;
use crate::random;
use crate::support::{Scratch, named, named_in, number, project};

#[test]
fn simulation_gives_the_known_rates() {
    for (name, rate) in
        [("hard-box", 0.51103), ("hard-coins-box", 0.51664), ("lopsided-patch", 0.57037)]
    {
        let found = Scratch::new().json(&format!("simulate '{}'", reference(name)));
        let error = number(&found["standard_error"]);
        assert!(
            error < 1e-4 && (number(&found["rate"]) - rate).abs() < 4.0 * error,
            "{name}: {found}"
        );
    }
}

#[test]
fn random_encoders_round_trip_legal_arrays_at_any_layer_size() {
    let mut generator = random::seeded(12);
    let mut whole = 0;
    for case in 0..200 {
        let encoder = random::encoder_in(3, &mut generator, [2, 3, 5][case % 3], false);
        let data: Vec<u8> =
            (0..generator.random_range(0..200)).map(|_| generator.random()).collect();
        let [rows, columns] = [(); 2].map(|()| generator.random_range(1..9));
        match encoder.encode_layers(&data, rows, columns) {
            Ok(array) => {
                assert!(is_legal_array(encoder.constraint(), &array), "{:?}", encoder.constraint());
                assert_eq!(
                    (array.rows(), array.columns(), encoder.decode(&array).unwrap()),
                    (rows, columns, data)
                );
                whole += 1;
            }
            Err(error) => assert_frozen(&encoder, &error, case - whole),
        }
    }
    assert!(whole > 180, "{whole}");
}

#[test]
fn violations_are_found_just_where_an_array_is_illegal() {
    let mut generator = random::seeded(13);
    let mut legal = 0;
    for _ in 0..300 {
        let encoder = random::encoder_in(3, &mut generator, 4, false);
        let [layers, rows, columns] = [(); 3].map(|()| generator.random_range(1..4));
        let symbols = (0..layers * rows * columns).map(|_| generator.random_range(0..4)).collect();
        let array = Array::with_layers(rows, columns, symbols).unwrap();
        let has_none = array.violations(encoder.constraint()).unwrap().next().is_none();
        assert_eq!(has_none, is_legal_array(encoder.constraint(), &array));
        legal += usize::from(has_none);
    }
    assert!((50..250).contains(&legal), "{legal}");
}

#[test]
fn files_round_trip_at_about_the_simulated_rate() {
    let scratch = samples_of(2);
    scratch.write("data", "x".repeat(100_000));
    for name in ["a.txt", "a.csv", "a.npy"] {
        let written = scratch.json(&format!("encode encoder.toml data --width 60x70 -o {name}"));
        assert_eq!((&written["rows"], &written["columns"]), (&json!(60), &json!(70)));
        assert!((number(&written["rate"]) / 0.51664 - 1.0).abs() < 0.02, "{written}");
        assert_eq!(scratch.json(&format!("check encoder.toml {name}"))["count"], 0);
        assert_eq!(
            scratch.json(&format!("decode encoder.toml {name} -o out"))["layers"],
            written["layers"]
        );
        assert_eq!(scratch.read("out"), scratch.read("data"));
    }
    scratch.json(&format!(
        "decode encoder.toml '{}' -o out",
        project("tests/foreign/layers-fortran.npy")
    ));
    assert_eq!(scratch.text("out"), "Stored in layers.\n");
}

#[test]
fn an_empty_line_ends_a_layer_in_three_dimensions_alone() {
    let (solid, flat) =
        (Scratch::with(&named_in("hard-square", 3)), Scratch::with(&named("hard-square")));
    for scratch in [&solid, &flat] {
        scratch.write("a", "\r\n00\r\n# A note is no gap.\r\n01\r\n\r\n\r\n00\r\n01\r\n\r\n");
        scratch.write("ragged", "00\n00\n\n00\n");
    }
    let found = solid.run("check c.toml a --json").ended(1).json();
    assert_eq!(
        found["violations"],
        json!([{ "layer": 0, "row": 1, "column": 1, "pattern": "1|1" }])
    );
    solid.write("unparted", "1\n0\n# Next layer\n1\n0\n");
    solid.run("check c.toml unparted").ended(0).saying(&["one layer"]);
    solid.run("check c.toml ragged").ended(2).saying(&["layer 1 has 1 row"]);
    assert!(flat.run("check c.toml a").ended(0).saying(&["`dimension = 3`"]).out.contains("4x2"));
    flat.run("check c.toml ragged").ended(0);
}

#[test]
fn what_does_not_fit_the_dimension_is_refused() {
    let scratch = samples_of(2);
    let flat = project("tests/reference/kings-paper.toml");
    scratch.write(
        "four.toml",
        named_in("hard-square", 4)
            + "[encoder]\nneighbors = '../..|../.#||../.#|.#/#o'\ncoins = [{ p = 0.2 }]",
    );
    let cases = [
        ("encode encoder.toml array.txt --width 9x9 -o a.png".to_owned(), ".npy"),
        (format!("encode '{flat}' array.txt --width 9x9 -o a.txt"), "one number"),
        ("encode four.toml array.txt --width 9x9x9 -o a.txt".to_owned(), "4-D"),
        ("decode four.toml array.txt -o out".to_owned(), "4-D"),
        ("check four.toml array.txt".to_owned(), "4-D"),
    ];
    for (line, cause) in cases {
        scratch.run(&line).ended(2).saying(&[cause]);
    }
    // To a 2-D constraint, the layers are pages.
    assert!(scratch.run(&format!("check '{flat}' array.npy")).ended(1).out.starts_with("page 0, "));
    scratch
        .run(&format!("decode '{flat}' array.npy -o out"))
        .ended(1)
        .saying(&["no page", "dimension"]);
}
