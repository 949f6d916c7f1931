//! Growing the neighbors and the window, one move at a time.
//!
//! A move's *worth* is its gain for each unit of the logarithm of the counted work. Measuring one
//! costs a whole search, so moves are tried in the order of their *promise*, which is a guess from
//! their last worth. A step is taken once no untried move is likely to be much better.
//!
//! On a strip, worths can be predicted. So the first move tried is a *leap*, which holds all that
//! promise most, and single moves are measured only if that disappoints.

use rand::Rng;

use super::leap::{Lengthening, Planner};
use super::moves::{self, Move, Offer, OnPlateau};
use super::promise::{Prospect, Record, SURVEYED_WORK, Untried};
use crate::tune::{Bounded, Shape, Task};

/// The loosest tolerance at which a shape is searched.
pub const LOOSEST_TOLERANCE: f64 = 1e-5;
/// Shapes are searched to this part of a step's usual gain, which tells one move from another.
const RESOLUTION: f64 = 60.0;
/// A finer search than this can take twenty times as long, so it is asked for only by a gain that
/// needs it even at this lower resolution.
const DEAR_BELOW: f64 = 2e-7;
const DEAR_RESOLUTION: f64 = 10.0;
/// A rise of fewer tolerances than this may be noise.
const LEAST_GAIN: f64 = 2.0;
/// What is expected of the first step.
const FIRST_WORTH: f64 = 1.0;
const FIRST_GAIN: f64 = 1e-3;
/// A base that is already large has less to gain: about this much, over its work.
const GAIN_TIMES_WORK: f64 = 10.0;
/// One poor step lowers the usual gain as if it had been at most this many times smaller.
const STEEPEST_FALL: f64 = 100.0;
/// The usual worth is at most this many times the last step's.
const MOST_OPTIMISM: f64 = 2.0;
/// The cost of a move that adds no work, such as a change of skew.
const LEAST_COST: f64 = 0.05;
/// Islands other than the first scale each worth by up to e to this power, to take other paths.
const ISLAND_NOISE: f64 = 1.0;
/// Below this work a step is nearly free, so growth crosses longer plateaus.
const CHEAP_WORK: f64 = 3e5;
const CHEAP_STALLS: u32 = 8;
const DEAR_STALLS: u32 = 2;

/// A move from the base, and the encoder that it led to.
#[derive(Clone, Debug)]
pub struct Measured {
    pub change: Move,
    pub worth: f64,
    pub result: Bounded,
}

/// The path so far, and what is known of the moves from its end.
#[derive(Clone, Debug)]
pub struct Growth {
    pub base: Bounded,
    pub records: Vec<Record>,
    /// The best move that has been measured from the base.
    pub leader: Option<Measured>,
    /// The worth and the gain of recent steps.
    pub usual_worth: f64,
    pub usual_gain: f64,
    /// Steps in a row that gained nothing.
    pub stalls: u32,
    pub lengthening: Lengthening,
}

/// What growth wants next.
pub enum Next {
    /// The result of a move, which goes to [`Growth::measure`].
    Measure(Offer),
    /// Nothing: the base has moved on.
    Stepped,
    /// No step gains.
    Converged,
    /// No step that gains is within the limits.
    Capped,
}

/// How good a measured move is. Any gain beats any move along a plateau.
#[derive(PartialEq, PartialOrd)]
enum Rank {
    Level(OnPlateau),
    Gains { worth: f64 },
}

impl Growth {
    pub fn new(base: Bounded) -> Self {
        Self {
            usual_gain: FIRST_GAIN.min(GAIN_TIMES_WORK / base.work),
            base,
            records: Vec::new(),
            leader: None,
            usual_worth: FIRST_WORTH,
            stalls: 0,
            lengthening: Lengthening::FIRST,
        }
    }

    /// The encoders that it holds.
    pub fn held(&self) -> impl Iterator<Item = &Bounded> {
        [&self.base].into_iter().chain(self.leader.as_ref().map(|leader| &leader.result))
    }

    /// The accuracy that tells one move from another.
    pub fn tolerance(&self, task: &Task) -> f64 {
        let least = (self.usual_gain / DEAR_RESOLUTION).min(DEAR_BELOW);
        (self.usual_gain / RESOLUTION).clamp(least, LOOSEST_TOLERANCE).max(task.lp.tolerance)
    }

