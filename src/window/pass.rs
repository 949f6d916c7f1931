//! One parallel pass over the vectors, through one step or several.
//!
//! Later steps leave a long prefix of the pattern alone. The patterns of one prefix are a block
//! that fits in a core's cache, so a pass takes each block through all those steps at once.

use std::cell::RefCell;
use std::ops::Range;

use rayon::prelude::*;

use super::kernels::{self, Pull, Push, Slot, Write};
use super::plan::Stage;
use super::step::Step;
use super::view::View;
use crate::Result;
use crate::base::limits::Limits;
use crate::base::simd::CHUNK;
use crate::constraint::diagram::{Cursor, Diagram};

thread_local! {
    /// A block's vectors between the steps of a pass.
    static BETWEEN: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) };
}

#[derive(Debug)]
struct Block {
    /// For each step, the block's tasks.
    tasks: Vec<Range<usize>>,
    /// For each step, the block's successors. Empty in a pass of one step, where they interleave.
    successors: Vec<Range<usize>>,
}

/// Steps that follow one another, with their tasks dealt into lanes of about equal work. The
/// lanes do not depend on the thread count.
#[derive(Debug)]
pub struct Pass {
    steps: Vec<Step>,
    lanes: Vec<Vec<Block>>,
    /// The most patterns of a block between two steps.
    widest: usize,
}

impl Pass {
    pub(super) fn single(step: Step, lanes: usize) -> Self {
        let weights = step.tasks().iter().map(|task| step.piece(task).patterns);
        let lane = |tasks| vec![Block { tasks: vec![tasks], successors: Vec::new() }];
        let lanes = deal(weights, step.sources(), lanes).into_iter().map(lane).collect();
        Self { steps: vec![step], lanes, widest: 0 }
    }

    /// The pass through `steps`, whose `stages` all leave the first `prefix` cells alone.
    pub(super) fn fused(
        steps: Vec<Step>,
        stages: &[Stage],
        prefix: usize,
        lanes: usize,
        limits: &Limits,
    ) -> Result<Self> {
        let mut blocks = Vec::new();
        // A prefix that any shape can complete, the last one can.
        stages[stages.len() - 1].to.walk(0..prefix, Cursor::default(), limits, |symbols, _| {
            let span = |shape: &Diagram| {
                let at = shape
                    .follow(0, Cursor::default(), symbols.iter().copied())
                    .expect("the prefix is shared");
                at.first as usize..(at.first + shape.completions(prefix, at.node)) as usize
            };
            let tasks = |(step, stage): (&Step, &Stage)| {
                let before =
                    |pattern| step.tasks().partition_point(|task| (task.source as usize) < pattern);
                let sources = span(&stage.from);
                before(sources.start)..before(sources.end)
            };
            let successors = stages.iter().map(|stage| span(&stage.to)).collect();
            blocks.push(Block { tasks: steps.iter().zip(stages).map(tasks).collect(), successors });
        })?;
        check_blocks(&steps, &blocks);
        let widest =
            blocks.iter().flat_map(|block| &block.successors).map(Range::len).max().unwrap_or(0);
        let weight = |block: &Block| block.successors.iter().map(Range::len).sum::<usize>();
        let shares = deal(blocks.iter().map(weight), blocks.iter().map(weight).sum(), lanes);
        let mut blocks = blocks.into_iter();
        let lanes =
            shares.iter().map(|share| blocks.by_ref().take(share.len()).collect()).collect();
        Ok(Self { steps, lanes, widest })
    }

    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    pub fn sources(&self) -> usize {
        self.steps[0].sources()
    }

    pub fn targets(&self) -> usize {
        self.steps[self.steps.len() - 1].targets()
    }

    /// The differences between successors' values that a backward pass leaves for a forward one.
    pub fn slopes(&self) -> usize {
        self.steps.iter().map(|step| step.slopes()).sum()
    }

