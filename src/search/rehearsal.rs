//! Running small trials ahead of their turn, side by side.
//!
//! A small trial cannot keep two threads busy. But its rounds depend only on its start and its
//! parent, so those that are likely to come next can run at once, each on a thread. The driver
//! then takes their rounds in one by one, in their turn, just as if it had run them. So a wrong
//! guess, or another number of threads, changes no result.

use rayon::prelude::*;

use super::play::{Ending, Played};
use super::trial::{self, Purpose, Refused, Trial};
use super::{Problem, State};
use crate::base::memory::MemoryLimit;
use crate::design::{Growth, Move, Race};
use crate::encoder::Logits;
use crate::tune::{Allowance, Method, Prepared, Shape, Tuner, Workspace};
use crate::{Result, Stop};

/// A trial with more work than this in a sweep shares that among threads well enough.
const SMALL_WORK: f64 = 4e5;
/// The most trials that are held, which bounds their memory.
const MOST_HELD: usize = 16;

/// All that a trial's rounds depend on.
#[derive(PartialEq)]
struct Key {
    purpose: Purpose,
    shape: Shape,
    tolerance: f64,
    parent: Option<f64>,
}

impl Key {
    fn of(Trial { purpose, tuner }: &Trial, growth: Option<&Growth>) -> Self {
        let parent = growth.map(|growth| growth.base.value());
        Self {
            purpose: *purpose,
            shape: tuner.start.shape.clone(),
            tolerance: tuner.tolerance,
            parent,
        }
    }
}

/// A trial that has been run.
pub struct Rehearsal {
    key: Key,
    pub coins: usize,
    pub patterns: u64,
    /// Each round, and the tuner after it.
    pub rounds: Vec<(Played, Tuner)>,
    pub ending: Ending,
}

/// No checkpoint holds these.
#[derive(Default)]
pub struct Rehearsals {
    held: Vec<Rehearsal>,
}

impl Rehearsals {
    /// The rehearsal of the trial in hand, if it is worth one.
    pub fn of(
        &mut self,
        problem: &Problem,
        state: &State,
        memory: MemoryLimit,
        stop: &Stop,
    ) -> Option<Rehearsal> {
        let (trial, race) = (state.trial.as_ref()?, state.race.as_ref()?);
        let is_large = race.entrants.first()?.held().any(|held| held.work > SMALL_WORK);
        if rayon::current_num_threads() == 1 || is_large || trial.tuner.optimizer.is_some() {
            return None;
        }
        let key = Key::of(trial, race.growth());
        if self.held.iter().all(|held| held.key != key) {
            let others = self.upcoming(problem, race, trial);
            if others.is_empty() || !is_small(problem, trial) {
                return None;
            }
            let all = [vec![(trial.clone(), race.growth().cloned())], others].concat();
            let floor = state.floor();
            let run = |(trial, growth): (Trial, Option<Growth>)| {
                rehearse(problem, trial, growth.as_ref(), floor, memory, stop).ok()
            };
            let new: Vec<Rehearsal> = all.into_par_iter().with_max_len(1).filter_map(run).collect();
            self.held.drain(
                ..(self.held.len() + new.len()).saturating_sub(MOST_HELD).min(self.held.len()),
            );
            self.held.extend(new);
        }
        Some(self.held.remove(self.held.iter().position(|held| held.key == key)?))
    }

    /// The other entrants' next trials. Where there are none, the moves that growth would measure
    /// if this one gains nothing.
    fn upcoming(
        &self,
        problem: &Problem,
        race: &Race,
        trial: &Trial,
    ) -> Vec<(Trial, Option<Growth>)> {
        let threads = rayon::current_num_threads().min(MOST_HELD);
        let next = |entrant: &mut _| {
            let trial = trial::next_of(problem, entrant, &mut Refused::default())?;
            is_small(problem, &trial).then(|| (trial, entrant.growth.clone()))
        };
        let waiting = race.entrants[1..].par_iter().filter(|entrant| {
            entrant.spent < race.quota
                && self.held.iter().all(|held| held.key.shape.scheme != entrant.start.scheme)
        });
        let mut upcoming: Vec<_> =
            waiting.filter_map(|entrant| next(&mut entrant.clone())).collect();

        let (mut entrant, mut purpose) = (race.entrants[0].clone(), trial.purpose);
        while let (Purpose::Move(change), Some(growth)) = (purpose, &mut entrant.growth)
            && change != Move::Leap
            && upcoming.len() + 1 < threads
        {
            growth.pass_over(change, 0.0);
            let Some((trial, growth)) = next(&mut entrant) else { break };
            purpose = trial.purpose;
            upcoming.push((trial, growth));
        }
        upcoming.retain(|(trial, growth)| {
            let key = Key::of(trial, growth.as_ref());
            self.held.iter().all(|held| held.key != key)
        });
        upcoming.truncate(MOST_HELD - 1);
        upcoming
    }
}

fn is_small(problem: &Problem, Trial { purpose, tuner }: &Trial) -> bool {
    matches!(purpose, Purpose::Start | Purpose::Move(_))
        && tuner.method == Method::Gradient
        && !tuner.must_share(problem.given)
        && tuner.start.shape.plan(&tuner.start.group).is_ok_and(|plan| plan.work() <= SMALL_WORK)
}

fn rehearse(
    problem: &Problem,
    mut trial: Trial,
    growth: Option<&Growth>,
    floor: f64,
    memory: MemoryLimit,
    stop: &Stop,
) -> Result<Rehearsal> {
    let key = Key::of(&trial, growth);
    let prepared = Prepared::new(&trial.tuner.start, problem.given, memory, stop)?;
    let logits = Logits::new(&prepared.encoder, &trial.tuner.start.group);
    let mut workspace = Workspace::new(&prepared, &logits);
    trial.begin(problem, growth.map(|growth| &growth.base), &workspace)?;
    let allowance = Allowance { evaluations: u64::MAX, stop };
    let mut rounds = Vec::new();
    while !trial.tuner.done() && trial.losing_worth(problem, growth, prepared.work).is_none() {
        let played = trial.play(problem, &mut workspace, allowance, floor)?;
        rounds.push((played, trial.tuner.clone()));
    }
    let ending = trial.end(problem, &mut workspace)?;
    let (coins, patterns) = (prepared.encoder.coin_count(), prepared.tables.patterns);
    Ok(Rehearsal { key, coins, patterns, rounds, ending })
}
