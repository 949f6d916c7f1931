//! The distribution that an encoder has in each context.
//!
//! A context holds classes or states, and a distribution is on the array's symbols. So one draw
//! picks both a class and its member, and tells which state was written.

use rustc_hash::FxHashMap;

use super::distribution::Distribution;
use crate::Result;
use crate::base::error::bail;
use crate::encoder::{Choice, Encoder};
use crate::grid::Packing;

/// Contexts of at most this many bits are looked up directly.
const DIRECT_BITS: usize = 16;
/// So many contexts are packed side by side, by vector instructions.
const LEAST_ABREAST: usize = 8;
const ILLEGAL: u32 = u32::MAX;

pub struct Lookup {
    pub encoder: Encoder,
    /// One for each free context. Forced ones that write the same share theirs.
    draws: Vec<Draw>,
    /// For each free context, the number of its draw.
    free_draws: Vec<u32>,
    /// The same for each context.
    by_context: Vec<u32>,
    /// The same for each packed context. Empty where there are too many.
    direct: Vec<u32>,
    /// The bits of a packed class.
    bits: usize,
}

/// What an encoder does in a context.
pub struct Draw {
    pub distribution: Distribution,
    /// For each symbol that it may show, the class or the state that it then writes.
    pub written: Box<[u8]>,
}

impl Lookup {
    pub fn new(encoder: &Encoder) -> Self {
        let contexts = &encoder.contexts;
        let labels = contexts.scheme().labels_on(contexts.neighbors());
        let (mut draws, mut by_context, mut forced) =
            (Vec::new(), Vec::new(), FxHashMap::default());
        let mut free_draws = Vec::new();
        contexts.for_each(|context, choice| {
            let new = draws.len() as u32;
            let number = match choice {
                Choice::Forced(only) => *forced.entry((only, labels(context, only))).or_insert(new),
                Choice::Free(_) => new,
            };
            if number == new {
                let mut draw =
                    Draw::new(encoder, choice, |symbol| labels(context, symbol).symbols());
                draw.distribution.number = number;
                draws.push(draw);
                free_draws.extend(matches!(choice, Choice::Free(_)).then_some(number));
            }
            by_context.push(number);
        });
        let bits = Packing::new(contexts.alphabet()).bits();
        let mut lookup = Self {
            encoder: encoder.clone(),
            draws,
            free_draws,
            by_context,
            direct: Vec::new(),
            bits,
        };
        lookup.direct = lookup.direct_table();
        lookup
    }

    fn direct_table(&self) -> Vec<u32> {
        let classes = self.encoder.contexts.alphabet();
        let neighbors = self.encoder.contexts.neighbors().len();
        if self.bits * neighbors > DIRECT_BITS {
            return Vec::new();
        }
        let number = |packed| {
            let context = Packing::new(classes).unpack(packed, neighbors);
            let fits = context.iter().all(|&class| usize::from(class) < classes);
            if fits { self.number(context.into_iter().rev()) } else { ILLEGAL }
        };
        (0..1 << (self.bits * neighbors)).map(number).collect()
    }

    #[inline]
    fn number(&self, context: impl Iterator<Item = u8>) -> u32 {
        self.encoder.contexts.number(context).map_or(ILLEGAL, |number| self.by_context[number])
    }

    #[inline(always)]
    fn quick_number(&self, context: impl Iterator<Item = u8>) -> u32 {
        let pack = |packed: usize, class: u8| packed << self.bits | usize::from(class);
        match self.direct.is_empty() {
            true => self.number(context),
            false => self.direct[context.fold(0, pack)],
        }
    }

    /// The draw in a context, if that is legal.
    #[inline(always)]
    pub fn get(&self, context: impl Iterator<Item = u8>) -> Option<&Draw> {
        self.draws.get(self.quick_number(context) as usize)
    }

    /// The numbers of the draws for some cells in a row from `first`, whose neighbors lie these distances back.
    #[inline(always)]
    pub fn number_all(&self, written: &[u8], first: usize, distances: &[u32], numbers: &mut [u32]) {
        if self.direct.is_empty() || numbers.len() < LEAST_ABREAST {
            for (number, at) in numbers.iter_mut().zip(first..) {
                *number =
                    self.quick_number(distances.iter().map(|&back| written[at - back as usize]));
            }
            return;
        }
        numbers.fill(0);
        for &back in distances {
            let both = numbers.iter_mut().zip(&written[first - back as usize..]);
            both.for_each(|(packed, &class)| *packed = *packed << self.bits | u32::from(class));
        }
        numbers.iter_mut().for_each(|number| *number = self.direct[*number as usize]);
    }

    pub fn draws(&self) -> &[Draw] {
        &self.draws
    }

    /// Each free context, and the number of its draw.
    pub fn free_draws(&self) -> impl Iterator<Item = (usize, usize)> {
        self.free_draws.iter().map(|&draw| draw as usize).enumerate()
    }

    /// Fails unless some context is a toss.
    pub fn require_tosses(&self) -> Result<()> {
        if !self.draws.iter().any(|draw| draw.distribution.is_toss()) {
            bail!(
                Encoder,
                "this encoder is frozen: no context leaves it a choice of symbols, so it carries no data"
            );
        }
        Ok(())
    }
}

impl Draw {
    fn new<Labels: Iterator<Item = u8>>(
        encoder: &Encoder,
        choice: Choice,
        labels: impl Fn(u8) -> Labels,
    ) -> Self {
        let (contexts, alphabet) = (&encoder.contexts, encoder.constraint().alphabet());
        let (mut by_label, mut written) = (vec![0.0; alphabet], vec![0; alphabet]);
        let outcomes = encoder.outcomes(choice);
        for &(symbol, p) in &outcomes {
            for label in labels(symbol).map(usize::from) {
                (by_label[label], written[label]) =
                    (p / contexts.scheme().size(symbol) as f64, symbol);
            }
        }
        let entropy = match choice {
            Choice::Forced(_) => 0.0,
            Choice::Free(free) => {
                contexts.entropy(free as usize, &Vec::from_iter(outcomes.iter().map(|&(_, p)| p)))
            }
        };
        Self { distribution: Distribution::new(&by_label, entropy), written: written.into() }
    }
}
