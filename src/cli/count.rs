//! `bitstuff count`

use std::path::PathBuf;

use serde_json::json;

use super::output::Output;
use super::{Common, inputs, progress};
use crate::Result;
use crate::base::error::bail;
use crate::base::memory;
use crate::capacity::count::count;

/// Count the legal arrays of one size, exactly
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bitstuff count configs/kings.toml --size 6x6")]
pub struct Count {
    /// A config or a saved encoder
    #[arg(value_parser = inputs::source())]
    file: PathBuf,
    /// Rows by columns, such as 6x8, or one number for a square
    #[arg(long, value_name = "RxC", value_parser = size)]
    size: (usize, usize),
}

fn size(text: &str) -> Result<(usize, usize)> {
    let (rows, columns) = text.split_once(['x', 'X', '×']).unwrap_or((text, text));
    match (rows.trim().parse(), columns.trim().parse()) {
        (Ok(rows), Ok(columns)) => Ok((rows, columns)),
        _ => bail!(Input, "write rows by columns, such as 6x8"),
    }
}

impl Count {
    pub fn run(self, common: Common) -> Result<Output> {
        let (constraint, (rows, columns)) =
            (inputs::config(&self.file)?.given.constraint, self.size);
        let _spinner = progress::spinner("counting");
        let count =
            count(&constraint, rows, columns, common.max_memory.unwrap_or_else(memory::available))?;
        Ok(Output::new(count.clone(), json!({ "count": count, "rows": rows, "columns": columns })))
    }
}
