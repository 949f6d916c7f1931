//! The test coins of one run of tested cells, as a tree.
//!
//! A root is a pattern on the cells before the first tested one. A node's children are the symbols
//! that the next tested cell may have, so each level holds the contexts of one test. A sum of the
//! tests' surprises is then a value at each *leaf*, and a term reads that once for all of them.

use std::ops::Range;

use rayon::prelude::*;

use super::frame::{Frame, Run};
use super::group::Order;
use super::tosses::{Level, Scratch};
use crate::Result;
use crate::base::limits::Limits;
use crate::base::pages::zeros;
use crate::constraint::diagram::{Cursor, Diagram};

/// The leaves that a thread takes at a time, at least. Their vectors stay in its cache.
const BATCH_LEAVES: usize = 2048;
/// The annealer's steps assume that a term has a few variables, each of which moves it by about as
/// much as itself. So logits are scaled until a test's images count as no more than this many. Checkpoints hold them so.
const MOVING_TOGETHER: usize = 4;

pub struct Coins {
    pub order: Order,
    pub leaves: Diagram,
    /// For each test, the factor on each of its surprises in a term.
    pub factors: Vec<f64>,
    /// For each test, the value of a variable that stands for one bit of a logit.
    pub units: Vec<f64>,
    /// Whether the frame is not plain, and no context has over two ways. Each free one then has one
    /// logit, and not one for each way.
    pub is_binary: bool,
    /// The first variable of each test, and the end of the last one's.
    starts: Vec<usize>,
    batches: Vec<Batch>,
}

/// Some roots in a row, and all that is under them.
struct Batch {
    leaves: Range<usize>,
    /// For each test and context, its ways less one.
    choices: Vec<Vec<u8>>,
    /// For each test, its variables among all.
    variables: Vec<Range<usize>>,
}

impl Coins {
    /// Its variables are numbered from `first`, test by test. A term has a surprise for each of so many symmetries.
    pub fn new(
        frame: &Frame,
        run: &Run,
        symmetries: usize,
        first: usize,
        limits: &Limits,
    ) -> Result<Self> {
        let factors = Vec::from_iter(frame.parts(run).iter().map(|part| part / symmetries as f64));
        // Checkpoints hold a plain frame's logits as they are.
        let unit = |part: &f64| part / symmetries.min(MOVING_TOGETHER) as f64;
        let units =
            if frame.is_plain() { vec![1.0] } else { frame.parts(run).iter().map(unit).collect() };
        let leaves = frame.diagram(&run.leaf_cells(frame.size), limits)?;
        let mut batches = batches(&leaves, leaves.cells().len() - run.tests(), limits)?;
        let mut all = batches.iter().flat_map(|batch| &batch.choices);
        let is_binary = !frame.is_plain() && all.all(|own| own.iter().all(|&more| more < 2));
        let logits = |&more: &u8| usize::from(more) + usize::from(more > 0 && !is_binary);
        let (mut starts, mut next) = (vec![first], first);
        for test in 0..run.tests() {
            for batch in &mut batches {
                let count: usize = batch.choices[test].iter().map(logits).sum();
                batch.variables.push(next..next + count);
                next += count;
            }
            starts.push(next);
        }
        Ok(Self { order: run.order, leaves, factors, units, is_binary, starts, batches })
    }

    pub fn tests(&self) -> usize {
        self.units.len()
    }

    /// The cells of a root.
    pub fn root_cells(&self) -> usize {
        self.leaves.cells().len() - self.tests()
    }

    pub fn variables(&self) -> Range<usize> {
        self.starts[0]..self.starts[self.tests()]
    }

    pub fn variables_of(&self, test: usize) -> Range<usize> {
        self.starts[test]..self.starts[test + 1]
    }

    /// Gives each leaf the sum of its tests' log-probabilities, each times its factor. It leaves the
    /// `probabilities` that [`Coins::push`] needs, one for each of its own variables.
    pub fn pull(
        &self,
        point: &[f64],
        factors: &[f64],
        sums: &mut [f64],
        probabilities: &mut [f32],
    ) {
        let mut rest = sums;
        let sums = self.batches.iter().flat_map(|batch| rest.split_off_mut(..batch.leaves.len()));
        let tasks = Vec::from_iter(self.batches.iter().zip(sums).zip(self.dealt(probabilities)));
        let pull =
            |scratch: &mut Scratch,
             ((batch, sums), mut kept): ((&Batch, &mut [f64]), Vec<&mut [f32]>)| {
                scratch.begin(batch.choices[0].len());
                for (test, &factor) in factors.iter().enumerate() {
                    let logits = &point[batch.variables[test].clone()];
                    self.level(batch, test, factor).pull(logits, kept[test], scratch);
                }
                sums.copy_from_slice(scratch.sums());
            };
        tasks.into_par_iter().for_each_init(Scratch::default, pull);
    }

    /// The sums of [`Coins::pull`] alone.
    pub fn sums(&self, point: &[f64], factors: &[f64]) -> Vec<f64> {
        let mut sums = zeros(self.leaves.size());
        self.pull(point, factors, &mut sums, &mut zeros(self.variables().len()));
        sums
    }

