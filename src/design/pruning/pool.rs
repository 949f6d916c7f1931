//! The best prunings so far, and where the next attempt starts.

use std::sync::Arc;

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::Pruning;
use crate::constraint::Pattern;
use crate::constraint::diagram::Diagram;
use crate::encoder::{MAX_NEIGHBORS, Scheme};
use crate::grid::Cell;
use crate::tune::Shape;

/// Prunings that are kept for each scan.
const KEPT_PER_SCAN: usize = 6;
/// The part of the attempts that start from nothing.
const FRESH: f64 = 0.2;
/// A small window proves about this much less than a pruning allows, if nothing else is wrong.
const WINDOW_LOSS: f64 = 1.06;
/// How much the bound counts among prunings whose estimate it bears out.
const BOUND_WEIGHT: f64 = 0.1;

/// A pruning, and the bound that a small window gave it.
#[derive(Clone, Debug)]
pub struct Rated {
    pub pruning: Pruning,
    /// The shape that it enters the race with.
    pub start: Shape,
    pub bound: f64,
    /// Whether it has been entered in the race.
    pub entered: bool,
}

impl Rated {
    /// What it may come to. The estimate sees the usual arrays, and the bound the worst ones.
    pub fn promise(&self) -> f64 {
        promise(self.pruning.estimate, self.bound)
    }
}

fn promise(estimate: f64, bound: f64) -> f64 {
    (1.0 - BOUND_WEIGHT) * estimate.min(WINDOW_LOSS * bound) + BOUND_WEIGHT * bound
}

/// Where an attempt starts.
pub struct Start {
    /// With the extra patterns that it takes over.
    pub scheme: Arc<Scheme>,
    pub neighbors: Vec<Cell>,
    /// How often it cuts into the slowest arrays.
    pub cuts: u32,
    pub most_contexts: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Pool {
    /// The most promising first.
    pub members: Vec<Rated>,
    pub attempts: u64,
    /// The counted work of all attempts.
    pub work: f64,
}

impl Pool {
    /// Whether a pruning is new, and would be kept if its bound bore its estimate out.
    pub fn may_take(&self, pruning: &Pruning) -> bool {
        let mut rivals = self.of_scan(&pruning.scheme);
        let is_same = |rival: &Rated| rival.pruning.scheme == pruning.scheme;
        let hope = promise(pruning.estimate, pruning.estimate);
        !rivals.clone().any(is_same)
            && rivals.nth(KEPT_PER_SCAN - 1).is_none_or(|last| hope > last.promise())
    }

    fn of_scan(&self, scheme: &Scheme) -> impl Iterator<Item = &Rated> + Clone {
        self.members.iter().filter(|member| member.pruning.scheme.scan() == scheme.scan())
    }

    pub fn take(&mut self, rated: Rated) {
        /// Prunings whose figures differ by less than this are most likely images of one another.
        const SAME: f64 = 1e-7;
        let scheme = Arc::clone(&rated.pruning.scheme);
        let is_twin = |other: &Rated| {
            other.pruning.scheme == scheme
                || (other.pruning.estimate - rated.pruning.estimate).abs() < SAME
                    && other.promise() + SAME > rated.promise()
        };
        if self.of_scan(&scheme).any(is_twin) {
            return;
        }
        let place = self.members.partition_point(|other| other.promise() >= rated.promise());
        self.members.insert(place, rated);
        let mut rivals = 0;
        self.members.retain(|member| {
            let is_rival = member.pruning.scheme.scan() == scheme.scan();
            rivals += usize::from(is_rival);
            !is_rival || rivals <= KEPT_PER_SCAN
        });
    }

    /// A random start on one of some unpruned schemes, with at most `most_contexts`. If there is a
    /// list `within`, the neighbors are among those.
    pub fn start(
        &self,
        schemes: &[Arc<Scheme>],
        within: Option<&[Cell]>,
        most_contexts: usize,
        generator: &mut impl Rng,
    ) -> Option<Start> {
        let fresh = schemes.choose(generator)?;
        let mut start = Start {
            scheme: Arc::clone(fresh),
            neighbors: fresh.working().least_neighbors(),
            cuts: 0,
            most_contexts,
        };
        let mut widening = Widening::new(within, generator);
        match self.parent(fresh, generator) {
            Some(parent) => start.take_over(parent, &mut widening, generator)?,
            None => {
                let wanted = libm::pow(most_contexts as f64, generator.random_range(0.4..1.0));
                while start.neighbors.is_empty() || start.contexts() < wanted / 2.0 {
                    if !widening.add_to(&mut start, generator) {
                        break;
                    }
                }
                start.cuts = if generator.random() { 0 } else { generator.random_range(1..8) };
            }
        }
        Some(start)
    }

