//! Several moves at once, chosen by their predicted yields, so that one solve takes them all.
//!
//! A strip's bound falls short of the capacity for two reasons. The coins lack information, and
//! the base's [`Diagnosis`] says how much each cell has. And the LP is loose, which a longer strip
//! mends. So a leap drops the neighbors that yield far less than a longer strip would, adds the
//! cells that yield more, and otherwise lengthens the strip. At the limit on patterns, it trades
//! length for neighbors.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::moves;
use crate::base::limits::Limits;
use crate::base::settings::settings;
use crate::encoder::{Contexts, MAX_NEIGHBORS};
use crate::grid::{Cell, by_columns};
use crate::tune::{Bounded, Diagnosis, Influence, Shape};
use crate::window::{Form, Layout, row_shift};

settings! {
    /// How a leap is planned.
    pub struct LeapSettings {
        /// A leap aims to multiply the work by this. Shorter ones waste more on the way to a size,
        /// and longer ones overshoot it by more. The sum is least near e.
        stride: f64 = 2.6,
        /// It multiplies the work by at least this, if it can.
        least_stride: f64 = 1.35,
        /// It adds up to this many cells of length. Where patterns hardly multiply, planning a long
        /// strip costs far more than its evaluations do.
        most_added: u32 = 8,
        /// A longer strip is predicted to yield at least this part of what the window loses.
        of_window_loss: f64 = 0.2,
        /// A neighbor that widens the front also tightens the LP. We credit it with this fraction
        /// of the yield of a longer strip.
        front_credit: f64 = 0.5,
        /// A neighbor is dropped if it yields less than this part of what a longer strip would.
        idle: f64 = 0.3,
        /// At the limit on patterns, up to this many cells of length are traded for neighbors.
        most_traded: u32 = 2,
        /// A trade is measured if the neighbors are predicted to gain this part of what the cells did.
        fair_trade: f64 = 0.15,
        /// The cost of a neighbor that adds no patterns, as a logarithm.
        least_cost: f64 = 0.05,
        /// The cells, of those with most influence, whose cost is found for each move of a leap.
        cells_sized: usize = 8,
        /// The yield of length falls from cell to cell as it did last time, within these factors.
        falls: [f64; 2] = [0.05, 0.5],
        /// What is left of its predicted yield after a step that did not lengthen.
        fading: f64 = 0.4,
        /// After this many such steps, a leap lengthens whatever is predicted.
        overdue: u32 = 3,
        /// The least part of a step's gain that is put down to its length.
        least_part: f64 = 0.02,
    }
}

// The work of an evaluation, near enough to compare shapes with no plan of either.
const WORK_PER_PATTERN: f64 = 6.0;
const WORK_PER_PATTERN_AND_CELL: f64 = 0.7;
const WORK_PER_CONTEXT: f64 = 60.0;

/// What lengthening the strip has yielded. While a strip is short, the coins give up rate to keep
/// the window's loss small, and only this shows what is to be had.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Lengthening {
    /// That of the last cell, and that which is predicted for the next.
    last_yield: f64,
    next_yield: f64,
    /// Steps since the last cell.
    age: u32,
}

impl Default for Lengthening {
    fn default() -> Self {
        Self { last_yield: 1.0, next_yield: 0.5, age: 0 }
    }
}

impl Lengthening {
    /// After a step that had this yield.
    pub fn after(
        self,
        from: &Bounded,
        to: &Bounded,
        own_yield: f64,
        settings: &LeapSettings,
    ) -> Self {
        let (old, new) = (&from.candidate.shape, &to.candidate.shape);
        let cells = length(new).saturating_sub(length(old));
        if cells == 0 {
            let age = self.age.saturating_add(1);
            return Self { next_yield: settings.fading * self.next_yield, age, ..self };
        }
        let is_added = |one: &&Influence| {
            new.neighbors.contains(&one.neighbor) && !old.neighbors.contains(&one.neighbor)
        };
        let influences = to.diagnosis.iter().flat_map(|diagnosis| &diagnosis.influences);
        let by_neighbors: f64 = influences.filter(is_added).map(|one| one.bits).sum();
        let gain = to.excess() - from.excess().max(0.0);
        let part = (1.0 - by_neighbors / gain.max(f64::MIN_POSITIVE)).max(settings.least_part);
        let [fastest, slowest] = settings.falls;
        let last_yield = own_yield * part * libm::pow(slowest, f64::from(cells - 1));
        let fall = (last_yield / self.last_yield).max(fastest).min(slowest);
        Self { last_yield, next_yield: last_yield * fall, age: 0 }
    }

