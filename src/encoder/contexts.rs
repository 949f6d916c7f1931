//! The contexts of a neighbor set, and the symbols that each allows.

use std::ops::Range;
use std::sync::Arc;

use super::Scheme;
use super::faults::{self, how_to_shrink};
use crate::base::limits::{Limits, Reservation};
use crate::base::text;
use crate::constraint::diagram::Diagram;
use crate::constraint::{self, Completions, Site, Subshift, SymbolSet, Tile, tiling};
use crate::grid::{Cell, Matcher, Packing, picture};
use crate::{Error, Result};

/// The most contexts, forced ones included.
pub const MAX_CONTEXTS: usize = 4_000_000;

/// The bytes of a context here and in the coins that start on it, for each symbol.
const BYTES_PER_CONTEXT_AND_SYMBOL: usize = 32;

/// What the encoder does in a context.
#[derive(Clone, Copy, Debug)]
pub enum Choice {
    /// It writes the one allowed symbol.
    Forced(u8),
    /// It tosses a coin. The number is the context's place among the free ones.
    Free(u32),
}

/// A legal context that allows no symbol, or two that share a label. A pruning may mend either.
pub struct DeadEnd {
    pub error: Error,
}

/// A neighbor set (the paper's Ψ) that is valid for a scheme, with its contexts.
///
/// Each allowed symbol of each free context has a *slot*, the index of its probability. A context
/// that allows one symbol is free too, with one slot, if that is a class of several or completes a
/// weighted pattern. Only a slot can add to a bound.
#[derive(Debug)]
pub struct Contexts {
    scheme: Arc<Scheme>,
    tile: Tile,
    diagram: Diagram,
    choices: Vec<Choice>,
    /// The symbols of each free context.
    packed: Vec<u128>,
    first_slots: Vec<u32>,
    slot_symbols: Vec<u8>,
    slot_bits: Vec<f64>,
    _room: Reservation,
}

impl Contexts {
    pub fn new(scheme: &Arc<Scheme>, neighbors: &[Cell], limits: &Limits) -> Result<Self> {
        Self::unless_dead_end(scheme, neighbors, limits)?.map_err(|dead_end| dead_end.error)
    }

    /// As [`Contexts::new`], with a dead end apart from the errors that no pruning can mend.
    pub fn unless_dead_end(
        scheme: &Arc<Scheme>,
        neighbors: &[Cell],
        limits: &Limits,
    ) -> Result<std::result::Result<Self, DeadEnd>> {
        let constraint = scheme.working();
        let neighbors = faults::checked_neighbors(scheme, neighbors)?;
        let too_large = |cause: String| format!("{cause}. {}", how_to_shrink(scheme, &neighbors));
        let diagram = Diagram::new(constraint, &neighbors, limits)
            .map_err(|error| error.reworded(too_large))?;
        if diagram.count() > MAX_CONTEXTS as f64 {
            let most = text::count(MAX_CONTEXTS as u64);
            let cause = format!("the neighbors have too many contexts: the limit is {most}");
            return Err(Error::TooLarge(too_large(cause)));
        }
        let room = limits
            .reserve(BYTES_PER_CONTEXT_AND_SYMBOL * constraint.alphabet() * diagram.size())
            .map_err(|error| error.reworded(too_large))?;
        let packing = Packing::new(constraint.alphabet());
        let (completions, labels) =
            (completions(constraint, &neighbors), scheme.labels_on(&neighbors));
        let (mut choices, mut packed) = (Vec::new(), Vec::new());
        let (mut first_slots, mut slot_symbols) = (vec![0], Vec::new());
        let (weigher, mut slot_bits) = (constraint.weights().weigher(&neighbors), Vec::new());
        let has_draws = constraint::symbols(constraint.alphabet()).any(|own| scheme.size(own) > 1);
        let mut fault = None;
        diagram.for_each(limits, |symbols| {
            let allowed = completions.allowed(|place| symbols[place]);
            if scheme.has_states()
                && let Some(shared) = shared_labels(allowed.symbols().map(|s| labels(symbols, s)))
            {
                fault.get_or_insert_with(|| faults::ambiguity(&neighbors, symbols, shared));
            }
            let mut allowed = allowed.symbols();
            let weight_bits = |symbol: u8| weigher.bits(|place| symbols[place], symbol);
            match allowed.clone().count() {
                0 => {
                    fault.get_or_insert_with(|| faults::dead_end(scheme, &neighbors, symbols));
                }
                1 if allowed
                    .clone()
                    .all(|only| scheme.size(only) == 1 && weight_bits(only).is_none()) =>
                {
                    choices.extend(allowed.next().map(Choice::Forced))
                }
                _ => {
                    choices.push(Choice::Free(packed.len() as u32));
                    packed.push(packing.pack(symbols.iter().copied()));
                    if has_draws || !weigher.is_empty() {
                        let bits =
                            |symbol| scheme.bits(symbol) + weight_bits(symbol).unwrap_or(0.0);
                        slot_bits.extend(allowed.clone().map(bits));
                    }
                    slot_symbols.extend(allowed);
                    first_slots.push(slot_symbols.len() as u32);
                }
            }
        })?;
        if let Some(error) = fault {
            tiling::require_legal_arrays(&scheme.constraint().hidden().subshift, limits)?;
            return Ok(Err(DeadEnd { error }));
        }
        let (scheme, tile) = (Arc::clone(scheme), scheme.tile(limits)?.clone());
        Ok(Ok(Self {
            scheme,
            tile,
            diagram,
            choices,
            packed,
            first_slots,
            slot_symbols,
            slot_bits,
            _room: room,
        }))
    }

