//! How what the user has left open is to be tuned.

use rand::{RngCore, SeedableRng};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

use super::Method;
use super::given::Given;
use crate::base::limits::Limits;
use crate::bound::LpSettings;

/// All that a result depends on but for the budgets, and the limits to find it within.
#[derive(Clone, Copy, Debug)]
pub struct Task<'a> {
    pub given: &'a Given,
    pub method: Method,
    pub lp: LpSettings,
    pub seed: u64,
    /// Island 0 takes the direct path, and the others vary it.
    pub island: u32,
    pub limits: &'a Limits,
}

impl Task<'_> {
    /// A generator for one purpose, on this island alone.
    pub fn generator(&self, purpose: u64) -> Xoshiro256PlusPlus {
        let mixed = |seed: u64| SplitMix64::seed_from_u64(seed).next_u64();
        SeedableRng::seed_from_u64(mixed(mixed(self.seed) ^ u64::from(self.island)) ^ purpose)
    }
}
