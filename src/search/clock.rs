//! How `max_time` is split between the search and the best encoder's `lp_max`.

use std::time::{Duration, Instant};

use super::work::{SWEEPS_PER_LP, sweeps_each};
use crate::Stop;
use crate::tune::Method;

/// The most of `max_time` that is kept for `lp_max`.
const KEPT_PART: f64 = 0.12;
/// What `lp_max` gets even if the time is up.
const LAST_MOMENT: Duration = Duration::from_millis(300);

/// The only part of a search that the time affects.
pub struct Clock<'a> {
    pub stop: &'a Stop,
    max_time: Option<Duration>,
    /// What earlier runs spent.
    spent: Duration,
    started: Instant,
    /// Seconds for each unit of work in the last round.
    pace: f64,
}

impl<'a> Clock<'a> {
    pub fn new(stop: &'a Stop, max_time: Option<Duration>, spent: Duration) -> Self {
        Self { stop, max_time, spent, started: Instant::now(), pace: 0.0 }
    }

    fn left(&self, max_time: Duration) -> Duration {
        max_time.saturating_sub(self.spent + self.started.elapsed())
    }

    /// Takes the pace from a round of some evaluations, each sweep of which was `work`.
    pub fn time(&mut self, took: Duration, method: Method, evaluations: u64, work: f64) {
        self.pace = took.as_secs_f64() / (evaluations.max(1) as f64 * sweeps_each(method) * work);
    }

    /// The stop for searching, which leaves time for an LP whose sweeps take `work`.
    pub fn for_search(&self, work: f64) -> Stop {
        let left = |max_time: Duration| {
            let kept = (SWEEPS_PER_LP * self.pace * work).min(KEPT_PART * max_time.as_secs_f64());
            self.left(max_time).saturating_sub(Duration::from_secs_f64(kept.max(0.0)))
        };
        self.stop.within(self.max_time.map(left))
    }

    /// The stop for `lp_max`.
    pub fn for_finish(&self) -> Stop {
        self.stop.within(self.max_time.map(|most| self.left(most).max(LAST_MOMENT)))
    }
}
