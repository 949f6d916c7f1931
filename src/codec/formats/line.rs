//! One line of a text array: its fields, whether it is a title, and its symbols.

use crate::Result;
use crate::base::error::bail;
use crate::base::text::excerpt;
use crate::grid::picture::{self, DIGITS};

/// A line that is not blank, less its comment.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub number: usize,
    /// The empty lines before it. The rows of one layer have the same count.
    pub gaps: usize,
    pub text: &'a str,
    pub alphabet: usize,
}

impl<'a> Line<'a> {
    /// Semicolons or tabs come before commas, which may then be decimal ones.
    pub fn fields(self) -> impl Iterator<Item = &'a str> {
        let separator = [';', '\t', ','].into_iter().find(|&mark| self.text.contains(mark));
        let parts =
            self.text.trim_end_matches([';', ',']).split(move |mark: char| match separator {
                Some(separator) => mark == separator,
                None => mark.is_whitespace(),
            });
        let parts = parts.filter(move |part| separator.is_some() || !part.is_empty());
        parts.map(|part| part.trim().trim_matches('"'))
    }

    /// Whether it is mostly words, or numbers the columns. A row with a slip in it is neither.
    pub fn is_title(self) -> bool {
        let fields = || self.fields().filter(|field| !field.is_empty());
        let count = fields().count();
        let is_numeric = |field: &&str| {
            let is_heading = count > 1 && field.starts_with(char::is_alphabetic);
            let digits = field.chars().filter(char::is_ascii_digit).count();
            number(field).is_some() || !is_heading && 2 * digits > field.len()
        };
        let is_words = self.text.contains(char::is_alphabetic)
            && 2 * fields().filter(is_numeric).count() <= count;
        let counts_up = fields().zip(0..).all(|(field, column)| field.parse() == Ok(column));
        let is_separated = self.text.contains([';', ',']);
        is_words
            || counts_up
                && is_separated
                && (count > self.alphabet || self.fields().next() == Some(""))
    }

    pub fn read_digits(self, symbols: &mut Vec<u8>) -> Result<()> {
        for mark in self.text.chars().filter(|mark| !mark.is_whitespace()) {
            let Some(symbol) = self.mark(mark) else { return self.refuse(mark) };
            symbols.push(symbol);
        }
        Ok(())
    }

    pub fn read_fields(self, has_label: bool, symbols: &mut Vec<u8>) -> Result<()> {
        for field in self.fields().skip(has_label.into()) {
            let Some(symbol) = self.symbol(field) else { return self.refuse(excerpt(field)) };
            symbols.push(symbol);
        }
        Ok(())
    }

    /// A digit, or a letter of the alphabet.
    fn mark(self, mark: char) -> Option<u8> {
        mark.to_digit(self.alphabet.max(DIGITS) as u32).map(|symbol| symbol as u8)
    }

    /// A whole number, or one letter of the alphabet.
    pub fn symbol(self, field: &str) -> Option<u8> {
        number(field).or_else(|| self.mark(field.parse().ok()?))
    }

    fn refuse(self, found: impl std::fmt::Debug) -> Result<()> {
        let marks = match self.alphabet {
            ..=DIGITS => "digits".to_owned(),
            alphabet => format!("the symbols 0 to {}", picture::name(alphabet as u8 - 1)),
        };
        bail!(
            Input,
            "line {} has {found:?}. A text array is a line of {marks}, or of whole numbers, for each row.",
            self.number
        )
    }
}

/// A whole number as programs print it: "1", "01", "1.0e+00", "1,0" or "True".
pub fn number(field: &str) -> Option<u8> {
    let by_float = || {
        let number: f64 = field.replace(',', ".").parse().ok()?;
        (f64::from(number as u8) == number).then_some(number as u8)
    };
    let by_truth = || field.to_lowercase().parse::<bool>().ok().map(u8::from);
    field.parse().ok().or_else(by_float).or_else(by_truth)
}
