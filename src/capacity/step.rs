//! One cell of a transfer matrix: the states that follow each state.

use std::ops::AddAssign;

use rayon::prelude::*;

use crate::base::simd::CHUNK;

/// The ways from one cell's states to the next cell's.
pub struct Step {
    /// For each new state, where its sources begin.
    starts: Vec<u32>,
    sources: Vec<u32>,
}

/// A new state, and the number of an old one that leads to it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Edge {
    state: u128,
    source: u32,
}

impl Step {
    /// Replaces `states` with their successors, sorted and each once.
    pub fn take<Next: Iterator<Item = u128>>(
        states: &mut Vec<u128>,
        successors: impl Fn(u128) -> Next + Sync,
    ) -> Self {
        let edges_from = |(source, &state): (usize, &u128)| {
            successors(state).map(move |state| Edge { state, source: source as u32 })
        };
        let mut edges: Vec<Edge> =
            states.par_iter().enumerate().with_min_len(CHUNK).flat_map_iter(edges_from).collect();
        // The edges come in a few sorted runs, which a merge sort finds.
        edges.par_sort();
        let mut starts = vec![0];
        states.clear();
        for same in edges.chunk_by(|a, b| a.state == b.state) {
            states.push(same[0].state);
            starts.push(starts[starts.len() - 1] + same.len() as u32);
        }
        Self { starts, sources: edges.iter().map(|edge| edge.source).collect() }
    }

    /// Gives each new state the sum of its sources' values.
    pub fn carry<T>(&self, values: &[T], out: &mut Vec<T>)
    where
        T: Default + Send + Sync + for<'a> AddAssign<&'a T>,
    {
        let sum = |ends: &[u32]| {
            let mut sum = T::default();
            self.sources[ends[0] as usize..ends[1] as usize]
                .iter()
                .for_each(|&at| sum += &values[at as usize]);
            sum
        };
        self.starts.par_windows(2).with_min_len(CHUNK).map(sum).collect_into_vec(out);
    }
}
