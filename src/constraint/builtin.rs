//! Built-in names. A name stands for its forbidden patterns and for nothing else.

use crate::Result;
use crate::base::error::bail;
use crate::base::text::{excerpt, suggestion};
use crate::grid::picture::{self, MAX_SIDE};
use crate::grid::{Cell, Cuboid};

/// Each name, and what it forbids.
pub const NAMES: [(&str, &str); 9] = [
    ("hard-square", "two 1s side by side, in a row or a column"),
    ("kings", "two 1s that touch, diagonals included"),
    ("hard-hexagon", "two 1s that touch across, down or down-right"),
    ("rwim", "two 1s that touch across or on a diagonal"),
    ("nib", "a bit that differs from all four bits beside it"),
    ("no-101", "101 in a row or a column"),
    ("rll(d,inf)", "fewer than d 0s between two 1s, in a row or a column"),
    ("rll(0,k)", "more than k 0s in a run, in a row or a column"),
    ("coloring(q)", "two equal symbols side by side, with q symbols"),
];

/// The names that may stand for this many symbols, and patterns for each axis.
pub fn names_of_size(alphabet: usize, per_axis: usize) -> impl Iterator<Item = String> {
    let plain = NAMES.iter().map(|&(name, _)| name.to_owned()).filter(|name| !name.contains('('));
    let runs = (1..MAX_SIDE).map(|most| format!("rll(0,{most})"));
    plain.chain([format!("rll({per_axis},inf)"), format!("coloring({alphabet})")]).chain(runs)
}

pub struct Builtin {
    pub name: String,
    pub alphabet: usize,
    pub forbidden: Vec<String>,
}

/// Looks a name up as papers write it: case, spaces, punctuation and word order do not matter.
pub fn find(written: &str, dimension: usize) -> Result<Builtin> {
    let plain = written.to_lowercase().replace("colour", "color");
    let plain = ["\\infty", "infinity", "infty", "∞"]
        .iter()
        .fold(plain, |text, infinity| text.replace(infinity, "inf"));
    let squeezed: String = plain.chars().filter(|c| c.is_alphanumeric()).collect();
    let binary =
        |name: &str, forbidden| Ok(Builtin { name: name.to_owned(), alphabet: 2, forbidden });
    let in_layers = |forbidden: [&str; 3]| forbidden.map(str::to_owned).to_vec();
    let in_lines = |row: &str| along_each_axis([row.to_owned()], dimension);
    match squeezed.strip_suffix('s').unwrap_or(&squeezed) {
        "hardsquare" => return binary("hard-square", in_lines("11")),
        "king" | "nak" | "nonattackingking" => return binary("kings", touching_pairs(dimension)),
        "hardhexagon" => return binary("hard-hexagon", in_layers(["11", "1/1", "1./.1"])),
        "rwim" | "readwriteisolatedmemory" => {
            return binary("rwim", in_layers(["11", "1./.1", ".1/1."]));
        }
        "nib" | "noisolatedbit" => return binary("nib", isolated_bits(dimension)),
        "no101" => return binary("no-101", in_lines("101")),
        _ => {}
    }
    let arguments = |family: &str| -> Option<Vec<&str>> {
        let (before, after) = plain.split_once(family)?;
        let words = [before, after].into_iter().flat_map(|part| {
            let separators = [' ', '\t', '(', ')', ',', '$', '_', '–'];
            part.trim_matches(['-', ' ']).split(separators).filter(|word| !word.is_empty())
        });
        Some(words.collect())
    };
    let number = |word: &str| word.parse::<usize>().ok();
    let found = match (arguments("rll").as_deref(), arguments("coloring").as_deref()) {
        (Some([least, "inf"]), _) => number(least).map(|least| run_lengths(least, None, dimension)),
        (Some([least, most]), _) => number(least)
            .zip(number(most))
            .map(|(least, most)| run_lengths(least, Some(most), dimension)),
        (_, Some([colors])) => number(colors).map(|colors| coloring(colors, dimension)),
        _ => None,
    };
    found.unwrap_or_else(|| {
        let names = NAMES.map(|(name, _)| name);
        bail!(
            Constraint,
            "no built-in constraint is named \"{}\".{}\nThe names are {}, with numbers for d, k \
             and q. For another constraint, give `alphabet` and `forbidden`. For 3-D, add `dimension = 3`.",
            excerpt(written),
            suggestion(&plain, names),
            names.join(", ")
        )
    })
}

fn run_lengths(least: usize, most: Option<usize>, dimension: usize) -> Result<Builtin> {
    if least.max(most.unwrap_or(0)) >= MAX_SIDE {
        bail!(TooLarge, "the run lengths of rll(d,k) must be below {MAX_SIDE}");
    }
    if most.is_some_and(|most| most < least) {
        bail!(Constraint, "rll(d,k) needs d ≤ k: d is the shortest run of 0s and k the longest");
    }
    let too_short = (0..least).map(|gap| format!("1{}1", ".".repeat(gap)));
    let too_long = most.map(|most| "0".repeat(most + 1));
    let most = most.map_or("inf".to_owned(), |most| most.to_string());
    let forbidden = along_each_axis(too_short.chain(too_long), dimension);
    Ok(Builtin { name: format!("rll({least},{most})"), alphabet: 2, forbidden })
}

fn coloring(colors: usize, dimension: usize) -> Result<Builtin> {
    super::check_alphabet(colors)?;
    let pairs = (0..colors as u8).map(picture::digit).map(|color| format!("{color}{color}"));
    let forbidden = along_each_axis(pairs, dimension);
    Ok(Builtin { name: format!("coloring({colors})"), alphabet: colors, forbidden })
}

/// Each row, and the same along every other axis.
fn along_each_axis(rows: impl IntoIterator<Item = String>, dimension: usize) -> Vec<String> {
    let turned = |row: String| {
        let marks: Vec<String> = row.chars().map(String::from).collect();
        Cell::units(dimension).map(move |step| marks.join(picture::separator(Cell::ORIGIN, step)))
    };
    rows.into_iter().flat_map(turned).collect()
}

fn touching_pairs(dimension: usize) -> Vec<String> {
    let center = Cell::at(&vec![1; dimension]);
    let earlier = Cuboid::new(&vec![3; dimension]).cells().filter(|&cell| cell < center);
    earlier.map(|cell| picture::inline([(cell, '1'), (center, '1')])).collect()
}

fn isolated_bits(dimension: usize) -> Vec<String> {
    let isolated = |[center, around]: [char; 2]| {
        let sides = Cell::units(dimension).flat_map(|step| [(step, around), (-step, around)]);
        picture::inline(sides.chain([(Cell::ORIGIN, center)]))
    };
    [['1', '0'], ['0', '1']].map(isolated).to_vec()
}
