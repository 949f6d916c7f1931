//! The search for an upper bound: scans race, and the winner's box grows.
//!
//! It goes a round at a time, and a round depends on the [`Descent`] alone. So it gives the same
//! bits however it is stopped and resumed.

use super::frame::{Cost, Frame};
use super::growth::{Growth, LOOSEST_TOLERANCE, Move, Next};
use super::variables::Variables;
use super::{Goal, Prepared, Surprise, UpperBound, inherit};
use crate::anneal::{Annealer, Ascent, HOT};
use crate::{Result, Stop};

/// In a heat, each scan grows until an evaluation takes this much work. Then the worse half is
/// dropped, and the work is multiplied.
const FIRST_QUOTA: f64 = 4e3;
const QUOTA_GROWTH: f64 = 4.0;
/// Two scans stay in the race until the quota passes this.
const LAST_QUOTA: f64 = 5e4;
/// The temperature at which a box starts from a shorter one's solution.
const WARM: f64 = 0.01;
/// The best box is solved again this many times more finely. More would be lost beside the next step.
const POLISH: f64 = 20.0;
/// No bound is above this, since a certificate's claim has one digit before its point.
const HIGHEST: f64 = 9.0;

/// Why a descent cannot go on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Halt {
    Converged,
    MaxPatterns,
    Memory,
}

#[derive(Clone, Debug)]
pub struct Entrant {
    pub start: Frame,
    /// `None` until the start has been solved.
    pub growth: Option<Growth>,
    /// Whether it could grow no further in this heat.
    pub rests: bool,
}

/// Why a frame is solved.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    /// It is the first entrant's start.
    Start,
    /// A move leads to it from the first entrant's base.
    Move(Move),
    /// It is the best, and has been solved only roughly.
    Polish,
}

/// The solve on one frame.
#[derive(Clone, Debug)]
pub struct Trial {
    pub frame: Frame,
    pub purpose: Purpose,
    /// `None` until the tables are built.
    pub annealer: Option<Annealer>,
}

/// The search between two rounds.
#[derive(Clone, Debug)]
pub struct Descent {
    /// The one that is growing is first.
    pub entrants: Vec<Entrant>,
    pub quota: f64,
    pub trial: Option<Trial>,
    pub best: Option<UpperBound>,
    /// Whether the best frame has been solved again, more finely.
    pub polished: bool,
}

impl Entrant {
    fn new(start: Frame) -> Self {
        Self { start, growth: None, rests: false }
    }

    /// Its bound as it would be with this work, as far as its last step tells.
    fn height_at(&self, work: f64) -> f64 {
        self.growth.as_ref().map_or(f64::MAX, |growth| {
            let past = libm::log(growth.base.work / work).max(0.0);
            let has_stepped = growth.base.frame != self.start && growth.stalls == 0;
            growth.base.height() + if has_stepped { past * growth.last_worth } else { 0.0 }
        })
    }
}

impl Descent {
    pub fn new(goal: &Goal) -> Result<Self> {
        let entrants = goal.starts()?.into_iter().map(Entrant::new).collect();
        Ok(Self { entrants, quota: FIRST_QUOTA, trial: None, best: None, polished: !goal.grows() })
    }

    /// Runs a whole search, in memory.
    pub fn run(goal: &Goal, stop: &Stop) -> Result<Option<UpperBound>> {
        let mut descent = Self::new(goal)?;
        while descent.choose_trial(goal).is_none() {
            let Some(prepared) = descent.prepare(goal, stop)? else { break };
            let mut ascent = Ascent::new(Surprise::new(&prepared), stop);
            while descent.trial.is_some() {
                descent.round(goal, &prepared, &mut ascent)?;
            }
        }
        Ok(descent.best)
    }

    /// Puts a trial in hand, or says why there is none.
    pub fn choose_trial(&mut self, goal: &Goal) -> Option<Halt> {
        while self.trial.is_none() {
            let is_racing = self.take_turns();
            match self.grow(goal) {
                Some(_) if is_racing => self.entrants[0].rests = true,
                Some(halt) => match &self.best {
                    Some(best) if !self.polished => self.begin(best.frame.clone(), Purpose::Polish),
                    _ => return Some(halt),
                },
                None => {}
            }
        }
        None
    }

    fn begin(&mut self, frame: Frame, purpose: Purpose) {
        self.trial = Some(Trial { frame, purpose, annealer: None });
    }

    /// Puts first the entrant whose turn it is. Returns whether it has rivals.
    fn take_turns(&mut self) -> bool {
        while self.entrants.len() > 1 {
            let is_behind = |one: &Entrant| {
                !one.rests && one.growth.as_ref().is_none_or(|growth| growth.base.work < self.quota)
            };
            if let Some(behind) = self.entrants.iter().position(is_behind) {
                self.entrants[..=behind].rotate_right(1);
                return true;
            }
            let (quota, count) = (self.quota, self.entrants.len());
            self.entrants.sort_by(|a, b| a.height_at(quota).total_cmp(&b.height_at(quota)));
            let least = if quota < LAST_QUOTA { 2 } else { 1 };
            self.entrants.truncate((count / 2).max(least));
            self.quota *= QUOTA_GROWTH;
        }
        false
    }

