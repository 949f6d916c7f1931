//! Bad statements and counts get exit code 2, the line, the cause and the fix.

use bitstuff::Constraint;
use rand::Rng;

use super::table;
use crate::random::seeded;
use crate::support::{Scratch, named, named_in};

/// Runs `count` with about 1 GB of address space, which a list that was expanded would overflow.
#[track_caller]
fn refused_with(config: &str, options: &str, words: &[&str]) {
    Scratch::with(config)
        .shell(&format!("ulimit -v 1000000; bitstuff --threads 2 count c.toml {options}"))
        .ended(2)
        .saying(words);
}

#[track_caller]
fn refused(keys: &str, words: &[&str]) {
    refused_with(&table(keys), "--size 2", words);
}

#[test]
fn bad_classes_are_named_with_their_line() {
    let cases = [
        ("[01", "no partner"),
        ("0]1", "no partner"),
        ("[0/1]", "no partner"),
        ("[[01]]", "no partner"),
        ("[]1", "holds none"),
        ("[^]1", "holds none"),
        ("[^0-b]1", "holds none"),
        ("[3-1]", "runs backward"),
        ("[3-]", "lacks an end"),
        ("[10-11]", "one character"),
        ("[0.]", "'.' is not a symbol"),
        ("[9-c]", "alphabet is 0 to b. Raise `alphabet`"),
        ("[01]0/000", "\"[01]0/000\" differ in length"),
        ("../..", "names no symbol"),
    ];
    for (picture, cause) in cases {
        for key in ["forbidden", "allowed"] {
            refused(
                &format!("alphabet = 12\n{key} = [\n'11',\n'{picture}',\n]"),
                &["line 5", cause],
            );
        }
    }
    refused("alphabet = 37\nforbidden = ['11']", &["line 2", "2 to 36"]);
}

#[test]
fn a_list_that_expands_too_far_is_refused_with_its_size() {
    // Words with a checksum have no classes to share, and neither have those that they leave.
    let word = |number: u64| format!("{:064b}", number.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let words = |count| (1..=count).map(word).collect::<Vec<_>>();
    refused(
        &format!("forbidden = {:?}\nsymmetries = ['rotations', 'complement']", words(2000)),
        &["line 2", "16,000", "at most 10000", "`symmetries`"],
    );
    refused(&format!("allowed = {:?}", words(400)), &["line 2", "\"####", "10000", "`forbidden`"]);
}

#[test]
fn keys_that_do_not_go_together_are_named() {
    refused("name = 'kings'\nallowed = ['00']", &["line 2", "`allowed`, not both"]);
    refused("symmetries = ['rotations']", &["needs a `name`", "`allowed`", "`wang_tiles`"]);
    refused("allowed = []", &["line 2", "empty"]);
    refused("allowed = [11]", &["line 2", "text in quotes"]);
    refused("allowed = ['0.', '.0']", &["line 2", "border of dots", "[0-1]"]);
    refused("forbidden = '11'\nsymmetries = [\n'rotation']", &["line 4", "`rotations`"]);
    refused("name = 'kings'\nsymmetries = true", &["line 3", "text in quotes"]);
    refused("allowed = '0|1'\ndimension = 2", &["line 3", "3-D"]);
}

#[test]
fn bad_wang_tiles_are_named() {
    let good = "wang_tiles = [[0, 0, 0, 0], [0, 1, 0, 1]]";
    for other in ["name = 'kings'", "forbidden = '11'", "allowed = '11'", "symmetries = []"] {
        refused(&format!("{good}\n{other}"), &["line 3", "remove"]);
    }
    refused(&format!("{good}\nalphabet = 3"), &["line 3", "2 symbols"]);
    for tile in ["[0, 0, 0]", "[0, 0, 0, 0, 0]", "'rgbg'", "[0, 0, 0, [0]]"] {
        refused(&format!("wang_tiles = [\n[0, 0, 0, 0],\n{tile}]"), &["line 4", "four colors"]);
    }
    refused("wang_tiles = 'rgbg'", &["line 2", "four colors"]);
    for tiles in [0, 1, 37] {
        refused(&format!("wang_tiles = {:?}", vec![[0; 4]; tiles]), &["line 2", "2 to 36 tiles"]);
    }
}

#[test]
fn bad_edges_and_sizes_are_named() {
    let kings = named("kings");
    refused_with(&kings, "--size 3 --torus --outside 0", &["--torus", "--outside"]);
    refused_with(&kings, "--size 3 --outside 2", &["symbol 2", "0 to 1"]);
    refused_with(&kings, "--size 3 --outside 0.5", &["one symbol"]);
    for edges in ["--torus", "--outside 0"] {
        refused_with(&kings, &format!("--size 0x3 {edges}"), &["from 1 to"]);
        for size in ["60", "400", "10000"] {
            refused_with(&kings, &format!("--size {size} {edges}"), &["too many", "shorter side"]);
        }
        refused_with(&named_in("kings", 4), &format!("--size 10000 {edges}"), &["too many"]);
    }
    refused_with(&kings, "--size 22 --torus", &["too many", "shorter side"]);
}

#[test]
fn any_text_is_refused_or_gives_patterns_that_read_back() {
    let pieces =
        ["0", "a", "z", "[", "]", "[1", "3]", "^", "-", ",", ".", "/", "|", " ", "\n", "é"];
    let mut generator = seeded(17);
    let mut accepted = 0;
    for _ in 0..20_000 {
        let length = generator.random_range(0..7);
        let text: String =
            (0..length).map(|_| pieces[generator.random_range(0..pieces.len())]).collect();
        if let Ok(constraint) = Constraint::new(12, &[&text]) {
            let plain = constraint.forbidden();
            assert_eq!(Constraint::new(12, &plain).unwrap().forbidden(), plain, "{text:?}");
            accepted += 1;
        }
    }
    assert!((200..10_000).contains(&accepted), "{accepted}");
}
