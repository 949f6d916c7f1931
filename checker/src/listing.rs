//! Going through a shape's legal patterns in order.

use std::ops::Range;

use rayon::prelude::*;

use crate::legal::{Legal, Span};

/// The patterns that a thread takes at a time.
const CHUNK: usize = 1 << 15;
/// The most patterns in a block.
const BLOCK: u32 = 1 << 10;

/// A pattern, with the span after each of its symbols.
pub struct Path<'a> {
    legal: &'a Legal,
    symbols: Vec<u8>,
    spans: Vec<Span>,
}

/// Some successive patterns that begin alike.
pub struct Block<'a> {
    pub beginning: &'a [u8],
    /// All the patterns that have that beginning.
    pub span: Span,
    /// The block's places among those. It has them all, unless a chunk ends among them.
    pub places: Range<usize>,
}

impl Legal {
    pub fn path(&self) -> Path<'_> {
        let mut spans = vec![Span::default(); self.cells.len() + 1];
        spans[0] = self.whole();
        Path { legal: self, symbols: vec![0; self.cells.len()], spans }
    }

    /// A value for each pattern, in order.
    pub fn map<T: Send>(
        &self,
        value: impl Fn(&[u8]) -> T + Send + Sync,
    ) -> impl IndexedParallelIterator<Item = T> {
        let each = move |path: &mut Path, number| value(path.seek(number));
        (0..self.count as u32).into_par_iter().map_init(|| self.path(), each)
    }

    /// Visits the entries of `values`, which has one for each pattern, a block at a time.
    /// `start` makes what a run of visits on one thread keeps from each to the next.
    pub fn update<K, T: Send>(
        &self,
        values: &mut [T],
        start: impl Fn() -> K + Sync,
        visit: impl Fn(&mut K, &Block, &mut [T]) + Sync,
    ) {
        assert_eq!(values.len(), self.count);
        let chunks = values.par_chunks_mut(CHUNK).enumerate();
        let begin = || (self.path(), start());
        chunks.for_each_init(begin, |(path, kept), (index, chunk)| {
            let mut done = 0;
            while done < chunk.len() {
                let block = path.block((index * CHUNK + done) as u32, chunk.len() - done);
                visit(kept, &block, &mut chunk[done..][..block.places.len()]);
                done += block.places.len();
            }
        });
    }
}

impl Path<'_> {
    /// Moves to the pattern with a number, and gives its symbols. A pattern mostly begins as the one
    /// before it did, so only its end is read again.
    #[inline(always)]
    pub fn seek(&mut self, number: u32) -> &[u8] {
        let holds = |span: &Span| number.wrapping_sub(span.first) < span.count;
        let kept = self.spans.iter().rposition(holds).expect("the number is that of a pattern");
        let mut span = self.spans[kept];
        for (symbol, after) in self.symbols[kept..].iter_mut().zip(&mut self.spans[kept + 1..]) {
            *symbol = self.legal.next_symbol(span, number);
            span = self.legal.narrowed(span, *symbol);
            *after = span;
        }
        &self.symbols
    }

    /// The block of up to `most` patterns whose first has a number.
    fn block(&mut self, number: u32, most: usize) -> Block<'_> {
        self.seek(number);
        let length = self.spans.partition_point(|span| span.count > BLOCK);
        let span = self.spans[length];
        let from = (number - span.first) as usize;
        let places = from..(from + most).min(span.count as usize);
        Block { beginning: &self.symbols[..length], span, places }
    }
}
