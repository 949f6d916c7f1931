//! Pictures as people write them, with a set of symbols in each cell that they name.

use super::pattern::{Centered, Pattern, check_cell_count, fault_in};
use super::symbol_set::SymbolSet;
use crate::base::text;
use crate::grid::{AXES, Cell, Cuboid, Mark, picture};
use crate::{Error, Result};

/// A picture that stands for each pattern with one symbol from each of its sets.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Template {
    /// The sides of its box as it is written, with any border of dots.
    pub sides: Cell,
    /// One or more, in raster order.
    slots: Vec<Slot>,
}

/// A cell that a picture names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Slot {
    cell: Cell,
    symbols: SymbolSet,
}

impl Template {
    pub fn parse(text: &str, alphabet: usize) -> Result<Self> {
        if !has_whole_classes(text) {
            let cause = "a bracket has no partner. A class is one cell, as in \"1[0-2]/00\".";
            return Err(fault_in(text, cause));
        }
        let written = picture::parse_with_classes(text).map_err(Error::Constraint)?;
        check_cell_count(text, written.cells.len())?;
        let mut slots = Vec::new();
        for (cell, class) in written.cells {
            let symbols =
                SymbolSet::parse(&class, alphabet).map_err(|cause| fault_in(text, &cause))?;
            slots.push(Slot { cell, symbols });
        }
        Ok(Self { sides: written.size.sides, slots })
    }

    /// The cells that it names, in raster order.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = Cell> + Clone {
        self.slots.iter().map(|slot| slot.cell)
    }

    pub fn symbols_at(&self, cell: Cell) -> Option<SymbolSet> {
        let index = self.slots.binary_search_by_key(&cell, |slot| slot.cell).ok()?;
        Some(self.slots[index].symbols)
    }

    /// Whether some side of its picture is all dots.
    pub fn has_border(&self) -> bool {
        Cuboid::around(self.cells()).sides != self.sides
    }

    /// The number of its patterns, which may be far too many to list.
    pub fn count(&self) -> f64 {
        self.slots.iter().map(|slot| f64::from(slot.symbols.count())).product()
    }

    /// Its patterns, once they are known to be few.
    pub fn patterns(&self) -> impl Iterator<Item = Centered> {
        let last = self.slots[self.slots.len() - 1].cell;
        let twice_center = self.sides.zip(last, |side, last| side - 1 - 2 * last);
        (0..self.count() as usize)
            .map(move |number| Centered { pattern: self.pattern(number), twice_center })
    }

    /// The pattern whose choices of symbols are the digits of a number.
    fn pattern(&self, mut number: usize) -> Pattern {
        let mut marks = Vec::new();
        for &Slot { cell, symbols } in &self.slots {
            let choices = symbols.count() as usize;
            let chosen = symbols.symbols().nth(number % choices);
            marks.extend(chosen.map(|symbol| Mark { cell, symbol }));
            number /= choices;
        }
        Pattern::anchored(marks)
    }

    pub fn mirrored(&self, axis: usize) -> Self {
        self.moved(self.sides, |cell| {
            let mut at = cell.axes();
            at[axis] = self.sides.axes()[axis] - 1 - at[axis];
            at.into()
        })
    }

    /// Turned by a quarter in the plane of an axis and the next.
    pub fn turned(&self, axis: usize) -> Self {
        let mut order: [usize; AXES] = std::array::from_fn(|axis| axis);
        order.swap(axis, axis + 1);
        self.moved(self.sides.permuted(order), |cell| cell.permuted(order)).mirrored(axis)
    }

    pub fn complemented(&self, alphabet: usize) -> Self {
        let complement =
            |&slot: &Slot| Slot { symbols: slot.symbols.complemented(alphabet), ..slot };
        Self { sides: self.sides, slots: self.slots.iter().map(complement).collect() }
    }

    fn moved(&self, sides: Cell, image: impl Fn(Cell) -> Cell) -> Self {
        let mut slots: Vec<Slot> =
            self.slots.iter().map(|&slot| Slot { cell: image(slot.cell), ..slot }).collect();
        slots.sort();
        Self { sides, slots }
    }

    /// Its box on one line, with "#" for each cell that it names.
    pub fn outline(&self) -> String {
        let mark = |cell| (cell, if self.symbols_at(cell).is_some() { '#' } else { '.' });
        let corners = [Cell::ORIGIN, self.sides.zip(self.sides, |side, _| side - 1)];
        picture::shown(&picture::inline(self.cells().chain(corners).map(mark)))
    }
}

/// A number of patterns as a message gives it: in full, unless it is vast.
pub fn roughly(patterns: f64) -> String {
    const VAST: f64 = 1e12;
    if patterns < VAST { text::count(patterns as u64) } else { format!("about {patterns:.1e}") }
}

/// Whether each bracket is closed within its row, before another opens.
fn has_whole_classes(text: &str) -> bool {
    let mut is_open = false;
    for mark in text.chars() {
        match (mark, is_open) {
            ('[', false) | (']', true) => is_open = !is_open,
            (']', false) | ('[' | '/' | '|' | '\n', true) => return false,
            _ => {}
        }
    }
    !is_open
}

#[cfg(test)]
mod tests {
    use super::*;

    fn listed(template: &Template) -> Vec<String> {
        template.patterns().map(|found| found.pattern.to_string()).collect()
    }

    #[test]
    fn a_template_stands_for_each_choice_of_symbols() {
        let template = Template::parse("[12]0/.[^0]", 3).unwrap();
        assert_eq!(listed(&template), ["10/.1", "20/.1", "10/.2", "20/.2"]);
        assert_eq!(template.outline(), "##/.#");
    }

    #[test]
    fn images_keep_a_border_of_dots() {
        let template = Template::parse("01.", 3).unwrap();
        assert_eq!(template.mirrored(AXES - 1), Template::parse(".10", 3).unwrap());
        assert_eq!(template.turned(AXES - 2), Template::parse("./1/0", 3).unwrap());
        assert_eq!(template.complemented(3), Template::parse("21.", 3).unwrap());
    }
}
