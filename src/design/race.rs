//! Racing schemes against one another, by growing each for the same counted work.
//!
//! A *heat* lets every entrant grow until it has spent a quota. Then the slower half is dropped,
//! and the quota triples. A *meet* is a series of heats that leaves one entrant. The first meet is
//! between the scans. If it takes pruning to get a bound, the search for prunings and further
//! meets take turns, each longer than the last, and the winner so far defends its place in each.

use super::Growth;
use super::pruning::Pool;
use crate::encoder::Contexts;
use crate::tune::{Bounded, Given, Shape};

// Work is counted so that a billion takes a core a second or two.
const FIRST_QUOTA: f64 = 2e7;
const QUOTA_GROWTH: f64 = 3.0;
/// Which scan is better shows only once both have grown for a while, and later if it is close.
const SCANS_LAST_QUOTA: f64 = 6e7;
const CLOSE_LAST_QUOTA: f64 = 5e8;
/// A race is close if the second is behind by less than this part of what its last step was worth.
const CLOSE: f64 = 0.25;
/// If no scan has a bound after this much, pruning is tried.
const PATIENCE: f64 = SCANS_LAST_QUOTA;
/// A pruning starts with many neighbors, so its first heat is longer.
const FIRST_QUOTA_OF_PRUNINGS: f64 = 1.2e8;
/// The first turn of the search for prunings, and how its total grows with each turn.
const FIRST_PRUNING_WORK: f64 = 4e8;
const PRUNING_GROWTH: f64 = 1.8;
/// The last quota of a meet, as a part of all work on pruning so far.
const MEET_SHARE: f64 = 0.35;
/// The most prunings that enter a meet, and the part of the best bound that they need.
const CHALLENGERS: usize = 6;
const WITHIN_REACH: f64 = 0.97;
/// A bound below this is rounding.
pub const NOTHING: f64 = 1e-6;
/// A rise in the pool's best bound that counts as progress.
const LEAST_PROGRESS: f64 = 2e-4;

#[derive(Clone, Debug)]
pub struct Entrant {
    pub start: Shape,
    /// `None` until the start has been searched.
    pub growth: Option<Growth>,
    pub spent: f64,
    /// Its bound after each of its last two heats, the earlier first.
    pub marks: [f64; 2],
}

impl Entrant {
    pub fn new(start: Shape) -> Self {
        Self { start, growth: None, spent: 0.0, marks: [0.0; 2] }
    }

    pub fn held(&self) -> impl Iterator<Item = &Bounded> {
        self.growth.iter().flat_map(Growth::held)
    }

    fn value(&self) -> f64 {
        self.held().map(Bounded::value).fold(0.0, f64::max)
    }

    /// Its bound as it was when it had spent `work`, as far as its last step tells. A step that
    /// triples the work would otherwise decide a heat by where it happens to end.
    fn value_at(&self, work: f64) -> f64 {
        let past = libm::log((self.spent / work).clamp(1.0, QUOTA_GROWTH));
        (self.value() - past * self.last_worth()).max(self.marks[1])
    }

    fn last_worth(&self) -> f64 {
        self.growth.as_ref().map_or(0.0, |growth| match &growth.leader {
            Some(leader) => leader.worth,
            None if growth.stalls == 0 && growth.base.value() > NOTHING => growth.usual_worth,
            None => 0.0,
        })
    }

    /// Gains shrink from heat to heat, so it is unlikely to gain again what it just has.
    fn hope(&self) -> f64 {
        2.0 * self.value() - self.marks[0]
    }
}

#[derive(Clone, Debug)]
pub struct Race {
    /// The one that is growing is first.
    pub entrants: Vec<Entrant>,
    /// Of this heat, and of this meet's last.
    pub quota: f64,
    pub last_quota: f64,
    /// `None` unless it has come to pruning.
    pub pruning: Option<PruningTurns>,
}

/// The search for prunings, as it takes turns with the meets.
#[derive(Clone, Debug, Default)]
pub struct PruningTurns {
    pub pool: Pool,
    /// The pool's work at which this turn ends. `None` during a meet.
    pub until: Option<f64>,
    /// The pool's best bound so far, and the turns since that last rose.
    pub record: f64,
    pub idle_turns: u32,
}

/// When the search for prunings ends.
#[derive(Clone, Copy)]
pub struct Effort {
    pub most_work: f64,
    pub most_idle_turns: u32,
}

/// What is to be worked on next.
#[derive(Debug, PartialEq)]
pub enum Turn {
    /// The first entrant, until it has spent its quota.
    Heat,
    Pruning,
    /// The race is over. The winner, if there is one, grows for as long as it can.
    Over,
}

