//! Growing the box by measured gain.
//!
//! A move adds a slice on one side. Its *worth* is its gain for each unit of the logarithm of the
//! counted work. The bound waits on its worst side, so a poor move recovers as others are
//! taken. Moves are tried in the order of their *promise*, which is that worth as
//! a part of the last step's, and one is taken when no untried move promises more.

use super::UpperBound;
use super::frame::Frame;
use crate::grid::{Cell, Cuboid};

/// A move that multiplies the work by more than this takes cells off the longest side too...
const LONGEST_STRIDE: f64 = 10.0;
/// ...until it multiplies it by no more than this.
const TRIMMED_STRIDE: f64 = 4.5;
/// The least cost of a move, as a logarithm.
const LEAST_COST: f64 = 0.3;
/// Equal sides bring more symmetries, which the next step loses. Only this part of their gain counts.
const LASTING_PART: f64 = 0.5;
/// A step's worth as a part of the one before, at the least that is expected.
const FALL: f64 = 0.45;
/// The promise of a move that has never been measured, and the least that a loser is left with.
const UNKNOWN: f64 = 10.0;
const LEAST_PROMISE: f64 = -0.3;
/// With each step, the promise of another move is multiplied by the first or gains the second.
const RISE: f64 = 1.8;
const RECOVERY: f64 = 0.25;
/// Boxes are solved to this part of the last gain, and no worse than the loosest tolerance.
const RESOLUTION: f64 = 15.0;
pub const LOOSEST_TOLERANCE: f64 = 1e-4;
/// A gain may hide in the tolerance, so after a step that shows none it is this many times finer.
const SHARPENING: f64 = 5.0;
/// A fall of fewer tolerances than this may be noise.
const LEAST_GAIN: f64 = 2.0;
/// Steps in a row that may gain nothing. They are nearly free below some work.
const CHEAP_WORK: f64 = 1e5;
const CHEAP_STALLS: u32 = 8;
const DEAR_STALLS: u32 = 1;

/// A slice before the tested cell along an axis, or after it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Move {
    pub axis: usize,
    pub is_after: bool,
}

#[derive(Clone, Debug)]
pub struct Record {
    pub change: Move,
    pub promise: f64,
    /// Its worth, if it has been measured from the base.
    pub worth: Option<f64>,
}

/// The path so far, and what is known of the moves from its end.
#[derive(Clone, Debug)]
pub struct Growth {
    pub base: UpperBound,
    pub records: Vec<Record>,
    /// The best move that has been measured from the base, with its worth.
    pub leader: Option<(f64, UpperBound)>,
    pub last_worth: f64,
    pub last_gain: f64,
    /// Steps in a row that gained nothing.
    pub stalls: u32,
}

/// What growth wants next.
pub enum Next {
    /// The bound on a frame, which goes to [`Growth::measure`].
    Measure(Move, Frame),
    /// Nothing: the base has moved on.
    Stepped,
    /// No step gains.
    Converged,
    /// No step that gains is within the limits.
    Capped,
}

impl Growth {
    pub fn new(base: UpperBound) -> Self {
        let first = base.frame.axes().start;
        let moves = base.frame.axes().rev().flat_map(|axis| {
            // The test coin reads nothing after its own slice.
            let sides =
                [false, true].into_iter().filter(move |&is_after| axis > first || !is_after);
            sides.map(move |is_after| Move { axis, is_after })
        });
        let records =
            moves.map(|change| Record { change, promise: UNKNOWN, worth: None }).collect();
        Self { base, records, leader: None, last_worth: 1.0, last_gain: 1.0, stalls: 0 }
    }

    pub fn held(&self) -> impl Iterator<Item = &UpperBound> {
        [&self.base].into_iter().chain(self.leader.as_ref().map(|(_, result)| result))
    }

    /// The accuracy that tells one move from another, if that is no finer than `finest`.
    pub fn tolerance(&self, finest: f64) -> f64 {
        (self.last_gain / RESOLUTION).min(LOOSEST_TOLERANCE).max(finest)
    }

