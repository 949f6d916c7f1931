//! Constraints: forbidden patterns, built-in names, and the legal patterns of a shape.

mod allowed;
mod alphabet;
pub mod builtin;
pub mod classes;
mod completions;
pub mod counts;
mod description;
pub mod diagram;
mod images;
mod pattern;
mod symbol_set;
pub mod symmetry;
mod template;
mod tile;
pub mod tiling;
mod wang;

pub use alphabet::{MAX_ALPHABET, check_alphabet};
use builtin::Builtin;
pub use completions::Completions;
pub use description::{Description, Refusal};
pub use images::Symmetry;
pub use pattern::{Centered, Pattern};
use rustc_hash::FxHashSet;
pub use tile::Tile;

use crate::Result;
use crate::base::error::bail;
use crate::grid::{AXES, Cell, Cuboid};

/// The most forbidden patterns.
pub const MAX_PATTERNS: usize = 10_000;

/// An alphabet, and the patterns that a legal array may not contain.
#[derive(Clone, Debug)]
pub struct Constraint {
    name: Option<String>,
    alphabet: usize,
    dimension: usize,
    /// Sorted, so that the order in a config does not matter.
    forbidden: Vec<Pattern>,
    /// The same patterns, kept only if a border of dots moves the center of some picture.
    centered: Option<Vec<Centered>>,
    tile: Option<Tile>,
}

impl Constraint {
    /// A built-in constraint in 2-D, such as `kings`, `rll(2,inf)` or `coloring(4)`.
    pub fn named(name: &str) -> Result<Self> {
        Self::named_in(name, 2)
    }

    /// A built-in constraint in 2, 3 or 4 dimensions. `hard-hexagon` and `rwim` stay in each layer.
    pub fn named_in(name: &str, dimension: usize) -> Result<Self> {
        check_dimension(dimension)?;
        let Builtin { name, alphabet, forbidden } = builtin::find(name, dimension)?;
        let parsed = forbidden.iter().map(|picture| Pattern::parse(picture, alphabet));
        let patterns = parsed.collect::<Result<_>>()?;
        Ok(Self { name: Some(name), ..Self::of_patterns(alphabet, dimension, patterns) })
    }

    pub(crate) fn of_patterns(
        alphabet: usize,
        dimension: usize,
        mut forbidden: Vec<Pattern>,
    ) -> Self {
        forbidden.sort();
        forbidden.dedup();
        Self { name: None, alphabet, dimension, forbidden, centered: None, tile: None }
    }

    /// The same patterns, in arrays of a higher dimension.
    pub fn with_dimension(self, dimension: usize) -> Result<Self> {
        check_dimension_holds(dimension, self.dimension)?;
        // A name stands for other patterns there.
        Ok(Self { name: self.name.filter(|_| dimension == self.dimension), dimension, ..self })
    }

    /// Whether a forbidden pattern can hold both this cell and the origin or a later one.
    pub(crate) fn ties_to_the_future(&self, cell: Cell) -> bool {
        self.patterns().iter().flat_map(Pattern::cells).any(|back| cell - back >= Cell::ORIGIN)
    }

    /// The number of symbols.
    pub fn alphabet(&self) -> usize {
        self.alphabet
    }

    /// The number of axes of its arrays: 2, 3 or 4.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The forbidden patterns, as [`Constraint::new`] takes them. They hold no classes.
    pub fn forbidden(&self) -> Vec<String> {
        self.forbidden.iter().map(Pattern::to_string).collect()
    }

    pub(crate) fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    pub(crate) fn is_same(&self, other: &Self) -> bool {
        (self.alphabet, self.dimension, &self.forbidden)
            == (other.alphabet, other.dimension, &other.forbidden)
    }

    /// The built-in that has exactly these patterns, if there is one.
    pub fn builtin_name(&self) -> Option<String> {
        let same = |name: &String| {
            Self::named_in(name, self.dimension).is_ok_and(|other| other.is_same(self))
        };
        builtin::names_of_size(self.alphabet, self.forbidden.len() / self.dimension).find(same)
    }

    /// The built-in name, or else a short account of the patterns.
    pub fn title(&self) -> String {
        let title = self.name.clone().unwrap_or_else(|| {
            let patterns = crate::base::text::excerpt(&self.forbidden().join(", "));
            format!("{} symbols without [{patterns}]", self.alphabet)
        });
        title + &self.where_it_lives()
    }

    /// " in 3-D", or nothing in 2-D.
    pub(crate) fn where_it_lives(&self) -> String {
        if self.dimension > 2 { format!(" in {}-D", self.dimension) } else { String::new() }
    }

    /// The least box that each pattern fits in.
    pub(crate) fn span(&self) -> Cuboid {
        let spans = self.forbidden.iter().map(|pattern| Cuboid::around(pattern.cells()).sides);
        Cuboid { sides: spans.fold(Cuboid::new(&[]).sides, |all, sides| all.zip(sides, i32::max)) }
    }

    pub(crate) fn patterns(&self) -> &[Pattern] {
        &self.forbidden
    }

    /// Each pattern with the center of its picture, once for each center that it was given, sorted.
    pub(crate) fn centered(&self) -> Vec<Centered> {
        let trimmed = || self.forbidden.iter().cloned().map(Centered::trimmed).collect();
        self.centered.clone().unwrap_or_else(trimmed)
    }

    pub(crate) fn given_tile(&self) -> Option<&Tile> {
        self.tile.as_ref()
    }

    /// The constraint with its axes in another order, as for [`Cell::permuted`].
    pub(crate) fn permuted(&self, order: [usize; AXES]) -> Self {
        let patterns =
            self.forbidden.iter().map(|pattern| pattern.moved(|cell| cell.permuted(order)));
        Self::of_patterns(self.alphabet, self.dimension, patterns.collect())
    }

    /// The neighbors that every valid encoder has, in raster order.
    pub(crate) fn least_neighbors(&self) -> Vec<Cell> {
        let earlier = self.forbidden.iter().flat_map(Pattern::earlier).map(|mark| mark.cell);
        let mut cells = Vec::from_iter(FxHashSet::from_iter(earlier));
        cells.sort();
        cells
    }

    /// The cells of each pattern, with those of patterns that differ only in symbols listed once.
    pub(crate) fn outlines(&self) -> Vec<Vec<Cell>> {
        let outlines = self.forbidden.iter().map(|pattern| pattern.cells().collect::<Vec<_>>());
        let mut outlines = Vec::from_iter(FxHashSet::from_iter(outlines));
        outlines.sort();
        outlines
    }
}

pub(crate) fn check_dimension(dimension: usize) -> Result<()> {
    if !(2..=AXES).contains(&dimension) {
        bail!(Constraint, "the dimension must be 2, 3 or 4, not {dimension}");
    }
    Ok(())
}

fn check_dimension_holds(dimension: usize, of_patterns: usize) -> Result<()> {
    check_dimension(dimension)?;
    if dimension < of_patterns {
        bail!(
            Constraint,
            "the patterns are {of_patterns}-D, so the dimension must be {of_patterns} or more"
        );
    }
    Ok(())
}
