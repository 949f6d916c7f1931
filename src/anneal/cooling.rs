//! An anneal, stage by stage.
//!
//! A *stage* is the work at one temperature, and takes one or more *rounds* of climbing. Each
//! stage starts where the path of the earlier ones points to, and ends when a round settles.

use std::sync::Arc;

use rayon::prelude::*;

use super::ascent::{Ascent, Climb};
use super::objective::{Patience, Round};
use super::schedule::{HOT, RELEASE_BELOW, Schedule};
use super::softmin::SoftMin;
use super::{Objective, Solution, balancing};
use crate::Result;
use crate::base::simd::{CHUNK, copy};

/// Rounds after which a stage ends, settled or not.
const MOST_ROUNDS: u32 = 12;
/// The solve ends at this many times below the tolerance, where cooling can gain no more.
const COLDEST: f64 = 20.0;
/// A start more than this many temperatures below the last minimum is too deep to fill.
const HOLE_DEPTH: f64 = 60.0;

/// Some objectives give up their last millionth only to long rounds, at several times the price.
pub const CAREFUL_BELOW: f64 = 5e-7;
/// A rough solve has rough rounds unless its tolerance is finer than this. Such rounds leave the
/// coins a millionth short.
const FINEST_ROUGH: f64 = 1.5e-7;
/// A solve that is not rough aims at this part of the tolerance, since its error is only estimated.
const MARGIN: f64 = 0.5;
/// Annealing draws the held variables from their optimum, which costs less than this times T.
const HELD_GAIN: f64 = 0.25;

/// A solve between two rounds. A round depends on this alone, so it is a whole checkpoint.
#[derive(Clone, Debug)]
pub struct Annealer {
    /// The long vectors are shared, so that a copy for a checkpoint costs nothing.
    pub variables: Arc<Vec<f64>>,
    /// The variables at the end of the stage before the one that `variables` belong to.
    pub previous: Arc<Vec<f64>>,
    pub temperature: f64,
    pub tolerance: f64,
    /// Stages that have ended.
    pub stages: u32,
    /// Rounds at this temperature.
    pub rounds: u32,
    /// Evaluations at this temperature.
    pub effort: u64,
    /// The variables with the greatest minimum so far.
    pub best: Solution,
    pub done: bool,
    /// `None` if it is to go on to the tolerance.
    pub rough: Option<Rough>,
    /// A factor on the least gain of a round. It is 1 in any solve that a checkpoint holds.
    pub strictness: f64,
}

/// The mean of the terms at the ends of stages, for a solve that may end once its error is small
/// beside their fall. That fall is what the least terms cost, against typical ones.
#[derive(Clone, Copy, Debug)]
pub struct Rough {
    pub highest_mean: f64,
    pub last_mean: f64,
    /// Whether its start was [`near`](Annealer::near).
    pub began_near: bool,
}

impl Rough {
    pub fn fall(self) -> f64 {
        self.highest_mean - self.last_mean
    }
}

impl Annealer {
    /// With no variables, it starts from zeros.
    pub fn new(variables: Vec<f64>, temperature: f64, tolerance: f64) -> Self {
        Self {
            variables: Arc::new(variables),
            previous: Arc::default(),
            temperature,
            tolerance,
            stages: 0,
            rounds: 0,
            effort: 0,
            best: Solution::none(),
            done: false,
            rough: None,
            strictness: 1.0,
        }
    }

    /// Starts from variables that are near the optimum at T = 0, and so point the way there.
    pub fn near(variables: Vec<f64>, temperature: f64, tolerance: f64) -> Self {
        let fresh = Self::new(variables, temperature, tolerance);
        Self { previous: Arc::clone(&fresh.variables), ..fresh }
    }

    /// Lets a solve that has not begun end as soon as it is [rough](Rough).
    pub fn roughly(self) -> Self {
        let began_near = self.has_just_warmed();
        let rough = Rough { highest_mean: f64::MIN, last_mean: f64::MIN, began_near };
        Self { rough: Some(rough), ..self }
    }

