//! Arrays of symbols, and where they break a constraint.

use crate::Result;
use crate::base::error::bail;
use crate::constraint::{Constraint, Pattern};
use crate::grid::{Cell, corners};

/// The most cells in an array.
pub const MAX_CELLS: usize = 2_000_000_000;

/// A rectangle of symbols.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Array {
    pub(super) columns: usize,
    pub(super) symbols: Vec<u8>,
}

/// A forbidden pattern inside an array.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// The pattern's top row, counted from 0.
    pub row: usize,
    /// The pattern's left column, counted from 0.
    pub column: usize,
    /// The pattern, as [`Constraint::new`] takes it.
    pub pattern: String,
}

impl Array {
    /// The array whose rows, each `columns` long, follow one another in `symbols`.
    pub fn new(columns: usize, symbols: Vec<u8>) -> Result<Self> {
        if symbols.is_empty() || !symbols.len().is_multiple_of(columns) {
            bail!(
                Input,
                "an array needs one or more whole rows, and this has {} cells in rows of {columns}",
                symbols.len()
            );
        }
        Ok(Self { columns, symbols })
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.symbols.len() / self.columns
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The symbols, row by row.
    pub fn symbols(&self) -> &[u8] {
        &self.symbols
    }

    pub(super) fn require_alphabet(&self, alphabet: usize) -> Result<()> {
        if let Some(at) = self.symbols.iter().position(|&symbol| usize::from(symbol) >= alphabet) {
            let (row, column, symbol) = (at / self.columns, at % self.columns, self.symbols[at]);
            bail!(
                Input,
                "row {row}, column {column} holds {symbol}, and the alphabet is 0 to {}",
                alphabet - 1
            );
        }
        Ok(())
    }

    /// Each forbidden pattern that lies wholly inside, in raster order of its top left corner.
    /// It fails if a symbol is outside the alphabet.
    pub fn violations<'a>(
        &'a self,
        constraint: &Constraint,
    ) -> Result<impl Iterator<Item = Violation> + use<'a>> {
        self.require_alphabet(constraint.alphabet())?;
        let placed = constraint.patterns().iter().map(|pattern| Placed::new(pattern, self.columns));
        let patterns: Vec<Placed> = placed.collect();
        Ok((0..self.rows()).flat_map(move |row| {
            let mut found: Vec<Violation> =
                patterns.iter().flat_map(|pattern| pattern.violations(self, row)).collect();
            found.sort_by_key(|violation| violation.column);
            found
        }))
    }
}

/// A forbidden pattern, laid over rows of one width.
struct Placed {
    picture: String,
    /// The step from its top left corner to its bottom right one.
    extent: Cell,
    /// How far after that corner each of its symbols is.
    symbols: Vec<(usize, u8)>,
}

impl Placed {
    fn new(pattern: &Pattern, columns: usize) -> Self {
        let (low, high) = corners(pattern.cells());
        let offset =
            |cell: Cell| (cell - low).row as usize * columns + (cell - low).column as usize;
        let symbols = pattern.marks().iter().map(|mark| (offset(mark.cell), mark.symbol)).collect();
        Self { picture: pattern.to_string(), extent: high - low, symbols }
    }

    /// Its occurrences whose top is in this row.
    fn violations(&self, array: &Array, row: usize) -> impl Iterator<Item = Violation> {
        let fits = row + (self.extent.row as usize) < array.rows();
        let columns =
            if fits { array.columns.saturating_sub(self.extent.column as usize) } else { 0 };
        let rest = &array.symbols[row * array.columns..];
        let lies_at = move |column: &usize| {
            self.symbols.iter().all(|&(at, symbol)| rest[column + at] == symbol)
        };
        let violation = move |column| Violation { row, column, pattern: self.picture.clone() };
        (0..columns).filter(lies_at).map(violation)
    }
}
