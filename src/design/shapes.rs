//! The encoder's shapes, as a space for the strategies.

use rand::Rng;

use super::covers::{self, CoverSettings};
use super::leap::{LeapSettings, Lengthening, Planner};
use super::moves::{self, Move, MoveSettings};
use crate::encoder::storable;
use crate::strategy::{GrowthSettings, Leap, Offer, Solved, Space};
use crate::tune::{Bounded, Shape, Task};

impl Solved for Bounded {
    type Shape = Shape;
    type Move = Move;
    type Trend = Lengthening;

    fn shape(&self) -> &Shape {
        &self.candidate.shape
    }

    /// Every encoder proves the floor, so all bounds below that stand equal.
    fn score(&self) -> f64 {
        self.excess().max(0.0)
    }

    fn work(&self) -> f64 {
        self.work
    }
}

/// The shapes that a task leaves open, up to a number of patterns.
pub struct Shapes<'a> {
    pub task: Task<'a>,
    pub most_patterns: f64,
    pub growth: &'a GrowthSettings,
    pub moves: &'a MoveSettings,
    pub leaps: &'a LeapSettings,
    pub covers: &'a CoverSettings,
}

impl Shapes<'_> {
    fn offer(&self, (change, shape): (Move, Shape)) -> Offer<Bounded> {
        Offer { change, prior: change.prior(&shape, self.moves), shape }
    }

    /// The factor by which this island scales a yield. `work` tells one occasion from another.
    fn noise(&self, work: f64) -> f64 {
        if self.task.island == 0 {
            return 1.0;
        }
        let most = self.moves.island_noise;
        libm::exp(self.task.generator(work.to_bits()).random_range(-most..most))
    }
}

impl Space<Bounded> for Shapes<'_> {
    fn settings(&self) -> &GrowthSettings {
        self.growth
    }

    fn tolerance(&self) -> f64 {
        self.task.lp.tolerance
    }

    fn offers(&self, base: &Bounded) -> Vec<Offer<Bounded>> {
        let mut moves = moves::from(base.shape(), &self.task, self.moves);
        // A level cone while the cone is small would make the neighbors that it needs look too expensive.
        let is_small = base.work < self.moves.small_cone_work;
        moves.retain(|(change, _)| !is_small || !matches!(change, Move::Level(_)));
        moves.into_iter().map(|own| self.offer(own)).collect()
    }

    fn asides(&self, base: &Bounded, usual_yield: f64) -> Vec<Offer<Bounded>> {
        let (own, limits) = (base.shape(), self.task.limits);
        let may_tilt =
            usual_yield > self.moves.tilting_yield && self.moves.tilting_work.contains(&base.work);
        let tilted = may_tilt.then(|| (Move::Tilt, own.clone()));
        // A pruning is of no use on other levels, so only an unpruned cover is raised.
        let scheme =
            (!own.scheme.is_pruned()).then(|| covers::raised(&own.scheme, self.covers, limits));
        let raised = scheme.flatten().map(|scheme| (Move::Raise, Shape { scheme, ..own.clone() }));
        tilted.into_iter().chain(raised).map(|own| self.offer(own)).collect()
    }

    /// A shape starts from its base's coins, so it keeps their symmetries. On more levels it mostly has all of those.
    /// The base's own shape is searched again only to lose them.
    fn work(&self, base: &Bounded, shape: &Shape) -> Option<f64> {
        let Task { given, limits, .. } = self.task;
        if shape.patterns(limits).ok()? > self.most_patterns {
            return None;
        }
        let contexts = shape.contexts(given, limits).ok()?;
        storable::require_storable(&contexts).ok()?;
        let group = match shape.scheme == base.shape().scheme {
            true if shape == base.shape() => &[][..],
            true => &base.candidate.group,
            false => shape.scheme.symmetries(limits).ok()?,
        };
        let plan = shape.plan(group, limits).ok()?;
        plan.fits(limits, &contexts).then(|| plan.work())
    }

    fn leap(&self, base: &Bounded, trend: &Lengthening) -> Leap<Bounded> {
        let Some(diagnosis) = &base.diagnosis else { return Leap::Unknown };
        let planner = Planner {
            influences: if self.task.given.fixes_neighbors() { &[] } else { &diagnosis.influences },
            length_yield: trend.predicted(diagnosis, self.leaps) * self.noise(base.work),
            must_lengthen: trend.is_overdue(self.leaps),
            most_patterns: self.most_patterns,
            settings: self.leaps,
            limits: self.task.limits,
        };
        let fits = |shape: &Shape| self.work(base, shape).is_some();
        let farthest = planner.path(base.shape()).into_iter().rfind(fits);
        match farthest.or_else(|| planner.trade(base.shape()).filter(fits)) {
            Some(shape) => Leap::To(shape),
            None if base.excess() > 0.0 => Leap::NoRoom,
            // Where the bound is the floor, the diagnosis says nothing of what would raise it.
            None => Leap::Unknown,
        }
    }

    fn most_yield(&self, base: &Bounded) -> f64 {
        base.diagnosis.as_ref().map_or(f64::INFINITY, |diagnosis| diagnosis.window_loss)
    }

    fn trend_after(
        &self,
        trend: &Lengthening,
        from: &Bounded,
        to: &Bounded,
        step_yield: f64,
    ) -> Lengthening {
        trend.after(from, to, step_yield, self.leaps)
    }

    fn bias(&self, _: &Bounded, _: &Shape, work: f64) -> f64 {
        self.noise(work)
    }
}
