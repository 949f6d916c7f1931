//! The upper bound's boxes, as a space for the strategies.
//!
//! A move adds a slice on one side of the tested cells, or a column that they spread over. The bound waits on its worst side, so a poor
//! move recovers as others are taken.

use serde::{Deserialize, Serialize};

use super::cost::Cost;
use super::frame::{Frame, Run, first_cell};
use super::shares::{self, ShareSettings};
use super::{UpperBound, group};
use crate::base::limits::Limits;
use crate::base::settings::settings;
use crate::grid::{AXES, Cell, Cuboid};
use crate::strategy::{GrowthSettings, Offer, Plateau, Prior, Solved, Space};

settings! {
    /// How boxes start and grow. [`Prior`] defines the terms.
    pub struct BoxSettings {
        /// The first box holds every forbidden pattern, unless it would have more patterns than this.
        first_patterns: f64 = 3e4,
        /// A move that multiplies the work by more than this takes cells off the longest side too.
        longest_stride: f64 = 10.0,
        /// It takes them off until it multiplies the work by no more than this.
        trimmed_stride: f64 = 4.5,
        /// Equal sides bring more symmetries, which the next step loses. Only this part of the
        /// yield of such a move counts.
        lasting_part: f64 = 0.5,
        /// The optimism about a move.
        optimism: f64 = 10.0,
        /// Its recovery.
        recovery: f64 = 0.25,
        /// When it is good enough.
        good_enough: f64 = 0.45,
        /// The trust in a move that leaves the box too thin for some pattern.
        thin_trust: f64 = 0.5,
        /// The trust in a longer row that keeps its shares. It is measured when no other move gains.
        alike_trust: f64 = 1e-3,
        /// The temperature at which a box starts from another's solution.
        warm: f64 = 0.01,
        /// How its tested cells share their weight.
        shares: ShareSettings = ShareSettings::default(),
        /// Where a column multiplies the work by this, each box is solved with better shares before it is left.
        balancing_stride: f64 = 5.5,
        /// When growth ends, the best box is solved again this many times more finely. More would
        /// be lost beside the next step.
        polish: f64 = 40.0,
        /// The same where there is no time for a step, or where more would take a careful solve.
        quick_polish: f64 = 5.0,
        /// The temperature at which either starts.
        polish_warm: f64 = 3e-3,
    }
}

/// One more slice along an axis.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Move {
    axis: usize,
    place: Place,
}

/// Where a new slice lies, seen from the tested cells.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum Place {
    Before,
    After,
    /// It is a column, and one more cell is tested.
    Among,
    /// The same, with the shares as they are. What a cold solve says of better ones can be far off.
    AmongAlike,
}

impl Solved for UpperBound {
    type Shape = Frame;
    type Move = Move;
    type Trend = ();

    fn shape(&self) -> &Frame {
        &self.frame
    }

    fn score(&self) -> f64 {
        -self.height()
    }

    fn work(&self) -> f64 {
        self.work
    }
}

/// The boxes of up to a number of patterns.
pub struct Boxes<'a> {
    /// Whether any box but the first may be taken.
    pub grows: bool,
    pub tolerance: f64,
    pub most_patterns: f64,
    pub growth: &'a GrowthSettings,
    pub settings: &'a BoxSettings,
    pub limits: &'a Limits,
}

impl Boxes<'_> {
    /// A frame's cost, unless it is past the limits.
    pub fn cost(&self, frame: &Frame) -> Option<Cost> {
        let cost = frame.cost(self.limits).ok()?;
        (cost.patterns <= self.most_patterns && cost.fits(self.limits)).then_some(cost)
    }

    /// Whether one more column would cost far more than to solve a box again.
    pub fn strides_far(&self, base: &UpperBound) -> bool {
        let longer = base.frame.extended(AXES - 1, false).cost(self.limits);
        !longer.is_ok_and(|cost| cost.work() < self.settings.balancing_stride * base.work)
    }

    /// The frame that a move leads to.
    fn moved(&self, base: &UpperBound, change: Move) -> Frame {
        let start = base.frame.clone().in_all_orders(self.limits);
        let spreads = matches!(change.place, Place::Among | Place::AmongAlike) && start.is_ok();
        let mut frame = start
            .as_ref()
            .unwrap_or(&base.frame)
            .extended(change.axis, change.place != Place::Before);
        for (index, run) in frame.runs.iter_mut().enumerate().filter(|_| spreads) {
            let information = base.information.get(index).filter(|_| change.place == Place::Among);
            *run = shares::spread(run, information.map_or(&[], |own| own), &self.settings.shares);
        }
        let mut most = self.settings.longest_stride * base.work;
        while let Some(shorter) = trimmed(&frame, change.axis, self.limits)
            && !frame.cost(self.limits).is_ok_and(|cost| cost.work() <= most)
        {
            frame = shorter;
            most = self.settings.trimmed_stride * base.work;
        }
        frame
    }
}

