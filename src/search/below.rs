//! A turn of the lower side: a trial and its rounds, a step of growth, or a round of pruning.

use std::time::Instant;

use super::driver::Driver;
use super::play::{Ending, Played};
use super::rehearsal::Rehearsal;
use super::trial::{self, Decision, Purpose, Trial};
use super::{Event, Reason, entry, screening};
use crate::design::{Growth, Race};
use crate::encoder::Logits;
use crate::tune::{Allowance, Method, Prepared, Workspace};
use crate::{Error, Result, Stop};

/// A migrant must claim this many tolerances more than is known here.
const MIGRANT_MARGIN: f64 = 10.0;

impl Driver<'_> {
    /// Finds the schemes, and enters the first shapes unless an earlier run did.
    pub fn begin_below(&mut self) -> Result<()> {
        self.schemes = entry::schemes(self.problem)?;
        if self.state.race.is_none() {
            let starts = entry::starts(self.problem, &self.schemes)?;
            let unsearched = starts.first().map(|first| trial::unsearched(self.problem, first));
            self.state.best = unsearched.transpose()?;
            self.state.race = Some(Race::between(starts));
        }
        Ok(())
    }

    /// Takes a turn, or says why this side cannot go on.
    pub fn turn_below(&mut self) -> Result<Option<Reason>> {
        let worked = if self.state.trial.is_some() || self.adopt_migrant()? {
            self.work_on_trial()
        } else {
            match trial::next(self.problem, &self.schemes, self.state, &mut self.refused)? {
                Decision::Run(trial) => {
                    self.state.trial = Some(*trial);
                    Ok(())
                }
                Decision::Stepped => self.count_step(),
                Decision::Prune => self.prune(),
                Decision::End(reason) => return Ok(Some(reason)),
            }
        };
        match worked {
            Err(Error::TooLarge(_)) if self.give_up_move() => Ok(None),
            Err(Error::TooLarge(_)) if self.state.has_searched_below() => Ok(Some(Reason::Memory)),
            worked => worked.map(|()| None),
        }
    }

    /// Drops a move that does not fit in memory, unless an earlier process has worked on it.
    fn give_up_move(&mut self) -> bool {
        let is_new_move = |trial: &mut Trial| {
            matches!(trial.purpose, Purpose::Move(_)) && !trial.tuner.has_worked()
        };
        let Some(trial) = self.state.trial.take_if(is_new_move) else { return false };
        self.refused.shapes.push(trial.tuner.start.shape);
        self.refused.for_memory = true;
        true
    }

    fn count_step(&mut self) -> Result<()> {
        if !self.state.race.as_ref().is_some_and(Race::first_leads) {
            return Ok(());
        }
        self.state.steps += 1;
        match self.state.growth().filter(|_| self.problem.given.grows()) {
            Some(growth) => self.observer.notice(Event::Stepped(&growth.base), self.state),
            None => Ok(()),
        }
    }

    /// Goes on from another island's encoder, if the observer has a better one.
    fn adopt_migrant(&mut self) -> Result<bool> {
        // An island first does its own work, or a late one would only repeat the leader's.
        if self.state.evaluations == 0 {
            return Ok(false);
        }
        let known = self.state.lp_min().unwrap_or(0.0).max(self.state.adopted);
        let floor = known + MIGRANT_MARGIN * self.problem.lp.tolerance;
        let Some(migrant) = self.observer.migrant(floor, self.state.trial.is_none()) else {
            return Ok(false);
        };
        self.state.trial = Some(Trial::adopting(self.problem, &migrant)?);
        self.state.adopted = migrant.claimed;
        Ok(true)
    }

    /// Runs the trial in hand until it is done, given up or replaced.
    fn work_on_trial(&mut self) -> Result<()> {
        let stop = self.deadline();
        if let Some(rehearsal) = self.rehearsals.of(self.problem, self.state, self.memory, &stop) {
            return self.replay(rehearsal);
        }
        let Some(Trial { tuner, .. }) = &self.state.trial else { return Ok(()) };
        let method = tuner.method;
        let prepared = Prepared::new(&tuner.start, self.problem.given, self.memory, &stop)?;
        let logits = Logits::new(&prepared.encoder, &tuner.start.group);
        let mut workspace = Workspace::new(&prepared, &logits);

        let (coins, patterns) = (prepared.encoder.coin_count(), prepared.tables.patterns);
        self.observer.notice(Event::Began { method, coins, patterns }, self.state)?;
        self.state.begin_trial(self.problem, &workspace)?;
        while self.goes_on(prepared.work) {
            self.round(&mut workspace)?;
            // A gradient search is one long solve, which is worth finishing.
            if method != Method::Gradient && self.adopt_migrant()? {
                return Ok(());
            }
        }
        let Some(trial) = &mut self.state.trial else { return Ok(()) };
        if trial.tuner.done() && trial.tuner.must_share(self.problem.given) {
            trial.tuner = trial.tuner.with_shared_coins(&self.problem.task(), &mut workspace)?;
            return Ok(());
        }
        let ending = trial.end(self.problem, &mut workspace)?;
        self.conclude(ending)
    }

    /// Takes in the rounds of the trial in hand, which have been run ahead.
    fn replay(
        &mut self,
        Rehearsal { coins, patterns, rounds, ending, .. }: Rehearsal,
    ) -> Result<()> {
        self.observer
            .notice(Event::Began { method: Method::Gradient, coins, patterns }, self.state)?;
        for (played, tuner) in rounds {
            if !self.goes_on(ending.work_per_sweep) {
                break;
            }
            if played.evaluations > self.evaluations_left() {
                return Err(Error::Stopped);
            }
            self.state.trial.iter_mut().for_each(|trial| trial.tuner = tuner.clone());
            self.take_in(played)?;
        }
        // A rehearsal that guessed at a better leader than there is may have given up too soon.
        if self.goes_on(ending.work_per_sweep) { Ok(()) } else { self.conclude(ending) }
    }

    fn goes_on(&self, work_per_sweep: f64) -> bool {
        self.state.trial.as_ref().is_some_and(|trial| {
            !trial.tuner.done()
                && trial.losing_worth(self.problem, self.state.growth(), work_per_sweep).is_none()
        })
    }

    fn allowance<'s>(&self, stop: &'s Stop) -> Allowance<'s> {
        Allowance { evaluations: self.evaluations_left(), stop }
    }

    /// Runs a round of the search for prunings.
    fn prune(&mut self) -> Result<()> {
        let stop = self.deadline();
        let allowance = self.allowance(&stop);
        self.observer.notice(Event::Pruning, self.state)?;
        let Some(pool) = self.state.pool() else { return Ok(()) };
        for screened in screening::round(self.problem, &self.schemes, pool, allowance)? {
            self.state.take_in(screened);
        }
        self.state.rounds += 1;
        self.observer.notice(Event::Round, self.state)
    }

    fn round(&mut self, workspace: &mut Workspace) -> Result<()> {
        let stop = self.deadline();
        let (allowance, floor) = (self.allowance(&stop), self.state.floor());
        let Some(trial) = &mut self.state.trial else { return Ok(()) };
        let began = Instant::now();
        let played = trial.play(self.problem, workspace, allowance, floor)?;
        let (method, work) = (trial.tuner.method, workspace.prepared.work);
        self.clock.time(began.elapsed(), method, played.spent.evaluations, work);
        self.take_in(played)
    }

    fn take_in(&mut self, Played { spent, evaluations, work, better }: Played) -> Result<()> {
        if let Some(better) = better.filter(|better| better.value() > self.state.floor()) {
            self.state.improve(better);
        }
        self.state.charge(work);
        self.state.evaluations += evaluations;
        self.state.failures += spent.failures.len() as u64;
        self.state.rounds += 1;
        for failure in &spent.failures {
            self.observer.notice(Event::Failed(failure), self.state)?;
        }
        self.observer.notice(Event::Round, self.state)
    }

    /// Hands the outcome of the trial in hand to growth.
    fn conclude(&mut self, ending: Ending) -> Result<()> {
        let Some(trial) = self.state.trial.take() else { return Ok(()) };
        let losing = trial.losing_worth(self.problem, self.state.growth(), ending.work_per_sweep);
        let result = ending.result.filter(|_| trial.tuner.done());
        self.state.charge(ending.overhead);
        let Some(race) = &mut self.state.race else { return Ok(()) };
        let growth = race.entrants.first_mut().map(|entrant| &mut entrant.growth);
        match (trial.purpose, growth, result) {
            (Purpose::Polish, ..) => self.state.polished = true,
            (Purpose::Move(change), Some(Some(growth)), result) => {
                match result {
                    Some(result) => growth.measure(&self.problem.task(), change, result),
                    None => growth.pass_over(change, losing.unwrap_or(0.0)),
                }
                race.pass_the_turn();
            }
            (Purpose::Start, Some(growth), Some(result)) => {
                *growth = Some(Growth::new(result));
                self.count_step()?;
                self.state.race.iter_mut().for_each(Race::pass_the_turn);
            }
            (.., Some(result)) => {
                race.adopt(result);
                self.count_step()?;
            }
            (.., None) => {}
        }
        Ok(())
    }
}