    /// For each leaf, one test's log-probability.
    pub fn logs(&self, point: &[f64], test: usize) -> Vec<f64> {
        self.sums(point, &Vec::from_iter((0..self.tests()).map(|own| f64::from(own == test))))
    }

    /// The gradient of the sums in its own variables, as `plus − minus`. `weigh` gives some leaves' weights.
    pub fn push(
        &self,
        weigh: impl Fn(usize, &mut [f32]) + Sync,
        probabilities: &[f32],
        [plus, minus]: [&mut [f32]; 2],
    ) {
        let tasks = self.batches.par_iter().zip(self.dealt(plus)).zip(self.dealt(minus));
        tasks.for_each_init(Scratch::default, |scratch, ((batch, mut plus), mut minus)| {
            weigh(batch.leaves.start, scratch.weights(batch.leaves.len()));
            for (test, &factor) in self.factors.iter().enumerate().rev() {
                let own = &probabilities[batch.variables[test].start - self.starts[0]..];
                self.level(batch, test, factor).push(own, [plus[test], minus[test]], scratch);
            }
        });
    }

    /// Sets a test's variables, so that each way's logit is the one that `logit` gives its first leaf.
    pub fn set(&self, test: usize, point: &mut [f64], logit: impl Fn(usize) -> f64 + Sync) {
        let dealt = self.dealt(&mut point[self.variables()]);
        self.batches.par_iter().zip(dealt).for_each(|(batch, mut own)| {
            let (firsts, mut variables) = (batch.first_leaves(test + 1), own[test].iter_mut());
            let mut firsts = &firsts[..];
            for &more in &batch.choices[test] {
                let ways = firsts.split_off(..=usize::from(more)).unwrap_or_default();
                let (base, ways) = match self.is_binary {
                    _ if more == 0 => continue,
                    true => (logit(ways[0]), &ways[1..]),
                    false => (0.0, ways),
                };
                for (&leaf, variable) in ways.iter().zip(&mut variables) {
                    *variable = self.units[test] * (logit(leaf) - base);
                }
            }
        });
    }

    fn level<'a>(&self, batch: &'a Batch, test: usize, factor: f64) -> Level<'a> {
        let (unit, is_binary) = (self.units[test], self.is_binary);
        Level { choices: &batch.choices[test], is_binary, unit, factor }
    }

    /// For each batch and test, its part of a vector that has an entry for each of its own variables.
    fn dealt<'a, T>(&self, mut all: &'a mut [T]) -> Vec<Vec<&'a mut [T]>> {
        let mut parts =
            Vec::from_iter(self.batches.iter().map(|_| Vec::with_capacity(self.tests())));
        for test in 0..self.tests() {
            for (batch, parts) in self.batches.iter().zip(&mut parts) {
                parts.extend(all.split_off_mut(..batch.variables[test].len()));
            }
        }
        parts
    }
}

impl Batch {
    /// The first leaf under each node that follows so many tested cells.
    fn first_leaves(&self, tests: usize) -> Vec<usize> {
        let above = |firsts: Vec<usize>, choices: &Vec<u8>| {
            let first = |child: &mut usize, &more: &u8| {
                Some(firsts[std::mem::replace(child, *child + 1 + usize::from(more))])
            };
            choices.iter().scan(0, first).collect()
        };
        self.choices[tests..].iter().rev().fold(self.leaves.clone().collect(), above)
    }
}

/// The batches of a diagram whose first `root_cells` cells are not tested, with no variables yet.
fn batches(leaves: &Diagram, root_cells: usize, limits: &Limits) -> Result<Vec<Batch>> {
    let is_small = |&level: &usize| leaves.most_completions(level) <= BATCH_LEAVES as f64;
    let split = (0..root_cells).find(is_small).unwrap_or(root_cells);
    let mut starts: Vec<(Range<usize>, Vec<u32>)> = Vec::new();
    leaves.walk(0..split, Cursor::default(), limits, |_, at| {
        let (own, node) = (leaves.under(split, at), at.node);
        match starts.last_mut().filter(|(earlier, _)| earlier.len() < BATCH_LEAVES) {
            Some((earlier, nodes)) => {
                earlier.end = own.end;
                nodes.push(node);
            }
            None => starts.push((own, vec![node])),
        }
    })?;
    let batch = |(own, mut nodes): (Range<usize>, Vec<u32>)| {
        limits.check()?;
        let mut choices = Vec::new();
        for level in split..leaves.cells().len() {
            let mut children = Vec::new();
            let more = |&node: &u32| {
                let before = children.len();
                children.extend(leaves.children(level, node));
                (children.len() - before - 1) as u8
            };
            let of_level: Vec<u8> = nodes.iter().map(more).collect();
            choices.extend((level >= root_cells).then_some(of_level));
            nodes = children;
        }
        Ok(Batch { leaves: own, choices, variables: Vec::new() })
    };
    starts.into_par_iter().map(batch).collect()
}
