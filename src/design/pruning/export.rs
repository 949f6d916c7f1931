//! From the kept patterns to a short list of forbidden ones.

use super::kept::Kept;
use super::table::Table;
use crate::constraint::Word;
use crate::grid::{Mark, Matcher};

/// More patterns than this would slow every table of the search.
const MOST_PATTERNS: usize = 400;
/// The contexts between two looks at the stop.
const BETWEEN_LOOKS: usize = 1024;

/// The patterns whose absence leaves just those that are kept. `earlier` are those that the table
/// already lacks. `None` if it takes too many, or is stopped.
pub fn forbidden(kept: &Kept, earlier: &[Word]) -> Option<Vec<Word>> {
    let table = kept.table;
    let mut list = List {
        table,
        kept: kept.entries.iter().map(|entry| kept.packed(entry)).collect(),
        patterns: Vec::new(),
        in_context: Vec::new(),
        at_origin: Vec::new(),
    };
    for pattern in earlier {
        list.add(pattern.marks().to_vec())?;
    }
    // A context that cannot be reached must become illegal, or it would count as a dead end.
    for overlap in &table.overlaps {
        let offered = kept.offered(overlap);
        for ((&context, &face), done) in table.contexts.iter().zip(&overlap.needed).zip(0..) {
            (done % BETWEEN_LOOKS != 0 || table.goes_on(0)).then_some(())?;
            if !offered[face as usize] && !matches_any(&list.in_context, context) {
                let shared = overlap.places.iter().map(|&place| table.mark(context, place));
                list.add(shared.map(|mark| mark + -overlap.shift).collect())?;
            }
        }
    }
    for (context, done) in kept.by_context().zip(0..) {
        (done % BETWEEN_LOOKS != 0 || table.goes_on(0)).then_some(())?;
        for pattern in table.patterns_of(context[0].context as usize) {
            let packed = table.patterns[pattern];
            let is_kept = context.iter().any(|entry| entry.pattern as usize == pattern);
            if !is_kept && !matches_any(&list.at_origin, packed) {
                list.add((0..table.cells.len()).map(|place| table.mark(packed, place)).collect())?;
            }
        }
    }
    Some(without_redundant(list.patterns))
}

struct List<'a> {
    table: &'a Table,
    kept: Vec<u128>,
    patterns: Vec<Word>,
    /// The tests for each place of a listed pattern in a context, and for its ending at the origin.
    in_context: Vec<Matcher>,
    at_origin: Vec<Matcher>,
}

impl List<'_> {
    /// Lists some marks that no kept pattern has, less all that they can do without.
    fn add(&mut self, mut marks: Vec<Mark>) -> Option<()> {
        // The origin comes first and stays, and the farthest cells go first.
        marks.sort_by_key(|mark| mark.cell.square_length());
        for at in (1..marks.len()).rev() {
            self.table.goes_on(0).then_some(())?;
            let mark = marks.remove(at);
            let test = self.table.matcher(marks.iter().copied())?;
            if self.kept.iter().any(|&pattern| test.matches(pattern)) {
                marks.insert(at, mark);
            }
        }
        let pattern = Word::anchored(marks);
        let (&origin, neighbors) = self.table.cells.split_last()?;
        let placed = |last| self.table.matcher(pattern.ending_at(last));
        self.in_context.extend(neighbors.iter().filter_map(|&last| placed(last)));
        self.at_origin.extend(placed(origin));
        self.patterns.push(pattern);
        (self.patterns.len() <= MOST_PATTERNS).then_some(())
    }
}

fn matches_any(tests: &[Matcher], packed: u128) -> bool {
    tests.iter().any(|test| test.matches(packed))
}

/// Drops each pattern that holds another.
fn without_redundant(mut patterns: Vec<Word>) -> Vec<Word> {
    patterns.sort_by_key(|pattern| pattern.marks().len());
    let mut needed: Vec<Word> = Vec::new();
    for pattern in patterns {
        let holds = |part: &Word| {
            let has = |mark: Mark| pattern.marks().binary_search(&mark).is_ok();
            pattern.cells().any(|last| part.ending_at(last).all(has))
        };
        if !needed.iter().any(holds) {
            needed.push(pattern);
        }
    }
    needed
}
