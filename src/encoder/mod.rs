//! Bit-stuffing encoders: schemes, neighbors, contexts and coins.

mod by_context;
mod contexts;
mod cover;
mod faults;
pub mod lattice;
mod logits;
pub mod rules;
pub mod scans;
mod scheme;
pub mod storable;

use std::sync::Arc;

pub use contexts::{Choice, Contexts, MAX_CONTEXTS, completions, entropy, shared_labels};
pub use cover::{Cover, Origin};
pub use faults::MAX_NEIGHBORS;
pub use logits::Logits;
pub use scheme::Scheme;

use crate::Result;
use crate::base::limits::Limits;
use crate::constraint::symmetry::{Permutation, composed};
use crate::constraint::{Constraint, symbols};

/// How far two probabilities may differ and still count as equal under a symmetry. It covers the
/// rounding of 1 - p, and the bound's allowance for rounding covers it in turn.
const SYMMETRY_SLACK: f64 = 4.0 * f64::EPSILON;

/// The coin that a free context tosses.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Toss {
    pub coin: u32,
    /// Whether the coin's probabilities apply in reverse order.
    pub flipped: bool,
}

impl Toss {
    /// Where a symbol's weight is among the weights of all coins.
    pub fn index(self, symbol: u8, alphabet: usize) -> usize {
        let face = if self.flipped { alphabet - 1 - symbol as usize } else { symbol as usize };
        self.coin as usize * alphabet + face
    }
}

/// Coins, and which free context tosses which.
#[derive(Clone, Debug, PartialEq)]
pub struct Coins {
    /// A weight for each symbol of each coin. A binary coin's are 1 - p and p.
    pub weights: Vec<f64>,
    pub tosses: Vec<Toss>,
}

impl Coins {
    /// One fair coin, which every free context tosses.
    pub fn one_fair(contexts: &Contexts) -> Self {
        Self {
            weights: fair_coin(contexts),
            tosses: vec![Toss { coin: 0, flipped: false }; contexts.free_count()],
        }
    }
}

/// The weights that make all symbols equally likely, which each class has by its size. A cover may
/// favor some of its states, to break their symmetry.
fn fair_coin(contexts: &Contexts) -> Vec<f64> {
    let scheme = contexts.scheme();
    let start = scheme.cover().and_then(|cover| cover.origin.as_ref()).map(|own| &own.start);
    let weight = |s: u8| scheme.size(s) as f64 * start.map_or(1.0, |start| start[usize::from(s)]);
    let total: f64 = symbols(contexts.alphabet()).map(weight).sum();
    symbols(contexts.alphabet()).map(|symbol| weight(symbol) / total).collect()
}

/// A coin in proportion to another, times the weights of the patterns that a free context completes.
fn tilted(mut coin: Vec<f64>, contexts: &Contexts, free: usize) -> Vec<f64> {
    /// No symbol's weight falls by more than 2 to this.
    const MOST_BITS: f64 = 20.0;
    /// Bits are rounded to steps of one over this, so that sums in another order give the same coin.
    const STEPS: f64 = 65_536.0;
    if contexts.constraint().weights().is_empty() {
        return coin;
    }
    let slots = contexts.allowed(free).iter().zip(&contexts.slot_bits()[contexts.slots(free)]);
    let added = slots.map(|(&symbol, bits)| {
        (symbol, ((bits - contexts.scheme().bits(symbol)) * STEPS).round() / STEPS)
    });
    let greatest = added.clone().map(|(_, bits)| bits).fold(f64::MIN, f64::max);
    for (symbol, bits) in added {
        coin[usize::from(symbol)] *= libm::exp2((bits - greatest).max(-MOST_BITS));
    }
    let total: f64 = coin.iter().sum();
    coin.iter().map(|weight| weight / total).collect()
}

/// A valid bit-stuffing encoder: a constraint, the neighbors that it reads (the paper's Ψ), and a
/// coin for each context that leaves a choice.
#[derive(Clone, Debug)]
pub struct Encoder {
    pub(crate) contexts: Arc<Contexts>,
    pub(crate) coins: Coins,
}

impl Encoder {
    /// The constraint that its arrays obey.
    pub fn constraint(&self) -> &Constraint {
        self.contexts.scheme().constraint()
    }

    /// The steps of its scan through the array, the step to the next cell last. Its neighbors and
    /// [`Encoder::also_forbidden`] count in these steps. By rows, they are `[[1, 0], [0, 1]]`.
    pub fn scan(&self) -> Vec<Vec<i32>> {
        self.contexts.scheme().steps()
    }

    /// The classes of alike symbols. Within a class, it draws uniformly.
    pub fn classes(&self) -> Vec<Vec<u8>> {
        let classes = self.contexts.scheme().classes();
        symbols(classes.count()).map(|class| classes.members(class).to_vec()).collect()
    }

    /// What each of its states stands for, in words. It writes states, and the array shows their
    /// labels. The list is empty if it writes the array's own symbols.
    pub fn states(&self) -> Vec<String> {
        self.contexts.scheme().meanings()
    }

    /// The patterns that it avoids beyond the constraint's, in which symbol k stands for class k, or
    /// for state k if it has [states](Self::states).
    pub fn also_forbidden(&self) -> Vec<String> {
        self.contexts.scheme().also_forbidden().iter().map(ToString::to_string).collect()
    }