    /// Gives each source the expectation of `values` over its targets, plus the steps' shares of
    /// the reward. Fills `slopes` unless that is empty.
    pub fn pull(
        &self,
        slots: &[Slot],
        values: &[f64],
        out: &mut [f64],
        write: Write,
        slopes: &mut [f32],
    ) {
        assert!(values.len() == self.targets() && out.len() == self.sources());
        let keep = self.check(slots, slopes);
        let all_slopes = slopes.len();
        let (slots, out, slopes) =
            (View::reading(slots), View::writing(out), View::writing(slopes));
        let run_block = |block: &Block, between: View<f64>| {
            let mut values = View::reading(values);
            let mut first_slope = all_slopes;
            for (index, step) in self.steps.iter().enumerate().rev() {
                let (out, write) = match index.checked_sub(1) {
                    None => (out, write),
                    Some(before) => (self.placed(between, block, before), Write::Replace),
                };
                first_slope = first_slope.saturating_sub(step.slopes());
                let pull = Pull { slots, values, out, slopes: slopes.from(first_slope) };
                // SAFETY: the vectors' lengths were checked, and a block's tasks stay in its spans.
                unsafe { kernels::pull(step, block.tasks[index].clone(), pull, write, keep) };
                values = out;
            }
        };
        self.lanes.par_iter().with_max_len(1).for_each(|lane| self.run_lane(lane, run_block));
    }

    /// Sets `out` to the weights that reach the targets. With `slopes`, each lane's tally gains, at
    /// a context's first slot, its weight times the share, and at the others its weighted slopes.
    /// Lanes that share a tally run one after another.
    pub fn push(
        &self,
        slots: &[Slot],
        weights: &[f32],
        out: &mut [f32],
        slopes: &[f32],
        tallies: &mut [Vec<f64>],
    ) {
        assert!(weights.len() == self.sources() && out.len() == self.targets());
        let keep = self.check(slots, slopes);
        assert!(!tallies.is_empty() && self.lanes.len().is_multiple_of(tallies.len()));
        assert!(tallies.iter().all(|tally| !keep || tally.len() == slots.len()));
        if self.steps.len() == 1 {
            out.par_chunks_mut(4 * CHUNK).with_max_len(1).for_each(|chunk| chunk.fill(0.0));
        }
        let (slots, out) = (View::reading(slots), View::writing(out));
        let push_lane = |lane: &[Block], tally: View<f64>| {
            self.run_lane(lane, |block, between: View<f32>| {
                let mut weights = View::reading(weights);
                let mut slopes = View::reading(slopes);
                for (index, step) in self.steps.iter().enumerate() {
                    let is_last = index + 1 == self.steps.len();
                    let out = if is_last { out } else { self.placed(between, block, index) };
                    let push = Push { slots, weights, out, slopes, tally };
                    // SAFETY: as in `pull`.
                    unsafe {
                        if let Some(own) = block.successors.get(index) {
                            out.clear(own);
                        }
                        kernels::push(step, block.tasks[index].clone(), push, keep);
                    }
                    weights = out;
                    slopes = slopes.from(step.slopes());
                }
            });
        };
        if !keep {
            let untallied = |lane: &Vec<Block>| push_lane(lane, View::writing(&mut []));
            return self.lanes.par_iter().with_max_len(1).for_each(untallied);
        }
        let sharing = self.lanes.par_chunks(self.lanes.len() / tallies.len());
        sharing.zip(tallies).with_max_len(1).for_each(|(lanes, tally)| {
            lanes.iter().for_each(|lane| push_lane(lane, View::writing(tally)));
        });
    }

    /// Returns whether slopes are kept.
    fn check(&self, slots: &[Slot], slopes: &[f32]) -> bool {
        assert!(self.steps.iter().all(|step| slots.len() >= step.slots()));
        assert!(slopes.is_empty() || slopes.len() == self.slopes());
        !slopes.is_empty()
    }

    fn run_lane<T: bytemuck::Pod>(
        &self,
        lane: &[Block],
        mut run_block: impl FnMut(&Block, View<T>),
    ) {
        BETWEEN.with_borrow_mut(|between| {
            between.resize(between.len().max(2 * self.widest), 0.0);
            let between = View::writing(bytemuck::cast_slice_mut(between));
            lane.iter().for_each(|block| run_block(block, between));
        });
    }

    /// The half of `between` that holds a block's successors of one step.
    fn placed<'a, T>(&self, between: View<'a, T>, block: &Block, step: usize) -> View<'a, T> {
        between.from(step % 2 * self.widest).numbered(&block.successors[step])
    }
}

