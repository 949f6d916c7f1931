//! Tiles that repeat to a legal array. One turns an encoder's rate into a bound on capacity.

use rustc_hash::FxHashMap;

use super::classes::Classes;
use super::tile::{Tile, wrapped};
use super::{Constraint, Pattern};
use crate::base::error::bail;
use crate::base::limits::Limits;
use crate::base::meter;
use crate::grid::{Cell, Cuboid, Scan, picture};
use crate::{Error, Result};

/// The most cells in a tile that is given.
const MAX_CELLS: usize = 1 << 16;
/// The longest side, and the most cells, of a tile that is searched for.
const SEARCHED_SIDE: i32 = 8;
const SEARCHED_CELLS: usize = 128;
/// The most cells in a box that is tried for having no legal array.
const TRIED_CELLS: usize = 256;
/// Pattern tests spent on one size before it is given up.
const TESTS_PER_SIZE: u64 = 400_000;

impl Constraint {
    /// Gives a tile that repeats to a legal array, for a constraint where none is found.
    pub fn with_tile(self, picture: &str) -> Result<Self> {
        let tile = Tile::parse(picture, &self).map_err(Error::Constraint)?;
        Ok(Self { tile: Some(tile), ..self })
    }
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
        match constraint.patterns().iter().find(|pattern| tile.holds(pattern)) {
            Some(pattern) => Err(format!(
                "the tile, repeated, contains this forbidden pattern:\n\n{}\n\n\
                 Give a tile that repeats to a legal array.",
                picture::draw(pattern.picture())
            )),
            None => Ok(tile),
        }
    }

    fn holds(&self, pattern: &Pattern) -> bool {
        meter::count(10 * self.symbols.len());
        let lies_at = |at| pattern.ending_at(at).all(|mark| self.symbol(mark.cell) == mark.symbol);
        self.size.cells().any(lies_at)
    }

    /// The same tiling in scan coordinates and on classes, if it is a tile of `working`.
    pub fn rewritten(
        &self,
        scan: &Scan,
        classes: &Classes,
        working: &Constraint,
        limits: &Limits,
    ) -> Result<Option<Self>> {
        let period = |&step: &Cell| {
            let next = |&cell: &Cell| Some(self.size.wrapped(cell + step));
            let orbit = std::iter::successors(next(&Cell::ORIGIN), next);
            1 + orbit.take_while(|&cell| cell != Cell::ORIGIN).count()
        };
        let periods: Vec<usize> = scan.steps(working.dimension()).iter().map(period).collect();
        let size = Cuboid::new(&periods);
        if size.volume() > MAX_CELLS {
            return Ok(None);
        }
        let class = |cell| classes.of_symbols()[usize::from(self.symbol(scan.in_array(cell)))];
        let tile = Self { size, symbols: size.cells().map(class).collect() };
        for pattern in working.patterns() {
            limits.check()?;
            if tile.holds(pattern) {
                return Ok(None);
            }
        }
        Ok(Some(tile))
    }

    /// The smallest tile that a short search finds.
    pub fn find(constraint: &Constraint, limits: &Limits) -> Result<Self> {
        let size = |last| Cuboid::around([Cell::ORIGIN, last]);
        let mut sizes: Vec<Cuboid> = cube(constraint, SEARCHED_SIDE).cells().map(size).collect();
        sizes.retain(|size| size.volume() <= SEARCHED_CELLS);
        sizes.sort_by_key(|size| size.volume());
        for size in sizes {
            if let Filling::Found(symbols) = fill(constraint, size, true, limits)? {
                return Ok(Self { size, symbols });
            }
        }
        require_legal_arrays(constraint, limits)?;
        bail!(
            Constraint,
            "no tile with sides up to {SEARCHED_SIDE} and at most {SEARCHED_CELLS} cells was found that \
             repeats to a legal array, and without one a rate is no bound on capacity.\nIf there is one, give it as \
             `tile` in [constraint]."
        )
    }
}

/// Fails if a short search proves that some small square or cube has no legal array.
pub fn require_legal_arrays(constraint: &Constraint, limits: &Limits) -> Result<()> {
    let cubes = (1..=SEARCHED_SIDE).map(|side| cube(constraint, side));
    for size in cubes.take_while(|size| size.volume() <= TRIED_CELLS) {
        if let Filling::Impossible = fill(constraint, size, false, limits)? {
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

enum Filling {
    Found(Vec<u8>),
    Impossible,
    GaveUp,
}

/// The forbidden patterns that end at one place of a box, each as its places and their symbols.
#[derive(Clone, Default)]
struct Ending {
    marks: Vec<[u8; 2]>,
    /// For each pattern, the number of its marks.
    lengths: Vec<u8>,
}

impl Ending {
    fn is_completed_by(&self, symbols: &[u8]) -> bool {
        let mut rest = &self.marks[..];
        self.lengths.iter().any(|&length| {
            let marks;
            (marks, rest) = rest.split_at(length.into());
            marks.iter().all(|&[place, symbol]| symbols[usize::from(place)] == symbol)
        })
    }
}

/// Backtracks for a legal box of at most 256 cells, whose opposite faces meet if `wrap`.
fn fill(constraint: &Constraint, size: Cuboid, wrap: bool, limits: &Limits) -> Result<Filling> {
    let marks: usize = constraint.patterns().iter().map(|pattern| pattern.marks().len()).sum();
    let _room = limits.reserve(4 * marks * size.volume())?;
    // A pattern is most often placed where another with the same cells has been.
    let cells: Vec<Cell> = size.cells().collect();
    let mut places: FxHashMap<Cell, Vec<u8>> = FxHashMap::default();
    let mut endings = vec![Ending::default(); size.volume()];
    for pattern in constraint.patterns() {
        limits.check()?;
        meter::count(2 * cells.len() * pattern.marks().len());
        for step in pattern.cells() {
            let place = |&at: &Cell| wrapped(size, at + step) as u8;
            places.entry(step).or_insert_with(|| cells.iter().map(place).collect());
        }
        let own: Vec<_> = pattern.marks().iter().map(|m| (&places[&m.cell], m.symbol)).collect();
        for (index, &at) in cells.iter().enumerate() {
            if wrap || pattern.cells().all(|step| size.contains(at + step)) {
                let marks = own.iter().map(|(places, symbol)| [places[index], *symbol]);
                let last = marks.clone().map(|[place, _]| place).max().unwrap_or(0);
                endings[usize::from(last)].marks.extend(marks);
                endings[usize::from(last)].lengths.push(own.len() as u8);
            }
        }
    }
    let mut symbols = vec![0u8];
    let mut tests = 0;
    while tests < TESTS_PER_SIZE {
        let ending = &endings[symbols.len() - 1];
        tests += 1 + ending.lengths.len() as u64;
        meter::count(4 * (1 + ending.lengths.len()));
        if !ending.is_completed_by(&symbols) {
            if symbols.len() == size.volume() {
                return Ok(Filling::Found(symbols));
            }
            symbols.push(0);
            continue;
        }
        while symbols.pop_if(|last| *last as usize + 1 == constraint.alphabet()).is_some() {}
        match symbols.last_mut() {
            Some(last) => *last += 1,
            None => return Ok(Filling::Impossible),
        }
    }
    Ok(Filling::GaveUp)
}
