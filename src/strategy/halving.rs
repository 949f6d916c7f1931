//! Successive halving: a race between shapes that each grow for the same work.
//!
//! In a round, every entrant grows until it has spent a quota. Then the worse half is dropped, and
//! the quota is multiplied. The last one left grows for as long as it can.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::growth::{End, Growth, Measure, Next, Verdict};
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
    }
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(bound = "")]
pub struct Halving<R: Solved> {
    entrants: Vec<Entrant<R>>,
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

#[derive(Clone, Serialize, Deserialize)]
#[serde(bound = "")]
struct Entrant<R: Solved> {
    number: u32,
    standing: Standing<R>,
    spent: f64,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(bound = "")]
enum Standing<R: Solved> {
    Unsolved(R::Shape),
    /// `is_news` holds from the time that the base changes until [`Ask::Stepped`] has told of it.
    Growing {
        growth: Box<Growth<R>>,
        is_news: bool,
    },
}

/// A shape to solve.
pub struct Candidate<R: Solved> {
    pub ticket: Ticket<R::Move>,
    pub shape: R::Shape,
    /// The solved shape that it is a move from.
    pub parent: Option<R>,
}

/// What a candidate is for. It goes back with the verdict.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Ticket<M> {
    pub entrant: u32,
    /// `None` for the entrant's first shape.
    pub measure: Option<Measure<M>>,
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

impl<R: Solved> Entrant<R> {
    fn growth(&self) -> Option<&Growth<R>> {
        match &self.standing {
            Standing::Unsolved(_) => None,
            Standing::Growing { growth, .. } => Some(growth),
        }
    }

    fn score(&self) -> f64 {
        self.growth().into_iter().flat_map(Growth::held).map(R::score).fold(f64::MIN, f64::max)
    }

    fn latest_yield(&self) -> f64 {
        self.growth().map_or(0.0, Growth::latest_yield)
    }

    /// Its next candidate. `None` if it has taken a step instead.
    fn ask(&mut self, space: &impl Space<R>) -> Result<Option<Candidate<R>>, End> {
        let entrant = self.number;
        let candidate = |measure, shape, parent| {
            Ok(Some(Candidate { ticket: Ticket { entrant, measure }, shape, parent }))
        };
        match &mut self.standing {
            Standing::Unsolved(start) => candidate(None, start.clone(), None),
            Standing::Growing { growth, is_news } => match growth.ask(space) {
                Next::Measure(measure, to) => {
                    candidate(Some(measure), to, Some(growth.base.clone()))
                }
                Next::Stepped => {
                    *is_news = true;
                    Ok(None)
                }
                Next::Ended(end) => Err(end),
            },
        }
    }

    /// Its next candidate, after any steps.
    fn next_candidate(&mut self, space: &impl Space<R>) -> Option<Candidate<R>> {
        std::iter::repeat_with(|| self.ask(space)).find_map(Result::transpose)?.ok()
    }
}

impl<R: Solved> Standing<R> {
    fn on(base: R, settings: &GrowthSettings) -> Self {
        Self::Growing { growth: Box::new(Growth::new(base, settings)), is_news: true }
    }
}

/// A race that nothing has entered.
impl<R: Solved> Default for Halving<R> {
    fn default() -> Self {
        Self { entrants: Vec::new(), entered: 0, stage: Stage::Decided }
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
        self.stage = Stage::Decided;
    }

    fn add(&mut self, standing: Standing<R>) {
        self.entrants.push(Entrant { number: self.entered, standing, spent: 0.0 });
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

    /// The shapes that have yet to be solved.
    pub fn starts(&self) -> impl Iterator<Item = &R::Shape> {
        self.entrants.iter().filter_map(|entrant| match &entrant.standing {
            Standing::Unsolved(start) => Some(start),
            Standing::Growing { .. } => None,
        })
    }

    /// The solved shape that a ticket's move is from.
    pub fn parent(&self, ticket: &Ticket<R::Move>) -> Option<&R> {
        let entrant = self.entrants.iter().find(|entrant| entrant.number == ticket.entrant)?;
        Some(&entrant.growth()?.base)
    }

    /// Until [`Halving::tell`] is called, asking again gives the same candidate.
    pub fn ask(&mut self, space: &impl Space<R>, settings: &HalvingSettings) -> Ask<R> {
        loop {
            if let Some(base) = self.take_news() {
                return Ask::Stepped(base);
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
        self.entrants.retain_mut(|entrant| {
            let Some(verdict) = verdict.take_if(|_| entrant.number == ticket.entrant) else {
                return true;
            };
            entrant.spent += work;
            match (&mut entrant.standing, ticket.measure, verdict) {
                (Standing::Growing { growth, .. }, Some(measure), verdict) => {
                    growth.tell(measure, verdict)
                }
                (standing, _, Verdict::Solved(base)) => *standing = Standing::on(base, settings),
                // An entrant whose first shape cannot be solved leaves the race.
                _ => return false,
            }
            true
        });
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

        let mut own = self.entrants.iter().find(|own| own.number == ticket.entrant).cloned();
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
        if quota < last_quota {
            self.entrants.truncate(self.entrants.len().div_ceil(2).max(2));
            let quota = (settings.quota_growth * quota).min(last_quota);
            self.stage = Stage::Racing { quota, last_quota };
        } else {
            self.entrants.truncate(1);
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
        has_quotas && self.entrants.iter().all(|entrant| is_work(entrant.spent))
    }
}
