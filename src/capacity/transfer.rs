//! Filling a strip one cell at a time, remembering only the cells that a later one must see.
//!
//! A strip goes on along the constraint's first axis. Past 2-D it is a prism, and a "row" is a
//! whole cross-section.

use super::step::Step;
use crate::constraint::classes::stand_ins;
use crate::constraint::{Completions, Pattern, Subshift, SymbolSet};
use crate::grid::{AXES, Cell, Cuboid, Packing, corners};

/// The most cells in a cross-section.
const MAX_SECTION: usize = 10_000;
/// The most patterns times cells of a cross-section, which bounds the memory of the rules.
const MAX_ENDINGS: usize = 10_000_000;

/// A forbidden pattern that ends in some column.
struct Ending<'a> {
    pattern: &'a Pattern,
    /// The cell of the cross-section that its origin is in.
    at: Cell,
    /// The rows above that it needs.
    height: usize,
}

/// The rules of a strip of one width. A state holds the latest cells, the newest lowest.
pub struct Strip<'a> {
    /// The cells of a row.
    pub width: usize,
    section: Cuboid,
    first_axis: usize,
    /// For each symbol, the one that a state remembers.
    stand_ins: Vec<u8>,
    packing: Packing,
    endings: Vec<Vec<Ending<'a>>>,
    /// After each column, the cells that later ones test.
    needed: Vec<u128>,
}

impl<'a> Strip<'a> {
    /// The strip of a cross-section, whose opposite faces meet along the axes that `wrap` names.
    /// `None` if a state would not fit in a packed pattern, or the rules would be too many.
    pub fn new(constraint: &'a Subshift, section: Cuboid, wrap: [bool; AXES]) -> Option<Self> {
        let (packing, width) = (Packing::new(constraint.alphabet()), section.volume());
        if width > MAX_SECTION || width * constraint.patterns().len() > MAX_ENDINGS {
            return None;
        }
        let first_axis = AXES - constraint.dimension();
        let is_inside = |cell: Cell| {
            let (at, wrapped) = (cell.axes(), section.wrapped(cell).axes());
            (first_axis + 1..AXES).all(|axis| wrap[axis] || at[axis] == wrapped[axis])
        };
        let mut strip = Self {
            width,
            section,
            first_axis,
            stand_ins: stand_ins(constraint.patterns(), constraint.alphabet()),
            packing,
            endings: (0..width).map(|_| Vec::new()).collect(),
            needed: vec![0; width],
        };
        for pattern in constraint.patterns() {
            let height = -corners(pattern.cells()).0.axes()[first_axis] as usize;
            for at in section.cells().filter(|&at| pattern.cells().all(|cell| is_inside(at + cell)))
            {
                let ending = Ending { pattern, at, height };
                let (last, sites) = strip.aged(&ending);
                for (age, _) in sites {
                    packing.require_room(age + 1).ok()?;
                    (1..=age).for_each(|back| {
                        strip.needed[(last + age * width - back) % width] |=
                            packing.mask_at(age - back)
                    });
                }
                strip.endings[last].push(ending);
            }
        }
        Some(strip)
    }

    /// The column that completes a pattern, and how many cells before that each of its sites is.
    fn aged(&self, &Ending { pattern, at, .. }: &Ending) -> (usize, Vec<(usize, SymbolSet)>) {
        let place = |cell: Cell| {
            let row = i64::from(cell.axes()[self.first_axis]);
            row * self.width as i64 + self.section.offset(self.section.wrapped(at + cell))
        };
        let last = pattern.cells().map(place).fold(0, i64::max);
        let sites =
            pattern.sites().iter().map(|site| ((last - place(site.cell)) as usize, site.symbols));
        (last as usize, sites.collect())
    }

    /// The rows after which every row has the same rules.
    pub fn height(&self) -> usize {
        self.endings.iter().flatten().map(|ending| ending.height).max().unwrap_or(0)
    }

    /// Moves sorted `states` past one cell.
    pub fn advance(&self, states: &mut Vec<u128>, row: usize, column: usize) -> Step {
        let mut completions = Completions::new(self.stand_ins.len());
        for ending in self.endings[column].iter().filter(|ending| ending.height <= row) {
            let (newest, earlier): (Vec<_>, Vec<_>) =
                self.aged(ending).1.into_iter().partition(|&(age, _)| age == 0);
            completions.add(earlier, newest[0].1);
        }
        let older = self.packing.symbol_at(1, 1);
        let needed = self.needed[column];
        Step::take(states, |state| {
            let aged = state.wrapping_mul(older);
            let allowed = completions.allowed(|age| self.packing.read(aged, age)).symbols();
            let remembered = allowed.map(|symbol| self.stand_ins[usize::from(symbol)]);
            remembered.map(move |symbol| (aged | u128::from(symbol)) & needed)
        })
    }
}
