//! One step's table: for each pattern, its context and its successors.
//!
//! A step leaves the cells before and after its middle alone. So one *row* serves a whole *run*
//! of patterns that differ only after the middle, and one list of rows serves every prefix that
//! leads to the same diagram nodes. Tables are then far smaller than the vectors that they index.

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::piece::{Piece, Segment, row_width};
use super::plan::Stage;
use super::rows::{Lister, Rows};
use super::view::CHECKED;
use crate::Result;
use crate::base::limits::Limits;
use crate::constraint::MAX_ALPHABET;
use crate::constraint::diagram::Cursor;
use crate::encoder::Contexts;

impl Task {
    /// Whether all that this task of `piece` touches is in the given patterns.
    pub fn stays_in(&self, piece: &Piece, sources: &Range<usize>, targets: &Range<usize>) -> bool {
        let inside = |first: u32, used: &Range<usize>, all: &Range<usize>| {
            all.start <= first as usize + used.start && first as usize + used.end <= all.end
        };
        inside(self.source, &piece.reach.sources, sources)
            && inside(self.target, &piece.reach.targets, targets)
    }
}

/// A piece, placed at the block of one prefix.
#[derive(Debug)]
pub(super) struct Task {
    pub piece: u32,
    pub source: u32,
    pub target: u32,
    pub first_slope: usize,
}

/// A step's table. Every source pattern is in exactly one row of one task, and no two tasks share
/// a successor, so tasks may run at once. The kernels rely on both, so nothing can change a table.
#[derive(Debug)]
pub struct Step {
    sources: usize,
    targets: usize,
    slopes: usize,
    slots: usize,
    pieces: Vec<Piece>,
    /// In the order of their sources.
    tasks: Vec<Task>,
    /// The part of the objective that this step's entropy makes up.
    pub share: f64,
    /// Whether ρ adds this step's values, or subtracts them.
    pub sign: f64,
}

/// What a step does with one pattern.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub pattern: usize,
    /// `None` if its context is forced.
    pub first_slot: Option<usize>,
    /// One for each allowed symbol.
    pub successors: &'a [usize],
}

/// What a step does with patterns that follow one another, and so do their successors.
pub struct Run<'a> {
    pub patterns: Range<usize>,
    /// `None` if their context is forced.
    pub first_slot: Option<usize>,
    /// Those of the first pattern.
    pub successors: &'a [usize],
    first_slope: usize,
}

impl Run<'_> {
    /// For each pattern, how far a successor's value is above the first one's, among the slopes of
    /// this step. `None` for the first successor itself.
    pub fn slopes<'s>(&self, slopes: &'s [f32], successor: usize) -> Option<&'s [f32]> {
        let length = self.patterns.len();
        Some(&slopes[self.first_slope + successor.checked_sub(1)? * length..][..length])
    }
}

/// The cells before the middle: which rows serve them, and where their patterns begin.
#[derive(Default)]
struct Prefix {
    class: usize,
    source: u32,
    target: u32,
}

impl Step {
    pub(super) fn new(stage: &Stage, contexts: &Contexts, limits: &Limits) -> Result<Self> {
        let mut classes = FxHashMap::default();
        let mut blocks = Vec::new();
        stage.from.walk(0..stage.middle.start, Cursor::default(), limits, |prefix, source| {
            let target = stage.to.follow(0, Cursor::default(), prefix.iter().copied());
            let target = target.expect("a step keeps the prefix");
            let next = classes.len();
            let class = *classes.entry((source.node, target.node)).or_insert(next);
            blocks.push(Prefix { class, source: source.first, target: target.first });
        })?;
        let mut classes: Vec<_> = classes.into_iter().collect();
        classes.sort_by_key(|&(_, class)| class);
        let lister = Lister::new(stage, contexts, limits)?;
        let pieces = classes.par_iter().map(|&(nodes, _)| lister.rows(nodes, limits)?.cut(limits));
        let sizes = (stage.from.size(), stage.to.size());
        Ok(Self::assemble(sizes, contexts.slot_count(), pieces.collect::<Result<_>>()?, &blocks))
    }

    /// The step that sends each pattern to the one that `map` gives.
    pub(super) fn of_map(map: Vec<u32>, targets: usize, limits: &Limits) -> Result<Self> {
        let sizes = (map.len(), targets);
        Ok(Self::assemble(sizes, 0, vec![Rows::of_map(map).cut(limits)?], &[Prefix::default()]))
    }

