//! One forbidden pattern.

use std::fmt;

use crate::base::error::bail;
use crate::grid::{Cell, Mark, corners, picture};
use crate::{Error, Result};

/// The most cells that name a symbol in one pattern.
const MAX_CELLS: usize = 64;

/// The cells that name a symbol, in raster order, with the last at the origin.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pattern {
    marks: Vec<Mark>,
}

impl Pattern {
    /// Reads a picture that has no classes.
    pub fn parse(text: &str, alphabet: usize) -> Result<Self> {
        let mut marks = Vec::new();
        for (cell, mark) in picture::parse(text).map_err(Error::Constraint)? {
            let symbol = symbol(mark, alphabet).map_err(|cause| fault_in(text, &cause))?;
            marks.push(Mark { cell, symbol });
        }
        check_cell_count(text, marks.len())?;
        Ok(Self::anchored(marks))
    }

    /// The pattern of one or more marks, wherever they lie.
    pub fn anchored(mut marks: Vec<Mark>) -> Self {
        marks.sort();
        let to_origin = -marks[marks.len() - 1].cell;
        Self { marks: marks.into_iter().map(|mark| mark + to_origin).collect() }
    }

    pub fn moved(&self, image: impl Fn(Cell) -> Cell) -> Self {
        Self::anchored(
            self.marks.iter().map(|&mark| Mark { cell: image(mark.cell), ..mark }).collect(),
        )
    }

    pub fn renamed(&self, names: &[u8]) -> Self {
        let rename = |&mark: &Mark| Mark { symbol: names[usize::from(mark.symbol)], ..mark };
        Self { marks: self.marks.iter().map(rename).collect() }
    }

    pub fn marks(&self) -> &[Mark] {
        &self.marks
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell> + Clone {
        self.marks.iter().map(|mark| mark.cell)
    }

    /// All marks but the last.
    pub fn earlier(&self) -> &[Mark] {
        &self.marks[..self.marks.len() - 1]
    }

    pub fn last_symbol(&self) -> u8 {
        self.marks[self.marks.len() - 1].symbol
    }

    /// The marks, with the last in this cell.
    pub fn ending_at(&self, last: Cell) -> impl Iterator<Item = Mark> + Clone {
        self.marks.iter().map(move |&mark| mark + last)
    }

    pub fn picture(&self) -> impl Iterator<Item = (Cell, char)> {
        self.marks.iter().map(|mark| (mark.cell, picture::digit(mark.symbol)))
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&picture::inline(self.picture()))
    }
}

/// A pattern, and the center of the picture that it was written as.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Centered {
    pub pattern: Pattern,
    /// Doubled, since a center may lie between cells.
    pub twice_center: Cell,
}

impl Centered {
    /// For a picture with no border of dots.
    pub fn trimmed(pattern: Pattern) -> Self {
        let (low, high) = corners(pattern.cells());
        Self { pattern, twice_center: low + high }
    }
}

/// The least picture with that center.
impl fmt::Display for Centered {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (low, high) = corners(self.pattern.cells());
        let opposites = [low, high].map(|corner| (self.twice_center - corner, '.'));
        // A later mark replaces an earlier one.
        out.write_str(&picture::inline(opposites.into_iter().chain(self.pattern.picture())))
    }
}

/// The symbol of a mark in a pattern, or the cause and the fix.
pub(super) fn symbol(mark: char, alphabet: usize) -> std::result::Result<u8, String> {
    picture::symbol(mark, alphabet).map_err(|cause| {
        let fix = match mark {
            '0'..='9' => "Raise `alphabet`.",
            'a'..='z' | 'A'..='Z' => "Raise `alphabet`, or write \".\" for any symbol.",
            _ => "Write \".\" for any symbol.",
        };
        format!("{cause}. {fix}")
    })
}

pub(super) fn fault_in(text: &str, cause: &str) -> Error {
    Error::Constraint(format!("in the pattern \"{}\", {cause}", picture::shown(text)))
}

pub(super) fn check_cell_count(text: &str, cells: usize) -> Result<()> {
    if cells == 0 {
        let shown = picture::shown(text);
        bail!(Constraint, "the pattern \"{shown}\" names no symbol. Write one such as \"11\".");
    }
    if cells > MAX_CELLS {
        bail!(TooLarge, "a pattern may name at most {MAX_CELLS} cells");
    }
    Ok(())
}