    /// `fits` says whether a frame is within the limits.
    pub fn next(&mut self, finest: f64, mut fits: impl FnMut(&Frame) -> bool) -> Next {
        if self.base.height() <= finest {
            return Next::Converged;
        }
        let gains = self.gains(finest);
        let to_beat = self.leader.as_ref().filter(|_| gains).map_or(f64::MIN, |(worth, _)| *worth);
        let mut untried: Vec<&Record> =
            self.records.iter().filter(|one| one.worth.is_none()).collect();
        untried.retain(|one| one.promise * FALL * self.last_worth > to_beat);
        untried.sort_by(|a, b| b.promise.total_cmp(&a.promise));
        let is_capped = !untried.is_empty();
        for &Record { change, .. } in untried {
            let offer = moved(&self.base, change, &mut fits);
            if let Some(frame) = offer.filter(|frame| self.held().all(|held| held.frame != *frame))
            {
                return Next::Measure(change, frame);
            }
        }
        let patience = if self.base.work < CHEAP_WORK { CHEAP_STALLS } else { DEAR_STALLS };
        let is_larger =
            |result: &UpperBound| result.frame.size.volume() > self.base.frame.size.volume();
        let may_stall = |result: &UpperBound| self.stalls < patience && is_larger(result);
        match self.leader.take_if(|(_, result)| gains || may_stall(result)) {
            Some((worth, result)) => {
                self.step(worth, result, gains);
                Next::Stepped
            }
            None if is_capped => Next::Capped,
            None => Next::Converged,
        }
    }

    fn gains(&self, finest: f64) -> bool {
        let least = LEAST_GAIN * self.tolerance(finest);
        self.leader.as_ref().is_some_and(|(_, result)| self.base.height() - result.height() > least)
    }

    /// The worth of a move to a box with this work and this bound.
    pub fn worth(&self, frame: &Frame, height: f64, work: f64) -> f64 {
        let gain = self.base.height() - height;
        let is_squarer = frame.group().len() > self.base.frame.group().len();
        let lasting = if is_squarer && gain > 0.0 { LASTING_PART * gain } else { gain };
        lasting / libm::log(work / self.base.work).max(LEAST_COST)
    }

    /// Whether a move of this worth would be passed over.
    pub fn would_lose(&self, worth: f64, finest: f64) -> bool {
        let has_lost =
            self.leader.as_ref().is_some_and(|(best, _)| worth < *best) && self.gains(finest);
        has_lost || worth < -self.last_worth
    }

    /// Takes in a move that `next` asked for. It has no result if it was given up.
    pub fn measure(&mut self, change: Move, worth: f64, result: Option<UpperBound>) {
        for record in self.records.iter_mut().filter(|record| record.change == change) {
            record.worth = Some(worth);
        }
        if let Some(result) = result
            && self.leader.as_ref().is_none_or(|(best, _)| worth > *best)
        {
            self.leader = Some((worth, result));
        }
    }

    fn step(&mut self, worth: f64, result: UpperBound, gained: bool) {
        for record in &mut self.records {
            record.promise = match record.worth.take() {
                Some(own) if gained && own == worth => 1.0,
                Some(own) if gained => risen((own / worth).max(LEAST_PROMISE)),
                Some(_) => 1.0,
                None => risen(record.promise).min(UNKNOWN),
            };
        }
        if gained {
            (self.last_worth, self.last_gain) = (worth, self.base.height() - result.height());
        } else {
            self.last_gain = self.tolerance(0.0) * RESOLUTION / SHARPENING;
        }
        self.stalls = if gained { 0 } else { self.stalls + 1 };
        self.base = result;
    }
}

fn risen(promise: f64) -> f64 {
    (RISE * promise).max(promise + RECOVERY)
}

/// The frame that a move leads to, if there is one within the limits.
fn moved(base: &UpperBound, change: Move, mut fits: impl FnMut(&Frame) -> bool) -> Option<Frame> {
    let step = Cell::unit(change.axis);
    let mut frame = base.frame.clone();
    frame.size = Cuboid { sides: frame.size.sides + step };
    frame.tested = frame.tested + if change.is_after { Cell::ORIGIN } else { step };
    let mut most = LONGEST_STRIDE * base.work;
    loop {
        let is_near = frame.cost().is_ok_and(|cost| cost.work() <= most);
        match trimmed(&frame, change.axis) {
            Some(shorter) if !is_near => frame = shorter,
            _ => return fits(&frame).then_some(frame),
        }
        most = TRIMMED_STRIDE * base.work;
    }
}

/// The frame with its longest side a cell shorter, if that is longer than the side along `kept`.
fn trimmed(frame: &Frame, kept: usize) -> Option<Frame> {
    let sides = frame.size.sides.axes();
    let axis =
        frame.axes().max_by_key(|&axis| sides[axis]).filter(|&axis| sides[axis] > sides[kept])?;
    let size = Cuboid { sides: frame.size.sides - Cell::unit(axis) };
    let mut tested = frame.tested.axes();
    tested[axis] = Frame::usual_cell(size, frame.dimension()).axes()[axis];
    Some(Frame { size, tested: tested.into(), ..frame.clone() })
}