    fn assemble(
        (sources, targets): (usize, usize),
        slots: usize,
        classes: Vec<Vec<Piece>>,
        blocks: &[Prefix],
    ) -> Self {
        let (mut pieces, mut ranges) = (Vec::new(), Vec::new());
        for class in classes {
            ranges.push(pieces.len()..pieces.len() + class.len());
            pieces.extend(class);
        }
        let mut tasks = Vec::new();
        let (mut patterns, mut slopes) = (0, 0);
        for &Prefix { class, source, target } in blocks {
            for piece in ranges[class].clone() {
                let task = Task { piece: piece as u32, source, target, first_slope: slopes };
                assert!(task.stays_in(&pieces[piece], &(0..sources), &(0..targets)));
                assert!(pieces[piece].reach.slots.end <= slots);
                tasks.push(task);
                patterns += pieces[piece].patterns;
                slopes += pieces[piece].slopes;
            }
        }
        assert_eq!(patterns, sources, "each pattern is in one row");
        let step = Self { sources, targets, slopes, share: 0.0, sign: 1.0, slots, pieces, tasks };
        if CHECKED {
            step.check_tasks_are_apart();
        }
        step
    }

    /// Checks that no two tasks write one place: a source's value, a slope, or a successor's weight.
    fn check_tasks_are_apart(&self) {
        const NOBODY: u32 = u32::MAX;
        let mut writers = [self.sources, self.slopes, self.targets].map(|size| vec![NOBODY; size]);
        for (task, number) in self.tasks.chunks(1).zip(0..) {
            let mut claim = |vector: usize, first: usize, length: usize| {
                for writer in &mut writers[vector][first..first + length] {
                    assert!([NOBODY, number].contains(writer), "two tasks write one place");
                    *writer = number;
                }
            };
            self.visit_runs(task, |Run { patterns, successors, first_slope, .. }| {
                claim(0, patterns.start, patterns.len());
                claim(1, first_slope, (successors.len() - 1) * patterns.len());
                successors.iter().for_each(|&first| claim(2, first, patterns.len()));
            });
        }
    }

    pub fn sources(&self) -> usize {
        self.sources
    }

    pub fn targets(&self) -> usize {
        self.targets
    }

    /// The differences between successors' values that a backward sweep leaves for a forward one.
    pub fn slopes(&self) -> usize {
        self.slopes
    }

    pub(super) fn slots(&self) -> usize {
        self.slots
    }

    pub(super) fn tasks(&self) -> &[Task] {
        &self.tasks
    }

    pub(super) fn piece(&self, task: &Task) -> &Piece {
        &self.pieces[task.piece as usize]
    }

    /// Visits each source pattern. It is several times slower than a sweep.
    pub fn for_each(&self, mut visit: impl FnMut(Source)) {
        let mut moved = [0; MAX_ALPHABET];
        self.for_each_run(|Run { patterns, first_slot, successors, .. }| {
            let moved = &mut moved[..successors.len()];
            for (offset, pattern) in patterns.enumerate() {
                moved.iter_mut().zip(successors).for_each(|(out, first)| *out = first + offset);
                visit(Source { pattern, first_slot, successors: moved });
            }
        });
    }

    pub fn for_each_run(&self, visit: impl FnMut(Run)) {
        self.visit_runs(&self.tasks, visit);
    }

    /// Visits the runs of the first half of the step, or of the second.
    pub fn for_each_run_of_half(&self, half: usize, visit: impl FnMut(Run)) {
        let (first, second) = self.tasks.split_at(self.tasks.len() / 2);
        self.visit_runs([first, second][half], visit);
    }

    fn visit_runs(&self, tasks: &[Task], mut visit: impl FnMut(Run)) {
        let mut successors = [0; MAX_ALPHABET];
        for task in tasks {
            let piece = self.piece(task);
            let mut first_slope = task.first_slope;
            for &Segment { is_free, fanout, run, ref words } in &piece.segments {
                let width = row_width(is_free, fanout);
                for row in piece.words[words.clone()].chunks(width) {
                    let successors = &mut successors[..fanout];
                    for (successor, &target) in successors.iter_mut().zip(&row[width - fanout..]) {
                        *successor = (task.target + target) as usize;
                    }
                    let first = (task.source + row[0]) as usize;
                    let first_slot = is_free.then(|| row[1] as usize);
                    visit(Run {
                        patterns: first..first + run,
                        first_slot,
                        successors,
                        first_slope,
                    });
                    first_slope += (fanout - 1) * run;
                }
            }
        }
    }

    /// The bytes of table that one pass reads.
    #[cfg(feature = "highs")]
    pub fn bytes(&self) -> usize {
        let words: usize = self.pieces.iter().map(|piece| size_of_val(&piece.words[..])).sum();
        words + size_of_val(&self.tasks[..])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A step of two tasks that each send two patterns to one, the second placed as given.
    fn with_second_task_at(source: u32, target: u32) -> Step {
        let pieces = Rows::of_map(vec![0, 0]).cut(&Limits::none()).unwrap();
        let blocks = [Prefix::default(), Prefix { class: 0, source, target }];
        Step::assemble((4, 2), 0, vec![pieces], &blocks)
    }

    #[test]
    fn tasks_that_would_write_one_place_are_caught() {
        assert_eq!(with_second_task_at(2, 1).tasks().len(), 2);
        for (source, target) in [(1, 1), (2, 0)] {
            let panic = std::panic::catch_unwind(|| with_second_task_at(source, target));
            assert_eq!(panic.unwrap_err().downcast_ref(), Some(&"two tasks write one place"));
        }
    }
}
