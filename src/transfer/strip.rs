//! Filling a strip one cell at a time. A *row* is one whole cross-section.
//!
//! A *state* holds the latest cells, as digits with the newest highest. Each holds the least symbol
//! that no unfinished pattern can tell from its own, so a state keeps only what the future needs.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::section::{Section, across};
use crate::Result;
use crate::base::error::bail;
use crate::base::limits::{Limits, Reservation};
use crate::base::meter;
use crate::base::simd::CHUNK;
use crate::constraint::classes::least_in_the_same;
use crate::constraint::{Completions, Pattern, Subshift, SymbolSet, Weigher, Weight};
use crate::grid::{AXES, Cell, Packing};

/// The most cells of all patterns times cells of a row, which bounds the memory of the rules.
const MAX_SITES: usize = 10_000_000;
/// A successor is in its chunk's list, in the whole list, and in the room for sorting that.
const BYTES_PER_SUCCESSOR: usize = 3 * size_of::<u128>();
/// The weights of a row multiply to within 2 to this power of 1, so that a solve's squares stay in range.
const MOST_WEIGHT_BITS: f64 = 300.0;

/// A pattern that ends in some column.
struct Ending {
    /// `None` if it is forbidden.
    weight: Option<Weight>,
    /// The rows above that it needs.
    height: usize,
    /// For each earlier cell, how many cells back it is, and its symbols.
    earlier: Vec<(usize, SymbolSet)>,
    last: SymbolSet,
}

/// The rules of the strip of one section.
pub struct Strip {
    /// The rows that a state between two rows holds.
    pub rows: usize,
    /// The cells of a row.
    pub width: usize,
    pub alphabet: usize,
    pub packing: Packing,
    /// The digits of a state.
    depth: usize,
    endings: Vec<Vec<Ending>>,
    /// Before each column, for each digit and each symbol, the symbol that is held.
    stand_ins: Vec<Vec<Vec<u8>>>,
    _room: Reservation,
}

/// The rules of one cell.
pub struct Step<'a> {
    strip: &'a Strip,
    completions: Completions,
    weigher: Weigher,
    /// The digits whose stand-ins change, with the new ones.
    changes: Vec<(usize, &'a [u8])>,
}

/// The rows that a state between two rows holds.
pub fn rows_held(constraint: &Subshift) -> usize {
    (constraint.span().sides.axes()[AXES - constraint.dimension()] as usize - 1).max(1)
}

impl Strip {
    /// Its states have room for at least so many whole rows. No pattern may span over two cells along
    /// an axis that wraps.
    pub fn new(
        constraint: &Subshift,
        section: Section,
        rows: usize,
        limits: &Limits,
    ) -> Result<Self> {
        let (alphabet, width) = (constraint.alphabet(), section.cuboid().volume());
        let packing = Packing::new(alphabet);
        packing.require_room(rows * width)?;
        if width as f64 * constraint.weights().reach() > MOST_WEIGHT_BITS {
            bail!(TooLarge, "the weights are too far from 1 for a strip this wide");
        }
        let sites: usize = all_patterns(constraint).map(|(pattern, _)| pattern.sites().len()).sum();
        if width.saturating_mul(sites + 100) > MAX_SITES {
            bail!(TooLarge, "there are too many patterns for a strip this wide");
        }
        let _room = limits.reserve(width * sites * size_of::<(usize, SymbolSet)>())?;
        let endings = endings(constraint, section, limits)?;
        let ages = endings.iter().flatten().flat_map(|one| &one.earlier).map(|&(age, _)| age);
        let depth = ages.fold(1, usize::max).max(rows * width);
        packing.require_room(depth)?;

        let mut tests = vec![vec![FxHashSet::default(); depth]; width];
        for (column, own) in endings.iter().enumerate() {
            limits.check()?;
            for (age, symbols) in FxHashSet::from_iter(own.iter().flat_map(|one| &one.earlier)) {
                meter::count(10 * age);
                for wait in 0..*age {
                    tests[(column + age * width - wait) % width][depth - age + wait]
                        .insert(symbols);
                }
            }
        }
        let least = |sets: &FxHashSet<&SymbolSet>| {
            limits.check().map(|()| least_in_the_same(sets.iter().map(|&&set| set), alphabet))
        };
        let stand_ins = tests.iter().map(|digits| digits.iter().map(least).collect());
        let stand_ins = stand_ins.collect::<Result<_>>()?;
        Ok(Self { rows, width, alphabet, packing, depth, endings, stand_ins, _room })
    }

    /// The cells that a state between two rows holds.
    pub fn cells_held(&self) -> usize {
        self.rows * self.width
    }

    /// Their symbols in raster order, packed.
    pub fn word(&self, state: u128) -> u128 {
        self.packing.dropping(state, self.depth - self.cells_held())
    }

    /// The part of such a state that a symbol makes, at one of those cells.
    #[inline]
    pub fn holding(&self, place: usize, symbol: u8) -> u128 {
        let digit = self.depth - self.cells_held() + place;
        self.packing.symbol_at(digit, self.stand_ins[0][digit][usize::from(symbol)])
    }

