//! Tiles that repeat to a legal array. One turns an encoder's rate into a bound on capacity.

use std::fmt;

use super::Constraint;
use crate::Result;
use crate::base::error::bail;
use crate::grid::{Cell, picture};

/// The longest side of a tile that is searched for.
const SEARCHED_SIDE: i32 = 8;
/// Pattern tests spent on one size before it is given up.
const TESTS_PER_SIZE: u64 = 400_000;

/// A rectangle of symbols.
#[derive(Clone, Debug)]
pub struct Tile {
    size: Cell,
    symbols: Vec<u8>,
}

impl Tile {
    pub fn parse(text: &str, constraint: &Constraint) -> std::result::Result<Self, String> {
        let marks = picture::parse_within(i32::MAX as usize, text)?;
        let Some(&(last, _)) = marks.last().filter(|_| !text.contains('.')) else {
            return Err("the tile needs a symbol in every cell, as in \"01/10\"".to_owned());
        };
        let symbols = marks.iter().map(|&(_, mark)| picture::symbol(mark, constraint.alphabet()));
        let symbols = symbols.collect::<std::result::Result<Vec<u8>, _>>()?;
        let size = last + Cell::new(1, 1);
        for pattern in constraint.patterns() {
            let lies_at = |at: Cell| {
                pattern.ending_at(at).all(|mark| symbols[wrapped(size, mark.cell)] == mark.symbol)
            };
            if marks.iter().any(|&(cell, _)| lies_at(cell)) {
                let drawn = picture::draw(pattern.picture());
                return Err(format!(
                    "the tile, repeated, contains this forbidden pattern:\n\n{drawn}\n\n\
                     Give a tile that repeats to a legal array."
                ));
            }
        }
        Ok(Self { size, symbols })
    }

    /// The constraint's own tile, or else the smallest that a short search finds.
    pub fn find(constraint: &Constraint) -> Result<Self> {
        if let Some(tile) = constraint.given_tile() {
            return Ok(tile.clone());
        }
        let sides = || 1..=SEARCHED_SIDE;
        let mut sizes: Vec<Cell> =
            sides().flat_map(|rows| sides().map(move |columns| Cell::new(rows, columns))).collect();
        sizes.sort_by_key(|size| size.row * size.column);
        for size in sizes {
            if let Filling::Found(symbols) = fill(constraint, size, true) {
                return Ok(Self { size, symbols });
            }
        }
        require_legal_arrays(constraint)?;
        bail!(
            Constraint,
            "no tile up to {SEARCHED_SIDE}x{SEARCHED_SIDE} was found that repeats to a legal \
             array, and without one a rate is no bound on capacity.\nIf there is one, give it as \
             `tile` in [constraint]."
        )
    }
}

impl fmt::Display for Tile {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let rows = self.symbols.chunks(self.size.column as usize);
        let rows = rows.map(|row| row.iter().map(|&s| picture::digit(s)).collect::<String>());
        out.write_str(&rows.collect::<Vec<_>>().join("/"))
    }
}

/// Fails if a short search proves that some small square has no legal array.
pub fn require_legal_arrays(constraint: &Constraint) -> Result<()> {
    for side in 1..=SEARCHED_SIDE {
        if let Filling::Impossible = fill(constraint, Cell::new(side, side), false) {
            bail!(
                Constraint,
                "this constraint has no legal array of {side}x{side} or larger, so no tile and no \
                 capacity. Forbid fewer patterns."
            );
        }
    }
    Ok(())
}

fn wrapped(size: Cell, cell: Cell) -> usize {
    (cell.row.rem_euclid(size.row) * size.column + cell.column.rem_euclid(size.column)) as usize
}

enum Filling {
    Found(Vec<u8>),
    Impossible,
    GaveUp,
}

/// Backtracks for a legal rectangle, whose edges meet if `wrap`.
fn fill(constraint: &Constraint, size: Cell, wrap: bool) -> Filling {
    let area = (size.row * size.column) as usize;
    let inside = |cell: Cell| cell.row >= 0 && (0..size.column).contains(&cell.column);
    let mut ending = vec![Vec::new(); area];
    for pattern in constraint.patterns() {
        for index in 0..area as i32 {
            let at = Cell::new(index / size.column, index % size.column);
            let placed = pattern.ending_at(at);
            if wrap || placed.clone().all(|mark| inside(mark.cell)) {
                let ban: Vec<_> =
                    placed.map(|mark| (wrapped(size, mark.cell), mark.symbol)).collect();
                ending[ban.iter().map(|&(index, _)| index).max().unwrap_or(0)].push(ban);
            }
        }
    }
    let mut symbols = vec![0u8];
    let mut tests = 0;
    while tests < TESTS_PER_SIZE {
        let bans = &ending[symbols.len() - 1];
        tests += 1 + bans.len() as u64;
        if !bans.iter().any(|ban| ban.iter().all(|&(index, symbol)| symbols[index] == symbol)) {
            if symbols.len() == area {
                return Filling::Found(symbols);
            }
            symbols.push(0);
            continue;
        }
        while symbols.pop_if(|last| *last as usize + 1 == constraint.alphabet()).is_some() {}
        match symbols.last_mut() {
            Some(last) => *last += 1,
            None => return Filling::Impossible,
        }
    }
    Filling::GaveUp
}
