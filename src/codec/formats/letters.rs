//! Telling rows from words, where the alphabet has letters.
//!
//! "face" may be a title or four symbols. It is a row if it has the form of the file's last line.

use super::line::{Line, number};
use crate::grid::picture::DIGITS;

/// The bytes in which another format's mark of lowercase letters may lie.
const MARK_BYTES: usize = 8;

/// Whether a file begins with symbols, which may spell another format's mark by chance.
pub fn may_begin_a_row(bytes: &[u8], alphabet: usize) -> bool {
    let is_symbol = |byte: &u8| byte.is_ascii_digit() || byte.is_ascii_lowercase();
    alphabet > DIGITS && bytes.iter().take(MARK_BYTES).all(is_symbol)
}

/// What the rows of a file look like.
#[derive(Clone, Copy)]
pub struct RowForm<'a> {
    last: Line<'a>,
    /// Whether some line that can be no title has a field that is no number.
    has_letters: bool,
}

impl<'a> RowForm<'a> {
    pub fn of(lines: impl Iterator<Item = Line<'a>> + Clone, most_titles: usize) -> Option<Self> {
        let last = lines.clone().last()?;
        let mut fields = lines.skip(most_titles).chain([last]).flat_map(Line::fields);
        Some(Self { last, has_letters: fields.any(|field| number(field).is_none()) })
    }

    pub fn fits(self, line: Line) -> bool {
        let is_mixed_case =
            line.text.contains(char::is_uppercase) && line.text.contains(char::is_lowercase);
        let fields = line.fields().count();
        // Over rows of numbers, "a,b,c" names the columns.
        let is_heading = fields > 1 && !self.has_letters;
        let is_like = |(field, model): (&str, &str)| {
            let is_marks = field.bytes().all(|byte| byte.is_ascii_alphanumeric());
            let are_symbols = line.symbol(field).is_some() && line.symbol(model).is_some();
            is_marks && field.len() == model.len() || are_symbols
        };
        !is_mixed_case
            && !is_heading
            && fields == self.last.fields().count()
            && line.fields().zip(self.last.fields()).all(is_like)
    }
}
