//! States that are heights, kept to a few levels.
//!
//! A steep slope leaves an encoder few choices, and a bound is only as good as the worst slope that
//! the encoder cannot leave. Between a floor and a ceiling, the slope is 0.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::blocks::{Blocks, MAX_CELLS, numbered};
use super::phasing::Phasing;
use super::rises::{Rises, Site, Sites};
use super::{CoverSettings, future};
use crate::base::limits::Limits;
use crate::base::meter;
use crate::constraint::MAX_SYMBOLS;
use crate::design::pruning::weighed_patterns;
use crate::encoder::{Scheme, lattice};
use crate::grid::{Cell, Cuboid};

/// The levels are those within this many usual rises of the first.
const REACH: f64 = 16.0;
/// Heights that differ by less than this part of a usual rise are one level.
const SAME_LEVEL: f64 = 0.05;
/// The floors that are tried for some number of levels. The levels soon repeat.
const FLOORS: usize = 4;

/// A site at a height.
type Point = (Site, i64);

/// A height function, and the blocks that it lifts.
struct Surface {
    /// Its cells are in this scheme's coordinates.
    base: Arc<Scheme>,
    sites: Arc<Sites>,
    rises: Rises,
    /// The points that can be reached from one of them, each with its level.
    levels: BTreeMap<Point, usize>,
}

/// Covers with few levels, for each height function and each of some unpruned schemes.
pub fn covers(
    schemes: &[Arc<Scheme>],
    settings: &CoverSettings,
    limits: &Limits,
) -> Vec<Arc<Scheme>> {
    let mut found = Vec::new();
    for (surface, function) in surfaces(&schemes[0], settings, limits).iter().zip(0..) {
        let ladder =
            surface.ladder(1, settings, limits).skip_while(|(_, blocks)| !leave_a_choice(blocks));
        for (levels, blocks) in ladder.take(settings.rungs) {
            found.extend(
                schemes
                    .iter()
                    .filter_map(|own| surface.cover(&blocks, own, [function, levels], limits)),
            );
        }
    }
    found
}

/// Whether two of some blocks differ in their last cell alone.
fn leave_a_choice(blocks: &[Vec<Point>]) -> bool {
    BTreeSet::from_iter(blocks.iter().map(|block| &block[..block.len() - 1])).len() < blocks.len()
}

/// The unpruned scheme whose heights have the next number of levels, if this one's states are heights.
pub fn raised(scheme: &Scheme, settings: &CoverSettings, limits: &Limits) -> Option<Arc<Scheme>> {
    let [function, levels] = scheme.cover()?.heights()?;
    scheme.raised(limits, || {
        let base =
            Scheme::new(scheme.constraint(), *scheme.scan(), scheme.classes().clone()).ok()?;
        let surface = surfaces(&base, settings, limits).into_iter().nth(function as usize)?;
        let (levels, blocks) = surface.ladder(levels, settings, limits).nth(1)?;
        surface.cover(&blocks, &base, [function, levels], limits)
    })
}

/// The height functions with the fewest phases and the simplest rises, whatever a scheme's own scan.
fn surfaces(like: &Scheme, settings: &CoverSettings, limits: &Limits) -> Vec<Surface> {
    let dimension = like.working().dimension();
    let on_lattice = || {
        let lattice = lattice::lattice(&like.constraint().hidden().subshift, limits).ok()?;
        let base = Scheme::new(like.constraint(), lattice, like.classes().clone()).ok()?;
        let cube =
            Some(Cuboid::new(&vec![2; dimension])).filter(|own| own.volume() <= MAX_CELLS)?;
        let far_corner = cube.cells().last()?;
        let neighbors: Vec<Cell> =
            cube.cells().map(|cell| cell - far_corner).take(cube.volume() - 1).collect();
        let blocks = weighed_patterns(
            &base,
            &neighbors,
            settings.most_blocks,
            settings.weighing_steps,
            limits,
        )?;
        Some((base, blocks))
            .filter(|(_, blocks)| (1..=settings.most_blocks).contains(&blocks.len()))
    };
    let Some((base, blocks)) = on_lattice() else { return Vec::new() };
    for phasing in [Phasing::none(), Phasing::checkerboard(dimension), Phasing::parities(dimension)]
    {
        let sites = Arc::new(Sites::new(&blocks, &phasing, dimension));
        let mut each =
            [false, true].into_iter().map(|by_pair| sites.functions(by_pair, settings, limits));
        if let Some(functions) = each.find(|functions| !functions.is_empty()) {
            return functions.into_iter().map(|rises| Surface::new(&base, &sites, rises)).collect();
        }
    }
    Vec::new()
}

