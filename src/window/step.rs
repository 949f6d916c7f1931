//! One step's table: for each pattern, its context and its successors.
//!
//! A step leaves the cells before and after its middle alone. So one *row* serves a whole *run*
//! of patterns that differ only after the middle, and one list of rows serves every prefix that
//! leads to the same diagram nodes. Tables are then far smaller than the vectors that they index.

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::plan::Stage;
use crate::base::simd::CHUNK;
use crate::constraint::MAX_ALPHABET;
use crate::constraint::diagram::Cursor;
use crate::encoder::{Choice, Contexts};
use crate::grid::{Cell, Packing};
use crate::{Result, Stop};

/// Rows with the same number of successors and the same run.
#[derive(Debug)]
pub(super) struct Segment {
    /// Whether its contexts are free, so that its rows have slots.
    pub is_free: bool,
    pub fanout: usize,
    pub run: usize,
    pub words: Range<usize>,
}

/// Rows whose successors no other piece of the same block shares.
#[derive(Debug, Default)]
pub(super) struct Piece {
    pub segments: Vec<Segment>,
    /// A forced row is `[source, successor]`, and a free one `[source, slot, successors...]`.
    pub words: Vec<u32>,
    pub patterns: usize,
    slopes: usize,
    /// The indices that its rows use, counted from its task's.
    pub reach: Reach,
}

/// The least ranges that hold some indices into each vector.
#[derive(Clone, Debug, Default)]
pub(super) struct Reach {
    pub sources: Range<usize>,
    pub targets: Range<usize>,
    slots: Range<usize>,
}

fn widen(range: &mut Range<usize>, start: u32, length: usize) {
    let new = start as usize..start as usize + length;
    *range = if Range::is_empty(range) {
        new
    } else {
        range.start.min(new.start)..range.end.max(new.end)
    };
}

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

#[derive(Clone, Copy)]
struct Row {
    /// Rows with different keys have different successors.
    key: u128,
    source: u32,
    run: u32,
    /// `None` if the context is forced.
    slot: Option<u32>,
    fanout: u32,
    first_successor: usize,
}

#[derive(Default)]
struct Rows {
    rows: Vec<Row>,
    successors: Vec<u32>,
}

impl Step {
    pub(super) fn new(stage: &Stage, contexts: &Contexts, stop: &Stop) -> Result<Self> {
        let mut classes = FxHashMap::default();
        let mut blocks = Vec::new();
        stage.from.walk(0..stage.middle.start, Cursor::default(), &mut |prefix, source| {
            let target = stage.to.follow(0, Cursor::default(), prefix.iter().copied());
            let target = target.expect("a step keeps the prefix");
            let next = classes.len();
            let class = *classes.entry((source.node, target.node)).or_insert(next);
            blocks.push(Prefix { class, source: source.first, target: target.first });
        });
        let mut classes: Vec<_> = classes.into_iter().collect();
        classes.sort_by_key(|&(_, class)| class);
        let lister = Lister::new(stage, contexts);
        let pieces = classes.par_iter().map(|&(nodes, _)| lister.rows(nodes, stop).map(Rows::cut));
        let sizes = (stage.from.size(), stage.to.size());
        Ok(Self::assemble(sizes, contexts.slot_count(), pieces.collect::<Result<_>>()?, &blocks))
    }

