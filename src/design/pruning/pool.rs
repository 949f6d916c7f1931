//! The best prunings so far.
//!
//! A pruning competes only in its *niche*: with those of its scan and its cover, and of about its size. A large
//! one needs many attempts before it can beat the best small one, and would not last otherwise.

use std::sync::Arc;

use rand::Rng;
use serde::{Deserialize, Serialize};

use super::PruningSettings;
use crate::encoder::Scheme;
use crate::grid::Cell;
use crate::tune::Shape;

/// Prunings whose bounds differ by less than this are most likely images of one another.
const SAME_BOUND: f64 = 1e-6;

/// A scheme that has no dead end with some neighbors.
#[derive(Clone, Debug)]
pub struct Pruning {
    pub scheme: Arc<Scheme>,
    pub neighbors: Vec<Cell>,
    /// The contexts of those neighbors that it keeps, and the patterns with the origin.
    pub contexts: u64,
    pub patterns: u64,
}

/// A pruning, and the bound that a small window gave it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Rated {
    pub pruning: Pruning,
    /// The shape that it enters the race with.
    pub start: Shape,
    pub bound: f64,
    /// Whether it has been entered.
    pub entered: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Pool {
    /// The best bound first.
    pub members: Vec<Rated>,
    pub attempts: u64,
    /// The work of all attempts.
    pub work: f64,
}

impl Pruning {
    fn is_rival_of(&self, other: &Self, settings: &PruningSettings) -> bool {
        let niche = |one: &Self| one.contexts.max(settings.first_niche).ilog(settings.niche_ratio);
        niche(self) == niche(other) && self.scheme.has_the_base_of(&other.scheme)
    }

    /// Whether both are most likely the same set of patterns, or images of one another.
    fn is_twin_of(&self, other: &Self, settings: &PruningSettings) -> bool {
        let counts = |pruning: &Self| (pruning.neighbors.len(), pruning.contexts, pruning.patterns);
        self.scheme == other.scheme
            || self.is_rival_of(other, settings) && counts(self) == counts(other)
    }
}

impl Pool {
    pub fn best_bound(&self) -> f64 {
        self.members.first().map_or(0.0, |best| best.bound)
    }

    fn rivals(
        &self,
        pruning: &Pruning,
        settings: &PruningSettings,
    ) -> impl Iterator<Item = &Rated> {
        self.members.iter().filter(|member| member.pruning.is_rival_of(pruning, settings))
    }

    pub fn knows(&self, pruning: &Pruning, settings: &PruningSettings) -> bool {
        self.members.iter().any(|member| member.pruning.is_twin_of(pruning, settings))
    }

    /// The bound that a pruning must pass to be kept.
    pub fn floor_for(&self, pruning: &Pruning, settings: &PruningSettings) -> f64 {
        let last = self.rivals(pruning, settings).nth(settings.kept_per_niche - 1);
        last.map_or(0.0, |last| last.bound).max(settings.least_part * self.best_bound())
    }

    pub fn take(&mut self, rated: Rated, settings: &PruningSettings) {
        let pruning = rated.pruning.clone();
        if self
            .rivals(&pruning, settings)
            .any(|rival| (rival.bound - rated.bound).abs() < SAME_BOUND)
        {
            return;
        }
        let place = self.members.partition_point(|other| other.bound >= rated.bound);
        self.members.insert(place, rated);
        let floor = settings.least_part * self.best_bound();
        let mut rivals = 0;
        self.members.retain(|member| {
            let is_rival = member.pruning.is_rival_of(&pruning, settings);
            rivals += usize::from(is_rival);
            member.bound >= floor && (!is_rival || rivals <= settings.kept_per_niche)
        });
    }

    /// The places of the best of each niche, the best first.
    pub fn leaders(&self, settings: &PruningSettings) -> Vec<usize> {
        let leads = |&rank: &usize| {
            let own = &self.members[rank].pruning;
            !self.members[..rank].iter().any(|better| better.pruning.is_rival_of(own, settings))
        };
        (0..self.members.len()).filter(leads).collect()
    }

    /// Often the best member. Otherwise any, but mostly one of the better ones.
    pub fn draw(&self, settings: &PruningSettings, generator: &mut impl Rng) -> Option<&Pruning> {
        let among = if generator.random_bool(settings.climbing) { 1 } else { self.members.len() };
        let rank = generator.random::<f64>().powi(2) * among as f64;
        self.members.get(rank as usize).map(|member| &member.pruning)
    }
}
