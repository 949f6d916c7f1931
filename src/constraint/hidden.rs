//! A constraint's hidden form: forbidden patterns alone, on symbols that each have a label.
//!
//! A hidden symbol is a phase, a symbol, and an edge with that symbol from each axis's graph. The
//! checker derives the same form by itself, and `docs/certificates.md` defines their order.

use super::graph::{Automaton, Graph, LINES};
use super::period::Period;
use super::{MAX_SYMBOLS, Pattern, Site, Subshift, SymbolSet, Weights, symbols};
use crate::Result;
use crate::base::error::bail;
use crate::base::text::count;
use crate::grid::{AXES, Cell, Cuboid, picture};

#[derive(Debug)]
pub struct Hidden {
    /// If there are fewer than two symbols, it has two, and forbids those that are not real.
    pub subshift: Subshift,
    pub symbols: Vec<HiddenSymbol>,
    /// Each graph, after its axis.
    graphs: Vec<(usize, Automaton)>,
    has_period: bool,
}

#[derive(Clone, Debug)]
pub struct HiddenSymbol {
    pub phase: Cell,
    /// What the patterns and the graphs see.
    pub symbol: u8,
    /// What an array shows.
    pub label: u8,
    /// For each graph, the vertex that its edge leaves and the one that it enters.
    edges: Vec<[u16; 2]>,
}

impl Hidden {
    pub fn new(
        everywhere: &Subshift,
        graphs: &[Option<Graph>; AXES],
        period: Option<&Period>,
        labels: Option<&[u8]>,
    ) -> Result<Self> {
        let made = |(axis, graph): (usize, &Option<Graph>)| {
            Some(graph.as_ref()?.deterministic().map(|automaton| (axis, automaton)))
        };
        let graphs = graphs.iter().enumerate().filter_map(made).collect::<Result<Vec<_>>>()?;
        let phases = period.map_or(Cuboid::new(&[]), |period| period.size);
        let symbols = hidden_symbols(everywhere.alphabet(), &graphs, phases, labels)?;
        let has_period = period.is_some();
        let mut hidden = Self { subshift: everywhere.clone(), symbols, graphs, has_period };
        if has_period || !hidden.graphs.is_empty() {
            hidden.subshift = hidden.lifted(everywhere, period);
        }
        Ok(hidden)
    }

    /// With some weights on its labels.
    pub fn with_weights(self, weights: &Weights) -> Self {
        let lifted = weights
            .mapped(|own| own.mapped(|site| self.showing(site.symbols)), self.subshift.alphabet());
        Self { subshift: self.subshift.with_weights(lifted), ..self }
    }

    /// The symbols that have one of some labels.
    pub fn showing(&self, labels: SymbolSet) -> SymbolSet {
        self.such_that(|one| labels.has(one.label))
    }

    pub fn such_that(&self, test: impl Fn(&HiddenSymbol) -> bool) -> SymbolSet {
        let all = symbols(self.symbols.len()).zip(&self.symbols);
        all.filter(|(_, one)| test(one)).map(|(number, _)| number).collect()
    }

    fn lifted(&self, everywhere: &Subshift, period: Option<&Period>) -> Subshift {
        let lift = |site: Site| self.such_that(|one| site.symbols.has(one.symbol));
        let mut patterns: Vec<Pattern> =
            everywhere.patterns().iter().map(|p| p.mapped(lift)).collect();
        if let Some(period) = period {
            let in_phase = |cell| self.such_that(|one| one.phase == period.size.wrapped(cell));
            for (centered, last) in period.patterns() {
                patterns
                    .push(centered.pattern.mapped(|site| lift(site) & in_phase(last + site.cell)));
            }
            let all = SymbolSet::all(self.symbols.len());
            for step in Cell::units(everywhere.dimension()) {
                let tie =
                    |phase| Pattern::pair(in_phase(phase), step, all - in_phase(phase + step));
                patterns.extend(period.size.cells().map(tie));
            }
        }
        for (place, (axis, graph)) in self.graphs.iter().enumerate() {
            for vertex in 0..graph.vertices() as u16 {
                let entering = self.such_that(|one| one.edges[place][1] == vertex);
                let elsewhere = self.such_that(|one| one.edges[place][0] != vertex);
                patterns.push(Pattern::pair(entering, Cell::unit(*axis), elsewhere));
            }
        }
        let alphabet = self.symbols.len().max(2);
        let unreal = SymbolSet::all(alphabet) - SymbolSet::all(self.symbols.len());
        patterns.push(Pattern::anchored(vec![Site { cell: Cell::ORIGIN, symbols: unreal }]));
        Subshift::new(alphabet, everywhere.dimension(), patterns)
    }

    pub fn label(&self, symbol: u8) -> u8 {
        self.symbols.get(usize::from(symbol)).map_or(0, |one| one.label)
    }

    /// Fails if it leaves a search nothing to do.
    pub fn require_choice(&self) -> Result<()> {
        if self.symbols.len() < 2 {
            bail!(
                Constraint,
                "these graphs allow at most one array of each size, so there is no capacity to bound. \
                 Give them more edges."
            );
        }
        Ok(())
    }

    /// What a hidden symbol stands for, in words.
    pub fn meaning(&self, symbol: u8) -> String {
        let Some(one) = self.symbols.get(usize::from(symbol)) else { return "nothing".to_owned() };
        let mut parts = vec![match one.symbol == one.label {
            true => picture::name(one.label),
            false => {
                format!("{} written as {}", picture::name(one.symbol), picture::name(one.label))
            }
        }];
        let dimension = self.subshift.dimension();
        parts.extend(self.has_period.then(|| format!("phase {:.dimension$}", one.phase)));
        for ((axis, graph), &[from, to]) in self.graphs.iter().zip(&one.edges).rev() {
            parts.push(format!("{} → {} in {}", graph.name(from), graph.name(to), LINES[*axis]));
        }
        parts.join(", ")
    }
}

/// By phase, then by symbol, and then by the vertex that each edge leaves.
fn hidden_symbols(
    alphabet: usize,
    graphs: &[(usize, Automaton)],
    phases: Cuboid,
    labels: Option<&[u8]>,
) -> Result<Vec<HiddenSymbol>> {
    let edges_of = |symbol| graphs.iter().map(move |(_, graph)| graph.edges_of(symbol));
    let ways = |symbol| edges_of(symbol).map(|edges| edges.len() as u64).product::<u64>();
    let total = phases.volume() as u64 * symbols(alphabet).map(ways).sum::<u64>();
    if total > MAX_SYMBOLS as u64 {
        bail!(
            TooLarge,
            "this constraint has {} hidden symbols, and may have {MAX_SYMBOLS}. Each is a phase, a \
             symbol, and an edge with that symbol for each axis that has a graph. Use a shorter \
             period or fewer edges, or state it by `forbidden` patterns.",
            count(total)
        );
    }
    let mut all = Vec::new();
    for phase in phases.cells() {
        for symbol in symbols(alphabet).filter(|&symbol| ways(symbol) > 0) {
            let label = labels.map_or(symbol, |labels| labels[usize::from(symbol)]);
            let choices = edges_of(symbol).fold(vec![Vec::new()], |shorter, edges| {
                let longer = |first: &Vec<_>| {
                    Vec::from_iter(edges.iter().map(|&e| [first, &[e][..]].concat()))
                };
                shorter.iter().flat_map(longer).collect()
            });
            all.extend(choices.into_iter().map(|edges| HiddenSymbol {
                phase,
                symbol,
                label,
                edges,
            }));
        }
    }
    Ok(all)
}