    /// The neighbors as (row, column), in raster order.
    #[deprecated(note = "use `neighbor_cells`, which holds past 2-D too")]
    pub fn neighbors(&self) -> Vec<(i32, i32)> {
        self.contexts.neighbors().iter().map(|cell| (cell.row, cell.column)).collect()
    }

    /// The neighbors in raster order, each with a coordinate for every axis, the column last.
    pub fn neighbor_cells(&self) -> Vec<Vec<i32>> {
        let dimension = self.constraint().dimension();
        self.contexts.neighbors().iter().map(|cell| cell.coordinates(dimension)).collect()
    }

    /// The number of coins.
    pub fn coin_count(&self) -> usize {
        self.coins.weights.len() / self.contexts.alphabet()
    }

    /// The probability of each symbol, given the neighbors' symbols in raster order. `None` if
    /// those are not a legal context. If it has [states](Self::states), the neighbors hold those.
    pub fn distribution(&self, context: &[u8]) -> Option<Vec<f64>> {
        let scheme = self.contexts.scheme();
        let working = |&symbol: &u8| match scheme.has_states() {
            true => Some(symbol).filter(|&state| usize::from(state) < self.contexts.alphabet()),
            false => scheme.classes().of_symbols().get(usize::from(symbol)).copied(),
        };
        let context = context.iter().map(working).collect::<Option<Vec<u8>>>()?;
        let fits = context.len() == self.contexts.neighbors().len();
        let choice = fits.then(|| self.contexts.choice(context.iter().copied()))??;
        let labels = scheme.labels_on(self.contexts.neighbors());
        let mut by_label = vec![0.0; self.constraint().alphabet()];
        for (symbol, p) in self.outcomes(choice) {
            let share = p / scheme.size(symbol) as f64;
            labels(&context, symbol)
                .symbols()
                .for_each(|label| by_label[usize::from(label)] = share);
        }
        Some(by_label)
    }

    /// The symbols of the working constraint that a context allows, each with its probability.
    pub(crate) fn outcomes(&self, choice: Choice) -> Vec<(u8, f64)> {
        match choice {
            Choice::Forced(only) => vec![(only, 1.0)],
            Choice::Free(free) => {
                let allowed = self.contexts.allowed(free as usize).iter().copied();
                allowed.zip(self.probabilities_in(free as usize)).collect()
            }
        }
    }

    /// A coin's weight for each symbol.
    pub(crate) fn coin(&self, coin: usize) -> &[f64] {
        let alphabet = self.contexts.alphabet();
        &self.coins.weights[coin * alphabet..][..alphabet]
    }

    /// A coin as a summary shows it: P(1) if it is binary.
    pub(crate) fn coin_text(&self, coin: usize) -> String {
        match self.coin(coin) {
            [_, one] => format!("{one:.6}"),
            weights => format!("{weights:.6?}"),
        }
    }

    /// For each coin, the free contexts that toss it.
    pub(crate) fn contexts_by_coin(&self) -> Vec<Vec<usize>> {
        let mut lists = vec![Vec::new(); self.coin_count()];
        for (free, toss) in self.coins.tosses.iter().enumerate() {
            lists[toss.coin as usize].push(free);
        }
        lists
    }

    /// The probabilities of a free context's allowed symbols.
    pub(crate) fn probabilities_in(&self, free: usize) -> impl Iterator<Item = f64> {
        let (toss, alphabet) = (self.coins.tosses[free], self.contexts.alphabet());
        let allowed = self.contexts.allowed(free).iter();
        let weights = allowed.map(move |&symbol| self.coins.weights[toss.index(symbol, alphabet)]);
        let total: f64 = weights.clone().sum();
        weights.map(move |weight| weight / total)
    }

    /// The probability of each class in a free context, allowed or not.
    pub(crate) fn by_class(&self, free: usize) -> Vec<f64> {
        let mut row = vec![0.0; self.contexts.alphabet()];
        for (&class, p) in self.contexts.allowed(free).iter().zip(self.probabilities_in(free)) {
            row[usize::from(class)] = p;
        }
        row
    }

    /// The probability in each slot.
    pub(crate) fn probabilities(&self) -> Vec<f64> {
        (0..self.contexts.free_count()).flat_map(|free| self.probabilities_in(free)).collect()
    }

    /// The symmetries of the constraint that leave the coins as they are too.
    pub(crate) fn symmetries(&self, limits: &Limits) -> Result<Vec<Permutation>> {
        let probabilities = self.probabilities();
        let mut group = Vec::new();
        for permutation in self.contexts.scheme().symmetries(limits)? {
            limits.check()?;
            let images = self.contexts.renamed_slots(permutation);
            let same =
                |(&p, image): (&f64, usize)| (p - probabilities[image]).abs() <= SYMMETRY_SLACK;
            if probabilities.iter().zip(images).all(same) {
                group.push(permutation.clone());
            }
        }
        // With slack, the members that pass need not be closed under composition.
        let is_member = |c: Permutation| c.is_sorted() || group.contains(&c);
        let closed = group.iter().all(|a| group.iter().all(|b| is_member(composed(a, b))));
        Ok(if closed { group } else { Vec::new() })
    }
}
