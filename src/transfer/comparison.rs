//! The sections that one bound compares, and that bound.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::matrix::Matrix;
use super::mirrors::{self, least_width};
use super::perron::{self, Evidence, Solved};
use super::section::{Section, across};
use super::strip::rows_held;
use crate::Result;
use crate::base::limits::Limits;
use crate::base::rounding::{FINEST_PLACES, STORED_PLACES, round_down, round_up};
use crate::constraint::Constraint;
use crate::constraint::classes::Classes;
use crate::constraint::symmetry::Motion;
use crate::encoder::Scheme;
use crate::grid::{AXES, Cell, Packing, Scan};

/// Any lower bound under this is as good as another, since no weights have so low a floor.
const LOWEST: f64 = -400.0;

/// An upper bound has one section, which wraps along every axis. A lower bound has a free one, and
/// then for each axis one that is narrower along that, and wraps along the later ones.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Comparison {
    /// The scan's step along each axis.
    pub steps: Vec<Cell>,
    pub sections: Vec<Section>,
}

/// A comparison, with the evidence for each of its sections. A copy shares its long vectors.
#[derive(Clone, Debug)]
pub struct Compared {
    pub comparison: Comparison,
    pub evidence: Vec<Evidence>,
    /// In bits per cell.
    pub tolerance: f64,
    /// That which was predicted for it.
    pub work: f64,
}

impl Comparison {
    pub fn is_upper(&self) -> bool {
        self.sections.len() == 1
    }

    /// Whether a section's eigenvalue is to be bounded from above.
    pub fn is_from_above(&self, place: usize) -> bool {
        self.is_upper() || place > 0
    }

    /// The constraint's hidden form in these coordinates.
    pub fn scheme(&self, constraint: &Constraint) -> Result<Arc<Scheme>> {
        Scheme::new(constraint, Scan::new(&self.steps)?, Classes::singletons(constraint))
    }

    /// Builds one section's matrix, and bounds its eigenvalue to a tolerance on the whole bound.
    pub fn solve(
        &self,
        place: usize,
        scheme: &Scheme,
        tolerance: f64,
        most_states: f64,
        limits: &Limits,
    ) -> Result<Solved> {
        let matrix = Matrix::new(scheme.working(), self.sections[place], most_states, limits)?;
        let cells = if self.is_upper() { self.sections[0].cuboid().volume() } else { 1 };
        perron::solve(&matrix, self.is_from_above(place), tolerance * cells as f64, limits)
    }

    /// Whether one that was read from a file is valid for a constraint, as its checker would ask.
    pub fn fits(&self, constraint: &Constraint, limits: &Limits) -> bool {
        let dimension = constraint.dimension();
        let scheme =
            (self.steps.len() == dimension).then(|| self.scheme(constraint).ok()).flatten();
        let Some(mirrors) = scheme.and_then(|own| mirrors::all(own.working(), limits).ok()?) else {
            return false;
        };
        let Some((wide, narrow)) = self.sections.split_first() else { return false };
        let is_narrower = |((own, mirror), axis): ((&Section, _), usize)| {
            let keeps_earlier = (0..axis).all(|at| own.side(at) == wide.side(at));
            let width = own.side(axis);
            keeps_earlier
                && !own.wraps[..=axis].contains(&true)
                && width < wide.side(axis)
                && width % 2 == least_width(mirror) % 2
        };
        let is_lower = narrow.len() == mirrors.len()
            && !wide.wraps.contains(&true)
            && narrow.iter().zip(&mirrors).zip(across(dimension)).all(is_narrower);
        self.sections.iter().all(|own| own.is_valid(dimension)) && (self.is_upper() || is_lower)
    }
}

/// As in "a section of 6x6 (wrapped)".
impl fmt::Display for Comparison {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let each = self.sections.iter().map(|own| format!("{own:.*}", self.steps.len() - 1));
        let sections = each.collect::<Vec<_>>().join(" and ");
        match (self.steps.len(), self.is_upper()) {
            (2, true) => {
                write!(out, "a cylinder of circumference {}", self.sections[0].sides.column)
            }
            (2, false) => write!(out, "strips of width {sections}"),
            (_, true) => write!(out, "a section of {sections}"),
            (_, false) => write!(out, "sections of {sections}"),
        }
    }
}

impl Compared {
    /// The bound before it is rounded. A lower one may be negative.
    pub fn value(&self) -> f64 {
        let Comparison { steps, sections } = &self.comparison;
        let at_most = |place: usize, from: usize| {
            let cells: i32 = (from..AXES).map(|axis| sections[place].side(axis)).product();
            self.evidence[place].bits(true) / f64::from(cells)
        };
        if self.comparison.is_upper() {
            return at_most(0, 0);
        }
        let opened = |bits: f64, (place, axis): (usize, usize)| {
            let stride = sections[0].side(axis) - sections[place].side(axis);
            (bits - at_most(place, axis + 1)) / f64::from(stride)
        };
        let places = (1..sections.len()).zip(across(steps.len())).rev();
        places.fold(self.evidence[0].bits(false), opened).max(LOWEST)
    }

    /// The decimal places of its claim.
    pub fn places(&self) -> u32 {
        (1 + (-libm::log10(self.tolerance)).ceil() as u8 as u32).clamp(STORED_PLACES, FINEST_PLACES)
    }

    /// The figure that its certificate proves.
    pub fn claim(&self) -> f64 {
        let outward = if self.comparison.is_upper() { round_up } else { round_down };
        outward(self.value(), self.places())
    }

    /// The most states of any section.
    pub fn states(&self) -> u64 {
        self.evidence.iter().map(|own| own.states).max().unwrap_or(0)
    }

    /// The rows that each of a section's listed states holds.
    pub fn words(&self, place: usize, scheme: &Scheme) -> impl Iterator<Item = Vec<u8>> {
        let cells = rows_held(scheme.working()) * self.comparison.sections[place].cuboid().volume();
        let packing = Packing::new(scheme.working().alphabet());
        let cells = cells.min(packing.capacity());
        self.evidence[place].words.iter().map(move |&word| packing.unpack(word, cells))
    }

    /// Whether one that was read from a file is whole, as far as it has got.
    pub fn fits(&self, constraint: &Constraint, limits: &Limits) -> bool {
        let alphabet = constraint.hidden().subshift.alphabet();
        let is_whole = |own: &Evidence| {
            let is_symmetry = |one: &Motion| {
                one.order.iter().all(|&axis| axis < AXES) && one.names.len() == alphabet
            };
            own.words.len() == own.vector.len()
                && (0.0..2f64.powi(512)).contains(&own.eigenvalue)
                && own.generators.iter().all(is_symmetry)
        };
        self.comparison.fits(constraint, limits)
            && self.evidence.len() <= self.comparison.sections.len()
            && self.evidence.iter().all(is_whole)
            && self.tolerance > 0.0
            && self.work > 0.0
    }

    pub fn is_complete(&self) -> bool {
        self.evidence.len() == self.comparison.sections.len()
    }
}
