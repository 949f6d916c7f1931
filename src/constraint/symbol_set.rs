//! Sets of symbols, which a picture writes as classes in brackets.

use std::array::from_fn;
use std::fmt;
use std::ops::{BitAnd, BitOr, Sub};

use super::MAX_SYMBOLS;
use crate::grid::picture;

const ONE_CHARACTER: &str = "Each symbol is one character: 10 to 35 are a to z.";
const WORDS: usize = MAX_SYMBOLS / 64;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SymbolSet {
    bits: [u64; WORDS],
}

impl SymbolSet {
    #[inline]
    pub fn all(alphabet: usize) -> Self {
        let word = |at: usize| ((1u128 << alphabet.saturating_sub(64 * at).min(64)) - 1) as u64;
        Self { bits: from_fn(word) }
    }

    pub fn only(symbol: u8) -> Self {
        [symbol].into_iter().collect()
    }

    /// Reads one cell: a symbol, or a class such as `[4-7]`, `[02a]` or `[^0]`.
    /// An error gives the cause and the fix.
    pub fn parse(cell: &str, alphabet: usize) -> Result<Self, String> {
        let Some(class) = cell.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) else {
            return symbol(cell, alphabet).map(Self::only);
        };
        let set = match class.strip_prefix('^') {
            Some(others) if !others.is_empty() => Self::all(alphabet) - listed(others, alphabet)?,
            Some(_) => Self::default(),
            None => listed(class, alphabet)?,
        };
        if set.is_empty() {
            return Err(format!(
                "a class holds none of the {alphabet} symbols. Write one such as [01], or raise `alphabet`."
            ));
        }
        Ok(set)
    }

    #[inline]
    pub fn has(&self, symbol: u8) -> bool {
        self.bits[usize::from(symbol / 64)] >> (symbol % 64) & 1 == 1
    }

    #[inline]
    pub fn insert(&mut self, symbol: u8) {
        self.bits[usize::from(symbol / 64)] |= 1 << (symbol % 64);
    }

    #[inline]
    pub fn take_least(&mut self) -> Option<u8> {
        let at = self.bits.iter().position(|&word| word != 0)?;
        let symbol = 64 * at as u32 + self.bits[at].trailing_zeros();
        self.bits[at] &= self.bits[at] - 1;
        Some(symbol as u8)
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.bits == [0; WORDS]
    }

    pub fn count(&self) -> usize {
        self.bits.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Its symbols, from the least.
    #[inline]
    pub fn symbols(mut self) -> impl Iterator<Item = u8> + Clone {
        std::iter::from_fn(move || self.take_least())
    }

    pub fn renamed(self, names: &[u8]) -> Self {
        self.symbols().map(|symbol| names[usize::from(symbol)]).collect()
    }

    /// The set with `alphabet - 1 - s` for each symbol `s`.
    pub fn complemented(self, alphabet: usize) -> Self {
        self.symbols().map(|symbol| (alphabet - 1) as u8 - symbol).collect()
    }

    #[inline]
    fn zip(self, other: Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        Self { bits: from_fn(|at| combine(self.bits[at], other.bits[at])) }
    }
}

impl FromIterator<u8> for SymbolSet {
    fn from_iter<Symbols: IntoIterator<Item = u8>>(symbols: Symbols) -> Self {
        let mut set = Self::default();
        symbols.into_iter().for_each(|symbol| set.insert(symbol));
        set
    }
}

impl BitAnd for SymbolSet {
    type Output = Self;
    #[inline]
    fn bitand(self, other: Self) -> Self {
        self.zip(other, u64::bitand)
    }
}

impl BitOr for SymbolSet {
    type Output = Self;
    #[inline]
    fn bitor(self, other: Self) -> Self {
        self.zip(other, u64::bitor)
    }
}

impl Sub for SymbolSet {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        self.zip(other, |own, others| own & !others)
    }
}

/// As one cell of a picture.
impl fmt::Display for SymbolSet {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let names = picture::spelled(self.symbols());
        if self.count() == 1 { out.write_str(&names) } else { write!(out, "[{names}]") }
    }
}

/// The symbol that a pattern names, or the cause and the fix.
fn symbol(name: &str, alphabet: usize) -> Result<u8, String> {
    picture::named(name, alphabet).map_err(|cause| {
        let fix = match name.chars().next() {
            Some('0'..='9' | '{') => "Raise `alphabet`.",
            Some('a'..='z' | 'A'..='Z') => "Raise `alphabet`, or write \".\" for any symbol.",
            _ => "Write \".\" for any symbol.",
        };
        format!("{cause}. {fix}")
    })
}

/// Symbols and ranges, written one after another or with commas between.
fn listed(text: &str, alphabet: usize) -> Result<SymbolSet, String> {
    let has_letters = alphabet > picture::DIGITS;
    let mut set = SymbolSet::default();
    for part in text.split(',') {
        let names: Vec<&str> = picture::names_in(part).collect();
        let mut rest = &names[..];
        while !rest.is_empty() {
            let (range, after) = first_range(rest, alphabet)?;
            // Either of these is most likely a number of two digits, as in [10-15] or [2,10].
            let is_repeated = !(set & range).is_empty();
            let lacks_comma = text.contains(',') && !after.is_empty();
            if has_letters && (is_repeated || lacks_comma) {
                return Err(format!("a class repeats a symbol, or lacks a comma. {ONE_CHARACTER}"));
            }
            set = set | range;
            rest = after;
        }
    }
    Ok(set)
}

/// The first symbol or range, and the names after it.
fn first_range<'a>(
    names: &'a [&str],
    alphabet: usize,
) -> Result<(SymbolSet, &'a [&'a str]), String> {
    let (first, last, rest) = match *names {
        [first, "-", last, ref rest @ ..] => (first, last, rest),
        [] | ["-", ..] | [_, "-"] => {
            return Err("a range lacks an end. Write one such as [0-3].".to_owned());
        }
        [only, ref rest @ ..] => (only, only, rest),
    };
    let (low, high) = (symbol(first, alphabet)?, symbol(last, alphabet)?);
    if low > high {
        return Err(format!(
            "the range {first}-{last} runs backward. Write the lower symbol first. {ONE_CHARACTER}"
        ));
    }
    Ok(((low..=high).collect(), rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn symbols(cell: &str) -> Vec<u8> {
        SymbolSet::parse(cell, 12).unwrap().symbols().collect()
    }

    #[test]
    fn classes_hold_lists_ranges_and_negations() {
        assert_eq!(symbols("b"), [11]);
        assert_eq!(symbols("[028-a]"), [0, 2, 8, 9, 10]);
        assert_eq!(symbols("[0,2,8-a]"), [0, 2, 8, 9, 10]);
        assert_eq!(symbols("[^1-9]"), [0, 10, 11]);
        assert_eq!(SymbolSet::parse("[01]", 36).unwrap().complemented(36).to_string(), "[yz]");
    }

    #[test]
    fn symbols_past_z_are_numbers_in_braces() {
        let set = SymbolSet::parse("[z-{37}{255}]", 256).unwrap();
        assert_eq!(set.symbols().collect::<Vec<_>>(), [35, 36, 37, 255]);
        assert_eq!(set.to_string(), "[z{36}{37}{255}]");
        assert_eq!((SymbolSet::all(256) - set).count(), 252);
    }

    #[test]
    fn numbers_of_two_digits_are_not_read_as_two_symbols() {
        for class in ["[10-11]", "[2,10]", "[4-11]"] {
            assert!(SymbolSet::parse(class, 12).unwrap_err().ends_with(ONE_CHARACTER), "{class}");
        }
    }
}
