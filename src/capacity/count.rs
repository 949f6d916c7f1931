//! The exact number of legal arrays.

use num_bigint::BigUint;
use rayon::prelude::*;

use super::Edges;
use super::frontier::Frontier;
use super::step::Fillings;
use crate::base::error::bail;
use crate::base::{limits, memory, text};
use crate::constraint::{Constraint, Subshift};
use crate::grid::{AXES, Cuboid};
use crate::transfer::{Section, Strip, rows_held};
use crate::{Result, Stop};

/// The longest side.
const MAX_SIDE: usize = 10_000;
/// The most work, in states times cells times words of a count. It takes some minutes.
const MAX_WORK: f64 = 1e11;
/// The most ways to fill the first rows of a torus. Each is counted on its own.
const MAX_SEAMS: f64 = 1e6;

impl Constraint {
    /// The number of legal arrays of one size, in decimal. Past 2-D, they have one layer.
    pub fn count(&self, rows: usize, columns: usize) -> Result<String> {
        count(self, &[rows, columns], Edges::Free, memory::available(), &Stop::default())
    }

    /// The number of legal arrays with a side for each axis, the columns last, in decimal.
    pub fn count_box(&self, sides: &[usize]) -> Result<String> {
        self.count_with(sides, Edges::Free)
    }

    /// As [`Constraint::count_box`], on a torus or with a symbol outside the array.
    pub fn count_with(&self, sides: &[usize], edges: Edges) -> Result<String> {
        self.count_until(sides, edges, &Stop::default())
    }

    /// As [`Constraint::count_with`], but `stop` ends it with an error.
    pub fn count_until(&self, sides: &[usize], edges: Edges, stop: &Stop) -> Result<String> {
        require_sides(self, sides)?;
        count(self, sides, edges, memory::available(), stop)
    }
}

pub fn require_sides(constraint: &Constraint, sides: &[usize]) -> Result<()> {
    let dimension = constraint.dimension();
    if sides.len() != dimension {
        let example = vec!["3"; dimension].join("x");
        bail!(
            Input,
            "this constraint is {dimension}-D, so a size has {dimension} sides, such as {example}. `dimension` under [constraint] sets that."
        );
    }
    Ok(())
}

/// A count, laid out as a strip.
struct Turned {
    constraint: Subshift,
    rows: usize,
    section: Cuboid,
}

impl Turned {
    fn new(constraint: &Subshift, size: Cuboid, order: [usize; AXES]) -> Self {
        let mut sides = size.sides.permuted(order).axes();
        let rows = std::mem::replace(&mut sides[AXES - constraint.dimension()], 1) as usize;
        Self {
            constraint: constraint.permuted(order),
            rows,
            section: Cuboid { sides: sides.into() },
        }
    }

    /// A state is a few whole rows.
    fn cells_in_a_state(&self) -> (usize, usize) {
        let height = self.constraint.span().sides.axes()[AXES - self.constraint.dimension()] - 1;
        (self.section.volume().saturating_mul(height as usize), self.section.volume())
    }
}

/// The most states that a count may have at any cell.
struct Limits {
    by_work: f64,
    by_memory: f64,
}

impl Limits {
    fn new(size: Cuboid, alphabet: usize, memory: u64) -> Self {
        /// What a state costs besides its count, in words.
        const OVERHEAD: f64 = 10.0;
        const BYTES_PER_WORD: f64 = 16.0;
        const BYTES_PER_SUCCESSOR: f64 = 64.0;
        let cells = size.volume() as f64;
        let words = cells * (alphabet as f64).log2() / f64::from(u64::BITS) + OVERHEAD;
        let bytes = BYTES_PER_WORD * words + BYTES_PER_SUCCESSOR * alphabet as f64;
        Self { by_work: MAX_WORK / (words * cells), by_memory: memory as f64 / bytes }
    }

    fn states(&self) -> f64 {
        self.by_work.min(self.by_memory)
    }

    /// For each of some counts, which run side by side.
    fn states_in_each(&self, counts: usize) -> f64 {
        let at_once = counts.min(rayon::current_num_threads());
        (self.by_work / counts as f64).min(self.by_memory / at_once as f64)
    }
}

pub fn count(
    constraint: &Constraint,
    sides: &[usize],
    edges: Edges,
    memory: u64,
    stop: &Stop,
) -> Result<String> {
    if !sides.iter().all(|side| (1..=MAX_SIDE).contains(side)) {
        bail!(Input, "each side must be from 1 to {MAX_SIDE}");
    }
    let size = Cuboid::new(sides);
    edges.require_meaning(constraint, size)?;
    let limits = Limits::new(size, constraint.everywhere().alphabet(), memory);
    let frontier = || Frontier::new(constraint, size, edges);
    let found = match constraint.labels() {
        Some(labels) => frontier()?.count_by_labels(labels, limits.states(), stop),
        None if edges == Edges::Free && !constraint.has_hidden_symbols() => {
            count_free(constraint.everywhere(), size, limits.states(), stop)
        }
        None => count_by_frontier(&frontier()?, &limits, stop),
    };
    stop.check()?;
    let Some(found) = found else {
        let most = text::count(limits.states() as u64);
        bail!(
            TooLarge,
            "an array this size takes more than {most} states to count, too many for the time or the memory. Try a shorter side."
        );
    };
    Ok(found.to_string())
}

fn count_free(
    constraint: &Subshift,
    size: Cuboid,
    most_states: f64,
    stop: &Stop,
) -> Option<BigUint> {
    let ways =
        super::turns(constraint.dimension()).map(|order| Turned::new(constraint, size, order));
    let Turned { constraint, rows, section } = ways.min_by_key(Turned::cells_in_a_state)?;
    let columns = section.volume();
    let limits = &limits::Limits::none().until(stop.clone());
    let strip = Strip::new(&constraint, Section::free(section), 0, limits).ok()?;
    let rules = |cell: usize| strip.step(cell / columns, cell % columns);
    // The states alone are quick to list, so a refusal comes before the long sums.
    let mut first_cells = 0..rows.min(rows_held(&constraint) + 1) * columns;
    first_cells
        .try_fold(vec![0], |states, cell| rules(cell).advance(&states, most_states, limits))
        .ok()?;
    let mut fillings = Fillings::new(0);
    for own in (0..rows * columns).map(rules) {
        stop.check().ok()?;
        fillings = fillings
            .advanced(f64::INFINITY, |state| own.successors(state).map(|(_, next)| next))?;
    }
    Some(fillings.counts.iter().sum())
}

/// A torus must remember its first rows to the end. Taking each filling of them alone needs little
/// memory, and the first few show whether all of them would take too long.
fn count_by_frontier(frontier: &Frontier, limits: &Limits, stop: &Stop) -> Option<BigUint> {
    let (seam, rest) = frontier.seam_and_rest();
    let seams = frontier.fill(seam, 0, limits.states().min(MAX_SEAMS), stop)?;
    let most_states = limits.states_in_each(seams.states.len());
    let completed = |(&state, ways): (&u128, &BigUint)| {
        let ends = frontier.fill(rest.clone(), state, most_states, stop)?;
        Some(ways * ends.counts.iter().sum::<BigUint>())
    };
    let each = seams.states.par_iter().zip(&seams.counts).map(completed);
    each.try_reduce(BigUint::default, |a, b| Some(a + b))
}
