//! An encoder laid over an array: the distribution of each cell, edges included.
//!
//! An array grows by *slices*: rows in 2-D, and layers in 3-D. All slices have one *section*.

use std::ops::Range;

use super::array::Array;
use super::distribution::Distribution;
use crate::Result;
use crate::base::error::bail;
use crate::encoder::{Choice, Encoder};
use crate::grid::{Cell, Cuboid, Mark, Packing, corners};

/// Contexts of at most this many bits are looked up directly.
const DIRECT_BITS: u32 = 16;

pub struct Raster<'a> {
    encoder: &'a Encoder,
    section: Cuboid,
    pub width: usize,
    /// How far back each neighbor is.
    distances: Vec<usize>,
    /// The corners of the neighbors and the origin.
    reach: (Cell, Cell),
    /// A uniform distribution for each set of symbols, by its bits, and then one for each free context.
    distributions: Vec<Distribution>,
    /// For each packed context, its distribution, or 0 if it is illegal. Empty where there are too many.
    direct: Vec<u32>,
    bits: u32,
}

/// One row of an array.
pub struct Row {
    /// Its first cell.
    start: Cell,
    /// The columns whose cells have all their neighbors.
    pub interior: Range<usize>,
}

impl<'a> Raster<'a> {
    pub fn new(encoder: &'a Encoder, section: Cuboid) -> Self {
        let (contexts, alphabet) = (&encoder.contexts, encoder.contexts.alphabet());
        let uniform = |set: usize| {
            let symbols: Vec<u8> =
                (0..alphabet as u8).filter(|symbol| set >> symbol & 1 == 1).collect();
            Distribution::new(&symbols, &vec![1.0 / symbols.len() as f64; symbols.len()])
        };
        let of_context = |free| {
            Distribution::new(
                contexts.allowed(free),
                &encoder.probabilities_in(free).collect::<Vec<_>>(),
            )
        };
        let (neighbors, packing) = (contexts.neighbors(), Packing::new(alphabet));
        let mut raster = Self {
            encoder,
            section,
            width: section.sides.column as usize,
            distances: neighbors.iter().map(|&cell| distance(cell, section)).collect(),
            reach: corners(neighbors.iter().copied().chain([Cell::ORIGIN])),
            distributions: (0..1 << alphabet)
                .map(uniform)
                .chain((0..contexts.free_count()).map(of_context))
                .collect(),
            direct: Vec::new(),
            bits: packing.symbol_at(1, 1).ilog2(),
        };
        if raster.bits * neighbors.len() as u32 <= DIRECT_BITS {
            let distribution = |packed| {
                let symbols = packing.unpack(packed, neighbors.len());
                let fits = symbols.iter().all(|&symbol| usize::from(symbol) < alphabet);
                if fits { raster.number(symbols.into_iter().rev()) as u32 } else { 0 }
            };
            raster.direct =
                (0..1 << (raster.bits * neighbors.len() as u32)).map(distribution).collect();
        }
        raster
    }

    fn number(&self, context: impl Iterator<Item = u8>) -> usize {
        match self.encoder.contexts.choice(context) {
            Some(Choice::Forced(symbol)) => 1 << symbol,
            Some(Choice::Free(free)) => (1 << self.encoder.contexts.alphabet()) + free as usize,
            None => 0,
        }
    }

    /// Whether any context is a toss.
    pub fn has_tosses(&self) -> bool {
        self.distributions[1 << self.encoder.contexts.alphabet()..]
            .iter()
            .any(Distribution::is_toss)
    }

    /// The cells before the first that has all its neighbors, where rows run on into one another.
    pub fn farthest(&self) -> usize {
        self.distances.iter().copied().max().unwrap_or(0)
    }

    /// The cells of a slice.
    pub fn slice(&self) -> usize {
        self.section.volume()
    }

    fn is_flat(&self) -> bool {
        self.encoder.constraint().dimension() == 2
    }

    /// The row with this number, counted through all layers.
    pub fn row(&self, line: usize) -> Row {
        let rows = self.section.sides.row as usize;
        let start = match self.is_flat() {
            true => Cell::new(line as i32, 0),
            false => Cell::at(&[(line / rows) as i32, (line % rows) as i32, 0]),
        };
        let (low, high) = self.reach;
        let has_rows =
            [low, high].into_iter().all(|corner| self.holds(Cell { column: 0, ..corner }, start));
        let end = if has_rows { self.width.saturating_sub(high.column as usize) } else { 0 };
        Row { start, interior: -low.column as usize..end }
    }

