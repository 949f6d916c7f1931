//! One cell of a transfer matrix: the symbols that it may hold, and the states that follow.

use std::ops::AddAssign;

use rayon::prelude::*;

use crate::base::simd::CHUNK;
use crate::grid::{Matcher, Packing};

/// A symbol that a cell may not hold where a state has some symbols in some places.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ban {
    mask: u128,
    value: u128,
    symbol: u8,
}

impl Ban {
    /// `earlier` gives places in a packed state, each with its symbol.
    pub fn new(packing: Packing, earlier: impl Iterator<Item = (usize, u8)>, symbol: u8) -> Self {
        let Matcher { mask, value } = packing.matcher(earlier);
        Self { mask, value, symbol }
    }
}

/// A cell's bans, grouped by the places that they test, so that a long list costs little.
pub struct Bans {
    alphabet: u8,
    groups: Vec<Group>,
}

struct Group {
    mask: u128,
    /// Sorted.
    values: Vec<u128>,
    /// For each value, a bit for each symbol that it rules out.
    banned: Vec<u64>,
}

impl Bans {
    pub fn new(alphabet: usize, bans: impl Iterator<Item = Ban>) -> Self {
        let mut bans: Vec<Ban> = bans.collect();
        bans.sort();
        let group = |same_mask: &[Ban]| {
            let runs = || same_mask.chunk_by(|a, b| a.value == b.value);
            let bits = |run: &[Ban]| run.iter().fold(0, |bits, ban| bits | 1 << ban.symbol);
            Group {
                mask: same_mask[0].mask,
                values: runs().map(|run| run[0].value).collect(),
                banned: runs().map(bits).collect(),
            }
        };
        let groups = bans.chunk_by(|a, b| a.mask == b.mask).map(group).collect();
        Self { alphabet: alphabet as u8, groups }
    }

    /// The symbols that the cell may hold after a state.
    pub fn allowed(&self, state: u128) -> impl Iterator<Item = u8> + use<> {
        let of_group = |group: &Group| {
            group.values.binary_search(&(state & group.mask)).map_or(0, |at| group.banned[at])
        };
        let banned = self.groups.iter().map(of_group).fold(0, |all, bits| all | bits);
        (0..self.alphabet).filter(move |&symbol| banned >> symbol & 1 == 0)
    }
}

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

    /// The most terms in one of those sums.
    pub fn most_sources(&self) -> u32 {
        self.starts.windows(2).map(|ends| ends[1] - ends[0]).max().unwrap_or(0)
    }
}