/// Checks what fused steps rely on: each block's tasks stay in its own patterns, and each task is
/// in one block.
fn check_blocks(steps: &[Step], blocks: &[Block]) {
    assert!(steps.len() > 1);
    for (index, step) in steps.iter().enumerate() {
        let (mut taken, mut tasks_taken) = (0, 0);
        for block in blocks {
            assert!(block.tasks[index].is_empty() || tasks_taken <= block.tasks[index].start);
            tasks_taken = tasks_taken.max(block.tasks[index].end);
            let before = index.checked_sub(1);
            let sources = before.map_or(0..step.sources(), |at| block.successors[at].clone());
            let targets = &block.successors[index];
            assert!(taken <= targets.start && targets.end <= step.targets());
            taken = targets.end;
            let tasks = &step.tasks()[block.tasks[index].clone()];
            assert!(tasks.iter().all(|task| task.stays_in(step.piece(task), &sources, targets)));
        }
    }
}

/// Cuts a list into `parts` stretches of about equal weight.
fn deal(weights: impl Iterator<Item = usize>, total: usize, parts: usize) -> Vec<Range<usize>> {
    let (mut ends, mut passed) = (vec![0; parts + 1], 0);
    for (index, weight) in weights.enumerate() {
        let part = ((passed + weight / 2) * parts / total).min(parts - 1);
        ends[part + 1..].fill(index + 1);
        passed += weight;
    }
    ends.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Constraint, Encoder, Lp, LpSettings, Window};

    /// A window that is large enough to have fused passes.
    fn lp() -> Lp {
        let constraint = Constraint::named("hard-square").unwrap();
        let encoder =
            Encoder::with_one_coin(&constraint, &[(-1, 0), (0, -1)], &[0.6, 0.4]).unwrap();
        Lp::new(&encoder, Window::Strip { length: 20, skew: 0 }, &LpSettings::default()).unwrap()
    }

    const SLOTS: [Slot; 2] =
        [Slot { probability: 0.6, reward: 0.0 }, Slot { probability: 0.4, reward: 0.0 }];

    #[test]
    fn pushing_is_the_transpose_of_pulling() {
        let tables = lp().tables;
        let passes = || tables.chains.iter().flat_map(|chain| &chain.passes);
        assert!(passes().any(|pass| pass.steps.len() > 1));
        for pass in passes() {
            let values: Vec<f64> = (0..pass.targets()).map(|at| (at % 7) as f64).collect();
            let weights: Vec<f32> = (0..pass.sources()).map(|at| (at % 5) as f32).collect();
            let mut pulled = vec![0.0; pass.sources()];
            let mut pushed = vec![0.0; pass.targets()];
            pass.pull(&SLOTS, &values, &mut pulled, Write::Replace, &mut []);
            pass.push(&SLOTS, &weights, &mut pushed, &[], &mut vec![Vec::new(); tables.tallies]);
            let dot =
                |a: &[f64], b: &[f32]| a.iter().zip(b).map(|(a, &b)| a * f64::from(b)).sum::<f64>();
            assert!((dot(&pulled, &weights) / dot(&values, &pushed) - 1.0).abs() < 1e-5);
        }
    }

    #[test]
    fn a_vector_of_the_wrong_length_is_refused_before_any_kernel_runs() {
        let tables = lp().tables;
        let pass = tables.chains[0].passes.last().unwrap();
        for short in 0..4 {
            let cut = |which: usize, length: usize| length - usize::from(which == short);
            let pull = || {
                pass.pull(
                    &SLOTS[..cut(0, 2)],
                    &vec![0.0; cut(1, pass.targets())],
                    &mut vec![0.0; cut(2, pass.sources())],
                    Write::Replace,
                    &mut vec![0.0; cut(3, pass.slopes())],
                );
            };
            let panic = std::panic::catch_unwind(pull).unwrap_err();
            assert!(panic.downcast_ref::<&str>().unwrap().starts_with("assertion failed"));
        }
    }

    #[test]
    fn lanes_get_stretches_of_about_equal_weight() {
        assert_eq!(deal([5, 1, 1, 1, 1, 1].into_iter(), 10, 2), [0..1, 1..6]);
        assert_eq!(deal([4].into_iter(), 4, 3), [0..0, 0..1, 1..1]);
    }
}
