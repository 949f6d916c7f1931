//! Classes, `allowed`, `symmetries` and `wang_tiles`, against plain statements of what they mean.

use std::collections::BTreeSet;

use bitstuff::{Constraint, Description, Symmetry};
use rand::Rng;

use super::{digit, patterns, stated, table};
use crate::random::{Generator, seeded, words};
use crate::support::Scratch;

/// Rows of cells, each a dot or some symbols.
type Picture = Vec<Vec<Option<Vec<u8>>>>;

const SYMMETRIES: [Symmetry; 3] =
    [Symmetry::Rotations, Symmetry::Reflections, Symmetry::Complement];

fn random_class(generator: &mut Generator, alphabet: usize) -> Vec<u8> {
    let sure = generator.random_range(0..alphabet as u8);
    (0..alphabet as u8).filter(|&symbol| symbol == sure || generator.random_bool(0.3)).collect()
}

/// Its first and last cells are no dots, so it has no border.
fn random_picture(
    generator: &mut Generator,
    alphabet: usize,
    size: [usize; 2],
    dots: f64,
) -> Picture {
    let [rows, columns] = size;
    let mut cell = |at: [usize; 2]| {
        let is_corner = at == [0, 0] || at == [rows - 1, columns - 1];
        (is_corner || !generator.random_bool(dots)).then(|| random_class(generator, alphabet))
    };
    (0..rows).map(|row| (0..columns).map(|column| cell([row, column])).collect()).collect()
}

fn written(picture: &Picture, alphabet: usize, generator: &mut Generator) -> String {
    let marks = |symbols: &[u8]| symbols.iter().map(|&s| digit(s.into())).collect::<String>();
    let mut cell = |cell: &Option<Vec<u8>>| {
        let Some(symbols) = cell else { return ".".to_owned() };
        let others: Vec<u8> = (0..alphabet as u8).filter(|s| !symbols.contains(s)).collect();
        let (first, last) = (symbols[0], symbols[symbols.len() - 1]);
        match generator.random_range(0..3) {
            0 if !others.is_empty() => format!("[^{}]", marks(&others)),
            1 if usize::from(last - first) + 1 == symbols.len() => {
                format!("[{}-{}]", marks(&[first]), marks(&[last]))
            }
            _ if symbols.len() == 1 => marks(symbols),
            _ => format!("[{}]", marks(symbols)),
        }
    };
    let rows: Vec<String> = picture.iter().map(|row| row.iter().map(&mut cell).collect()).collect();
    rows.join("/")
}

fn images(picture: &Picture, symmetries: &[Symmetry], alphabet: usize) -> BTreeSet<Picture> {
    let flipped = |picture: &Picture| -> Picture { picture.iter().rev().cloned().collect() };
    let transposed = |picture: &Picture| -> Picture {
        (0..picture[0].len())
            .map(|at| picture.iter().map(|row| row[at].clone()).collect())
            .collect()
    };
    let complement = |class: &Vec<u8>| class.iter().rev().map(|s| alphabet as u8 - 1 - s).collect();
    let mut all = BTreeSet::from([picture.clone()]);
    // No member of the largest group is a product of more than four generators.
    for _ in 0..4 {
        for old in all.clone() {
            if symmetries.contains(&Symmetry::Rotations) {
                all.insert(flipped(&transposed(&old)));
            }
            if symmetries.contains(&Symmetry::Reflections) {
                all.extend([flipped(&old), transposed(&flipped(&transposed(&old)))]);
            }
            if symmetries.contains(&Symmetry::Complement) {
                let row = |row: &Vec<Option<Vec<u8>>>| {
                    row.iter().map(|cell| cell.as_ref().map(complement)).collect()
                };
                all.insert(old.iter().map(row).collect());
            }
        }
    }
    all
}

fn size(picture: &Picture) -> [usize; 2] {
    [picture.len(), picture[0].len()]
}

/// Each place for a picture of this size in a 3x3 array.
fn places([rows, columns]: [usize; 2]) -> impl Iterator<Item = usize> {
    (0..4 - rows).flat_map(move |row| (0..4 - columns).map(move |column| 3 * row + column))
}

fn lies_at(picture: &Picture, array: &[u8], place: usize) -> bool {
    picture.iter().enumerate().all(|(row, cells)| {
        cells.iter().enumerate().all(|(column, cell)| {
            cell.as_ref().is_none_or(|class| class.contains(&array[place + 3 * row + column]))
        })
    })
}

