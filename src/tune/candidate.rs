//! Encoders as a search's state holds them.

use std::sync::Arc;

use super::{Diagnosis, Given};
use crate::Result;
use crate::anneal::Solution;
use crate::base::limits::Limits;
use crate::bound::{self, LowerBound};
use crate::constraint::symmetry::Permutation;
use crate::encoder::{Coins, Contexts, Encoder, Scheme};
use crate::grid::{Cell, with_cell};
use crate::window::orbits::Front;
use crate::window::{Layout, MAX_PATTERNS, Outline, Plan};

/// The scheme, the neighbors and the window: all that the tables depend on.
#[derive(Clone, Debug, PartialEq)]
pub struct Shape {
    pub scheme: Arc<Scheme>,
    /// In raster order.
    pub neighbors: Vec<Cell>,
    pub window: Outline,
}

impl Shape {
    pub fn of(encoder: &Encoder, window: Outline) -> Self {
        let contexts = &encoder.contexts;
        Self {
            scheme: Arc::clone(contexts.scheme()),
            neighbors: contexts.neighbors().to_vec(),
            window,
        }
    }

    /// What it proves with any coins, which is 0 if there are no weights.
    pub fn floor(&self) -> f64 {
        self.scheme.constraint().floor()
    }

    /// The same window, with one more neighbor.
    pub fn with_neighbor(&self, cell: Cell) -> Self {
        Self { neighbors: with_cell(&self.neighbors, cell), ..self.clone() }
    }

    /// Its plan, whatever memory that takes.
    pub fn plan(&self, group: &[Permutation], limits: &Limits) -> Result<Plan> {
        Plan::new(self.scheme.working(), Layout::new(&self.neighbors, &self.window)?, group, limits)
    }

    /// The legal patterns of its window's boundary, which are far quicker to count than to plan.
    pub fn patterns(&self, limits: &Limits) -> Result<f64> {
        let boundary = Layout::new(&self.neighbors, &self.window)?.boundary;
        self.scheme.count(&boundary, limits)
    }

    pub fn contexts(&self, given: &Given, limits: &Limits) -> Result<Arc<Contexts>> {
        match &given.contexts {
            Some(contexts) if contexts.are_of(&self.scheme, &self.neighbors) => {
                Ok(Arc::clone(contexts))
            }
            _ => Contexts::new(&self.scheme, &self.neighbors, limits).map(Arc::new),
        }
    }
}

/// An encoder on a window.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub shape: Shape,
    pub coins: Coins,
    /// The symmetries that the coins keep.
    pub group: Vec<Permutation>,
}

impl Candidate {
    /// The number of its potentials, unless it does not belong to this problem.
    pub fn checked_potentials(&self, given: &Given, limits: &Limits) -> Option<usize> {
        let contexts = self.shape.contexts(given, limits).ok()?;
        let Coins { weights, tosses } = &self.coins;
        let symmetries = self.shape.scheme.symmetries(limits).ok()?;
        let whole = contexts.neighbors() == self.shape.neighbors
            && (given.neighbors.as_ref() == Some(&self.shape.neighbors)
                || !given.fixes_neighbors())
            && self.shape.window.dimension() <= given.constraint.dimension()
            && tosses.len() == contexts.free_count()
            && tosses.iter().all(|toss| (toss.coin as usize) < self.coin_count())
            && weights.iter().all(|weight| (0.0..=1.0).contains(weight))
            && self.group.iter().all(|member| symmetries.contains(member));
        let plan = whole
            .then(|| self.shape.plan(&self.group, limits))?
            .ok()
            .filter(|plan| plan.patterns < MAX_PATTERNS)?;
        let potentials = |front| Some(Front::new(front, &self.group, limits).ok()?.potentials);
        plan.fronts.iter().map(potentials).sum()
    }

    pub fn coin_count(&self) -> usize {
        self.coins.weights.len() / self.shape.scheme.working().alphabet()
    }

    pub fn encoder(&self, given: &Given, limits: &Limits) -> Result<Encoder> {
        Ok(Encoder { contexts: self.shape.contexts(given, limits)?, coins: self.coins.clone() })
    }
}

/// A candidate and its bound.
#[derive(Clone, Debug)]
pub struct Bounded {
    pub candidate: Candidate,
    pub solution: Solution,
    pub patterns: u64,
    /// The work of one evaluation.
    pub work: f64,
    /// `None` unless growth has searched this strip to the end, with a coin for each context.
    pub diagnosis: Option<Diagnosis>,
}

impl Bounded {
    pub fn fits(&self, given: &Given, limits: &Limits) -> bool {
        let has = |potentials| self.excess() == 0.0 || self.solution.variables.len() >= potentials;
        self.candidate.checked_potentials(given, limits).is_some_and(has)
    }

    pub fn value(&self) -> f64 {
        self.solution.value
    }

    /// How far that is above what every encoder proves. Only this says whether it is of any use.
    pub fn excess(&self) -> f64 {
        self.value() - self.candidate.shape.floor()
    }

    /// The figure that is printed and stored.
    pub fn claim(&self) -> f64 {
        let Shape { scheme, neighbors, window } = &self.candidate.shape;
        bound::claim(&self.solution, scheme.constraint(), neighbors, window)
    }

    pub fn lower_bound(&self, given: &Given) -> Result<LowerBound> {
        Ok(LowerBound {
            encoder: self.candidate.encoder(given, &Limits::none())?,
            window: self.candidate.shape.window.clone(),
            group: self.candidate.group.clone(),
            patterns: self.patterns,
            // The coins' optimum is not known.
            solution: Solution { error: None, ..self.solution.clone() },
        })
    }
}