    /// Whether a solve that was read from a file can go on with this many variables.
    pub fn fits(&self, variables: usize) -> bool {
        (f64::MIN_POSITIVE..=HOT).contains(&self.temperature)
            && self.tolerance > 0.0
            && (self.best.is_none() || self.best.variables.len() == variables)
    }

    /// That of the last stage that ended.
    pub fn last_temperature(&self) -> f64 {
        self.temperature / self.schedule().cooling
    }

    /// A figure that a rough solve is unlikely to pass. At a peak of the soft minimum, the mean of
    /// the terms is above the optimum of the variables that are not held.
    pub fn ceiling(&self) -> Option<f64> {
        let is_known = self.has_just_cooled() && self.last_temperature() < RELEASE_BELOW;
        let mean = self.rough.filter(|_| is_known)?.last_mean;
        Some(mean + HELD_GAIN * self.last_temperature())
    }

    pub fn solve(mut self, ascent: &mut Ascent<impl Objective>) -> Result<Solution> {
        while !self.done {
            self.round(ascent)?;
        }
        Ok(self.best)
    }

    /// Runs one round. If it is stopped, nothing changes.
    pub fn round<O: Objective>(&mut self, ascent: &mut Ascent<O>) -> Result<()> {
        let round = self.conditions(&ascent.objective);
        let start = self.start(ascent, round)?;
        let climb = ascent.climb(start, round)?;

        self.move_to(ascent.copy_of_point());
        let rounding = ascent.objective.rounding_allowance(&self.variables);
        self.keep_if_best(climb.end.least - rounding);
        self.rounds += 1;
        self.effort += climb.evaluations;
        if self.stage_is_over(&climb) {
            if let Some(rough) = &mut self.rough {
                rough.last_mean = climb.end.mean;
                rough.highest_mean = rough.highest_mean.max(climb.end.mean);
            }
            // The value has given up its rounding, however near to it the mean happens to end.
            self.best.error = Some((climb.end.mean - self.best.value).abs().max(rounding));
            self.done = self.is_accurate(climb.end, O::ROUGH_ERROR);
            self.cool();
        }
        Ok(())
    }

    fn conditions(&self, objective: &impl Objective) -> Round {
        let (schedule, patience) = (self.schedule(), self.patience());
        let standard = schedule.standard(self.tolerance, patience, objective.terms());
        let ease = schedule.ease(self.temperature);
        Round {
            temperature: self.temperature,
            moves_all: objective.held_variables() > 0 && schedule.releases(self.temperature),
            least_gain: self.strictness * standard * self.temperature * ease,
            patience,
            clips: schedule.clips,
        }
    }

    /// The rough solve, if it follows the warm-start schedule.
    fn warm_start(&self) -> Option<Rough> {
        self.rough.filter(|rough| rough.began_near && self.tolerance > FINEST_ROUGH)
    }

    fn schedule(&self) -> Schedule {
        if self.warm_start().is_some() { Schedule::WARM_START } else { Schedule::STEADY }
    }

    fn patience(&self) -> Patience {
        if self.rough.is_some() && self.tolerance > FINEST_ROUGH {
            Patience::Rough
        } else if self.tolerance < CAREFUL_BELOW || self.strictness < 1.0 {
            // Longer rounds can take thousands of sweeps for a gain that growth cannot use.
            let effort = if self.rough.is_some() { 0 } else { self.effort as usize };
            Patience::Careful { effort }
        } else {
            Patience::Usual
        }
    }

    fn has_just_cooled(&self) -> bool {
        self.rounds == 0 && self.stages > 0
    }

    /// Whether this is the first round from a start that was [`near`](Self::near).
    fn has_just_warmed(&self) -> bool {
        self.rounds == 0 && self.stages == 0 && !self.previous.is_empty()
    }

