//! Patterns with one symbol in each cell.

use std::fmt;

use crate::grid::{Cell, Mark, picture};

/// The cells that name a symbol, in raster order, with the last at the origin.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Word {
    marks: Vec<Mark>,
}

impl Word {
    /// The word of one or more marks, wherever they lie.
    pub fn anchored(mut marks: Vec<Mark>) -> Self {
        marks.sort();
        let to_origin = -marks[marks.len() - 1].cell;
        Self { marks: marks.into_iter().map(|mark| mark + to_origin).collect() }
    }

    pub fn marks(&self) -> &[Mark] {
        &self.marks
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell> + Clone {
        self.marks.iter().map(|mark| mark.cell)
    }

    /// The marks, with the last in this cell.
    pub fn ending_at(&self, last: Cell) -> impl Iterator<Item = Mark> + Clone {
        self.marks.iter().map(move |&mark| mark + last)
    }

    pub fn picture(&self) -> impl Iterator<Item = (Cell, String)> {
        self.marks.iter().map(|mark| (mark.cell, picture::name(mark.symbol)))
    }
}

impl fmt::Display for Word {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&picture::inline(self.picture()))
    }
}
