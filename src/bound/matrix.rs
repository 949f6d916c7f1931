//! The LP as a sparse matrix, assembled from the step tables.
//!
//! A column is a boundary pattern. A row says that one front pattern is as likely in both
//! placements, and the last row that the probabilities sum to 1.

use rayon::prelude::*;

use super::rho::Sweeper;
use crate::base::error::bail;
use crate::base::limits::Limits;
use crate::base::text;
use crate::window::{Chain, Slot, Source, Step, Tables};
use crate::{Result, Stop};

/// Bytes for each entry, across this matrix and the copies that HiGHS makes.
const PER_ENTRY: f64 = 200.0;

/// A column-wise matrix, in the form that HiGHS loads.
pub struct Matrix {
    pub rows: usize,
    pub costs: Vec<f64>,
    pub starts: Vec<i32>,
    pub indices: Vec<i32>,
    pub values: Vec<f64>,
}

impl Matrix {
    /// Fails if HiGHS cannot hold the matrix. It fills in as windows grow.
    pub fn require_room(tables: &Tables, limits: &Limits) -> Result<()> {
        let of_chain = |chain: &Chain| {
            let ends = vec![1.0f32; chain.potentials.len()];
            let paths = chain.steps().rfold(ends, |later, step| {
                let mut paths = vec![0.0; step.sources()];
                step.for_each(|Source { pattern: source, successors: next, .. }| {
                    paths[source] = next.iter().map(|&at| later[at]).sum()
                });
                paths
            });
            paths.into_iter().map(f64::from).sum::<f64>()
        };
        let entries: f64 = tables.chains.iter().map(of_chain).sum();
        if entries * PER_ENTRY > limits.bytes
            || entries + tables.swept() as f64 > f64::from(i32::MAX)
        {
            bail!(
                TooLarge,
                "this LP's matrix has about {} entries, too many for HiGHS in {} of memory. The \
                 solver \"sweep\" needs no matrix.",
                text::count(entries as u64),
                text::bytes(limits.bytes)
            );
        }
        Ok(())
    }

    pub fn new(tables: &Tables, slots: &[Slot], stop: &Stop) -> Result<Self> {
        let mut sweeper = Sweeper::new(tables, 0);
        let rows = tables.potentials() + 1;
        sweeper.backward(slots, &vec![0.0; rows - 1], false);
        let listed = |chain: &Chain| chain.steps().map(|step| successors(step, slots)).collect();
        let chains: Vec<Vec<Successors>> = tables.chains.iter().map(listed).collect();
        let column = |pattern: usize| {
            stop.check()?;
            let mut entries = vec![Entry { row: rows - 1, value: 1.0 }];
            for (chain, steps) in tables.chains.iter().zip(&chains) {
                let sign = if chain.shifted { 1.0 } else { -1.0 };
                spread(steps, pattern, sign, &mut |end, value| {
                    entries.push(Entry { row: chain.potentials.start + end, value });
                });
            }
            Ok(merged(entries))
        };
        let columns: Vec<Vec<Entry>> =
            (0..tables.swept()).into_par_iter().map(column).collect::<Result<_>>()?;
        let (mut starts, mut indices, mut values) = (vec![0], Vec::new(), Vec::new());
        for column in columns {
            indices.extend(column.iter().map(|entry| entry.row as i32));
            values.extend(column.iter().map(|entry| entry.value));
            starts.push(indices.len() as i32);
        }
        Ok(Self { rows, costs: sweeper.rho, starts, indices, values })
    }
}

struct Entry {
    row: usize,
    value: f64,
}

/// A column with one entry for each row whose sum is not 0, in order.
fn merged(mut entries: Vec<Entry>) -> Vec<Entry> {
    entries.sort_by_key(|entry| entry.row);
    let sum = |same: &[Entry]| Entry { value: same.iter().map(|e| e.value).sum(), ..same[0] };
    entries.chunk_by(|a, b| a.row == b.row).map(sum).filter(|entry| entry.value != 0.0).collect()
}

/// For each source of a step, its successors and their probabilities.
type Successors = Vec<Vec<(usize, f64)>>;

fn successors(step: &Step, slots: &[Slot]) -> Successors {
    let mut lists = vec![Vec::new(); step.sources()];
    step.for_each(|Source { pattern: source, first_slot: slot, successors: next, .. }| {
        let probability = |symbol: usize| slot.map_or(1.0, |slot| slots[slot + symbol].probability);
        lists[source] =
            next.iter().enumerate().map(|(symbol, &to)| (to, probability(symbol))).collect();
    });
    lists
}

fn spread(steps: &[Successors], pattern: usize, weight: f64, arrive: &mut impl FnMut(usize, f64)) {
    let Some((step, later)) = steps.split_first() else { return arrive(pattern, weight) };
    for &(next, probability) in &step[pattern] {
        spread(later, next, weight * probability, arrive);
    }
}
