//! Comparisons of ever wider sections, as a space for the strategies.
//!
//! A *family* fixes every side but the last, and how much narrower a lower bound's sections are. A move
//! goes to the next size of the same family, or of one beside it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::comparison::{Compared, Comparison};
use super::mirrors::{self, least_width};
use super::section::{MAX_CELLS, Section, across};
use super::size::Sizes;
use super::{orbits, telling};
use crate::Result;
use crate::base::limits::Limits;
use crate::base::settings::settings;
use crate::constraint::Constraint;
use crate::encoder::{Scheme, scans};
use crate::grid::AXES;
use crate::strategy::{GrowthSettings, Offer, Plateau, Prior, Solved, Space};

settings! {
    /// How sections widen. [`Prior`] defines the terms.
    pub struct WideningSettings {
        /// A move multiplies the work by at least this.
        least_stride: f64 = 1.7,
        /// The recovery of a move.
        recovery: f64 = 0.25,
        /// When it is good enough.
        good_enough: f64 = 0.3,
        /// The finest tolerance. Rounding costs about as much.
        finest: f64 = 2e-13,
    }
}

/// A rung for each axis. An upper bound's side is 2 on the first, and 2 more on each next one. A lower
/// bound's narrower side rises by 2 on every other rung, and its free section is 1 wider, or on an odd
/// rung 2. The last axis keeps only whether its rung is odd.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Family([u8; AXES]);

impl Solved for Compared {
    type Shape = Comparison;
    type Move = Family;
    type Trend = ();

    fn shape(&self) -> &Comparison {
        &self.comparison
    }

    fn score(&self) -> f64 {
        if self.comparison.is_upper() { -self.value() } else { self.value() }
    }

    fn work(&self) -> f64 {
        self.work
    }
}

/// The comparisons of one side, with up to a number of states in a section.
pub struct Widening<'a> {
    is_upper: bool,
    scans: Vec<Mirrored>,
    most_states: f64,
    growth: &'a GrowthSettings,
    settings: &'a WideningSettings,
    limits: &'a Limits,
}

/// A scan whose sections have a mirror along every axis.
struct Mirrored {
    scheme: Arc<Scheme>,
    /// For each axis, the least narrower side of a lower bound.
    least_widths: [i32; AXES],
    sizes: Sizes,
}

impl Mirrored {
    fn new(scheme: Arc<Scheme>, limits: &Limits) -> Result<Option<Self>> {
        let constraint = scheme.working();
        let Some(mirrors) = mirrors::all(constraint, limits)? else { return Ok(None) };
        let mut least_widths = [1; AXES];
        across(constraint.dimension())
            .zip(&mirrors)
            .for_each(|(axis, own)| least_widths[axis] = least_width(own));
        let sizes = Sizes::new(constraint.clone(), orbits::of(constraint, limits)?, limits.clone());
        Ok(Some(Self { scheme, least_widths, sizes }))
    }

    fn axes(&self) -> std::ops::Range<usize> {
        across(self.scheme.working().dimension())
    }

    fn steps(&self) -> &[crate::grid::Cell] {
        self.scheme.scan().steps(self.scheme.working().dimension())
    }
}

impl<'a> Widening<'a> {
    /// A space with no scan yet.
    pub fn new(
        is_upper: bool,
        most_states: f64,
        growth: &'a GrowthSettings,
        settings: &'a WideningSettings,
        limits: &'a Limits,
    ) -> Self {
        Self { is_upper, scans: Vec::new(), most_states, growth, settings, limits }
    }

