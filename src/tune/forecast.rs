//! What the bound would gain if the coins also read a cell that is already in the window.
//!
//! A backward sweep leaves *slopes*: how much more each symbol of a toss adds to ρ than the
//! first. Tuned coins balance those on average in each context. Where the mean slope differs with
//! the symbol of another cell, a coin that read it could do better, by an amount that has a closed
//! form. The same coin is tossed in every step of a sweep, so the steps' differences add up. This
//! costs a few sweeps for all cells together, and a search with one more neighbor costs hundreds.

use std::ops::Range;

use rayon::prelude::*;

use super::Influence;
use crate::Result;
use crate::base::limits::Limits;
use crate::bound::RhoObjective;
use crate::constraint::symmetry::Permutation;
use crate::encoder::Contexts;
use crate::grid::{Cell, Packing, corners};
use crate::window::{Plan, Run, Slot, Stage, Step};

/// The most cells that are looked at.
const MOST_CELLS: usize = 20;

/// Sums over the patterns that have one slot, and one symbol in the cell.
#[derive(Clone, Copy, Default)]
struct Tally {
    weight: f64,
    /// In one step, the slopes times their weights. Over all steps, the sum of the mean slopes' excess.
    slope: f64,
}

impl Tally {
    fn add(&mut self, more: Self) {
        self.weight += more.weight;
        self.slope += more.slope;
    }
}

/// What is known of one cell.
struct Prospect {
    cell: Cell,
    /// The steps that had it.
    steps: u32,
    /// By slot, and then by its symbol.
    tallies: Vec<Tally>,
}

/// The gains of the cells around the neighbors, where the objective's last gradient was taken.
/// Its weights sum to `total`.
pub fn gains(
    objective: &RhoObjective,
    plan: &Plan,
    total: f64,
    limits: &Limits,
) -> Result<Vec<Influence>> {
    let (sweeper, slots) = objective.last_sweep();
    let contexts = &*sweeper.tables.contexts;
    let size = slots.len() * contexts.alphabet();
    let prospect = |cell| Prospect { cell, steps: 0, tallies: vec![Tally::default(); size] };
    let mut prospects: Vec<Prospect> = candidates(contexts).into_iter().map(prospect).collect();
    let mut images = Vec::new();
    for names in &plan.group {
        limits.check()?;
        images.push((names, contexts.renamed_slots(names)));
    }

    for (index, route) in plan.routes.iter().flatten().enumerate() {
        let tosses = route.stages.iter().rposition(|stage| stage.generated.is_some());
        let stages = &route.stages[..tosses.map_or(0, |last| last + 1)];
        let mut later: Option<Vec<f32>> = None;
        for (stage, (step, slopes)) in stages.iter().zip(sweeper.slopes_by_step(index)) {
            let weights = later.as_deref().unwrap_or(&sweeper.weights);
            let toss = Toss { contexts, images: &images, stage, step, weights, slopes };
            let (next, tallied) =
                rayon::join(|| pushed(step, slots, weights), || toss.tally(&mut prospects, limits));
            tallied?;
            later = Some(next);
        }
    }
    let gain = |prospect: &Prospect| Influence {
        neighbor: prospect.cell,
        bits: prospect.gain(contexts, slots) / (total * (images.len() + 1) as f64),
    };
    Ok(prospects.par_iter().map(gain).collect())
}

/// The written cells in the neighbors' rows, and up to a column beyond them, that a forbidden
/// pattern ties to one not yet written. Given all such cells, the rest say nothing of the future.
fn candidates(contexts: &Contexts) -> Vec<Cell> {
    let neighbors = contexts.neighbors();
    let (low, high) = corners(neighbors.iter().copied().chain([Cell::ORIGIN]));
    let row = |row| (low.column - 1..=high.column + 1).map(move |column| Cell::new(row, column));
    let mut cells: Vec<Cell> = (low.row..=0).flat_map(row).collect();
    cells.retain(|cell| *cell < Cell::ORIGIN && !neighbors.contains(cell));
    cells.retain(|&cell| contexts.constraint().ties_to_the_future(cell));
    cells.sort_by_key(|&cell| (cell.square_length(), cell));
    cells.truncate(MOST_CELLS.min(Packing::new(contexts.alphabet()).capacity() / 2));
    cells
}

/// The weights that reach a step's targets.
fn pushed(step: &Step, slots: &[Slot], weights: &[f32]) -> Vec<f32> {
    let mut out = vec![0.0; step.targets()];
    step.for_each_run(|Run { patterns, first_slot, successors, .. }| {
        for (symbol, &successor) in successors.iter().enumerate() {
            let probability = first_slot.map_or(1.0, |first| slots[first + symbol].probability);
            for (out, weight) in out[successor..].iter_mut().zip(&weights[patterns.clone()]) {
                *out += probability as f32 * weight;
            }
        }
    });
    out
}

/// One step of a sweep.
struct Toss<'a> {
    contexts: &'a Contexts,
    /// Each symmetry, and where it takes each slot.
    images: &'a [(&'a Permutation, Vec<usize>)],
    stage: &'a Stage,
    step: &'a Step,
    weights: &'a [f32],
    slopes: &'a [f32],
}

