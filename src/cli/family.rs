//! Several runs in one command: their results as a list, and their bounds as one table.

use std::path::Path;

use serde_json::{Value, json};

use super::common::{RESUMABLE, code_of};
use super::output::{self, Output, note};
use crate::Result;
use crate::base::{rounding, text};

/// The results so far. One that fails does not keep the others from their turns.
#[derive(Default)]
pub struct Gathered {
    pub texts: Vec<String>,
    entries: Vec<Value>,
    code: u8,
}

impl Gathered {
    pub fn add(&mut self, folder: &Path, outcome: Result<Output>) {
        let (text, mut entry, code) = match outcome {
            Ok(output) => output.into_parts(),
            Err(error) => {
                note(format!("error: {}: {error}", folder.display()));
                let entry = json!({ "status": "failed", "error": error.to_string() });
                (String::new(), entry, code_of(&error))
            }
        };
        entry["folder"] = output::path(folder);
        self.texts.push(text);
        self.entries.push(entry);
        self.code = self.code.max(code);
    }

    pub fn was_interrupted(&self) -> bool {
        self.code == RESUMABLE
    }

    /// Its JSON is a list, and its exit code the highest of any.
    pub fn with_text(self, text: String) -> Output {
        Output::new(text, self.entries.into()).with_code(self.code)
    }
}

/// One run's line of the table.
#[derive(Default)]
pub struct Row {
    pub title: String,
    pub state: &'static str,
    pub lower_bound: Option<f64>,
    pub upper_bound: Option<f64>,
    pub lp_min: Option<f64>,
    /// The run's folder, or the log that says why it failed.
    pub place: String,
}

pub fn table(rows: &[Row]) -> String {
    const HEADINGS: [&str; 7] =
        ["constraint", "state", "at least", "at most", "width", "encoder", "see"];
    let cells = |row: &Row| {
        let [least, most] = rounding::sides_known(row.lower_bound, row.upper_bound);
        let width = row.lower_bound.zip(row.upper_bound).map(|(lower, upper)| upper - lower);
        [
            Some(text::excerpt(&row.title)),
            Some(row.state.to_owned()),
            least,
            most,
            width.map(|width| format!("{width:.1e}")),
            row.lp_min.map(rounding::stored_lower),
            Some(row.place.clone()),
        ]
        .map(|cell| cell.unwrap_or_else(|| "-".to_owned()))
    };
    let lines =
        Vec::from_iter([HEADINGS.map(str::to_owned)].into_iter().chain(rows.iter().map(cells)));
    let widest = |column: usize| lines.iter().map(|line| line[column].chars().count()).max();
    let line = |cells: &[String; HEADINGS.len()]| {
        let padded = |(column, cell)| format!("{cell:0$}  ", widest(column).unwrap_or(0));
        String::from_iter(cells.iter().enumerate().map(padded)).trim_end().to_owned() + "\n"
    };
    lines.iter().map(line).collect()
}
