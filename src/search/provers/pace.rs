//! Which prover has the next turn. The clock plays no part, so the turns repeat exactly.

use serde::{Deserialize, Serialize};

/// A prover's speed is taken since it had done this many times less work. A step of growth takes
/// about as much as all those before it, so that covers one or two.
const SPAN: f64 = 3.0;
/// A prover's first job is not set aside before this much work, since its first rounds prove little.
const FIRST_TURN: f64 = 1e8;
/// A prover whose bound another has beaten gets this part of the least share.
const BEATEN_PART: f64 = 0.3;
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
    /// Whether it could go no further when it was last asked.
    pub has_halted: bool,
    /// About the work of the step that it is to begin next, or 0.
    pub announced: f64,
}

/// What a prover's turn depends on.
pub struct Standing<'a> {
    pub pace: &'a Pace,
    pub has_bound: bool,
    pub has_job: bool,
    /// Whether another has a better bound on its side, so that its own gains narrow nothing yet.
    pub is_beaten: bool,
    /// Whether it is to keep up with the others for as long as it is not beaten, however slowly it gains.
    pub keeps_up: bool,
    pub may_work: bool,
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
        // A step is not set aside once it has begun, so the others get their share of it first.
        others.map(|(_, other)| other.pace.work() + other.pace.announced).fold(0.0, f64::max)
    };
    let is_starved = |&place: &usize| {
        let share = match provers[place] {
            Standing { is_beaten: true, .. } => BEATEN_PART * least_share,
            Standing { has_bound: true, keeps_up: false, .. } => least_share,
            // A search for a pruning shows no speed at all until it finds one.
            _ => 1.0,
        };
        provers[place].pace.work() <= share * most_work(place)
    };
    let speed = |&place: &usize| match &provers[place] {
        Standing { is_beaten: true, .. } => -1.0,
        own => own.pace.speed(),
    };
    let is_new = |&place: &usize| {
        let one = &provers[place];
        let is_in_first_turn = one.has_job && one.pace.work() < FIRST_TURN;
        !one.pace.has_finished_a_job && (!one.has_bound || is_in_first_turn)
    };
    let places = || (0..provers.len()).filter(|&place| provers[place].may_work);
    // One with no bound yet goes first. Otherwise a job is finished, so that its tables are built once.
    (places().find(is_new))
        .or_else(|| places().rfind(|&place| provers[place].has_job))
        .or_else(|| places().find(is_starved))
        .or_else(|| places().rev().max_by(|a, b| speed(a).total_cmp(&speed(b))))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn standing(pace: &Pace) -> Standing<'_> {
        Standing {
            pace,
            has_bound: true,
            has_job: false,
            is_beaten: false,
            keeps_up: false,
            may_work: true,
        }
    }

    /// Each prover's work over the first one's, where each one's gap is a factor over its work.
    fn ratios(factors: &[f64]) -> Vec<f64> {
        let mut paces = vec![Pace::default(); factors.len()];
        for _ in 0..150 * factors.len() {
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
    fn a_beaten_prover_gets_only_a_small_share_however_fast_it_gains() {
        let (mut leader, mut chaser) = (Pace::default(), Pace::default());
        leader.note(1e9, 0.5);
        let mut next = |work, bound| {
            chaser.note(work, bound);
            most_promising(
                &[Standing { is_beaten: true, ..standing(&chaser) }, standing(&leader)],
                0.15,
            )
        };
        assert_eq!([next(3e7, 0.9), next(3e7, 0.6)], [Some(0), Some(1)]);
    }

    #[test]
    fn a_slow_prover_gets_its_share_of_a_long_step_before_that_begins() {
        let (mut fast, mut slow) = (Pace::default(), Pace::default());
        (fast.has_finished_a_job, slow.has_finished_a_job) = (true, true);
        [(1e8, 0.4), (9e8, 0.5)].into_iter().for_each(|(work, bound)| fast.note(work, bound));
        slow.note(2e8, 0.6);
        let next = |announced| {
            let fast = Pace { announced, ..fast.clone() };
            most_promising(&[standing(&fast), standing(&slow)], 0.15)
        };
        assert_eq!([next(0.0), next(3e9)], [Some(0), Some(1)]);
    }

    #[test]
    fn one_with_no_bound_goes_before_anothers_job() {
        let (mut busy, idle) = (Pace::default(), Pace::default());
        busy.note(1e9, 0.5);
        let first = |has_bound| {
            let working = Standing { has_job: true, ..standing(&busy) };
            most_promising(&[working, Standing { has_bound, ..standing(&idle) }], 0.15)
        };
        assert_eq!([first(false), first(true)], [Some(1), Some(0)]);
    }
}
