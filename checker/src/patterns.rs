//! The checkers' own cells, sets of symbols and pictures.

use std::collections::{BTreeMap, BTreeSet};

use crate::refusal::{Refusal, ensure};

/// [block, layer, row, column], where a lower dimension leaves the first ones 0. Arrays sort in
/// raster order.
pub type Cell = [i32; 4];
pub const ORIGIN: Cell = [0; 4];
/// Cells and the symbols that each may hold. A pattern's are in raster order, with the last at the origin.
pub type Marks = Vec<(Cell, Set)>;

/// A set of symbols.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Set([u64; 4]);

impl Set {
    pub fn of(symbols: impl IntoIterator<Item = u8>) -> Self {
        let mut set = Self::default();
        symbols.into_iter().for_each(|s| set.0[usize::from(s / 64)] |= 1 << (s % 64));
        set
    }

    pub fn has(&self, symbol: u8) -> bool {
        self.0[usize::from(symbol / 64)] >> (symbol % 64) & 1 == 1
    }

    pub fn or(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }

    pub fn meets(self, other: Self) -> bool {
        (0..4).any(|word| self.0[word] & other.0[word] != 0)
    }

    pub fn symbols(self) -> impl Iterator<Item = u8> {
        let end = self
            .0
            .iter()
            .rposition(|&word| word != 0)
            .map_or(0, |last| 64 * last + self.0[last].ilog2() as usize + 1);
        below(end).filter(move |&symbol| self.has(symbol))
    }
}

/// The symbols of an alphabet of up to 256.
pub fn below(alphabet: usize) -> impl Iterator<Item = u8> + Clone {
    (0..alphabet).map(|symbol| symbol as u8)
}

pub fn plus(a: Cell, b: Cell) -> Cell {
    std::array::from_fn(|axis| a[axis] + b[axis])
}

/// At most `most` cells, near enough that no sum of them overflows.
pub fn cells(listed: &[Vec<i32>], dimension: usize, most: usize) -> Result<Vec<Cell>, Refusal> {
    ensure!(listed.len() <= most, "a list has more than {most} cells");
    let is_cell =
        |at: &Vec<i32>| at.len() == dimension && at.iter().all(|x| x.unsigned_abs() < 1 << 20);
    ensure!(listed.iter().all(is_cell), "a cell needs {dimension} coordinates, each below 2^20");
    let padded = |at: &Vec<i32>| {
        std::array::from_fn(|axis| (axis + dimension).checked_sub(4).map_or(0, |own| at[own]))
    };
    Ok(listed.iter().map(padded).collect())
}

/// The cells of a box whose first is the origin, in raster order.
pub fn cuboid(sides: &[i32], dimension: usize, most: i64) -> Result<Vec<Cell>, Refusal> {
    let volume = sides.iter().fold(1, |all: i64, &side| all.saturating_mul(side.max(0).into()));
    ensure!(sides.len() == dimension, "a box needs {dimension} sides");
    ensure!((1..=most).contains(&volume), "the box must have 1 to {most} cells");
    let mut all = vec![ORIGIN];
    for (axis, &side) in (4 - dimension..4).zip(sides) {
        let along = |cell: Cell| (0..side).map(move |at| plus(cell, unit(axis).map(|x| x * at)));
        all = all.into_iter().flat_map(along).collect();
    }
    Ok(all)
}

/// The step of one cell along an axis.
pub fn unit(axis: usize) -> Cell {
    std::array::from_fn(|at| i32::from(at == axis))
}

/// Reads symbols, each a digit, a letter or a number in braces.
pub fn word(mut text: &str, alphabet: usize) -> Result<Vec<u8>, Refusal> {
    let mut symbols = Vec::new();
    while let Some(first) = text.chars().next() {
        let (symbol, rest) = match text.strip_prefix('{').and_then(|rest| rest.split_once('}')) {
            Some((number, rest)) => (number.parse().ok(), rest),
            None => (first.to_digit(36).map(|digit| digit as u8), &text[first.len_utf8()..]),
        };
        let symbol = symbol.filter(|&symbol| usize::from(symbol) < alphabet);
        ensure!(symbol.is_some(), "a picture has a mark outside the alphabet");
        symbols.extend(symbol);
        text = rest;
    }
    Ok(symbols)
}

/// The text that [`word`] reads.
pub fn spelled(symbols: impl IntoIterator<Item = u8>) -> String {
    let name = |s: u8| char::from_digit(s.into(), 36).map_or(format!("{{{s}}}"), String::from);
    symbols.into_iter().map(name).collect()
}

/// The text of each cell of a row: a dot, a symbol, or some symbols in brackets.
pub fn cells_of(mut row: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let length = match row.chars().next()? {
            '[' => row.find(']').map_or(1, |end| end + 1),
            '{' => row.find('}').map_or(1, |end| end + 1),
            mark => mark.len_utf8(),
        };
        let cell;
        (cell, row) = row.split_at(length);
        Some(cell)
    })
}

