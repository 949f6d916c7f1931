//! Alike symbols: those that can stand for one another in any cell.
//!
//! An encoder then chooses only a class, and draws uniformly within it. Class k is its symbol k.

use super::{Constraint, Pattern, SymbolSet, symbols};
use crate::Result;
use crate::base::error::bail;
use crate::grid::picture;

/// A partition of a constraint's hidden symbols into two or more classes of alike symbols.
#[derive(Clone, Debug, PartialEq)]
pub struct Classes {
    members: Vec<Vec<u8>>,
    /// For each symbol, its class.
    of_symbol: Vec<u8>,
    /// For each class, the labels of its members. A draw within it is uniform on those.
    labels: Vec<SymbolSet>,
}

impl Classes {
    /// Each symbol alone.
    pub fn singletons(constraint: &Constraint) -> Self {
        let alphabet = constraint.hidden().subshift.alphabet();
        Self::of_members(symbols(alphabet).map(|symbol| vec![symbol]).collect(), constraint)
    }

    /// The fewest classes.
    pub fn coarsest(constraint: &Constraint) -> Self {
        let (least, hidden) = (least_alike(constraint), constraint.hidden());
        let all = || symbols(least.len());
        let class = |first: u8| all().filter(|&own| least[usize::from(own)] == first).collect();
        let mut members: Vec<Vec<u8>> = all().map(class).collect();
        members.retain(|class| !class.is_empty());
        if members.len() == 1 {
            // An encoder needs two symbols, and they should differ in their labels.
            let differs = |symbol: u8| hidden.label(symbol) != hidden.label(0);
            let is_second = |&symbol: &u8| differs(symbol) || symbol > 0 && !all().any(differs);
            let (second, first) = all().partition(is_second);
            members = vec![first, second];
        }
        Self::of_members(members, constraint)
    }

    /// The classes that a config lists, each as a text of its symbols.
    pub fn parse(texts: &[impl AsRef<str>], constraint: &Constraint) -> Result<Self> {
        let alphabet = constraint.hidden().subshift.alphabet();
        let class = |text: &str| picture::symbols_in(text, alphabet);
        let members: Vec<Vec<u8>> = match texts.iter().map(|text| class(text.as_ref())).collect() {
            Ok(members) => members,
            Err(cause) => bail!(Encoder, "in `classes`, {cause}"),
        };
        let mut listed = members.concat();
        listed.sort();
        let is_partition = listed.into_iter().eq(symbols(alphabet));
        if !is_partition || members.len() < 2 || members.iter().any(Vec::is_empty) {
            bail!(
                Encoder,
                "`classes` must hold each symbol once, in two or more classes, as in [\"0\", \"12\"]"
            );
        }
        let least = least_alike(constraint);
        let are_alike = |a: u8, b: u8| least[usize::from(a)] == least[usize::from(b)];
        for class in &members {
            if let Some(&odd) = class.iter().find(|&&other| !are_alike(class[0], other)) {
                bail!(
                    Encoder,
                    "the symbols {} and {} are not alike: one cannot stand for the other in every \
                     forbidden or weighted pattern. Put them in different classes.",
                    picture::name(class[0]),
                    picture::name(odd)
                );
            }
        }
        Ok(Self::of_members(members, constraint))
    }

    fn of_members(mut members: Vec<Vec<u8>>, constraint: &Constraint) -> Self {
        let mut of_symbol = vec![0; members.iter().map(Vec::len).sum()];
        for (class, symbols) in members.iter_mut().enumerate() {
            symbols.sort();
            symbols.iter().for_each(|&symbol| of_symbol[usize::from(symbol)] = class as u8);
        }
        let labels =
            |class: &Vec<u8>| class.iter().map(|&own| constraint.hidden().label(own)).collect();
        Self { labels: members.iter().map(labels).collect(), members, of_symbol }
    }

    /// Whether each symbol is its own class, under its own name.
    pub fn are_singletons(&self) -> bool {
        self.of_symbol.iter().copied().eq(symbols(self.of_symbol.len()))
    }

    pub fn count(&self) -> usize {
        self.members.len()
    }

    #[inline]
    pub fn labels(&self, class: u8) -> SymbolSet {
        self.labels[usize::from(class)]
    }

    #[inline]
    pub fn members(&self, class: u8) -> &[u8] {
        &self.members[usize::from(class)]
    }

    /// For each symbol, its class.
    #[inline]
    pub fn of_symbols(&self) -> &[u8] {
        &self.of_symbol
    }

    /// The texts that [`Classes::parse`] reads.
    pub fn written(&self) -> Vec<String> {
        let text = |class: &Vec<u8>| picture::spelled(class.iter().copied());
        self.members.iter().map(text).collect()
    }
}

/// For each symbol, the least that is alike in arrays with no edges, where centers do not matter.
fn least_alike(constraint: &Constraint) -> Vec<u8> {
    let hidden = constraint.hidden();
    let forbidden = hidden.subshift.patterns().iter().flat_map(Pattern::sites);
    // The checker takes the weights as they are on the labels.
    let weighted = constraint.merged_weights().patterns().flat_map(Pattern::sites);
    let sets =
        forbidden.map(|site| site.symbols).chain(weighted.map(|site| hidden.showing(site.symbols)));
    least_in_the_same(sets, hidden.subshift.alphabet())
}

/// For each symbol, the least that is alike in these merged patterns. A count's states remember
/// only that one.
pub fn stand_ins<'a>(patterns: impl IntoIterator<Item = &'a Pattern>, alphabet: usize) -> Vec<u8> {
    least_in_the_same(
        patterns.into_iter().flat_map(Pattern::sites).map(|site| site.symbols),
        alphabet,
    )
}

/// For each symbol, the least that is in just the same of some sets.
pub fn least_in_the_same(sets: impl Iterator<Item = SymbolSet>, alphabet: usize) -> Vec<u8> {
    let mut parts = vec![SymbolSet::all(alphabet)];
    for set in rustc_hash::FxHashSet::from_iter(sets) {
        parts = parts.into_iter().flat_map(|part| [part & set, part - set]).collect();
        parts.retain(|part| !part.is_empty());
    }
    let least = |symbol| parts.iter().find(|part| part.has(symbol))?.symbols().next();
    symbols(alphabet).filter_map(least).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn coarsest(alphabet: usize, forbidden: &[&str]) -> Vec<String> {
        Classes::coarsest(&Constraint::new(alphabet, forbidden).unwrap()).written()
    }

    #[test]
    fn symbols_are_alike_only_if_they_swap_in_single_cells() {
        assert_eq!(coarsest(8, &["707", "7/0/7"]), ["0", "123456", "7"]);
        assert_eq!(coarsest(3, &["11", "12", "21", "22"]), ["0", "12"]);
        // Renaming the colors everywhere keeps a coloring legal, but not renaming one cell.
        assert_eq!(coarsest(3, &["00", "11", "22"]), ["0", "1", "2"]);
        assert_eq!(coarsest(3, &[]), ["0", "12"]);
    }

    #[test]
    fn alike_symbols_share_a_stand_in_unless_their_pictures_differ() {
        let of = |forbidden: &[&str]| {
            let centered = Constraint::new(5, forbidden).unwrap().centered();
            stand_ins(centered.iter().map(|one| &one.pattern), 5)
        };
        assert_eq!(of(&["404"]), [0, 1, 1, 1, 4]);
        assert_eq!(of(&["10", "20"]), [0, 1, 1, 3, 3]);
        assert_eq!(of(&["10", "20."]), [0, 1, 2, 3, 3]);
    }
}
