//! Counts, choices and users' text, as messages show them.

use std::cmp::Ordering;
use std::ffi::OsStr;

use super::error::bail;
use crate::Result;

/// A count with commas: 1,234,567.
pub fn count(number: u64) -> String {
    indicatif::HumanCount(number).to_string()
}

/// A count with its noun: "1 coin", "2 coins".
pub fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", count(number), if number == 1 { "" } else { "s" })
}

/// The sides of an array, as in "4x6".
pub fn sides(sides: &[usize]) -> String {
    Vec::from_iter(sides.iter().map(usize::to_string)).join("x")
}

/// A size in bytes, in binary units.
pub fn bytes(number: f64) -> String {
    indicatif::HumanBytes(number as u64).to_string()
}

/// A sentence that offers the choice nearest to a misspelled word, or nothing if none is near.
pub fn suggestion<'a>(word: &str, choices: impl IntoIterator<Item = &'a str>) -> String {
    let word: String = word.to_lowercase().chars().take(64).collect();
    let scored = choices.into_iter().map(|choice| (strsim::jaro_winkler(&word, choice), choice));
    match scored.max_by(|(a, _), (b, _)| a.total_cmp(b)) {
        Some((score, choice)) if score > 0.8 => format!(" Did you mean `{choice}`?"),
        _ => String::new(),
    }
}

/// The choice with this name, where case and the kind of dash or space do not matter.
pub fn choose<T: Copy>(what: &str, name: &str, choices: &[(&str, T)]) -> Result<T> {
    let plain = |name: &str| name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    if let Some(&(_, choice)) = choices.iter().find(|(known, _)| plain(known) == plain(name)) {
        return Ok(choice);
    }
    let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
    let (shown, near) = (excerpt(name), suggestion(name, names.iter().copied()));
    bail!(Input, "no {what} is named \"{shown}\".{near} The choices are {}.", names.join(", "))
}

/// The name of a choice.
pub fn name_of<T: PartialEq>(wanted: &T, choices: &[(&'static str, T)]) -> &'static str {
    choices.iter().find(|(_, choice)| choice == wanted).map_or("", |&(name, _)| name)
}

/// The order of two names, in which digits count as a number, so "rll-2" is before "rll-10".
pub fn natural_order(one: &OsStr, other: &OsStr) -> Ordering {
    stretches(one).cmp(stretches(other)).then(one.cmp(other))
}

/// A name's stretches of digits and of other bytes, in a form that sorts numbers by their values.
fn stretches(name: &OsStr) -> impl Iterator<Item = (usize, &[u8])> {
    let all = name.as_encoded_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    all.map(|own| match own[0].is_ascii_digit() {
        true => {
            let digits = &own[own.iter().take_while(|&&digit| digit == b'0').count()..];
            (digits.len(), digits)
        }
        false => (usize::MAX, own),
    })
}

/// A user's text cut to fit in a message, with control characters made visible.
pub fn excerpt(text: &str) -> String {
    let visible = |c: char| if c.is_control() && c != '\t' { '\u{fffd}' } else { c };
    let mut short: String = text.chars().take(100).map(visible).collect();
    if text.chars().nth(100).is_some() {
        short.push('…');
    }
    short
}