#[test]
fn random_descriptions_count_as_brute_force_does() {
    let mut generator = seeded(12);
    let mut positive = 0;
    for case in 0..160 {
        let alphabet = 2 + usize::from(case % 5 == 0);
        let symmetries: Vec<Symmetry> =
            (0..3).filter(|bit| case >> bit & 1 == 1).map(|bit| SYMMETRIES[bit]).collect();
        let sides = [generator.random_range(2..4), generator.random_range(2..4)];
        let forbidden = random_picture(&mut generator, alphabet, sides, 0.3);
        // The first allowed picture names its whole box, so the dots of the others are any symbol.
        let sides = [generator.random_range(1..3), generator.random_range(2..4)];
        let allowed: Vec<Picture> = (0..generator.random_range(0..6))
            .map(|index| {
                random_picture(&mut generator, alphabet, sides, f64::from(index.min(1)) / 2.0)
            })
            .collect();

        let mut description = Description::default();
        description.alphabet = alphabet;
        description.forbidden = vec![written(&forbidden, alphabet, &mut generator)];
        description.allowed =
            allowed.iter().map(|p| written(p, alphabet, &mut generator)).collect();
        description.symmetries = symmetries.clone();
        let constraint = Constraint::described(&description).unwrap();

        let forbidden = images(&forbidden, &symmetries, alphabet);
        let allowed: Vec<Picture> =
            allowed.iter().flat_map(|picture| images(picture, &symmetries, alphabet)).collect();
        let sizes: BTreeSet<[usize; 2]> = allowed.iter().map(size).collect();
        let is_legal = |array: &Vec<u8>| {
            let occurs = |picture| places(size(picture)).any(|at| lies_at(picture, array, at));
            let is_allowed = |sides, at| {
                allowed.iter().any(|picture| size(picture) == sides && lies_at(picture, array, at))
            };
            !forbidden.iter().any(occurs)
                && sizes.iter().all(|&sides| places(sides).all(|at| is_allowed(sides, at)))
        };
        let expected = words(alphabet, 9).filter(is_legal).count();
        assert_eq!(constraint.count(3, 3).unwrap(), expected.to_string(), "{description:?}");
        positive += usize::from(expected > 0);
    }
    assert!(positive > 80, "{positive}");
}

#[test]
fn a_class_expands_to_every_pattern_with_none_shortened() {
    let own = Constraint::new(12, &["[9-b]0/.[^0-9]", "9"]).unwrap();
    let listed = ["9", "90/.a", "90/.b", "a0/.a", "a0/.b", "b0/.a", "b0/.b"];
    assert_eq!(patterns(&own), listed.map(String::from).into());
    assert_eq!(Constraint::new(2, &["1[01]"]).unwrap().forbidden(), ["10", "11"]);
}

#[test]
fn other_forms_give_the_patterns_of_built_in_names() {
    let cases = [
        ("allowed = ['0.', '10']\nsymmetries = 'rotations'", "hard-square", 2),
        ("allowed = ['0[01]', '10', '0./.[01]', '1./.0']\nsymmetries = 'rotations'", "kings", 2),
        ("name = 'hard-hexagon'\nsymmetries = ['reflections']", "kings", 2),
        ("forbidden = '.0./010/.0.'\nsymmetries = ['complement']", "nib", 2),
        ("allowed = ['01', '02', '12']\nalphabet = 3\nsymmetries = 'rotations'", "coloring(3)", 2),
        ("forbidden = ['11', '1./.1', '1./..|../.1']\nsymmetries = 'rotations'", "kings", 3),
        ("forbidden = '101'\ndimension = 4\nsymmetries = ['Rotations']", "no-101", 4),
    ];
    for (keys, name, dimension) in cases {
        let (own, named) = (stated(keys), Constraint::named_in(name, dimension).unwrap());
        assert_eq!((own.forbidden(), own.dimension()), (named.forbidden(), dimension), "{keys}");
    }
}

#[test]
fn a_saved_encoder_holds_plain_patterns_or_a_name_that_is_still_true() {
    let cases = [
        ("name = 'kings'\nsymmetries = 'rotations'", "name = \"kings\""),
        ("name = 'hard-hexagon'\nsymmetries = 'rotations'", "\".1/1.\""),
        ("alphabet = 3\nforbidden = '[12]2'", "forbidden = [\"12\", \"22\"]"),
    ];
    for (keys, saved) in cases {
        let scratch = Scratch::with(&table(keys));
        scratch.json("search c.toml --max-patterns 60");
        assert!(scratch.text("results/c/best.toml").contains(saved), "{keys}");
        assert!(scratch.proved("results/c/best.cert") > 0.3, "{keys}");
    }
}

#[test]
fn random_wang_tiles_count_as_brute_force_does() {
    let mut generator = seeded(13);
    for _ in 0..40 {
        let tiles: Vec<[u8; 4]> = (0..generator.random_range(2..6))
            .map(|_| std::array::from_fn(|_| generator.random_range(0..2)))
            .collect();
        let is_tiling = |array: &Vec<u8>| {
            let tile = |at: usize| tiles[usize::from(array[at])];
            [0, 1, 3, 4].iter().all(|&at| tile(at)[1] == tile(at + 1)[3])
                && (0..3).all(|at| tile(at)[2] == tile(at + 3)[0])
        };
        let expected = words(tiles.len(), 6).filter(is_tiling).count();
        let constraint = Constraint::of_wang_tiles(&tiles).unwrap();
        assert_eq!(constraint.count(2, 3).unwrap(), expected.to_string(), "{tiles:?}");
        assert_eq!(stated(&format!("wang_tiles = {tiles:?}")).forbidden(), constraint.forbidden());
    }
}

#[test]
fn an_empty_row_among_classes_is_offered_a_gap_of_the_right_width() {
    Scratch::with(&table("forbidden = ['[01]1//11']"))
        .run("count c.toml --size 2")
        .ended(0)
        .saying(&["empty row", "\"[01]1/../11\""]);
}
