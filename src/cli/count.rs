//! `bitstuff count`

use std::path::PathBuf;

use serde_json::json;

use super::inputs::Sides;
use super::line::Line;
use super::names::Names;
use super::output::Output;
use super::{Common, inputs};
use crate::base::error::bail;
use crate::capacity::Edges;
use crate::capacity::count::{count, require_sides};
use crate::constraint::MAX_ALPHABET;
use crate::grid::{AXES, picture};
use crate::{Result, Stop};

/// Count the legal arrays of one size, exactly
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bitstuff count kings --size 6x6")]
pub struct Count {
    /// A built-in name, a config or a saved encoder
    #[arg(value_name = "CONSTRAINT", value_parser = inputs::source())]
    file: PathBuf,
    #[command(flatten)]
    names: Names,
    /// Rows by columns, such as 6x8; in 3-D, 3x4x4; or one number for a square or a cube
    #[arg(long, value_name = "RxC")]
    size: Sides,
    /// The array wraps round along every axis
    #[arg(long, conflicts_with = "outside")]
    torus: bool,
    /// Cells outside hold this symbol. A pattern counts if its picture's center is inside the
    /// array or on its edge
    #[arg(long, value_name = "S", value_parser = symbol)]
    outside: Option<u8>,
}

/// A symbol as a picture writes it, or as its number.
fn symbol(text: &str) -> Result<u8> {
    let as_mark = picture::named(text, MAX_ALPHABET).ok();
    match as_mark.or(text.parse().ok()) {
        Some(symbol) => Ok(symbol),
        None => bail!(Input, "write one symbol, such as 0 or a, or its number, such as 10"),
    }
}

impl Count {
    pub fn run(self, common: Common) -> Result<Output> {
        let constraint = self.names.constraint(&self.file)?;
        let sides = self.size.for_axes(constraint.dimension());
        require_sides(&constraint, &sides)?;
        let edges = match self.outside {
            Some(symbol) => Edges::Outside(symbol),
            None if self.torus => Edges::Torus,
            None => Edges::Free,
        };
        let _line = Line::new("counting");
        let count = count(&constraint, &sides, edges, common.memory(), &Stop::default())?;
        let mut json = json!({ "count": count });
        for (name, &side) in
            ["blocks", "layers", "rows", "columns"][AXES - sides.len()..].iter().zip(&sides)
        {
            json[name] = side.into();
        }
        Ok(Output::new(count, json))
    }
}
