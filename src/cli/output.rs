//! Results on standard output, and notes on standard error. A closed pipe is no error.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use serde_json::{Value, json};

use crate::base::rounding;
use crate::base::rounding::STORED_PLACES;
use crate::{Error, Result};

/// A command's result, in words and as JSON, and its exit code.
pub struct Output {
    text: String,
    json: Value,
    code: u8,
    /// Whether standard output carries a file, and so has no room for this.
    is_aside: bool,
}

impl Output {
    pub fn new(text: impl Into<String>, json: Value) -> Self {
        Self { text: text.into(), json, code: 0, is_aside: false }
    }

    /// Text that is meant to be saved as a file.
    pub fn script(text: String) -> Self {
        Self::new(text.clone(), json!({ "text": text }))
    }

    pub fn with_code(self, code: u8) -> Self {
        Self { code, ..self }
    }

    pub fn aside_if(self, is_aside: bool) -> Self {
        Self { is_aside, ..self }
    }

    pub fn code(&self) -> u8 {
        self.code
    }

    /// Its text, its JSON and its exit code.
    pub fn into_parts(self) -> (String, Value, u8) {
        (self.text, self.json, self.code)
    }

    pub fn json_if(self, wanted: bool) -> Self {
        if wanted { Self { text: format!("{:#}", self.json), ..self } } else { self }
    }

    pub fn print(self) -> Result<u8> {
        if self.is_aside {
            note(self.text.trim_end());
            return Ok(self.code);
        }
        let mut out = io::stdout().lock();
        match writeln!(out, "{}", self.text.trim_end()).and_then(|()| out.flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Error::writing(Path::new("standard output"))(error))
            }
            _ => Ok(self.code),
        }
    }
}

pub fn note(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// Labelled lines, aligned.
pub fn fields(lines: &[(&str, String)]) -> String {
    lines.iter().map(|(label, value)| format!("{label:<12} {value}\n")).collect()
}

/// An upper bound as JSON gives it.
pub fn upper(value: f64) -> f64 {
    rounding::round_up(value, STORED_PLACES)
}

/// A path as JSON gives it.
pub fn path(path: &Path) -> Value {
    path.to_string_lossy().into()
}

/// Refuses to write a result over one of the command's own inputs.
pub fn require_distinct(output: &Path, inputs: &[&Path]) -> Result<()> {
    let same =
        |input: &&Path| output.is_file() && input.canonicalize().ok() == output.canonicalize().ok();
    match inputs.iter().any(same) {
        true => Err(Error::Input(format!(
            "{} is an input too. Write to another file.",
            output.display()
        ))),
        false => Ok(()),
    }
}
