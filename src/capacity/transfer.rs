//! Filling a strip one cell at a time, remembering only the cells that a later one must see.
//!
//! A strip goes on along the constraint's first axis. Past 2-D it is a prism, and a "row" is a
//! whole cross-section.

use super::step::{Ban, Bans, Step};
use crate::constraint::Constraint;
use crate::constraint::classes::stand_ins;
use crate::grid::{AXES, Cell, Cuboid, Packing, corners};

/// The most cells in a cross-section.
const MAX_SECTION: usize = 10_000;
/// The most patterns times cells of a cross-section, which bounds the memory of the rules.
const MAX_ENDINGS: usize = 10_000_000;

/// A forbidden pattern that ends in some column, tested against the latest cells, newest lowest.
struct Ending {
    ban: Ban,
    /// The rows above that it needs.
    height: usize,
}

/// The rules of a strip of one width.
pub struct Strip {
    /// The cells of a row.
    pub width: usize,
    /// For each symbol, the one that a state remembers.
    stand_ins: Vec<u8>,
    packing: Packing,
    endings: Vec<Vec<Ending>>,
    /// After each column, the cells that later ones test.
    needed: Vec<u128>,
}

impl Strip {
    /// The strip of a cross-section, whose opposite faces meet along the axes that `wrap` names.
    /// `None` if a state would not fit in a packed pattern, or the rules would be too many.
    pub fn new(constraint: &Constraint, section: Cuboid, wrap: [bool; AXES]) -> Option<Self> {
        let (packing, width) = (Packing::new(constraint.alphabet()), section.volume());
        if width > MAX_SECTION || width * constraint.patterns().len() > MAX_ENDINGS {
            return None;
        }
        let first_axis = AXES - constraint.dimension();
        let row_of = |cell: Cell| cell.axes()[first_axis];
        let is_inside = |cell: Cell| {
            let (at, wrapped) = (cell.axes(), section.wrapped(cell).axes());
            (first_axis + 1..AXES).all(|axis| wrap[axis] || at[axis] == wrapped[axis])
        };
        let mut endings: Vec<Vec<Ending>> = (0..width).map(|_| Vec::new()).collect();
        let mut needed = vec![0; width];
        for pattern in constraint.patterns() {
            let (low, _) = corners(pattern.cells());
            for at in section.cells().filter(|&at| pattern.cells().all(|cell| is_inside(at + cell)))
            {
                let place = |cell: Cell| {
                    row_of(cell) * width as i32 + section.offset(section.wrapped(at + cell)) as i32
                };
                let last = pattern.cells().map(place).max()? as usize;
                let age = |cell| (last as i32 - place(cell)) as usize;
                let aged = pattern.marks().iter().map(|mark| (age(mark.cell), mark.symbol));
                for (age, _) in aged.clone() {
                    packing.require_room(age + 1).ok()?;
                    (1..=age).for_each(|back| {
                        needed[(last + age * width - back) % width] |= packing.mask_at(age - back)
                    });
                }
                let (_, symbol) = aged.clone().min()?;
                let ban = Ban::new(packing, aged.filter(|&(age, _)| age > 0), symbol);
                endings[last].push(Ending { ban, height: -row_of(low) as usize });
            }
        }
        let stand_ins = stand_ins(&constraint.centered(), constraint.alphabet());
        Some(Self { width, stand_ins, packing, endings, needed })
    }

    /// The rows after which every row has the same rules.
    pub fn height(&self) -> usize {
        self.endings.iter().flatten().map(|ending| ending.height).max().unwrap_or(0)
    }

    /// Moves sorted `states` past one cell.
    pub fn advance(&self, states: &mut Vec<u128>, row: usize, column: usize) -> Step {
        let endings = self.endings[column].iter().filter(|ending| ending.height <= row);
        let bans = Bans::new(self.stand_ins.len(), endings.map(|ending| ending.ban));
        let older = self.packing.symbol_at(1, 1);
        let needed = self.needed[column];
        Step::take(states, |state| {
            let aged = state.wrapping_mul(older);
            let remembered = bans.allowed(aged).map(|symbol| self.stand_ins[usize::from(symbol)]);
            remembered.map(move |symbol| (aged | u128::from(symbol)) & needed)
        })
    }
}
