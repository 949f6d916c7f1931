//! The shapes that a sweep passes through, with their patterns counted.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{Layout, orbits};
use crate::Result;
use crate::base::limits::Limits;
use crate::base::meter;
use crate::constraint::Subshift;
use crate::constraint::diagram::{Ban, Diagram, require_few_cells};
use crate::constraint::symmetry::Permutation;
use crate::grid::{Cell, by_columns};

/// Patterns that share one stretch of table, at least. Fewer would cost more to find than to use.
const LEAST_BLOCK: f64 = 256.0;
/// The most patterns in a block that is to stay in a core's cache.
const CACHED_BLOCK: f64 = 32_768.0;

/// One step: it may generate a cell, and it drops the cells that nothing later reads.
#[derive(Debug)]
pub struct Stage {
    pub from: Arc<Diagram>,
    pub to: Arc<Diagram>,
    pub generated: Option<Cell>,
    /// The cells of `from` that the step reads or affects. The rest pass through.
    pub middle: Range<usize>,
}

/// The steps from the boundary to one placement of a front.
#[derive(Debug)]
pub struct Route {
    pub stages: Vec<Stage>,
    pub fused: Option<Fusion>,
}

/// The last stages of a route, which are taken block by block.
#[derive(Clone, Copy, Debug)]
pub struct Fusion {
    pub first_stage: usize,
    /// The cells that all patterns of a block share.
    pub prefix: usize,
}

/// All that is known of a window before its tables are built.
#[derive(Debug)]
pub struct Plan {
    pub layout: Layout,
    /// The symmetries whose orbits the tables work on.
    pub group: Vec<Permutation>,
    /// The legal patterns of the boundary.
    pub patterns: f64,
    /// The legal patterns of each shift's front.
    pub fronts: Vec<Arc<Diagram>>,
    /// For each shift, the route to the shifted front and the route to the front.
    pub routes: Vec<[Route; 2]>,
    /// The interior cells that share the objective, which the first route generates.
    pub scored: Vec<Cell>,
}

impl Plan {
    pub fn new(
        constraint: &Subshift,
        layout: Layout,
        group: &[Permutation],
        limits: &Limits,
    ) -> Result<Self> {
        let placements = |&shift: &Cell| {
            let front = layout.front(shift);
            [front.iter().map(|&cell| cell + shift).collect(), front]
        };
        let targets: Vec<[Vec<Cell>; 2]> = layout.shifts.iter().map(placements).collect();
        let scored = layout.scored();
        // This is refused before any route is planned, since a long one takes time.
        let wanted = targets.iter().flatten().flatten().chain(&scored);
        require_few_cells(layout.boundary.len() + needed(&layout, wanted.copied()).0.len())?;
        let anchors = orbits::anchors(constraint, &layout.boundary, group, |cell| {
            // The first route is the longest, so it counts twice.
            let all = targets.iter().flatten().chain([&targets[0][0]]);
            all.filter(|cells| cells.contains(&cell)).count()
        });
        let outlines = constraint.forbidden_outlines();
        let router = Router { constraint, outlines, layout: &layout, anchors, limits };
        let start = router.diagram(&layout.boundary)?;
        let patterns = match router.anchors.is_empty() {
            true => start.count(),
            false => Diagram::new(constraint, &layout.boundary, limits)?.count(),
        };
        let both = |(index, [moved, front]): (usize, &[Vec<Cell>; 2])| {
            let scored = if index == 0 { &scored[..] } else { &[] };
            Ok([router.route(&start, moved, scored)?, router.route(&start, front, &[])?])
        };
        let routes: Vec<Result<[Route; 2]>> = targets.par_iter().enumerate().map(both).collect();
        let routes = routes.into_iter().collect::<Result<Vec<_>>>()?;
        let front =
            |[_, front]: &[Vec<Cell>; 2]| Diagram::new(constraint, front, limits).map(Arc::new);
        let fronts = targets.iter().map(front).collect::<Result<_>>()?;
        Ok(Self { layout, group: group.to_vec(), patterns, fronts, routes, scored })
    }

    pub fn stages(&self) -> impl Iterator<Item = &Stage> {
        self.routes.iter().flatten().flat_map(|route| &route.stages)
    }

    /// The boundary patterns that a sweep visits: all of them, or at least one of each orbit.
    pub fn swept(&self) -> f64 {
        self.routes[0][0].stages[0].from.count()
    }

    /// About how many potentials there are.
    pub fn potentials(&self) -> f64 {
        self.fronts.iter().map(|front| front.count()).sum::<f64>() / (self.group.len() + 1) as f64
    }

    /// The work of one evaluation, in patterns passed through a step.
    pub fn work(&self) -> f64 {
        // The optimizer's passes over a potential cost about as much as four steps.
        self.stages().map(|stage| stage.from.count()).sum::<f64>() + 4.0 * self.potentials()
    }
}

impl Route {
    fn new(mut stages: Vec<Stage>, limits: &Limits) -> Result<Self> {
        // Small windows get small blocks too, so that there are enough to share among threads.
        let most = (stages[0].from.count() / 16.0).clamp(8.0 * LEAST_BLOCK, CACHED_BLOCK);
        let fusing = |first: usize| {
            let later = &stages[first..];
            let shared = later.iter().map(|stage| stage.middle.start).min()?;
            let fits = |&prefix: &usize| {
                later.iter().all(|stage| stage.to.most_completions(prefix) <= most)
            };
            Some(Fusion { first_stage: first, prefix: (0..=shared).find(fits)? })
        };
        let fused = (0..stages.len() - 1).take_while(|_| limits.check().is_ok()).find_map(fusing);
        for (index, Stage { from, middle, .. }) in stages.iter_mut().enumerate() {
            limits.check()?;
            let least =
                fused.filter(|fused| index >= fused.first_stage).map_or(0, |fused| fused.prefix);
            let prefixes = from.paths(0);
            let start = (least..=middle.start)
                .rfind(|&level| prefixes[level] * LEAST_BLOCK <= from.count());
            middle.start = start.unwrap_or(least);
        }
        Ok(Self { stages, fused })
    }
}

