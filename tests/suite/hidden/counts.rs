//! Counts and checks, against published counts and against the definitions.

use bitstuff::{Array, Constraint, Edges};

use super::model::{Model, arrays};
use super::stated;
use crate::random::seeded;
use crate::support::{Scratch, named};

#[test]
fn the_new_names_have_their_known_counts() {
    let cases = [
        ("even", [2, 16, 240, 7868]),
        ("odd", [2, 7, 63, 743]),
        ("charge(2)", [2, 16, 102, 2030]),
        ("CHG(3)", [2, 16, 512, 22874]),
        ("hard-honeycomb", [2, 8, 85, 2071]),
        ("knights", [2, 16, 94, 1365]),
    ];
    for (name, counts) in cases {
        let constraint = Constraint::named(name).unwrap();
        for (count, side) in counts.into_iter().zip(1..) {
            assert_eq!(constraint.count(side, side).unwrap(), count.to_string(), "{name}");
        }
    }
    let count = |name, sides: &[usize], edges| {
        Constraint::named_in(name, sides.len()).unwrap().count_with(sides, edges).unwrap()
    };
    assert_eq!(count("square-ice", &[4, 4], Edges::Torus), "2970");
    assert_eq!(count("dimers", &[4, 4], Edges::Torus), "272");
    assert_eq!(count("monomer-dimer", &[3, 3], Edges::Outside(0)), "131");
    // The matchings of a cube's eight corners.
    assert_eq!(count("monomer-dimer", &[2, 2, 2], Edges::Outside(0)), "108");
}

#[test]
fn random_constraints_count_and_check_as_their_definitions_say() {
    let mut generator = seeded(22);
    for number in 0..120 {
        let model = Model::random(&mut generator, number);
        let (keys, [rows, columns]) =
            (model.keys(), [[3, 3], [2, 4], [4, 2], [1, 6]][number / 4 % 4]);
        let (constraint, legal) = (stated(&keys), model.legal(rows, columns));
        assert_eq!(constraint.count(rows, columns).unwrap(), legal.len().to_string(), "{keys}");
        for symbols in arrays(2, rows * columns).step_by(3) {
            let array = Array::new(columns, symbols.clone()).unwrap();
            let is_legal = array.violations(&constraint).unwrap().next().is_none();
            assert_eq!(is_legal, legal.contains(&symbols), "{keys}{symbols:?}");
        }
        let again: bitstuff::Config = constraint.to_toml().parse().unwrap();
        assert_eq!(again.constraint().to_toml(), constraint.to_toml());
        assert_eq!(again.constraint().count(rows, columns).unwrap(), legal.len().to_string());
    }
}

#[test]
fn a_graph_for_one_axis_of_three_leaves_the_others_free() {
    let edges = "[['a', 0, 'a'], ['a', 1, 'b'], ['b', 0, 'a']]";
    for (key, picture) in [("layers", "1|1"), ("columns", "1/1"), ("rows", "11")] {
        let by_graph = stated(&format!("dimension = 3\n{key} = {edges}"));
        let by_pattern = stated(&format!("dimension = 3\nforbidden = ['{picture}']"));
        assert_eq!(
            by_graph.count_box(&[2, 3, 4]).unwrap(),
            by_pattern.count_box(&[2, 3, 4]).unwrap()
        );
    }
}

#[test]
fn a_period_goes_round_a_torus_and_on_outside() {
    // At every phase, the rule is hard-square's.
    let keys = "forbidden = '11'\nperiod = [1, 2]\nat = [{ phases = [[0, 0], [0, 1]], forbidden = '1/1' }]";
    let plain = Constraint::named("hard-square").unwrap();
    for edges in [Edges::Torus, Edges::Outside(1)] {
        assert_eq!(
            stated(keys).count_with(&[3, 4], edges).unwrap(),
            plain.count_with(&[3, 4], edges).unwrap()
        );
    }
}

#[test]
fn check_gives_the_cell_at_which_a_line_stops_being_a_walk() {
    let scratch = Scratch::with(&named("even"));
    scratch.write("a.txt", "1011\n0000\n1111\n");
    let found = scratch.run("--json check c.toml a.txt").ended(1).json();
    let place = |at: usize| {
        ["row", "column", "pattern"].map(|key| found["violations"][at][key].to_string())
    };
    assert_eq!(place(0), ["0", "2", "\"rows\""]);
    assert_eq!(place(1), ["2", "0", "\"columns\""]);
    assert_eq!(found["count"], 4);
}
