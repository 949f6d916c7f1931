//! An encoder laid over rows of one width: the distribution of each cell, edges included.

use super::distribution::Distribution;
use crate::Result;
use crate::base::error::bail;
use crate::encoder::{Choice, Encoder};
use crate::grid::{Cell, Mark, Packing, corners};

/// Contexts of at most this many bits are looked up directly.
const DIRECT_BITS: u32 = 16;

pub struct Raster<'a> {
    encoder: &'a Encoder,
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

impl<'a> Raster<'a> {
    pub fn new(encoder: &'a Encoder, width: usize) -> Self {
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
            width,
            distances: neighbors.iter().map(|&cell| distance(cell, width)).collect(),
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

    /// The columns of a row whose cells have all their neighbors.
    pub fn interior(&self, row: usize) -> std::ops::Range<usize> {
        let (low, high) = self.reach;
        let end = if row < -low.row as usize {
            0
        } else {
            self.width.saturating_sub(high.column as usize)
        };
        -low.column as usize..end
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
                    .checked_sub(distance(cell, self.width))
                    .is_some_and(|at| before[at] == symbol)
        };
        let completed =
            constraint.patterns().iter().filter(|pattern| pattern.earlier().iter().all(holds));
        let set = completed.fold((1 << constraint.alphabet()) - 1, |set, pattern| {
            set & !(1 << pattern.last_symbol())
        });
        (set > 0).then(|| &self.distributions[set])
    }

    /// The distribution of the cell after `before`, which is in `column` of a row with this `interior`.
    #[inline]
    pub fn in_array(
        &self,
        before: &[u8],
        column: usize,
        interior: &std::ops::Range<usize>,
    ) -> Option<&Distribution> {
        match interior.contains(&column) {
            true => self.inside(before),
            false => self.at_edge(before, |cell| {
                column.checked_add_signed(cell.column as isize).is_some_and(|at| at < self.width)
            }),
        }
    }

    /// Appends a row, whose tosses `toss` decides. Returns how many were at cells with all their
    /// neighbors.
    #[inline]
    pub fn fill_row(
        &self,
        symbols: &mut Vec<u8>,
        mut toss: impl FnMut(&Distribution) -> u8,
    ) -> Result<usize> {
        let row = symbols.len() / self.width;
        let (interior, mut tosses) = (self.interior(row), 0);
        for column in 0..self.width {
            let Some(distribution) = self.in_array(symbols, column, &interior) else {
                bail!(
                    Failed,
                    "the array's edge reached a dead end at row {row}, column {column}: no symbol is \
                     allowed there. This constraint cannot always be filled up to an edge; another \
                     width may work."
                );
            };
            tosses += usize::from(distribution.is_toss() && interior.contains(&column));
            symbols.push(if distribution.is_toss() {
                toss(distribution)
            } else {
                distribution.likeliest[0]
            });
        }
        Ok(tosses)
    }
}

/// How many cells back in raster order a neighbor is, if its column exists.
fn distance(cell: Cell, width: usize) -> usize {
    (-(i64::from(cell.row) * width as i64 + i64::from(cell.column))).max(0) as usize
}
