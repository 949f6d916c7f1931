//! Writing the `[constraint]` table.

use crate::constraint::graph::{Edge, LINES};
use crate::constraint::{At, Centered, Constraint, Description, Pattern, spelled_out};
use crate::grid::picture;

impl Constraint {
    /// The `[constraint]` table that reads back as this constraint.
    pub fn to_toml(&self) -> String {
        // A count with a symbol outside depends on each picture's center.
        let mut pictures = self.centered();
        if self.words().is_some() {
            let words = |own: &Centered| {
                let words = spelled_out(std::slice::from_ref(&own.pattern)).unwrap_or_default();
                Vec::from_iter(
                    words.iter().map(|word| Centered { pattern: Pattern::from(word), ..*own }),
                )
            };
            pictures = pictures.iter().flat_map(words).collect();
            pictures.sort();
        }
        let forbidden = pictures.iter().map(ToString::to_string).collect();
        table(self, &Description { forbidden, ..self.description() })
    }
}

/// The table of a saved file, whose pictures have no borders of dots.
pub fn written(constraint: &Constraint) -> String {
    table(constraint, &constraint.description())
}

/// A list of texts, as TOML.
pub fn quoted(texts: &[String]) -> String {
    format!("[{}]", texts.iter().map(|text| in_quotes(text)).collect::<Vec<_>>().join(", "))
}

/// TOML's escapes are JSON's, for text that has no control characters.
fn in_quotes(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// The key that states some weights, if there are any.
pub fn weights(all: &[(String, f64)]) -> Option<(&'static str, String)> {
    let each = all.iter().map(|(picture, weight)| format!("{} = {weight:?}", in_quotes(picture)));
    (!all.is_empty()).then(|| ("weights", format!("{{ {} }}", Vec::from_iter(each).join(", "))))
}

/// The keys that say which of a description's arrays are legal.
pub fn rules(description: &Description) -> Vec<(&'static str, String)> {
    let Description { alphabet, forbidden, labels, period, at, .. } = description;
    let mut keys = vec![("alphabet", alphabet.to_string()), ("forbidden", quoted(forbidden))];
    keys.extend(
        (!labels.is_empty())
            .then(|| ("labels", in_quotes(&picture::spelled(labels.iter().copied())))),
    );
    let edge =
        |(from, symbol, to): &Edge| quoted(&[from.clone(), picture::name(*symbol), to.clone()]);
    for (key, edges) in
        LINES.into_iter().zip(description.lines()).rev().chain([("graph", &description.graph)])
    {
        let each: Vec<String> = edges.iter().map(edge).collect();
        keys.extend((!each.is_empty()).then(|| (key, format!("[{}]", each.join(", ")))));
    }
    if !period.is_empty() {
        let rule = |At { phases, forbidden }: &At| {
            format!("{{ phases = {phases:?}, forbidden = {} }}", quoted(forbidden))
        };
        let rules: Vec<String> = at.iter().map(rule).collect();
        keys.extend([("period", format!("{period:?}")), ("at", format!("[{}]", rules.join(", ")))]);
    }
    keys
}

fn table(constraint: &Constraint, description: &Description) -> String {
    let mut keys =
        Vec::from_iter(constraint.given_title().map(|title| ("title", in_quotes(title))));
    match constraint.name() {
        Some(name) => keys.push(("name", in_quotes(name))),
        None => keys.extend(rules(description)),
    }
    keys.extend(weights(&description.weights));
    keys.extend(
        (constraint.dimension() > 2).then(|| ("dimension", constraint.dimension().to_string())),
    );
    keys.extend(constraint.given_tile().map(|tile| ("tile", in_quotes(&tile.to_string()))));
    let lines: String = keys.iter().map(|(key, value)| format!("{key} = {value}\n")).collect();
    format!("[constraint]\n{lines}")
}
