//! Work on a stream of pages: on all threads, in order, and a batch at a time.

use rayon::prelude::*;

use crate::base::memory;
use crate::{Result, Stop};

/// A batch has about this many cells for each thread, but no more than the second in all, unless
/// that would leave threads idle.
const CELLS_A_THREAD: usize = 1 << 22;
const MOST_CELLS: usize = 1 << 24;
/// A page takes up to this many bytes a cell, in the three batches that are under way.
const BYTES_A_CELL: usize = 8;

/// Hands `take` what `work` makes of each item, which has about so many cells. The calling thread
/// reads the next batch and hands on the last, while the others work on the one between.
pub fn in_order<In: Send, Out: Send>(
    mut items: impl Iterator<Item = Result<In>>,
    cells: usize,
    stop: &Stop,
    work: impl Fn(In) -> Result<Out> + Sync,
    mut take: impl FnMut(Out) -> Result<()>,
) -> Result<()> {
    let threads = rayon::current_num_threads();
    let wanted = ((threads * CELLS_A_THREAD).min(MOST_CELLS) / cells).max(threads);
    let batch = wanted.min(memory::available() as usize / BYTES_A_CELL / cells).max(1);
    let mut read = || items.by_ref().take(batch).collect::<Result<Vec<In>>>();
    let work = |item| stop.check().and_then(|()| work(item));

    let (mut waiting, mut done) = (read()?, Vec::new());
    while !waiting.is_empty() {
        let mut fresh = Vec::new();
        waiting = rayon::in_place_scope(|scope| {
            scope.spawn(|_| {
                waiting.into_par_iter().with_max_len(1).map(work).collect_into_vec(&mut fresh)
            });
            done.into_iter().try_for_each(|result: Result<Out>| take(result?))?;
            read()
        })?;
        done = fresh;
    }
    done.into_iter().try_for_each(|result| take(result?))
}