    /// The rules of a cell, in a row with so many above it.
    pub fn step(&self, above: usize, column: usize) -> Step<'_> {
        let (mut completions, mut weigher) = (Completions::new(self.alphabet), Weigher::default());
        for ending in self.endings[column].iter().filter(|ending| ending.height <= above) {
            let digits = ending.earlier.iter().map(|&(age, symbols)| (self.depth - age, symbols));
            match ending.weight {
                None => completions.add(digits, ending.last),
                Some(weight) => weigher.add(digits.collect(), ending.last, weight),
            }
        }
        let (before, after) = (&self.stand_ins[column], &self.stand_ins[(column + 1) % self.width]);
        let digits = (0..self.depth).filter(|&digit| before.get(digit + 1) != Some(&after[digit]));
        let changes = digits.map(|digit| (digit, &after[digit][..])).collect();
        Step { strip: self, completions, weigher, changes }
    }

    /// The states after the first rows, sorted. Any later row starts from some of them.
    pub fn first_states(&self, most: f64, limits: &Limits) -> Result<Vec<u128>> {
        (0..self.cells_held()).try_fold(vec![0], |states, cell| {
            self.step(cell / self.width, cell % self.width).advance(&states, most, limits)
        })
    }
}

impl Step<'_> {
    /// The weight of the patterns that a symbol completes after a state, unless none can end in this cell.
    #[inline]
    pub fn weight(&self, state: u128, symbol: usize) -> Option<f64> {
        let held = |digit| self.strip.packing.read(state, digit);
        (!self.weigher.is_empty()).then(|| self.weigher.weight(held, symbol as u8))
    }

    /// Each symbol that may follow a state, with the next state.
    #[inline]
    pub fn successors(&self, state: u128) -> impl Iterator<Item = (usize, u128)> {
        let Strip { packing, depth, .. } = *self.strip;
        let reduced = move |next: u128, &(digit, stand_ins): &(usize, &[u8])| {
            let own = packing.read(next, digit);
            next ^ packing.symbol_at(digit, own ^ stand_ins[usize::from(own)])
        };
        let ((_, newest), older) = self.changes.split_last().expect("the newest digit changes");
        let older = older.iter().fold(packing.dropping(state, 1), reduced);
        let allowed = self.completions.allowed(|digit| packing.read(state, digit)).symbols();
        allowed
            .map(usize::from)
            .map(move |at| (at, older | packing.symbol_at(depth - 1, newest[at])))
    }

    /// The successors of some sorted states, sorted and each once. It fails past `most` of them.
    pub fn advance(&self, states: &[u128], most: f64, limits: &Limits) -> Result<Vec<u128>> {
        let alphabet = self.strip.alphabet;
        // The successors by one symbol come nearly in order, so a merge sort has little to do.
        let by_symbol = |chunk: &[u128]| {
            limits.check()?;
            let mut lists = vec![Vec::new(); alphabet];
            for (symbol, next) in chunk.iter().flat_map(|&state| self.successors(state)) {
                let list: &mut Vec<u128> = &mut lists[symbol];
                list.extend((list.last() != Some(&next)).then_some(next));
            }
            let room =
                limits.reserve(BYTES_PER_SUCCESSOR * lists.iter().map(Vec::len).sum::<usize>())?;
            Ok((lists, room))
        };
        let chunks: Vec<_> = states.par_chunks(CHUNK).map(by_symbol).collect::<Result<_>>()?;
        let lists =
            (0..alphabet).flat_map(|symbol| chunks.iter().map(move |own| &own.0[symbol][..]));
        let mut next = lists.collect::<Vec<_>>().concat();
        next.par_sort();
        next.dedup();
        next.shrink_to_fit();
        if next.len() as f64 > most.min(u32::MAX.into()) {
            bail!(TooLarge, "a strip has too many states");
        }
        Ok(next)
    }
}

/// The forbidden patterns, and then the weighted ones with their weights.
fn all_patterns(constraint: &Subshift) -> impl Iterator<Item = (&Pattern, Option<Weight>)> {
    let weighted = constraint.weights().listed().iter().map(|(own, weight)| (own, Some(*weight)));
    constraint.patterns().iter().map(|own| (own, None)).chain(weighted)
}

/// For each column, the patterns that lie in the strip and whose last cell is there.
fn endings(constraint: &Subshift, section: Section, limits: &Limits) -> Result<Vec<Vec<Ending>>> {
    let (row, dimension) = (section.cuboid(), constraint.dimension());
    let along = |cell: Cell| i64::from(cell.axes()[AXES - dimension]);
    let place = |cell: Cell| {
        let folded = row.wrapped(cell);
        let is_inside =
            |axis: usize| section.wraps[axis] || cell.axes()[axis] == folded.axes()[axis];
        let place = along(cell) * row.volume() as i64 + row.offset(folded);
        across(dimension).all(is_inside).then_some(place)
    };
    let mut endings = Vec::from_iter(row.cells().map(|_| Vec::new()));
    for (pattern, weight) in all_patterns(constraint) {
        limits.check()?;
        let height = -along(pattern.sites()[0].cell) as usize;
        for at in row.cells() {
            let placed = pattern.ending_at(at).map(|site| Some((place(site.cell)?, site.symbols)));
            let Some(mut sites) = placed.collect::<Option<Vec<_>>>() else { continue };
            sites.sort();
            let Some((column, last)) = sites.pop() else { continue };
            let earlier = sites.iter().map(|&(own, set)| ((column - own) as usize, set)).collect();
            endings[column as usize].push(Ending { weight, height, earlier, last });
        }
    }
    Ok(endings)
}
