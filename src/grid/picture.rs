//! Pictures: rows of marks, where "/" or a new line starts a row and "." is no mark.

use super::{Cell, corners};
use crate::base::text::excerpt;

/// The most rows or columns in a picture, and the farthest that a neighbor may be.
pub const MAX_SIDE: usize = 64;

/// The marks of a picture in raster order. Blanks and empty lines count for nothing.
pub fn parse(picture: &str) -> Result<Vec<(Cell, char)>, String> {
    parse_within(MAX_SIDE, picture)
}

/// As [`parse`], with another limit on the sides.
pub fn parse_within(side: usize, picture: &str) -> Result<Vec<(Cell, char)>, String> {
    let rows = picture.split(['/', '\n']).filter(|row| !row.trim().is_empty());
    let mut marks = Vec::new();
    let mut width = None;
    for (row, line) in rows.enumerate() {
        let line: Vec<char> =
            line.chars().filter(|mark| !mark.is_whitespace()).take(side + 1).collect();
        if row >= side || line.len() > side {
            return Err(format!("a picture may have at most {side} rows and columns"));
        }
        if *width.get_or_insert(line.len()) != line.len() {
            let picture = excerpt(&picture.replace('\n', "/"));
            return Err(format!(
                "the rows of \"{picture}\" differ in length. Fill the short ones with \".\"."
            ));
        }
        let placed = line.into_iter().enumerate().filter(|&(_, mark)| mark != '.');
        marks.extend(placed.map(|(column, mark)| (Cell::new(row as i32, column as i32), mark)));
    }
    Ok(marks)
}

/// A warning, if a picture has an empty row that its writer may have meant as a gap.
pub fn warn_of_empty_rows(picture: &str) -> Option<String> {
    let squeezed = picture.replace(|mark: char| mark.is_whitespace() && mark != '\n', "");
    let one_line = squeezed.replace("/\n", "/").replace("\n/", "/").replace('\n', "/");
    let written = one_line.trim_matches('/');
    let gap = ".".repeat(written.split('/').next()?.chars().count());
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

/// The rows of the picture of some marks.
fn rows(marks: impl IntoIterator<Item = (Cell, char)>) -> Vec<Vec<char>> {
    let marks: Vec<_> = marks.into_iter().collect();
    let (low, high) = corners(marks.iter().map(|&(cell, _)| cell));
    let size = high - low + Cell::new(1, 1);
    let mut rows = vec![vec!['.'; size.column as usize]; size.row as usize];
    for (cell, mark) in marks {
        let place = cell - low;
        rows[place.row as usize][place.column as usize] = mark;
    }
    rows
}

/// The picture on one line, as configs write it.
pub fn inline(marks: impl IntoIterator<Item = (Cell, char)>) -> String {
    rows(marks).iter().map(String::from_iter).collect::<Vec<_>>().join("/")
}

/// The picture on several lines, spaced and indented for a message.
pub fn draw(marks: impl IntoIterator<Item = (Cell, char)>) -> String {
    let line = |row: &Vec<char>| row.iter().flat_map(|&mark| [' ', mark]).collect::<String>();
    rows(marks).iter().map(|row| format!("   {}", line(row))).collect::<Vec<_>>().join("\n")
}

/// The mark of a symbol.
pub fn digit(symbol: u8) -> char {
    char::from(b'0' + symbol)
}

/// The symbol of a mark, if it is one of the alphabet.
pub fn symbol(mark: char, alphabet: usize) -> Result<u8, String> {
    match mark.to_digit(10) {
        Some(symbol) if (symbol as usize) < alphabet => Ok(symbol as u8),
        _ => Err(format!("{mark:?} is not a symbol: the alphabet is 0 to {}", alphabet - 1)),
    }
}