impl Stage {
    /// About how many rows the step's table has.
    pub fn rows(&self) -> f64 {
        self.from.paths(self.middle.start)[self.middle.len()].min(self.from.count())
    }
}

/// The interior cells that are generated on the way to some cells, in order, and all that are read or given.
fn needed(layout: &Layout, cells: impl Iterator<Item = Cell>) -> (Vec<Cell>, BTreeSet<Cell>) {
    let (mut generated, mut wanted) = (Vec::new(), BTreeSet::from_iter(cells));
    for &cell in layout.interior.iter().rev() {
        if wanted.contains(&cell) {
            wanted.extend(layout.neighbors.iter().map(|&step| cell + step));
            generated.insert(0, cell);
        }
    }
    (generated, wanted)
}

struct Router<'a> {
    constraint: &'a Subshift,
    /// The cells of its forbidden patterns.
    outlines: Vec<Vec<Cell>>,
    layout: &'a Layout,
    anchors: Vec<Ban>,
    limits: &'a Limits,
}

impl Router<'_> {
    /// The cells that share a forbidden pattern or an anchor's ban with a changed one, in a shape.
    fn tied_to(&self, changed: &[Cell], shape: &[Cell]) -> Result<FxHashSet<Cell>> {
        let inside = FxHashSet::from_iter(shape.iter().copied());
        let mut tied = FxHashSet::default();
        let mut add = |cells: &[Cell], by: Cell| {
            let placed = || cells.iter().map(|&cell| cell + by);
            if placed().all(|cell| inside.contains(&cell)) && placed().any(|c| changed.contains(&c))
            {
                tied.extend(placed());
            }
        };
        for cells in &self.outlines {
            self.limits.check()?;
            meter::count(5 * shape.len());
            shape.iter().for_each(|&last| add(cells, last));
        }
        for ban in &self.anchors {
            add(&ban.iter().map(|mark| mark.cell).collect::<Vec<_>>(), Cell::ORIGIN);
        }
        Ok(tied)
    }

    fn diagram(&self, cells: &[Cell]) -> Result<Arc<Diagram>> {
        Diagram::avoiding(self.constraint, cells, &self.anchors, self.limits).map(Arc::new)
    }

    fn context(&self, cell: Cell) -> impl Iterator<Item = Cell> {
        self.layout.neighbors.iter().map(move |&step| cell + step)
    }

    /// The steps that end on `target`, and generate `scored` on the way.
    fn route(&self, start: &Arc<Diagram>, target: &[Cell], scored: &[Cell]) -> Result<Route> {
        let (generated, wanted) = needed(self.layout, target.iter().chain(scored).copied());
        let mut stages = Vec::new();
        let mut from = Arc::clone(start);
        let mut advance = |new: Option<Cell>, keep: &dyn Fn(Cell) -> bool| -> Result<()> {
            let cells = by_columns(from.cells().iter().copied().chain(new).filter(|&c| keep(c)));
            let to = self.diagram(&cells)?;
            stages.push(self.stage(&from, &to, new)?);
            from = to;
            Ok(())
        };
        // Dropping the two ends apart keeps each step's middle short.
        let unread: Vec<Cell> =
            start.cells().iter().copied().filter(|cell| !wanted.contains(cell)).collect();
        let gaps = unread.windows(2).map(|pair| pair[1].column - pair[0].column).zip(1..);
        let cut = gaps.max().filter(|&(columns, _)| columns > 2).map_or(0, |(_, after)| after);
        for dropped in [&unread[..cut], &unread[cut..]] {
            if !dropped.is_empty() {
                advance(None, &|cell| !dropped.contains(&cell))?;
            }
        }
        if unread.is_empty() && generated.is_empty() {
            advance(None, &|_| true)?;
        }
        for (index, &new) in generated.iter().enumerate() {
            let later = generated[index + 1..].iter().flat_map(|&cell| self.context(cell));
            let read: BTreeSet<Cell> = later.chain(target.iter().copied()).collect();
            advance(Some(new), &|cell| read.contains(&cell))?;
        }
        Route::new(stages, self.limits)
    }

    fn stage(
        &self,
        from: &Arc<Diagram>,
        to: &Arc<Diagram>,
        generated: Option<Cell>,
    ) -> Result<Stage> {
        let dropped = from.cells().iter().copied().filter(|&cell| to.position(cell).is_none());
        let changed: Vec<Cell> = dropped.chain(generated).collect();
        let read = generated.into_iter().flat_map(|cell| self.context(cell));
        let touched: Vec<Cell> = changed.iter().copied().chain(read).collect();
        // Past the last forbidden pattern that holds a changed cell, both shapes go on alike.
        let tied = [self.tied_to(&changed, from.cells())?, self.tied_to(&changed, to.cells())?];
        let reached = touched.iter().copied().chain(tied.into_iter().flatten());
        let before =
            |cell: Cell| from.cells().partition_point(|c| c.by_column() < cell.by_column());
        let through = |cell: Cell| before(cell) + usize::from(from.position(cell).is_some());
        let first = touched.iter().map(|&cell| before(cell)).min().unwrap_or(0);
        let end = reached.map(through).max().unwrap_or(0);
        Ok(Stage { from: Arc::clone(from), to: Arc::clone(to), generated, middle: first..end })
    }
}