    /// Mostly one of the best of all, and otherwise one of the best on this scan.
    fn parent(&self, scheme: &Scheme, generator: &mut impl Rng) -> Option<&Rated> {
        let rank = (generator.random::<f64>().powi(2) * KEPT_PER_SCAN as f64) as usize;
        match generator.random::<f64>() {
            ..FRESH => None,
            ..0.45 => self.of_scan(scheme).nth(rank),
            _ => self.members.get(rank),
        }
    }
}

impl Start {
    fn contexts(&self) -> f64 {
        Diagram::new(self.scheme.working(), &self.neighbors).map_or(f64::INFINITY, |d| d.count())
    }

    /// Starts from a pruning, with some of its patterns left out and perhaps other neighbors.
    fn take_over(
        &mut self,
        parent: &Rated,
        widening: &mut Widening,
        generator: &mut impl Rng,
    ) -> Option<()> {
        let Pruning { scheme, neighbors, estimate } = &parent.pruning;
        let mut patterns: Vec<Pattern> = scheme.also_forbidden().to_vec();
        patterns.shuffle(generator);
        let is_held_back = WINDOW_LOSS * parent.bound < *estimate;
        if is_held_back && generator.random() {
            self.cuts = generator.random_range(1..4);
        }
        let left_out = libm::pow(patterns.len() as f64, generator.random::<f64>().powi(2)) as usize;
        if self.cuts == 0 || generator.random() {
            patterns.truncate(patterns.len().saturating_sub(left_out));
        }

        self.neighbors.clone_from(neighbors);
        if generator.random_bool(0.3) {
            let unpruned = scheme.with_also_forbidden(&[]).ok()?.working().least_neighbors();
            let spare: Vec<Cell> =
                neighbors.iter().copied().filter(|c| !unpruned.contains(c)).collect();
            let farthest =
                spare.choose_multiple(generator, 3).max_by_key(|cell| cell.square_length());
            self.neighbors.retain(|cell| Some(cell) != farthest);
            patterns.retain(|pattern| pattern.cells().all(|cell| Some(&cell) != farthest));
        }
        self.scheme = scheme.with_also_forbidden(&patterns).ok()?;
        for _ in 0..*[0, 0, 1, 1, 2, 3].choose(generator)? {
            let before = self.neighbors.clone();
            if widening.add_to(self, generator) && self.contexts() > self.most_contexts as f64 {
                self.neighbors = before;
                break;
            }
        }
        (!self.neighbors.is_empty()).then_some(())
    }
}

/// A random taste in neighbors: the nearest ones, by a measure of distance of its own.
struct Widening<'a> {
    within: Option<&'a [Cell]>,
    /// The length of a step along a row, where one along any other axis is 1.
    column_length: f64,
    /// How far ahead it looks in each earlier row.
    lead: f64,
}

impl<'a> Widening<'a> {
    fn new(within: Option<&'a [Cell]>, generator: &mut impl Rng) -> Self {
        Self {
            within,
            column_length: libm::exp(generator.random_range(-1.5..0.3)),
            lead: generator.random_range(-1.0..0.7),
        }
    }

    fn distance(&self, cell: Cell) -> f64 {
        let across = f64::from(cell.column) + self.lead * f64::from(cell.row);
        Cell { column: 0, ..cell }.square_length() as f64 + (self.column_length * across).powi(2)
    }

    /// Adds one neighbor, unless there is none to add.
    fn add_to(&mut self, start: &mut Start, generator: &mut impl Rng) -> bool {
        let held = &start.neighbors;
        let sides = Cell::units(start.scheme.working().dimension());
        let around = |&cell: &Cell| sides.clone().flat_map(move |side| [cell + side, cell - side]);
        let mut cells: Vec<Cell> = match self.within {
            Some(cells) => cells.to_vec(),
            None => held.iter().chain([&Cell::ORIGIN]).flat_map(around).collect(),
        };
        cells.retain(|cell| {
            *cell < Cell::ORIGIN && !held.contains(cell) && held.len() < MAX_NEIGHBORS
        });
        let seeming = |cell: Cell| (self.distance(cell) * generator.random_range(1.0..1.5), cell);
        let nearest = cells.into_iter().map(seeming).min_by(|(a, _), (b, _)| a.total_cmp(b));
        start.neighbors.extend(nearest.map(|(_, cell)| cell));
        start.neighbors.sort();
        nearest.is_some()
    }
}
