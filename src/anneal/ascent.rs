//! One round of preconditioned L-BFGS on the soft minimum, at one temperature.

use super::lbfgs::Lbfgs;
use super::objective::{Objective, Patience, Round};
use super::softmin::SoftMin;
use crate::base::meter;
use crate::base::pages::zeros;
use crate::base::simd::copy;
use crate::{Error, Result, Stop};

/// The length of a round's first step, in scaled variables. It was fitted on a dozen small LPs.
const FIRST_STEP: f64 = 0.45;
/// The part of the predicted gain that a step must deliver.
const ARMIJO: f64 = 1e-4;
/// Where one term holds all the weight, the soft minimum is nearly flat in curvature, and L-BFGS
/// overshoots by many powers of ten. To give up there would pass for having settled.
const MOST_BACKTRACKS: usize = 100;
/// A backtrack keeps from this part of the step to this.
const SHORTEST_BACKTRACK: f64 = 0.1;
const LONGEST_BACKTRACK: f64 = 0.5;
/// A smaller gain, in temperatures, is lost in the weights' rounding.
const LEAST_VISIBLE_GAIN: f64 = 1e-8;
/// Iterations in a round. Short ones renew the scales, and long ones keep their curvature.
const SHORTEST_ROUND: usize = 50;
const ROUGH_ROUND: usize = 30;
const LONGEST_ROUND: usize = 400;
/// The fewest iterations over which progress is judged.
const LEAST_SPAN: usize = 9;
const ROUGH_SPAN: usize = 6;

impl Round {
    fn iterations(self) -> usize {
        match self.patience {
            Patience::Rough => ROUGH_ROUND,
            Patience::Usual => SHORTEST_ROUND,
            Patience::Careful { effort } => (2 * effort).clamp(SHORTEST_ROUND, LONGEST_ROUND),
        }
    }

    /// The iterations over which progress is judged.
    fn span(self, iteration: usize) -> usize {
        match self.patience {
            Patience::Rough => ROUGH_SPAN,
            Patience::Usual => LEAST_SPAN,
            Patience::Careful { effort } => {
                ((effort + iteration) / 3).clamp(LEAST_SPAN, LONGEST_ROUND / 2)
            }
        }
    }
}

/// How a round ended.
pub struct Climb {
    pub end: SoftMin,
    /// Whether it had stopped gaining.
    pub settled: bool,
    pub evaluations: u64,
}

/// A step that the line search accepted.
struct Step {
    /// As a part of the L-BFGS direction.
    length: f64,
    end: SoftMin,
}

/// An objective, and the vectors that climbing it needs. Nothing in it outlives a round.
pub struct Ascent<O> {
    pub objective: O,
    /// The point that a round moves.
    pub point: Vec<f64>,
    /// Values taken so far.
    pub evaluations: u64,
    /// The count past which a value is refused as stopped.
    pub most_evaluations: u64,
    pub stop: Stop,
    next_point: Vec<f64>,
    lbfgs: Lbfgs,
    /// Whether the objective has the gradient for the last value.
    has_gradient: bool,
}

impl<O: Objective> Ascent<O> {
    pub fn new(objective: O, stop: &Stop) -> Self {
        let count = objective.variables();
        Self {
            objective,
            point: zeros(count),
            evaluations: 0,
            most_evaluations: u64::MAX,
            stop: stop.clone(),
            next_point: Vec::new(),
            lbfgs: Lbfgs::new(count),
            has_gradient: false,
        }
    }

    /// The objective, once no more is to be climbed. The memory of the climb is given up.
    pub fn finished(&mut self) -> &mut O {
        (self.point, self.next_point, self.lbfgs) = (Vec::new(), Vec::new(), Lbfgs::new(0));
        &mut self.objective
    }

    /// Counts evaluations from 0 again, and allows so many.
    pub fn allow(&mut self, evaluations: u64, stop: &Stop) {
        (self.evaluations, self.most_evaluations, self.stop) = (0, evaluations, stop.clone());
    }