    /// The step that sends each pattern to the one that `map` gives.
    pub(super) fn of_map(map: Vec<u32>, targets: usize) -> Self {
        let row = |(source, &target): (usize, &u32)| Row {
            key: target.into(),
            source: source as u32,
            run: 1,
            slot: None,
            fanout: 1,
            first_successor: source,
        };
        let sizes = (map.len(), targets);
        let rows = Rows { rows: map.iter().enumerate().map(row).collect(), successors: map };
        Self::assemble(sizes, 0, vec![rows.cut()], &[Prefix::default()])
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
        Self { sources, targets, slopes, share: 0.0, sign: 1.0, slots, pieces, tasks }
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

    pub fn for_each_run(&self, mut visit: impl FnMut(Run)) {
        let mut successors = [0; MAX_ALPHABET];
        for task in &self.tasks {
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

#[inline(always)]
pub(super) fn row_width(is_free: bool, fanout: usize) -> usize {
    1 + usize::from(is_free) + fanout
}

/// Lists the rows of a stage's middle.
struct Lister<'a> {
    stage: &'a Stage,
    contexts: &'a Contexts,
    /// Where in the middle each neighbor of the generated cell is.
    context: Vec<usize>,
    /// Where in the middle each cell of the successor's middle is. `None` for the generated cell.
    successor: Vec<Option<usize>>,
}

impl<'a> Lister<'a> {
    fn new(stage: &'a Stage, contexts: &'a Contexts) -> Self {
        let (cells, kept) = (stage.from.cells(), stage.to.cells());
        let place = |cell: Cell| stage.from.position(cell).map(|at| at - stage.middle.start);
        let read = stage
            .generated
            .iter()
            .flat_map(|&new| contexts.neighbors().iter().map(move |&n| new + n));
        let middle = &kept[stage.middle.start..kept.len() - (cells.len() - stage.middle.end)];
        let successor = middle.iter().map(|&cell| place(cell)).collect();
        Self { stage, contexts, context: read.filter_map(place).collect(), successor }
    }

    fn rows(&self, (source, target): (u32, u32), stop: &Stop) -> Result<Rows> {
        let Stage { from, to, middle, generated } = self.stage;
        let packing = Packing::new(self.contexts.alphabet());
        let target = Cursor { node: target, first: 0 };
        let mut all = Rows::default();
        from.walk(middle.clone(), Cursor { node: source, first: 0 }, &mut |symbols, end| {
            if stop.is_requested() {
                return;
            }
            let choice = generated.map(|_| {
                let context = self.context.iter().map(|&at| symbols[at]);
                self.contexts.choice(context).expect("part of a legal pattern is legal")
            });
            let (slot, allowed) = match &choice {
                None => (None, &[0][..]),
                Some(Choice::Forced(symbol)) => (None, std::slice::from_ref(symbol)),
                &Some(Choice::Free(free)) => (
                    Some(self.contexts.slots(free as usize).start as u32),
                    self.contexts.allowed(free as usize),
                ),
            };
            let run = from.completions(middle.end, end.node);
            all.rows.push(Row {
                key: packing.pack(self.successor.iter().rev().flatten().map(|&at| symbols[at])),
                source: end.first,
                run,
                slot,
                fanout: allowed.len() as u32,
                first_successor: all.successors.len(),
            });
            for &new in allowed {
                let written = self.successor.iter().map(|at| at.map_or(new, |at| symbols[at]));
                let next = to.follow(middle.start, target, written).expect("the window is sound");
                // The kernels rely on this to stay inside their vectors.
                assert_eq!(to.completions(middle.start + self.successor.len(), next.node), run);
                all.successors.push(next.first);
            }
        });
        stop.check().map(|()| all)
    }
}

impl Rows {
    /// Cuts the rows into pieces of a few thousand patterns.
    fn cut(mut self) -> Vec<Piece> {
        self.rows.par_sort_unstable_by_key(|row| (row.key, row.source));
        let mut pieces = Vec::new();
        let (mut waiting, mut patterns) = (Vec::new(), 0);
        for bundle in self.rows.chunk_by(|a, b| a.key == b.key) {
            for offset in (0..bundle[0].run).step_by(CHUNK) {
                let run = (bundle[0].run - offset).min(CHUNK as u32);
                waiting.extend(bundle.iter().map(|&row| (Row { run, ..row }, offset)));
                patterns += bundle.len() * run as usize;
                if patterns >= CHUNK {
                    pieces.push(self.piece(&mut waiting));
                    patterns = 0;
                }
            }
        }
        if patterns > 0 {
            pieces.push(self.piece(&mut waiting));
        }
        pieces
    }

    fn piece(&self, rows: &mut Vec<(Row, u32)>) -> Piece {
        let kind = |row: &Row| (row.slot.is_some(), row.fanout, row.run);
        let width = |row: &Row| row_width(row.slot.is_some(), row.fanout as usize);
        rows.sort_by_key(|(row, _)| kind(row));
        let mut piece = Piece::default();
        piece.words.reserve_exact(rows.iter().map(|(row, _)| width(row)).sum());
        for alike in rows.chunk_by(|(a, _), (b, _)| kind(a) == kind(b)) {
            let (first, _) = alike[0];
            let (fanout, run) = (first.fanout as usize, first.run as usize);
            let start = piece.words.len();
            for (row, offset) in alike {
                piece.words.push(row.source + offset);
                piece.words.extend(row.slot);
                let successors = &self.successors[row.first_successor..][..fanout];
                piece.words.extend(successors.iter().map(|successor| successor + offset));
                widen(&mut piece.reach.sources, row.source + offset, run);
                successors.iter().for_each(|to| widen(&mut piece.reach.targets, to + offset, run));
                row.slot.into_iter().for_each(|slot| widen(&mut piece.reach.slots, slot, fanout));
            }
            let is_free = first.slot.is_some();
            piece.segments.push(Segment { is_free, fanout, run, words: start..piece.words.len() });
            piece.patterns += alike.len() * run;
            piece.slopes += alike.len() * run * (fanout - 1);
        }
        rows.clear();
        piece
    }
}