    /// `work` gives the work of a shape, if that is within the limits.
    pub fn next(
        &mut self,
        task: &Task,
        most_patterns: Option<u64>,
        mut work: impl FnMut(&Shape) -> Option<f64>,
    ) -> Next {
        if let Some(next) = self.leap(task, most_patterns, &mut work) {
            return next;
        }
        let mut offers = moves::from(&self.base.candidate.shape, task.given);
        offers.retain(|offer| self.held().all(|held| held.candidate.shape != offer.shape));
        // A leap while the cone is small would make the neighbors that it needs look too dear.
        offers.retain(|offer| {
            self.base.work >= SURVEYED_WORK || !matches!(offer.change, Move::Level(_))
        });
        if let Some(offer) = offers.iter().find(|offer| self.is_surveyed(offer, &mut work)) {
            return Next::Measure(offer.clone());
        }
        let Untried { best, any_over_limit } = self.untried(offers, work);
        if let Some(prospect) = best.filter(|prospect| self.is_worth_measuring(task, prospect)) {
            return Next::Measure(prospect.offer);
        }
        let gains = self.leader.as_ref().is_some_and(|leader| self.gains(task, leader));
        let steps = gains || self.may_cross_plateau(any_over_limit);
        match self.leader.take_if(|_| steps) {
            Some(leader) => {
                self.step(leader, gains);
                Next::Stepped
            }
            None if any_over_limit => Next::Capped,
            None => Next::Converged,
        }
    }

    /// A leap to measure, or the step to one that was good. `None` if single moves are to decide.
    fn leap(
        &mut self,
        task: &Task,
        most_patterns: Option<u64>,
        mut work: impl FnMut(&Shape) -> Option<f64>,
    ) -> Option<Next> {
        let shape = &self.base.candidate.shape;
        let diagnosis = self.base.diagnosis.as_ref()?;
        if self.promise(Move::Leap).is_none() {
            let least = Move::Leap.good_enough() * self.usual_worth.min(diagnosis.window_loss);
            let is_good = |leap: &&Measured| self.gains(task, leap) && leap.worth > least;
            self.leader.as_ref().filter(|leader| leader.change == Move::Leap).filter(is_good)?;
            let leap = self.leader.take()?;
            self.step(leap, true);
            return Some(Next::Stepped);
        }
        let planner = Planner {
            influences: if task.given.fixes_neighbors() { &[] } else { &diagnosis.influences },
            length_worth: self.lengthening.promise(diagnosis) * noise(task, self.base.work),
            must_lengthen: self.lengthening.is_overdue(),
            most_patterns: most_patterns.map_or(f64::INFINITY, |most| most as f64),
        };
        let farthest = planner.path(shape).into_iter().rfind(|shape| work(shape).is_some());
        match farthest.or_else(|| planner.trade(shape).filter(|shape| work(shape).is_some())) {
            Some(shape) => Some(Next::Measure(Offer { change: Move::Leap, shape })),
            // The moves that are left would each cost a large search, and promise nothing.
            None if self.base.work > CHEAP_WORK && self.base.value() > 0.0 => Some(Next::Capped),
            None => None,
        }
    }

    /// The most that a move is worth, if that is less than the leader's. Its shape has this work,
    /// and its bound will not pass `ceiling`.
    pub fn losing_worth(&self, task: &Task, ceiling: f64, work: f64) -> Option<f64> {
        let leader = self.leader.as_ref().filter(|leader| self.gains(task, leader))?;
        Some(self.worth(task, ceiling, work)).filter(|&worth| worth < leader.worth)
    }

    /// Takes in a move whose search was given up.
    pub fn pass_over(&mut self, change: Move, worth: f64) {
        self.record(change, worth);
    }

    /// Takes in the result of a move that `next` asked for.
    pub fn measure(&mut self, task: &Task, change: Move, result: Bounded) {
        let worth = self.worth(task, result.value(), result.work);
        self.record(change, worth);
        let measured = Measured { change, worth, result };
        let rank = self.rank(task, &measured);
        if self.leader.as_ref().is_none_or(|leader| rank > self.rank(task, leader)) {
            self.leader = Some(measured);
        }
    }

    fn is_worth_measuring(&self, task: &Task, prospect: &Prospect) -> bool {
        match self.leader.as_ref().filter(|leader| self.gains(task, leader)) {
            Some(leader) => leader.worth < leader.change.good_enough() * prospect.promise,
            None => true,
        }
    }

    fn may_cross_plateau(&self, any_over_limit: bool) -> bool {
        let patience = match self.base.work < CHEAP_WORK {
            true => CHEAP_STALLS,
            false if any_over_limit => 0,
            false => DEAR_STALLS,
        };
        let is_safe = |leader: &Measured| leader.change.on_plateau(self.stalls) != OnPlateau::Never;
        self.stalls < patience && self.leader.as_ref().is_some_and(is_safe)
    }

