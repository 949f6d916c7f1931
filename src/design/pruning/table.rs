//! The legal patterns on the neighbors and the origin, and how their shifted copies overlap.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::base::limits::{Limits, Reservation};
use crate::base::meter;
use crate::constraint::diagram::Diagram;
use crate::constraint::{SymbolSet, symbols};
use crate::encoder::{Scheme, completions, shared_labels};
use crate::grid::{Cell, Mark, Matcher, Packing};

/// The bytes of a pattern in the table and in the copies that mending keeps, and in each overlap.
const PER_PATTERN: usize = 240;
const PER_PATTERN_AND_OVERLAP: usize = 10;
/// A greater weight would guide a pruning no better, and would leave no room for ratios of weights.
const HEAVIEST: f64 = 1e9;

/// The cells that a context shares with the pattern that was written at one of its neighbors.
///
/// Each way to fill them is a *face*. A context *needs* one face, and a pattern *offers* one.
pub struct Overlap {
    /// That neighbor.
    pub shift: Cell,
    /// The shared cells, as places in a context.
    pub places: Vec<usize>,
    pub faces: usize,
    /// For each context.
    pub needed: Vec<u32>,
    /// For each pattern.
    pub offered: Vec<u32>,
}

pub struct Table {
    /// The neighbors in raster order, and then the origin.
    pub cells: Vec<Cell>,
    pub packing: Packing,
    /// Every legal context, dead ends too.
    pub contexts: Vec<u128>,
    /// Those of one context follow one another.
    pub patterns: Vec<u128>,
    /// For each pattern.
    pub context_of: Vec<u32>,
    first_patterns: Vec<u32>,
    pub overlaps: Vec<Overlap>,
    /// For each symbol, the labels among which it leaves a uniform draw.
    sizes: Vec<f64>,
    /// For each pattern, the weight of the weighted ones that end with it. Empty if there are none.
    weights: Vec<f64>,
    /// For each pattern, the labels of its last cell. Empty unless a context can show one in two ways.
    pub labels: Vec<SymbolSet>,
    /// Those that it was built within. Once they stop, each pass over it ends early.
    pub limits: Limits,
    _room: Reservation,
}

impl Table {
    /// `None` if there are more than `most` contexts. It ignores a pattern that the neighbors do not cover.
    pub fn new(scheme: &Scheme, neighbors: &[Cell], most: usize, limits: &Limits) -> Option<Self> {
        let constraint = scheme.working();
        let packing = Packing::new(constraint.alphabet());
        packing.require_room(neighbors.len() + 1).ok()?;
        let diagram = Diagram::new(constraint, neighbors, limits)
            .ok()
            .filter(|d| d.count() <= most as f64)?;
        let cells = [neighbors, &[Cell::ORIGIN]].concat();
        let patterns = Diagram::new(constraint, &cells, limits)
            .map_or(diagram.size() * constraint.alphabet(), |all| all.size());
        let bytes_each = PER_PATTERN + PER_PATTERN_AND_OVERLAP * neighbors.len();
        let room = limits.reserve(bytes_each * patterns.max(diagram.size())).ok()?;
        let mut table = Self {
            cells,
            limits: limits.clone(),
            _room: room,
            packing,
            contexts: Vec::new(),
            patterns: Vec::new(),
            context_of: Vec::new(),
            first_patterns: vec![0],
            overlaps: Vec::new(),
            sizes: symbols(constraint.alphabet())
                .map(|symbol| scheme.size(symbol) as f64)
                .collect(),
            weights: Vec::new(),
            labels: Vec::new(),
        };
        let (completions, labels) =
            (completions(constraint, neighbors), scheme.labels_on(neighbors));
        let weigher = constraint.weights().weigher(neighbors);
        let mut is_ambiguous = false;
        diagram
            .for_each(limits, |symbols| {
                let context = packing.pack(symbols.iter().copied());
                let allowed = completions.allowed(|place| symbols[place]).symbols();
                if scheme.has_states() {
                    let first = table.labels.len();
                    table.labels.extend(allowed.clone().map(|symbol| labels(symbols, symbol)));
                    is_ambiguous |= shared_labels(table.labels[first..].iter().copied()).is_some();
                }
                for symbol in allowed {
                    table.patterns.push(context | packing.symbol_at(neighbors.len(), symbol));
                    table.context_of.push(table.contexts.len() as u32);
                    let weight =
                        || weigher.weight(|at| symbols[at], symbol).clamp(1.0 / HEAVIEST, HEAVIEST);
                    table.weights.extend((!weigher.is_empty()).then(weight));
                }
                table.contexts.push(context);
                table.first_patterns.push(table.patterns.len() as u32);
            })
            .ok()?;
        if !is_ambiguous {
            table.labels = Vec::new();
        }
        let shifts = neighbors.iter().copied().filter(|&shift| !table.is_implied(shift));
        let overlap =
            |shift| table.goes_on(20 * table.patterns.len()).then(|| table.overlap(shift));
        table.overlaps = shifts.map(overlap).collect::<Option<_>>()?;
        Some(table)
    }

