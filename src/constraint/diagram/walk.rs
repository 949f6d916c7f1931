//! Visiting a diagram's patterns in order, on one thread or on many.

use std::ops::Range;

use rayon::prelude::*;

use super::{BETWEEN_LOOKS, Cursor, Diagram};
use crate::base::limits::Limits;
use crate::{Result, constraint};

impl Diagram {
    /// Visits in order each way from `at` through the cells `levels` that can be completed.
    pub fn walk(
        &self,
        levels: Range<usize>,
        at: Cursor,
        limits: &Limits,
        visit: impl FnMut(&[u8], Cursor),
    ) -> Result<()> {
        self.walk_on(levels.start, at, 0, &mut vec![0; levels.len()], limits, visit)
    }

    /// Fills `symbols` from `depth` on in each way, starting with the cell at `level`.
    pub(super) fn walk_on(
        &self,
        level: usize,
        at: Cursor,
        depth: usize,
        symbols: &mut [u8],
        limits: &Limits,
        mut visit: impl FnMut(&[u8], Cursor),
    ) -> Result<()> {
        let mut visits = 0;
        let mut visit_and_go_on = |symbols: &[u8], end| {
            visit(symbols, end);
            visits += 1;
            visits % BETWEEN_LOOKS != 0 || limits.check().is_ok()
        };
        if self.completions(level, at.node) > 0 {
            self.descend(level, at, depth, symbols, &mut visit_and_go_on);
        }
        limits.check()
    }

    /// It ends, with `false`, as soon as a visit gives that.
    fn descend(
        &self,
        level: usize,
        at: Cursor,
        depth: usize,
        symbols: &mut [u8],
        visit: &mut impl FnMut(&[u8], Cursor) -> bool,
    ) -> bool {
        if depth == symbols.len() {
            return visit(symbols, at);
        }
        let later = &self.levels[level + 1].completions;
        for symbol in constraint::symbols(self.alphabet) {
            let next = self.read(level, at, symbol).filter(|next| later[next.node as usize] > 0.0);
            let Some(next) = next else { continue };
            symbols[depth] = symbol;
            if !self.descend(level + 1, next, depth + 1, symbols, visit) {
                return false;
            }
        }
        true
    }

    /// The first level with enough prefixes to share among threads.
    pub(super) fn split(&self) -> usize {
        self.paths(0).iter().position(|&n| n >= 256.0).unwrap_or(self.cells.len())
    }

    /// A value for each pattern, in order, computed in parallel.
    pub fn map<T: Copy + Default + Send>(
        &self,
        limits: &Limits,
        value: impl Fn(&[u8]) -> T + Sync,
    ) -> Result<Vec<T>> {
        self.map_by_prefix(self.cells.len(), limits, value)
    }

    /// As [`Diagram::map`], for a value that the first `levels` cells decide.
    pub fn map_by_prefix<T: Copy + Default + Send>(
        &self,
        levels: usize,
        limits: &Limits,
        value: impl Fn(&[u8]) -> T + Sync,
    ) -> Result<Vec<T>> {
        let split = self.split().min(levels);
        let mut values = vec![T::default(); self.size()];
        let (mut rest, mut parts) = (&mut values[..], Vec::new());
        self.walk(0..split, Cursor::default(), limits, |prefix, at| {
            let part = rest.split_off_mut(..self.completions(split, at.node) as usize);
            parts.extend(part.map(|part| (prefix.to_vec(), at, part)));
        })?;
        parts.into_par_iter().try_for_each(|(mut symbols, at, part)| {
            symbols.resize(levels, 0);
            self.walk_on(split, at, split, &mut symbols, limits, |symbols, end| {
                let patterns = self.completions(levels, end.node) as usize;
                part[(end.first - at.first) as usize..][..patterns].fill(value(symbols));
            })
        })?;
        Ok(values)
    }

    /// The numbers of the patterns that begin as a cursor does, after so many cells.
    pub fn under(&self, level: usize, at: Cursor) -> std::ops::Range<usize> {
        at.first as usize..(at.first + self.completions(level, at.node)) as usize
    }

    /// Visits every pattern in order.
    pub fn for_each(&self, limits: &Limits, mut visit: impl FnMut(&[u8])) -> Result<()> {
        self.walk(0..self.cells.len(), Cursor::default(), limits, |symbols, _| visit(symbols))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Constraint;
    use crate::grid::{Cell, by_columns};

    #[test]
    fn a_value_of_a_prefix_goes_to_each_pattern_that_has_it() {
        let cells = by_columns((0..21).map(|at| Cell::new(at % 3, at / 3)));
        let (constraint, limits) = (Constraint::named("hard-square").unwrap(), &Limits::none());
        let diagram = Diagram::new(constraint.everywhere(), &cells, limits).unwrap();
        let binary = |symbols: &[u8]| symbols.iter().fold(0, |sum, &s| 2 * sum + u32::from(s));
        for levels in 0..=cells.len() {
            let mut expected = Vec::new();
            diagram.for_each(limits, |symbols| expected.push(binary(&symbols[..levels]))).unwrap();
            assert_eq!(
                diagram.map_by_prefix(levels, limits, binary).unwrap(),
                expected,
                "{levels} cells"
            );
        }
    }
}
