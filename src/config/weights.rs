//! Reading the `weights` of `[constraint]`.

use super::reader::Value;
use crate::Result;
use crate::base::text::excerpt;
use crate::constraint::Weight;

/// Each picture, and its weight. A description checks their limits.
pub fn read(table: Value) -> Result<Vec<(String, f64)>> {
    let Some(entries) = table.entries() else {
        return table.expected("a table of patterns, such as { \"1\" = 2, \"11\" = 0.5 }");
    };
    let entry = |(picture, value): (&str, Value)| {
        let shown = excerpt(picture);
        if value.inner.is_table() {
            return value.refuse(format!(
                "the pattern that starts with {shown} has a dot, so it must be in quotes"
            ));
        }
        let Ok(text) = value.numeral() else {
            return value.refuse(format!("the weight of \"{shown}\" must be a number"));
        };
        // A float stands for the shortest decimal that reads back as it, and text for its own digits.
        let float = value.inner.is_float().then(|| text.parse().ok().map(Weight)).flatten();
        let named =
            |error: crate::Error| error.reworded(|cause| format!("for \"{shown}\", {cause}"));
        let weight =
            float.map_or_else(|| value.checked(Weight::parse(&text).map_err(named)), Ok)?;
        Ok((picture.to_owned(), weight.0))
    };
    entries.map(entry).collect()
}
