//! Height functions, by linear algebra.
//!
//! A *site* is a class at a phase. The *rise* from a cell to the next along an axis depends on the later
//! site, or on both. The rises are a height's if there is no net rise round any square of a legal block.
//! A constant for each axis, and the difference of a function of one site, always solve that. What is
//! left over is a conserved flux.

use std::collections::{BTreeMap, BTreeSet};

use super::CoverSettings;
use super::phasing::Phasing;
use crate::base::limits::Limits;
use crate::base::meter;
use crate::grid::{Cell, Cuboid};

/// What is smaller than this is taken for 0. All entries are small fractions.
const NEGLIGIBLE: f64 = 1e-7;
/// The greatest factor that is tried to make a solution whole.
const MOST_SCALE: i64 = 24;
/// The sweeps that find each site's offset.
const SWEEPS: usize = 200;

/// A phase and a class.
pub type Site = (usize, u8);
/// The number of an axis, the earlier site if the rise depends on it, and the later site.
type Step = (usize, Option<Site>, Site);

/// The legal blocks of side 2, each with its sites in raster order and its frequency.
pub struct Sites {
    pub cells: Vec<Cell>,
    pub blocks: Vec<(Vec<Site>, f64)>,
    dimension: usize,
}

/// Whole rises whose mean is about 0 along each axis.
#[derive(Clone)]
pub struct Rises {
    by_pair: bool,
    rises: BTreeMap<Step, i64>,
    /// For each site, the least that must have the same offset, and the offset. Added to a height, it
    /// makes the rises as small as they can be.
    pub offsets: BTreeMap<Site, (Site, f64)>,
    /// The root mean square of those rises.
    pub usual: f64,
}

impl Rises {
    pub fn of(&self, axis: usize, earlier: Site, later: Site) -> i64 {
        self.rises[&(axis, self.by_pair.then_some(earlier), later)]
    }
}

impl Sites {
    pub fn new(classes: &[(Vec<u8>, f64)], phasing: &Phasing, dimension: usize) -> Self {
        let cells: Vec<Cell> = Cuboid::new(&vec![2; dimension]).cells().collect();
        let at = |phase, (word, weight): &(Vec<u8>, f64)| {
            let sites =
                cells.iter().zip(word).map(|(&cell, &class)| (phasing.after(phase, cell), class));
            (sites.collect(), weight / phasing.count() as f64)
        };
        let blocks =
            (0..phasing.count()).flat_map(|phase| classes.iter().map(move |own| at(phase, own)));
        Self { blocks: blocks.collect(), cells, dimension }
    }

    /// How far apart two neighbors along each axis are in a block.
    pub fn strides(&self) -> impl Iterator<Item = (usize, usize)> + Clone + use<> {
        (0..self.dimension).map(|axis| (axis, 1 << axis))
    }

    /// Each pair of neighbors, after its axis, with its frequency.
    fn pairs(&self) -> BTreeMap<(usize, Site, Site), f64> {
        let mut pairs = BTreeMap::new();
        for (sites, weight) in &self.blocks {
            let last = sites.len() - 1;
            for (axis, stride) in self.strides() {
                *pairs.entry((axis, sites[last - stride], sites[last])).or_default() += weight;
            }
        }
        pairs
    }

    /// Independent height functions. There are none if the limits stop it.
    pub fn functions(
        &self,
        by_pair: bool,
        settings: &CoverSettings,
        limits: &Limits,
    ) -> Vec<Rises> {
        let step = |axis, earlier, later| -> Step { (axis, by_pair.then_some(earlier), later) };
        let pairs = self.pairs();
        let steps = BTreeSet::from_iter(pairs.keys().map(|&(axis, a, b)| step(axis, a, b)));
        if steps.len() > settings.most_rises {
            return Vec::new();
        }
        let unknowns: BTreeMap<Step, usize> = steps.into_iter().zip(0..).collect();
        let unknown = |axis, earlier, later| unknowns[&step(axis, earlier, later)];
        let gauges = gauges(pairs.keys().map(|&(axis, a, b)| (unknown(axis, a, b), a)));

        let mut solutions = Basis::whole(unknowns.len());
        for (sites, _) in self.blocks.iter().take_while(|_| limits.check().is_ok()) {
            let axes = self.strides().flat_map(|x| self.strides().map(move |y| (x, y)));
            for ((x, along), (y, across)) in axes.filter(|(x, y)| x < y) {
                let [a, b, c, d] = [0, along, across, along + across].map(|place| sites[place]);
                let round =
                    [unknown(x, a, b), unknown(y, b, d), unknown(y, a, c), unknown(x, c, d)];
                solutions.require(|rises| {
                    rises[round[0]] + rises[round[1]] - rises[round[2]] - rises[round[3]]
                });
            }
        }

        // One rise is set to 0 for each independent solution that is no flux.
        let mut trivial = vec![vec![0.0; unknowns.len()]; self.dimension];
        let mut differences: BTreeMap<Site, Vec<f64>> = BTreeMap::new();
        for &(axis, a, b) in pairs.keys() {
            trivial[axis][unknown(axis, a, b)] = 1.0;
            for (site, sign) in
                [(a, -1.0), (b, 1.0)].into_iter().filter(|_| gauges[&a] != gauges[&b])
            {
                let row =
                    differences.entry(gauges[&site]).or_insert_with(|| vec![0.0; unknowns.len()]);
                row[unknown(axis, a, b)] = sign;
            }
        }
        let mut trivial =
            Basis { vectors: trivial.into_iter().chain(differences.into_values()).collect() };
        for place in (0..unknowns.len()).take_while(|_| limits.check().is_ok()) {
            if trivial.require(|rises| rises[place]) {
                solutions.require(|rises| rises[place]);
            }
        }

        let is_whole = limits.check().is_ok();
        let function = |whole: Vec<i64>| {
            let rises = unknowns.iter().map(|(&own, &place)| (own, whole[place])).collect();
            Rises { by_pair, rises, offsets: BTreeMap::new(), usual: 0.0 }
                .leveled(&pairs, &gauges, settings)
        };
        let found =
            solutions.vectors.iter().filter(|_| is_whole).filter_map(|own| in_whole_numbers(own));
        found.take(settings.most_functions).map(function).collect()
    }
}