    fn gain(&self, result: &Bounded) -> f64 {
        result.value().max(0.0) - self.base.value().max(0.0)
    }

    fn gains(&self, task: &Task, measured: &Measured) -> bool {
        self.gain(&measured.result) > LEAST_GAIN * self.tolerance(task)
    }

    fn worth(&self, task: &Task, bound: f64, work: f64) -> f64 {
        let cost = libm::log(work / self.base.work).max(0.0) + LEAST_COST;
        (bound - self.base.value().max(0.0)).max(0.0) / cost * noise(task, work)
    }

    fn rank(&self, task: &Task, measured: &Measured) -> Rank {
        match self.gains(task, measured) {
            true => Rank::Gains { worth: measured.worth },
            false => Rank::Level(measured.change.on_plateau(self.stalls)),
        }
    }

    fn step(&mut self, taken: Measured, gained: bool) {
        if gained {
            self.stalls = 0;
            self.usual_worth =
                geometric_mean(self.usual_worth, taken.worth).min(MOST_OPTIMISM * taken.worth);
        } else {
            self.stalls += 1;
        }
        let gain = self.gain(&taken.result).max(self.usual_gain / STEEPEST_FALL);
        self.usual_gain = geometric_mean(self.usual_gain, gain);
        // A leap is several steps, so it outweighs the earlier ones.
        if taken.change == Move::Leap {
            (self.usual_worth, self.usual_gain) = (taken.worth, gain);
        }
        self.lengthening = self.lengthening.after(&self.base, &taken.result, taken.worth);
        if let Some(back) = taken.change.reverse() {
            // Going straight back cannot gain.
            self.record(back, 0.0);
        }
        for record in &mut self.records {
            record.age = record.age.saturating_add(record.change.aging(taken.change));
        }
        self.base = taken.result;
    }
}

/// The factor by which this island scales a worth. `work` tells one occasion from another.
fn noise(task: &Task, work: f64) -> f64 {
    if task.island == 0 {
        return 1.0;
    }
    libm::exp(task.generator(work.to_bits()).random_range(-ISLAND_NOISE..ISLAND_NOISE))
}

fn geometric_mean(a: f64, b: f64) -> f64 {
    (a * b).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::anneal::Solution;
    use crate::design::least_shape;
    use crate::encoder::Coins;
    use crate::tune::Candidate;
    use crate::{Config, Window};

    fn length(shape: &Shape) -> i32 {
        let Window::Strip { length, .. } = shape.window.plain() else {
            panic!("growth uses strips")
        };
        length as i32
    }

    /// Grows with a made-up bound for each shape, where each cell doubles the work. Returns the
    /// last shape, and whether a limit ended the growth.
    fn grown(most_work: f64, bound: impl Fn(&Shape) -> f64) -> (Shape, bool) {
        let config: Config = "constraint.name = 'hard-square'".parse().unwrap();
        let task = config.problem(0).task();
        let work = |shape: &Shape| 1e6 * 2f64.powi(length(shape) + shape.neighbors.len() as i32);
        let searched = |shape: Shape| Bounded {
            solution: Solution { value: bound(&shape), ..Solution::none() },
            patterns: 1,
            work: work(&shape),
            diagnosis: None,
            candidate: Candidate {
                shape,
                coins: Coins { weights: Vec::new(), tosses: Vec::new() },
                group: Vec::new(),
            },
        };
        let mut growth = Growth::new(searched(least_shape(&config.given, &config.given.scheme)));
        loop {
            match growth
                .next(&task, None, |shape| Some(work(shape)).filter(|&work| work <= most_work))
            {
                Next::Measure(offer) => growth.measure(&task, offer.change, searched(offer.shape)),
                Next::Stepped => {}
                end => return (growth.base.candidate.shape, matches!(end, Next::Capped)),
            }
        }
    }

    #[test]
    fn it_spends_its_limit_on_the_moves_that_gain() {
        let (shape, capped) = grown(256e6, |shape| 0.01 * f64::from(length(shape)));
        assert_eq!((length(&shape), shape.neighbors.len(), capped), (6, 2, true));
    }

    #[test]
    fn it_crosses_a_short_plateau_and_gives_up_on_a_long_one() {
        let after = |cells| move |shape: &Shape| if length(shape) >= cells { 0.5 } else { 0.4 };
        let (shape, _) = grown(f64::MAX, after(3));
        assert!(length(&shape) >= 3);
        let (shape, capped) = grown(f64::MAX, after(9));
        assert!(length(&shape) < 9 && !capped);
    }
}
