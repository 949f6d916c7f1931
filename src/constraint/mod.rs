//! Constraints: forbidden patterns, built-in names, and the legal patterns of a shape.

pub mod builtin;
pub mod diagram;
mod pattern;
pub mod symmetry;
pub mod tile;

pub use pattern::Pattern;
use tile::Tile;

use crate::base::error::bail;
use crate::grid::Cell;
use crate::{Error, Result};

/// The largest alphabet: a symbol is one digit.
pub const MAX_ALPHABET: usize = 10;
/// The most forbidden patterns.
pub const MAX_PATTERNS: usize = 10_000;

/// An alphabet, and the patterns that a legal array may not contain.
#[derive(Clone, Debug)]
pub struct Constraint {
    name: Option<String>,
    alphabet: usize,
    /// Sorted, so that the order in a config does not matter.
    forbidden: Vec<Pattern>,
    tile: Option<Tile>,
}

impl Constraint {
    /// A built-in constraint, such as `kings`, `rll(2,inf)` or `coloring(4)`.
    pub fn named(name: &str) -> Result<Self> {
        let builtin = builtin::find(name)?;
        Ok(Self { name: Some(builtin.name), ..Self::new(builtin.alphabet, &builtin.forbidden)? })
    }

    /// A constraint on the symbols `0..alphabet`. In a pattern, `/` starts a row and `.` is any
    /// symbol.
    pub fn new(alphabet: usize, forbidden: &[impl AsRef<str>]) -> Result<Self> {
        check_alphabet(alphabet)?;
        if forbidden.len() > MAX_PATTERNS {
            bail!(TooLarge, "a constraint may have at most {MAX_PATTERNS} forbidden patterns");
        }
        let parsed = forbidden.iter().map(|picture| Pattern::parse(picture.as_ref(), alphabet));
        Ok(Self::of_patterns(alphabet, parsed.collect::<Result<_>>()?))
    }

    fn of_patterns(alphabet: usize, mut forbidden: Vec<Pattern>) -> Self {
        forbidden.sort();
        forbidden.dedup();
        Self { name: None, alphabet, forbidden, tile: None }
    }

    /// Gives a tile that repeats to a legal array, for a constraint where none is found.
    pub fn with_tile(self, picture: &str) -> Result<Self> {
        let tile = Tile::parse(picture, &self).map_err(Error::Constraint)?;
        Ok(Self { tile: Some(tile), ..self })
    }

    /// The number of symbols.
    pub fn alphabet(&self) -> usize {
        self.alphabet
    }

    /// The forbidden patterns, as [`Constraint::new`] takes them.
    pub fn forbidden(&self) -> Vec<String> {
        self.forbidden.iter().map(Pattern::to_string).collect()
    }

    pub(crate) fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    pub(crate) fn is_same(&self, other: &Self) -> bool {
        (self.alphabet, &self.forbidden) == (other.alphabet, &other.forbidden)
    }

    /// The built-in that has exactly these patterns, if there is one.
    pub(crate) fn builtin_name(&self) -> Option<String> {
        let same = |name: &String| Self::named(name).is_ok_and(|other| other.is_same(self));
        builtin::names_of_size(self.alphabet, self.forbidden.len()).find(same)
    }

    /// The built-in name, or else a short account of the patterns.
    pub(crate) fn title(&self) -> String {
        self.name.clone().unwrap_or_else(|| {
            let patterns = crate::base::text::excerpt(&self.forbidden().join(", "));
            format!("{} symbols without [{patterns}]", self.alphabet)
        })
    }

    pub(crate) fn patterns(&self) -> &[Pattern] {
        &self.forbidden
    }

    pub(crate) fn given_tile(&self) -> Option<&Tile> {
        self.tile.as_ref()
    }

    /// The constraint with rows and columns exchanged.
    pub(crate) fn transposed(&self) -> Self {
        let patterns = self.forbidden.iter().map(|p| p.moved(Cell::transposed));
        Self::of_patterns(self.alphabet, patterns.collect())
    }

    /// The neighbors that every valid encoder has, in raster order.
    pub(crate) fn least_neighbors(&self) -> Vec<Cell> {
        let mut cells: Vec<Cell> =
            self.forbidden.iter().flat_map(|p| p.earlier().iter().map(|mark| mark.cell)).collect();
        cells.sort();
        cells.dedup();
        cells
    }
}

pub(crate) fn check_alphabet(alphabet: usize) -> Result<()> {
    if !(2..=MAX_ALPHABET).contains(&alphabet) {
        bail!(Constraint, "the alphabet must have 2 to {MAX_ALPHABET} symbols, not {alphabet}");
    }
    Ok(())
}