impl Race {
    pub fn between(starts: Vec<Shape>) -> Self {
        Self {
            entrants: starts.into_iter().map(Entrant::new).collect(),
            quota: FIRST_QUOTA,
            last_quota: SCANS_LAST_QUOTA,
            pruning: None,
        }
    }

    pub fn growth(&self) -> Option<&Growth> {
        self.entrants.first()?.growth.as_ref()
    }

    /// Whether a race that was read from a file can belong to this problem.
    pub fn fits(&self, given: &Given) -> bool {
        let is_valid = |shape: &Shape| shape.contexts(given).is_ok() && shape.plan(&[]).is_ok();
        let has_room = |quota: f64| (FIRST_QUOTA..f64::INFINITY).contains(&quota);
        let mut pooled = self.pruning.iter().flat_map(|turns| &turns.pool.members);
        has_room(self.quota)
            && has_room(self.last_quota)
            && self.entrants.iter().all(|entrant| is_valid(&entrant.start) && entrant.spent >= 0.0)
            && self.entrants.iter().flat_map(Entrant::held).all(|held| held.fits(given))
            && self.pruning.iter().all(|turns| {
                turns.pool.work.is_finite() && (turns.until.is_some() || turns.pool.work > 0.0)
            })
            && pooled.all(|rated| {
                is_valid(&rated.start)
                    && Contexts::new(&rated.pruning.scheme, &rated.pruning.neighbors).is_ok()
            })
    }

    /// Whether the first entrant's base is ahead of all that the others have.
    pub fn first_leads(&self) -> bool {
        let mut others = self.entrants.iter().skip(1).flat_map(Entrant::held);
        self.growth().is_some_and(|own| others.all(|other| own.base.value() > other.value()))
    }

    /// Lets the others have a trial before the first has its next.
    pub fn pass_the_turn(&mut self) {
        self.entrants.rotate_left(1);
    }

    /// Ends the first entrant's heat, since it cannot grow.
    pub fn rest(&mut self) {
        self.entrants[0].spent = self.entrants[0].spent.max(self.quota);
    }

    /// Replaces all entrants by one that came from elsewhere, and has earned its place there.
    pub fn adopt(&mut self, base: Bounded) {
        let start = base.candidate.shape.clone();
        let growth = Some(Growth::new(base));
        self.entrants = vec![Entrant { growth, spent: self.quota, ..Entrant::new(start) }];
    }

    /// `needs_pruning` is asked if no entrant gets a bound.
    pub fn turn(&mut self, effort: Effort, needs_pruning: impl Fn() -> bool) -> Turn {
        loop {
            match &self.pruning {
                Some(PruningTurns { pool, until: Some(until), .. }) if pool.work < *until => {
                    return Turn::Pruning;
                }
                Some(PruningTurns { until: Some(_), .. }) => self.begin_meet(),
                _ => {}
            }
            if let Some(behind) = self.entrants.iter().position(|one| one.spent < self.quota) {
                self.entrants[..=behind].rotate_right(1);
                return Turn::Heat;
            }
            if self.is_stuck() && needs_pruning() {
                let until = Some(FIRST_PRUNING_WORK);
                self.pruning = Some(PruningTurns { until, ..Default::default() });
            } else if self.quota < self.last_quota {
                self.drop_the_slow();
                self.quota = (QUOTA_GROWTH * self.quota).min(self.last_quota);
            } else if self.is_close() {
                self.last_quota *= QUOTA_GROWTH;
            } else {
                self.keep_the_best(1);
                if !self.pruning.as_mut().is_some_and(|turns| turns.go_on(effort)) {
                    return Turn::Over;
                }
            }
        }
    }

    fn is_stuck(&self) -> bool {
        let has_none = self.entrants.iter().all(|entrant| entrant.value() < NOTHING);
        self.pruning.is_none() && has_none && self.quota >= PATIENCE
    }

    /// The work at which the entrants are compared. A pruning has come a long way before its heat.
    fn common_work(&self) -> f64 {
        let spent = self.entrants.iter().filter(|_| self.pruning.is_none()).map(|one| one.spent);
        spent.fold(f64::MAX, f64::min)
    }

    fn keep_the_best(&mut self, count: usize) {
        let work = self.common_work();
        self.entrants.sort_by(|a, b| b.value_at(work).total_cmp(&a.value_at(work)));
        self.entrants.truncate(count);
    }

