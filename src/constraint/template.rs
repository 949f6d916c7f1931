//! Pictures as people write them, with a set of symbols in each cell that they name.

use std::fmt;

use super::{Centered, Pattern, Site, SymbolSet, Word};
use crate::base::error::bail;
use crate::grid::{AXES, Cell, Cuboid, picture};
use crate::{Error, Result};

/// The most cells that name a symbol in one pattern.
const MAX_CELLS: usize = 64;

/// A pattern where its picture has it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Template {
    /// The sides of its box as it is written, with any border of dots.
    pub sides: Cell,
    /// One or more, in raster order.
    sites: Vec<Site>,
}

impl Template {
    pub fn parse(text: &str, alphabet: usize) -> Result<Self> {
        if !has_whole_classes(text) {
            let cause = "a bracket has no partner. A class is one cell, as in \"1[0-2]/00\".";
            return Err(fault_in(text, cause));
        }
        let written = picture::parse_cells(picture::MAX_SIDE, text).map_err(Error::Constraint)?;
        check_cell_count(text, written.cells.len())?;
        let mut sites = Vec::new();
        for (cell, class) in written.cells {
            let symbols =
                SymbolSet::parse(&class, alphabet).map_err(|cause| fault_in(text, &cause))?;
            sites.push(Site { cell, symbols });
        }
        Ok(Self { sides: written.size.sides, sites })
    }

    /// The cells that it names, in raster order.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = Cell> + Clone {
        self.sites.iter().map(|site| site.cell)
    }

    pub fn symbols_at(&self, cell: Cell) -> Option<SymbolSet> {
        let index = self.sites.binary_search_by_key(&cell, |site| site.cell).ok()?;
        Some(self.sites[index].symbols)
    }

    /// Whether some side of its picture is all dots.
    pub fn has_border(&self) -> bool {
        Cuboid::around(self.cells()).sides != self.sides
    }

    pub fn last_cell(&self) -> Cell {
        self.sites[self.sites.len() - 1].cell
    }

    pub fn pattern(&self) -> Pattern {
        Pattern::anchored(self.sites.clone())
    }

    pub fn centered(&self) -> Centered {
        let twice_center = self.sides.zip(self.last_cell(), |side, last| side - 1 - 2 * last);
        Centered { pattern: self.pattern(), twice_center }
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
            |&site: &Site| Site { symbols: site.symbols.complemented(alphabet), ..site };
        Self { sides: self.sides, sites: self.sites.iter().map(complement).collect() }
    }

    fn moved(&self, sides: Cell, image: impl Fn(Cell) -> Cell) -> Self {
        let mut sites: Vec<Site> =
            self.sites.iter().map(|&site| Site { cell: image(site.cell), ..site }).collect();
        sites.sort();
        Self { sides, sites }
    }

    /// Its box on one line, with "#" for each cell that it names.
    pub fn outline(&self) -> String {
        let mark = |cell| (cell, if self.symbols_at(cell).is_some() { '#' } else { '.' });
        let corners = [Cell::ORIGIN, Cuboid { sides: self.sides }.last()];
        picture::shown(&picture::inline(self.cells().chain(corners).map(mark)))
    }
}

/// With any border of dots, and each class as a plain list.
impl fmt::Display for Template {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let corners = [Cell::ORIGIN, Cuboid { sides: self.sides }.last()];
        let named = self.sites.iter().map(|site| (site.cell, site.symbols.to_string()));
        // A later mark replaces an earlier one.
        let marks = corners.map(|corner| (corner, ".".to_owned())).into_iter().chain(named);
        out.write_str(&picture::inline(marks))
    }
}

fn fault_in(text: &str, cause: &str) -> Error {
    Error::Constraint(format!("in the pattern \"{}\", {cause}", picture::shown(text)))
}

fn check_cell_count(text: &str, cells: usize) -> Result<()> {
    if cells == 0 {
        let shown = picture::shown(text);
        bail!(Constraint, "the pattern \"{shown}\" names no symbol. Write one such as \"11\".");
    }
    if cells > MAX_CELLS {
        bail!(TooLarge, "a pattern may name at most {MAX_CELLS} cells");
    }
    Ok(())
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

impl Word {
    /// Reads a picture that has no classes.
    pub fn parse(text: &str, alphabet: usize) -> Result<Self> {
        let pattern = Template::parse(text, alphabet)?.pattern();
        match pattern.words().next().filter(|_| pattern.word_count() == 1.0) {
            Some(word) => Ok(word),
            None => bail!(Constraint, "\"{}\" may hold no class", picture::shown(text)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_template_is_written_with_its_border() {
        let template = Template::parse(".[1-2]0./..[^0].", 3).unwrap();
        assert_eq!(template.to_string(), ".[12]0./..[12].");
        assert_eq!(template.outline(), ".##./..#.");
    }

    #[test]
    fn images_keep_a_border_of_dots() {
        let template = Template::parse("01.", 3).unwrap();
        assert_eq!(template.mirrored(AXES - 1), Template::parse(".10", 3).unwrap());
        assert_eq!(template.turned(AXES - 2), Template::parse("./1/0", 3).unwrap());
        assert_eq!(template.complemented(3), Template::parse("21.", 3).unwrap());
    }
}
