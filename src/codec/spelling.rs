//! Whether some legal array of hidden symbols has an array's labels.
//!
//! Each cell keeps the hidden symbols that it may still hold. One that no legal pattern of its
//! neighbors' symbols supports is dropped. Where that leaves a choice, the search backtracks.

use rustc_hash::FxHashMap;

use super::array::Array;
use crate::Result;
use crate::base::error::bail;
use crate::base::memory;
use crate::constraint::{Constraint, Pattern, SymbolSet, merging, symbols};
use crate::grid::{Cell, Cuboid, corners};

/// A cell's domain, and about what it adds to the changes and the guesses that can be undone.
const BYTES_A_CELL: usize = 40;
/// The guesses that may fail, beyond one for each cell.
const MOST_FAILURES: usize = 1_000_000;

/// The cell at which every try fails. `None` if the labels are legal.
pub fn fault(array: &Array, constraint: &Constraint) -> Result<Option<Cell>> {
    memory::require(BYTES_A_CELL * array.symbols.len(), "checking an array of labels")?;
    let (hidden, size, phases) =
        (constraint.hidden(), Cuboid::new(&array.sides()), constraint.phases());
    let outlines = hidden.subshift.by_outline().into_iter().map(|own| Outline::new(own, size));
    let mut search = Search { size, outlines: outlines.collect(), ..Search::empty() };
    let mut first_domains = Vec::new();
    for phase in phases.cells() {
        for label in symbols(constraint.alphabet()) {
            first_domains.push(
                search.sets.number(hidden.such_that(|s| (s.phase, s.label) == (phase, label))),
            );
        }
    }
    let domain = |(cell, &label): (Cell, &u8)| {
        first_domains[phases.offset(phases.wrapped(cell)) as usize * constraint.alphabet()
            + usize::from(label)]
    };
    search.domains = size.cells().zip(&array.symbols).map(domain).collect();
    Ok(search.run()?.map(|place| search.size.cell(place)))
}

/// The patterns on one set of cells.
struct Outline {
    patterns: Vec<Pattern>,
    /// The least and the greatest step from its last cell.
    corners: (Cell, Cell),
    /// How far after its last cell each is, in raster order of the array.
    offsets: Vec<i64>,
    /// For some domains of its cells, the parts of them that are supported.
    known: FxHashMap<Vec<u32>, Vec<u32>>,
}

impl Outline {
    fn new(patterns: Vec<Pattern>, size: Cuboid) -> Self {
        let offsets = patterns[0].cells().map(|cell| size.offset(cell)).collect();
        Self {
            corners: corners(patterns[0].cells()),
            offsets,
            patterns,
            known: FxHashMap::default(),
        }
    }

    fn supported(&mut self, domains: &[u32], sets: &mut Sets) -> &[u32] {
        if !self.known.contains_key(domains) {
            let model = &self.patterns[0];
            let place = |cell| model.cells().take_while(|&other| other != cell).count();
            let within = model.mapped(|site| sets.all[domains[place(site.cell)] as usize]);
            // Too many legal patterns to list support all that is left.
            let legal = merging::others(&self.patterns, &within).unwrap_or_else(|| vec![within]);
            let at = |place: usize| {
                legal.iter().fold(SymbolSet::default(), |all, one| all | one.sites()[place].symbols)
            };
            self.known.insert(
                domains.to_vec(),
                (0..domains.len()).map(|place| sets.number(at(place))).collect(),
            );
        }
        &self.known[domains]
    }
}

/// Sets of symbols, by number. Few differ, so a cell needs only a number.
#[derive(Default)]
struct Sets {
    all: Vec<SymbolSet>,
    numbers: FxHashMap<SymbolSet, u32>,
}

impl Sets {
    fn number(&mut self, set: SymbolSet) -> u32 {
        *self.numbers.entry(set).or_insert_with(|| {
            self.all.push(set);
            self.all.len() as u32 - 1
        })
    }
}

