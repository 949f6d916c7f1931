//! Several moves at once, chosen by their predicted worth, so that one search takes them all.
//!
//! A strip's bound falls short of the capacity for two reasons. The coins lack information, and
//! the base's [`Diagnosis`] says how much each cell has. And the LP's adversary has room, which a
//! longer strip takes away. So a leap drops the neighbors that are worth far less than a longer
//! strip, adds the cells that are worth more, and otherwise lengthens the strip. At the limit on
//! patterns, it trades length for neighbors.

use rayon::prelude::*;

use super::moves;
use crate::constraint::diagram::Diagram;
use crate::encoder::{Contexts, MAX_NEIGHBORS};
use crate::grid::{Cell, by_columns};
use crate::tune::{Bounded, Diagnosis, Influence, Shape};
use crate::window::{Form, Layout};

/// A leap aims to multiply the work by this. Shorter ones waste more on the way to a size, and
/// longer ones pass it by more. The sum is least near e.
const STRIDE: f64 = 2.6;
/// It multiplies the work by at least this, if it can.
const LEAST_STRIDE: f64 = 1.35;
/// A longer strip is worth at least this part of the window's loss.
const OF_WINDOW_LOSS: f64 = 0.5;
/// A neighbor that widens the front confines the adversary too, this part as well as length does.
const OF_LENGTH: f64 = 0.5;
/// A neighbor has stopped paying below this part of a longer strip's worth.
const IDLE: f64 = 0.3;
/// At the limit, up to this many cells are traded for neighbors that promise this part of their worth.
const MOST_TRADED: u32 = 2;
const FAIR_TRADE: f64 = 0.15;
/// The cost of a neighbor that adds no patterns.
const LEAST_COST: f64 = 0.05;
/// The cells that are sized for each move of a leap.
const CELLS_SIZED: usize = 8;
// The work of an evaluation, near enough to compare shapes with no plan of either.
const WORK_PER_PATTERN: f64 = 6.0;
const WORK_PER_PATTERN_AND_CELL: f64 = 0.7;
const WORK_PER_CONTEXT: f64 = 60.0;

/// What lengthening the strip has been worth. While a strip is short, the coins give up rate to
/// keep the window's loss small, and only this shows what is to be had.
#[derive(Clone, Copy, Debug)]
pub struct Lengthening {
    /// That of the last cell, and that which is expected of the next.
    pub last_worth: f64,
    pub next_worth: f64,
    /// Steps since the last cell.
    pub age: u32,
}

impl Lengthening {
    pub const FIRST: Self = Self { last_worth: 1.0, next_worth: 0.5, age: 0 };
    /// The worth falls from cell to cell as it did last time, within these factors.
    const FALLS: (f64, f64) = (0.05, 0.5);
    /// What is left of the expected worth after a step that did not lengthen.
    const FADING: f64 = 0.4;
    /// A leap lengthens whatever is expected, after this many steps that did not.
    const OVERDUE: u32 = 3;
    /// The least part of a step's gain that is put down to its length.
    const LEAST_PART: f64 = 0.02;

    /// After a step that had this worth.
    pub fn after(self, from: &Bounded, to: &Bounded, worth: f64) -> Self {
        let (old, new) = (&from.candidate.shape, &to.candidate.shape);
        let cells = length(new).saturating_sub(length(old));
        if cells == 0 {
            let age = self.age.saturating_add(1);
            return Self { next_worth: Self::FADING * self.next_worth, age, ..self };
        }
        let is_added = |one: &&Influence| {
            new.neighbors.contains(&one.neighbor) && !old.neighbors.contains(&one.neighbor)
        };
        let influences = to.diagnosis.iter().flat_map(|diagnosis| &diagnosis.influences);
        let by_neighbors: f64 = influences.filter(is_added).map(|one| one.bits).sum();
        let gain = to.value() - from.value().max(0.0);
        let part = (1.0 - by_neighbors / gain.max(f64::MIN_POSITIVE)).max(Self::LEAST_PART);
        let (fastest, slowest) = Self::FALLS;
        let last_worth = worth * part * libm::pow(slowest, f64::from(cells - 1));
        let fall = (last_worth / self.last_worth).max(fastest).min(slowest);
        Self { last_worth, next_worth: last_worth * fall, age: 0 }
    }

