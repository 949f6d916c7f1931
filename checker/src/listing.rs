//! Going through a shape's legal patterns in order, and finding their parts in other shapes.
//!
//! A pattern mostly begins as the one before it did, so only its end is read again.

use rayon::prelude::*;

use crate::legal::{Legal, Span};
use crate::patterns::Cell;

/// The patterns that a thread takes at a time.
const CHUNK: usize = 4096;

/// The beginning of a pattern, with the span after each of its symbols.
pub struct Path<'a> {
    legal: &'a Legal,
    symbols: Vec<u8>,
    spans: Vec<Span>,
    /// The symbols that its last move left as they were.
    kept: usize,
}

/// The beginning of a pattern of another shape, whose symbols are those of a [`Path`].
pub struct Part<'a> {
    legal: &'a Legal,
    /// For each of its cells, the place in the path. A cell that the path lacks comes after all.
    places: Vec<usize>,
    /// For each number of symbols that the path may keep, the number that this then keeps.
    kept: Vec<usize>,
    spans: Vec<Span>,
}

impl Legal {
    /// A path through its first `length` cells.
    pub fn path(&self, length: usize) -> Path<'_> {
        let mut spans = vec![Span::default(); length + 1];
        spans[0] = self.whole();
        Path { legal: self, symbols: vec![0; length], spans, kept: 0 }
    }

    /// The part of a path through `listed` that lies on some cells, which stand for its own first ones.
    pub fn part(&self, cells: &[Cell], listed: &Legal) -> Part<'_> {
        let place = |cell| listed.cells.iter().position(|own| own == cell).unwrap_or(usize::MAX);
        let places = Vec::from_iter(cells.iter().map(place));
        let kept = |by_path| places.iter().take_while(|&&place| place < by_path).count();
        let kept = (0..=listed.cells.len()).map(kept).collect();
        Part { legal: self, places, kept, spans: vec![self.whole(); cells.len() + 1] }
    }

    /// A value for each pattern, in order.
    pub fn map<T: Send>(
        &self,
        value: impl Fn(&[u8]) -> T + Send + Sync,
    ) -> impl IndexedParallelIterator<Item = T> {
        let each = move |path: &mut Path, number| value(path.seek(number));
        (0..self.count as u32).into_par_iter().map_init(|| self.path(self.cells.len()), each)
    }

    /// Visits the entries of `values`, which has one for each pattern, in runs that share their
    /// first `length` symbols. A visit also gets the number of earlier patterns that have those.
    /// `start` makes the parts that follow the path.
    pub fn update<P, T: Send>(
        &self,
        values: &mut [T],
        length: usize,
        start: impl Fn() -> P + Sync,
        visit: impl Fn(&mut P, &Path, usize, &mut [T]) + Sync,
    ) {
        assert_eq!(values.len(), self.count);
        let begin = || (self.path(length), start());
        let chunks = values.par_chunks_mut(CHUNK).enumerate();
        chunks.for_each_init(begin, |(path, parts), (index, mut rest)| {
            let mut number = (index * CHUNK) as u32;
            while !rest.is_empty() {
                path.seek(number);
                let Span { first, count, .. } = path.span();
                let run;
                (run, rest) = rest.split_at_mut(rest.len().min((first + count - number) as usize));
                visit(parts, path, (number - first) as usize, run);
                number += run.len() as u32;
            }
        });
    }
}

impl Path<'_> {
    /// Moves to the beginning of the pattern with a number, and gives its symbols.
    #[inline(always)]
    pub fn seek(&mut self, number: u32) -> &[u8] {
        let holds = |span: &Span| number.wrapping_sub(span.first) < span.count;
        self.kept = self.spans.iter().rposition(holds).expect("the number is that of a pattern");
        let mut span = self.spans[self.kept];
        for (symbol, after) in
            self.symbols[self.kept..].iter_mut().zip(&mut self.spans[self.kept + 1..])
        {
            *symbol = self.legal.next_symbol(span, number);
            span = self.legal.narrowed(span, *symbol);
            *after = span;
        }
        &self.symbols
    }

    pub fn symbols(&self) -> &[u8] {
        &self.symbols
    }

    /// The patterns that begin with its symbols.
    pub fn span(&self) -> Span {
        self.spans[self.symbols.len()]
    }
}

impl Part<'_> {
    /// The patterns that begin with the path's symbols, and with `new` in a cell that the path lacks.
    /// The checks have shown that there are some. It must be called after each move of the path.
    #[inline(always)]
    pub fn follow(&mut self, path: &Path, new: u8) -> Span {
        let kept = self.kept[path.kept];
        let mut span = self.spans[kept];
        for (&place, after) in self.places[kept..].iter().zip(&mut self.spans[kept + 1..]) {
            span = self.legal.narrowed(span, path.symbols.get(place).copied().unwrap_or(new));
            assert!(span.count > 0, "every pattern that is looked up is legal");
            *after = span;
        }
        span
    }

    /// The number of the pattern, where the path has all its cells.
    #[inline(always)]
    pub fn number(&mut self, path: &Path) -> usize {
        self.follow(path, 0).first as usize
    }
}
