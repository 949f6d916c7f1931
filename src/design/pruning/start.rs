//! Where an attempt starts: from nothing, or from part of a good earlier pruning.

use std::ops::Range;
use std::sync::Arc;

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::gas::Gas;
use super::table::Table;
use super::{Pool, Pruning};
use crate::constraint::Pattern;
use crate::constraint::diagram::Diagram;
use crate::design::moves::cells_beside;
use crate::encoder::{MAX_NEIGHBORS, Scheme};
use crate::grid::{Cell, by_columns};

/// The part of the attempts that start from nothing.
const FRESH: f64 = 0.25;
/// Those have from this power of the most contexts, up to the most.
const FRESH_SIZES: Range<f64> = 0.4..1.0;
/// The part of them that start from a gas, once the pool has had this much work without.
const GASES: f64 = 0.5;
const WORK_BEFORE_GASES: f64 = 1e9;
/// A gas is chosen on up to this many contexts.
const GAS_CONTEXTS: usize = 2000;
/// The part of the attempts that cut into the slowest arrays, and how often each does.
const CUTTING: f64 = 0.3;
const CUTS: Range<u32> = 1..6;
/// The part of the others that keep all that their parent kept.
const PROTECTING: f64 = 0.6;
/// The part that give up a neighbor, and the numbers that they may gain.
const NARROWING: f64 = 0.3;
const GAINED: [usize; 9] = [0, 0, 0, 1, 1, 2, 3, 5, 8];

/// What an attempt may use.
#[derive(Clone, Copy)]
pub struct Limits<'a> {
    /// The unpruned schemes.
    pub schemes: &'a [Arc<Scheme>],
    /// The only neighbors, if the user has fixed them.
    pub within: Option<&'a [Cell]>,
    pub most_contexts: usize,
}

pub struct Start {
    /// With the extra patterns that it takes over.
    pub scheme: Arc<Scheme>,
    pub neighbors: Vec<Cell>,
    /// The parent's patterns that it leaves out, if all that the parent kept is to stay.
    pub lifted: Vec<Pattern>,
    /// How often it cuts into the slowest arrays.
    pub cuts: u32,
    /// The patterns that were passed over in choosing it.
    pub work: u64,
}

impl Start {
    pub fn random(pool: &Pool, limits: Limits, generator: &mut impl Rng) -> Option<Self> {
        let taste = Taste::random(generator);
        let cuts = if generator.random_bool(CUTTING) { generator.random_range(CUTS) } else { 0 };
        let mut start = match pool.draw(generator).filter(|_| !generator.random_bool(FRESH)) {
            Some(parent) => {
                let mut start = Self::from_part_of(parent, generator)?;
                let gained = *GAINED.choose(generator)?;
                start.widen(gained, limits, &taste, generator);
                start
            }
            None => {
                let scheme = Arc::clone(limits.schemes.choose(generator)?);
                let neighbors = scheme.working().least_neighbors();
                let mut start = Self { scheme, neighbors, lifted: Vec::new(), cuts: 0, work: 0 };
                if pool.work > WORK_BEFORE_GASES && generator.random_bool(GASES) {
                    start.thin_to_a_gas(limits, &taste, generator)?;
                }
                let size =
                    libm::pow(limits.most_contexts as f64, generator.random_range(FRESH_SIZES));
                let limits = Limits { most_contexts: size as usize, ..limits };
                start.widen(MAX_NEIGHBORS, limits, &taste, generator);
                start
            }
        };
        start.cuts = cuts;
        (!start.neighbors.is_empty()).then_some(start)
    }