    /// Puts the ascent at the round's first point, preconditioned, and returns the value there.
    fn start(&mut self, ascent: &mut Ascent<impl Objective>, round: Round) -> Result<SoftMin> {
        if self.variables.len() != ascent.point.len() {
            Arc::make_mut(&mut self.variables).resize(ascent.point.len(), 0.0);
        }
        copy(&self.variables, &mut ascent.point);
        if self.has_just_cooled() {
            return self.start_stage(ascent, round);
        }
        let mut here = ascent.value(self.temperature, round.moves_all)?;
        if self.has_just_warmed() {
            here = balancing::settle(ascent, here, round)?;
        }
        ascent.precondition(here, round);
        Ok(here)
    }

    fn start_stage(&self, ascent: &mut Ascent<impl Objective>, round: Round) -> Result<SoftMin> {
        if let Some(rough) = self.warm_start() {
            // Its starts are good enough to precondition from, which saves a sweep.
            let here = self.extrapolate(ascent, self.best.value, round)?;
            let here = balancing::fill_holes(ascent, here, rough.last_mean, round)?;
            ascent.precondition(here, round);
            return Ok(here);
        }
        // The weights of a settled point precondition far better than those of a poor start.
        let settled = ascent.value(self.last_temperature(), round.moves_all)?;
        ascent.precondition(settled, round);
        let here = self.extrapolate(ascent, settled.least, round)?;
        // The soft minimum is above the mean in proportion to T.
        let expected = settled.mean + self.schedule().cooling * (settled.value - settled.mean);
        balancing::fill_holes(ascent, here, expected, round)
    }

    /// The optimum is nearly linear in T, so the last two stages point to the next one's.
    fn extrapolate(
        &self,
        ascent: &mut Ascent<impl Objective>,
        last_minimum: f64,
        round: Round,
    ) -> Result<SoftMin> {
        let Schedule { cooling, reaches, .. } = self.schedule();
        let two_stages_ago = self.last_temperature() / cooling;
        let just_released = round.moves_all && two_stages_ago >= RELEASE_BELOW;
        let has_path = !just_released && !self.previous.is_empty();
        let mut value_at = |reach: f64| {
            let path = self.variables.par_iter().zip(&*self.previous);
            let points = ascent.point.par_iter_mut().zip(path).with_min_len(CHUNK);
            points.for_each(|(out, (now, before))| *out = now + reach * cooling * (now - before));
            ascent.value(self.temperature, round.moves_all)
        };
        for reach in reaches.into_iter().filter(|_| has_path) {
            let here = value_at(reach)?;
            if here.value >= last_minimum - HOLE_DEPTH * self.temperature {
                return Ok(here);
            }
        }
        value_at(0.0)
    }

    fn move_to(&mut self, point: Vec<f64>) {
        let last = std::mem::replace(&mut self.variables, Arc::new(point));
        if self.has_just_cooled() {
            self.previous = last;
        }
    }

    fn keep_if_best(&mut self, value: f64) {
        if value > self.best.value {
            self.best = Solution { value, variables: Arc::clone(&self.variables), error: None };
        }
    }

    fn stage_is_over(&self, climb: &Climb) -> bool {
        // The soft minimum's peak is above every minimum, so a climb that ends lower is stuck.
        let at_peak = climb.settled && climb.end.value >= self.best.value - self.tolerance;
        at_peak || self.rounds >= MOST_ROUNDS
    }

    /// At a peak of the soft minimum, the weighted mean of the terms is above the optimum.
    fn is_accurate(&self, end: SoftMin, rough_error: f64) -> bool {
        let aim = match self.rough {
            Some(rough) => self.tolerance.max(rough_error * rough.fall()),
            None => MARGIN * self.tolerance,
        };
        (end.mean - self.best.value).abs() <= aim || self.temperature < self.tolerance / COLDEST
    }

    fn cool(&mut self) {
        let cooling = self.schedule().cooling;
        if self.stages == 0 {
            // Where the line from the start, at T = 0, would have been a stage earlier.
            for (start, now) in Arc::make_mut(&mut self.previous).iter_mut().zip(&*self.variables) {
                *start += (now - *start) / cooling;
            }
        }
        self.temperature *= cooling;
        self.stages += 1;
        self.rounds = 0;
        self.effort = 0;
    }
}
