//! What the user has fixed, and how the rest is to be tuned.

use std::sync::Arc;

use rand::{RngCore, SeedableRng};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

use super::Method;
use crate::bound::LpSettings;
use crate::constraint::Constraint;
use crate::encoder::Contexts;
use crate::encoder::rules::Rule;
use crate::grid::Cell;
use crate::window::{Layout, Window};

/// A window as a config gives it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GivenWindow {
    pub window: Window,
    /// Whether a parallelogram's skew was left out, and so follows the neighbors.
    pub least_skew: bool,
}

impl GivenWindow {
    pub fn for_neighbors(self, neighbors: &[Cell]) -> Window {
        match self.window {
            Window::Parallelogram { rows, columns, .. } if self.least_skew => {
                Window::Parallelogram { rows, columns, skew: Layout::least_skew(neighbors) }
            }
            window => window,
        }
    }
}

/// The parts of an encoder that are fixed. The search chooses the rest.
#[derive(Clone, Debug)]
pub struct Given {
    pub constraint: Constraint,
    pub contexts: Option<Arc<Contexts>>,
    pub rules: Vec<Rule>,
    pub max_coins: Option<usize>,
    pub window: Option<GivenWindow>,
}

impl Given {
    /// Whether the search has any shape to choose.
    pub fn grows(&self) -> bool {
        self.contexts.is_none() || self.window.is_none()
    }

    pub fn has_too_many(&self, coins: usize) -> bool {
        self.max_coins.is_some_and(|most| coins > most)
    }
}

/// All that a result depends on, but for the budgets.
#[derive(Clone, Copy, Debug)]
pub struct Task<'a> {
    pub given: &'a Given,
    pub method: Method,
    pub lp: LpSettings,
    pub seed: u64,
    /// Island 0 takes the direct path, and the others vary it.
    pub island: u32,
}

impl Task<'_> {
    /// A generator for one purpose, on this island alone.
    pub fn generator(&self, purpose: u64) -> Xoshiro256PlusPlus {
        let mixed = |seed: u64| SplitMix64::seed_from_u64(seed).next_u64();
        SeedableRng::seed_from_u64(mixed(mixed(self.seed) ^ u64::from(self.island)) ^ purpose)
    }
}
