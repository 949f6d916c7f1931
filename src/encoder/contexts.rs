//! The contexts of a neighbor set, and the symbols that each allows.

use std::ops::Range;
use std::sync::Arc;

use super::Scheme;
use crate::base::error::bail;
use crate::base::limits::{Limits, Reservation};
use crate::base::text;
use crate::constraint::diagram::Diagram;
use crate::constraint::{Completions, Constraint, Pattern, Tile, tiling};
use crate::grid::{Cell, Mark, Matcher, Packing, listed, picture};
use crate::{Error, Result};

/// The most contexts, forced ones included.
pub const MAX_CONTEXTS: usize = 4_000_000;
/// The most neighbors.
pub const MAX_NEIGHBORS: usize = 64;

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

/// A legal context that allows no symbol.
pub struct DeadEnd {
    pub error: Error,
}

/// A neighbor set (the paper's Ψ) that is valid for a scheme, with its contexts.
///
/// Each allowed symbol of each free context has a *slot*, the index of its probability. A context
/// that allows one class of several symbols is free, and has one slot.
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
        let is_one_symbol = |class: u8| scheme.classes().members(class).len() == 1;
        let neighbors = checked_neighbors(constraint, neighbors)?;
        let too_large =
            |cause: String| format!("{cause}. {}", how_to_shrink(constraint, &neighbors));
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
        let tests = completion_tests(constraint, &neighbors);
        let tests = tests.iter().map(|test| (test.earlier, test.pattern.last_symbol()));
        let completions = Completions::new(tests.collect());
        let (mut choices, mut packed) = (Vec::new(), Vec::new());
        let (mut first_slots, mut slot_symbols) = (vec![0], Vec::new());
        let mut dead_end = None;
        diagram.for_each(limits, |symbols| {
            let context = packing.pack(symbols.iter().copied());
            let banned = completions.banned(context);
            let mut allowed = (0..constraint.alphabet() as u8).filter(|s| banned >> s & 1 == 0);
            match allowed.clone().count() {
                0 => dead_end = dead_end.or(Some(context)),
                1 if allowed.clone().all(is_one_symbol) => {
                    choices.extend(allowed.next().map(Choice::Forced))
                }
                _ => {
                    choices.push(Choice::Free(packed.len() as u32));
                    packed.push(context);
                    slot_symbols.extend(allowed);
                    first_slots.push(slot_symbols.len() as u32);
                }
            }
        })?;
        if let Some(context) = dead_end {
            tiling::require_legal_arrays(scheme.constraint(), limits)?;
            return Ok(Err(DeadEnd { error: explain_dead_end(constraint, &neighbors, context) }));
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
    pub fn constraint(&self) -> &Constraint {
        self.scheme.working()
    }

    /// The symbols of the working constraint, which are the classes.
    pub fn alphabet(&self) -> usize {
        self.constraint().alphabet()
    }

    /// The entropy of a free context, given the probability of each class that it allows.
    pub fn entropy(&self, free: usize, probabilities: &[f64]) -> f64 {
        let within = |(&class, p): (&u8, &f64)| p * self.scheme.classes().bits(class);
        entropy(probabilities)
            + self.allowed(free).iter().zip(probabilities).map(within).sum::<f64>()
    }

    /// For each slot, its symbol.
    pub fn slot_symbols(&self) -> &[u8] {
        &self.slot_symbols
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
            text.push(picture::digit(symbol));
        }
        text
    }

    /// The marks of a picture of a free context.
    pub fn marks(&self, free: usize) -> Vec<(Cell, char)> {
        context_marks(self.neighbors(), self.symbols(free))
    }

    /// The marks of a picture of the neighbors.
    pub fn neighbor_marks(&self) -> Vec<(Cell, char)> {
        self.neighbors().iter().map(|&cell| (cell, '#')).chain([(Cell::ORIGIN, 'o')]).collect()
    }
}

/// The fix for neighbors that have too many contexts.
pub(super) fn how_to_shrink(constraint: &Constraint, neighbors: &[Cell]) -> &'static str {
    match neighbors.len() > constraint.least_neighbors().len() {
        true => "Use fewer neighbors.",
        false => "The patterns need all of them, so no encoder fits. `--side upper` needs none.",
    }
}

