//! Pictures: marks in rows. "/" or a new line starts a row, "|" a layer and "||" a block of
//! layers, and "." is no mark.

use std::collections::BTreeMap;
use std::fmt::Display;

use super::{Cell, Cuboid, corners};
use crate::base::text::excerpt;

/// The longest side of a picture. A neighbor's coordinates stay below it.
pub const MAX_SIDE: usize = 64;
/// Symbols past these are letters.
pub const DIGITS: usize = 10;

/// The marks of a picture in raster order. Blanks and empty lines count for nothing.
pub fn parse(picture: &str) -> Result<Vec<(Cell, char)>, String> {
    let mut marks = Vec::new();
    walk(MAX_SIDE, picture, first_character, |cell, text| {
        marks.extend(text.chars().map(|mark| (cell, mark)));
    })?;
    Ok(marks)
}

/// A picture in which a class in brackets is one cell.
pub struct WithClasses {
    /// Its box as it is written, with any border of dots.
    pub size: Cuboid,
    /// The text of each cell that is no dot, in raster order.
    pub cells: Vec<(Cell, String)>,
}

/// As [`parse`] with a limit on the sides, where a class in brackets or a number in braces is one cell.
pub fn parse_cells(side: usize, picture: &str) -> Result<WithClasses, String> {
    let mut cells = Vec::new();
    let size = walk(side, picture, first_class, |cell, text| {
        cells.push((cell, text.to_owned()));
    })?;
    Ok(WithClasses { size, cells })
}

/// The length in bytes of a row's first cell, if it has one.
type FirstCell = fn(&str) -> Option<usize>;

fn first_character(row: &str) -> Option<usize> {
    row.chars().next().map(char::len_utf8)
}

fn first_name(row: &str) -> Option<usize> {
    let digits =
        row.strip_prefix('{').map(|rest| rest.trim_start_matches(|c: char| c.is_ascii_digit()));
    match digits.and_then(|rest| rest.strip_prefix('}')) {
        Some(rest) => Some(row.len() - rest.len()),
        None => first_character(row),
    }
}

fn first_class(row: &str) -> Option<usize> {
    if !row.starts_with('[') {
        return first_name(row);
    }
    Some(row.find(']').map_or(row.len(), |end| end + 1))
}

fn cells_of(mut row: &str, first_cell: FirstCell) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let (cell, rest) = row.split_at(first_cell(row)?);
        row = rest;
        Some(cell)
    })
}

/// Visits each cell that is no dot, and gives the picture's box.
fn walk(
    side: usize,
    picture: &str,
    first_cell: FirstCell,
    mut visit: impl FnMut(Cell, &str),
) -> Result<Cuboid, String> {
    let shown = || shown(picture);
    let mut last = Cell::ORIGIN;
    let has_layers = picture.contains('|');
    let mut counts = [None; 3];
    let mut count = |level: usize, found: usize| match *counts[level].get_or_insert(found) {
        _ if found > side => {
            Err(format!("a picture may have at most {side} rows, columns and layers"))
        }
        first if first == found => Ok(()),
        _ => {
            let parts = ["blocks", "layers", "rows"][level];
            Err(format!(
                "the {parts} of \"{}\" differ in length. Fill the short ones with \".\".",
                shown()
            ))
        }
    };
    for (layers, block) in picture.split("||").zip(0..) {
        if has_layers && layers.split('|').any(|rows| rows.trim().is_empty()) {
            return Err(format!(
                "\"{}\" has an empty layer. Fill it with \".\", or remove a \"|\".",
                shown()
            ));
        }
        count(0, layers.split('|').count())?;
        for (rows, layer) in layers.split('|').map(squeezed).zip(0..) {
            let rows = || rows.split(['/', '\n']).filter(|row| !row.is_empty());
            count(1, rows().count())?;
            for (line, row) in rows().zip(0..) {
                count(2, cells_of(line, first_cell).count())?;
                for (text, column) in cells_of(line, first_cell).zip(0..) {
                    last = Cell { block, layer, row, column };
                    if text != "." {
                        visit(last, text);
                    }
                }
            }
        }
        if block as usize >= side {
            return Err(format!("a picture may have at most {side} blocks"));
        }
    }
    Ok(Cuboid::around([Cell::ORIGIN, last]))
}

/// A user's picture as a message quotes it.
pub fn shown(picture: &str) -> String {
    excerpt(&picture.replace('\n', "/"))
}

fn squeezed(picture: &str) -> String {
    picture.replace(|mark: char| mark.is_whitespace() && mark != '\n', "")
}

/// The dimension that a picture is written in.
pub fn dimension(picture: &str) -> usize {
    2 + usize::from(picture.contains('|')) + usize::from(picture.contains("||"))
}

/// A warning, if a picture has an empty row that its writer may have meant as a gap.
pub fn warn_of_empty_rows(picture: &str) -> Option<String> {
    let one_line = squeezed(picture).replace("/\n", "/").replace("\n/", "/").replace('\n', "/");
    let layers: Vec<&str> = one_line.split('|').map(|layer| layer.trim_matches('/')).collect();
    let written = &layers.join("|");
    let first_row = written.split(['/', '|']).next()?;
    let gap = ".".repeat(cells_of(first_row, first_class).count());
    let reading = |filler: Option<&str>| {
        let rows =
            written.split('/').filter_map(|row| if row.is_empty() { filler } else { Some(row) });
        excerpt(&rows.collect::<Vec<_>>().join("/"))
    };
    written.contains("//").then(|| {
        format!(
            "\"{}\" has an empty row, and is read as \"{}\". To skip a row, write \"{}\".",
            excerpt(written),
            reading(None),
            reading(Some(&gap))
        )
    })
}