impl Surface {
    fn new(base: &Arc<Scheme>, sites: &Arc<Sites>, rises: Rises) -> Self {
        let mut surface = Self {
            base: Arc::clone(base),
            sites: Arc::clone(sites),
            rises,
            levels: BTreeMap::new(),
        };
        let mut steps: BTreeMap<Site, BTreeSet<Point>> = BTreeMap::new();
        for (block, _) in &sites.blocks {
            for (site, height) in surface.lifted(block, 0).skip(1) {
                steps.entry(block[0]).or_default().insert((site, height));
                steps.entry(site).or_default().insert((block[0], -height));
            }
        }
        let commonest =
            sites.blocks.iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(|(block, _)| (block[0], 0));
        let mut reached = BTreeSet::from_iter(commonest);
        let mut waiting = Vec::from_iter(commonest);
        while let Some((site, height)) = waiting.pop().filter(|_| reached.len() < 64 * MAX_SYMBOLS)
        {
            meter::count(10 * steps[&site].len());
            let next = steps[&site].iter().map(|&(other, rise)| (other, height + rise));
            let near =
                next.filter(|&point| surface.altitude(point).abs() <= REACH * surface.rises.usual);
            waiting.extend(near.filter(|&point| reached.insert(point)).collect::<Vec<_>>());
        }
        let mut points = Vec::from_iter(reached);
        points.sort_by(|&a, &b| surface.altitude(a).total_cmp(&surface.altitude(b)));
        let is_level = |&a: &Point, &b: &Point| {
            surface.altitude(b) - surface.altitude(a) < SAME_LEVEL * surface.rises.usual
        };
        let levels = points
            .chunk_by(is_level)
            .zip(0..)
            .flat_map(|(own, level)| own.iter().map(move |&point| (point, level)));
        surface.levels = levels.collect();
        surface
    }

    fn altitude(&self, (site, height): Point) -> f64 {
        height as f64 + self.rises.offsets[&site].1
    }

    /// The points of a block whose first cell has some height.
    fn lifted(&self, block: &[Site], height: i64) -> std::vec::IntoIter<Point> {
        let mut points = vec![(block[0], height)];
        for place in 1..block.len() {
            let axis = place.trailing_zeros() as usize;
            let (earlier, height) = points[place - (1 << axis)];
            points.push((block[place], height + self.rises.of(axis, earlier, block[place])));
        }
        points.into_iter()
    }

    /// From some number of levels on, each that has more blocks than the last, with those.
    fn ladder(
        &self,
        least: u32,
        settings: &CoverSettings,
        limits: &Limits,
    ) -> impl Iterator<Item = (u32, Vec<Vec<Point>>)> {
        let all = self.levels.values().max().map_or(0, |top| top + 1);
        let rung = move |levels: usize| {
            let floors = (all - levels - FLOORS) / 2..;
            let each = floors.take(FLOORS).map(|floor| self.within(floor..floor + levels, limits));
            (levels as u32, each.max_by_key(Vec::len).unwrap_or_default())
        };
        let mut most = 0;
        (least as usize..all.saturating_sub(FLOORS))
            .map(rung)
            .take_while(|(_, blocks)| {
                blocks.len() <= settings.most_blocks && limits.check().is_ok()
            })
            .filter(move |(_, blocks)| std::mem::replace(&mut most, blocks.len()) < blocks.len())
    }

