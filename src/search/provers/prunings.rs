//! The turns of the search for prunings.
//!
//! Turns of attempts alternate with races between their best results, each longer than the last.
//! The winner so far defends its place in each race.

use serde::{Deserialize, Serialize};

use super::NOTHING;
use crate::design::pruning::Pool;
use crate::search::Problem;
use crate::search::jobs::Screening;
use crate::strategy::Halving;
use crate::tune::{Bounded, Shape};

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Prunings {
    pub pool: Pool,
    /// The pool's best bound when it last rose by much, and the turns since then.
    record: f64,
    idle_turns: u32,
}

impl Prunings {
    /// The pool's work at which the next turn of attempts would end, if there is to be one.
    pub fn next_turn(&self, problem: &Problem) -> Option<f64> {
        let settings = &problem.heuristics.screening;
        let is_capped = problem.search.pattern_cap().is_some();
        let most_idle_turns = settings.most_idle_turns / if is_capped { 2 } else { 1 };
        let has_work_left = self.pool.work < settings.work_per_pattern * problem.most_patterns();
        let until = settings.first_work.max(settings.work_growth * self.pool.work);
        (has_work_left && self.idle_turns <= most_idle_turns).then_some(until)
    }

    /// The next attempts on some unpruned shapes.
    pub fn screening(&self, scans: &[Shape], problem: &Problem) -> Screening {
        let settings = &problem.heuristics.screening;
        let hurry = if self.pool.best_bound() < NOTHING { settings.hurry } else { 1.0 };
        let by_work = self.pool.work / settings.work_per_context * hurry;
        let most_contexts = by_work.clamp(*settings.contexts.start(), *settings.contexts.end());
        Screening {
            schemes: scans.iter().map(|shape| shape.scheme.clone()).collect(),
            pool: self.pool.clone(),
            most_contexts: most_contexts.min(problem.most_patterns()) as usize,
            is_done: false,
        }
    }

    /// Ends a turn of attempts, and enters the prunings that may beat the winner so far.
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
        let least = settings.within_reach * race.score().max(best);
        let mut starts = Vec::new();
        for rank in self.pool.leaders(&heuristics.pruning).into_iter().take(settings.challengers) {
            let rated = &mut self.pool.members[rank];
            if rated.bound >= least && !std::mem::replace(&mut rated.entered, true) {
                starts.push(rated.start.clone());
            }
        }
        let last_quota = heuristics.prunings.last_quota.max(settings.race_share * self.pool.work);
        race.enter(starts, heuristics.prunings.first_quota, last_quota);
    }
}
