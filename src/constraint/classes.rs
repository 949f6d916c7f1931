//! Alike symbols: those that can stand for one another in any cell.
//!
//! An encoder then chooses only a class, and draws uniformly within it. Class k is its symbol k.

use super::{Centered, Constraint, Pattern};
use crate::Result;
use crate::base::error::bail;
use crate::grid::picture;

/// A partition of a constraint's alphabet into two or more classes of alike symbols.
#[derive(Clone, Debug, PartialEq)]
pub struct Classes {
    members: Vec<Vec<u8>>,
    /// For each symbol, its class.
    of_symbol: Vec<u8>,
}

impl Classes {
    /// Each symbol alone.
    pub fn singletons(alphabet: usize) -> Self {
        Self::of_members((0..alphabet as u8).map(|symbol| vec![symbol]).collect())
    }

    /// The fewest classes.
    pub fn coarsest(constraint: &Constraint) -> Self {
        let least = least_alike(constraint);
        let class = |first: u8| (0..).zip(&least).filter(move |&(_, &own)| own == first);
        let classes = (0..least.len() as u8).map(|first| class(first).map(|(s, _)| s).collect());
        let mut members: Vec<Vec<u8>> =
            classes.filter(|class: &Vec<u8>| !class.is_empty()).collect();
        if let [all] = &members[..] {
            // An encoder needs two symbols.
            members = vec![all[..1].to_vec(), all[1..].to_vec()];
        }
        Self::of_members(members)
    }

    /// The classes that a config lists, each as a text of its symbols.
    pub fn parse(texts: &[impl AsRef<str>], constraint: &Constraint) -> Result<Self> {
        let alphabet = constraint.alphabet();
        let class = |text: &str| -> std::result::Result<Vec<u8>, String> {
            text.chars().map(|mark| picture::symbol(mark, alphabet)).collect()
        };
        let members: Vec<Vec<u8>> = match texts.iter().map(|text| class(text.as_ref())).collect() {
            Ok(members) => members,
            Err(cause) => bail!(Encoder, "in `classes`, {cause}"),
        };
        let mut listed = members.concat();
        listed.sort();
        let is_partition = listed.into_iter().eq(0..alphabet as u8);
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
                     forbidden pattern. Put them in different classes.",
                    picture::digit(class[0]),
                    picture::digit(odd)
                );
            }
        }
        Ok(Self::of_members(members))
    }

    fn of_members(mut members: Vec<Vec<u8>>) -> Self {
        let mut of_symbol = vec![0; members.iter().map(Vec::len).sum()];
        for (class, symbols) in members.iter_mut().enumerate() {
            symbols.sort();
            symbols.iter().for_each(|&symbol| of_symbol[usize::from(symbol)] = class as u8);
        }
        Self { members, of_symbol }
    }

    /// Whether each symbol is its own class, under its own name.
    pub fn are_singletons(&self) -> bool {
        self.of_symbol.iter().copied().eq(0..self.of_symbol.len() as u8)
    }

    pub fn count(&self) -> usize {
        self.members.len()
    }

    #[inline]
    pub fn size(&self, class: u8) -> usize {
        self.members(class).len()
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

    /// The bits that a draw within a class carries.
    #[inline]
    pub fn bits(&self, class: u8) -> f64 {
        match self.members(class).len() {
            1 => 0.0,
            size => libm::log2(size as f64),
        }
    }

    /// The texts that [`Classes::parse`] reads.
    pub fn written(&self) -> Vec<String> {
        let text = |class: &Vec<u8>| class.iter().copied().map(picture::digit).collect();
        self.members.iter().map(text).collect()
    }
}

/// For each symbol, the least that is alike in arrays with no edges, where centers do not matter.
fn least_alike(constraint: &Constraint) -> Vec<u8> {
    let patterns: Vec<Centered> =
        constraint.patterns().iter().cloned().map(Centered::trimmed).collect();
    stand_ins(&patterns, constraint.alphabet())
}

/// For each symbol, the least that is alike in these sorted patterns. A count's states remember
/// only that one.
pub fn stand_ins(patterns: &[Centered], alphabet: usize) -> Vec<u8> {
    let mut stand_ins: Vec<u8> = Vec::new();
    for symbol in 0..alphabet as u8 {
        let mut classes = (0..symbol).filter(|&other| stand_ins[usize::from(other)] == other);
        let alike = classes.find(|&other| are_alike(patterns, other, symbol));
        stand_ins.push(alike.unwrap_or(symbol));
    }
    stand_ins
}

/// Whether either symbol, put for the other in one cell of a pattern, gives another with its center.
fn are_alike(patterns: &[Centered], a: u8, b: u8) -> bool {
    let is_listed_with = |whole: &Centered, at: usize, symbol: u8| {
        let mut marks = whole.pattern.marks().to_vec();
        marks[at].symbol = symbol;
        let changed = Centered { pattern: Pattern::anchored(marks), ..*whole };
        patterns.binary_search(&changed).is_ok()
    };
    patterns.iter().all(|whole| {
        whole.pattern.marks().iter().enumerate().all(|(at, mark)| {
            (mark.symbol != a || is_listed_with(whole, at, b))
                && (mark.symbol != b || is_listed_with(whole, at, a))
        })
    })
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
        let of =
            |forbidden: &[&str]| stand_ins(&Constraint::new(5, forbidden).unwrap().centered(), 5);
        assert_eq!(of(&["404"]), [0, 1, 1, 1, 4]);
        assert_eq!(of(&["10", "20"]), [0, 1, 1, 3, 3]);
        assert_eq!(of(&["10", "20."]), [0, 1, 2, 3, 3]);
    }
}