impl Rises {
    /// Takes off the simple slope that is nearest to the mean rise, and finds the offsets.
    fn leveled(
        mut self,
        pairs: &BTreeMap<(usize, Site, Site), f64>,
        gauges: &BTreeMap<Site, Site>,
        settings: &CoverSettings,
    ) -> Self {
        let mut means: BTreeMap<usize, f64> = BTreeMap::new();
        for (&(axis, a, b), weight) in pairs {
            *means.entry(axis).or_default() += weight * self.of(axis, a, b) as f64;
        }
        let error = |denominator: i64| {
            let scaled = means.values().map(|mean| mean * denominator as f64);
            scaled.map(|slope| (slope - slope.round()).abs()).sum::<f64>()
                + 0.01 * denominator as f64
        };
        let denominators = 1..=settings.most_denominator;
        let denominator = denominators.min_by(|&a, &b| error(a).total_cmp(&error(b))).unwrap_or(1);
        for ((axis, ..), rise) in &mut self.rises {
            *rise = *rise * denominator - (means[axis] * denominator as f64).round() as i64;
        }

        let numbers: BTreeMap<Site, usize> =
            BTreeSet::from_iter(gauges.values().copied()).into_iter().zip(0..).collect();
        let number = |site: Site| numbers[&gauges[&site]];
        let edge = |(&(axis, a, b), &weight): (&(usize, Site, Site), &f64)| {
            (number(a), number(b), self.of(axis, a, b) as f64, weight)
        };
        let edges: Vec<(usize, usize, f64, f64)> = pairs.iter().map(edge).collect();
        let mut offsets = vec![0.0; numbers.len()];
        for _ in 0..SWEEPS {
            meter::count(edges.len());
            let (mut pulls, mut totals) =
                (vec![0.0; offsets.len()], vec![f64::MIN_POSITIVE; offsets.len()]);
            for &(a, b, rise, weight) in &edges {
                let pull = weight * (rise + offsets[b] - offsets[a]);
                (pulls[a], totals[a]) = (pulls[a] + pull, totals[a] + weight);
                (pulls[b], totals[b]) = (pulls[b] - pull, totals[b] + weight);
            }
            // Half steps do not swing between two colors of a board.
            (0..offsets.len()).for_each(|at| offsets[at] += 0.5 * pulls[at] / totals[at]);
        }
        let square = |&(a, b, rise, weight): &(usize, usize, f64, f64)| {
            weight * (rise + offsets[b] - offsets[a]).powi(2)
        };
        self.usual = (edges.iter().map(square).sum::<f64>() / means.len() as f64).sqrt();
        self.offsets =
            gauges.iter().map(|(&site, &least)| (site, (least, offsets[number(site)]))).collect();
        self
    }
}

/// For each site, the least that a function of one site cannot tell from it, if its difference is to
/// be a rise. Those are the sites that can come before the same unknown.
fn gauges(before: impl Iterator<Item = (usize, Site)>) -> BTreeMap<Site, Site> {
    let (mut least, mut first) = (BTreeMap::new(), BTreeMap::new());
    for (unknown, site) in before {
        let own = *least.entry(site).or_insert(site);
        let other = least[first.entry(unknown).or_insert(site)];
        least
            .values_mut()
            .filter(|held| **held == own.max(other))
            .for_each(|held| *held = own.min(other));
    }
    least
}

/// Vectors that span a space.
struct Basis {
    vectors: Vec<Vec<f64>>,
}

impl Basis {
    fn whole(length: usize) -> Self {
        let unit = |one| (0..length).map(|place| f64::from(place == one)).collect();
        Self { vectors: (0..length).map(unit).collect() }
    }

    /// Keeps the part of the space on which a linear form is 0, and tells whether that is less.
    fn require(&mut self, form: impl Fn(&[f64]) -> f64) -> bool {
        meter::count(4 * self.vectors.len());
        let size = |place: &usize| form(&self.vectors[*place]).abs();
        let largest = (0..self.vectors.len()).max_by(|a, b| size(a).total_cmp(&size(b)));
        let Some(pivot) = largest.filter(|place| size(place) > NEGLIGIBLE) else { return false };
        let pivot = self.vectors.remove(pivot);
        for vector in &mut self.vectors {
            let factor = form(vector) / form(&pivot);
            if factor != 0.0 {
                meter::count(pivot.len());
                vector.iter_mut().zip(&pivot).for_each(|(entry, own)| *entry -= factor * own);
            }
        }
        true
    }
}

/// The least multiple of a vector whose entries are whole.
fn in_whole_numbers(vector: &[f64]) -> Option<Vec<i64>> {
    let least = vector
        .iter()
        .map(|entry| entry.abs())
        .filter(|&size| size > NEGLIGIBLE)
        .reduce(f64::min)?;
    (1..=MOST_SCALE).find_map(|scale| {
        let whole = |entry: &f64| {
            let scaled = entry / least * scale as f64;
            ((scaled - scaled.round()).abs() < 1e-4 && scaled.abs() < 1e4)
                .then_some(scaled.round() as i64)
        };
        vector.iter().map(whole).collect()
    })
}