    fn count_evaluation(&mut self) -> Result<()> {
        if self.evaluations >= self.most_evaluations {
            return Err(Error::Stopped);
        }
        self.evaluations += 1;
        meter::count_sweep(2000 + 30 * (self.objective.terms() + self.objective.variables()));
        self.has_gradient = false;
        self.stop.check()
    }

    /// The value at `point`.
    pub fn value(&mut self, temperature: f64, moves_all: bool) -> Result<SoftMin> {
        self.count_evaluation()?;
        self.objective.value(&self.point, temperature, moves_all)
    }

    /// Computes the gradient at `point`, whose value was the last one taken.
    fn differentiate(&mut self, round: Round) {
        if !std::mem::replace(&mut self.has_gradient, true) {
            self.objective.differentiate(&self.point, round.moves_all);
        }
    }

    /// Scales each variable by the inverse root of its curvature, where the last value was taken.
    pub fn precondition(&mut self, here: SoftMin, round: Round) {
        self.differentiate(round);
        let curvature = self.objective.curvatures(here, round);
        let never_held = self.point.len() - self.objective.held_variables();
        let clipped = if round.clips { never_held } else { 0 };
        self.lbfgs
            .restart(FIRST_STEP, clipped, |variable| (1.0 / curvature(variable).sqrt()) as f32);
    }

    /// A copy of `point`, in the vector that only a climb needs. By the next one, the caller has mostly dropped an older copy.
    pub fn copy_of_point(&mut self) -> Vec<f64> {
        let mut spare = std::mem::take(&mut self.next_point);
        copy(&self.point, &mut spare);
        spare
    }

    /// Climbs from `point`, whose value was the last one taken.
    pub fn climb(&mut self, start: SoftMin, round: Round) -> Result<Climb> {
        if self.next_point.is_empty() {
            self.next_point = zeros(self.point.len());
        }
        let before = self.evaluations;
        let mut last = Step { length: 1.0, end: start };
        let mut values = [0.0; LONGEST_ROUND];
        let mut settled = false;
        for iteration in 0..round.iterations() {
            values[iteration] = last.end.value;
            let earlier = iteration.checked_sub(round.span(iteration)).map(|at| values[at]);
            let stalled = earlier.is_some_and(|value| last.end.value - value < round.least_gain);
            let next = if stalled { None } else { self.step(&last, round)? };
            let Some(next) = next else {
                settled = true;
                break;
            };
            last = next;
        }
        Ok(Climb { end: last.end, settled, evaluations: self.evaluations - before })
    }

    /// Moves `point` uphill, unless no step gains.
    fn step(&mut self, last: &Step, round: Round) -> Result<Option<Step>> {
        self.differentiate(round);
        self.lbfgs.absorb(self.objective.gradient(), (1.0 / last.end.total) as f32, last.length);
        let slope = self.lbfgs.advance(&self.point, round.temperature, &mut self.next_point);
        let step = self.line_search(last.end, slope, round)?;
        if step.is_some() {
            std::mem::swap(&mut self.point, &mut self.next_point);
        }
        Ok(step)
    }

    /// Pulls `next_point` back until it gains enough, each time to the peak of a parabola.
    fn line_search(&mut self, here: SoftMin, slope: f64, round: Round) -> Result<Option<Step>> {
        let mut length = 1.0;
        for _ in 0..MOST_BACKTRACKS {
            if slope.is_nan() || length * slope < LEAST_VISIBLE_GAIN {
                break;
            }
            self.count_evaluation()?;
            let there =
                self.objective.value(&self.next_point, round.temperature, round.moves_all).ok();
            let gain = there.map_or(f64::NEG_INFINITY, |there| there.value - here.value);
            let predicted = length * slope * round.temperature;
            if gain >= ARMIJO * predicted {
                return Ok(there.map(|end| Step { length, end }));
            }
            let peak = 0.5 * predicted / (predicted - gain);
            length *= peak.clamp(SHORTEST_BACKTRACK, LONGEST_BACKTRACK);
            self.lbfgs.retry(&self.point, length * round.temperature, &mut self.next_point);
        }
        Ok(None)
    }
}
