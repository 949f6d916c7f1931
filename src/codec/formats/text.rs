//! Arrays as text: a line for each row, of digits or of numbers with something between them.
//! In a 3-D array, an empty line ends a layer.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::{Contents, Reading};
use crate::base::error::bail;
use crate::base::text::excerpt;
use crate::grid::picture;
use crate::{Array, Result};

/// Lines before the first row that may be titles or column headings.
const MOST_TITLES: usize = 3;

/// A line that is not blank, less its comment.
#[derive(Clone, Copy)]
struct Line<'a> {
    number: usize,
    /// The empty lines before it. The rows of one layer have the same count.
    gaps: usize,
    text: &'a str,
}

pub fn read(text: &str, alphabet: usize, has_layers: bool) -> Result<Contents> {
    let lines = text.lines().zip(1..).scan(0, |gaps, (line, number)| {
        *gaps += usize::from(line.trim_matches([' ', '\t', ',', ';']).is_empty());
        Some(Line { number, gaps: *gaps, text: uncommented(line) })
    });
    let lines = lines.filter(|line| !line.text.trim_matches([' ', '\t', ',', ';']).is_empty());
    let mut rows = lines.clone().peekable();
    let mut titles = Vec::new();
    while titles.len() < MOST_TITLES
        && let Some(title) = rows.next_if(|line| line.is_title(alphabet))
    {
        titles.push(title.text.to_owned());
    }
    let Some(first) = rows.peek().copied() else {
        lines.clone().try_for_each(|line| line.read_digits(&mut Vec::new()))?;
        bail!(Input, "the array is empty: it has no rows");
    };
    // Tables that label their rows leave the labels' own heading empty.
    let has_labels =
        titles.last().is_some_and(|text| Line { text, ..first }.fields().next() == Some(""));
    let by_fields = || {
        let array =
            array(rows.clone(), has_layers, |line, symbols| line.read_fields(has_labels, symbols))?;
        Ok(Reading { array, how: "each field as one symbol" })
    };
    let is_digits = first.text.chars().all(|mark| mark.is_ascii_digit() || mark.is_whitespace());
    let readings = if is_digits && !has_labels {
        let by_digits = array(rows.clone(), has_layers, Line::read_digits);
        let by_digits = by_digits.map(|array| Reading { array, how: "each digit as a symbol" });
        // Fields such as "00 01" may be two symbols each, or one that is padded.
        let padded = first.fields().any(|field| field.len() > 1).then(by_fields);
        let fits = |reading: &Reading| reading.array.require_alphabet(alphabet).is_ok();
        match (by_digits, padded.and_then(Result::ok).filter(fits)) {
            (Err(_), Some(padded)) if padded.array.columns > 1 => vec![padded],
            (by_digits, padded) => [by_digits?].into_iter().chain(padded).collect(),
        }
    } else {
        vec![by_fields()?]
    };
    let skipped = |title: &String| format!("the line \"{}\" was taken for a title", excerpt(title));
    let has_gaps = !has_layers && rows.any(|line| line.gaps > first.gaps);
    let joined = has_gaps
        .then(|| "empty lines were skipped. They end layers only with `dimension = 3`.".to_owned());
    Ok(Contents {
        readings,
        is_image: false,
        warnings: titles.iter().map(skipped).chain(joined).collect(),
    })
}

/// A spreadsheet's error in a cell, such as "#N/A" or "#REF!", is a slip in a row and no comment.
fn uncommented(line: &str) -> &str {
    let (before, comment) = line.split_once('#').unwrap_or((line, ""));
    let field = comment.split([',', ';', '\t']).next().unwrap_or("");
    let is_error = field == "N/A"
        || field.ends_with(['!', '?'])
            && !field.contains(|mark: char| mark == ' ' || mark.is_lowercase());
    if is_error { line.trim_end() } else { before.trim_end() }
}

