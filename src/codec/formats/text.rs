//! Arrays as text: a line for each row, of symbols or of numbers with something between them.
//! In a 3-D array, an empty line ends a layer.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::letters::RowForm;
use super::line::Line;
use super::{Contents, Reading};
use crate::base::error::bail;
use crate::base::text::excerpt;
use crate::grid::picture::DIGITS;
use crate::{Array, Result};

/// Lines before the first row that may be titles or column headings.
const MOST_TITLES: usize = 3;

pub fn read(text: &str, alphabet: usize, has_layers: bool) -> Result<Contents> {
    let lines = text.lines().zip(1..).scan(0, move |gaps, (line, number)| {
        *gaps += usize::from(line.trim_matches([' ', '\t', ',', ';']).is_empty());
        Some(Line { number, gaps: *gaps, text: uncommented(line), alphabet })
    });
    let lines = lines.filter(|line| !line.text.trim_matches([' ', '\t', ',', ';']).is_empty());
    let mut rows = lines.clone().peekable();
    let row_form = (alphabet > DIGITS).then(|| RowForm::of(lines.clone(), MOST_TITLES)).flatten();
    let is_title = |line: &Line| line.is_title() && !row_form.is_some_and(|form| form.fits(*line));
    let mut titles = Vec::new();
    while titles.len() < MOST_TITLES
        && let Some(title) = rows.next_if(is_title)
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
    let by_digits = || {
        let array = array(rows.clone(), has_layers, Line::read_digits)?;
        let how = match alphabet {
            ..=DIGITS => "each digit as a symbol",
            _ => "each digit or letter as a symbol",
        };
        Ok(Reading { array, how })
    };
    let readings = match alphabet {
        _ if has_labels => vec![by_fields()?],
        ..=DIGITS => readings_of_digits(first, by_digits, by_fields)?,
        // With more symbols than digits, "10 11" is two numbers, and "1011" is four digits.
        _ if first.fields().count() > 1 => likelier_first(by_fields(), by_digits(), alphabet)?,
        _ => likelier_first(by_digits(), by_fields(), alphabet)?,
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

/// The readings for an alphabet whose symbols are all digits.
fn readings_of_digits(
    first: Line,
    by_digits: impl Fn() -> Result<Reading>,
    by_fields: impl Fn() -> Result<Reading>,
) -> Result<Vec<Reading>> {
    if !first.text.chars().all(|mark| mark.is_ascii_digit() || mark.is_whitespace()) {
        return Ok(vec![by_fields()?]);
    }
    // Fields such as "00 01" may be two symbols each, or one that is padded.
    let padded = first.fields().any(|field| field.len() > 1).then(by_fields);
    let fits = |reading: &Reading| reading.array.require_alphabet(first.alphabet).is_ok();
    Ok(match (by_digits(), padded.and_then(Result::ok).filter(fits)) {
        (Err(_), Some(padded)) if padded.array.columns > 1 => vec![padded],
        (by_digits, padded) => [by_digits?].into_iter().chain(padded).collect(),
    })
}

/// The likelier reading, and the other if it differs and fits the alphabet.
fn likelier_first(
    likelier: Result<Reading>,
    other: Result<Reading>,
    alphabet: usize,
) -> Result<Vec<Reading>> {
    let other = other.ok().filter(|other| other.array.require_alphabet(alphabet).is_ok());
    Ok(match (likelier, other) {
        (Ok(likelier), Some(other)) if other.array != likelier.array => vec![likelier, other],
        (Err(_), Some(other)) => vec![other],
        (likelier, _) => vec![likelier?],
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

/// With a separator, symbols are numbers. With none, they are digits and letters.
pub fn write(array: &Array, separator: Option<u8>, out: &mut dyn Write) -> io::Result<()> {
    let mut line = Vec::new();
    for (number, row) in array.symbols.chunks(array.columns).enumerate() {
        if number > 0 && number.is_multiple_of(array.rows()) {
            out.write_all(b"\n")?;
        }
        line.clear();
        for &symbol in row {
            line.extend(separator.filter(|_| !line.is_empty()));
            if separator.is_some() && usize::from(symbol) >= DIGITS {
                write!(line, "{symbol}")?;
            } else {
                line.extend(char::from_digit(symbol.into(), 36).map(|mark| mark as u8));
            }
        }
        line.push(b'\n');
        out.write_all(&line)?;
    }
    Ok(())
}
