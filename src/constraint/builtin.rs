//! Built-in names. A name stands for its description and for nothing else.

use super::graph::Edge;
use super::{At, Constraint, Description, MAX_SYMBOLS, Pattern, Symmetry, check_dimension};
use crate::Result;
use crate::base::error::bail;
use crate::base::text::{excerpt, suggestion};
use crate::grid::picture::{self, MAX_SIDE};
use crate::grid::{Cell, Cuboid};

/// Each name, and what it forbids.
pub const NAMES: [(&str, &str); 17] = [
    ("hard-square", "two 1s side by side, in a row or a column"),
    ("kings", "two 1s that touch, diagonals included"),
    ("hard-hexagon", "two 1s that touch across, down or down-right"),
    ("rwim", "two 1s that touch across or on a diagonal"),
    ("nib", "a bit that differs from all four bits beside it"),
    ("no-101", "101 in a row or a column"),
    ("rll(d,inf)", "fewer than d 0s between two 1s, in a row or a column"),
    ("rll(0,k)", "more than k 0s in a run, in a row or a column"),
    ("coloring(q)", "two equal symbols side by side, with q symbols"),
    ("even", "an odd number of 0s between two 1s, in a row or a column"),
    ("odd", "an even number of 0s between two 1s, in a row or a column"),
    ("charge(b)", "a stretch of a row or a column whose 1s and 0s differ in number by over b"),
    ("dimers", "a half of a domino with no other half"),
    ("monomer-dimer", "the same, where a cell may also be empty"),
    ("square-ice", "a vertex that has other than two arrows in"),
    ("knights", "two 1s a knight's move apart"),
    ("hard-honeycomb", "two 1s side by side in a row, or in a column where row + column is even"),
];

impl Constraint {
    /// A built-in constraint in 2-D, such as `kings`, `rll(2,inf)` or `charge(3)`.
    pub fn named(name: &str) -> Result<Self> {
        Self::named_in(name, 2)
    }

    /// A built-in constraint in 2, 3 or 4 dimensions. One that has no form there stays in each layer.
    pub fn named_in(name: &str, dimension: usize) -> Result<Self> {
        let Builtin { name, description } = find(name, dimension)?;
        Ok(Self { name: Some(name), ..Self::described(&description)? })
    }

    /// The built-in that has exactly these rules, if there is one. None has weights.
    pub fn builtin_name(&self) -> Option<String> {
        let (alphabet, dimension) = (self.everywhere.alphabet(), self.dimension());
        let words: f64 = self.everywhere.patterns().iter().map(Pattern::word_count).sum();
        let edges = self.graphs.iter().flatten().map(|graph| graph.edges().len()).max();
        let plain =
            NAMES.iter().map(|&(name, _)| name.to_owned()).filter(|name| !name.contains('('));
        let sized = [
            format!("rll({},inf)", words as usize / dimension),
            format!("coloring({alphabet})"),
            format!(
                "rll({},{})",
                (words as usize / dimension).saturating_sub(1),
                self.everywhere.span().sides.column - 1
            ),
            format!("charge({})", edges.unwrap_or(0) / 2),
        ];
        let is_it =
            |name: &String| Self::named_in(name, dimension).is_ok_and(|own| own.is_same(self));
        plain.chain(sized).find(is_it)
    }

    /// Takes a built-in's name, if that stands for the same legal arrays.
    pub(crate) fn named_like(self, builtin: Self) -> Self {
        Self { name: builtin.name.clone().filter(|_| builtin.has_the_arrays_of(&self)), ..self }
    }

    /// Whether a file of version 2 can state it.
    pub(crate) fn is_of_version_2(&self) -> bool {
        const NEWER: [&str; 4] = ["dimers", "monomer-dimer", "square-ice", "knights"];
        let has_new_name = self.name().is_some_and(|name| NEWER.contains(&name));
        self.title.is_none() && !has_new_name && !self.is_weighted() && self.words().is_some()
    }
}

pub struct Builtin {
    pub name: String,
    pub description: Description,
}

/// Looks a name up as papers write it: case, spaces, punctuation and word order do not matter.
pub fn find(written: &str, dimension: usize) -> Result<Builtin> {
    check_dimension(dimension)?;
    let (name, description) = look_up(written, dimension)?;
    let mut description = Description { dimension: Some(dimension), ..description };
    // Its own symmetries are no reason to add images of a user's weights.
    if !description.symmetries.is_empty() {
        description = Constraint::described(&description)?.description();
    }
    Ok(Builtin { name, description })
}

