//! A window's step tables. They depend on the neighbors and not on the coins.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::orbits::Front;
use super::plan::Fusion;
use super::{Layout, Pass, Plan, Step};
use crate::Result;
use crate::base::limits::Limits;
use crate::encoder::Contexts;

/// Patterns that make a lane worth a thread.
const LANE_PATTERNS: usize = 4096;
const MAX_LANES: usize = 64;
/// Patterns for each entry of the tallies, at least.
const PATTERNS_PER_TALLIED: usize = 4;

/// The steps from the boundary to one placement of a front.
#[derive(Debug)]
pub struct Chain {
    pub passes: Vec<Pass>,
    /// The front's place among all potentials.
    pub potentials: Range<usize>,
    /// Whether this is the shifted placement, whose potentials ρ adds.
    pub shifted: bool,
}

impl Chain {
    pub fn steps(&self) -> impl DoubleEndedIterator<Item = &Step> {
        self.passes.iter().flat_map(|pass| pass.steps())
    }
}

/// The tables of a window, shared by every evaluation and both solvers.
#[derive(Debug)]
pub struct Tables {
    pub contexts: Arc<Contexts>,
    pub layout: Layout,
    /// The legal patterns of the boundary.
    pub patterns: u64,
    pub fronts: Vec<Front>,
    pub chains: Vec<Chain>,
    /// The parts into which each pass is dealt, and the tallies of slots that they share.
    pub lanes: usize,
    pub tallies: usize,
}

impl Tables {
    /// Builds the tables of a plan that is known to fit in memory.
    pub fn new(contexts: &Arc<Contexts>, plan: &Plan, limits: &Limits) -> Result<Self> {
        let fronts = plan.fronts.iter().map(|front| Front::new(front, &plan.group, limits));
        let fronts = fronts.collect::<Result<Vec<Front>>>()?;
        let swept = plan.swept() as usize;
        let lanes = 1 << (swept / LANE_PATTERNS).clamp(1, MAX_LANES).ilog2();
        // A tally has an entry for every slot, and they must stay small beside the sweep itself.
        let affordable = swept / (PATTERNS_PER_TALLIED * contexts.slot_count() + 1);
        let tallies = lanes.min(1 << affordable.max(2).ilog2());
        let chain = |(shift, side): (usize, usize)| {
            let first: usize = fronts[..shift].iter().map(|front| front.potentials).sum();
            let (route, front) = (&plan.routes[shift][side], &fronts[shift]);
            let steps = route.stages.par_iter().map(|stage| Step::new(stage, contexts, limits));
            let mut steps = steps.collect::<Result<Vec<Step>>>()?;
            // Stationarity gives each interior cell the same mean entropy, so sharing the objective
            // among them leaves the LP as it is. The solver then converges far better.
            let scored = if (shift, side) == (0, 0) { &plan.scored[..] } else { &[] };
            for (step, stage) in steps.iter_mut().zip(&route.stages) {
                step.sign = if side == 0 { 1.0 } else { -1.0 };
                if stage.generated.is_some_and(|cell| scored.contains(&cell)) {
                    step.share = 1.0 / scored.len() as f64;
                }
            }
            let fused = route.fused.map(|Fusion { first_stage: at, prefix }| {
                Pass::fused(steps.split_off(at), &route.stages[at..], prefix, lanes, limits)
            });
            let fused = fused.transpose()?;
            let mut passes: Vec<Pass> =
                steps.into_iter().map(|step| Pass::single(step, lanes)).chain(fused).collect();
            if let Some(last) = route.stages.last().filter(|_| !plan.group.is_empty()) {
                let orbits = last
                    .to
                    .map(limits, |symbols| front.potential_of(symbols.iter().copied()) as u32)?;
                passes.push(Pass::single(Step::of_map(orbits, front.potentials, limits)?, lanes));
            }
            Ok(Chain { passes, potentials: first..first + front.potentials, shifted: side == 0 })
        };
        let chains =
            (0..fronts.len()).into_par_iter().flat_map(|shift| [(shift, 0), (shift, 1)]).map(chain);
        let chains = chains.collect::<Result<Vec<Chain>>>()?;
        let (contexts, layout) = (Arc::clone(contexts), plan.layout.clone());
        Ok(Self {
            contexts,
            layout,
            patterns: plan.patterns as u64,
            fronts,
            chains,
            lanes,
            tallies,
        })
    }

    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        self.chains.iter().flat_map(Chain::steps)
    }

    /// The length of ρ: the boundary's patterns, or at least one of each orbit.
    pub fn swept(&self) -> usize {
        self.chains[0].passes[0].sources()
    }

    /// The place of one shift's potentials among them all.
    pub fn potentials_of(&self, shift: usize) -> Range<usize> {
        self.chains[2 * shift].potentials.clone()
    }

    pub fn potentials(&self) -> usize {
        self.fronts.iter().map(|front| front.potentials).sum()
    }
}
