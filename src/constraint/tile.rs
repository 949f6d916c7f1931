//! Tiles that repeat to a legal array. One turns an encoder's rate into a bound on capacity.

use std::fmt;

use super::classes::Classes;
use super::{Constraint, Pattern};
use crate::Result;
use crate::base::error::bail;
use crate::grid::{Cell, Cuboid, Scan, picture};

/// The most cells in a tile that is given.
const MAX_CELLS: usize = 1 << 16;
/// The longest side, and the most cells, of a tile that is searched for.
const SEARCHED_SIDE: i32 = 8;
const SEARCHED_CELLS: usize = 128;
/// The most cells in a box that is tried for having no legal array.
const TRIED_CELLS: usize = 256;
/// Pattern tests spent on one size before it is given up.
const TESTS_PER_SIZE: u64 = 400_000;

/// A box of symbols. Along an axis that its picture lacks, it is one cell thick.
#[derive(Clone, Debug)]
pub struct Tile {
    size: Cuboid,
    symbols: Vec<u8>,
}

impl Tile {
    pub fn parse(text: &str, constraint: &Constraint) -> std::result::Result<Self, String> {
        let marks = picture::parse_within(MAX_CELLS, text)?;
        if marks.len() > MAX_CELLS {
            return Err(format!("a tile may have at most {MAX_CELLS} cells"));
        }
        if marks.is_empty() || text.contains('.') {
            return Err("the tile needs a symbol in every cell, as in \"01/10\"".to_owned());
        }
        if picture::dimension(text) > constraint.dimension() {
            return Err(format!(
                "the tile has more axes than the constraint, which is {}-D",
                constraint.dimension()
            ));
        }
        let symbols = marks.iter().map(|&(_, mark)| picture::symbol(mark, constraint.alphabet()));
        let symbols = symbols.collect::<std::result::Result<Vec<u8>, _>>()?;
        let size = Cuboid::around(marks.iter().map(|&(cell, _)| cell));
        let tile = Self { size, symbols };
        match tile.violation(constraint) {
            Some(pattern) => Err(format!(
                "the tile, repeated, contains this forbidden pattern:\n\n{}\n\n\
                 Give a tile that repeats to a legal array.",
                picture::draw(pattern.picture())
            )),
            None => Ok(tile),
        }
    }

    pub fn size(&self) -> Cuboid {
        self.size
    }

    /// The symbol that the tiling has in any cell.
    pub fn symbol(&self, cell: Cell) -> u8 {
        self.symbols[wrapped(self.size, cell)]
    }

    fn violation<'a>(&self, constraint: &'a Constraint) -> Option<&'a Pattern> {
        constraint.patterns().iter().find(|pattern| {
            let lies_at =
                |at| pattern.ending_at(at).all(|mark| self.symbol(mark.cell) == mark.symbol);
            self.size.cells().any(lies_at)
        })
    }

    /// The same tiling in scan coordinates and on classes, if it is a tile of `working`.
    pub fn rewritten(&self, scan: &Scan, classes: &Classes, working: &Constraint) -> Option<Self> {
        let period = |&step: &Cell| {
            let next = |&cell: &Cell| Some(self.size.wrapped(cell + step));
            let orbit = std::iter::successors(next(&Cell::ORIGIN), next);
            1 + orbit.take_while(|&cell| cell != Cell::ORIGIN).count()
        };
        let periods: Vec<usize> = scan.steps(working.dimension()).iter().map(period).collect();
        let size = Some(Cuboid::new(&periods)).filter(|size| size.volume() <= MAX_CELLS)?;
        let class = |cell| classes.of_symbols()[usize::from(self.symbol(scan.in_array(cell)))];
        let tile = Self { size, symbols: size.cells().map(class).collect() };
        tile.violation(working).is_none().then_some(tile)
    }

    /// The smallest tile that a short search finds.
    pub fn find(constraint: &Constraint) -> Result<Self> {
        let size = |last| Cuboid::around([Cell::ORIGIN, last]);
        let mut sizes: Vec<Cuboid> = cube(constraint, SEARCHED_SIDE).cells().map(size).collect();
        sizes.retain(|size| size.volume() <= SEARCHED_CELLS);
        sizes.sort_by_key(|size| size.volume());
        for size in sizes {
            if let Filling::Found(symbols) = fill(constraint, size, true) {
                return Ok(Self { size, symbols });
            }
        }
        require_legal_arrays(constraint)?;
        bail!(
            Constraint,
            "no tile with sides up to {SEARCHED_SIDE} and at most {SEARCHED_CELLS} cells was found that \
             repeats to a legal array, and without one a rate is no bound on capacity.\nIf there is one, give it as \
             `tile` in [constraint]."
        )
    }
}

impl fmt::Display for Tile {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let marks = self.symbols.iter().map(|&symbol| picture::digit(symbol));
        out.write_str(&picture::inline(self.size.cells().zip(marks)))
    }
}

/// Fails if a short search proves that some small square or cube has no legal array.
pub fn require_legal_arrays(constraint: &Constraint) -> Result<()> {
    let cubes = (1..=SEARCHED_SIDE).map(|side| cube(constraint, side));
    for size in cubes.take_while(|size| size.volume() <= TRIED_CELLS) {
        if let Filling::Impossible = fill(constraint, size, false) {
            bail!(
                Constraint,
                "this constraint has no legal array of {size:.*} or larger, so no tile and no \
                 capacity. Forbid fewer patterns.",
                constraint.dimension()
            );
        }
    }
    Ok(())
}

/// The box with this side along each axis that some pattern spans. The others need only one cell.
fn cube(constraint: &Constraint, side: i32) -> Cuboid {
    let spans = constraint.span().sides.axes();
    Cuboid { sides: spans.map(|span| if span > 1 { side } else { 1 }).into() }
}

fn wrapped(size: Cuboid, cell: Cell) -> usize {
    size.offset(size.wrapped(cell)) as usize
}

enum Filling {
    Found(Vec<u8>),
    Impossible,
    GaveUp,
}

/// Backtracks for a legal box, whose opposite faces meet if `wrap`.
fn fill(constraint: &Constraint, size: Cuboid, wrap: bool) -> Filling {
    let mut ending = vec![Vec::new(); size.volume()];
    for pattern in constraint.patterns() {
        for at in size.cells() {
            let placed = pattern.ending_at(at);
            if wrap || placed.clone().all(|mark| size.contains(mark.cell)) {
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
            if symbols.len() == size.volume() {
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
