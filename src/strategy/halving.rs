//! Successive halving: a race between shapes that each grow for the same work.
//!
//! In a round, every entrant grows until it has spent a quota. Then the worse half is dropped, and
//! the quota is multiplied. The last one left grows for as long as it can.
//!
//! Small shapes tell little of large ones, so the dropped entrants stay in *reserve*. Each grows on
//! with a part of the winner's work, which is larger the less it lags, and takes over if it gets ahead.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::entrant::{Candidate, Entrant, Standing, Ticket};
use super::growth::{End, Growth, Verdict};
use super::space::{GrowthSettings, Solved, Space};
use crate::base::settings::settings;

settings! {
    /// How long a race runs. The defaults are those of the encoder's scans.
    pub struct HalvingSettings {
        /// The work that each entrant gets in the first round.
        first_quota: f64 = 2e7,
        /// The factor on the quota from one round to the next.
        quota_growth: f64 = 3.0,
        /// The quota of the last round. Which entrant is better shows only once all have grown.
        last_quota: f64 = 6e7,
        /// A race is close if the second is behind by less than this part of its latest yield.
        close: f64 = 0.25,
        /// A close race gets more rounds, up to this quota.
        most_quota: f64 = 5e8,
        /// Whether entrants are compared as they stood at equal work, by their latest yields. A
        /// step that triples the work would otherwise decide a round by where it happens to end.
        equalizes: bool = true,
        /// A reserve that has taken as much work as the winner did to reach its score grows on,
        /// while it has spent less than this part of what the winner has.
        reserve_part: f64 = 0.1,
        /// That part is divided by this power of its *lag*, the ratio of the two amounts of work.
        lag_power: f64 = 2.0,
        /// Those that lag spend no more than this part of the winner's work, all together.
        lagging_part: f64 = 0.25,
    }
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(bound = "")]
pub struct Halving<R: Solved> {
    entrants: Vec<Entrant<R>>,
    reserves: Vec<Entrant<R>>,
    /// The number that the next entrant gets.
    entered: u32,
    stage: Stage,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
enum Stage {
    Racing {
        quota: f64,
        last_quota: f64,
    },
    /// At most one entrant is left.
    Decided,
}

/// What a race wants next.
pub enum Ask<R: Solved> {
    Solve(Candidate<R>),
    /// Nothing: the leading entrant has moved on to this base.
    Stepped(R),
    /// Nothing: the race has just been decided.
    Decided,
    /// The winner can grow no further.
    Ended(End),
}

/// A race that nothing has entered.
impl<R: Solved> Default for Halving<R> {
    fn default() -> Self {
        Self { entrants: Vec::new(), reserves: Vec::new(), entered: 0, stage: Stage::Decided }
    }
}

impl<R: Solved> Halving<R> {
    /// Begins a race of some shapes, and of the winner so far if there is one.
    pub fn enter(&mut self, starts: Vec<R::Shape>, first_quota: f64, last_quota: f64) {
        starts.into_iter().for_each(|start| self.add(Standing::Unsolved(start)));
        self.stage = Stage::Racing { quota: first_quota, last_quota };
    }

    /// Replaces all entrants by a winner that was found elsewhere.
    pub fn adopt(&mut self, base: R, settings: &GrowthSettings) {
        self.clear();
        self.add(Standing::on(base, settings));
    }

    /// Adds an entrant that was solved elsewhere.
    pub fn join(&mut self, base: R, settings: &GrowthSettings) {
        match self.stage {
            Stage::Racing { .. } => self.add(Standing::on(base, settings)),
            Stage::Decided => self.adopt(base, settings),
        }
    }

    pub fn clear(&mut self) {
        self.entrants.clear();
        self.reserves.clear();
        self.stage = Stage::Decided;
    }

    fn add(&mut self, standing: Standing<R>) {
        self.entrants.push(Entrant::new(self.entered, standing));
        self.entered = self.entered.wrapping_add(1);
    }

    pub fn is_decided(&self) -> bool {
        matches!(self.stage, Stage::Decided)
    }

    /// The best score of any entrant.
    pub fn score(&self) -> f64 {
        self.entrants.iter().map(Entrant::score).fold(f64::MIN, f64::max)
    }

    /// The work that its entrants have had.
    pub fn spent(&self) -> f64 {
        self.entrants.iter().map(|entrant| entrant.spent).sum()
    }

    pub fn growths(&self) -> impl Iterator<Item = &Growth<R>> {
        self.entrants.iter().filter_map(Entrant::growth)
    }