    /// Asks the first entrant for a trial, which may only take a step.
    fn grow(&mut self, goal: &Goal) -> Option<Halt> {
        let Entrant { start, growth, .. } = &mut self.entrants[0];
        let Some(growth) = growth else {
            let frame = start.clone();
            self.begin(frame, Purpose::Start);
            return None;
        };
        if !goal.grows() {
            return Some(Halt::Converged);
        }
        let mut lacks_memory = false;
        let fits = |frame: &Frame| {
            let Some(cost) = goal.cost_allowed(frame) else { return false };
            lacks_memory |= !cost.fits(goal.memory);
            cost.fits(goal.memory)
        };
        match growth.next(goal.tolerance, fits) {
            Next::Measure(change, frame) => {
                self.begin(frame, Purpose::Move(change));
                None
            }
            Next::Stepped => None,
            Next::Converged => Some(Halt::Converged),
            Next::Capped if lacks_memory => Some(Halt::Memory),
            Next::Capped => Some(Halt::MaxPatterns),
        }
    }

    /// Builds the tables of the trial in hand, and starts its solve unless a checkpoint did.
    pub fn prepare(&mut self, goal: &Goal, stop: &Stop) -> Result<Option<Prepared>> {
        let Some(trial) = &mut self.trial else { return Ok(None) };
        let prepared = Prepared::new(&trial.frame, goal.memory, stop)?;
        if trial.annealer.is_some() {
            return Ok(Some(prepared));
        }
        let (start, tolerance) = match (trial.purpose, &self.entrants[0].growth, &self.best) {
            (Purpose::Move(_), Some(growth), _) => {
                (inherit::start(&prepared, &growth.base, stop)?, growth.tolerance(goal.tolerance))
            }
            (Purpose::Polish, Some(growth), Some(best)) => {
                let tolerance = (growth.tolerance(0.0) / POLISH).max(goal.tolerance);
                (Some(best.solution.variables.to_vec()), tolerance)
            }
            _ if goal.grows() => (None, goal.tolerance.max(LOOSEST_TOLERANCE)),
            _ => (None, goal.tolerance),
        };
        trial.annealer = Some(match start {
            Some(start) => Annealer::near(start, WARM, tolerance),
            None => Annealer::new(Vec::new(), HOT, tolerance),
        });
        Ok(Some(prepared))
    }

    /// Runs a round of the trial in hand, and ends the trial if that was its last. If it is
    /// stopped, nothing changes.
    pub fn round(
        &mut self,
        goal: &Goal,
        prepared: &Prepared,
        ascent: &mut Ascent<Surprise>,
    ) -> Result<()> {
        let Some(Trial { purpose, annealer: Some(annealer), .. }) = &mut self.trial else {
            return Ok(());
        };
        annealer.round(ascent)?;
        let Prepared { frame, patterns, work, .. } = prepared;
        let solution = annealer.best.clone();
        let result =
            UpperBound { frame: frame.clone(), solution, patterns: *patterns, work: *work };
        if result.height() < self.best.as_ref().map_or(HIGHEST, UpperBound::height) {
            self.best = Some(result.clone());
            self.polished &= !goal.grows();
        }
        // No capacity is below 0, and where there is no array the terms fall for ever.
        let is_done = annealer.done || result.height() <= 0.0;
        match (*purpose, &mut self.entrants[0].growth) {
            (Purpose::Move(change), Some(growth)) if is_done => {
                growth.measure(change, growth.worth(frame, result.height(), *work), Some(result));
            }
            (Purpose::Move(change), Some(growth)) => {
                // At the end of a stage, the error says how low the solve can still go.
                let error = annealer.best.error.filter(|_| annealer.rounds == 0);
                let at_most =
                    error.map(|error| growth.worth(frame, result.height() - error, *work));
                let loses = |&worth: &f64| growth.would_lose(worth, goal.tolerance);
                let Some(worth) = at_most.filter(loses) else { return Ok(()) };
                growth.measure(change, worth, None);
            }
            _ if !is_done => return Ok(()),
            (Purpose::Polish, _) => self.polished = true,
            (_, growth) => *growth = Some(Growth::new(result)),
        }
        self.trial = None;
        Ok(())
    }

    /// Whether a descent that was read from a file is whole enough to go on.
    pub fn fits(&self) -> bool {
        let count = |frame: &Frame| {
            frame.cost().ok().filter(Cost::is_numbered)?;
            Variables::new(frame, &Stop::default()).ok().map(|all| all.count())
        };
        let is_whole =
            |bound: &UpperBound| count(&bound.frame) == Some(bound.solution.variables.len());
        let entrant_fits = |Entrant { start, growth, .. }: &Entrant| {
            let mut records = growth.iter().flat_map(|own| &own.records);
            start.cost().is_ok()
                && growth.iter().flat_map(Growth::held).all(|held| held.frame.cost().is_ok())
                && records.all(|record| start.axes().contains(&record.change.axis))
        };
        let trial_fits = |Trial { frame, annealer, .. }: &Trial| match annealer {
            Some(annealer) => count(frame).is_some_and(|count| annealer.fits(count)),
            None => frame.cost().is_ok(),
        };
        !self.entrants.is_empty()
            && self.quota >= FIRST_QUOTA
            && self.entrants.iter().all(entrant_fits)
            && self.trial.iter().all(trial_fits)
            && self.best.iter().all(is_whole)
    }
}