fn array<'a>(
    rows: impl Iterator<Item = Line<'a>>,
    has_layers: bool,
    read_row: impl Fn(Line<'a>, &mut Vec<u8>) -> Result<()>,
) -> Result<Array> {
    let mut symbols = Vec::new();
    let mut columns = None;
    let mut layers = BTreeMap::new();
    for line in rows {
        *layers.entry(if has_layers { line.gaps } else { 0 }).or_insert(0) += 1;
        let before = symbols.len();
        read_row(line, &mut symbols)?;
        let length = symbols.len() - before;
        let first = *columns.get_or_insert(length);
        if length != first {
            bail!(
                Input,
                "line {} has {length} symbols, and the first row has {first}",
                line.number
            );
        }
    }
    let mut heights = layers.into_values();
    let (rows, columns) = (heights.next().unwrap_or(0), columns.unwrap_or(0));
    if let Some((other, layer)) = heights.zip(1..).find(|&(height, _)| height != rows) {
        bail!(
            Input,
            "layer {layer} has {other} rows, and layer 0 has {rows}. An empty line ends a layer."
        );
    }
    if has_layers {
        Array::with_layers(rows, columns, symbols)
    } else {
        Array::new(columns, symbols)
    }
}

impl<'a> Line<'a> {
    /// Semicolons or tabs come before commas, which may then be decimal ones.
    fn fields(self) -> impl Iterator<Item = &'a str> {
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
    fn is_title(self, alphabet: usize) -> bool {
        let fields = || self.fields().filter(|field| !field.is_empty());
        let count = fields().count();
        let is_numeric = |field: &&str| {
            let is_heading = count > 1 && field.starts_with(char::is_alphabetic);
            let digits = field.chars().filter(char::is_ascii_digit).count();
            symbol(field).is_some() || !is_heading && 2 * digits > field.len()
        };
        let is_words = self.text.contains(char::is_alphabetic)
            && 2 * fields().filter(is_numeric).count() <= count;
        let counts_up = fields().zip(0..).all(|(field, column)| field.parse() == Ok(column));
        let is_separated = self.text.contains([';', ',']);
        is_words
            || counts_up && is_separated && (count > alphabet || self.fields().next() == Some(""))
    }

    fn read_digits(self, symbols: &mut Vec<u8>) -> Result<()> {
        for mark in self.text.chars().filter(|mark| !mark.is_whitespace()) {
            let Some(symbol) = mark.to_digit(10) else { return self.refuse(mark) };
            symbols.push(symbol as u8);
        }
        Ok(())
    }

    fn read_fields(self, has_label: bool, symbols: &mut Vec<u8>) -> Result<()> {
        for field in self.fields().skip(has_label.into()) {
            let Some(symbol) = symbol(field) else { return self.refuse(excerpt(field)) };
            symbols.push(symbol);
        }
        Ok(())
    }

    fn refuse(self, found: impl std::fmt::Debug) -> Result<()> {
        bail!(
            Input,
            "line {} has {found:?}. A text array is a line of digits, or of whole numbers, for each row.",
            self.number
        )
    }
}

/// A whole number as programs print it: "1", "01", "1.0e+00", "1,0" or "True".
fn symbol(field: &str) -> Option<u8> {
    let by_float = || {
        let number: f64 = field.replace(',', ".").parse().ok()?;
        (f64::from(number as u8) == number).then_some(number as u8)
    };
    let by_truth = || field.to_lowercase().parse::<bool>().ok().map(u8::from);
    field.parse().ok().or_else(by_float).or_else(by_truth)
}

pub fn write(array: &Array, separator: Option<u8>, out: &mut dyn Write) -> io::Result<()> {
    let mut line = Vec::new();
    for (number, row) in array.symbols.chunks(array.columns).enumerate() {
        if number > 0 && number.is_multiple_of(array.rows()) {
            out.write_all(b"\n")?;
        }
        line.clear();
        for &symbol in row {
            line.extend(separator.filter(|_| !line.is_empty()));
            line.push(picture::digit(symbol) as u8);
        }
        line.push(b'\n');
        out.write_all(&line)?;
    }
    Ok(())
}
