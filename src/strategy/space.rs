//! What a strategy needs to know of shapes.
//!
//! A move's *yield* is the bound that it gains, for each unit of the logarithm of the work that it
//! adds. Work is that of the cost model, in `search/cost.rs`.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::base::settings::settings;

/// A shape that has been solved. A checkpoint's notes hold these, so all of it can be stored.
pub trait Solved: Clone + Send + Sync + Serialize + DeserializeOwned {
    type Shape: Clone + PartialEq + Send + Sync + Serialize + DeserializeOwned;
    /// The name of a move, which means the same from one shape to the next.
    type Move: Copy + PartialEq + Send + Sync + Serialize + DeserializeOwned;
    /// What the space remembers of earlier steps, to plan leaps by.
    type Trend: Clone + Default + Send + Sync + Serialize + DeserializeOwned;

    fn shape(&self) -> &Self::Shape;

    /// The bound, signed so that greater is better.
    fn score(&self) -> f64;

    /// The work of one evaluation.
    fn work(&self) -> f64;
}

/// The shapes that a search may take, and the moves between them.
pub trait Space<R: Solved>: Sync {
    fn settings(&self) -> &GrowthSettings;

    /// The finest tolerance that is worth solving to.
    fn tolerance(&self) -> f64;

    fn offers(&self, base: &R) -> Vec<Offer<R>>;

    /// The work of one evaluation on a shape, unless that is past the limits.
    fn work(&self, base: &R, shape: &R::Shape) -> Option<f64>;

    /// Several moves at once, in a space that can predict their yields.
    fn leap(&self, _base: &R, _trend: &R::Trend) -> Leap<R> {
        Leap::Unknown
    }

    /// The moves that no leap takes, each of which is measured first whenever it may be good enough.
    /// One may keep the base's shape.
    fn asides(&self, _base: &R, _usual_yield: f64) -> Vec<Offer<R>> {
        Vec::new()
    }

    /// The most that the next step is likely to yield, where the space can tell.
    fn most_yield(&self, _base: &R) -> f64 {
        f64::INFINITY
    }

    /// The trend after a step that had this yield.
    fn trend_after(&self, trend: &R::Trend, _from: &R, _to: &R, _step_yield: f64) -> R::Trend {
        trend.clone()
    }

    /// A factor on the yield of a move to a shape. Islands vary it, to take different paths.
    fn bias(&self, _base: &R, _shape: &R::Shape, _work: f64) -> f64 {
        1.0
    }
}

/// A move, and the shape that it leads to.
pub struct Offer<R: Solved> {
    pub change: R::Move,
    pub shape: R::Shape,
    pub prior: Prior,
}

/// What is expected of a kind of move. The *usual* yield is that of the last few steps.
#[derive(Clone, Copy, Debug)]
pub struct Prior {
    /// Its predicted yield before it has ever been measured, as a multiple of the usual one.
    pub optimism: f64,
    /// The part of the usual yield that it regains with each step since it was measured, because
    /// other moves make a poor one good again.
    pub recovery: f64,
    /// A factor on its predicted yield.
    pub trust: f64,
    /// It is taken once its yield is this part of the best prediction for another move.
    pub good_enough: f64,
    /// It is measured whatever is predicted, if it leads to less work than this.
    pub measured_below: f64,
    pub plateau: Plateau,
}

/// What a move is good for where none gains.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Plateau {
    /// It can lose, and winning that back would count as a gain for ever.
    Never,
    /// It enlarges the window. Such moves take turns with the next kind.
    Longer,
    /// It adds a neighbor, and a nearer one is preferred.
    Wider { nearness: i64 },
}

/// What a space predicts from a base.
pub enum Leap<R: Solved> {
    /// Nothing, so single moves must be measured.
    Unknown,
    To(R::Shape),
    /// No move that is within the limits would gain.
    NoRoom,
}

settings! {
    /// How growth predicts moves, and how finely it has them solved. The defaults are the encoder's.
    pub struct GrowthSettings {
        /// Shapes are solved to the usual gain of a step over this, which tells one move from another.
        resolution: f64 = 60.0,
        /// No shape is solved more roughly than this.
        loosest_tolerance: f64 = 1e-5,
        /// A solve that is finer than this can take twenty times as long.
        expensive_tolerance: f64 = 2e-7,
        /// So only a gain that needs one even at this lower resolution gets one.
        expensive_resolution: f64 = 10.0,
        /// A rise of fewer tolerances than this may be noise, and is no gain.
        least_gain: f64 = 2.0,
        /// A gain may hide in the tolerance, so a step that shows none divides the usual gain by this.
        sharpening: f64 = 10.0,
        /// The first step is expected to gain at most this over its base's work.
        gain_times_work: f64 = 10.0,
        /// The weight of earlier steps in the usual gain and the usual yield.
        memory: f64 = 0.5,
        /// The same after a leap.
        leap_memory: f64 = 0.0,
        /// The cost of a move is the logarithm of its factor on the work, but at least this.
        least_cost: f64 = 0.0,
        /// And this more, so that a move that adds no work has a cost.
        added_cost: f64 = 0.05,
        /// If this is over 1, each step that passes a move over multiplies its predicted share of
        /// the usual yield by it, or adds its recovery if that is more.
        rise: f64 = 1.0,
        /// A move that more than doubles the work is expensive to measure. Its prediction is divided
        /// by this power of the excess.
        discount_power: f64 = 1.5,
        /// A leap is taken at once if it yields this part of what is expected.
        good_leap: f64 = 0.1,
        /// A move that lost is remembered as having lost at most this part of the usual yield.
        most_loss: f64 = 0.0,
        /// Whether a solve is given up once it cannot beat the best move so far.
        gives_up: bool = true,
        /// Whether it is also given up once it must lose more than a step usually yields.
        gives_up_losses: bool = false,
        /// Below this work a step is nearly free.
        cheap_work: f64 = 3e5,
        /// The steps in a row that may gain nothing while they are that cheap.
        cheap_stalls: u32 = 8,
        /// And once they are not.
        expensive_stalls: u32 = 2,
    }
}

impl GrowthSettings {
    /// Any greater gain asks for the same tolerance.
    pub fn largest_useful_gain(&self) -> f64 {
        self.resolution * self.loosest_tolerance
    }
}
