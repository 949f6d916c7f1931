//! Expectations over a window's interior, taken one cell at a time, backward. Each is rounded down.

use std::collections::BTreeSet;

use rayon::prelude::*;

use crate::coins::{Coin, Coins};
use crate::format::PROBABILITY_BITS;
use crate::legal::{Legal, Rules};
use crate::patterns::{Cell, below, plus};
use crate::refusal::{Refusal, ensure};

/// The interior cells to generate, in order, to know the symbols of `target` and of `scored`.
pub struct Route {
    target: BTreeSet<Cell>,
    scored: BTreeSet<Cell>,
    generated: Vec<Cell>,
    /// Before each generated cell, the cells that are still needed.
    needed: Vec<BTreeSet<Cell>>,
}

impl Route {
    pub fn new(
        target: BTreeSet<Cell>,
        scored: BTreeSet<Cell>,
        interior: &BTreeSet<Cell>,
        neighbors: &[Cell],
    ) -> Result<Self, Refusal> {
        let (mut live, mut generated, mut needed) = (target.clone(), Vec::new(), Vec::new());
        for &cell in interior.iter().rev() {
            if live.contains(&cell) || scored.contains(&cell) {
                ensure!(generated.len().max(live.len()) <= 128, "a shape has more than 128 cells");
                live.remove(&cell);
                live.extend(neighbors.iter().map(|&n| plus(cell, n)));
                generated.insert(0, cell);
                needed.insert(0, live.clone());
            }
        }
        Ok(Self { target, scored, generated, needed })
    }

    /// Adds to each boundary pattern's sum the expected potential of the target, and the scored
    /// cells' mean expected bits. `values` are the potentials, and both it and `spare` are overwritten.
    pub fn add_expected(
        &self,
        rules: Rules,
        (boundary, sums): (&Legal, &mut [i128]),
        [values, spare]: &mut [Vec<i64>; 2],
        coins: &Coins,
    ) -> Result<(), Refusal> {
        // `values` has a value for each of these patterns.
        let mut later = rules.legal(&self.target)?;
        ensure!(
            later.count == values.len(),
            "a list of potentials has length {}, and its front needs {}",
            values.len(),
            later.count
        );
        // The shapes are numbered a few at a time, side by side, each in its part of the room.
        let at_once = (rules.room >> 20).clamp(1, rayon::current_num_threads());
        for some in Vec::from_iter(self.generated.iter().zip(&self.needed).rev()).chunks(at_once) {
            let shared = Rules { room: rules.room / at_once, ..rules };
            let shapes: Vec<_> = some.par_iter().map(|(_, cells)| shared.legal(cells)).collect();
            for (&(&cell, cells), earlier) in some.iter().zip(shapes) {
                let earlier = earlier.or_else(|_| rules.legal(cells))?;
                let sharers = self.scored.contains(&cell).then_some(self.scored.len() as i64);
                spare.resize(earlier.count, 0);
                toss((&earlier, spare), (&later, values), cell, coins, sharers);
                std::mem::swap(values, spare);
                later = earlier;
            }
        }
        let start = || later.part(&later.cells, boundary);
        boundary.update(sums, start, |part, block, sums| {
            let numbers = part.numbers(block, 0);
            for (place, sum) in sums.iter_mut().enumerate() {
                *sum += i128::from(values[numbers.at(place)]);
            }
        });
        Ok(())
    }
}

/// Gives each earlier pattern the expected value of the later one once `cell` is drawn, plus that
/// cell's part of its bits if some cells share the objective.
fn toss(
    (earlier, means): (&Legal, &mut [i64]),
    (later, values): (&Legal, &[i64]),
    cell: Cell,
    Coins { contexts, coins }: &Coins,
    sharers: Option<i64>,
) {
    let context = Vec::from_iter(contexts.cells.iter().map(|&step| plus(cell, step)));
    let share = |coin: &Coin| sharers.map_or(0, |sharers| coin.bits.div_euclid(sharers));
    let bits: Vec<i64> = coins.par_iter().map(share).collect();
    let start = || (contexts.part(&context, earlier), later.part(&later.cells, earlier));
    earlier.update(means, start, |(to_context, to_later), block, means| {
        let in_context = to_context.numbers(block, 0);
        let drawn =
            Vec::from_iter(below(later.alphabet).map(|state| to_later.numbers(block, state)));
        for (place, mean) in means.iter_mut().enumerate() {
            let context = in_context.at(place);
            // By checks 4 to 6, each state that the coin may write gives a legal pattern.
            let term = |&(state, units): &(u8, u64)| {
                i128::from(units as i64) * i128::from(values[drawn[usize::from(state)].at(place)])
            };
            let sum: i128 = coins[context].units.iter().map(term).sum();
            *mean = (sum >> PROBABILITY_BITS) as i64 + bits[context];
        }
    });
}