fn context_marks(neighbors: &[Cell], symbols: Vec<u8>) -> Vec<(Cell, char)> {
    let digits = symbols.into_iter().map(picture::digit);
    neighbors.iter().copied().zip(digits).chain([(Cell::ORIGIN, 'o')]).collect()
}

/// The test that a context holds all of a forbidden pattern but its last cell.
struct Completion<'a> {
    pattern: &'a Pattern,
    earlier: Matcher,
}

fn completion_tests<'a>(constraint: &'a Constraint, neighbors: &[Cell]) -> Vec<Completion<'a>> {
    let packing = Packing::new(constraint.alphabet());
    let place = |mark: &Mark| (neighbors.partition_point(|&n| n < mark.cell), mark.symbol);
    let test = |pattern: &'a Pattern| Completion {
        pattern,
        earlier: packing.matcher(pattern.earlier().iter().map(place)),
    };
    constraint.patterns().iter().map(test).collect()
}

fn checked_neighbors(constraint: &Constraint, neighbors: &[Cell]) -> Result<Vec<Cell>> {
    let most = MAX_NEIGHBORS.min(Packing::new(constraint.alphabet()).capacity() - 1);
    if neighbors.len() > most {
        let (count, fix) = (neighbors.len(), how_to_shrink(constraint, neighbors));
        bail!(TooLarge, "{count} neighbors are too many: the limit is {most}. {fix}");
    }
    if neighbors.is_empty() {
        bail!(
            Encoder,
            "`neighbors` is empty. List some, or leave it out for the search to choose."
        );
    }
    let mut sorted = neighbors.to_vec();
    sorted.sort();
    let reach = picture::MAX_SIDE as u32;
    let dimension = constraint.dimension();
    for (index, &cell) in sorted.iter().enumerate() {
        if cell.reach() >= reach {
            bail!(
                TooLarge,
                "the neighbor {cell:.dimension$} is too far: coordinates stay below {reach}"
            );
        }
        if cell.dimension() > dimension {
            bail!(
                Encoder,
                "the neighbor {cell} has more axes than the constraint. Set `dimension`."
            );
        }
        if cell >= Cell::ORIGIN {
            bail!(
                Encoder,
                "the neighbor {cell:.dimension$} does not precede {:.dimension$}. Cells are {} in raster \
                 order, so a neighbor's first coordinate that is not 0 is negative.",
                Cell::ORIGIN,
                Cell::form(dimension)
            );
        }
        if sorted[..index].last() == Some(&cell) {
            bail!(Encoder, "the neighbor {cell:.dimension$} is repeated. List it once.");
        }
    }
    let mut missing = constraint.least_neighbors();
    missing.retain(|cell| !sorted.contains(cell));
    let needs =
        |pattern: &&Pattern| pattern.earlier().iter().any(|mark| missing.contains(&mark.cell));
    if let Some(pattern) = constraint.patterns().iter().find(needs) {
        bail!(
            Encoder,
            "the encoder cannot see all of this forbidden pattern as it writes the last cell:\
             \n\n{}\n\nAdd the missing neighbors: {}",
            picture::draw(pattern.picture()),
            listed(&missing, dimension)
        );
    }
    Ok(sorted)
}

fn explain_dead_end(constraint: &Constraint, neighbors: &[Cell], context: u128) -> Error {
    let tests = completion_tests(constraint, neighbors);
    let reason = |symbol: u8| {
        let test = tests
            .iter()
            .find(|t| t.pattern.last_symbol() == symbol && t.earlier.matches(context))?;
        Some(format!("{} would complete {}", picture::digit(symbol), test.pattern))
    };
    let reasons: Vec<String> = (0..constraint.alphabet() as u8).filter_map(reason).collect();
    let symbols = Packing::new(constraint.alphabet()).unpack(context, neighbors.len());
    Error::Encoder(format!(
        "this context is a dead end: it is legal, and allows no symbol at o.\n\n{}\n\nThere {}.\n\
         Bit stuffing never goes back, so it needs a stricter constraint here. `bitstuff search` \
         finds one, if `also_forbidden` and the coins' `contexts` are left out.",
        picture::draw(context_marks(neighbors, symbols)),
        reasons.join(", and ")
    ))
}

/// The entropy of a distribution, in bits.
pub fn entropy(probabilities: &[f64]) -> f64 {
    probabilities.iter().filter(|&&p| p > 0.0).map(|&p| -p * libm::log2(p)).sum()
}
