//! The rows of a step's table, as the kernels read them.

use std::ops::Range;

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
    pub slopes: usize,
    /// The indices that its rows use, counted from its task's.
    pub reach: Reach,
}

/// The least ranges that hold some indices into each vector.
#[derive(Clone, Debug, Default)]
pub(super) struct Reach {
    pub sources: Range<usize>,
    pub targets: Range<usize>,
    pub slots: Range<usize>,
}

#[inline(always)]
pub(super) fn row_width(is_free: bool, fanout: usize) -> usize {
    1 + usize::from(is_free) + fanout
}
