//! Expectations over a window's interior, taken one cell at a time, backward. Each is rounded down.

use std::collections::BTreeSet;

use rayon::prelude::*;

use crate::coins::Coins;
use crate::format::PROBABILITY_BITS;
use crate::legal::{Legal, Rules};
use crate::patterns::{Cell, plus};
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
                toss(rules, (&earlier, spare), (&later, values), cell, coins, sharers);
                std::mem::swap(values, spare);
                later = earlier;
            }
        }
        let unread = common_end(rules, [boundary, &later], &[]);

        let start = || later.part(&later.cells[..later.cells.len() - unread], boundary);
        boundary.update(sums, boundary.cells.len() - unread, start, |part, path, at, run| {
            let span = part.follow(path, 0);
            assert_eq!(span.count, path.span().count, "both shapes go on alike");
            let terms = &values[span.first as usize + at..][..run.len()];
            run.iter_mut().zip(terms).for_each(|(sum, &term)| *sum += i128::from(term));
        });
        Ok(())
    }
}

/// Gives each earlier pattern the expected value of the later one once `cell` is drawn, plus that
/// cell's part of its bits if some cells share the objective.
fn toss(
    rules: Rules,
    (earlier, means): (&Legal, &mut [i64]),
    (later, values): (&Legal, &[i64]),
    cell: Cell,
    Coins { contexts, coins }: &Coins,
    sharers: Option<i64>,
) {
    let context = Vec::from_iter(contexts.cells.iter().map(|&step| plus(cell, step)));
    let unread = common_end(rules, [earlier, later], &context);
    let read = &later.cells[..later.cells.len() - unread];
    let start = || (contexts.part(&context, earlier), later.part(read, earlier), Vec::new());

    let length = earlier.cells.len() - unread;
    earlier.update(means, length, start, |(to_context, to_later, ways), path, at, run| {
        let coin = &coins[to_context.number(path)];
        ways.clear();
        for &(state, units) in &coin.units {
            let span = to_later.follow(path, state);
            assert_eq!(span.count, path.span().count, "both shapes go on alike");
            ways.push((units as i64, span.first as usize + at));
        }
        let bits = sharers.map_or(0, |sharers| coin.bits.div_euclid(sharers));
        for (offset, mean) in run.iter_mut().enumerate() {
            let term = |&(units, first): &(i64, usize)| {
                i128::from(units) * i128::from(values[first + offset])
            };
            *mean = (ways.iter().map(term).sum::<i128>() >> PROBABILITY_BITS) as i64 + bits;
        }
    });
}

/// The number of cells at the end of two shapes that are past all of `read`, and too far for a
/// forbidden pattern from any cell that only one shape has.
///
/// Two patterns that agree on the other cells that they share have the same legal ways to go on
/// there, in the same order. So one look-up serves a whole run of patterns.
fn common_end(rules: Rules, shapes: [&Legal; 2], read: &[Cell]) -> usize {
    let column = |cell: &Cell| cell[3];
    let columns = |pattern: &[(Cell, _)]| {
        let all = || pattern.iter().map(|(cell, _)| column(cell));
        all().fold(0, i32::max) - all().fold(0, i32::min)
    };
    let reach = rules.forbidden.iter().map(|pattern| columns(pattern)).fold(0, i32::max);
    let [first, second] = shapes.map(|shape| BTreeSet::from_iter(&shape.cells));
    let tied = first.symmetric_difference(&second).map(|cell| column(cell) + reach);
    let last = tied.chain(read.iter().map(column)).max();
    first.iter().filter(|cell| Some(column(cell)) > last).count()
}
