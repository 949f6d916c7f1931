//! From the theorem's constraint to its hidden form, which has forbidden patterns alone.

use std::collections::{BTreeMap, BTreeSet};

use crate::constraint::Constraint;
use crate::format::Edge;
use crate::patterns::{Cell, Marks, ORIGIN, Set, anchored, below, mapped, marks, plus, unit};
use crate::refusal::{Refusal, ensure};
use crate::weights::Weights;

const MOST_SYMBOLS: usize = 256;

pub struct Hidden {
    /// For each hidden symbol, the one that an array shows.
    pub labels: Vec<u8>,
    pub forbidden: BTreeSet<Marks>,
    pub weights: Weights,
}

/// A deterministic graph: for a symbol and a vertex, the next vertex.
type Steps = BTreeMap<(u8, usize), usize>;

/// A hidden symbol.
#[derive(Clone)]
struct Symbol {
    phase: Cell,
    symbol: u8,
    /// For each axis, the vertex that its edge leaves, and the one that it enters. With no graph, both are 0.
    edges: Vec<[usize; 2]>,
}

impl Hidden {
    pub fn of(given: &Constraint) -> Result<Self, Refusal> {
        let all = symbols(given)?;
        let such_that = |test: &dyn Fn(&Symbol) -> bool| {
            Set::of(below(all.len()).zip(&all).filter(|(_, one)| test(one)).map(|(at, _)| at))
        };
        let lifted = |pattern: &Marks| mapped(pattern, |set| such_that(&|one| set.has(one.symbol)));
        let mut forbidden: BTreeSet<Marks> = given.forbidden.iter().map(lifted).collect();

        let far_corner = given.phases[given.phases.len() - 1];
        let wrapped = |cell: Cell| std::array::from_fn(|k| cell[k].rem_euclid(far_corner[k] + 1));
        for (phase, picture) in &given.at {
            let pattern = marks(picture, given.alphabet, given.dimension)?;
            let in_phase = |&(cell, set): &(Cell, Set)| {
                let own: Cell = wrapped(plus(*phase, cell));
                (cell, such_that(&|one| set.has(one.symbol) && one.phase == own))
            };
            forbidden.insert(anchored(pattern.iter().map(in_phase).collect()));
        }
        for (k, step) in (4 - given.dimension..4).map(unit).enumerate() {
            let mut forbid_pair = |first, second| {
                forbidden.insert(anchored(vec![(ORIGIN, first), (step, second)]));
            };
            for &phase in &given.phases {
                let next: Cell = wrapped(plus(phase, step));
                forbid_pair(such_that(&|a| a.phase == phase), such_that(&|b| b.phase != next));
            }
            for vertex in BTreeSet::from_iter(all.iter().map(|one| one.edges[k][1])) {
                let entering = such_that(&|a| a.edges[k][1] == vertex);
                forbid_pair(entering, such_that(&|b| b.edges[k][0] != vertex));
            }
        }
        let can_occur = |pattern: &Marks| pattern.iter().all(|(_, set)| *set != Set::default());
        forbidden.retain(can_occur);

        let label = |one: &Symbol| given.labels[usize::from(one.symbol)];
        let showing = |pattern| mapped(pattern, |set| such_that(&|one| set.has(label(one))));
        let weighted = given.weights.patterns().map(|(pattern, weight)| (showing(pattern), weight));
        let mut weights = Weights::default();
        weights.extend(weighted.filter(|(pattern, _)| can_occur(pattern)));
        Ok(Self { labels: all.iter().map(label).collect(), forbidden, weights })
    }
}

/// The hidden symbols, by phase, then by symbol, and then by the vertex that each edge leaves.
fn symbols(given: &Constraint) -> Result<Vec<Symbol>, Refusal> {
    let steps = |graph: &Option<Vec<Edge>>| match graph {
        Some(edges) => deterministic(edges),
        None => Ok(below(given.alphabet).map(|symbol| ((symbol, 0), 0)).collect()),
    };
    let graphs = given.graphs.iter().map(steps).collect::<Result<Vec<Steps>, _>>()?;
    let mut all = Vec::new();
    for (&phase, symbol) in
        given.phases.iter().flat_map(|p| below(given.alphabet).map(move |s| (p, s)))
    {
        let edges = |graph: &Steps| -> Vec<[usize; 2]> {
            let own = graph.range((symbol, 0)..=(symbol, usize::MAX));
            own.map(|(&(_, from), &to)| [from, to]).collect()
        };
        let count: usize = graphs.iter().map(|graph| edges(graph).len()).product();
        ensure!(all.len() + count <= MOST_SYMBOLS, "there are over {MOST_SYMBOLS} hidden symbols");
        let mut choices = vec![Vec::new(); count.min(1)];
        for along in graphs.iter().map(edges) {
            let longer =
                |first: &Vec<_>| Vec::from_iter(along.iter().map(|&e| [&first[..], &[e]].concat()));
            choices = choices.iter().flat_map(longer).collect();
        }
        all.extend(choices.into_iter().map(|edges| Symbol { phase, symbol, edges }));
    }
    ensure!(!all.is_empty(), "the graphs share no symbol");
    Ok(all)
}

/// A graph with the same finite words, in which no two edges from one vertex have the same symbol.
fn deterministic(edges: &[Edge]) -> Result<Steps, Refusal> {
    let mut names = Vec::new();
    let numbered = edges.iter().map(|(from, symbol, to)| {
        ((*symbol, number_in(&mut names, from)), number_in(&mut names, to))
    });
    let numbered: Vec<((u8, usize), usize)> = numbered.collect();
    let as_given = Steps::from_iter(numbered.iter().copied());
    if as_given.len() == edges.len() {
        return Ok(as_given);
    }
    // A new vertex is the set of those that a word can lead to. The empty word leads to all.
    let (mut sets, mut steps) = (vec![BTreeSet::from_iter(0..names.len())], Steps::new());
    let mut vertex = 0;
    while let Some(from) = sets.get(vertex).cloned() {
        let mut next: BTreeMap<u8, BTreeSet<usize>> = BTreeMap::new();
        for &((symbol, _), to) in numbered.iter().filter(|((_, own), _)| from.contains(own)) {
            next.entry(symbol).or_default().insert(to);
        }
        steps.extend(next.into_iter().map(|(s, to)| ((s, vertex), number_in(&mut sets, to))));
        ensure!(
            sets.len() <= MOST_SYMBOLS,
            "a deterministic graph has over {MOST_SYMBOLS} vertices"
        );
        vertex += 1;
    }
    Ok(steps)
}

/// An item's place in a list, which gains it if it is new.
fn number_in<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    list.iter().position(|known| *known == item).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}