impl Space<UpperBound> for Boxes<'_> {
    fn settings(&self) -> &GrowthSettings {
        self.growth
    }

    fn tolerance(&self) -> f64 {
        self.tolerance
    }

    fn offers(&self, base: &UpperBound) -> Vec<Offer<UpperBound>> {
        if !self.grows || base.height() <= base.constraint().floor() + self.tolerance {
            return Vec::new();
        }
        let axes = base.frame.axes();
        let has_spread = base.frame.runs.iter().any(|run| run.tests() > 1);
        let places = |axis: usize| match axis {
            // A test coin reads nothing after its own slice.
            _ if axis == axes.start => &[Place::Before][..],
            _ if axis + 1 < AXES => &[Place::Before, Place::After],
            _ if has_spread => &[Place::Among, Place::AmongAlike],
            _ if axes.len() == 2 => &[Place::Among],
            // Past 2-D a row stays short, and one cell of it may be far better to test than any other.
            _ => &[Place::Among, Place::Before, Place::After],
        };
        let moves = axes
            .clone()
            .rev()
            .flat_map(|axis| places(axis).iter().map(move |&place| Move { axis, place }));
        // A box that is too thin for some pattern gains nothing by it until it is thick enough.
        let (sides, span) =
            (base.frame.size.sides.axes(), base.frame.scheme.working().span().sides.axes());
        let is_thin = |axis: usize| sides[axis] < span[axis];
        let offer = |change: Move| {
            let shape = self.moved(base, change);
            let is_larger = shape.size.volume() > base.frame.size.volume();
            let &BoxSettings { optimism, recovery, good_enough, .. } = self.settings;
            let leads_on = is_thin(change.axis) || !axes.clone().any(is_thin);
            let plateau = if is_larger && leads_on { Plateau::Longer } else { Plateau::Never };
            let trust = match change.place {
                Place::AmongAlike => self.settings.alike_trust,
                _ if leads_on => 1.0,
                _ => self.settings.thin_trust,
            };
            let prior =
                Prior { optimism, recovery, trust, good_enough, measured_below: 0.0, plateau };
            Offer { change, shape, prior }
        };
        moves.map(offer).collect()
    }

    fn work(&self, _: &UpperBound, frame: &Frame) -> Option<f64> {
        self.cost(frame).map(|cost| cost.work())
    }

    fn bias(&self, base: &UpperBound, frame: &Frame, _: f64) -> f64 {
        let order = |frame: &Frame| {
            group::of(&frame.scheme, frame.size, self.limits).map_or(0, |all| all.len())
        };
        if order(frame) > order(&base.frame) { self.settings.lasting_part } else { 1.0 }
    }
}

/// The frame with its longest side a cell shorter, if that is longer than the side along `kept`.
fn trimmed(frame: &Frame, kept: usize, limits: &Limits) -> Option<Frame> {
    let sides = frame.size.sides.axes();
    let axis =
        frame.axes().max_by_key(|&axis| sides[axis]).filter(|&axis| sides[axis] > sides[kept])?;
    let size = Cuboid { sides: frame.size.sides - Cell::unit(axis) };
    let usual = first_cell(frame.scheme.working(), size, limits).ok()?.axes()[axis];
    let shorter = |run: &Run| match axis + 1 == AXES && run.tests() > 1 {
        true => shares::narrowed(run),
        false => {
            let mut first = run.first.axes();
            first[axis] = usual;
            Run { first: first.into(), ..run.clone() }
        }
    };
    Frame { size, runs: frame.runs.iter().map(shorter).collect(), ..frame.clone() }
        .holding_weights()
}
