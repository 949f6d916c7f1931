//! Remembering only the cells that an unfinished pattern still needs.
//!
//! Each such cell takes a slot of a packed state, and gives it up after its last use. So a shape may
//! have far more cells than a state holds.

use super::Completions;
use crate::Result;
use crate::base::error::bail;
use crate::base::text::count;
use crate::grid::Packing;

pub struct Slots {
    packing: Packing,
    /// For each cell, its slot if a later cell needs it, and the earlier slots that stay needed.
    cells: Vec<(Option<usize>, u128)>,
    /// The most that are in use at once.
    pub count: usize,
}

impl Slots {
    /// For cells that are read in order, each with the tests of the patterns that end there.
    pub fn new(endings: &[Completions], packing: Packing) -> Result<Self> {
        let mut last_use: Vec<usize> = (0..endings.len()).collect();
        for (last, ending) in endings.iter().enumerate() {
            ending.places().for_each(|place| last_use[place] = last);
        }
        let (mut freed, mut vacant) = (vec![Vec::new(); endings.len()], Vec::new());
        let mut slots = Self { packing, cells: Vec::new(), count: 0 };
        for (cell, &last) in last_use.iter().enumerate() {
            vacant.extend(&freed[cell]);
            let slot = (last > cell).then(|| vacant.pop().unwrap_or(slots.count));
            slots.count = slots.count.max(slot.map_or(0, |slot| slot + 1));
            freed[last].extend(slot);
            slots.cells.push((slot, 0));
        }
        if slots.count > packing.capacity() {
            bail!(
                TooLarge,
                "{} cells would have to be remembered at once, too many: for this alphabet the limit is {}",
                count(slots.count as u64),
                packing.capacity()
            );
        }
        for ((_, kept), freed) in slots.cells.iter_mut().zip(freed) {
            *kept = freed.into_iter().fold(!0, |kept, slot| kept & !packing.mask_at(slot));
        }
        Ok(slots)
    }

    /// The symbol of a cell that a state remembers.
    #[inline]
    pub fn read(&self, state: u128, cell: usize) -> u8 {
        self.cells[cell].0.map_or(0, |slot| self.packing.read(state, slot))
    }

    /// The state once a cell has been read.
    #[inline]
    pub fn after(&self, state: u128, cell: usize, symbol: u8) -> u128 {
        let (slot, kept) = self.cells[cell];
        state & kept | slot.map_or(0, |slot| self.packing.symbol_at(slot, symbol))
    }
}