    /// The worth that the next cell promises.
    pub fn promise(self, diagnosis: &Diagnosis) -> f64 {
        self.next_worth.max(OF_WINDOW_LOSS * diagnosis.window_loss)
    }

    pub fn is_overdue(self) -> bool {
        self.age >= Self::OVERDUE
    }
}

fn length(shape: &Shape) -> u32 {
    if let Form::Strip { length, .. } = shape.window.form { length } else { 0 }
}

/// What a leap is planned from.
pub struct Planner<'a> {
    /// Empty if the neighbors are to stay.
    pub influences: &'a [Influence],
    /// What a longer strip promises.
    pub length_worth: f64,
    pub must_lengthen: bool,
    pub most_patterns: f64,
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
        let Some(mut here) = Strip::of(base.clone()) else { return Vec::new() };
        let least = here.log_work + libm::log(LEAST_STRIDE);
        let goal = here.log_work + libm::log(STRIDE);
        while let Some(narrower) = self.without_idlest(&here) {
            here = narrower;
        }
        let mut path = Vec::new();
        while let Some(next) = self.next(&here, base, self.must_lengthen && path.is_empty()) {
            if here.log_work > least && next.log_work - goal > goal - here.log_work {
                break;
            }
            path.push(next.shape.clone());
            here = next;
        }
        path
    }

    /// A shorter strip with more neighbors, for one that is at the limit. No later step can make up
    /// for a leap that misjudged the two, so a trade is worth measuring on a small promise.
    pub fn trade(&self, base: &Shape) -> Option<Shape> {
        let full = Strip::of(base.clone())?;
        let trading = |cells: u32| {
            let mut here = Strip::of(moves::shortened(base, cells)?)?;
            let loss = self.length_worth * (full.log_work - here.log_work);
            let mut gain = 0.0;
            while let Some((worth, wider)) =
                self.best_wider(&here, base).filter(|best| best.0 > 0.0)
            {
                gain += worth * (wider.log_work - here.log_work).max(LEAST_COST);
                here = wider;
            }
            (gain > FAIR_TRADE * loss).then_some((gain / loss, here.shape))
        };
        let trades = (1..=MOST_TRADED).filter_map(trading);
        trades.max_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, shape)| shape)
    }

    /// The worth of a neighbor, which `wide` has and `narrow` lacks.
    fn worth(&self, influence: &Influence, narrow: &Strip, wide: &Strip) -> f64 {
        let by_front = match wide.shape.scheme.working().ties_to_the_future(influence.neighbor) {
            true => OF_LENGTH * self.length_worth * (wide.log_front - narrow.log_front),
            false => 0.0,
        };
        (influence.bits + by_front.min(influence.bits))
            / (wide.log_work - narrow.log_work).max(LEAST_COST)
    }

    /// The strip less the neighbor that is worth least, if that has stopped paying.
    fn without_idlest(&self, here: &Strip) -> Option<Strip> {
        let dropping = |influence: &Influence| {
            let mut shape = here.shape.clone();
            shape.neighbors.remove(shape.neighbors.binary_search(&influence.neighbor).ok()?);
            let narrower = Strip::of(shape).filter(|strip| !strip.shape.neighbors.is_empty())?;
            let worth = self.worth(influence, &narrower, here);
            // Without it, a context may be a dead end.
            let is_valid = || Contexts::new(&here.shape.scheme, &narrower.shape.neighbors).is_ok();
            (worth < IDLE * self.length_worth && is_valid()).then_some((worth, narrower))
        };
        let idle: Vec<_> = self.influences.par_iter().filter_map(dropping).collect();
        idle.into_iter().min_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, narrower)| narrower)
    }

    /// The strip with the best new neighbor if that promises more than a longer one, or else that.
    fn next(&self, here: &Strip, base: &Shape, must_lengthen: bool) -> Option<Strip> {
        let longer = moves::lengthened(&here.shape).and_then(|shape| self.fitting(shape));
        if must_lengthen && longer.is_some() {
            return longer;
        }
        // At the limit, any neighbor that gains is better than none.
        let least = if longer.is_some() { self.length_worth } else { 0.0 };
        let best = self.best_wider(here, base).filter(|(worth, _)| *worth > least);
        best.map(|(_, wider)| wider).or(longer)
    }

    /// The strip with the new neighbor that is worth most, and that worth.
    fn best_wider(&self, here: &Strip, base: &Shape) -> Option<(f64, Strip)> {
        if here.shape.neighbors.len() == MAX_NEIGHBORS {
            return None;
        }
        let mut new = self.influences.to_vec();
        new.retain(|one| {
            [base, &here.shape].iter().all(|it| !it.neighbors.contains(&one.neighbor))
        });
        new.sort_by(|a, b| b.bits.total_cmp(&a.bits));
        new.truncate(CELLS_SIZED);
        let adding = |influence: &Influence| {
            let wider = self.fitting(here.shape.with_neighbor(influence.neighbor))?;
            Some((self.worth(influence, here, &wider), wider))
        };
        let wider: Vec<_> = new.par_iter().filter_map(adding).collect();
        wider.into_iter().max_by(|(a, _), (b, _)| a.total_cmp(b))
    }

    fn fitting(&self, shape: Shape) -> Option<Strip> {
        Strip::of(shape).filter(|strip| strip.patterns <= self.most_patterns)
    }
}