    pub fn scheme(&self) -> &Arc<Scheme> {
        &self.scheme
    }

    pub fn are_of(&self, scheme: &Scheme, neighbors: &[Cell]) -> bool {
        self.neighbors() == neighbors && *self.scheme == *scheme
    }

    /// The working constraint.
    pub fn constraint(&self) -> &Subshift {
        self.scheme.working()
    }

    /// The symbols of the working constraint, which are states or classes.
    pub fn alphabet(&self) -> usize {
        self.constraint().alphabet()
    }

    /// The entropy of a free context, given the probability of each class that it allows.
    pub fn entropy(&self, free: usize, probabilities: &[f64]) -> f64 {
        let within = |(&class, p): (&u8, &f64)| p * self.scheme.bits(class);
        entropy(probabilities)
            + self.allowed(free).iter().zip(probabilities).map(within).sum::<f64>()
    }

    /// That entropy, plus the mean logarithm of the weights of the patterns that the context completes.
    pub fn reward(&self, free: usize, probabilities: &[f64]) -> f64 {
        let bits = self.slot_bits.get(self.slots(free)).unwrap_or_default();
        entropy(probabilities)
            + bits.iter().zip(probabilities).map(|(bits, p)| p * bits).sum::<f64>()
    }

    /// For each slot, the logarithm of what it weighs: the size of its class, times the weights of the
    /// patterns that it completes. Empty if there are no classes and no weights.
    pub fn slot_bits(&self) -> &[f64] {
        &self.slot_bits
    }

    pub fn tile(&self) -> &Tile {
        &self.tile
    }

    /// The neighbors, in raster order.
    pub fn neighbors(&self) -> &[Cell] {
        self.diagram.cells()
    }

    /// The choice in the context with these symbols, if it is legal.
    #[inline]
    pub fn choice(&self, symbols: impl IntoIterator<Item = u8>) -> Option<Choice> {
        self.diagram.number(symbols).map(|number| self.choices[number])
    }

    /// The number of the context with these symbols, if it is legal.
    #[inline]
    pub fn number(&self, symbols: impl IntoIterator<Item = u8>) -> Option<usize> {
        self.diagram.number(symbols)
    }

    /// Visits every context in the order of their numbers.
    pub fn for_each(&self, mut visit: impl FnMut(&[u8], Choice)) {
        let mut choices = self.choices.iter();
        let each = |symbols: &[u8]| choices.next().into_iter().for_each(|&own| visit(symbols, own));
        self.diagram.for_each(&Limits::none(), each).expect("nothing stops it");
    }

