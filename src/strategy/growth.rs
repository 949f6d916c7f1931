//! Greedy growth of one shape, a step at a time.
//!
//! To measure a move's yield costs a whole solve. So moves are measured in the order of their
//! predicted yield, which comes from their last measured one. A step is taken once no other move
//! is likely to be much better. Where the space can predict yields by itself, its *leap* of several
//! moves is measured first, and single moves only if that disappoints.

use serde::{Deserialize, Serialize};

use super::space::{GrowthSettings, Leap, Offer, Plateau, Prior, Solved, Space};

/// The path so far, and what is known of the moves from its end.
#[derive(Clone, Serialize, Deserialize)]
#[serde(bound = "")]
pub struct Growth<R: Solved> {
    pub base: R,
    /// The shape before that. To go back to it would count a second solve's gain as a move's.
    last_shape: Option<R::Shape>,
    records: Vec<Record<R::Move>>,
    /// The best move that has been measured from the base.
    leader: Option<Leader<R>>,
    /// The yield and the gain of the last few steps that gained. `None` before the first.
    usual_yield: Option<f64>,
    usual_gain: f64,
    /// Steps in a row that gained nothing.
    stalls: u32,
    trend: R::Trend,
}

/// What a move yielded when it was last measured.
#[derive(Clone, Serialize, Deserialize)]
struct Record<M> {
    /// `None` for a leap.
    change: Option<M>,
    /// `None` if it proved too large to solve.
    measured: Option<f64>,
    /// Steps since then.
    age: u32,
    /// Its yield over that of the first of those steps, if that gained by another move.
    share: Option<f64>,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(bound = "")]
struct Leader<R: Solved> {
    measure: Measure<R::Move>,
    result: R,
}

/// A move that is being measured, with all that it is judged by.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Measure<M> {
    /// `None` for a leap.
    pub change: Option<M>,
    /// How finely to solve it.
    pub tolerance: f64,
    base_score: f64,
    /// The yield of each bit that it gains.
    yield_per_bit: f64,
    /// The score above which it gains.
    gains_above: f64,
    /// The score that it must be able to pass, or it may be given up.
    pub bar: f64,
    good_enough: f64,
    plateau: Plateau,
}

/// What came of a candidate.
pub enum Verdict<R> {
    Solved(R),
    /// Its score would not have passed this.
    GivenUp {
        ceiling: f64,
    },
    TooLarge,
}

/// What growth wants next.
pub enum Next<R: Solved> {
    /// The verdict on a shape, which goes to [`Growth::tell`].
    Measure(Measure<R::Move>, R::Shape),
    /// Nothing: the base has moved on.
    Stepped,
    Ended(End),
}

/// Why a shape grows no further.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum End {
    /// No step gains.
    Converged,
    /// No step that gains is within the limits.
    Capped,
}

/// How good a measured move is. Later variants are better.
#[derive(PartialEq, PartialOrd)]
enum Rank {
    Unsafe,
    LongerOutOfTurn { own_yield: f64 },
    Wider { nearness: i64 },
    Longer { own_yield: f64 },
    Gains { own_yield: f64 },
}

/// A move that has not been measured from the base.
struct Prospect<R: Solved> {
    offer: Offer<R>,
    work: f64,
    predicted: f64,
}

impl<M> Record<M> {
    /// Its predicted share of the usual yield. It rises with each step that passed it over.
    fn risen(&self, prior: &Prior, settings: &GrowthSettings) -> f64 {
        let passed_over = self.age - u32::from(self.share.is_none());
        let first = self.share.map_or(1.0, |share| share.max(-settings.most_loss));
        let rise = |share: f64| (settings.rise * share).max(share + prior.recovery);
        let shares = std::iter::successors(Some(first), |&share| Some(rise(share)));
        let mut modest = shares.take_while(|&share| share < prior.optimism);
        modest.nth(passed_over as usize).unwrap_or(prior.optimism)
    }
}

impl<M> Measure<M> {
    fn yield_at(&self, score: f64) -> f64 {
        (score - self.base_score) * self.yield_per_bit
    }
}

