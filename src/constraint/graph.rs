//! Labelled graphs, whose walks the lines of an array must spell.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{MAX_ALPHABET, MAX_SYMBOLS};
use crate::Result;
use crate::base::error::bail;
use crate::base::text::{count, excerpt};
use crate::grid::{AXES, picture};

/// For each axis, the key that gives the graph of the lines along it.
pub const LINES: [&str; AXES] = ["blocks", "layers", "columns", "rows"];

const MAX_EDGES: usize = 4096;
const MAX_NAME: usize = 64;
/// The most sets of vertices that reading a line may lead to.
const MAX_SETS: usize = 4096;

/// The name of a vertex, a symbol, and the name of the next vertex.
pub type Edge = (String, u8, String);

#[derive(Clone, Debug)]
pub struct Graph {
    /// As they were given, each once.
    edges: Vec<Edge>,
}

/// A graph in which no two edges from one vertex have the same symbol.
#[derive(Clone, Debug)]
pub struct Automaton {
    /// For each vertex and symbol, the next vertex.
    next: Vec<[Option<u16>; MAX_ALPHABET]>,
    names: Vec<String>,
}

impl Graph {
    pub fn new(edges: &[Edge], alphabet: usize) -> Result<Self> {
        if edges.len() > MAX_EDGES {
            bail!(TooLarge, "a graph may have at most {} edges", count(MAX_EDGES as u64));
        }
        for (from, symbol, to) in edges {
            if usize::from(*symbol) >= alphabet {
                bail!(
                    Constraint,
                    "an edge from \"{}\" has the symbol {}, and the alphabet is 0 to {}. Raise `alphabet`.",
                    excerpt(from),
                    picture::name(*symbol),
                    picture::name(alphabet as u8 - 1)
                );
            }
            let is_plain = |name: &str| name.len() <= MAX_NAME && !name.contains(char::is_control);
            if !is_plain(from) || !is_plain(to) {
                bail!(
                    Constraint,
                    "the name of a vertex must be one line of up to {MAX_NAME} bytes"
                );
            }
        }
        let mut seen = FxHashSet::default();
        Ok(Self { edges: edges.iter().filter(|&edge| seen.insert(edge)).cloned().collect() })
    }

    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The names in the order of their first use, and the edges between their numbers.
    fn numbered(&self) -> (Vec<&str>, BTreeSet<(u16, u8, u16)>) {
        let (mut names, mut numbers) = (Vec::new(), FxHashMap::default());
        let mut edges = BTreeSet::new();
        for (from, symbol, to) in &self.edges {
            let [from, to] = [from, to].map(|name| {
                *numbers.entry(name).or_insert_with(|| {
                    names.push(&name[..]);
                    names.len() as u16 - 1
                })
            });
            edges.insert((from, *symbol, to));
        }
        (names, edges)
    }

    /// The graph as it is, if it is deterministic, or else one with the same finite words.
    pub fn deterministic(&self) -> Result<Automaton> {
        let (names, edges) = self.numbered();
        let mut next = vec![[None; MAX_ALPHABET]; names.len()];
        for (from, symbol, to) in edges {
            if next[usize::from(from)][usize::from(symbol)].replace(to).is_some() {
                return self.of_sets(MAX_SYMBOLS);
            }
        }
        Ok(Automaton { next, names: names.into_iter().map(str::to_owned).collect() })
    }

    /// The automaton in which each word of the graph has just one walk from vertex 0.
    pub fn reader(&self) -> Result<Automaton> {
        self.of_sets(MAX_SETS)
    }

    /// Each vertex is the set of those that some word can lead to, and the first is the set of all.
    fn of_sets(&self, most: usize) -> Result<Automaton> {
        let (names, edges) = self.numbered();
        let mut sets = vec![BTreeSet::from_iter(0..names.len() as u16)];
        let mut numbers = BTreeMap::from([(sets[0].clone(), 0)]);
        let mut next = Vec::new();
        while let Some(set) = sets.get(next.len()) {
            let mut reached: BTreeMap<u8, BTreeSet<u16>> = BTreeMap::new();
            for &(_, symbol, to) in edges.iter().filter(|(from, ..)| set.contains(from)) {
                reached.entry(symbol).or_default().insert(to);
            }
            let mut row = [None; MAX_ALPHABET];
            for (symbol, set) in reached {
                row[usize::from(symbol)] = Some(*numbers.entry(set).or_insert_with_key(|set| {
                    sets.push(set.clone());
                    sets.len() as u16 - 1
                }));
            }
            next.push(row);
            if sets.len() > most {
                bail!(
                    TooLarge,
                    "a word of this graph can end in over {} different sets of vertices. Give a \
                     smaller graph, in which no two edges from one vertex have the same symbol.",
                    count(most as u64)
                );
            }
        }
        let name = |set: &BTreeSet<u16>| {
            set.iter().map(|&vertex| names[usize::from(vertex)]).collect::<Vec<_>>().join(" or ")
        };
        Ok(Automaton { next, names: sets.iter().map(name).collect() })
    }
}

/// Graphs are the same if they differ only in the names of their vertices.
impl PartialEq for Graph {
    fn eq(&self, other: &Self) -> bool {
        self.numbered().1 == other.numbered().1
    }
}

impl Automaton {
    pub fn vertices(&self) -> usize {
        self.next.len()
    }

    #[inline]
    pub fn next(&self, vertex: u16, symbol: u8) -> Option<u16> {
        self.next[usize::from(vertex)][usize::from(symbol)]
    }

    /// The vertex that each edge with a symbol leaves, and the one that it enters.
    pub fn edges_of(&self, symbol: u8) -> Vec<[u16; 2]> {
        let edge = |from| Some([from, self.next(from, symbol)?]);
        (0..self.vertices() as u16).filter_map(edge).collect()
    }

    pub fn name(&self, vertex: u16) -> &str {
        &self.names[usize::from(vertex)]
    }
}