    /// Whether the array has the cell one `step` from `cell`, if that comes before it.
    fn holds(&self, step: Cell, cell: Cell) -> bool {
        let Cell { layer, row, column, .. } = cell + step;
        let sides = self.section.sides;
        layer >= 0
            && row >= 0
            && (self.is_flat() || row < sides.row)
            && (0..sides.column).contains(&column)
    }

    /// The array of some whole slices.
    pub fn array(&self, symbols: Vec<u8>) -> Result<Array> {
        match self.is_flat() {
            true => Array::new(self.width, symbols),
            false => Array::with_layers(self.section.sides.row as usize, self.width, symbols),
        }
    }

    /// The distribution of the cell after `before`, which has all its neighbors. `None` if they are illegal.
    #[inline]
    pub fn inside(&self, before: &[u8]) -> Option<&Distribution> {
        let context = self.distances.iter().map(|distance| before[before.len() - distance]);
        let number = match self.direct.is_empty() {
            true => self.number(context),
            false => {
                self.direct
                    [context.fold(0, |packed, symbol| packed << self.bits | usize::from(symbol))]
                    as usize
            }
        };
        (number > 0).then(|| &self.distributions[number])
    }

    /// The uniform distribution of a cell that has only the neighbors that `has` admits. `None` at a dead end.
    pub fn at_edge(&self, before: &[u8], has: impl Fn(Cell) -> bool) -> Option<&Distribution> {
        let constraint = self.encoder.constraint();
        let holds = |&Mark { cell, symbol }: &Mark| {
            has(cell)
                && before
                    .len()
                    .checked_sub(distance(cell, self.section))
                    .is_some_and(|at| before[at] == symbol)
        };
        let completed =
            constraint.patterns().iter().filter(|pattern| pattern.earlier().iter().all(holds));
        let set = completed.fold((1 << constraint.alphabet()) - 1, |set, pattern| {
            set & !(1 << pattern.last_symbol())
        });
        (set > 0).then(|| &self.distributions[set])
    }

    /// The distribution of the cell after `before`, which is in `column` of `row`.
    #[inline]
    pub fn in_array(&self, before: &[u8], row: &Row, column: usize) -> Option<&Distribution> {
        match row.interior.contains(&column) {
            true => self.inside(before),
            false => self.at_edge(before, |step| {
                self.holds(step, Cell { column: column as i32, ..row.start })
            }),
        }
    }

    /// Appends a slice, whose tosses `toss` decides.
    #[inline]
    pub fn fill_slice(
        &self,
        symbols: &mut Vec<u8>,
        mut toss: impl FnMut(&Distribution) -> u8,
    ) -> Result<Inner> {
        let mut inner = Inner::default();
        for _ in 0..self.section.sides.row {
            let row = self.row(symbols.len() / self.width);
            inner.cells += row.interior.len();
            for column in 0..self.width {
                let Some(distribution) = self.in_array(symbols, &row, column) else {
                    let layer = if self.is_flat() {
                        String::new()
                    } else {
                        format!("layer {}, ", row.start.layer)
                    };
                    bail!(
                        Failed,
                        "the array's edge reached a dead end at {layer}row {}, column {column}: no symbol is allowed there. This \
                         constraint cannot always be filled up to an edge; another width may work.",
                        row.start.row
                    );
                };
                inner.tosses +=
                    usize::from(distribution.is_toss() && row.interior.contains(&column));
                symbols.push(if distribution.is_toss() {
                    toss(distribution)
                } else {
                    distribution.likeliest[0]
                });
            }
        }
        Ok(inner)
    }
}

/// The cells of a slice that have all their neighbors, and the tosses among them.
#[derive(Default)]
pub struct Inner {
    pub cells: usize,
    pub tosses: usize,
}

/// How many cells back in raster order a neighbor is, if the array has it.
fn distance(cell: Cell, section: Cuboid) -> usize {
    (-section.offset(cell)).max(0) as usize
}
