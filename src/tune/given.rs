//! What the user has fixed of an encoder and its window.

use std::sync::Arc;

use crate::Result;
use crate::constraint::Constraint;
use crate::encoder::rules::{self, Rule};
use crate::encoder::{Contexts, Encoder, Scheme};
use crate::grid::Cell;
use crate::window::{Form, Outline, least_skew};

/// A window as a config gives it.
#[derive(Clone, Debug, PartialEq)]
pub struct GivenWindow {
    pub window: Outline,
    /// Whether a parallelogram's skew was left out, and so follows the neighbors.
    pub least_skew: bool,
}

impl GivenWindow {
    pub fn for_neighbors(&self, neighbors: &[Cell]) -> Outline {
        let mut window = self.window.clone();
        if let (Form::Parallelogram { skew, .. }, true) = (&mut window.form, self.least_skew) {
            *skew = least_skew(neighbors);
        }
        window
    }
}

/// The parts of a scheme that a config has keys for.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stated {
    pub scan: bool,
    pub classes: bool,
    pub pruning: bool,
    /// Whether it gives a cover, or says that there is to be none.
    pub cover: bool,
}

/// The parts of an encoder that are fixed. The search chooses the rest.
#[derive(Clone, Debug)]
pub struct Given {
    pub constraint: Constraint,
    /// With the defaults of the parts that are not `stated`.
    pub scheme: Arc<Scheme>,
    pub stated: Stated,
    /// In raster order.
    pub neighbors: Option<Vec<Cell>>,
    /// Those of the neighbors, unless they have a dead end that the search is to mend.
    pub contexts: Option<Arc<Contexts>>,
    pub rules: Vec<Rule>,
    pub max_coins: Option<usize>,
    pub window: Option<GivenWindow>,
    /// Whether the neighbors and the window are only where growth starts.
    pub grow: bool,
}

impl Given {
    pub fn new(constraint: Constraint) -> Self {
        Self {
            scheme: Scheme::plain(&constraint),
            stated: Stated::default(),
            constraint,
            neighbors: None,
            contexts: None,
            rules: Vec::new(),
            max_coins: None,
            window: None,
            grow: false,
        }
    }

    pub fn fixes_neighbors(&self) -> bool {
        self.neighbors.is_some() && !self.grow
    }

    pub fn fixed_window(&self) -> Option<&GivenWindow> {
        self.window.as_ref().filter(|_| !self.grow)
    }

    /// Whether the search has any shape to choose.
    pub fn grows(&self) -> bool {
        !self.fixes_neighbors() || self.fixed_window().is_none()
    }

    /// Whether the search may choose the scan: nothing else is written in its coordinates.
    pub fn leaves_scan(&self) -> bool {
        !self.stated.scan
            && !self.stated.pruning
            && self.scheme.cover().is_none()
            && self.neighbors.is_none()
            && self.window.is_none()
    }

    /// Whether the search may merge alike symbols: nothing else is written in them.
    pub fn leaves_classes(&self) -> bool {
        let has_own_terms = self.scheme.is_pruned() || self.scheme.cover().is_some();
        !self.stated.classes && !has_own_terms && self.rules.is_empty() && self.grows()
    }

    /// Whether the search may choose a cover: no coin or neighbor is given for the symbols.
    pub fn leaves_cover(&self) -> bool {
        self.leaves_pruning()
            && !self.stated.cover
            && self.rules.is_empty()
            && self.neighbors.is_none()
    }

    pub fn leaves_pruning(&self) -> bool {
        !self.stated.pruning && !self.rules.iter().any(Rule::lists_contexts)
    }

    /// The neighbors, or else the least that the patterns need.
    pub fn neighbors_or_least(&self) -> Vec<Cell> {
        self.neighbors.clone().unwrap_or_else(|| self.scheme.least_neighbors())
    }

    /// The listed coins on some contexts. Those that are listed for other neighbors say nothing.
    pub fn coins_on(&self, contexts: &Arc<Contexts>) -> Result<Encoder> {
        let are_for_these = self.neighbors.as_ref().is_none_or(|own| own == contexts.neighbors());
        Ok(rules::apply(contexts, if are_for_these { &self.rules } else { &[] })?)
    }

    pub fn has_too_many(&self, coins: usize) -> bool {
        self.max_coins.is_some_and(|most| coins > most)
    }
}
