//! How `max_time` is split between the search and the best encoder's `lp_max`, and how much work it leaves.

use std::time::{Duration, Instant};

use super::cost::SWEEPS_PER_LP;
use super::jobs::Owner;
use crate::Stop;

/// The most of `max_time` that is kept for `lp_max`.
const KEPT_PART: f64 = 0.12;
/// A solve that is cut short before this part of its sweeps gives a figure of no use.
const USEFUL_PART: f64 = 0.4;
/// Fewer seconds than this say little of a prover's speed on large shapes.
const LEAST_TIMED: f64 = 1.0;
/// What `lp_max` gets even if the time is up, and so does a search that has nothing to show.
pub const LAST_MOMENT: Duration = Duration::from_millis(300);

/// The only part of a search that the time affects.
pub struct Clock<'a> {
    pub stop: &'a Stop,
    max_time: Option<Duration>,
    /// What earlier runs spent.
    spent: Duration,
    started: Instant,
    /// The seconds that each unit of this run's work has taken.
    pace: f64,
    /// For each prover, its work in this run and the seconds that it took. Provers' units differ a little.
    by_prover: [(f64, f64); Owner::ALL.len()],
    last_round: Instant,
}

impl<'a> Clock<'a> {
    pub fn new(stop: &'a Stop, max_time: Option<Duration>, spent: Duration) -> Self {
        let (started, by_prover) = (Instant::now(), Default::default());
        Self { stop, max_time, spent, started, pace: 0.0, by_prover, last_round: started }
    }

    fn left(&self, max_time: Duration) -> Duration {
        max_time.saturating_sub(self.spent + self.started.elapsed())
    }

    /// Takes in the work of a round that has just ended.
    pub fn note(&mut self, owner: Owner, work: f64) {
        let took = std::mem::replace(&mut self.last_round, Instant::now()).elapsed();
        let (own_work, seconds) = &mut self.by_prover[owner as usize];
        (*own_work, *seconds) = (*own_work + work, *seconds + took.as_secs_f64());
        let all_work: f64 = self.by_prover.iter().map(|(work, _)| work).sum();
        self.pace = self.started.elapsed().as_secs_f64() / all_work.max(1.0);
    }

    /// The work that a prover could do in the time left, once it has been timed.
    pub fn work_left(&self, owner: Owner) -> Option<f64> {
        let (work, seconds) = self.by_prover[owner as usize];
        let left = self.left(self.max_time?).as_secs_f64();
        (seconds > LEAST_TIMED).then(|| left * work / seconds)
    }

    /// The stop for searching, which leaves time for an LP whose sweeps take `work`.
    pub fn for_search(&self, work: f64) -> Stop {
        let left = |max_time: Duration| {
            let kept = kept_for_lp_max(SWEEPS_PER_LP * self.pace * work, max_time.as_secs_f64());
            self.left(max_time).saturating_sub(Duration::from_secs_f64(kept))
        };
        self.stop.within(self.max_time.map(left))
    }

    /// The stop for `lp_max`.
    pub fn for_finish(&self) -> Stop {
        self.stop.within(self.max_time.map(|most| self.left(most).max(LAST_MOMENT)))
    }
}

/// The seconds of `max_time` to keep for a solve that needs so many.
fn kept_for_lp_max(needed: f64, max_time: f64) -> f64 {
    let most = KEPT_PART * max_time;
    if USEFUL_PART * needed <= most { needed.clamp(0.0, most) } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_is_kept_only_for_a_solve_that_can_get_far() {
        let kept = [3.0, 20.0, 100.0].map(|needed| kept_for_lp_max(needed, 100.0));
        assert_eq!(kept, [3.0, 12.0, 0.0]);
    }
}
