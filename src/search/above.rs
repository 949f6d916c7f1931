//! A turn of the upper side: one box, and its rounds.

use super::driver::Driver;
use super::work::{WORK_PER_SWEEP, WORK_PER_TRIAL, evaluations_per_sweep};
use super::{Event, Reason};
use crate::anneal::Ascent;
use crate::upper::{Descent, Goal, Halt, Prepared, Surprise, UpperBound};
use crate::{Error, Result};

/// Building a box's tables and its start takes about as long as this many evaluations.
const SWEEPS_TO_BUILD: f64 = 60.0;

impl Driver<'_> {
    /// Takes a turn, or says why this side cannot go on.
    pub fn turn_above(&mut self) -> Result<Option<Reason>> {
        let (goal, stop) = (self.problem.goal(self.memory), self.deadline());
        let descent = match &mut self.state.descent {
            Some(descent) => descent,
            unbegun => unbegun.insert(Descent::new(&goal)?),
        };
        match descent.choose_trial(&goal) {
            Some(Halt::Converged) => return Ok(Some(Reason::Converged)),
            Some(Halt::MaxPatterns) => return Ok(Some(Reason::MaxPatterns)),
            Some(Halt::Memory) => return Ok(Some(Reason::Memory)),
            None => {}
        }
        match descent.prepare(&goal, &stop) {
            Ok(Some(prepared)) => self.solve_box(&goal, &prepared).map(|()| None),
            // A resumed run may have less memory than the one that began this box.
            Err(Error::TooLarge(_)) if descent.best.is_some() => Ok(Some(Reason::Memory)),
            unprepared => unprepared.map(|_| None),
        }
    }

    fn solve_box(&mut self, goal: &Goal, prepared: &Prepared) -> Result<()> {
        self.observer.notice(Event::BeganBox(prepared), self.state)?;
        let weight = if goal.grows() { evaluations_per_sweep(prepared.patterns) } else { 1 };
        let mut ascent = Ascent::new(Surprise::new(prepared), &self.deadline());
        loop {
            (ascent.evaluations, ascent.most_evaluations) = (0, self.evaluations_left() / weight);
            let Some(descent) = &mut self.state.descent else { return Ok(()) };
            descent.round(goal, prepared, &mut ascent)?;
            let has_ended = descent.trial.is_none();

            let mut work = ascent.evaluations as f64 * (prepared.work + WORK_PER_SWEEP);
            if has_ended {
                work += WORK_PER_TRIAL + SWEEPS_TO_BUILD * prepared.work;
            }
            let bound = descent.best.as_ref().map_or(0.0, UpperBound::height);
            self.state.upper_pace.note(work, bound);
            self.state.evaluations += weight * ascent.evaluations;
            self.state.rounds += 1;
            self.observer.notice(Event::Round, self.state)?;
            if has_ended {
                return self.observer.notice(Event::EndedBox(prepared), self.state);
            }
        }
    }
}
