//! Alphabets with letters: counts, upper bounds, `check` and array files.

use bitstuff::{Array, Constraint};
use rand::Rng;

use super::table;
use crate::random::seeded;
use crate::support::{Scratch, named, number};

#[test]
fn colorings_have_their_chromatic_polynomials() {
    for colors in [11u64, 16, 17, 33, 36] {
        let scratch = Scratch::with(&named(&format!("coloring({colors})")));
        let count =
            |options: &str| scratch.json(&format!("count c.toml {options}"))["count"].clone();
        let ladder = colors * (colors - 1) * (colors * colors - 3 * colors + 3).pow(3);
        assert_eq!(count("--size 2x4"), ladder.to_string());
        assert_eq!(count("--size 2x2 --torus"), ((colors - 1).pow(4) + colors - 1).to_string());
        let path = ((colors - 1) * (colors - 2).pow(2)).to_string();
        assert_eq!(count("--size 1x3 --outside a"), path);
        assert_eq!(count(&format!("--size 1x3 --outside {}", colors - 1)), path);
    }
}

#[test]
fn the_last_letter_counts_toward_capacity() {
    let found = Scratch::with(&table("alphabet = 36\nforbidden = ['zz']"))
        .json("capacity c.toml --max-states 1e4");
    let exact = ((35.0 + (35.0f64 * 39.0).sqrt()) / 2.0).log2();
    assert!((exact..exact + 1e-6).contains(&number(&found["upper_bound"])), "{found}");
}

#[test]
fn every_format_reads_back_with_every_alphabet() {
    let (scratch, mut generator) = (Scratch::new(), seeded(16));
    for alphabet in 11..=36u8 {
        for columns in [2, 3, 4, 40] {
            let mut symbols: Vec<u8> =
                (0..6 * columns).map(|_| generator.random_range(0..alphabet)).collect();
            symbols[0] = alphabet - 1;
            let flat = Array::new(columns, symbols.clone()).unwrap();
            let solid = Array::with_layers(3, columns, symbols).unwrap();
            for format in ["txt", "csv", "npy", "pgm", "png"] {
                let path = scratch.path(format!("a.{format}"));
                flat.save(&path, alphabet.into()).unwrap();
                assert_eq!(Array::load(&path, alphabet.into()).unwrap(), flat, "{format}");
            }
            for format in ["txt", "csv", "npy"] {
                let path = scratch.path(format!("a.{format}"));
                solid.save(&path, alphabet.into()).unwrap();
                assert_eq!(Array::load_layers(&path, alphabet.into()).unwrap(), solid, "{format}");
            }
        }
    }
}

#[test]
fn text_has_letters_and_csv_has_numbers() {
    let scratch = Scratch::new();
    for (name, text) in [("a.txt", "0az\n9f1\n"), ("a.csv", "0,10,35\n9,15,1\n")] {
        Array::new(3, vec![0, 10, 35, 9, 15, 1]).unwrap().save(scratch.path(name), 36).unwrap();
        assert_eq!(scratch.text(name), text);
    }
}

#[test]
fn titles_are_told_from_rows_of_letters() {
    let expected = Array::new(3, vec![10, 11, 12, 1, 14, 1]).unwrap();
    let texts = [
        "abc\n1e1",
        "ABC\n1E1",
        "a b c\n1 e 1",
        "a,b,c\n1,e,1",
        "10 11 12\n1 14 1",
        "Run\nabc\n1e1",
        "decade\nabc\n1e1",
        "my array, run 7\nabc\n1e1",
        "a,b,c\n10,11,12\n1,14,1",
        ",a,b,c\n0,10,11,12\n1,1,14,1",
        "# levels\n1.0e+01 1.1e+01 1.2e+01\n1.0e+00 1.4e+01 1.0e+00",
    ];
    for text in texts {
        for alphabet in [15, 36] {
            assert_eq!(Array::from_bytes(text.as_bytes(), alphabet).unwrap(), expected, "{text}");
        }
    }
    let column = Array::from_bytes(b"10\n3\n", 16).unwrap();
    assert_eq!((column.columns(), column.symbols()), (1, &[10, 3][..]));
    assert_eq!(Array::from_bytes(b"0000ftyp\n", 36).unwrap().columns(), 8);
    // With ten symbols or fewer, letters are never symbols.
    assert_eq!(Array::from_bytes(b"abc\n101", 10).unwrap().symbols(), [1, 0, 1]);
}

#[test]
fn check_finds_patterns_of_letters_and_names_a_letter_past_the_alphabet() {
    let scratch = Scratch::with(&table("alphabet = 16\nforbidden = ['f0[ef]']"));
    for array in ["face\n1f0e\n", "15,10,12,14\n1,15,0,14\n"] {
        scratch.write("a", array);
        let found = scratch.run("check c.toml a --json").ended(1).json();
        assert_eq!(
            found["violations"],
            serde_json::json!([{"row": 1, "column": 1, "pattern": "f0e"}])
        );
    }
    scratch.write("a", "fage\n1f0e\n");
    scratch.run("check c.toml a").ended(2).saying(&["line 1", "'g'", "0 to f"]);
    scratch.write("a", "15 16\n10 11\n");
    scratch.run("check c.toml a").ended(2).saying(&["holds 16"]);
    assert_eq!(Constraint::named("coloring(36)").unwrap().forbidden().last().unwrap(), "zz");
}