impl Toss<'_> {
    fn tally(&self, prospects: &mut [Prospect], limits: &Limits) -> Result<()> {
        let Some(written) = self.stage.generated else { return Ok(()) };
        let placed = |prospect: &Prospect| self.stage.from.position(written + prospect.cell);
        let places: Vec<usize> = prospects.iter().filter_map(placed).collect();
        let mut present: Vec<&mut Prospect> =
            prospects.iter_mut().filter(|one| placed(one).is_some()).collect();
        if present.is_empty() {
            return Ok(());
        }
        let packing = Packing::new(self.contexts.alphabet());
        let levels = places.iter().max().map_or(0, |last| last + 1);
        let packed = |symbols: &[u8]| packing.pack(places.iter().map(|&at| symbols[at])) as u64;
        let seen = self.stage.from.map_by_prefix(levels, limits, packed)?;
        // Each cell has its own sums, so how the cells are dealt changes no bit.
        let dealt = present.len().div_ceil(rayon::current_num_threads().div_ceil(2));
        present.par_chunks_mut(dealt).enumerate().try_for_each(|(index, some)| {
            let cells = index * dealt..index * dealt + some.len();
            let of_half = |half| self.sums(half, &seen, cells.clone());
            let (first, second) = rayon::join(|| of_half(0), || of_half(1));
            for ((prospect, mut sums), more) in some.iter_mut().zip(first).zip(second) {
                limits.check()?;
                sums.iter_mut().zip(more).for_each(|(sum, more)| sum.add(more));
                prospect.take_in(
                    &self.symmetrized(&sums),
                    self.contexts.alphabet(),
                    self.step.sign,
                );
            }
            Ok(())
        })
    }

    /// Half of this step's tallies for some of the cells whose symbols `seen` packs for each pattern.
    fn sums(&self, half: usize, seen: &[u64], cells: Range<usize>) -> Vec<Vec<Tally>> {
        let alphabet = self.contexts.alphabet();
        let packing = Packing::new(alphabet);
        let mut sums =
            vec![vec![Tally::default(); self.contexts.slot_count() * alphabet]; cells.len()];
        self.step.for_each_run_of_half(half, |run| {
            let Some(first_slot) = run.first_slot else { return };
            let mut start = 0;
            // Patterns that differ only past all the cells are summed once, for all of them.
            for alike in seen[run.patterns.clone()].chunk_by(u64::eq) {
                let part = start..start + alike.len();
                start = part.end;
                let weights = &self.weights[run.patterns.clone()][part.clone()];
                let weight: f64 = weights.iter().map(|&weight| f64::from(weight)).sum();
                for choice in 0..run.successors.len() {
                    let slope = run.slopes(self.slopes, choice).map_or(0.0, |slopes| {
                        let both = weights.iter().zip(&slopes[part.clone()]);
                        both.map(|(&weight, &slope)| f64::from(weight) * f64::from(slope)).sum()
                    });
                    for (cell, sums) in cells.clone().zip(&mut sums) {
                        let symbol = usize::from(packing.read(alike[0].into(), cell));
                        sums[(first_slot + choice) * alphabet + symbol]
                            .add(Tally { weight, slope });
                    }
                }
            }
        });
        sums
    }

    /// A sweep on orbits meets only some of each pattern's images.
    fn symmetrized(&self, sums: &[Tally]) -> Vec<Tally> {
        let alphabet = self.contexts.alphabet();
        let mut all = sums.to_vec();
        for (names, slots) in self.images {
            for (at, sum) in sums.iter().enumerate() {
                all[slots[at / alphabet] * alphabet + usize::from(names[at % alphabet])].add(*sum);
            }
        }
        all
    }
}

impl Prospect {
    fn take_in(&mut self, sums: &[Tally], alphabet: usize, sign: f64) {
        self.steps += 1;
        for (own, sums) in self.tallies.chunks_mut(alphabet).zip(sums.chunks(alphabet)) {
            let weight: f64 = sums.iter().map(|sum| sum.weight).sum();
            let mean = sums.iter().map(|sum| sum.slope).sum::<f64>() / weight;
            for (own, sum) in own.iter_mut().zip(sums).filter(|(_, sum)| sum.weight > 0.0) {
                own.weight += sum.weight;
                own.slope += sign * (sum.slope / sum.weight - mean);
            }
        }
    }

    /// If a coin p is the best for some slopes, and they rise by δ, the best coin for those gains
    /// log2 Σ p·2^δ − Σ p·δ over p.
    fn gain(&self, contexts: &Contexts, slots: &[Slot]) -> f64 {
        let alphabet = contexts.alphabet();
        let of_context = |free: usize, symbol: usize| {
            let tally = |slot: usize| self.tallies[slot * alphabet + symbol];
            let mean = |term: &dyn Fn(f64) -> f64| -> f64 {
                contexts
                    .slots(free)
                    .map(|slot| slots[slot].probability * term(tally(slot).slope))
                    .sum()
            };
            let rise = mean(&|slope| slope);
            tally(contexts.slots(free).start).weight
                * libm::log2(mean(&|slope| libm::exp2((slope - rise).min(8.0))))
        };
        let all = (0..contexts.free_count())
            .flat_map(|free| (0..alphabet).map(move |symbol| of_context(free, symbol)));
        all.sum::<f64>().max(0.0) / f64::from(self.steps.max(1))
    }
}
