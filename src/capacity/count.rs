//! The exact number of legal arrays.

use num_bigint::BigUint;

use super::transfer::Strip;
use crate::Result;
use crate::base::error::bail;
use crate::base::{memory, text};
use crate::constraint::Constraint;
use crate::grid::{AXES, Cuboid};

/// The longest side.
const MAX_SIDE: usize = 10_000;
/// The most work, in states times cells times words of a count. It takes some minutes.
const MAX_WORK: f64 = 1e11;

impl Constraint {
    /// The number of legal arrays of one size, in decimal. Past 2-D, they have one layer.
    pub fn count(&self, rows: usize, columns: usize) -> Result<String> {
        count(self, &[rows, columns], memory::available())
    }

    /// The number of legal arrays with a side for each axis, the columns last, in decimal.
    pub fn count_box(&self, sides: &[usize]) -> Result<String> {
        require_sides(self, sides)?;
        count(self, sides, memory::available())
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
    constraint: Constraint,
    rows: usize,
    section: Cuboid,
}

impl Turned {
    fn new(constraint: &Constraint, size: Cuboid, order: [usize; AXES]) -> Self {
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

pub fn count(constraint: &Constraint, sides: &[usize], memory: u64) -> Result<String> {
    if !sides.iter().all(|side| (1..=MAX_SIDE).contains(side)) {
        bail!(Input, "each side must be from 1 to {MAX_SIDE}");
    }
    let ways = super::turns(constraint.dimension())
        .map(|order| Turned::new(constraint, Cuboid::new(sides), order));
    let Turned { constraint, rows, section } =
        ways.min_by_key(Turned::cells_in_a_state).expect("there is a turn");
    let columns = section.volume();
    let words = (rows * columns) as f64 * (constraint.alphabet() as f64).log2() / 64.0 + 10.0;
    let by_memory = memory as f64 / (16.0 * words + 64.0 * constraint.alphabet() as f64);
    let most_states = by_memory.min(MAX_WORK / (words * (rows * columns) as f64));
    let refuse = || {
        let most = text::count(most_states as u64);
        bail!(
            TooLarge,
            "an array this size takes more than {most} states to count, too many for the time or the memory. Try a shorter side."
        )
    };
    let Some(strip) = Strip::new(&constraint, section, [false; AXES]) else { return refuse() };
    // The states alone are quick to list, so a refusal comes before the long sums.
    let mut states = vec![0];
    for cell in 0..rows.min(strip.height() + 1) * columns {
        strip.advance(&mut states, cell / columns, cell % columns);
        if states.len() as f64 > most_states {
            return refuse();
        }
    }
    let (mut states, mut counts, mut spare) = (vec![0], vec![BigUint::from(1u8)], Vec::new());
    for cell in 0..rows * columns {
        strip.advance(&mut states, cell / columns, cell % columns).carry(&counts, &mut spare);
        std::mem::swap(&mut counts, &mut spare);
    }
    Ok(counts.iter().sum::<BigUint>().to_string())
}
