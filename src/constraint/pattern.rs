//! One forbidden pattern.

use std::fmt;

use crate::base::error::bail;
use crate::base::text::excerpt;
use crate::grid::{Cell, Mark, picture};
use crate::{Error, Result};

/// The most cells that name a symbol in one pattern.
const MAX_CELLS: usize = 64;

/// The cells that name a symbol, in raster order, with the last at the origin.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pattern {
    marks: Vec<Mark>,
}

impl Pattern {
    pub fn parse(text: &str, alphabet: usize) -> Result<Self> {
        let shown = excerpt(&text.replace('\n', "/"));
        let mut cells = Vec::new();
        for (cell, mark) in picture::parse(text).map_err(Error::Constraint)? {
            match picture::symbol(mark, alphabet) {
                Ok(symbol) => cells.push(Mark { cell, symbol }),
                Err(cause) => {
                    let fix = if mark.is_ascii_digit() {
                        "Raise `alphabet`."
                    } else {
                        "Write \".\" for any symbol."
                    };
                    bail!(Constraint, "in the pattern \"{shown}\", {cause}. {fix}")
                }
            }
        }
        if cells.is_empty() {
            bail!(Constraint, "the pattern \"{shown}\" names no symbol. Write one such as \"11\".");
        }
        if cells.len() > MAX_CELLS {
            bail!(TooLarge, "a forbidden pattern may name at most {MAX_CELLS} cells");
        }
        Ok(Self::anchored(cells))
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
