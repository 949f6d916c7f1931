//! The default shifts: those with the largest overlaps that make a basis of the lattice.
//!
//! The largest overlaps alone may lie in one plane. Nothing then ties a layer to the next, and the
//! bound is 0.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::grid::{AXES, Cell};

/// Shifts in their one order. A shift and its opposite ask the same.
pub fn in_order(mut shifts: Vec<Cell>) -> Vec<Cell> {
    shifts.iter_mut().for_each(|shift| *shift = (*shift).max(-*shift));
    shifts.sort_by_key(|&shift| Reverse(shift));
    shifts.dedup();
    shifts
}

/// The differences of a window's cells, by falling overlap, and of equals the shortest first.
fn by_overlap(window: &[Cell]) -> Vec<Cell> {
    let mut overlaps: FxHashMap<Cell, usize> = FxHashMap::default();
    for &later in window {
        for &earlier in window.iter().filter(|&&earlier| earlier < later) {
            *overlaps.entry(later - earlier).or_default() += 1;
        }
    }
    let mut shifts: Vec<Cell> = overlaps.keys().copied().collect();
    shifts.sort_by_key(|shift| (Reverse(overlaps[shift]), shift.square_length(), *shift));
    shifts
}

/// `first`, and as many more of a window's shifts as a basis has.
pub fn completed(first: &[Cell], window: &[Cell]) -> Vec<Cell> {
    let candidates = [first, &by_overlap(window)].concat();
    let mut basis = Basis::new();
    let mut shifts: Vec<Cell> = Vec::new();
    shifts.extend(candidates.iter().filter(|&&shift| basis.extend(shift, |index| index == 1)));
    // A window whose cells are all some way apart has no basis of the whole lattice.
    shifts.extend(candidates.iter().filter(|&&shift| basis.extend(shift, |index| index > 0)));
    in_order(shifts)
}

/// Independent vectors, known by the integer forms that vanish on them all.
struct Basis {
    forms: Vec<[i128; AXES]>,
}

impl Basis {
    fn new() -> Self {
        Self { forms: Cell::units(AXES).map(|unit| unit.axes().map(i128::from)).collect() }
    }

    /// Takes a vector if its index suits: that is 0 if it depends on the others, and 1 if they are
    /// still part of a basis of the lattice.
    fn extend(&mut self, vector: Cell, suits: impl Fn(i128) -> bool) -> bool {
        let value = |form: &[i128; AXES]| -> i128 {
            form.iter().zip(vector.axes()).map(|(weight, at)| weight * i128::from(at)).sum()
        };
        let Some((last, others)) = self.forms.split_last() else { return false };
        // Euclid's algorithm leaves the values' common divisor in the last form, and 0 in the others.
        let (mut last, mut others) = (*last, others.to_vec());
        for form in &mut others {
            while value(form) != 0 {
                let quotient = value(&last) / value(form);
                last = std::array::from_fn(|axis| last[axis] - quotient * form[axis]);
                std::mem::swap(&mut last, form);
            }
        }
        let is_taken = suits(value(&last).abs());
        if is_taken {
            self.forms = others;
        }
        is_taken
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::Cuboid;

    #[test]
    fn a_flat_window_still_gets_a_shift_out_of_its_plane() {
        let mut window: Vec<Cell> = Cuboid::new(&[4, 5]).cells().collect();
        window.push(Cell::at(&[1, 0, 0]));
        assert!(by_overlap(&window)[..3].iter().all(|shift| shift.layer == 0));
        assert_eq!(completed(&[], &window), Cell::units(3).collect::<Vec<_>>());
    }

    #[test]
    fn independent_shifts_that_miss_part_of_the_lattice_come_last() {
        let mut basis = Basis::new();
        let mut takes = |row, column| basis.extend(Cell::new(row, column), |index| index == 1);
        assert_eq!(
            [takes(0, 2), takes(1, 1), takes(1, -1), takes(2, 3)],
            [false, true, false, true]
        );
        let spaced = [Cell::new(0, 0), Cell::new(0, 2), Cell::new(2, 0)];
        assert_eq!(completed(&[], &spaced), [Cell::new(2, 0), Cell::new(0, 2)]);
    }
}