    /// The predicted yield of the next cell.
    pub fn predicted(self, diagnosis: &Diagnosis, settings: &LeapSettings) -> f64 {
        self.next_yield.max(settings.of_window_loss * diagnosis.window_loss)
    }

    pub fn is_overdue(self, settings: &LeapSettings) -> bool {
        self.age >= settings.overdue
    }
}

fn length(shape: &Shape) -> u32 {
    if let Form::Strip { length, .. } = shape.window.form { length } else { 0 }
}

/// What a leap is planned from.
pub struct Planner<'a> {
    /// Empty if the neighbors are to stay.
    pub influences: &'a [Influence],
    /// The predicted yield of a longer strip.
    pub length_yield: f64,
    pub must_lengthen: bool,
    pub most_patterns: f64,
    pub settings: &'a LeapSettings,
    pub limits: &'a Limits,
}

/// A strip at its best skew, with its sizes.
#[derive(Clone)]
struct Strip {
    shape: Shape,
    patterns: f64,
    log_work: f64,
    /// Of the patterns on the front of the shift to the next row.
    log_front: f64,
}

impl Planner<'_> {
    /// The shapes that a leap from a strip passes through, the farthest last.
    pub fn path(&self, base: &Shape) -> Vec<Shape> {
        let Some(mut here) = self.strip(base.clone()) else { return Vec::new() };
        let least = here.log_work + libm::log(self.settings.least_stride);
        let goal = here.log_work + libm::log(self.settings.stride);
        while let Some(narrower) = self.without_idlest(&here) {
            here = narrower;
        }
        let mut path = Vec::new();
        while let Some(next) = self.next(&here, base, self.must_lengthen && path.is_empty()) {
            let overshoots = here.log_work > least && next.log_work - goal > goal - here.log_work;
            if overshoots || length(&next.shape) > length(base) + self.settings.most_added {
                break;
            }
            path.push(next.shape.clone());
            here = next;
        }
        path
    }

    /// A shorter strip with more neighbors, for one that is at the limit. No later step can make up
    /// for a leap that misjudged the two, so a small predicted gain is enough to measure a trade.
    pub fn trade(&self, base: &Shape) -> Option<Shape> {
        let full = self.strip(base.clone())?;
        let trading = |cells: u32| {
            let mut here = self.strip(moves::shortened(base, cells)?)?;
            let loss = self.length_yield * (full.log_work - here.log_work);
            let mut gain = 0.0;
            while let Some((own_yield, wider)) =
                self.best_wider(&here, base).filter(|best| best.0 > 0.0)
            {
                gain += own_yield * (wider.log_work - here.log_work).max(self.settings.least_cost);
                here = wider;
            }
            (gain > self.settings.fair_trade * loss).then_some((gain / loss, here.shape))
        };
        let trades = (1..=self.settings.most_traded).filter_map(trading);
        trades.max_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, shape)| shape)
    }

    /// The yield of a neighbor, which `wide` has and `narrow` lacks.
    fn yield_of(&self, influence: &Influence, narrow: &Strip, wide: &Strip) -> f64 {
        let by_front = match wide.shape.scheme.working().ties_to_the_future(influence.neighbor) {
            true => {
                self.settings.front_credit * self.length_yield * (wide.log_front - narrow.log_front)
            }
            false => 0.0,
        };
        (influence.bits + by_front.min(influence.bits))
            / (wide.log_work - narrow.log_work).max(self.settings.least_cost)
    }

    /// The strip less the neighbor that yields least, if that is idle.
    fn without_idlest(&self, here: &Strip) -> Option<Strip> {
        let dropping = |influence: &Influence| {
            let mut shape = here.shape.clone();
            shape.neighbors.remove(shape.neighbors.binary_search(&influence.neighbor).ok()?);
            let narrower = self.strip(shape).filter(|strip| !strip.shape.neighbors.is_empty())?;
            let own_yield = self.yield_of(influence, &narrower, here);
            // Without it, a context may be a dead end.
            let is_valid = || {
                Contexts::new(&here.shape.scheme, &narrower.shape.neighbors, self.limits).is_ok()
            };
            (own_yield < self.settings.idle * self.length_yield && is_valid())
                .then_some((own_yield, narrower))
        };
        let idle: Vec<_> = self.influences.par_iter().filter_map(dropping).collect();
        idle.into_iter().min_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, narrower)| narrower)
    }

    /// The strip with the best new neighbor if that should yield more than a longer one, or else that.
    fn next(&self, here: &Strip, base: &Shape, must_lengthen: bool) -> Option<Strip> {
        let longer = moves::lengthened(&here.shape).and_then(|shape| self.fitting(shape));
        if must_lengthen && longer.is_some() {
            return longer;
        }
        // At the limit, any neighbor that gains is better than none.
        let least = if longer.is_some() { self.length_yield } else { 0.0 };
        let best = self.best_wider(here, base).filter(|(own_yield, _)| *own_yield > least);
        best.map(|(_, wider)| wider).or(longer)
    }

    /// The strip with the new neighbor that should yield most, and that yield.
    fn best_wider(&self, here: &Strip, base: &Shape) -> Option<(f64, Strip)> {
        if here.shape.neighbors.len() == MAX_NEIGHBORS {
            return None;
        }
        let mut new = self.influences.to_vec();
        new.retain(|one| {
            [base, &here.shape].iter().all(|it| !it.neighbors.contains(&one.neighbor))
        });
        new.sort_by(|a, b| b.bits.total_cmp(&a.bits));
        new.truncate(self.settings.cells_sized);
        let adding = |influence: &Influence| {
            let wider = self.fitting(here.shape.with_neighbor(influence.neighbor))?;
            Some((self.yield_of(influence, here, &wider), wider))
        };
        let wider: Vec<_> = new.par_iter().filter_map(adding).collect();
        wider.into_iter().max_by(|(a, _), (b, _)| a.total_cmp(b))
    }

    fn fitting(&self, shape: Shape) -> Option<Strip> {
        self.strip(shape).filter(|strip| strip.patterns <= self.most_patterns)
    }

    /// `None` unless it is a strip whose patterns can be counted.
    fn strip(&self, mut shape: Shape) -> Option<Strip> {
        let Form::Strip { length, skew } = shape.window.form else { return None };
        let count = |cells: &[Cell]| shape.scheme.count(cells, self.limits).ok();
        let layout = Layout::new(&shape.neighbors, &shape.window).ok()?;
        let patterns = count(&layout.boundary)?;
        let work = patterns * (WORK_PER_PATTERN + WORK_PER_PATTERN_AND_CELL * f64::from(length))
            + WORK_PER_CONTEXT * count(&by_columns(shape.neighbors.iter().copied()))?;

        // The skew with the largest front is mostly the best. Of equals, the last wins.
        let skews = [skew.checked_sub(1), Some(skew + 1), Some(skew)].into_iter().flatten();
        let front = |skew: u32| Some((count(&layout.front(row_shift(skew)))?, skew));
        let (front, skew) = skews.filter_map(front).max_by(|(a, _), (b, _)| a.total_cmp(b))?;
        shape.window.form = Form::Strip { length, skew };
        Some(Strip { shape, patterns, log_work: libm::log(work), log_front: libm::log(front) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Config;
    use crate::design::least_shape;

    #[test]
    fn a_leap_drops_what_is_idle_adds_what_pays_and_lengthens_within_the_limit() {
        let config = "constraint.name = 'hard-square'\nencoder.neighbors = '#./##/#o'";
        let config: Config = config.parse().unwrap();
        let (limits, settings) = (&Limits::none(), &LeapSettings::default());
        let mut base = least_shape(&config.given, &config.given.scheme, limits);
        base.window.form = Form::Strip { length: 6, skew: 0 };
        let influences = [(-2, -1, 1e-9), (-1, -1, 1e-3), (-1, 1, 1e-3), (0, -2, 1e-7)]
            .map(|(row, column, bits)| Influence { neighbor: Cell::new(row, column), bits });
        let leap = |most_patterns| {
            let planner = Planner {
                influences: &influences,
                length_yield: 1e-4,
                must_lengthen: false,
                most_patterns,
                settings,
                limits,
            };
            planner.path(&base).pop().unwrap()
        };
        let (free, capped) = (leap(f64::INFINITY), leap(130.0));
        let expected = [(-1, -1), (-1, 0), (-1, 1), (0, -1)].map(|(i, j)| Cell::new(i, j));
        assert!(free.neighbors == expected && length(&free) > length(&capped));
        assert!((80.0..=130.0).contains(&capped.patterns(limits).unwrap()));
    }
}