impl<R: Solved> Leader<R> {
    fn gains(&self) -> bool {
        self.result.score() > self.measure.gains_above
    }

    fn own_yield(&self) -> f64 {
        self.measure.yield_at(self.result.score())
    }

    /// On a plateau, growth enlarges the window and adds the nearest neighbor by turns.
    fn rank(&self, stalls: u32) -> Rank {
        let own_yield = self.own_yield();
        match self.measure.plateau {
            _ if self.gains() => Rank::Gains { own_yield },
            Plateau::Never => Rank::Unsafe,
            Plateau::Longer if stalls.is_multiple_of(2) => Rank::Longer { own_yield },
            Plateau::Longer => Rank::LongerOutOfTurn { own_yield },
            Plateau::Wider { nearness } => Rank::Wider { nearness },
        }
    }
}

impl<R: Solved> Growth<R> {
    pub fn new(base: R, settings: &GrowthSettings) -> Self {
        Self {
            usual_gain: (2.0 * settings.largest_useful_gain())
                .min(settings.gain_times_work / base.work()),
            base,
            last_shape: None,
            records: Vec::new(),
            leader: None,
            usual_yield: None,
            stalls: 0,
            trend: R::Trend::default(),
        }
    }

    /// The solved shapes that it holds.
    pub fn held(&self) -> impl Iterator<Item = &R> {
        [&self.base].into_iter().chain(self.leader.as_ref().map(|leader| &leader.result))
    }

    /// The yield of its latest gain, or 0 if it has stopped gaining.
    pub fn latest_yield(&self) -> f64 {
        match &self.leader {
            Some(leader) => leader.own_yield().max(0.0),
            None => self.usual_yield.filter(|_| self.stalls == 0).unwrap_or(0.0),
        }
    }

    /// The yield of the last steps that gained, or 0 if none has.
    pub fn last_gaining_yield(&self) -> f64 {
        self.usual_yield.unwrap_or(0.0)
    }

    /// The accuracy that tells one move from another.
    pub fn tolerance(&self, settings: &GrowthSettings) -> f64 {
        let least = self.usual_gain / settings.expensive_resolution;
        let least = least.min(settings.expensive_tolerance);
        (self.usual_gain / settings.resolution).max(least).min(settings.loosest_tolerance)
    }

    pub fn ask(&mut self, space: &impl Space<R>) -> Next<R> {
        let mut asides = space.asides(&self.base, self.last_gaining_yield()).into_iter();
        let aside = asides.find_map(|offer| self.ask_aside(space, offer));
        if let Some(next) = aside.or_else(|| self.ask_for_leap(space)) {
            return next;
        }
        let (prospect, mut is_capped) = self.best_prospect(space);
        if let Some(Prospect { offer, work, .. }) = prospect {
            return self.ask_for(space, offer, work);
        }
        is_capped |= self.records.iter().any(|record| record.measured.is_none());
        let may_stall = self.stalls < self.patience(space.settings(), is_capped);
        let is_taken =
            |leader: &mut Leader<R>| leader.gains() || may_stall && leader.rank(0) != Rank::Unsafe;
        match self.leader.take_if(is_taken) {
            Some(leader) => self.step(space, leader),
            None => self.end(if is_capped { End::Capped } else { End::Converged }),
        }
    }

    /// Takes in the verdict on a move that [`Growth::ask`] asked for.
    pub fn tell(&mut self, measure: Measure<R::Move>, verdict: Verdict<R>) {
        let score = match &verdict {
            Verdict::Solved(result) => Some(result.score()),
            Verdict::GivenUp { ceiling } => Some(*ceiling),
            Verdict::TooLarge => None,
        };
        let measured = score.map(|score| measure.yield_at(score));
        self.records.retain(|record| record.change != measure.change);
        self.records.push(Record { change: measure.change, measured, age: 0, share: None });
        if let Verdict::Solved(result) = verdict {
            let challenger = Leader { measure, result };
            let rank = challenger.rank(self.stalls);
            if self.leader.as_ref().is_none_or(|leader| rank > leader.rank(self.stalls)) {
                self.leader = Some(challenger);
            }
        }
    }