impl Strip {
    /// `None` unless it is a strip whose patterns can be counted.
    fn of(mut shape: Shape) -> Option<Self> {
        let Form::Strip { length, skew } = shape.window.form else { return None };
        let count =
            |cells: &[Cell]| Some(Diagram::new(shape.scheme.working(), cells).ok()?.count());
        let layout = Layout::new(&shape.neighbors, &shape.window).ok()?;
        let patterns = count(&layout.boundary)?;
        let work = patterns * (WORK_PER_PATTERN + WORK_PER_PATTERN_AND_CELL * f64::from(length))
            + WORK_PER_CONTEXT * count(&by_columns(shape.neighbors.iter().copied()))?;

        // The skew with the largest front is mostly the best. Of equals, the last wins.
        let skews = [skew.checked_sub(1), Some(skew + 1), Some(skew)].into_iter().flatten();
        let front = |skew: u32| Some((count(&layout.front(Cell::new(1, -(skew as i32))))?, skew));
        let (front, skew) = skews.filter_map(front).max_by(|(a, _), (b, _)| a.total_cmp(b))?;
        shape.window.form = Form::Strip { length, skew };
        Some(Self { shape, patterns, log_work: libm::log(work), log_front: libm::log(front) })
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
        let mut base = least_shape(&config.given, &config.given.scheme);
        base.window.form = Form::Strip { length: 6, skew: 0 };
        let influences = [(-2, -1, 1e-9), (-1, -1, 1e-3), (-1, 1, 1e-3), (0, -2, 1e-7)]
            .map(|(row, column, bits)| Influence { neighbor: Cell::new(row, column), bits });
        let leap = |most_patterns| {
            let planner = Planner {
                influences: &influences,
                length_worth: 1e-4,
                must_lengthen: false,
                most_patterns,
            };
            planner.path(&base).pop().unwrap()
        };
        let (free, capped) = (leap(f64::INFINITY), leap(130.0));
        let expected = [(-1, -1), (-1, 0), (-1, 1), (0, -1)].map(|(i, j)| Cell::new(i, j));
        assert!(free.neighbors == expected && length(&free) > length(&capped));
        assert!(Strip::of(capped).is_some_and(|strip| (80.0..=130.0).contains(&strip.patterns)));
    }
}