    /// Whether two scans are too near to choose between, and another heat is cheap enough.
    fn is_close(&self) -> bool {
        let work = self.common_work();
        let lead = self.entrants.iter().map(|one| one.value_at(work)).fold(0.0, f64::max);
        let is_near = |one: &&Entrant| lead - one.value_at(work) < CLOSE * one.last_worth();
        self.pruning.is_none()
            && QUOTA_GROWTH * self.last_quota <= CLOSE_LAST_QUOTA
            && self.entrants.iter().filter(is_near).count() > 1
    }

    fn drop_the_slow(&mut self) {
        self.keep_the_best(self.entrants.len().div_ceil(2).max(2));
        let lead = self.entrants.first().map_or(0.0, Entrant::value);
        self.entrants.retain(|entrant| entrant.hope() >= lead || entrant.value() == lead);
        // One that has won a meet before has not run in this heat.
        for entrant in self.entrants.iter_mut().filter(|one| one.value() > one.marks[1]) {
            entrant.marks = [entrant.marks[1], entrant.value()];
        }
    }

    /// Enters the prunings that may beat the winner so far.
    fn begin_meet(&mut self) {
        self.keep_the_best(1);
        self.entrants.retain(|entrant| entrant.value() >= NOTHING);
        let lead = self.entrants.first().map_or(0.0, Entrant::value);
        let Some(PruningTurns { pool, until, .. }) = &mut self.pruning else { return };
        let least = WITHIN_REACH * lead.max(pool.best_bound());
        for rank in pool.leaders().into_iter().take(CHALLENGERS) {
            let rated = &mut pool.members[rank];
            if rated.bound >= least && !std::mem::replace(&mut rated.entered, true) {
                self.entrants.push(Entrant::new(rated.start.clone()));
            }
        }
        self.quota = FIRST_QUOTA_OF_PRUNINGS;
        self.last_quota = self.quota.max(MEET_SHARE * pool.work);
        *until = None;
    }
}

impl PruningTurns {
    /// Begins another turn, unless that is not worth the effort.
    fn go_on(&mut self, effort: Effort) -> bool {
        let best = self.pool.best_bound();
        let has_risen = best > self.record + LEAST_PROGRESS;
        let idle_turns = if has_risen || best < NOTHING { 0 } else { self.idle_turns + 1 };
        if self.pool.work >= effort.most_work || idle_turns > effort.most_idle_turns {
            return false;
        }
        self.idle_turns = idle_turns;
        self.record = if has_risen { best } else { self.record };
        self.until = Some(PRUNING_GROWTH * self.pool.work);
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Config;
    use crate::anneal::Solution;
    use crate::design::least_shape;
    use crate::encoder::Coins;
    use crate::tune::Candidate;
    use crate::window::Form;

    /// Races entrants, told apart by their skews, whose bounds are a function of the work that
    /// they have spent. Returns the last turn, and the first entrant's skew.
    fn raced(entrants: u32, bound: impl Fn(u32, f64) -> f64) -> (Turn, u32) {
        let config: Config = "constraint.name = 'hard-square'".parse().unwrap();
        let least = least_shape(&config.given, &config.given.scheme);
        let skewed =
            |skew| Shape { window: Form::Strip { length: 1, skew }.into(), ..least.clone() };
        let mut race = Race::between((0..entrants).map(skewed).collect());
        loop {
            let turn = race.turn(Effort { most_work: 0.0, most_idle_turns: 0 }, || true);
            let first = &mut race.entrants[0];
            let Form::Strip { skew, .. } = first.start.window.form else { panic!() };
            if turn != Turn::Heat {
                return (turn, skew);
            }
            first.spent += 1e7;
            let coins = Coins { weights: Vec::new(), tosses: Vec::new() };
            first.growth = Some(Growth::new(Bounded {
                candidate: Candidate { shape: first.start.clone(), coins, group: Vec::new() },
                solution: Solution { value: bound(skew, first.spent), ..Solution::none() },
                patterns: 1,
                work: 1.0,
                diagnosis: None,
            }));
        }
    }

    #[test]
    fn a_slow_starter_that_keeps_gaining_wins() {
        let bound = |skew, spent: f64| match skew {
            2 => 0.6 - 0.2 / (spent / FIRST_QUOTA).sqrt(),
            _ => 0.5 - 0.06 * f64::from(skew),
        };
        assert_eq!(raced(6, bound), (Turn::Over, 2));
    }

    #[test]
    fn it_turns_to_pruning_when_no_entrant_has_a_bound() {
        assert_eq!(raced(3, |_, _| 0.0).0, Turn::Pruning);
    }
}
