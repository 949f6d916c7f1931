//! Where an array breaks a constraint.

use super::array::Array;
use super::spelling;
use crate::Result;
use crate::constraint::graph::{Automaton, LINES};
use crate::constraint::{Constraint, Pattern, SymbolSet, Word};
use crate::grid::{Cell, Cuboid, Mark, corners};

/// A place where an array breaks a constraint.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// The pattern's first layer, counted from 0.
    pub layer: usize,
    /// The pattern's top row, counted from 0.
    pub row: usize,
    /// The pattern's left column, counted from 0.
    pub column: usize,
    /// The pattern, as [`Constraint::new`] takes it. Where a line stops being a walk of its graph, it is
    /// "rows", "columns" or "layers". Where no hidden symbols have the array's labels, it is "labels".
    pub pattern: String,
}

impl Violation {
    fn at(cell: Cell, pattern: String) -> Self {
        Self {
            layer: cell.layer as usize,
            row: cell.row as usize,
            column: cell.column as usize,
            pattern,
        }
    }
}

impl Array {
    /// Each forbidden pattern that lies wholly inside, in raster order of its top left corner, and
    /// each cell at which a line stops being a walk. With `labels`, there is one violation at most.
    /// It fails if a symbol is outside the alphabet.
    pub fn violations<'a>(
        &'a self,
        constraint: &Constraint,
    ) -> Result<impl Iterator<Item = Violation> + use<'a>> {
        self.require_fit(constraint)?;
        let (size, is_labelled) = (Cuboid::new(&self.sides()), constraint.labels().is_some());
        let unspelled =
            is_labelled.then(|| spelling::fault(self, constraint)).transpose()?.flatten();

        let phases = constraint.phases();
        let everywhere = constraint.everywhere().patterns().iter().map(|own| (own.clone(), None));
        let periodic = constraint.period().into_iter().flat_map(|period| period.patterns());
        let all = everywhere.chain(periodic.map(|(own, last)| (own.pattern, Some(last))));
        let patterns = Vec::from_iter(all.map(|(own, last)| Placed::new(own, last, size)));
        let mut walks = Vec::new();
        for (axis, graph) in constraint.graphs().iter().enumerate().rev() {
            walks.extend(graph.as_ref().map(|graph| graph.reader()).transpose()?.map(|reader| {
                let lines = size.offset(Cell::unit(axis)) as usize;
                Walks { axis, reader, vertices: vec![0; lines] }
            }));
        }
        let lines = if is_labelled { 0 } else { self.layers() * self.rows() };
        let found = (0..lines).flat_map(move |line| {
            let start = size.cell(line * self.columns);
            let symbols = &self.symbols[line * self.columns..];
            let mut words: Vec<(i32, Word)> =
                patterns.iter().flat_map(|own| own.words(symbols, start, size, phases)).collect();
            words.sort();
            words.dedup();
            let at = |(column, word): (i32, Word)| {
                Violation::at(Cell { column, ..start }, word.to_string())
            };
            let mut found: Vec<Violation> = words.into_iter().map(at).collect();
            walks
                .iter_mut()
                .for_each(|own| own.read(&symbols[..self.columns], start, size, &mut found));
            found.sort_by_key(|violation| violation.column);
            found
        });
        Ok(unspelled.map(|cell| Violation::at(cell, "labels".to_owned())).into_iter().chain(found))
    }
}

/// A forbidden pattern, laid over an array.
struct Placed {
    pattern: Pattern,
    /// The only phase of its first corner, if it has one.
    phase: Option<Cell>,
    /// The step from that corner to the opposite one.
    extent: Cell,
    /// How far after that corner each of its cells is.
    sites: Vec<(usize, SymbolSet)>,
}

impl Placed {
    fn new(pattern: Pattern, last_phase: Option<Cell>, size: Cuboid) -> Self {
        let (low, high) = corners(pattern.cells());
        let sites = pattern
            .sites()
            .iter()
            .map(|site| (size.offset(site.cell - low) as usize, site.symbols));
        Self {
            phase: last_phase.map(|last| last + low),
            extent: high - low,
            sites: sites.collect(),
            pattern,
        }
    }

    /// Its occurrences whose first corner is in the row from `start`, each with that corner's column.
    fn words(
        &self,
        symbols: &[u8],
        start: Cell,
        size: Cuboid,
        phases: Cuboid,
    ) -> impl Iterator<Item = (i32, Word)> {
        let fits = size.contains(start + self.extent);
        let columns = if fits { size.sides.column - self.extent.column } else { 0 };
        let held = move |column: i32, at: usize| symbols[column as usize + at];
        let lies_at = move |&column: &i32| {
            let is_in_phase =
                |phase| phases.wrapped(Cell { column, ..start } - phase) == Cell::ORIGIN;
            self.sites.iter().all(|(at, set)| set.has(held(column, *at)))
                && self.phase.is_none_or(is_in_phase)
        };
        (0..columns).filter(lies_at).map(move |column| {
            let mark =
                |(cell, &(at, _)): (Cell, &(usize, _))| Mark { cell, symbol: held(column, at) };
            (column, Word::anchored(self.pattern.cells().zip(&self.sites).map(mark).collect()))
        })
    }
}

/// The lines along one axis, as far as they have been read.
struct Walks {
    axis: usize,
    reader: Automaton,
    /// For each unfinished line.
    vertices: Vec<u16>,
}

impl Walks {
    /// Reads the row from `start`. A line that stops being a walk starts again with that cell.
    fn read(&mut self, row: &[u8], start: Cell, size: Cuboid, found: &mut Vec<Violation>) {
        let lines = self.vertices.len();
        let mut line = size.offset(start) as usize % lines;
        for (&symbol, column) in row.iter().zip(0..) {
            let cell = Cell { column, ..start };
            let vertex = if cell.axes()[self.axis] == 0 { 0 } else { self.vertices[line] };
            self.vertices[line] = self.reader.next(vertex, symbol).unwrap_or_else(|| {
                found.push(Violation::at(cell, LINES[self.axis].to_owned()));
                self.reader.next(0, symbol).unwrap_or(0)
            });
            line = if line + 1 == lines { 0 } else { line + 1 };
        }
    }
}