    /// The number of the free context with these symbols, if there is one.
    pub fn free_number(&self, symbols: impl IntoIterator<Item = u8>) -> Option<usize> {
        match self.choice(symbols)? {
            Choice::Free(free) => Some(free as usize),
            Choice::Forced(_) => None,
        }
    }

    pub fn context_count(&self) -> usize {
        self.choices.len()
    }

    pub fn free_count(&self) -> usize {
        self.packed.len()
    }

    pub fn slot_count(&self) -> usize {
        self.slot_symbols.len()
    }

    #[inline]
    pub fn slots(&self, free: usize) -> Range<usize> {
        self.first_slots[free] as usize..self.first_slots[free + 1] as usize
    }

    /// The symbols that a free context allows, one for each of its slots.
    #[inline]
    pub fn allowed(&self, free: usize) -> &[u8] {
        &self.slot_symbols[self.slots(free)]
    }

    pub fn packed(&self, free: usize) -> u128 {
        self.packed[free]
    }

    pub fn symbols(&self, free: usize) -> Vec<u8> {
        Packing::new(self.alphabet()).unpack(self.packed[free], self.neighbors().len())
    }

    /// The free contexts that pass a test.
    pub fn matching(&self, test: Matcher) -> impl Iterator<Item = usize> {
        (0..self.packed.len()).filter(move |&free| test.matches(self.packed[free]))
    }

    /// For each slot, the slot that it becomes when a symmetry renames the symbols.
    pub fn renamed_slots(&self, permutation: &[u8]) -> Vec<usize> {
        let rename = |symbol: u8| permutation[symbol as usize];
        let (packing, places) = (Packing::new(self.alphabet()), 0..self.neighbors().len());
        let mut images = Vec::with_capacity(self.slot_count());
        for (free, &packed) in self.packed.iter().enumerate() {
            let image = self.free_number(places.clone().map(|at| rename(packing.read(packed, at))));
            let image = image.expect("a symmetry keeps a context free");
            let place = |&symbol: &u8| self.allowed(image).partition_point(|&s| s < rename(symbol));
            images.extend(self.allowed(free).iter().map(|s| self.slots(image).start + place(s)));
        }
        images
    }

    /// A free context as configs write it.
    pub fn written(&self, free: usize) -> String {
        let mut text = String::new();
        let neighbors = self.neighbors();
        for (index, symbol) in self.symbols(free).into_iter().enumerate() {
            text += picture::separator(neighbors[index.saturating_sub(1)], neighbors[index]);
            text += &picture::name(symbol);
        }
        text
    }

    /// The marks of a picture of a free context.
    pub fn marks(&self, free: usize) -> Vec<(Cell, String)> {
        faults::context_marks(self.neighbors(), &self.symbols(free))
    }

    /// The marks of a picture of the neighbors.
    pub fn neighbor_marks(&self) -> Vec<(Cell, char)> {
        self.neighbors().iter().map(|&cell| (cell, '#')).chain([(Cell::ORIGIN, 'o')]).collect()
    }
}

/// The tests, by the places of some neighbors, of the patterns whose earlier cells are all among them.
pub fn completions(constraint: &Subshift, neighbors: &[Cell]) -> Completions {
    let mut completions = Completions::new(constraint.alphabet());
    let place = |site: &Site| Some((neighbors.binary_search(&site.cell).ok()?, site.symbols));
    for pattern in constraint.patterns() {
        if let Some(earlier) = pattern.earlier().iter().map(place).collect::<Option<Vec<_>>>() {
            completions.add(earlier, pattern.last_symbols());
        }
    }
    completions
}

/// Some labels that two of these sets have, if any do.
pub fn shared_labels(mut sets: impl Iterator<Item = SymbolSet>) -> Option<SymbolSet> {
    let mut seen = SymbolSet::default();
    sets.find_map(|set| {
        let shared = seen & set;
        seen = seen | set;
        (!shared.is_empty()).then_some(shared)
    })
}

/// The entropy of a distribution, in bits.
pub fn entropy(probabilities: &[f64]) -> f64 {
    probabilities.iter().filter(|&&p| p > 0.0).map(|&p| -p * libm::log2(p)).sum()
}
