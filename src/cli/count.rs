//! `bitstuff count`

use std::path::PathBuf;

use serde_json::json;

use super::inputs::Sides;
use super::output::Output;
use super::{Common, inputs, progress};
use crate::Result;
use crate::base::memory;
use crate::capacity::count::{count, require_sides};
use crate::grid::AXES;

/// Count the legal arrays of one size, exactly
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bitstuff count configs/kings.toml --size 6x6")]
pub struct Count {
    /// A config or a saved encoder
    #[arg(value_parser = inputs::source())]
    file: PathBuf,
    /// Rows by columns, such as 6x8; in 3-D, 3x4x4; or one number for a square or a cube
    #[arg(long, value_name = "RxC")]
    size: Sides,
}

impl Count {
    pub fn run(self, common: Common) -> Result<Output> {
        let constraint = inputs::config(&self.file)?.given.constraint;
        let sides = self.size.for_axes(constraint.dimension());
        require_sides(&constraint, &sides)?;
        let _spinner = progress::spinner("counting");
        let count =
            count(&constraint, &sides, common.max_memory.unwrap_or_else(memory::available))?;
        let mut json = json!({ "count": count });
        for (name, &side) in
            ["blocks", "layers", "rows", "columns"][AXES - sides.len()..].iter().zip(&sides)
        {
            json[name] = side.into();
        }
        Ok(Output::new(count, json))
    }
}
