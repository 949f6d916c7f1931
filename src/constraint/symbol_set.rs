//! Sets of symbols, which a picture writes as classes in brackets.

use super::pattern;

use crate::grid::picture;

const ONE_CHARACTER: &str = "Each symbol is one character: 10 to 35 are a to z.";

/// One or more symbols of an alphabet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SymbolSet {
    bits: u64,
}

impl SymbolSet {
    pub fn all(alphabet: usize) -> Self {
        Self { bits: (1 << alphabet) - 1 }
    }

    /// Reads one cell: a symbol, or a class such as `[4-7]`, `[02a]` or `[^0]`.
    /// An error gives the cause and the fix.
    pub fn parse(cell: &str, alphabet: usize) -> Result<Self, String> {
        let Some(class) = cell.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) else {
            let mark = cell.chars().next().unwrap_or('.');
            return Ok(Self { bits: 1 << pattern::symbol(mark, alphabet)? });
        };
        let bits = match class.strip_prefix('^') {
            Some(others) if !others.is_empty() => {
                Self::all(alphabet).bits & !listed(others, alphabet)?
            }
            Some(_) => 0,
            None => listed(class, alphabet)?,
        };
        if bits == 0 {
            return Err(format!(
                "a class holds none of the {alphabet} symbols. Write one such as [01], or raise `alphabet`."
            ));
        }
        Ok(Self { bits })
    }

    pub fn count(self) -> u32 {
        self.bits.count_ones()
    }

    /// Its symbols, from the least.
    pub fn symbols(self) -> impl Iterator<Item = u8> + Clone {
        let end = u64::BITS - self.bits.leading_zeros();
        (0..end as u8).filter(move |&symbol| self.bits >> symbol & 1 == 1)
    }

    /// The set with `alphabet - 1 - s` for each symbol `s`.
    pub fn complemented(self, alphabet: usize) -> Self {
        Self { bits: self.bits.reverse_bits() >> (u64::BITS as usize - alphabet) }
    }
}

/// The bits of symbols and ranges, written one after another or with commas between.
fn listed(text: &str, alphabet: usize) -> Result<u64, String> {
    let has_letters = alphabet > picture::DIGITS;
    let mut bits = 0;
    for part in text.split(',') {
        let marks: Vec<char> = part.chars().collect();
        let mut rest = &marks[..];
        while !rest.is_empty() {
            let (range, after) = first_range(rest, alphabet)?;
            // Either of these is most likely a number of two digits, as in [10-15] or [2,10].
            let is_repeated = bits & range != 0;
            let lacks_comma = text.contains(',') && !after.is_empty();
            if has_letters && (is_repeated || lacks_comma) {
                return Err(format!("a class repeats a symbol, or lacks a comma. {ONE_CHARACTER}"));
            }
            bits |= range;
            rest = after;
        }
    }
    Ok(bits)
}

/// The bits of the first symbol or range, and the marks after it.
fn first_range(marks: &[char], alphabet: usize) -> Result<(u64, &[char]), String> {
    let (first, last, rest) = match *marks {
        [first, '-', last, ref rest @ ..] => (first, last, rest),
        [] | ['-', ..] | [_, '-'] => {
            return Err("a range lacks an end. Write one such as [0-3].".to_owned());
        }
        [only, ref rest @ ..] => (only, only, rest),
    };
    let low = pattern::symbol(first, alphabet)?;
    let high = pattern::symbol(last, alphabet)?;
    if low > high {
        return Err(format!(
            "the range {first}-{last} runs backward. Write the lower symbol first. {ONE_CHARACTER}"
        ));
    }
    Ok(((low..=high).fold(0, |bits, symbol| bits | 1 << symbol), rest))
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
        assert_eq!(SymbolSet::parse("[01]", 36).unwrap().complemented(36).bits, 3 << 34);
    }

    #[test]
    fn numbers_of_two_digits_are_not_read_as_two_symbols() {
        for class in ["[10-11]", "[2,10]", "[4-11]"] {
            assert!(SymbolSet::parse(class, 12).unwrap_err().ends_with(ONE_CHARACTER), "{class}");
        }
    }
}