fn look_up(written: &str, dimension: usize) -> Result<(String, Description)> {
    let plain = written.to_lowercase().replace("colour", "color");
    let plain = ["\\infty", "infinity", "infty", "∞"]
        .iter()
        .fold(plain, |text, infinity| text.replace(infinity, "inf"));
    let squeezed: String = plain.chars().filter(|c| c.is_alphanumeric()).collect();
    let named = |name: &str, description| Ok((name.to_owned(), description));
    let binary = |name: &str, forbidden| named(name, without(2, forbidden));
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
        "even" => return named("even", on_graph([("a", 1, "a"), ("a", 0, "b"), ("b", 0, "a")])),
        "odd" => return named("odd", on_graph([("a", 0, "b"), ("b", 0, "a"), ("b", 1, "a")])),
        "dimer" | "domino" | "dominoe" => return named("dimers", dimers(0, dimension)),
        "monomerdimer" => return named("monomer-dimer", dimers(1, dimension)),
        "squareice" | "ice" | "sixvertex" => return named("square-ice", square_ice()),
        "knight" | "nonattackingknight" => return named("knights", knights()),
        "hardhoneycomb" => return named("hard-honeycomb", hard_honeycomb()),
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
    if let Some([bound]) = arguments("charge").or(arguments("chg")).as_deref()
        && let Some(bound) = number(bound)
    {
        return charge(bound);
    }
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
        if names.contains(&&*plain.replace(' ', "")) {
            bail!(Constraint, "{plain} needs a number in place of its letter, as in rll(2,inf)");
        }
        bail!(
            Constraint,
            "no built-in constraint is named \"{}\".{}\nThe names are {}, with numbers for d, k, \
             q and b. For another constraint, a config gives `forbidden` patterns, a `graph` or `weights`.",
            excerpt(written),
            suggestion(&plain, names),
            names.join(", ")
        )
    })
}

fn without(alphabet: usize, forbidden: Vec<String>) -> Description {
    Description { alphabet, forbidden, ..Description::default() }
}

fn on_graph<Name: ToString>(edges: impl IntoIterator<Item = (Name, u8, Name)>) -> Description {
    let edge = |(from, symbol, to): (Name, u8, Name)| -> Edge {
        (from.to_string(), symbol, to.to_string())
    };
    Description { graph: edges.into_iter().map(edge).collect(), ..Description::default() }
}

/// A vertex is the running sum of a line, counted from its least.
fn charge(bound: usize) -> Result<(String, Description)> {
    if !(1..MAX_SYMBOLS).contains(&bound) {
        bail!(Constraint, "charge(b) needs a b of 1 or more, and in 2-D of up to 11");
    }
    let edges = (0..bound).flat_map(|sum| [(sum, 1, sum + 1), (sum + 1, 0, sum)]);
    Ok((format!("charge({bound})"), on_graph(edges)))
}

/// After the symbols for an empty cell come a domino's two halves along each axis, the columns first.
fn dimers(empty: usize, dimension: usize) -> Description {
    let halves = |(step, index): (Cell, usize)| {
        let [first, second] = [0, 1].map(|half| picture::name((empty + 2 * index + half) as u8));
        let between = picture::separator(Cell::ORIGIN, step);
        [format!("{first}{between}[^{second}]"), format!("[^{first}]{between}{second}")]
    };
    without(empty + 2 * dimension, Cell::units(dimension).rev().zip(0..).flat_map(halves).collect())
}

/// A tile is a vertex, and its colors are the directions of its arrows.
fn square_ice() -> Description {
    let vertices = ["drdr", "drul", "dldl", "urur", "uldr", "ulul"];
    let tile = |arrows: &str| std::array::from_fn(|side| arrows[side..=side].to_owned());
    Description { alphabet: 6, wang_tiles: vertices.map(tile).to_vec(), ..Description::default() }
}

fn knights() -> Description {
    let symmetries = vec![Symmetry::Rotations, Symmetry::Reflections];
    Description { symmetries, ..without(2, vec!["1../..1".to_owned()]) }
}

/// The honeycomb as a brick wall, with a site to a cell.
fn hard_honeycomb() -> Description {
    let at = vec![At::new(&[[0, 0], [1, 1]], &["1/1"])];
    Description { period: vec![2, 2], at, ..without(2, vec!["11".to_owned()]) }
}

fn run_lengths(
    least: usize,
    most: Option<usize>,
    dimension: usize,
) -> Result<(String, Description)> {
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
    Ok((format!("rll({least},{most})"), without(2, forbidden)))
}

fn coloring(colors: usize, dimension: usize) -> Result<(String, Description)> {
    super::check_alphabet(colors)?;
    let pairs = (0..colors as u8).map(picture::name).map(|color| format!("{color}{color}"));
    let forbidden = along_each_axis(pairs, dimension);
    Ok((format!("coloring({colors})"), without(colors, forbidden)))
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