struct Search {
    size: Cuboid,
    outlines: Vec<Outline>,
    sets: Sets,
    /// For each cell, the number of the set that it may hold.
    domains: Vec<u32>,
    /// Each change since the first guess, as a cell and its old domain.
    changes: Vec<[u32; 2]>,
    /// The cells whose patterns have yet to be looked at.
    waiting: Vec<u32>,
}

impl Search {
    fn empty() -> Self {
        let (outlines, domains, changes, waiting) = Default::default();
        Self { size: Cuboid::new(&[]), outlines, sets: Sets::default(), domains, changes, waiting }
    }

    fn domain(&self, place: usize) -> SymbolSet {
        self.sets.all[self.domains[place] as usize]
    }

    /// The place of the farthest failure, if every choice fails.
    fn run(&mut self) -> Result<Option<usize>> {
        for place in 0..self.domains.len() {
            self.waiting.push(place as u32);
            if self.domain(place).is_empty() || !self.propagate(place) {
                return Ok(Some(place));
            }
            self.changes.clear();
        }
        // Each guess is its cell, and the number of changes before it.
        let (mut guesses, mut place) = (Vec::<[u32; 2]>::new(), 0);
        let (mut farthest, mut failures) = (0, 0);
        while place < self.domains.len() {
            let mut others = self.domain(place);
            let Some(least) = others.take_least().filter(|_| !others.is_empty()) else {
                place += 1;
                continue;
            };
            guesses.push([place as u32, self.changes.len() as u32]);
            let mut holds = self.narrow(place, SymbolSet::only(least));
            while !holds {
                (farthest, failures) = (farthest.max(place), failures + 1);
                let Some([guessed, changes]) = guesses.pop() else { return Ok(Some(farthest)) };
                if failures > MOST_FAILURES + self.domains.len() {
                    bail!(
                        TooLarge,
                        "these labels leave too many choices of hidden symbols to tell whether the \
                         array is legal. Check a smaller part of it."
                    );
                }
                for [cell, domain] in self.changes.drain(changes as usize..).rev() {
                    self.domains[cell as usize] = domain;
                }
                place = guessed as usize;
                let mut others = self.domain(place);
                others.take_least();
                holds = self.narrow(place, others);
            }
        }
        Ok(None)
    }

    /// Gives a cell a smaller domain, and tells whether all the others keep a symbol.
    fn narrow(&mut self, place: usize, domain: SymbolSet) -> bool {
        let old = std::mem::replace(&mut self.domains[place], self.sets.number(domain));
        self.changes.push([place as u32, old]);
        self.waiting.push(place as u32);
        self.propagate(usize::MAX)
    }

    /// Drops what is not supported by the patterns that end no later than `horizon`.
    fn propagate(&mut self, horizon: usize) -> bool {
        let mut held = Vec::new();
        while let Some(place) = self.waiting.pop() {
            let cell = self.size.cell(place as usize);
            for outline in &mut self.outlines {
                for index in 0..outline.offsets.len() {
                    let end = cell - outline.patterns[0].sites()[index].cell;
                    let last = i64::from(place) - outline.offsets[index];
                    let (low, high) = outline.corners;
                    if last as usize > horizon
                        || !self.size.contains(end + low)
                        || !self.size.contains(end + high)
                    {
                        continue;
                    }
                    held.clear();
                    held.extend(
                        outline.offsets.iter().map(|&step| self.domains[(last + step) as usize]),
                    );
                    for at in 0..held.len() {
                        let new = outline.supported(&held, &mut self.sets)[at];
                        let other = (last + outline.offsets[at]) as usize;
                        if self.sets.all[new as usize].is_empty() {
                            self.waiting.clear();
                            return false;
                        }
                        if std::mem::replace(&mut self.domains[other], new) != new {
                            self.changes.push([other as u32, held[at]]);
                            self.waiting.push(other as u32);
                        }
                    }
                }
            }
        }
        true
    }
}