/// Reads a picture, with "/" between rows, "|" between layers and "||" between blocks. Its first
/// cell is the origin.
pub fn marks(picture: &str, alphabet: usize, dimension: usize) -> Result<Marks, Refusal> {
    ensure!(picture.len() < 1 << 26, "a picture is too large");
    let mut marks = Marks::new();
    for (block, b) in picture.split("||").zip(0..) {
        for (layer, l) in block.split('|').zip(0..) {
            for (row, i) in layer.split('/').zip(0..) {
                for (text, j) in cells_of(row).zip(0..).filter(|&(text, _)| text != ".") {
                    let listed = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
                    let symbols = word(listed.unwrap_or(text), alphabet)?;
                    ensure!(!symbols.is_empty(), "a picture has empty brackets");
                    ensure!(marks.len() < 1 << 16, "a picture has more than 65,536 symbols");
                    marks.push(([b, l, i, j], Set::of(symbols)));
                }
                ensure!(!row.is_empty(), "a picture has an empty row");
            }
        }
    }
    ensure!(!marks.is_empty(), "a picture has no symbol");
    let axes = |(cell, _): &(Cell, Set)| cell.iter().skip_while(|&&at| at == 0).count();
    let needed = marks.iter().map(axes).max().unwrap_or(0);
    ensure!(
        needed <= dimension,
        "a picture has more axes than `dimension`, which must be {needed} or more"
    );
    Ok(marks)
}

/// One or more marks, sorted, and moved so that the last is at the origin.
pub fn anchored(mut marks: Marks) -> Marks {
    marks.sort();
    let (last, _) = marks[marks.len() - 1];
    marks.into_iter().map(|(cell, set)| (plus(cell, last.map(|at| -at)), set)).collect()
}

/// A pattern with other sets of symbols.
pub fn mapped(pattern: &Marks, image: impl Fn(Set) -> Set) -> Marks {
    pattern.iter().map(|&(cell, set)| (cell, image(set))).collect()
}

/// Whether each way to fill a pattern's cells from its sets matches a listed pattern on those cells.
pub fn is_among(pattern: &Marks, listed: &BTreeSet<Marks>) -> Result<bool, Refusal> {
    if listed.contains(pattern) {
        return Ok(true);
    }
    let has_its_cells = |other: &&Marks| other.iter().map(|m| m.0).eq(pattern.iter().map(|m| m.0));
    // For each way to fill the first cells, the listed patterns that it still matches.
    let mut ways = BTreeSet::from([Vec::from_iter(listed.iter().filter(has_its_cells))]);
    for (at, (_, set)) in pattern.iter().enumerate() {
        let longer = ways.iter().flat_map(|way| set.symbols().map(move |symbol| (way, symbol)));
        let (mut next, mut matches) = (BTreeSet::new(), 0);
        for (way, symbol) in longer {
            let way = Vec::from_iter(way.iter().copied().filter(|other| other[at].1.has(symbol)));
            let length = way.len();
            matches += if next.insert(way) { length + 1 } else { 0 };
            ensure!(matches <= 1 << 22, "the forbidden patterns overlap in too many ways");
        }
        ways = next;
    }
    Ok(!ways.contains(&Vec::new()))
}

/// Whether a map takes each word of some patterns to a word of one of them.
pub fn keeps(image: impl Fn(&Marks) -> Marks, listed: &BTreeSet<Marks>) -> Result<bool, Refusal> {
    are_among(listed.iter().map(image), listed)
}

/// Whether [`is_among`] holds for each of some patterns.
pub fn are_among(
    patterns: impl IntoIterator<Item = Marks>,
    listed: &BTreeSet<Marks>,
) -> Result<bool, Refusal> {
    patterns.into_iter().try_fold(true, |all, pattern| Ok(all && is_among(&pattern, listed)?))
}

/// The picture of the least box that holds a pattern.
pub fn picture(pattern: &Marks) -> String {
    let sets: BTreeMap<Cell, Set> = pattern.iter().copied().collect();
    let along = |axis: usize| sets.keys().map(move |cell| cell[axis]);
    let low: Cell = std::array::from_fn(|axis| along(axis).fold(0, i32::min));
    let high: Cell = std::array::from_fn(|axis| along(axis).fold(0, i32::max));
    let mark = |cell: Cell| match sets.get(&plus(low, cell)) {
        None => ".".to_owned(),
        Some(set) if set.symbols().count() == 1 => spelled(set.symbols()),
        Some(set) => format!("[{}]", spelled(set.symbols())),
    };
    let joined = |axis: usize, separator: &str, part: &dyn Fn(i32) -> String| {
        (0..=high[axis] - low[axis]).map(part).collect::<Vec<_>>().join(separator)
    };
    let layer = |b, l| joined(2, "/", &|i| joined(3, "", &|j| mark([b, l, i, j])));
    joined(0, "||", &|b| joined(1, "|", &|l| layer(b, l)))
}
