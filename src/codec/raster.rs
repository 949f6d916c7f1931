//! A plain encoder laid over an array: the distribution of each cell, edges included.
//!
//! An array grows by *slices*: rows in 2-D, and layers in 3-D. All slices have one *section*.

use std::ops::Range;

use super::distribution::Distribution;
use super::lookup::Lookup;
use crate::constraint::{Pattern, Site};
use crate::encoder::Encoder;
use crate::grid::{Cell, Cuboid, corners};

pub struct Raster<'a> {
    encoder: &'a Encoder,
    lookup: &'a Lookup,
    section: Cuboid,
    pub width: usize,
    /// How far back each neighbor is.
    distances: Vec<usize>,
    /// The corners of the neighbors and the origin.
    reach: (Cell, Cell),
    /// One for each forbidden pattern.
    completions: Vec<Completion>,
}

/// Symbols that are banned where the rest of a pattern comes before them.
struct Completion {
    /// A bit for each.
    symbols: u64,
    /// Each with how far back it is.
    earlier: Vec<(Site, usize)>,
}

/// One row of an array.
pub struct Row {
    /// Its first cell.
    start: Cell,
    /// The columns whose cells have all their neighbors.
    pub interior: Range<usize>,
}

impl<'a> Raster<'a> {
    pub fn new(lookup: &'a Lookup, section: Cuboid) -> Self {
        let neighbors = lookup.encoder.contexts.neighbors();
        let placed = |&site: &Site| (site, distance(site.cell, section));
        let completion = |pattern: &Pattern| Completion {
            symbols: pattern.last_symbols().symbols().fold(0, |bits, symbol| bits | 1 << symbol),
            earlier: pattern.earlier().iter().map(placed).collect(),
        };
        Self {
            encoder: &lookup.encoder,
            lookup,
            section,
            width: section.sides.column as usize,
            distances: neighbors.iter().map(|&cell| distance(cell, section)).collect(),
            reach: corners(neighbors.iter().copied().chain([Cell::ORIGIN])),
            completions: lookup
                .encoder
                .contexts
                .constraint()
                .patterns()
                .iter()
                .map(completion)
                .collect(),
        }
    }

    /// Room for the distribution of a cell at an edge.
    pub fn spare(&self) -> Distribution {
        Distribution::certain(0, self.encoder.constraint().alphabet())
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

    /// The distribution of the cell after `before`, which has all its neighbors. `None` if they are illegal.
    #[inline(always)]
    pub fn inside(&self, before: &[u8]) -> Option<&Distribution> {
        let context = self.distances.iter().map(|distance| before[before.len() - distance]);
        self.lookup.get(context).map(|draw| &draw.distribution)
    }

    /// The uniform distribution of a cell that has only the neighbors that `has` admits. `None` at a dead end.
    pub fn at_edge<'s>(
        &self,
        before: &[u8],
        has: impl Fn(Cell) -> bool,
        spare: &'s mut Distribution,
    ) -> Option<&'s Distribution> {
        let holds = |(site, distance): &(Site, usize)| {
            let held = before.get(before.len().wrapping_sub(*distance));
            held.is_some_and(|&symbol| site.symbols.has(symbol)) && has(site.cell)
        };
        let completed = self.completions.iter().filter(|rest| rest.earlier.iter().all(holds));
        let all = (1u64 << self.encoder.constraint().alphabet()) - 1;
        let set = completed.fold(all, |set, banned| set & !banned.symbols);
        (set > 0).then(|| {
            spare.spread_over(set);
            &*spare
        })
    }

    /// The distribution of the cell after `before`, which is in `column` of `row`.
    #[inline(always)]
    pub fn in_array<'s>(
        &'s self,
        before: &[u8],
        row: &Row,
        column: usize,
        spare: &'s mut Distribution,
    ) -> Option<&'s Distribution> {
        if row.interior.contains(&column) {
            return self.inside(before);
        }
        let has = |step| self.holds(step, Cell { column: column as i32, ..row.start });
        self.at_edge(before, has, spare)
    }

    /// Appends a slice, whose tosses `toss` decides. `None` if an edge reaches a dead end.
    #[inline]
    pub fn fill_slice(
        &self,
        symbols: &mut Vec<u8>,
        spare: &mut Distribution,
        mut toss: impl FnMut(&Distribution) -> u8,
    ) -> Option<Inner> {
        let mut inner = Inner::default();
        for _ in 0..self.section.sides.row {
            let row = self.row(symbols.len() / self.width);
            inner.cells += row.interior.len();
            for column in 0..self.width {
                let distribution = self.in_array(symbols, &row, column, spare)?;
                inner.tosses +=
                    usize::from(distribution.is_toss() && row.interior.contains(&column));
                symbols.push(if distribution.is_toss() {
                    toss(distribution)
                } else {
                    distribution.likeliest[0]
                });
            }
        }
        Some(inner)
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
