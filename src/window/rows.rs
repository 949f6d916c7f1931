//! Listing the rows of a step's table, and cutting them into pieces.

use std::ops::Range;

use rayon::prelude::*;

use super::piece::{Piece, Segment, row_width};
use super::plan::Stage;
use crate::Result;
use crate::base::error::bail;
use crate::base::limits::Limits;
use crate::base::simd::CHUNK;
use crate::constraint::diagram::{Cursor, Diagram};
use crate::encoder::{Choice, Contexts};
use crate::grid::{Cell, Packing};

/// The pieces that are built side by side. Their rows are held twice meanwhile.
const PIECES_AT_ONCE: usize = 8;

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
pub struct Rows {
    rows: Vec<Row>,
    successors: Vec<u32>,
}

/// Lists the rows of a stage's middle.
pub struct Lister<'a> {
    stage: &'a Stage,
    contexts: &'a Contexts,
    /// Where in the middle each neighbor of the generated cell is.
    context: Vec<usize>,
    /// Where in the middle each cell of the successor's middle is. `None` for the generated cell.
    successor: Vec<Option<usize>>,
    /// The patterns on the middle's kept cells, where those are too many to pack into a key.
    keys: Option<Diagram>,
}

impl<'a> Lister<'a> {
    pub fn new(stage: &'a Stage, contexts: &'a Contexts, limits: &Limits) -> Result<Self> {
        let (cells, kept) = (stage.from.cells(), stage.to.cells());
        let place = |cell: Cell| stage.from.position(cell).map(|at| at - stage.middle.start);
        let read = stage
            .generated
            .iter()
            .flat_map(|&new| contexts.neighbors().iter().map(move |&n| new + n));
        let middle = &kept[stage.middle.start..kept.len() - (cells.len() - stage.middle.end)];
        let successor = middle.iter().map(|&cell| place(cell)).collect();
        let keyed: Vec<Cell> =
            middle.iter().copied().filter(|&cell| place(cell).is_some()).collect();
        let is_wide = keyed.len() > Packing::new(contexts.alphabet()).capacity();
        let keys =
            is_wide.then(|| Diagram::new(contexts.constraint(), &keyed, limits)).transpose()?;
        if keys.as_ref().is_some_and(|keys| keys.count() >= f64::from(u32::MAX)) {
            bail!(TooLarge, "a step of this window has too many patterns to number");
        }
        Ok(Self { stage, contexts, context: read.filter_map(place).collect(), successor, keys })
    }

    /// A number that only the rows with the same kept symbols share, in the order of those.
    fn key(&self, symbols: &[u8]) -> u128 {
        let kept = self.successor.iter().flatten().map(|&at| symbols[at]);
        match &self.keys {
            Some(keys) => keys.number(kept).expect("part of a legal pattern is legal") as u128,
            None => Packing::new(self.contexts.alphabet()).pack(kept.rev()),
        }
    }

    pub fn rows(&self, (source, target): (u32, u32), limits: &Limits) -> Result<Rows> {
        let Stage { from, to, middle, generated } = self.stage;
        let target = Cursor { node: target, first: 0 };
        let mut all = Rows::default();
        from.walk(middle.clone(), Cursor { node: source, first: 0 }, limits, |symbols, end| {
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
                key: self.key(symbols),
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
        })?;
        Ok(all)
    }
}

impl Rows {
    /// The rows that send each pattern to the one that `map` gives.
    pub fn of_map(map: Vec<u32>) -> Self {
        let row = |(source, &target): (usize, &u32)| Row {
            key: target.into(),
            source: source as u32,
            run: 1,
            slot: None,
            fanout: 1,
            first_successor: source,
        };
        Self { rows: map.par_iter().enumerate().map(row).collect(), successors: map }
    }

    /// Cuts the rows into pieces of a few thousand patterns.
    pub(super) fn cut(mut self, limits: &Limits) -> Result<Vec<Piece>> {
        self.rows.par_sort_unstable_by_key(|row| (row.key, row.source));
        let (mut pieces, mut full) = (Vec::new(), Vec::new());
        let mut build = |full: &mut Vec<_>| {
            pieces.par_extend(full.par_drain(..).map(|rows| self.piece(rows)));
        };
        let (mut waiting, mut patterns) = (Vec::new(), 0);
        for bundle in self.rows.chunk_by(|a, b| a.key == b.key) {
            for offset in (0..bundle[0].run).step_by(CHUNK) {
                let run = (bundle[0].run - offset).min(CHUNK as u32);
                waiting.extend(bundle.iter().map(|&row| (Row { run, ..row }, offset)));
                patterns += bundle.len() * run as usize;
                if patterns >= CHUNK {
                    full.push(std::mem::take(&mut waiting));
                    patterns = 0;
                }
                if full.len() == PIECES_AT_ONCE {
                    limits.check()?;
                    build(&mut full);
                }
            }
        }
        full.extend((patterns > 0).then_some(waiting));
        build(&mut full);
        Ok(pieces)
    }

    fn piece(&self, mut rows: Vec<(Row, u32)>) -> Piece {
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
        piece
    }
}

fn widen(range: &mut Range<usize>, start: u32, length: usize) {
    let new = start as usize..start as usize + length;
    *range = if Range::is_empty(range) {
        new
    } else {
        range.start.min(new.start)..range.end.max(new.end)
    };
}