    /// The verdict on a move that gains nothing.
    pub fn no_gain(&self) -> Verdict<R> {
        Verdict::GivenUp { ceiling: self.base.score() }
    }

    /// Before any step has gained, a bit for each unit of cost is a generous guess.
    fn usual_yield(&self) -> f64 {
        self.usual_yield.unwrap_or(1.0)
    }

    fn record(&self, change: Option<R::Move>) -> Option<&Record<R::Move>> {
        self.records.iter().find(|record| record.change == change)
    }

    fn ask_for(
        &self,
        space: &impl Space<R>,
        Offer { change, shape, prior }: Offer<R>,
        work: f64,
    ) -> Next<R> {
        let (good_enough, plateau) = (prior.good_enough, prior.plateau);
        let measure = self.measure(space, &shape, work);
        Next::Measure(Measure { change: Some(change), good_enough, plateau, ..measure }, shape)
    }

    /// A move that no leap takes, to measure; or the step to it, if it was good enough.
    fn ask_aside(&mut self, space: &impl Space<R>, offer: Offer<R>) -> Option<Next<R>> {
        let enough = offer.prior.good_enough * self.usual_yield?;
        if let Some(own) = self.leader.take_if(|leader| leader.measure.change == Some(offer.change))
        {
            return (own.gains() && own.own_yield() > enough).then(|| self.step(space, own));
        }
        let is_due = self.leader.is_none() && self.predicted(&offer, space.settings())? > enough;
        let work = is_due.then(|| space.work(&self.base, &offer.shape))??;
        Some(self.ask_for(space, offer, work))
    }

    /// A leap to measure, or the step to one that was good. `None` if single moves are to decide.
    fn ask_for_leap(&mut self, space: &impl Space<R>) -> Option<Next<R>> {
        if self.record(None).is_some_and(|record| record.age == 0) {
            let expected = self.usual_yield().min(space.most_yield(&self.base));
            let is_good = |leader: &mut Leader<R>| {
                let is_enough = leader.own_yield() > leader.measure.good_enough * expected;
                leader.measure.change.is_none() && leader.gains() && is_enough
            };
            let leap = self.leader.take_if(is_good)?;
            return Some(self.step(space, leap));
        }
        match space.leap(&self.base, &self.trend) {
            Leap::To(shape) => {
                let work = space.work(&self.base, &shape)?;
                Some(Next::Measure(self.measure(space, &shape, work), shape))
            }
            // The moves that are left would each cost a large solve.
            Leap::NoRoom if self.base.work() > space.settings().cheap_work => {
                Some(self.end(End::Capped))
            }
            Leap::NoRoom | Leap::Unknown => None,
        }
    }

    /// The move to measure next, if any may beat the leader; and whether a better one is too large.
    fn best_prospect(&self, space: &impl Space<R>) -> (Option<Prospect<R>>, bool) {
        let leader = self.leader.as_ref().filter(|leader| leader.gains());
        let enough = leader.map_or(f64::MIN, |it| it.own_yield() / it.measure.good_enough);
        let (mut best, mut is_capped) = (None::<Prospect<R>>, false);
        let known = || self.held().map(R::shape).chain(&self.last_shape);
        let is_new = |offer: &Offer<R>| known().all(|shape| *shape != offer.shape);
        for offer in space.offers(&self.base).into_iter().filter(is_new) {
            let Some(predicted) = self.predicted(&offer, space.settings()) else { continue };
            let to_beat = best.as_ref().map_or(enough, |best| best.predicted);
            // The discount only lowers a prediction, so one that does not lead need not be sized.
            if predicted <= to_beat && self.base.work() >= offer.prior.measured_below {
                continue;
            }
            let Some(work) = space.work(&self.base, &offer.shape) else {
                is_capped = true;
                continue;
            };
            if work.max(self.base.work()) < offer.prior.measured_below {
                return (Some(Prospect { offer, work, predicted }), is_capped);
            }
            let excess = (work / self.base.work() / 2.0).max(1.0);
            let predicted = predicted / libm::pow(excess, space.settings().discount_power);
            if predicted > to_beat {
                best = Some(Prospect { offer, work, predicted });
            }
        }
        (best, is_capped)
    }