    /// A pruning with some of its patterns left out, mostly few, and perhaps one of its neighbors.
    fn from_part_of(parent: &Pruning, generator: &mut impl Rng) -> Option<Self> {
        let mut neighbors = parent.neighbors.clone();
        let mut patterns = parent.scheme.also_forbidden().to_vec();
        patterns.shuffle(generator);
        let boldness = generator.random::<f64>().powi(2);
        let left_out = libm::pow(patterns.len() as f64, boldness) as usize;
        let mut lifted = patterns.split_off(patterns.len().saturating_sub(left_out));
        if !generator.random_bool(PROTECTING) {
            lifted.clear();
        }
        if generator.random_bool(NARROWING) {
            let needed = parent.scheme.with_also_forbidden(&[]).ok()?.working().least_neighbors();
            let spare: Vec<Cell> =
                neighbors.iter().copied().filter(|c| !needed.contains(c)).collect();
            let some = spare.choose_multiple(generator, 3).copied();
            let farthest = some.max_by_key(|cell| cell.square_length());
            neighbors.retain(|&cell| Some(cell) != farthest);
            patterns.retain(|pattern| pattern.cells().all(|cell| Some(cell) != farthest));
        }
        let scheme = parent.scheme.with_also_forbidden(&patterns).ok()?;
        Some(Self { scheme, neighbors, lifted, cuts: 0, work: 0 })
    }

    /// Takes on the extra patterns of a gas, if one turns up.
    fn thin_to_a_gas(
        &mut self,
        limits: Limits,
        taste: &Taste,
        generator: &mut impl Rng,
    ) -> Option<()> {
        let most_contexts = limits.most_contexts.min(GAS_CONTEXTS);
        let gained = *GAINED.choose(generator)?;
        self.widen(gained, Limits { most_contexts, ..limits }, taste, generator);
        let table = Table::new(&self.scheme, &self.neighbors, limits.most_contexts)?;
        let gas = Gas::random(&self.scheme, &table, generator);
        self.work += gas.work;
        if let Some(scheme) = gas.scheme {
            self.scheme = scheme;
        }
        Some(())
    }

    /// Adds up to `count` neighbors, as far as the contexts stay within the limit.
    fn widen(&mut self, count: usize, limits: Limits, taste: &Taste, generator: &mut impl Rng) {
        let constraint = self.scheme.working();
        let mut ladder = vec![self.neighbors.clone()];
        while let Some(last) = ladder.last().filter(|last| last.len() < MAX_NEIGHBORS)
            && ladder.len() <= count
        {
            let mut cells = match limits.within {
                Some(cells) => cells.to_vec(),
                None => cells_beside(last, constraint.dimension()),
            };
            cells.retain(|cell| !last.contains(cell));
            let Some(cell) = taste.nearest(cells, generator) else { break };
            let mut wider = last.clone();
            wider.insert(wider.partition_point(|&other| other < cell), cell);
            ladder.push(wider);
        }
        let fits = |neighbors: &Vec<Cell>| {
            let contexts = Diagram::new(constraint, &by_columns(neighbors.iter().copied()));
            contexts.is_ok_and(|contexts| contexts.count() <= limits.most_contexts as f64)
        };
        // It goes up from below, since sizing a far too large shape is slow.
        let mut rungs = 1;
        while rungs < ladder.len() && fits(&ladder[rungs]) {
            rungs += 1 + rungs / 4;
        }
        let fitting = ladder[..rungs.min(ladder.len())].iter().rposition(fits);
        self.neighbors = ladder.swap_remove(fitting.unwrap_or(0));
    }
}

/// A random measure of distance, so that attempts differ in the shape of their neighbors.
struct Taste {
    /// The length of a step along a row, where one along any other axis is 1.
    column_length: f64,
    /// How far back it looks in each earlier row.
    lag: f64,
}

impl Taste {
    const LOG_LENGTHS: Range<f64> = -1.8..0.5;
    const LAGS: Range<f64> = -0.7..1.0;
    /// Each distance seems up to this many times as long.
    const NOISE: Range<f64> = 1.0..1.5;

    fn random(generator: &mut impl Rng) -> Self {
        Self {
            column_length: libm::exp(generator.random_range(Self::LOG_LENGTHS)),
            lag: generator.random_range(Self::LAGS),
        }
    }

    fn nearest(&self, cells: Vec<Cell>, generator: &mut impl Rng) -> Option<Cell> {
        let seeming = |cell: Cell| {
            let along =
                self.column_length * (f64::from(cell.column) - self.lag * f64::from(cell.row));
            let square = Cell { column: 0, ..cell }.square_length() as f64 + along * along;
            (square * generator.random_range(Self::NOISE), cell)
        };
        cells.into_iter().map(seeming).min_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, cell)| cell)
    }
}
