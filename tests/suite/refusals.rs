//! Bad configs get exit code 2, the line, the cause and the fix.

use crate::support::{KINGS, Scratch, named};

#[track_caller]
fn refused(config: &str, words: &[&str]) {
    let scratch = Scratch::with(config);
    scratch.run("search c.toml").ended(2).saying(words);
    assert!(!scratch.path("results").exists(), "a refusal leaves nothing behind");
}

#[test]
fn unknown_keys_and_names_get_their_line_and_the_near_one() {
    refused(
        &format!("{KINGS}[search]\nmax_evalutions = 5"),
        &["c.toml: line 9", "`max_evaluations`", "9 | max_evalutions"],
    );
    refused(&format!("{KINGS}seed = 5"), &["line 8", "belongs under [search]"]);
    refused(&format!("{KINGS}[serach]"), &["line 8", "`search`"]);
    refused(&format!("{KINGS}[search]\nmethod = 'nelder-meed'"), &["line 9", "`nelder-mead`"]);
    refused(&format!("{KINGS}[lp]\nsolver = 'gurobi'"), &["line 9", "auto, highs, sweep"]);
    refused(&format!("{KINGS}[result]\nlp_mn = 1"), &["line 9", "`lp_min`"]);
    refused(&named("hard-sqare"), &["line 2", "`hard-square`"]);
    refused(&KINGS.replace("[window]", "neighbours = '#o'\n[window]"), &["twice"]);
    refused("[constraint]\nname = kings", &["line 2", "quotes"]);
    refused("[constraint]\nname = “kings”", &["line 2", "straight quotes"]);
    refused("[constraint]\nname = \"(1,\\infty)-RLL\"", &["line 2", "single quotes"]);
    refused(&format!("Version = 99\n{KINGS}"), &["version"]);
    Scratch::new().run("simulate kings").ended(2).saying(&["bitstuff search kings"]);
    Scratch::new().run("verify .").ended(2).saying(&["best.cert"]);
    refused("", &["[constraint]", "bitstuff init"]);
}

#[test]
fn ambiguous_and_impossible_quantities_are_named() {
    let cases = [
        ("[search]\nmax_time = 90", "\"90s\", \"90m\""),
        ("[search]\nmax_time = '1:30'", "ambiguous"),
        ("[search]\nmax_time = 'soon'", "not a time"),
        ("[search]\nmax_evaluations = 0", "1 or more"),
        ("[search]\nmax_evaluations = 1.5", "whole number"),
        ("[search]\nseed = -1", "whole number"),
        ("[lp]\ntolerance = 0", "1e-12"),
        ("[lp]\ntolerance = nan", "finite"),
    ];
    for (rest, cause) in cases {
        refused(&format!("{KINGS}{rest}"), &["line 9", cause]);
    }
}

#[test]
fn invalid_encoders_are_drawn_or_named() {
    let with = |encoder: &str| format!("{}[encoder]\n{encoder}", named("kings"));
    refused(
        &with("neighbors = [[-1, 0], [0, -1]]"),
        &["line 4", "[-1, -1], [-1, 1]", "1 .\n    . 1"],
    );
    refused(
        &with("neighbors = [[-1, -1], [-1, 0], [-1, 1], [0, -1], [0, 1]]"),
        &["[0, 1] does not precede"],
    );
    refused(
        &with("neighbors = [[-1, -1], [-1, 0], [-1, 1], [0, -1], [-1, 0]]"),
        &["[-1, 0] is repeated"],
    );
    refused(&with("neighbors = [[-2147483648, 0]]"), &["too far"]);
    refused(&with("neighbors = '###/#..'"), &["one \"o\""]);
    refused(&with("coins = [{ contexts = ['000/0'] }]"), &["need `neighbors`"]);
    let coins = |coins: &str| with(&format!("neighbors = '###/#o.'\n[[encoder.coins]]\n{coins}"));
    refused(&coins("contexts = ['010/0']"), &["line 5", "matches no free context"]);
    refused(&coins("p = 0.3\n[[encoder.coins]]\np = 0.2"), &["line 7", "earlier coins"]);
    refused(&coins("contexts = []"), &["line 6", "empty"]);
    refused(&coins("contexts = ['000']"), &["4 neighbors"]);
    refused(&coins("p = 1.2"), &["line 6", "from 0 to 1"]);
    refused(&coins("p = 0,3"), &["line 6", "with a point"]);
    refused(&coins("p = '1/0'"), &["finite"]);
    let colors = named("coloring(3)") + "[encoder]\nneighbors = '.#/#o'\n[[encoder.coins]]\n";
    refused(&format!("{colors}p = [1, 0, 0]"), &["no probability", ". 0\n    0 o"]);
    refused(&format!("{colors}p = 0.5"), &["list of 3"]);
    refused(&format!("{colors}p = [0.5, 0.5, 0.5]"), &["sum to 1"]);
    Scratch::with(KINGS).run("bound c.toml").ended(2).saying(&["\"000/00\" has no `p`"]);
}

#[test]
fn unsound_and_empty_windows_name_the_fix() {
    refused(&format!("{KINGS}t = 0"), &["line 8", "least sound skew is t = 1"]);
    refused(&KINGS.replace("s = 5", "s = 2"), &["at least r = 2 and s = 3"]);
    refused(&format!("{KINGS}strip = 4"), &["either"]);
}

#[test]
fn constraints_that_bit_stuffing_cannot_serve_are_explained() {
    let unpruned = |config: &str| format!("{config}\n[encoder]\nalso_forbidden = []");
    refused(
        &unpruned(&named("rll(1,3)")),
        &["dead end", " o", "would complete", "never goes back", "also_forbidden"],
    );
    refused(&unpruned("[constraint]\nforbidden = ['000', '111', '0/0/0', '1/1/1']"), &["dead end"]);
    refused("[constraint]\nforbidden = ['0', '1']", &["no legal array"]);
    refused(
        "[constraint]\nalphabet = 3\nforbidden = ['00', '02', '10', '11', '20', '21', '22', '0/2']",
        &["no legal array"],
    );
    refused("[constraint]\nname = 'kings'\ntile = '10/01'", &["line 3", "forbidden pattern"]);
    refused("[constraint]\nforbidden = [\n'11',\n'12',\n]", &["line 4", "alphabet is 0 to 1"]);
    refused("[constraint]\nforbidden = ['11/1']", &["differ in length"]);
}
