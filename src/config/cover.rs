//! The `[encoder.cover]` table.

use std::collections::BTreeMap;
use std::fmt;

use super::cells::cells;
use super::reader::Value;
use super::statement::quoted;
use crate::Result;
use crate::constraint::{MAX_SYMBOLS, Pattern, Subshift, Template};
use crate::encoder::Cover;
use crate::grid::{Cell, listed, picture};

/// `None` for `true` or `false`, which only say whether the search may choose one.
pub fn read(value: Value, dimension: usize) -> Result<Option<Cover>> {
    if value.inner.is_bool() {
        return Ok(None);
    }
    if !value.inner.is_table() {
        return value.expected("false, or a table under the header [encoder.cover]");
    }
    let table = value.table("encoder.cover")?;
    let (Some(states), Some(reads)) = (table.get("states"), table.get("reads")) else {
        return value.refuse("a cover needs `states` and `reads`");
    };
    let meanings: Vec<String> =
        states.texts()?.into_iter().map(|(_, text)| text.to_owned()).collect();
    if !(2..=MAX_SYMBOLS).contains(&meanings.len()) || meanings.concat().contains(char::is_control)
    {
        return states.expected(&format!(
            "2 to {MAX_SYMBOLS} lines of text, each of which says what a state stands for"
        ));
    }
    let pattern = |(item, text): (Value, &str)| match picture::dimension(text) > dimension {
        true => item.refuse("this pattern has more axes than the constraint"),
        false => item.checked(Template::parse(text, meanings.len())).map(|own| own.pattern()),
    };
    let patterns =
        table.read("forbidden", |list| list.texts()?.into_iter().map(pattern).collect())?;
    let block = table.read("block", |list| cells(list, dimension, ""))?;
    Ok(Some(Cover {
        states: Subshift::new(meanings.len(), dimension, patterns.unwrap_or_default()),
        block: block.unwrap_or_else(|| vec![Cell::ORIGIN]),
        reads: entries(reads, meanings.len())?,
        meanings,
        origin: None,
    }))
}

fn entries(list: Value, states: usize) -> Result<BTreeMap<Vec<u8>, u8>> {
    const FORM: &str =
        "a list of pairs, each of the states on the block and their class: [\"01\", 1]";
    let Some(items) = list.list() else { return list.expected(FORM) };
    let mut reads = BTreeMap::new();
    for item in items {
        let parts: Vec<Value> = item.list().into_iter().flatten().collect();
        let [word, class] = parts[..] else { return item.expected(FORM) };
        let word = picture::symbols_in(word.text()?, states).or_else(|cause| word.refuse(cause))?;
        if reads.insert(word, class.whole(0)?).is_some() {
            return item.refuse("`reads` lists these states twice");
        }
    }
    Ok(reads)
}

/// The table that [`read`] takes.
pub struct Written<'a>(pub &'a Cover);

impl fmt::Display for Written<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self(cover) = self;
        let forbidden: Vec<String> =
            cover.states.patterns().iter().map(Pattern::to_string).collect();
        let entry = |(states, class): &(String, u8)| format!("[\"{states}\", {class}]");
        let reads: Vec<String> = cover.written_reads().iter().map(entry).collect();
        writeln!(out, "[encoder.cover]\nstates = {}", quoted(&cover.meanings))?;
        writeln!(out, "forbidden = {}", quoted(&forbidden))?;
        writeln!(out, "block = [{}]", listed(&cover.block, cover.states.dimension()))?;
        writeln!(out, "reads = [{}]", reads.join(", "))
    }
}
