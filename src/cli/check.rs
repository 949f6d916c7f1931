//! `bitstuff check`

use std::path::PathBuf;

use serde_json::json;

use super::FAILED;
use super::inputs;
use super::output::{Output, note};
use crate::base::text::counted;
use crate::codec::formats::{Contents, Reading, WHY_INVERTED};
use crate::{Array, Constraint, Result, Violation};

/// Violations that the JSON lists, and that the text does.
const LISTED: usize = 10_000;
const SHOWN: usize = 50;

/// List where an array breaks a constraint
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bitstuff check configs/kings.toml array.png")]
pub struct Check {
    /// A config or a saved encoder
    #[arg(value_parser = inputs::source())]
    file: PathBuf,
    /// The array: text, CSV, .npy or an image
    #[arg(value_parser = inputs::source())]
    array: PathBuf,
}

impl Check {
    pub fn run(self) -> Result<Output> {
        let constraint = inputs::config(&self.file)?.given.constraint;
        let contents = inputs::array(&self.array, &constraint)?;
        let array = &contents.readings[0].array;
        let mut violations =
            array.violations(&constraint).map_err(|error| error.in_file(&self.array))?;
        let listed: Vec<Violation> = violations.by_ref().take(LISTED).collect();
        let total = listed.len() + violations.count();
        warnings(&contents, &constraint, total == 0)
            .for_each(|line| note(format!("warning: {line}")));
        let has_layers = constraint.dimension() > 2;
        let line = |found: &Violation| {
            let layer = if has_layers { format!("layer {}, ", found.layer) } else { String::new() };
            format!("{layer}row {}, column {}: {}\n", found.row, found.column, found.pattern)
        };
        let lines: String = listed.iter().take(SHOWN).map(line).collect();
        let verdict = match total {
            0 => format!("The {} array is legal: it has no violation.", array.size()),
            _ if constraint.labels().is_some() => {
                "No legal array of hidden symbols has these labels. \
                Every try fails by this cell, counted from 0."
                    .to_owned()
            }
            _ if constraint.has_graphs() => format!(
                "{} in all, counted from 0. A pattern is given by its top left corner, and a line by \
                 the cell at which it stops being a walk.",
                counted(total as u64, "violation")
            ),
            _ => format!(
                "{} in all. Each is given by its top left corner, counted from 0.",
                counted(total as u64, "violation")
            ),
        };
        let entry = |found: &Violation| {
            let mut entry =
                json!({ "row": found.row, "column": found.column, "pattern": found.pattern });
            if has_layers {
                entry["layer"] = found.layer.into();
            }
            entry
        };
        let json =
            json!({ "count": total, "violations": listed.iter().map(entry).collect::<Vec<_>>() });
        Ok(Output::new(lines + &verdict, json).with_code(if total == 0 { 0 } else { FAILED }))
    }
}

/// The ways in which the file may have been misread.
fn warnings(
    contents: &Contents,
    constraint: &Constraint,
    is_legal: bool,
) -> impl Iterator<Item = String> {
    let has_no_violation =
        |array: &Array| array.violations(constraint).is_ok_and(|mut found| found.next().is_none());
    let first = &contents.readings[0];
    let others = contents.readings[1..].iter().map(move |Reading { array, how }| {
        format!(
            "this takes {}. With {how}, the array would be {}, and {}.",
            first.how,
            array.size(),
            if has_no_violation(array) { "legal" } else { "illegal" }
        )
    });
    let is_inverted = !is_legal
        && contents.is_image
        && has_no_violation(&first.array.inverted(constraint.alphabet()));
    let inverted = is_inverted
        .then(|| format!("the image may be inverted, since its inverse is legal. {WHY_INVERTED}"));
    contents.warnings.iter().cloned().chain(others).chain(inverted)
}
