//! The best prunings so far.
//!
//! A pruning competes only in its *niche*: with those of its scan and of about its size. A large
//! one needs many attempts before it can beat the best small one, and would not last otherwise.

use rand::Rng;

use super::Pruning;
use crate::tune::Shape;

const KEPT_PER_NICHE: usize = 3;
/// Each niche's prunings have this many times the contexts of the last one's.
const NICHE_RATIO: u64 = 3;
const FIRST_NICHE: u64 = 64;
/// A pruning with less than this part of the best bound is of no use.
const LEAST_PART: f64 = 0.85;
/// Prunings whose bounds differ by less than this are most likely images of one another.
const SAME_BOUND: f64 = 1e-6;

/// A pruning, and the bound that a small window gave it.
#[derive(Clone, Debug)]
pub struct Rated {
    pub pruning: Pruning,
    /// The shape that it enters the race with.
    pub start: Shape,
    pub bound: f64,
    /// Whether it has been entered.
    pub entered: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Pool {
    /// The best bound first.
    pub members: Vec<Rated>,
    pub attempts: u64,
    /// The counted work of all attempts.
    pub work: f64,
}

impl Pruning {
    fn is_rival_of(&self, other: &Self) -> bool {
        let niche = |pruning: &Self| pruning.contexts.max(FIRST_NICHE).ilog(NICHE_RATIO);
        self.scheme.scan() == other.scheme.scan() && niche(self) == niche(other)
    }

    /// Whether both are most likely the same set of patterns, or images of one another.
    fn is_twin_of(&self, other: &Self) -> bool {
        let counts = |pruning: &Self| (pruning.neighbors.len(), pruning.contexts, pruning.patterns);
        self.scheme == other.scheme || self.is_rival_of(other) && counts(self) == counts(other)
    }
}

impl Pool {
    pub fn best_bound(&self) -> f64 {
        self.members.first().map_or(0.0, |best| best.bound)
    }

    fn rivals(&self, pruning: &Pruning) -> impl Iterator<Item = &Rated> {
        self.members.iter().filter(|member| member.pruning.is_rival_of(pruning))
    }

    pub fn knows(&self, pruning: &Pruning) -> bool {
        self.members.iter().any(|member| member.pruning.is_twin_of(pruning))
    }

    /// The bound that a pruning must pass to be kept.
    pub fn floor_for(&self, pruning: &Pruning) -> f64 {
        let last = self.rivals(pruning).nth(KEPT_PER_NICHE - 1);
        last.map_or(0.0, |last| last.bound).max(LEAST_PART * self.best_bound())
    }

    pub fn take(&mut self, rated: Rated) {
        let pruning = rated.pruning.clone();
        if self.rivals(&pruning).any(|rival| (rival.bound - rated.bound).abs() < SAME_BOUND) {
            return;
        }
        let place = self.members.partition_point(|other| other.bound >= rated.bound);
        self.members.insert(place, rated);
        let floor = LEAST_PART * self.best_bound();
        let mut rivals = 0;
        self.members.retain(|member| {
            let is_rival = member.pruning.is_rival_of(&pruning);
            rivals += usize::from(is_rival);
            member.bound >= floor && (!is_rival || rivals <= KEPT_PER_NICHE)
        });
    }

    /// The places of the best of each niche, the best first.
    pub fn leaders(&self) -> Vec<usize> {
        let leads = |&rank: &usize| {
            let own = &self.members[rank].pruning;
            !self.members[..rank].iter().any(|better| better.pruning.is_rival_of(own))
        };
        (0..self.members.len()).filter(leads).collect()
    }

    /// Any member, but mostly one of the best.
    pub fn draw(&self, generator: &mut impl Rng) -> Option<&Pruning> {
        let rank = generator.random::<f64>().powi(2) * self.members.len() as f64;
        self.members.get(rank as usize).map(|member| &member.pruning)
    }
}
