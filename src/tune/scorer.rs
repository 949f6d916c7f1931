//! The cost function that Nelder–Mead and the swarm minimize: one LP for each candidate.

use std::sync::Mutex;

use super::space::Space;
use super::{Allowance, Spent};
use crate::anneal::{HOT, Solution};
use crate::bound::{Evaluator, Side};
use crate::{Error, Result};

/// The cost of a candidate whose LP fails. Nelder–Mead never ends with an infinite one.
const WORST: f64 = 1e3;
/// A warm start's temperature is this part of the distance from the best point, in logits...
const WARMTH_PER_DISTANCE: f64 = 0.1;
/// ...and at least this many tolerances.
const LEAST_WARMTH: f64 = 10.0;

/// A point of the search, and its cost.
#[derive(Clone, Debug)]
pub struct Sample {
    pub point: Vec<f64>,
    pub cost: f64,
}

/// A point of the search, and its bound.
#[derive(Clone, Debug)]
pub struct Scored {
    pub point: Vec<f64>,
    pub solution: Solution,
}

impl Scored {
    pub fn sample(&self) -> Sample {
        Sample { point: self.point.clone(), cost: -self.solution.value }
    }

    /// Ties go by the point, so that the order in which LPs finish does not matter.
    pub fn beats(&self, other: &Self) -> bool {
        (self.solution.value, &self.point) > (other.solution.value, &other.point)
    }
}

/// What the LPs of one round came to.
#[derive(Default)]
pub struct Tally {
    pub spent: Spent,
    pub best: Option<Scored>,
    stopped: bool,
}

/// Scores the candidates of one round.
pub struct Scorer<'a> {
    space: &'a Space<'a>,
    evaluator: Evaluator<'a>,
    /// Where every LP of the round starts. It comes from saved state, never from a thread's last LP.
    warm: Option<&'a Scored>,
    allowance: Allowance<'a>,
    tally: Mutex<Tally>,
}

impl<'a> Scorer<'a> {
    pub fn new(
        space: &'a Space,
        evaluator: Evaluator<'a>,
        warm: Option<&'a Scored>,
        allowance: Allowance<'a>,
    ) -> Self {
        Self { space, evaluator, warm, allowance, tally: Mutex::default() }
    }

    /// A point's cost, which is its bound negated. argmin panics on some errors, so the tally
    /// carries them.
    pub fn score(&self, point: &[f64]) -> f64 {
        let tally = || self.tally.lock().expect("no thread panics with the tally");
        let within_budget = {
            let mut tally = tally();
            tally.spent.evaluations += 1;
            tally.spent.evaluations <= self.allowance.evaluations
        };
        let outcome = if within_budget { self.solve(point) } else { Err(Error::Stopped) };
        let mut tally = tally();
        match outcome {
            Ok(solution) => {
                let cost = -solution.value;
                let scored = Scored { point: point.to_vec(), solution };
                if tally.best.as_ref().is_none_or(|best| scored.beats(best)) {
                    tally.best = Some(scored);
                }
                return cost;
            }
            Err(Error::Stopped) => tally.stopped = true,
            Err(failure) => tally.spent.failures.push(failure.to_string()),
        }
        WORST
    }

    fn solve(&self, point: &[f64]) -> Result<Solution> {
        let encoder = self.space.encoder_at(point);
        let Some(warm) = self.warm else {
            return self.evaluator.solve(&encoder, Side::Min, self.allowance.stop);
        };
        let distance =
            point.iter().zip(&warm.point).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
        let temperature =
            (WARMTH_PER_DISTANCE * distance).max(LEAST_WARMTH * self.evaluator.tolerance).min(HOT);
        self.evaluator.solve_from(
            warm.solution.variables.to_vec(),
            temperature,
            &encoder,
            Side::Min,
            self.allowance.stop,
        )
    }

    /// The tally, unless the round was cut short.
    pub fn finish(self) -> Result<Tally> {
        let tally = self.tally.into_inner().expect("no thread panics with the tally");
        if tally.stopped { Err(Error::Stopped) } else { Ok(tally) }
    }
}

/// An error of argmin's own.
pub fn argmin_failed(cause: argmin::core::Error) -> Error {
    cause.downcast().unwrap_or_else(|cause| Error::Failed(format!("the optimizer failed: {cause}")))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::encoder::Logits;
    use crate::{Constraint, Encoder, Lp, LpSettings, Solver, Stop, Window};

    #[test]
    fn a_candidate_whose_lp_fails_scores_as_the_worst_and_is_reported() {
        let constraint = Constraint::named("hard-square").unwrap();
        let encoder =
            Encoder::with_one_coin(&constraint, &[(-1, 0), (0, -1)], &[0.6, 0.4]).unwrap();
        let lp = Lp::new(&encoder, Window::Strip { length: 3, skew: 0 }, &LpSettings::default())
            .unwrap();
        let (logits, stop) = (Logits::new(&encoder, &[]), Stop::default());
        let space = Space::new(&logits);
        let evaluator = Evaluator {
            tables: &lp.tables,
            solver: Solver::Sweep,
            tolerance: 1e-6,
            highs_failure: &Default::default(),
        };
        let scorer =
            Scorer::new(&space, evaluator, None, Allowance { evaluations: 2, stop: &stop });
        assert_eq!(scorer.score(&[f64::NAN]), WORST);
        assert!(scorer.score(&[-0.5]) < -0.5);
        let tally = scorer.finish().unwrap();
        assert_eq!((tally.spent.failures.len(), tally.best.unwrap().point), (1, vec![-0.5]));
    }
}
