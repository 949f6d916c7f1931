//! Bad graphs, periods, labels and covers get exit code 2, the line, the cause and the fix.

use crate::support::Scratch;

#[track_caller]
fn refused(keys: &str, command: &str, words: &[&str]) {
    Scratch::with(&format!("[constraint]\n{keys}\n"))
        .shell(&format!("ulimit -v 1000000; bitstuff --threads 2 {command}"))
        .ended(2)
        .saying(words);
}

const EVEN: &str = "[['a', 1, 'a'], ['a', 0, 'b'], ['b', 0, 'a']]";
const AT: &str = "at = [{ phases = [[0, 0]], forbidden = '11' }]";

#[test]
fn what_is_past_the_limits_is_refused_at_once() {
    let ring = |length: usize| Vec::from_iter((0..length).map(|at| [at, 0, (at + 1) % length]));
    // To know the 12th symbol from the end takes 2^12 sets of vertices.
    let later = (1..12).flat_map(|at| [[at, 0, at + 1], [at, 1, at + 1]]);
    let guessing =
        Vec::from_iter([[0, 0, 0], [0, 1, 0], [0, 1, 1], [12, 2, 0]].into_iter().chain(later));
    let cases = [
        ("name = 'charge(12)'".to_owned(), "288 hidden symbols"),
        ("name = 'charge(6)'\ndimension = 3".to_owned(), "432 hidden symbols"),
        ("name = 'charge(1000000000)'".to_owned(), "up to 11"),
        (format!("graph = {:?}\ndimension = 4", ring(4000)), "hidden symbols"),
        (format!("rows = {:?}", ring(5000)), "4,096 edges"),
        (format!("rows = {guessing:?}"), "sets of vertices"),
        (format!("period = [4000000000, 4000000000]\n{AT}"), "over 128 phases"),
        (format!("alphabet = 3\nperiod = [10, 10]\n{AT}"), "300 hidden symbols"),
        (format!("labels = '{}'", "0".repeat(257)), "2 to 256"),
    ];
    for (keys, cause) in cases {
        refused(&keys, "search c.toml", &["line ", cause]);
    }
}

#[test]
fn bad_keys_are_named_with_their_line() {
    let cases = [
        ("graph = []".to_owned(), "from, symbol, to"),
        ("graph = [['a', '0']]".to_owned(), "from, symbol, to"),
        ("graph = [['a', '00', 'a']]".to_owned(), "one symbol"),
        ("graph = [['a', 36, 'a']]".to_owned(), "one symbol"),
        ("alphabet = 2\nrows = [['a', 2, 'a']]".to_owned(), "Raise `alphabet`"),
        ("graph = [[\"a\\n\", 0, 'a']]".to_owned(), "one line"),
        (format!("graph = {EVEN}\nrows = {EVEN}"), "remove it or `rows`"),
        (format!("layers = {EVEN}\ndimension = 2"), "3-D"),
        (format!("rows = {EVEN}\nsymmetries = 'rotations'"), "`symmetries`"),
        (format!("graph = {EVEN}\nlabels = '10'"), "`labels` cannot stand with `graph`"),
        (format!("name = 'even'\nrows = {EVEN}"), "even has its own"),
        ("name = 'kings'\nlabels = '011'".to_owned(), "each of the 2 symbols"),
        ("labels = '0?'".to_owned(), "\"011\""),
        (AT.to_owned(), "needs a `period`"),
        ("forbidden = '11'\nperiod = [2, 2]".to_owned(), "[[constraint.at]]"),
        (format!("period = [2, 0]\n{AT}"), "1 or more"),
        (format!("period = [2, 2, 2]\n{AT}"), "no phase"),
        (format!("period = [2, 2]\n{}", AT.replace("0]]", "2]]")), "no phase"),
        (format!("period = [2, 2]\n{}", AT.replace("[[0, 0]]", "[0, 0]")), "a list of phases"),
        (format!("period = [2, 2]\n{}", AT.replace("'11'", "'12'")), "not a symbol"),
        (format!("graph = {EVEN}\ntile = '10'"), "closed walks"),
        ("name = 'kings'\ntitle = \"a\\nb\"".to_owned(), "one line"),
        ("name = 'kings'\n[encoder]\ncover = 3".to_owned(), "false, or a table"),
        ("name = 'kings'\n[encoder.cover]\nstates = ['a', 'b']".to_owned(), "`reads`"),
    ];
    for (keys, cause) in cases {
        refused(&keys, "count c.toml --size 2", &["line ", cause]);
    }
}

#[test]
fn what_has_no_plain_meaning_is_refused_by_name() {
    refused("name = 'even'", "count c.toml --size 4 --torus", &["`--torus`", "graph"]);
    refused("name = 'even'", "count c.toml --size 4 --outside 0", &["`--outside`"]);
    refused("labels = '011'", "count c.toml --size 2 --outside 0", &["`--outside`", "`labels`"]);
    refused(
        "name = 'hard-honeycomb'",
        "count c.toml --size 3 --torus",
        &["multiple of the period"],
    );
    refused("name = 'even'", "count c.toml --size 200", &["too many", "shorter side"]);
    for side in ["lower", "upper"] {
        refused(
            "graph = [['a', 0, 'a']]",
            &format!("search c.toml --side {side}"),
            &["at most one array"],
        );
    }
}