    /// Every solved shape that it holds, those of the reserves too.
    pub fn held(&self) -> impl Iterator<Item = &R> {
        self.all().filter_map(Entrant::growth).flat_map(Growth::held)
    }

    fn all(&self) -> impl Iterator<Item = &Entrant<R>> {
        self.entrants.iter().chain(&self.reserves)
    }

    /// The shapes that have yet to be solved.
    pub fn starts(&self) -> impl Iterator<Item = &R::Shape> {
        self.entrants.iter().filter_map(|entrant| match &entrant.standing {
            Standing::Unsolved(start) => Some(start),
            Standing::Growing { .. } => None,
        })
    }

    /// The solved shape that a ticket's move is from.
    pub fn parent(&self, ticket: &Ticket<R::Move>) -> Option<&R> {
        let entrant = self.all().find(|entrant| entrant.number == ticket.entrant)?;
        Some(&entrant.growth()?.base)
    }

    /// Until [`Halving::tell`] is called, asking again gives the same candidate.
    pub fn ask(&mut self, space: &impl Space<R>, settings: &HalvingSettings) -> Ask<R> {
        loop {
            if let Some(base) = self.take_news() {
                return Ask::Stepped(base);
            }
            if let Some(place) = self.due_reserve(settings) {
                match self.reserves[place].ask(space) {
                    Ok(Some(candidate)) => return Ask::Solve(candidate),
                    Ok(None) => {}
                    Err(_) => drop(self.reserves.remove(place)),
                }
                continue;
            }
            let quota = self.quota();
            let behind = self.entrants.iter_mut().filter(|entrant| entrant.spent < quota);
            match (behind.min_by(|a, b| a.spent.total_cmp(&b.spent)), self.stage) {
                (Some(entrant), stage) => match (entrant.ask(space), stage) {
                    (Ok(Some(candidate)), _) => return Ask::Solve(candidate),
                    (Ok(None), _) => {}
                    (Err(_), Stage::Racing { .. }) => entrant.spent = quota,
                    (Err(end), Stage::Decided) => return Ask::Ended(end),
                },
                (None, Stage::Racing { quota, last_quota }) => {
                    self.end_round(quota, last_quota, settings);
                    if self.is_decided() {
                        return Ask::Decided;
                    }
                }
                (None, Stage::Decided) => return Ask::Ended(End::Converged),
            }
        }
    }

    /// Takes in the verdict on a candidate, and the work that went into it.
    pub fn tell(
        &mut self,
        ticket: Ticket<R::Move>,
        verdict: Verdict<R>,
        work: f64,
        settings: &GrowthSettings,
    ) {
        let mut verdict = Some(verdict);
        // An entrant whose first shape cannot be solved leaves the race.
        self.entrants.retain_mut(|entrant| {
            let verdict = verdict.take_if(|_| entrant.number == ticket.entrant);
            verdict.is_none_or(|verdict| entrant.tell(ticket.measure, verdict, work, settings))
        });
        let reserve = self.reserves.iter_mut().find(|reserve| reserve.number == ticket.entrant);
        if let Some((reserve, verdict)) = reserve.zip(verdict) {
            reserve.tell(ticket.measure, verdict, work, settings);
            if let Some(winner) =
                self.entrants.first_mut().filter(|it| it.score() < reserve.score())
            {
                std::mem::swap(winner, reserve);
            }
        }
    }

    /// Takes in the verdict on a variant of the winner's base, which replaces that if it is better. That is no step.
    pub fn improve(&mut self, verdict: Verdict<R>, work: f64) {
        if let (Some(winner), Verdict::Solved(variant)) = (self.entrants.first_mut(), verdict) {
            winner.improve(variant, work);
        }
    }

    /// The place of the reserve that is furthest short of its part of the winner's work, if any is.
    fn due_reserve(&self, settings: &HalvingSettings) -> Option<usize> {
        let winner = self.entrants.first().filter(|_| self.is_decided())?;
        let lags = Vec::from_iter(self.reserves.iter().map(|reserve| reserve.lag_behind(winner)));
        let lagging = self.reserves.iter().zip(&lags).filter(|&(_, &lag)| lag >= 1.0);
        let may_lag = lagging.map(|(reserve, _)| reserve.spent).sum::<f64>()
            < settings.lagging_part * winner.spent;
        let used = |place: usize| {
            let part =
                (settings.reserve_part / libm::pow(lags[place], settings.lag_power)).min(1.0);
            (place, self.reserves[place].spent / (part * winner.spent))
        };
        let allowed = (0..lags.len()).filter(|&place| may_lag || lags[place] < 1.0);
        let due = allowed.map(used).filter(|&(_, used)| used < 1.0);
        due.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(place, _)| place)
    }

