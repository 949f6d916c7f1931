//! Which prover has the next turn. The clock plays no part, so the turns repeat exactly.

use serde::{Deserialize, Serialize};

/// A prover's speed is taken since it had done this many times less work. A step of growth takes
/// about as much as all those before it, so that covers one or two.
const SPAN: f64 = 3.0;
/// A prover's first job is not set aside before this much work, since its first rounds prove little.
const FIRST_TURN: f64 = 1e8;
/// Each mark has this many times the work of the one before.
const MARK_SPACING: f64 = 1.2;

/// A bound after some work.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct Mark {
    work: f64,
    bound: f64,
}

/// How a prover's bound has moved of late.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Pace {
    now: Mark,
    /// The oldest first.
    marks: Vec<Mark>,
    pub has_finished_a_job: bool,
}

/// What a prover's turn depends on.
pub struct Standing<'a> {
    pub pace: &'a Pace,
    pub has_bound: bool,
    pub has_job: bool,
}

impl Pace {
    /// Takes in more work, and the bound after it.
    pub fn note(&mut self, work: f64, bound: f64) {
        self.now = Mark { work: self.now.work + work, bound };
        if self.marks.last().is_none_or(|last| MARK_SPACING * last.work < self.now.work) {
            self.marks.push(self.now);
        }
        while self.marks.get(1).is_some_and(|second| SPAN * second.work <= self.now.work) {
            self.marks.remove(0);
        }
    }

    pub fn work(&self) -> f64 {
        self.now.work
    }

    /// Bits for each unit of work.
    fn speed(&self) -> f64 {
        let Mark { work, bound } = self.marks.first().copied().unwrap_or(self.now);
        (self.now.bound - bound).abs() / (self.now.work - work).max(1.0)
    }
}

/// The place in the list of the prover that should work next.
pub fn most_promising(provers: &[Standing], least_share: f64) -> Option<usize> {
    let most_work = |but: usize| {
        let others = provers.iter().enumerate().filter(|&(place, _)| place != but);
        others.map(|(_, other)| other.pace.work()).fold(0.0, f64::max)
    };
    let is_starved = |&place: &usize| {
        // A search for a pruning shows no speed at all until it finds one.
        let share = if provers[place].has_bound { least_share } else { 1.0 };
        provers[place].pace.work() <= share * most_work(place)
    };
    let speed = |place: &usize| provers[*place].pace.speed();
    let is_new = |one: &Standing| {
        let is_in_first_turn = one.has_job && one.pace.work() < FIRST_TURN;
        !one.pace.has_finished_a_job && (!one.has_bound || is_in_first_turn)
    };
    // One with no bound yet goes first. Otherwise a job is finished, so that its tables are built once.
    (provers.iter().position(is_new))
        .or_else(|| provers.iter().rposition(|one| one.has_job))
        .or_else(|| (0..provers.len()).find(is_starved))
        .or_else(|| (0..provers.len()).rev().max_by(|a, b| speed(a).total_cmp(&speed(b))))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each prover's work over the first one's, where each one's gap is a factor over its work.
    fn ratios(factors: &[f64]) -> Vec<f64> {
        let mut paces = vec![Pace::default(); factors.len()];
        for _ in 0..150 * factors.len() {
            let standing = |pace| Standing { pace, has_bound: true, has_job: false };
            let next =
                most_promising(&paces.iter().map(standing).collect::<Vec<_>>(), 0.15).unwrap();
            let (pace, factor) = (&mut paces[next], factors[next]);
            let more = 1e3 + 0.1 * pace.work();
            pace.note(more, 0.5 + factor / (pace.work() + more));
        }
        paces.iter().map(|pace| pace.work() / paces[0].work()).collect()
    }

    #[test]
    fn work_is_shared_so_that_all_gain_as_fast() {
        // The sum of the gaps is least where the work goes as the root of the factor.
        for factors in [&[-1.0, 1.0][..], &[-1.0, 9.0], &[-16.0, 1.0], &[-1.0, 4.0, 9.0]] {
            for (ratio, factor) in ratios(factors).into_iter().zip(factors) {
                let best = (factor / factors[0]).abs().sqrt();
                assert!((0.75..1.33).contains(&(ratio / best)), "{factors:?}");
            }
        }
        assert!((0.13..0.18).contains(&ratios(&[-1.0, 0.0])[1]), "a still prover keeps its share");
    }

    #[test]
    fn one_with_no_bound_goes_before_anothers_job() {
        let (mut busy, idle) = (Pace::default(), Pace::default());
        busy.note(1e9, 0.5);
        let first = |has_bound| {
            let working = Standing { pace: &busy, has_bound: true, has_job: true };
            most_promising(&[working, Standing { pace: &idle, has_bound, has_job: false }], 0.15)
        };
        assert_eq!([first(false), first(true)], [Some(1), Some(0)]);
    }
}