    /// Whether to make a pass of so much work. What is left after one that was not made is of no use.
    pub fn goes_on(&self, work: usize) -> bool {
        let goes_on = self.limits.check().is_ok();
        meter::count(if goes_on { work } else { 0 });
        goes_on
    }

    pub fn origin(&self) -> usize {
        self.cells.len() - 1
    }

    pub fn place(&self, cell: Cell) -> Option<usize> {
        self.cells.binary_search(&cell).ok()
    }

    /// The test for some marks, if the table has all their cells.
    pub fn matcher(&self, marks: impl Iterator<Item = Mark>) -> Option<Matcher> {
        let placed = marks.map(|mark| Some((self.place(mark.cell)?, mark.symbol)));
        Some(self.packing.matcher(placed.collect::<Option<Vec<_>>>()?))
    }

    pub fn mark(&self, packed: u128, place: usize) -> Mark {
        Mark { cell: self.cells[place], symbol: self.packing.read(packed, place) }
    }

    pub fn patterns_of(&self, context: usize) -> Range<usize> {
        self.first_patterns[context] as usize..self.first_patterns[context + 1] as usize
    }

    /// The number of symbols in the class that a pattern has at a place.
    pub fn size_at(&self, pattern: usize, place: usize) -> f64 {
        self.sizes[usize::from(self.packing.read(self.patterns[pattern], place))]
    }

    pub fn weight_of(&self, pattern: usize) -> f64 {
        self.weights.get(pattern).copied().unwrap_or(1.0)
    }

    /// The arrays of symbols that a pattern stands for, times its weight.
    pub fn arrays_of(&self, pattern: usize) -> f64 {
        let sizes = (0..self.cells.len()).map(|place| self.size_at(pattern, place));
        sizes.product::<f64>() * self.weight_of(pattern)
    }

    /// The cells that the copy at `shift` shares with a context.
    fn shared(&self, shift: Cell) -> impl Iterator<Item = Cell> {
        self.cells.iter().copied().filter(move |&cell| self.place(cell - shift).is_some())
    }

    /// Whether a nearer copy holds all of this one's overlap, so that agreeing with that is enough.
    fn is_implied(&self, shift: Cell) -> bool {
        let holds_it = |&nearer: &Cell| {
            self.place(shift - nearer).is_some_and(|place| place != self.origin())
                && self.shared(shift).all(|cell| self.place(cell - nearer).is_some())
        };
        self.cells[..self.origin()].iter().any(holds_it)
    }

    fn overlap(&self, shift: Cell) -> Overlap {
        let places: Vec<usize> = self.shared(shift).flat_map(|cell| self.place(cell)).collect();
        // Places that move by the same amount move together.
        let mut moves: Vec<(usize, u128)> = Vec::new();
        for (&to, from) in places.iter().zip(self.shared(shift).flat_map(|c| self.place(c - shift)))
        {
            match moves.last_mut() {
                Some((by, mask)) if *by == from - to => *mask |= self.packing.mask_at(to),
                _ => moves.push((from - to, self.packing.mask_at(to))),
            }
        }
        let mask = moves.iter().fold(0, |all, (_, mask)| all | mask);
        let moved = |pattern: u128| {
            moves
                .iter()
                .fold(0, |face, &(by, mask)| face | self.packing.dropping(pattern, by) & mask)
        };
        let mut numbers: FxHashMap<u128, u32> = FxHashMap::default();
        let mut number = |face: u128| {
            let next = numbers.len() as u32;
            *numbers.entry(face).or_insert(next)
        };
        let needed = self.contexts.iter().map(|&context| number(context & mask)).collect();
        let offered = self.patterns.iter().map(|&pattern| number(moved(pattern))).collect();
        Overlap { shift, places, faces: numbers.len(), needed, offered }
    }
}
