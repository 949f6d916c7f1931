//! Where an attempt starts: from nothing, or from part of a good earlier pruning.

use std::sync::Arc;

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::gas::Gas;
use super::table::Table;
use super::{Pool, Pruning, PruningSettings};
use crate::base::limits::Limits;
use crate::constraint::Word;
use crate::constraint::diagram::Diagram;
use crate::design::moves::cells_beside;
use crate::encoder::{MAX_NEIGHBORS, Scheme};
use crate::grid::{Cell, by_columns, with_cell};

/// What an attempt may use.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    /// The unpruned schemes of the scans, and those of the covers.
    pub schemes: &'a [Arc<Scheme>],
    pub covers: &'a [Arc<Scheme>],
    /// The unpruned scheme with more levels than one whose states are heights.
    pub raised: &'a dyn Fn(&Scheme) -> Option<Arc<Scheme>>,
    /// The only neighbors, if the user has fixed them.
    pub within: Option<&'a [Cell]>,
    pub most_contexts: usize,
    pub settings: &'a PruningSettings,
    pub limits: &'a Limits,
}

pub struct Start {
    /// With the extra patterns that it takes over.
    pub scheme: Arc<Scheme>,
    pub neighbors: Vec<Cell>,
    /// The parent's patterns that it leaves out, if all that the parent kept is to stay.
    pub lifted: Vec<Word>,
    /// How often it cuts into the slowest arrays.
    pub cuts: u32,
    /// The patterns that were passed over in choosing it.
    pub work: u64,
}

impl Start {
    pub fn random(pool: &Pool, scope: Scope, generator: &mut impl Rng) -> Option<Self> {
        let settings = scope.settings;
        let metric = Metric::random(settings, generator);
        let is_cutting = generator.random_bool(settings.cutting);
        let cuts = if is_cutting { generator.random_range(settings.cuts.clone()) } else { 0 };
        let mut start = match pool
            .draw(settings, generator)
            .filter(|_| !generator.random_bool(settings.fresh))
        {
            Some(parent) => {
                let raised = (scope.raised)(&parent.scheme)
                    .filter(|_| generator.random_bool(settings.raising));
                let mut start = match raised {
                    Some(scheme) => Self::on(scheme, &parent.neighbors),
                    None => Self::from_part_of(parent, settings, generator)?,
                };
                let gained = *settings.gained.choose(generator)?;
                start.widen(gained, scope, &metric, generator);
                start
            }
            None => {
                let has_heights =
                    |first: &Arc<Scheme>| first.cover().is_some_and(|own| own.heights().is_some());
                let chance = |first| {
                    if has_heights(first) { settings.on_heights } else { settings.on_phases }
                };
                let is_covered =
                    scope.covers.first().is_some_and(|first| generator.random_bool(chance(first)));
                let schemes = if is_covered { scope.covers } else { scope.schemes };
                let scheme = Arc::clone(schemes.choose(generator)?);
                let mut start = Self::on(scheme, &[]);
                if pool.work > settings.work_before_gases && generator.random_bool(settings.gases) {
                    start.thin_to_a_gas(scope, &metric, generator)?;
                }
                let power = generator.random_range(settings.fresh_sizes.clone());
                let most_contexts = libm::pow(scope.most_contexts as f64, power) as usize;
                start.widen(MAX_NEIGHBORS, Scope { most_contexts, ..scope }, &metric, generator);
                start
            }
        };
        start.cuts = cuts;
        (!start.neighbors.is_empty()).then_some(start)
    }

    /// An unpruned scheme, with some neighbors and those that it needs.
    fn on(scheme: Arc<Scheme>, neighbors: &[Cell]) -> Self {
        let mut neighbors = [neighbors, &scheme.least_neighbors()].concat();
        neighbors.sort();
        neighbors.dedup();
        Self { scheme, neighbors, lifted: Vec::new(), cuts: 0, work: 0 }
    }

    /// A pruning with some of its patterns left out, mostly few, and perhaps one of its neighbors.
    fn from_part_of(
        parent: &Pruning,
        settings: &PruningSettings,
        generator: &mut impl Rng,
    ) -> Option<Self> {
        let mut neighbors = parent.neighbors.clone();
        let mut patterns = parent.scheme.also_forbidden().to_vec();
        patterns.shuffle(generator);
        let boldness = generator.random::<f64>().powi(2);
        let left_out = libm::pow(patterns.len() as f64, boldness) as usize;
        let mut lifted = patterns.split_off(patterns.len().saturating_sub(left_out));
        if !generator.random_bool(settings.protecting) {
            lifted.clear();
        }
        if generator.random_bool(settings.narrowing) {
            let needed = parent.scheme.with_also_forbidden(&[]).ok()?.least_neighbors();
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
        scope: Scope,
        metric: &Metric,
        generator: &mut impl Rng,
    ) -> Option<()> {
        let most_contexts = scope.most_contexts.min(scope.settings.gas_contexts);
        let gained = *scope.settings.gained.choose(generator)?;
        self.widen(gained, Scope { most_contexts, ..scope }, metric, generator);
        let table = Table::new(&self.scheme, &self.neighbors, scope.most_contexts, scope.limits)?;
        let gas = Gas::random(&self.scheme, &table, scope.settings, generator);
        self.work += gas.work;
        if let Some(scheme) = gas.scheme {
            self.scheme = scheme;
        }
        Some(())
    }

    /// Adds up to `count` neighbors, as far as the contexts stay within the limit.
    fn widen(&mut self, count: usize, scope: Scope, metric: &Metric, generator: &mut impl Rng) {
        let constraint = self.scheme.working();
        let mut ladder = vec![self.neighbors.clone()];
        while let Some(last) = ladder.last().filter(|last| last.len() < MAX_NEIGHBORS)
            && ladder.len() <= count
        {
            let mut cells = match scope.within {
                Some(cells) => cells.to_vec(),
                None => cells_beside(last, constraint.dimension()),
            };
            cells.retain(|cell| !last.contains(cell));
            let Some(cell) = metric.nearest(cells, generator) else { break };
            ladder.push(with_cell(last, cell));
        }
        let fits = |neighbors: &Vec<Cell>| {
            let contexts =
                Diagram::new(constraint, &by_columns(neighbors.iter().copied()), scope.limits);
            contexts.is_ok_and(|contexts| contexts.count() <= scope.most_contexts as f64)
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
struct Metric {
    /// The length of a step along a row, where one along any other axis is 1.
    column_length: f64,
    /// How far back it looks in each earlier row.
    lag: f64,
    noise: std::ops::Range<f64>,
}

impl Metric {
    fn random(settings: &PruningSettings, generator: &mut impl Rng) -> Self {
        Self {
            column_length: libm::exp(generator.random_range(settings.log_column_lengths.clone())),
            lag: generator.random_range(settings.lags.clone()),
            noise: settings.distance_noise.clone(),
        }
    }

    fn nearest(&self, cells: Vec<Cell>, generator: &mut impl Rng) -> Option<Cell> {
        let seeming = |cell: Cell| {
            let along =
                self.column_length * (f64::from(cell.column) - self.lag * f64::from(cell.row));
            let square = Cell { column: 0, ..cell }.square_length() as f64 + along * along;
            (square * generator.random_range(self.noise.clone()), cell)
        };
        cells.into_iter().map(seeming).min_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, cell)| cell)
    }
}
