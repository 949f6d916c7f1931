//! Tiles that repeat to a legal array. One turns an encoder's rate into a bound on capacity.
//!
//! An encoded array starts from its encoder's tile, so a search must give the same one for ever. That
//! includes the sizes that it gives up on.

use std::collections::BTreeMap;

use super::classes::Classes;
use super::tile::{Tile, wrapped};
use super::{Completions, Constraint, Pattern, Subshift, SymbolSet};
use crate::base::error::bail;
use crate::base::limits::Limits;
use crate::base::meter;
use crate::grid::{Cell, Cuboid, Scan, picture};
use crate::{Error, Result};

/// The most cells in a tile that is given.
const MAX_CELLS: usize = 1 << 16;
/// A tile that is searched for has at most this many periods along a side, and this many in all.
const SEARCHED_SIDE: i32 = 8;
const SEARCHED_CELLS: usize = 128;
/// The most cells in a box that is filled to find a tile, or to see that it has no legal array.
const TRIED_CELLS: usize = 256;
/// The effort that is spent on one size before it is given up.
const EFFORT_PER_SIZE: f64 = 400_000.0;

/// What it counts for to try a symbol in a cell.
#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    /// One, and one for each word that ends there. Encoders of versions 1 and 2 count so.
    ByWords,
    /// One, and its share of the patterns that end there.
    ByPatterns,
}

impl Constraint {
    /// Gives a tile that repeats to a legal array, for a constraint where none is found.
    pub fn with_tile(self, picture: &str) -> Result<Self> {
        let given = Tile::parse(picture, self.everywhere()).map_err(Error::Constraint)?;
        let hidden = match self.has_graphs() || self.period().is_some() {
            true => given.lifted(&self)?,
            false => given.clone(),
        };
        Ok(Self { tile: Some([given, hidden]), ..self })
    }
}

