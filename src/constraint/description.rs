//! Constraints as people state them.

use super::At;
use super::graph::Edge;
use super::images::Symmetry;
use super::statement::{Constraint, pictures};
use crate::Result;
use crate::grid::AXES;

/// A constraint in the terms of a config's `[constraint]` table, for [`Constraint::described`].
///
/// ```
/// use bitstuff::{Constraint, Description, Symmetry};
///
/// # fn main() -> bitstuff::Result<()> {
/// let mut description = Description::default();
/// description.allowed = vec!["00".into(), "01".into()];
/// description.symmetries = vec![Symmetry::Rotations];
/// assert_eq!(Constraint::described(&description)?.forbidden(), ["1/1", "11"]);
///
/// let mut even = Description::default();
/// let edges = [("a", 1, "a"), ("a", 0, "b"), ("b", 0, "a")];
/// even.graph = edges.map(|(from, symbol, to)| (from.into(), symbol, to.into())).to_vec();
/// assert_eq!(Constraint::described(&even)?.count(3, 3)?, "240");
/// # Ok(())
/// # }
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Description {
    /// The number of symbols. By default 2.
    pub alphabet: usize,
    /// Patterns that may not occur, as [`Constraint::new`] takes them.
    pub forbidden: Vec<String>,
    /// Of each shape that is listed here, all other patterns are forbidden. A shape is the cells
    /// that a picture names, or those of a picture of its size that names them and more.
    pub allowed: Vec<String>,
    /// The images to add to both lists, and to the weighted patterns.
    pub symmetries: Vec<Symmetry>,
    /// By default, the highest that a pattern, a graph or the period uses. Symmetries act on all of its axes.
    pub dimension: Option<usize>,
    /// A tile for each symbol, as its colors to the north, east, south and west.
    pub wang_tiles: Vec<[String; 4]>,
    /// Edges, each as a vertex, a symbol and the next vertex. Each line of an array, along every
    /// axis, spells a walk from any vertex.
    pub graph: Vec<Edge>,
    /// A graph for the rows alone, in place of `graph`.
    pub rows: Vec<Edge>,
    /// One for the columns.
    pub columns: Vec<Edge>,
    /// One for the lines through the layers.
    pub layers: Vec<Edge>,
    /// In 4-D, one for the lines through the blocks.
    pub blocks: Vec<Edge>,
    /// For each symbol, the one that an array shows. If there are any, the symbols are hidden.
    pub labels: Vec<u8>,
    /// The sides of a box of phases. An array's first cell has phase 0.
    pub period: Vec<usize>,
    /// Patterns that are forbidden at some of those phases.
    pub at: Vec<At>,
    /// Patterns of the symbols that an array shows, each with a weight from 1e-9 to 1e9. An array's weight
    /// is their product over each place where each occurs, and every bound is then on the *pressure*: the
    /// logarithm of the legal arrays' total weight, for each cell.
    pub weights: Vec<(String, f64)>,
    /// What summaries and reports call it.
    pub title: Option<String>,
}

impl Default for Description {
    fn default() -> Self {
        Self {
            alphabet: 2,
            forbidden: Vec::new(),
            allowed: Vec::new(),
            symmetries: Vec::new(),
            dimension: None,
            wang_tiles: Vec::new(),
            graph: Vec::new(),
            rows: Vec::new(),
            columns: Vec::new(),
            layers: Vec::new(),
            blocks: Vec::new(),
            labels: Vec::new(),
            period: Vec::new(),
            at: Vec::new(),
            weights: Vec::new(),
            title: None,
        }
    }
}

impl Description {
    /// The graph that is given for each axis alone.
    pub(crate) fn lines(&self) -> [&Vec<Edge>; AXES] {
        [&self.blocks, &self.layers, &self.columns, &self.rows]
    }

    pub(crate) fn lines_mut(&mut self) -> [&mut Vec<Edge>; AXES] {
        [&mut self.blocks, &mut self.layers, &mut self.columns, &mut self.rows]
    }
}

impl Constraint {
    /// A constraint on the symbols `0..alphabet`, which are written 0 to 9 and then a to z.
    ///
    /// In a pattern, `/` starts a row, `|` a layer and `||` a block, `.` is any symbol, and a class
    /// such as `[4-7]` or `[^0]` is one cell. The dimension is the highest that a pattern uses.
    pub fn new(alphabet: usize, forbidden: &[impl AsRef<str>]) -> Result<Self> {
        let forbidden = forbidden.iter().map(|picture| picture.as_ref().to_owned()).collect();
        Self::described(&Description { alphabet, forbidden, ..Description::default() })
    }

    /// The constraint that a description states.
    pub fn described(description: &Description) -> Result<Self> {
        description.expanded().map_err(|refusal| refusal.error)
    }

    /// A description that gives it back, with all its patterns under `forbidden`.
    pub fn description(&self) -> Description {
        let dimension = self.dimension();
        let mut description = Description {
            alphabet: self.everywhere.alphabet(),
            forbidden: self.forbidden(),
            dimension: Some(dimension),
            labels: self.labels.clone().unwrap_or_default(),
            weights: pictures(self.stated_weights()),
            title: self.title.clone(),
            ..Description::default()
        };
        let edges =
            self.graphs.each_ref().map(|own| own.as_ref().map_or(&[][..], |own| own.edges()));
        match edges[AXES - dimension..].iter().all(|own| *own == edges[AXES - 1]) {
            true => description.graph = edges[AXES - 1].to_vec(),
            false => description
                .lines_mut()
                .into_iter()
                .zip(edges)
                .for_each(|(to, own)| *to = own.to_vec()),
        }
        if let Some(period) = &self.period {
            let sides = period.size.sides.coordinates(dimension);
            description.period = sides.into_iter().map(|side| side as usize).collect();
            description.at = period.rules(dimension);
        }
        description
    }
}