    /// Takes in the scans of some comparisons.
    pub fn include<'c>(
        &mut self,
        constraint: &Constraint,
        comparisons: impl Iterator<Item = &'c Comparison>,
    ) -> Result<()> {
        for comparison in comparisons {
            if self.scan_of(comparison).is_none() {
                self.scans.extend(Mirrored::new(comparison.scheme(constraint)?, self.limits)?);
            }
        }
        Ok(())
    }

    /// Takes in each scan in which this side has a bound, and gives its least comparison.
    pub fn starts(&mut self, constraint: &Constraint) -> Result<Vec<Comparison>> {
        if constraint.hidden().require_choice().is_err() {
            return Ok(Vec::new());
        }
        for scheme in scans::distinct(&Scheme::plain(constraint), self.limits)? {
            let Some(scan) = Mirrored::new(scheme, self.limits)? else { continue };
            if self.is_upper || telling::find(&scan.scheme, self.limits)?.is_some() {
                self.scans.push(scan);
            }
        }
        let least = self.scans.iter().map(|scan| self.comparison(scan, Family::default()));
        Ok(least.filter(|start| self.work_of(start).is_some()).collect())
    }

    /// The work that is predicted for a comparison, unless that is past the limits.
    pub fn work_of(&self, comparison: &Comparison) -> Option<f64> {
        let sizes = &self.scan_of(comparison)?.sizes;
        let work = |&section: &Section| {
            let size = sizes.of(section).filter(|size| size.states <= self.most_states.min(1e9))?;
            self.limits.has_room_for(size.bytes()).then(|| size.work())
        };
        comparison.sections.iter().map(work).sum()
    }

    fn scan_of(&self, comparison: &Comparison) -> Option<&Mirrored> {
        self.scans.iter().find(|scan| scan.steps() == comparison.steps)
    }

    /// The rung of a comparison along each axis, the last one's too.
    fn rungs(&self, scan: &Mirrored, Comparison { sections, .. }: &Comparison) -> [u8; AXES] {
        let rung = |axis: usize| match sections[0].side(axis) {
            _ if !scan.axes().contains(&axis) => 0,
            side if self.is_upper => side / 2 - 1,
            side => side - 1 - scan.least_widths[axis],
        };
        std::array::from_fn(|axis| rung(axis) as u8)
    }

    /// The first section of the comparison on some rungs.
    fn widest(&self, scan: &Mirrored, Family(rungs): Family) -> Section {
        scan.axes().fold(Section::least(), |section, axis| match i32::from(rungs[axis]) {
            rung if self.is_upper => section.with_ring(axis, 2 * rung + 2),
            rung => section.with_side(axis, scan.least_widths[axis] + rung + 1),
        })
    }

    fn comparison(&self, scan: &Mirrored, rungs: Family) -> Comparison {
        let wide = self.widest(scan, rungs);
        let work = |section| scan.sizes.of(section).map_or(f64::INFINITY, |size| size.work());
        let states = |section| scan.sizes.of(section).map_or(f64::INFINITY, |size| size.states);
        // A section's later sides wrap, and grow in turn for as long as it costs no more than the free one.
        let narrower = |axis: usize| {
            let free = wide.with_side(axis, wide.side(axis) - 1 - i32::from(rungs.0[axis] % 2));
            let mut section = (axis + 1..AXES).fold(free, |own, later| own.with_ring(later, 2));
            for later in (axis + 1..AXES).rev().cycle() {
                let longer = section.with_side(later, section.side(later) + 2);
                if !(work(longer) < work(wide) && states(longer) <= self.most_states) {
                    break;
                }
                section = longer;
            }
            section
        };
        let others = scan.axes().filter(|_| !self.is_upper).map(narrower);
        Comparison {
            steps: scan.steps().to_vec(),
            sections: [wide].into_iter().chain(others).collect(),
        }
    }

    /// A family's least comparison whose first section takes so much work, and has no side longer than its last.
    fn next_of(&self, scan: &Mirrored, Family(mut rungs): Family, least_work: f64) -> Comparison {
        let is_short = |rungs| {
            let wide = self.widest(scan, Family(rungs));
            let is_cheap = scan.sizes.of(wide).is_some_and(|size| size.work() < least_work);
            is_cheap || wide.sides.column < wide.sides.reach() as i32 - i32::from(!self.is_upper)
        };
        while usize::from(rungs[AXES - 1]) < MAX_CELLS && is_short(rungs) {
            rungs[AXES - 1] += if self.is_upper { 1 } else { 2 };
        }
        self.comparison(scan, Family(rungs))
    }
}

impl Space<Compared> for Widening<'_> {
    fn settings(&self) -> &GrowthSettings {
        self.growth
    }

    fn tolerance(&self) -> f64 {
        self.settings.finest
    }

    fn offers(&self, base: &Compared) -> Vec<Offer<Compared>> {
        let Some(scan) = self.scan_of(&base.comparison) else { return Vec::new() };
        let Some(size) = scan.sizes.of(base.comparison.sections[0]) else { return Vec::new() };
        let mut own = self.rungs(scan, &base.comparison);
        own[AXES - 1] %= if self.is_upper { 1 } else { 2 };
        let with = |axis: usize, rung: u8| {
            Family(std::array::from_fn(|at| if at == axis { rung } else { own[at] }))
        };
        let mut families = vec![Family(own)];
        families.extend((!self.is_upper).then(|| with(AXES - 1, 1 - own[AXES - 1])));
        for (axis, rung) in own.into_iter().enumerate().take(AXES - 1).skip(scan.axes().start) {
            let changes: &[i8] = if self.is_upper { &[1] } else { &[1, 2] };
            families.extend(
                changes.iter().filter_map(|&by| Some(with(axis, rung.checked_add_signed(by)?))),
            );
        }
        let WideningSettings { least_stride, recovery, good_enough, .. } = *self.settings;
        let offer = |change: Family| {
            let plateau = if change == Family(own) { Plateau::Longer } else { Plateau::Never };
            let prior = Prior {
                optimism: 1.0,
                recovery,
                trust: 1.0,
                good_enough,
                measured_below: 0.0,
                plateau,
            };
            Offer { change, shape: self.next_of(scan, change, least_stride * size.work()), prior }
        };
        families.into_iter().map(offer).collect()
    }

    fn work(&self, _: &Compared, comparison: &Comparison) -> Option<f64> {
        self.work_of(comparison)
    }
}