impl Tile {
    fn parse(text: &str, subshift: &Subshift) -> std::result::Result<Self, String> {
        let marks = picture::parse_cells(MAX_CELLS, text)?.cells;
        if marks.len() > MAX_CELLS {
            return Err(format!("a tile may have at most {MAX_CELLS} cells"));
        }
        if marks.is_empty() || text.contains('.') {
            return Err("the tile needs a symbol in every cell, as in \"01/10\"".to_owned());
        }
        if picture::dimension(text) > subshift.dimension() {
            return Err(format!(
                "the tile has more axes than the constraint, which is {}-D",
                subshift.dimension()
            ));
        }
        let symbols = marks.iter().map(|(_, name)| picture::named(name, subshift.alphabet()));
        let symbols = symbols.collect::<std::result::Result<Vec<u8>, _>>()?;
        let size = Cuboid::around(marks.iter().map(|&(cell, _)| cell));
        let tile = Self { size, symbols };
        match subshift.patterns().iter().find(|pattern| tile.holds(pattern)) {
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
        self.size.cells().any(|at| pattern.lies_in(|step| self.symbol(at + step)))
    }

    /// Hidden symbols that spell its tiling. A walk may take a few of its lengths to close.
    fn lifted(&self, constraint: &Constraint) -> Result<Self> {
        let (hidden, phases) = (constraint.hidden(), constraint.phases());
        let least = self.size.sides.zip(phases.sides, |own, period| {
            own * (1..period).find(|times| own * times % period == 0).unwrap_or(period)
        });
        for size in multiples(&hidden.subshift, Cuboid { sides: least }, MAX_CELLS) {
            let spelling = |cell| {
                hidden.such_that(|one| {
                    one.symbol == self.symbol(cell) && one.phase == phases.wrapped(cell)
                })
            };
            let filling = fill(
                &hidden.subshift,
                size,
                true,
                spelling,
                Effort::ByPatterns,
                &Limits::at_hand(),
            )?;
            if let Filling::Found(symbols) = filling {
                return Ok(Self { size, symbols });
            }
        }
        bail!(
            Constraint,
            "the tile, repeated from phase 0, was not found to obey the graphs and the rules of the \
             period. Give a tile that repeats to a legal array, and whose lines are closed walks."
        )
    }

    /// The same tiling in scan coordinates and on classes, if it is a tile of `working`.
    pub fn rewritten(
        &self,
        scan: &Scan,
        classes: &Classes,
        working: &Subshift,
        limits: &Limits,
    ) -> Result<Option<Self>> {
        let size = periods_along(scan, self.size, working.dimension());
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

    /// The smallest tile that a short search finds, among those whose sides are multiples of a period's.
    pub fn find(
        subshift: &Subshift,
        period: Cuboid,
        effort: Effort,
        limits: &Limits,
    ) -> Result<Self> {
        for size in multiples(subshift, period, TRIED_CELLS.max(4 * period.volume())) {
            let any = |_| SymbolSet::all(subshift.alphabet());
            if let Filling::Found(symbols) = fill(subshift, size, true, any, effort, limits)? {
                return Ok(Self { size, symbols });
            }
        }
        require_legal_arrays(subshift, limits)?;
        bail!(
            Constraint,
            "no tile with sides up to {SEARCHED_SIDE} and at most {SEARCHED_CELLS} cells was found that \
             repeats to a legal array, and without one a rate is no bound on capacity.\nIf there is one, give it as \
             `tile` in [constraint]."
        )
    }
}

/// For each step of a scan, how many of it return to the same cell of a box that tiles the array.
pub fn periods_along(scan: &Scan, tiled: Cuboid, dimension: usize) -> Cuboid {
    let period = |&step: &Cell| {
        let next = |&cell: &Cell| Some(tiled.wrapped(cell + step));
        let orbit = std::iter::successors(next(&Cell::ORIGIN), next);
        1 + orbit.take_while(|&cell| cell != Cell::ORIGIN).count()
    };
    Cuboid::new(&scan.steps(dimension).iter().map(period).collect::<Vec<_>>())
}

/// The boxes of a few copies of one, up to some cells, the smallest first.
fn multiples(subshift: &Subshift, unit: Cuboid, most_cells: usize) -> Vec<Cuboid> {
    let copies =
        cube(subshift, SEARCHED_SIDE).cells().map(|last| Cuboid::around([Cell::ORIGIN, last]));
    let few = copies.filter(|copies| copies.volume() <= SEARCHED_CELLS);
    let sizes = few.map(|copies| Cuboid { sides: copies.sides.zip(unit.sides, |a, b| a * b) });
    let mut sizes: Vec<Cuboid> = sizes.filter(|size| size.volume() <= most_cells).collect();
    sizes.sort_by_key(|size| size.volume());
    sizes
}

/// Fails if a short search proves that some small square or cube has no legal array.
pub fn require_legal_arrays(subshift: &Subshift, limits: &Limits) -> Result<()> {
    let cubes = (1..=SEARCHED_SIDE).map(|side| cube(subshift, side));
    for size in cubes.take_while(|size| size.volume() <= TRIED_CELLS) {
        let any = |_| SymbolSet::all(subshift.alphabet());
        if let Filling::Impossible = fill(subshift, size, false, any, Effort::ByPatterns, limits)? {
            bail!(
                Constraint,
                "this constraint has no legal array of {size:.*} or larger, so no tile and no \
                 capacity. Forbid fewer patterns.",
                subshift.dimension()
            );
        }
    }
    Ok(())
}

/// The box with this side along each axis that some pattern spans. The others need only one cell.
fn cube(subshift: &Subshift, side: i32) -> Cuboid {
    let spans = subshift.span().sides.axes();
    Cuboid { sides: spans.map(|span| if span > 1 { side } else { 1 }).into() }
}

enum Filling {
    Found(Vec<u8>),
    Impossible,
    GaveUp,
}

/// Backtracks for a legal box, whose opposite faces meet if `wrap`. Each cell holds one of its `choices`.
fn fill(
    subshift: &Subshift,
    size: Cuboid,
    wrap: bool,
    choices: impl Fn(Cell) -> SymbolSet,
    effort: Effort,
    limits: &Limits,
) -> Result<Filling> {
    let cells: Vec<Cell> = size.cells().collect();
    let mut endings = vec![Completions::new(subshift.alphabet()); cells.len()];
    let (mut efforts, mut room) = (vec![1.0; cells.len()], limits.reserve(0)?);
    // A pattern is most often placed where another with the same cells has been.
    let mut places: BTreeMap<Cell, Vec<usize>> = BTreeMap::new();
    let mut sites: Vec<(usize, SymbolSet)> = Vec::new();
    for (pattern, done) in subshift.patterns().iter().zip(0..) {
        limits.check()?;
        if done % 64 == 0 {
            limits.resize(&mut room, 2 * endings.iter().map(Completions::bytes).sum::<usize>())?;
        }
        for step in pattern.cells() {
            places
                .entry(step)
                .or_insert_with(|| cells.iter().map(|&at| wrapped(size, at + step)).collect());
        }
        let own: Vec<_> =
            pattern.sites().iter().map(|site| (&places[&site.cell], site.symbols)).collect();
        let share = match effort {
            Effort::ByWords => pattern.word_count(),
            Effort::ByPatterns => 1.0 / subshift.alphabet() as f64,
        };
        for (index, &at) in cells.iter().enumerate() {
            meter::count(2 * own.len());
            if wrap || pattern.cells().all(|step| size.contains(at + step)) {
                sites.clear();
                sites.extend(own.iter().map(|(places, symbols)| (places[index], *symbols)));
                efforts[sites.iter().map(|&(place, _)| place).fold(0, usize::max)] += share;
                Completions::add_by_last(&mut endings, &mut sites);
            }
        }
    }

    let after = |earlier: &[u8]| {
        choices(cells[earlier.len()]) & endings[earlier.len()].allowed(|place| earlier[place])
    };
    let (mut symbols, mut allowed) = (vec![0u8], vec![after(&[])]);
    let one_pass = efforts.iter().sum::<f64>() * subshift.alphabet() as f64;
    let mut left = EFFORT_PER_SIZE + if effort == Effort::ByPatterns { one_pass } else { 0.0 };
    while left > 0.0 {
        let place = symbols.len() - 1;
        left -= efforts[place];
        meter::count(4);
        if allowed[place].has(symbols[place]) {
            if symbols.len() == cells.len() {
                return Ok(Filling::Found(symbols));
            }
            allowed.push(after(&symbols));
            symbols.push(0);
            continue;
        }
        while symbols.pop_if(|last| usize::from(*last) + 1 == subshift.alphabet()).is_some() {}
        allowed.truncate(symbols.len());
        match symbols.last_mut() {
            Some(last) => *last += 1,
            None => return Ok(Filling::Impossible),
        }
    }
    Ok(Filling::GaveUp)
}