    /// Candidates that are likely to be asked for after the one with this ticket: the next of each
    /// other entrant that `is_wanted`, and then the moves that follow if this one gains nothing,
    /// until there are `enough`.
    pub fn ask_ahead(
        &self,
        ticket: &Ticket<R::Move>,
        space: &impl Space<R>,
        is_wanted: impl Fn(u32) -> bool + Sync,
        enough: usize,
    ) -> Vec<Candidate<R>> {
        let others = self.entrants.par_iter().filter(|other| {
            other.number != ticket.entrant && other.spent < self.quota() && is_wanted(other.number)
        });
        let mut ahead: Vec<_> =
            others.filter_map(|other| other.clone().next_candidate(space)).collect();

        let mut own = self.all().find(|own| own.number == ticket.entrant).cloned();
        let mut measure = ticket.measure;
        // A leap mostly gains, so nothing follows from its failing.
        while let Some(single) = measure.filter(|measure| measure.change.is_some())
            && let Some(entrant) = own.as_mut().filter(|_| ahead.len() < enough)
            && let Standing::Growing { growth, .. } = &mut entrant.standing
        {
            growth.tell(single, growth.no_gain());
            let next = entrant.next_candidate(space);
            measure = next.as_ref().and_then(|next| next.ticket.measure);
            ahead.extend(next);
        }
        ahead
    }

    fn quota(&self) -> f64 {
        match self.stage {
            Stage::Racing { quota, .. } => quota,
            Stage::Decided => f64::INFINITY,
        }
    }

    /// A base that has changed, if it is ahead of all that the other entrants hold.
    fn take_news(&mut self) -> Option<R> {
        let scores: Vec<f64> = self.entrants.iter().map(Entrant::score).collect();
        self.entrants.iter_mut().enumerate().find_map(|(place, entrant)| {
            let Standing::Growing { growth, is_news } = &mut entrant.standing else { return None };
            let mut others = scores[..place].iter().chain(&scores[place + 1..]);
            let leads = std::mem::take(is_news) && others.all(|&other| growth.base.score() > other);
            leads.then(|| growth.base.clone())
        })
    }

    /// Drops the worse entrants, and begins the next round unless that was the last.
    fn end_round(&mut self, quota: f64, mut last_quota: f64, settings: &HalvingSettings) {
        let least_spent = self.entrants.iter().map(|one| one.spent).fold(f64::MAX, f64::min);
        let standing = |one: &Entrant<R>| {
            let excess = libm::log((one.spent / least_spent).min(settings.quota_growth));
            one.score() - if settings.equalizes { excess * one.latest_yield() } else { 0.0 }
        };
        self.entrants.sort_by(|a, b| standing(b).total_cmp(&standing(a)));
        let lead = self.entrants.first().map_or(0.0, standing);
        let is_near = |one: &Entrant<R>| lead - standing(one) < settings.close * one.latest_yield();
        let is_close = self.entrants.iter().skip(1).any(is_near);
        if quota >= last_quota && is_close && settings.quota_growth * quota <= settings.most_quota {
            last_quota = settings.quota_growth * quota;
        }
        let kept = if quota < last_quota { self.entrants.len().div_ceil(2).max(2) } else { 1 };
        let dropped = self.entrants.split_off(kept.min(self.entrants.len()));
        let may_return = |one: &Entrant<R>| settings.reserve_part > 0.0 && one.growth().is_some();
        self.reserves.extend(dropped.into_iter().filter(may_return));
        if quota < last_quota {
            let quota = (settings.quota_growth * quota).min(last_quota);
            self.stage = Stage::Racing { quota, last_quota };
        } else {
            self.stage = Stage::Decided;
        }
    }

    /// Whether a race that was read from a file has figures that it can go on from.
    pub fn is_whole(&self) -> bool {
        let is_work = |work: f64| (0.0..1e30).contains(&work);
        let has_quotas = match self.stage {
            Stage::Racing { quota, last_quota } => {
                quota >= 1.0 && is_work(quota + last_quota.abs())
            }
            Stage::Decided => self.entrants.len() <= 1,
        };
        has_quotas
            && self.all().all(|entrant| is_work(entrant.spent))
            && self.reserves.iter().all(|reserve| reserve.growth().is_some())
    }
}
