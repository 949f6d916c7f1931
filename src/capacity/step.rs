//! Counting a cell at a time: the states that follow each state, and the ways to reach them.

use num_bigint::BigUint;
use rayon::prelude::*;

use crate::base::simd::CHUNK;

/// The states after some cells, in order, and the ways to reach each.
pub struct Fillings {
    pub states: Vec<u128>,
    pub counts: Vec<BigUint>,
}

/// A new state, and the number of an old one that leads to it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Edge {
    state: u128,
    source: u32,
}

impl Fillings {
    pub fn new(start: u128) -> Self {
        Self { states: vec![start], counts: vec![BigUint::from(1u8)] }
    }

    /// Those after one more cell. `None` if they have more than `most_states`.
    pub fn advanced<Next: Iterator<Item = u128>>(
        mut self,
        most_states: f64,
        successors: impl Fn(u128) -> Next + Sync,
    ) -> Option<Self> {
        let edges_from = |(source, &state): (usize, &u128)| {
            successors(state).map(move |state| Edge { state, source: source as u32 })
        };
        let each = self.states.par_iter().enumerate().with_min_len(CHUNK);
        let mut edges: Vec<Edge> = each.flat_map_iter(edges_from).collect();
        // The edges come in a few sorted runs, which a merge sort finds.
        edges.par_sort();
        let mut starts = vec![0];
        self.states.clear();
        for same in edges.chunk_by(|a, b| a.state == b.state) {
            self.states.push(same[0].state);
            starts.push(starts[starts.len() - 1] + same.len() as u32);
        }
        // The sums are long, so the edges' states go first.
        let sources = Vec::from_iter(edges.iter().map(|edge| edge.source));
        drop(edges);
        let sum = |ends: &[u32]| -> BigUint {
            let own = &sources[ends[0] as usize..ends[1] as usize];
            own.iter().map(|&source| &self.counts[source as usize]).sum()
        };
        let fits = self.states.len() as f64 <= most_states;
        let counts = fits.then(|| starts.par_windows(2).with_min_len(CHUNK).map(sum).collect())?;
        Some(Self { counts, ..self })
    }
}