/// What a picture on one line has between two of its cells that follow one another.
pub fn separator(before: Cell, after: Cell) -> &'static str {
    let step = after - before;
    [(step.block, "||"), (step.layer, "|"), (step.row, "/")]
        .into_iter()
        .find_map(|(moved, separator)| (moved != 0).then_some(separator))
        .unwrap_or("")
}

/// The picture on one line, as configs write it.
pub fn inline(marks: impl IntoIterator<Item = (Cell, impl Display)>) -> String {
    joined(marks.into_iter().map(|(cell, mark)| (cell, mark.to_string())).collect(), ".")
}

fn joined(marks: BTreeMap<Cell, String>, blank: &str) -> String {
    let (low, _) = corners(marks.keys().copied());
    let mut text = String::new();
    let mut before = Cell::ORIGIN;
    for cell in Cuboid::around(marks.keys().copied()).cells() {
        text += separator(before, cell);
        text += marks.get(&(low + cell)).map_or(blank, |mark| mark);
        before = cell;
    }
    text
}

/// The picture on several lines, spaced and indented for a message. Layers stand side by side,
/// the first on the left, and blocks one under another.
pub fn draw(marks: impl IntoIterator<Item = (Cell, impl Display)>) -> String {
    /// Far-flung cells would make a picture too large to be of use.
    const MOST_DRAWN: usize = 1 << 20;
    let marks: Vec<_> = marks.into_iter().map(|(cell, mark)| (cell, mark.to_string())).collect();
    let around = Cuboid::around(marks.iter().map(|&(cell, _)| cell));
    if around.volume() > MOST_DRAWN {
        return format!("    ({around} cells, too many to draw)");
    }
    let width = marks.iter().map(|(_, mark)| mark.len()).max().unwrap_or(1);
    let spaced = |mark: &str| format!(" {mark:>width$}");
    let block = |block: &str| {
        let layers: Vec<Vec<&str>> =
            block.split('|').map(|layer| layer.split('/').collect()).collect();
        let line = |row: usize| {
            let parts: Vec<&str> = layers.iter().map(|layer| layer[row]).collect();
            format!("   {}", parts.join("  |"))
        };
        (0..layers[0].len()).map(line).collect::<Vec<_>>().join("\n")
    };
    let marks = marks.iter().map(|(cell, mark)| (*cell, spaced(mark))).collect();
    joined(marks, &spaced(".")).split("||").map(block).collect::<Vec<_>>().join("\n\n")
}

/// How a symbol is written: 0 to 9, then a to z, and then its number in braces.
pub fn name(symbol: u8) -> String {
    char::from_digit(symbol.into(), 36).map_or_else(|| format!("{{{symbol}}}"), String::from)
}

/// Some symbols, one after another.
pub fn spelled(symbols: impl IntoIterator<Item = u8>) -> String {
    symbols.into_iter().map(name).collect()
}

/// The names in a text, and each other character alone.
pub fn names_in(text: &str) -> impl Iterator<Item = &str> {
    cells_of(text, first_name)
}

/// The symbol with a name, if it is one of the alphabet.
pub fn named(text: &str, alphabet: usize) -> Result<u8, String> {
    let number = match text.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) {
        Some(number) => number.parse().ok(),
        None => text.parse().ok().and_then(|mark: char| mark.to_digit(36)),
    };
    match number {
        Some(symbol) if (symbol as usize) < alphabet => Ok(symbol as u8),
        _ => Err(format!(
            "'{}' is not a symbol: the alphabet is 0 to {}",
            excerpt(text).escape_debug(),
            name((alphabet - 1) as u8)
        )),
    }
}

/// The symbols that a text spells.
pub fn symbols_in(text: &str, alphabet: usize) -> Result<Vec<u8>, String> {
    names_in(text).map(|name| named(name, alphabet)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pictures_of_every_dimension_read_back() {
        for (picture, used) in [("1./.0", 2), ("../.1|1./1.", 3), ("1||.||0", 4), ("1|.||.|1", 4)] {
            assert_eq!((&inline(parse(picture).unwrap())[..], dimension(picture)), (picture, used));
        }
        assert_eq!(draw(parse("1./..|../.0").unwrap()), "    1 .  | . .\n    . .  | . 0");
        assert!(
            ["1/1|1", "11|1", "1|||1", "1| |1", "1|1||1", "1|"]
                .iter()
                .all(|bad| parse(bad).is_err())
        );
    }

    #[test]
    fn a_class_is_one_cell() {
        let WithClasses { size, cells } = parse_cells(9, "[4-7]0./.[^ 0].").unwrap();
        let texts: Vec<&str> = cells.iter().map(|(_, text)| &text[..]).collect();
        assert_eq!(texts, ["[4-7]", "0", "[^0]"]);
        assert_eq!(size, Cuboid::new(&[2, 3]));
        assert!(warn_of_empty_rows("[12]0//00").unwrap().ends_with("\"[12]0/../00\"."));
    }
}
