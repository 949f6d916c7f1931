//! Arrays of symbols.

use crate::Result;
use crate::base::error::bail;
use crate::base::{memory, text};
use crate::constraint::Constraint;

/// The most cells in an array.
pub const MAX_CELLS: usize = 2_000_000_000;

/// A rectangle of symbols, or in 3-D a stack of them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Array {
    pub(super) columns: usize,
    /// The rows of a layer. `None` in 2-D.
    pub(super) layer_rows: Option<usize>,
    pub(super) symbols: Vec<u8>,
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
        Ok(Self { columns, layer_rows: None, symbols })
    }

    /// The 3-D array whose layers, each of `rows` by `columns`, follow one another in `symbols`.
    pub fn with_layers(rows: usize, columns: usize, symbols: Vec<u8>) -> Result<Self> {
        let flat = Self::new(columns, symbols)?;
        if !flat.rows().is_multiple_of(rows) {
            bail!(
                Input,
                "an array needs whole layers, and this has {} rows in layers of {rows}",
                flat.rows()
            );
        }
        Ok(Self { layer_rows: Some(rows), ..flat })
    }

    /// The array whose slices have one side, or two.
    pub(super) fn of_slices(section: &[usize], symbols: Vec<u8>) -> Result<Self> {
        match *section {
            [rows, columns] => Self::with_layers(rows, columns, symbols),
            _ => Self::new(section[0], symbols),
        }
    }

    /// The number of layers, which is 1 in 2-D.
    pub fn layers(&self) -> usize {
        self.symbols.len() / self.columns / self.rows()
    }

    /// The number of rows, in each layer.
    pub fn rows(&self) -> usize {
        self.layer_rows.unwrap_or(self.symbols.len() / self.columns)
    }

    /// Its sides, the columns last.
    pub fn sides(&self) -> Vec<usize> {
        self.layer_rows
            .map(|_| self.layers())
            .into_iter()
            .chain([self.rows(), self.columns])
            .collect()
    }

    /// Its sides, as in "4x6".
    pub(crate) fn size(&self) -> String {
        text::sides(&self.sides())
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The symbols, in raster order.
    pub fn symbols(&self) -> &[u8] {
        &self.symbols
    }

    pub(super) fn require_alphabet(&self, alphabet: usize) -> Result<()> {
        let is_outside = |symbol: u8| usize::from(symbol) >= alphabet;
        // The greatest is found many cells at a time, and a position only one by one.
        if is_outside(self.symbols.iter().copied().fold(0, u8::max))
            && let Some(at) = self.symbols.iter().copied().position(is_outside)
        {
            let (line, column) = (at / self.columns, at % self.columns);
            let layer =
                self.layer_rows.map_or(String::new(), |rows| format!("layer {}, ", line / rows));
            let (row, symbol) = (line % self.rows(), self.symbols[at]);
            bail!(
                Input,
                "{layer}row {row}, column {column} holds {symbol}, and the alphabet is 0 to {}",
                alphabet - 1
            );
        }
        Ok(())
    }

    /// Fails unless it can be an array of this constraint. A 2-D array can be one layer.
    pub(super) fn require_fit(&self, constraint: &Constraint) -> Result<()> {
        require_arrays(constraint)?;
        if constraint.dimension() == 2 && self.layers() > 1 {
            bail!(
                Input,
                "the array is {}, and the constraint is 2-D. Give one layer, or set `dimension = 3`.",
                self.size()
            );
        }
        self.require_alphabet(constraint.alphabet())
    }
}

/// The most cells that encoding may write, given the memory.
pub(super) struct CellLimit(usize);

impl CellLimit {
    pub fn at_hand() -> Self {
        Self(MAX_CELLS.min(memory::available() as usize / 3))
    }

    pub fn check(&self, cells: usize) -> Result<()> {
        if cells > self.0 {
            bail!(
                TooLarge,
                "the array would pass {} cells. Write it as pages, with --page.",
                text::count(self.0 as u64)
            );
        }
        Ok(())
    }
}

/// Fails in a dimension whose arrays cannot be held.
pub fn require_arrays(constraint: &Constraint) -> Result<()> {
    if constraint.dimension() > 3 {
        bail!(
            Input,
            "arrays have two or three dimensions, so encoding, decoding and checking do not work in 4-D. `simulate` does."
        );
    }
    Ok(())
}