    /// The blocks that lie on some levels, and can be continued there on every side.
    fn within(&self, levels: std::ops::Range<usize>, limits: &Limits) -> Vec<Vec<Point>> {
        let is_within =
            |point: &Point| self.levels.get(point).is_some_and(|level| levels.contains(level));
        let mut blocks: Vec<Vec<Point>> = Vec::new();
        for (block, _) in self.sites.blocks.iter().take_while(|_| limits.check().is_ok()) {
            let firsts = self
                .levels
                .range((block[0], i64::MIN)..=(block[0], i64::MAX))
                .map(|(&point, _)| point);
            let lifted =
                firsts.filter(is_within).map(|(_, height)| self.lifted(block, height).collect());
            blocks.extend(lifted.filter(|points: &Vec<Point>| points.iter().all(is_within)));
        }
        loop {
            let before = blocks.len();
            for (_, stride) in self.sites.strides().take_while(|_| limits.check().is_ok()) {
                meter::count(100 * blocks.len());
                let face = |block: &[Point], side: usize| -> Vec<Point> {
                    (0..block.len())
                        .filter(|place| place & stride == side)
                        .map(|place| block[place])
                        .collect()
                };
                let [near, far] = [0, stride]
                    .map(|side| BTreeSet::from_iter(blocks.iter().map(|own| face(own, side))));
                blocks.retain(|block| {
                    far.contains(&face(block, 0)) && near.contains(&face(block, stride))
                });
            }
            if blocks.len() == before {
                return blocks;
            }
        }
    }

    /// The cover of some blocks in a scheme's scan. A state keeps no more than it takes to tell the classes.
    fn cover(
        &self,
        blocks: &[Vec<Point>],
        scheme: &Scheme,
        origin: [u32; 2],
        limits: &Limits,
    ) -> Option<Arc<Scheme>> {
        let in_scan = |&cell: &Cell| scheme.scan().coordinates_of(self.base.scan().in_array(cell));
        let cells: Vec<Cell> = self.sites.cells.iter().map(in_scan).collect::<Option<_>>()?;
        let (roles, floor) =
            (future::roles(scheme), blocks.iter().flatten().map(|own| self.levels[own]).min()?);
        let with_detail = |detail: usize| {
            let key = |&point @ ((phase, class), height): &Point| {
                let more = [phase, roles[usize::from(class)].into(), class.into()];
                let kept: [Option<usize>; 3] =
                    std::array::from_fn(|at| (at < detail).then_some(more[at]));
                (
                    self.levels[&point] - floor,
                    kept,
                    height,
                    self.rises.offsets[&point.0].0,
                    scheme.size(class),
                )
            };
            let states = numbered(blocks.iter().flatten().map(key))?;
            let meaning = |&(level, [phase, role, class], ..): &(
                usize,
                [Option<usize>; 3],
                i64,
                Site,
                usize,
            )| {
                let phase = phase.filter(|_| self.levels.keys().any(|((own, _), _)| *own > 0));
                let like =
                    class.or(role).map(|class| format!(", for {}", scheme.meaning(class as u8)));
                let phase = phase.map(|phase| format!(", at phase {phase}"));
                format!("height {level}{}{}", phase.unwrap_or_default(), like.unwrap_or_default())
            };
            let filling =
                |block: &Vec<Point>| block.iter().map(|own| (states[&key(own)], own.0.1)).collect();
            let fillings = blocks.iter().map(filling).collect();
            Blocks {
                cells: cells.clone(),
                fillings,
                meanings: states.keys().map(meaning).collect(),
            }
            .cover(scheme, Some(origin), limits)
        };
        (0..=3).find_map(with_detail)
    }
}