    /// The yield that a move may have now. `None` if there is no need to measure it.
    fn predicted(&self, offer: &Offer<R>, settings: &GrowthSettings) -> Option<f64> {
        let usual = self.usual_yield();
        let predicted = match self.record(Some(offer.change)) {
            None => offer.prior.optimism * usual,
            Some(Record { age: 0, .. }) => return None,
            Some(record) if settings.rise > 1.0 => record.risen(&offer.prior, settings) * usual,
            Some(Record { measured, age, .. }) => {
                let regained = offer.prior.recovery * f64::from(*age) * usual;
                measured.unwrap_or(0.0).max(-settings.most_loss * usual) + regained
            }
        };
        Some(offer.prior.trust * predicted)
    }

    /// How a leap to a shape is judged. A single move differs only by its prior.
    fn measure(&self, space: &impl Space<R>, shape: &R::Shape, work: f64) -> Measure<R::Move> {
        let (settings, base_score) = (space.settings(), self.base.score());
        let cost =
            libm::log(work / self.base.work()).max(settings.least_cost) + settings.added_cost;
        let yield_per_bit = space.bias(&self.base, shape, work) / cost;
        let tolerance = self.tolerance(settings).max(space.tolerance());
        let least_yield = match self.leader.as_ref().filter(|leader| leader.gains()) {
            Some(leader) if settings.gives_up => leader.own_yield(),
            _ if settings.gives_up_losses => -self.usual_yield(),
            _ => f64::NEG_INFINITY,
        };
        Measure {
            change: None,
            tolerance,
            base_score,
            yield_per_bit,
            gains_above: base_score + settings.least_gain * tolerance,
            bar: base_score + least_yield / yield_per_bit,
            good_enough: settings.good_leap,
            plateau: Plateau::Never,
        }
    }

    /// The steps in a row that may gain nothing.
    fn patience(&self, settings: &GrowthSettings, is_capped: bool) -> u32 {
        match self.base.work() < settings.cheap_work {
            true => settings.cheap_stalls,
            false if is_capped => 0,
            false => settings.expensive_stalls,
        }
    }

    fn step(&mut self, space: &impl Space<R>, taken: Leader<R>) -> Next<R> {
        let settings = space.settings();
        let own_yield = taken.own_yield().max(0.0);
        if taken.gains() {
            let memory =
                if taken.measure.change.is_some() { settings.memory } else { settings.leap_memory };
            let mixed = |old: f64, new: f64| new * libm::pow(old / new, memory);
            self.usual_yield = Some(mixed(self.usual_yield(), own_yield));
            self.usual_gain = mixed(self.usual_gain, taken.result.score() - self.base.score());
            self.stalls = 0;
        } else {
            self.usual_gain =
                self.usual_gain.min(settings.largest_useful_gain()) / settings.sharpening;
            self.stalls += 1;
        }
        self.trend = space.trend_after(&self.trend, &self.base, &taken.result, own_yield);
        self.forget_refusals();
        for record in &mut self.records {
            if record.age == 0 && taken.gains() && record.change != taken.measure.change {
                record.share = record.measured.map(|measured| measured / own_yield);
            }
            record.age = record.age.saturating_add(1);
        }
        self.last_shape = Some(std::mem::replace(&mut self.base, taken.result).shape().clone());
        Next::Stepped
    }

    fn end(&mut self, end: End) -> Next<R> {
        self.forget_refusals();
        Next::Ended(end)
    }

    /// A move that was too large is tried again, since a resumed search may have more memory.
    fn forget_refusals(&mut self) {
        self.records.retain(|record| record.measured.is_some());
    }
}
