//! `count --torus` and `--outside`, against brute force.

use bitstuff::{Constraint, Edges};
use rand::Rng;

use super::stated;
use crate::random::{Cell, Generator, cells_in, marks, minus, plus, seeded, words};

/// A picture, which may have a border of dots.
struct Picture {
    text: String,
    sides: [usize; 3],
}

struct Case {
    alphabet: usize,
    dimension: usize,
    pictures: Vec<Picture>,
    sides: [usize; 3],
}

fn random_picture(generator: &mut Generator, alphabet: usize, most: [usize; 3]) -> Picture {
    loop {
        let sides = most.map(|most| generator.random_range(1..=most));
        let mut text = String::new();
        for cell in cells_in(sides) {
            text += match cell {
                [(1..), 0, 0] => "|",
                [_, (1..), 0] => "/",
                _ => "",
            };
            let symbol = super::digit(generator.random_range(0..alphabet));
            text.push(if generator.random_bool(0.3) { '.' } else { symbol });
        }
        if marks(&text).len() > 1 {
            return Picture { text, sides };
        }
    }
}

impl Case {
    fn random(generator: &mut Generator, number: usize) -> Self {
        let (alphabet, dimension, most_sides, most_picture) = match number % 3 {
            0 => (2, 2, [1, 3, 4], [1, 3, 4]),
            1 => (3, 2, [1, 3, 2], [1, 3, 3]),
            _ => (2, 3, [2, 2, 3], [3, 2, 2]),
        };
        let pictures = (0..generator.random_range(1..4))
            .map(|_| random_picture(generator, alphabet, most_picture))
            .collect();
        let sides = most_sides.map(|most| generator.random_range(1..=most));
        Self { alphabet, dimension, pictures, sides }
    }

    /// Checks the count of the arrays in which `occurs` finds no picture.
    fn check(&self, edges: Edges, occurs: impl Fn(&Picture, &[u8]) -> bool) {
        let texts: Vec<&str> = self.pictures.iter().map(|picture| &picture.text[..]).collect();
        let flat = Constraint::new(self.alphabet, &texts).unwrap();
        let constraint = flat.with_dimension(self.dimension).unwrap();
        let is_legal = |array: &Vec<u8>| !self.pictures.iter().any(|p| occurs(p, array));
        let expected = words(self.alphabet, self.sides.iter().product()).filter(is_legal).count();
        let counted = constraint.count_with(&self.sides[3 - self.dimension..], edges).unwrap();
        assert_eq!(counted, expected.to_string(), "{texts:?} on {:?}, {edges:?}", self.sides);
    }

    fn index(&self, cell: Cell) -> Option<usize> {
        cells_in(self.sides).position(|other| other == cell)
    }
}

#[test]
fn tori_match_brute_force_even_where_a_pattern_wraps_onto_itself() {
    let mut generator = seeded(14);
    for number in 0..300 {
        let case = Case::random(&mut generator, number);
        let wrapped = |cell: Cell| std::array::from_fn(|axis| cell[axis] % case.sides[axis] as i32);
        case.check(Edges::Torus, |picture, array| {
            let marks = marks(&picture.text);
            let symbol = |cell| array[case.index(wrapped(cell)).unwrap()];
            cells_in(case.sides)
                .any(|at| marks.iter().all(|&(cell, wanted)| symbol(plus(at, cell)) == wanted))
        });
    }
}

#[test]
fn a_symbol_outside_matches_brute_force() {
    let mut generator = seeded(15);
    for number in 0..300 {
        let case = Case::random(&mut generator, number);
        let outside = generator.random_range(0..case.alphabet as u8);
        case.check(Edges::Outside(outside), |picture, array| {
            let marks = marks(&picture.text);
            let symbol = |cell| case.index(cell).map_or(outside, |index| array[index]);
            // Here a cell is a unit square, and the array runs from 0 to its side.
            let counts = |corner: &Cell| {
                (0..3).all(|axis| {
                    let center = f64::from(corner[axis]) + picture.sides[axis] as f64 / 2.0;
                    (0.0..=case.sides[axis] as f64).contains(&center)
                })
            };
            let corners = cells_in(case.sides.map(|side| side + 2)).map(|at| minus(at, [2; 3]));
            corners
                .filter(counts)
                .any(|at| marks.iter().all(|&(cell, wanted)| symbol(plus(at, cell)) == wanted))
        });
    }
}

#[test]
fn alike_symbols_are_counted_one_by_one() {
    // Each 1 of a hard-square array stands for three symbols. The 2x2 torus has 1 + 4z + 2z² arrays.
    let weighted = stated("alphabet = 4\nforbidden = '[^0][^0]'\nsymmetries = 'rotations'");
    for edges in [Edges::Free, Edges::Torus, Edges::Outside(0)] {
        assert_eq!(weighted.count_with(&[2, 2], edges).unwrap(), "31");
    }
    // The 3x3 torus has 1 + 9z + 18z² + 6z³, as for rooks.
    assert_eq!(weighted.count_with(&[3, 3], Edges::Torus).unwrap(), "352");
}

#[test]
fn cells_outside_can_hold_a_pattern_by_themselves() {
    let count = |sides| stated("forbidden = '0.0'").count_with(sides, Edges::Outside(0)).unwrap();
    assert_eq!([count(&[1, 1]), count(&[1, 2])], ["0", "1"]);
}

#[test]
fn long_sides_and_four_dimensions_work() {
    let hard = Constraint::named("hard-square").unwrap();
    // From column to column, a torus two cells high has the eigenvalues 1 ± √2 and −1.
    let pell_lucas = |n: usize| (0..n).fold([2u128, 2], |[a, b], _| [b, 2 * b + a])[0];
    for sides in [[2, 90], [90, 2]] {
        assert_eq!(
            hard.count_with(&sides, Edges::Torus).unwrap(),
            (pell_lucas(90) + 1).to_string()
        );
    }
    assert_eq!(hard.count_with(&[300, 7], Edges::Outside(0)).unwrap(), hard.count(7, 300).unwrap());

    // The 4x4 torus is the 4-cube.
    let solid = Constraint::named_in("hard-square", 4).unwrap();
    assert_eq!(hard.count_with(&[4, 4], Edges::Torus).unwrap(), "743");
    assert_eq!(solid.count_with(&[2; 4], Edges::Torus).unwrap(), "743");
    assert_eq!(solid.count_with(&[2; 4], Edges::Outside(0)).unwrap(), "743");
    assert_eq!(solid.count_with(&[3; 4], Edges::Outside(1)).unwrap(), "2");
}
