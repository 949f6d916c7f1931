//! The report's pictures of scans, classes and extra patterns.

use std::collections::BTreeSet;

use crate::support::{KINGS, Scratch};

fn page(config: &str) -> String {
    let scratch = Scratch::with(config);
    scratch.json("search c.toml --out r --max-evaluations 20");
    scratch.json("report r -o page.html");
    scratch.text("page.html")
}

fn figure<'a>(page: &'a str, class: &str) -> Option<&'a str> {
    let (_, rest) = page.split_once(&format!("<figure class=\"{class}\""))?;
    Some(rest.split_once("</figure>")?.0)
}

/// The texts in a figure's squares, in raster order.
fn labels(figure: &str) -> Vec<&str> {
    figure
        .split("</text>")
        .filter_map(|part| part.rsplit_once("middle\">"))
        .map(|cut| cut.1)
        .collect()
}

#[test]
fn a_plain_encoder_has_no_scheme_to_show() {
    let page = page(KINGS);
    assert!(["scan", "classes", "pruning"].iter().all(|class| figure(&page, class).is_none()));
    assert!(!page.contains("scan coordinates"));
}

#[test]
fn a_scan_is_numbered_and_the_first_extra_patterns_are_drawn() {
    // Each ends in a 1, so a 0 is always allowed.
    let extra: Vec<String> = (1..=40).map(|bits| format!("{bits:06b}1")).collect();
    let page = page(&format!(
        "[constraint]\nname = 'hard-square'\n[encoder]\nscan = [[1, 0], [-1, 1]]\n\
         also_forbidden = {extra:?}\nneighbors = '.....##/######o'"
    ));
    let scan = figure(&page, "scan").unwrap();
    assert!(scan.contains("[[1, 0], [-1, 1]]"));
    assert_eq!(labels(scan)[..8], ["1", "3", "6", "10", "15", "2", "5", "9"]);
    let pruning = figure(&page, "pruning").unwrap();
    assert!(pruning.contains("40 extra patterns") && pruning.contains("and 4 more"));
    assert_eq!(pruning.matches("<svg").count(), 36);
    for class in ["neighbors", "window"] {
        assert!(figure(&page, class).unwrap().contains("in scan coordinates"));
    }
    assert!(figure(&page, "sample").unwrap().contains("h1v1"));
}

#[test]
fn classes_are_listed_and_each_of_36_symbols_has_a_color() {
    let page = page(
        "[constraint]\nalphabet = 36\nforbidden = ['z.0']\n[encoder]\nscan = [[2, 0], [0, 2]]\n\
         classes = ['0', '123456789abcdefghijklmnopqrstuvwxy', 'z']\nneighbors = '#o'",
    );
    assert!(figure(&page, "classes").unwrap().contains("2: <code>z</code>"));
    let scan = figure(&page, "scan").unwrap();
    assert!(scan.contains("one cell in 4") && labels(scan).len() == 9);
    let paths = figure(&page, "sample").unwrap().split("<path fill=\"").skip(1);
    let colors: BTreeSet<&str> = paths.map(|path| path.split_once("\" d=\"M").unwrap().0).collect();
    assert_eq!(colors.len(), 35);
}

#[test]
fn letters_are_drawn_and_the_symbol_o_is_not_the_written_cell() {
    let page = page(
        "[constraint]\nalphabet = 25\nforbidden = ['aa']\n[encoder]\nneighbors = '#o'\n\
         also_forbidden = ['ok']\ncoins = [{ contexts = ['o'] }]",
    );
    assert_eq!(labels(figure(&page, "pruning").unwrap()), ["o", "k"]);
    assert_eq!(labels(figure(&page, "coin").unwrap()), ["o"]);
}
