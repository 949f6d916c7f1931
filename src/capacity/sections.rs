//! Strips of ever wider cross-sections, and the bounds and the estimate that their rates give.

use rustc_hash::FxHashMap;

use crate::base::limits::Limits;
use crate::constraint::Subshift;
use crate::grid::{AXES, Cell, Cuboid};
use crate::transfer::{Matrix, Section, perron};

const MAX_WIDTH: u32 = 64;
/// With more cells in a cross-section, an eigenvalue could overflow.
const MAX_CELLS: usize = 128;
/// Widths over which an estimate must hold still, and how still it must be to end the work.
const RECENT: usize = 3;
const SETTLED: f64 = 3e-8;

/// The bits to which a row's rate is solved.
const ACCURACY: f64 = 1e-8;
/// More than the relative error of a sum of the weights' logarithms.
const ROUNDING: f64 = 1e-12;

/// The bits that each row of a strip adds.
#[derive(Clone, Copy)]
struct GrowthRate {
    at_most: f64,
    estimate: f64,
    dies_out: bool,
    states: usize,
}

pub struct UpperBound {
    /// Minus infinity if there is no large legal array.
    pub value: f64,
    pub from_cylinder: bool,
    pub section: Cuboid,
}

pub struct Estimate {
    pub value: f64,
    pub spread: f64,
}

impl Estimate {
    pub fn is_settled(&self) -> bool {
        self.spread < SETTLED
    }

    pub fn is_met_by(&self, bound: f64) -> bool {
        self.is_settled() && bound - self.value < SETTLED
    }
}

/// Free strips, or cylinders, of one constraint.
pub struct Strips<'a> {
    constraint: &'a Subshift,
    wrap: [bool; AXES],
    /// The steps in width over which differences are taken for the estimate.
    steps: &'a [i32],
    max_states: usize,
    limits: &'a Limits,
    /// The cross-sections that have been solved, each a little wider than the last.
    sections: Vec<Cuboid>,
    /// Their rates, and those of the narrower ones that the estimate needs.
    rates: FxHashMap<Cuboid, GrowthRate>,
}

impl<'a> Strips<'a> {
    pub fn new(
        constraint: &'a Subshift,
        wrap: [bool; AXES],
        steps: &'a [i32],
        max_states: usize,
        limits: &'a Limits,
    ) -> Self {
        Self {
            constraint,
            wrap,
            steps,
            max_states,
            limits,
            sections: Vec::new(),
            rates: FxHashMap::default(),
        }
    }

    fn is_free(&self) -> bool {
        !self.wrap.contains(&true)
    }

    /// The steps along a cross-section's axes.
    fn axes(&self) -> impl DoubleEndedIterator<Item = Cell> + Clone + use<> {
        Cell::units(self.constraint.dimension() - 1)
    }

    /// Widens along each axis in turn, until `enough` or until the states are too many.
    pub fn widen(&mut self, enough: impl Fn(&Self) -> bool) {
        // Calkin and Wilf's bound holds for even circumferences only.
        let strides: Cell = self.wrap.map(|wraps| if wraps { 2 } else { 1 }).into();
        let mut section = Cuboid { sides: strides };
        let mut last_states = None;
        for axis in self.axes().cycle() {
            let Some(rate) = self.solve(section) else { return };
            self.sections.push(section);
            section.sides = section.sides + axis.zip(strides, |along, stride| along * stride);
            let next_states =
                last_states.replace(rate.states).map_or(0, |last| rate.states * rate.states / last);
            let is_widest = next_states > self.max_states
                || section.sides.reach() > MAX_WIDTH
                || section.volume() > MAX_CELLS;
            if is_widest || rate.dies_out || enough(self) {
                return;
            }
        }
    }

    fn solve(&mut self, section: Cuboid) -> Option<GrowthRate> {
        let of_estimates = self.steps.iter().flat_map(|&step| self.terms(section, step));
        let needed = if self.is_free() { of_estimates.collect() } else { vec![(section, 1.0)] };
        for (part, _) in needed {
            if !self.rates.contains_key(&part) {
                self.rates.insert(part, self.growth_rate(part)?);
            }
        }
        Some(self.rates[&section])
    }

