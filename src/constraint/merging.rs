//! One form for a set of words on the same cells, however it was written.
//!
//! The words are the paths of their least decision diagram, whose edges are sets of symbols. Each
//! path is a pattern. Two lists that forbid the same words thus give the same patterns, and these
//! share no word.

use rustc_hash::FxHashMap;

use super::{MAX_PATTERNS, Pattern, Site, SymbolSet};
use crate::base::meter;

/// The most steps for the patterns of one set of cells. They take under a second.
const MOST_WORK: usize = 50_000_000;
/// The nodes that have no word, and the empty word alone.
const NOTHING: u32 = 0;
const END: u32 = 1;

/// The patterns in that form, sorted. Those of some cells stay as they are if it would be too long.
pub fn merged(mut patterns: Vec<Pattern>, alphabet: usize) -> Vec<Pattern> {
    patterns.retain(|pattern| pattern.sites().iter().all(|site| !site.symbols.is_empty()));
    patterns.sort_by(|a, b| a.cells().cmp(b.cells()));
    let of_group = |group: &[Pattern]| {
        let everything = group[0].mapped(|_| SymbolSet::all(alphabet));
        let form = (group.len() > 1).then(|| paths(group, &everything, true)).flatten();
        form.unwrap_or_else(|| group.to_vec())
    };
    let mut all: Vec<Pattern> = patterns.chunk_by(have_same_cells).flat_map(of_group).collect();
    all.sort();
    all.dedup();
    all
}

pub fn have_same_cells(a: &Pattern, b: &Pattern) -> bool {
    a.cells().eq(b.cells())
}

/// The words of `within` that none of some patterns on its cells has. `None` if the form is too long.
pub fn others(patterns: &[Pattern], within: &Pattern) -> Option<Vec<Pattern>> {
    paths(patterns, within, false)
}

fn paths(patterns: &[Pattern], within: &Pattern, keeps_matched: bool) -> Option<Vec<Pattern>> {
    let mut diagram = Diagram {
        patterns,
        within: within.sites(),
        keeps_matched,
        nodes: vec![Vec::new(); 2],
        by_edges: FxHashMap::default(),
        by_matches: FxHashMap::default(),
        work: 0,
    };
    let root = diagram.node(0, (0..patterns.len() as u32).collect())?;
    let (mut found, mut waiting) = (Vec::new(), vec![(root, Vec::new())]);
    while let Some((node, sites)) = waiting.pop().filter(|_| found.len() <= MAX_PATTERNS) {
        for &(next, symbols) in &diagram.nodes[node as usize] {
            let site = Site { symbols, ..diagram.within[sites.len()] };
            waiting.push((next, [&sites[..], &[site]].concat()));
        }
        found.extend((node == END).then(|| Pattern::anchored(sites)));
    }
    (found.len() <= MAX_PATTERNS).then_some(found)
}

/// Each next node, and the symbols that lead there.
type Edges = Vec<(u32, SymbolSet)>;

struct Diagram<'a> {
    patterns: &'a [Pattern],
    within: &'a [Site],
    /// Whether its words are those of the patterns, or the others.
    keeps_matched: bool,
    nodes: Vec<Edges>,
    by_edges: FxHashMap<Edges, u32>,
    by_matches: FxHashMap<(usize, Vec<u32>), u32>,
    work: usize,
}

impl Diagram<'_> {
    /// The node after some cells, which these patterns match.
    fn node(&mut self, level: usize, matching: Vec<u32>) -> Option<u32> {
        let Some(site) = self.within.get(level) else {
            return Some(if matching.is_empty() == self.keeps_matched { NOTHING } else { END });
        };
        if matching.is_empty() && self.keeps_matched {
            return Some(NOTHING);
        }
        let key = (level, matching);
        if let Some(&known) = self.by_matches.get(&key) {
            return Some(known);
        }
        let work = (1 + key.1.len()) * site.symbols.count();
        meter::count(work);
        self.work = Some(self.work + work).filter(|&all| all <= MOST_WORK)?;
        let mut edges = Edges::new();
        for symbol in site.symbols.symbols() {
            let has_it = |&at: &u32| self.patterns[at as usize].sites()[level].symbols.has(symbol);
            let next = self.node(level + 1, key.1.iter().copied().filter(has_it).collect())?;
            match edges.iter_mut().find(|(node, _)| *node == next) {
                Some((_, symbols)) => symbols.insert(symbol),
                None => edges.extend((next != NOTHING).then(|| (next, SymbolSet::only(symbol)))),
            }
        }
        let node = match edges.is_empty() {
            true => NOTHING,
            false => *self.by_edges.entry(edges).or_insert_with_key(|edges| {
                self.nodes.push(edges.clone());
                self.nodes.len() as u32 - 1
            }),
        };
        self.by_matches.insert(key, node);
        Some(node)
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::constraint::pattern::spelled_out;
    use crate::grid::Cell;

    #[test]
    fn the_form_keeps_the_words_and_depends_on_them_alone() {
        let mut generator = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        for count in (1..200).map(|round| 1 + round % 6) {
            let mut site = |column| {
                let bits: u8 = generator.random_range(1..16);
                let symbols = (0..4).filter(|symbol| bits >> symbol & 1 == 1).collect();
                Site { cell: Cell::new(0, column), symbols }
            };
            let given: Vec<Pattern> =
                (0..count).map(|_| Pattern::anchored((0..3).map(&mut site).collect())).collect();
            let (words, form) = (spelled_out(&given).unwrap(), merged(given.clone(), 4));
            assert_eq!(spelled_out(&form).unwrap(), words);
            assert_eq!(form.iter().map(Pattern::word_count).sum::<f64>(), words.len() as f64);
            assert_eq!(merged(words.iter().map(Pattern::from).collect(), 4), form);

            let rest = others(&given, &given[0].mapped(|_| SymbolSet::all(4))).unwrap();
            let rest = spelled_out(&rest).unwrap();
            assert!(rest.len() + words.len() == 64 && rest.iter().all(|one| !words.contains(one)));
        }
    }
}
