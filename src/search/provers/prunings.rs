//! The turns of the search for covers and prunings.
//!
//! The covers are rated first. Where the encoder has dead ends or can freeze, turns of attempts then
//! alternate with races between the best results, each longer than the last. The winner so far defends
//! its place in each race.

use serde::{Deserialize, Serialize};

use super::NOTHING;
use crate::design::pruning::{Pool, Rated};
use crate::search::Problem;
use crate::search::jobs::Screening;
use crate::strategy::{Growth, Halving};
use crate::tune::{Bounded, Shape};

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Prunings {
    pub pool: Pool,
    /// Whether the scans need a pruning.
    pub are_needed: bool,
    /// The least shape of each cover, and the number of those that have been rated.
    pub covers: Vec<Shape>,
    rated: usize,
    /// Whether one of those got no rating, as one does that has a dead end.
    has_faulty_cover: bool,
    /// The pool's best bound when it last rose by much, and the turns since then.
    record: f64,
    idle_turns: u32,
}

impl Prunings {
    pub fn has_unrated_covers(&self) -> bool {
        self.rated < self.covers.len()
    }

    /// The pool's work at which the next turn of attempts would end, if there is to be one.
    pub fn next_turn(&self, race: &Halving<Bounded>, problem: &Problem) -> Option<f64> {
        let settings = &problem.heuristics.screening;
        let is_capped = problem.search.pattern_cap().is_some();
        let most_idle_turns = settings.most_idle_turns / if is_capped { 2 } else { 1 };
        // Heights that are sound at every level leave a pruning nothing to mend.
        let has_sound_heights = |growth: &Growth<Bounded>| {
            let scheme = &growth.base.candidate.shape.scheme;
            !scheme.is_pruned() && scheme.cover().is_some_and(|cover| cover.heights().is_some())
        };
        if !self.has_faulty_cover && race.growths().any(has_sound_heights) {
            return None;
        }
        let has_work_left = self.pool.work < settings.work_per_pattern * problem.most_patterns();
        let until = settings.first_work.max(settings.work_growth * self.pool.work);
        (self.are_needed && has_work_left && self.idle_turns <= most_idle_turns).then_some(until)
    }

    /// The next covers to rate, or else the next attempts on some unpruned shapes and on the covers.
    pub fn screening(
        &self,
        scans: &[Shape],
        race: &Halving<Bounded>,
        problem: &Problem,
    ) -> Screening {
        let settings = &problem.heuristics.screening;
        let hurry = if self.pool.best_bound() < NOTHING { settings.hurry } else { 1.0 };
        let by_work = self.pool.work / settings.work_per_context * hurry;
        let most_contexts = by_work.clamp(*settings.contexts.start(), *settings.contexts.end());
        let schemes = |shapes: &[Shape]| shapes.iter().map(|shape| shape.scheme.clone()).collect();
        let unrated =
            self.covers.iter().skip(self.rated).take(settings.attempts_per_round as usize);
        Screening {
            schemes: schemes(scans),
            covers: schemes(&self.covers),
            unrated: unrated.cloned().collect(),
            pool: self.pool.clone(),
            floor: if self.are_needed { 0.0 } else { race.score() },
            most_contexts: most_contexts.min(problem.most_patterns()) as usize,
            is_done: false,
        }
    }

    /// Takes in the rating of the next cover, or else an attempt.
    pub fn take(&mut self, rated: Option<Rated>, work: f64, problem: &Problem) {
        match self.has_unrated_covers() {
            true => {
                (self.rated, self.has_faulty_cover) =
                    (self.rated + 1, self.has_faulty_cover || rated.is_none())
            }
            false => self.pool.attempts += 1,
        }
        self.pool.work += work;
        rated.into_iter().for_each(|rated| self.pool.take(rated, &problem.heuristics.pruning));
    }

    /// Ends a turn of attempts, and enters the results that may beat the winner so far.
    pub fn begin_race(&mut self, race: &mut Halving<Bounded>, problem: &Problem) {
        let (heuristics, settings) = (problem.heuristics, &problem.heuristics.screening);
        let best = self.pool.best_bound();
        if best > self.record + settings.least_progress {
            (self.record, self.idle_turns) = (best, 0);
        } else if best >= NOTHING {
            self.idle_turns += 1;
        }
        if race.score() < NOTHING {
            race.clear();
        }
        // A cover makes every later step cost more, so where it is not needed it must be better at once.
        let floor = if self.are_needed { 0.0 } else { race.score() + settings.least_progress };
        // More levels rate low on a small window, so heights are held to ratings alone.
        let has_heights =
            |shape: &Shape| shape.scheme.cover().is_some_and(|own| own.heights().is_some());
        let grown = if self.covers.iter().any(has_heights) { 0.0 } else { race.score() };
        // The winner has grown past every rating, and the best pruning so far may do so too.
        let least = floor.max((settings.within_reach * grown.max(best)).min(best));
        let mut leaders = self.pool.leaders(&heuristics.pruning);
        leaders.truncate(settings.challengers);
        leaders.retain(|&rank| self.pool.members[rank].bound >= least);
        // Island 0 races all covers, and each other island takes one.
        let is_cover = |&rank: &usize| self.pool.members[rank].pruning.scheme.cover().is_some();
        let covers: Vec<usize> = leaders.iter().copied().filter(is_cover).collect();
        let own = problem
            .island
            .checked_sub(1)
            .and_then(|index| covers.get(index as usize % covers.len().max(1)));

        let mut starts = Vec::new();
        for rank in leaders {
            let rated = &mut self.pool.members[rank];
            let is_for_another = covers.contains(&rank) && own.is_some_and(|&own| own != rank);
            if !std::mem::replace(&mut rated.entered, true) && !is_for_another {
                starts.push(rated.start.clone());
            }
        }
        let last_quota = heuristics.prunings.last_quota.max(settings.race_share * self.pool.work);
        race.enter(starts, heuristics.prunings.first_quota, last_quota);
    }
}
