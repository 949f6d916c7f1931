//! The distribution that an encoder has in each context.
//!
//! A context holds classes, and a distribution is on the user's symbols. So one draw picks both a
//! class and its member.

use super::distribution::Distribution;
use crate::encoder::{Choice, Encoder};
use crate::grid::Packing;

/// Contexts of at most this many bits are looked up directly.
const DIRECT_BITS: usize = 16;
const ILLEGAL: u32 = u32::MAX;

pub struct Lookup<'a> {
    pub encoder: &'a Encoder,
    /// One for each class where it is forced, and then one for each free context.
    distributions: Vec<Distribution>,
    /// For each packed context, the number of its distribution. Empty where there are too many.
    direct: Vec<u32>,
    /// The bits of a packed class.
    bits: usize,
}

impl<'a> Lookup<'a> {
    pub fn new(encoder: &'a Encoder) -> Self {
        let contexts = &encoder.contexts;
        let classes = contexts.scheme().classes();
        let forced = |class| {
            Distribution::certain(classes.members(class)[0], encoder.constraint().alphabet())
        };
        let forced = (0..classes.count() as u8).map(forced);
        let free = (0..contexts.free_count()).map(|free| in_context(encoder, free));
        let mut lookup = Self {
            encoder,
            distributions: forced.chain(free).collect(),
            direct: Vec::new(),
            bits: Packing::new(classes.count()).symbol_at(1, 1).ilog2() as usize,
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
        match self.encoder.contexts.choice(context) {
            Some(Choice::Forced(class)) => class.into(),
            Some(Choice::Free(free)) => self.encoder.contexts.alphabet() as u32 + free,
            None => ILLEGAL,
        }
    }

    /// The distribution in a context, if that is legal.
    #[inline(always)]
    pub fn get(&self, context: impl Iterator<Item = u8>) -> Option<&Distribution> {
        let pack = |packed: usize, class: u8| packed << self.bits | usize::from(class);
        let number = match self.direct.is_empty() {
            true => self.number(context),
            false => self.direct[context.fold(0, pack)],
        };
        self.distributions.get(number as usize)
    }

    /// Whether any context is a toss.
    pub fn has_tosses(&self) -> bool {
        self.distributions.iter().any(Distribution::is_toss)
    }
}

fn in_context(encoder: &Encoder, free: usize) -> Distribution {
    let contexts = &encoder.contexts;
    let by_class: Vec<f64> = encoder.probabilities_in(free).collect();
    let mut by_symbol = vec![0.0; encoder.constraint().alphabet()];
    for (&class, p) in contexts.allowed(free).iter().zip(&by_class) {
        let members = contexts.scheme().classes().members(class);
        for &symbol in members {
            by_symbol[usize::from(symbol)] = p / members.len() as f64;
        }
    }
    Distribution::new(&by_symbol, contexts.entropy(free, &by_class))
}