    /// `None` if it is too large, or is stopped.
    fn growth_rate(&self, Cuboid { sides }: Cuboid) -> Option<GrowthRate> {
        let section = Section { sides, wraps: self.wrap };
        let matrix =
            Matrix::new(self.constraint, section, self.max_states as f64, self.limits).ok()?;
        let solved = perron::solve(&matrix, true, ACCURACY, self.limits).ok()?;
        let (at_most, dies_out) = (solved.evidence.bits(true), solved.dies_out);
        let estimate = solved.estimate.min(at_most);
        Some(GrowthRate { at_most, estimate, dies_out, states: matrix.widest })
    }

    /// The sections whose rates, with these weights, sum to what a cell of the far corner adds. That
    /// is the difference along every axis at once, in which the faces' own rates cancel.
    fn terms(&self, section: Cuboid, step: i32) -> Vec<(Cuboid, f64)> {
        let mut terms = vec![(section, 1.0)];
        for axis in self.axes() {
            let along = |&(whole, weight): &(Cuboid, f64)| {
                let narrower = whole.sides.zip(axis, |side, along| (side - step * along).max(0));
                let weight = weight / f64::from((whole.sides - narrower).reach().max(1));
                [(whole, weight), (Cuboid { sides: narrower }, -weight)]
            };
            terms = terms.iter().flat_map(along).collect();
        }
        terms.retain(|(part, _)| part.volume() > 0);
        terms
    }

    /// The most bits for each cell that the weights can add, where they cross the free sides of a section.
    fn crossing(&self, section: Cuboid) -> f64 {
        let free = AXES + 1 - self.constraint.dimension()..AXES;
        let of_outline = |(cells, bits): (&[Cell], f64)| {
            let (sides, spans) =
                (section.sides.axes(), Cuboid::around(cells.iter().copied()).sides.axes());
            let inside = |axis: usize| {
                f64::from((sides[axis] + 1 - spans[axis]).max(0)) / f64::from(sides[axis])
            };
            bits * (1.0 + ROUNDING
                - free.clone().filter(|&axis| !self.wrap[axis]).map(inside).product::<f64>())
        };
        self.constraint.weights().tops().map(of_outline).sum()
    }

    pub fn bounds(&self) -> impl Iterator<Item = UpperBound> {
        self.sections.iter().map(|&section| UpperBound {
            value: match self.rates[&section] {
                GrowthRate { dies_out: true, .. } => f64::NEG_INFINITY,
                rate => rate.at_most / section.volume() as f64 + self.crossing(section),
            },
            from_cylinder: !self.is_free(),
            section,
        })
    }

    /// The estimate from free strips.
    pub fn estimate(&self) -> Option<Estimate> {
        self.steps
            .iter()
            .filter_map(|&step| self.estimate_over(step))
            .min_by(|a, b| a.spread.total_cmp(&b.spread))
    }

    fn estimate_over(&self, step: i32) -> Option<Estimate> {
        let gain = |&section: &Cuboid| -> f64 {
            self.terms(section, step)
                .iter()
                .map(|(part, weight)| weight * self.rates[part].estimate)
                .sum()
        };
        let (widest, narrower) = self.sections.split_last()?;
        let value = gain(widest);
        // A strip narrower than the forbidden patterns says nothing of them.
        let first_axis = AXES - self.constraint.dimension();
        let span = self.constraint.span().sides.axes();
        let holds_them = |section: &Cuboid| {
            (first_axis + 1..AXES).all(|axis| section.sides.axes()[axis] >= span[axis])
        };
        let spread = match narrower.last_chunk::<RECENT>() {
            Some(recent) if holds_them(&recent[0]) => {
                recent.iter().map(|section| (gain(section) - value).abs()).fold(0.0, f64::max)
            }
            _ => f64::INFINITY,
        };
        Some(Estimate { value, spread })
    }
}
