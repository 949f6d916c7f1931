//! Reading what a command is given, with any warnings shown.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::builder::{PathBufValueParser, TypedValueParser};

use super::output::note;
use crate::base::draft::STANDARD_OUTPUT;
use crate::base::error::bail;
use crate::base::files::STANDARD_INPUT;
use crate::codec::pages::Stored;
use crate::{Config, Constraint, Error, Result};

/// The parser of a file to read, where `-` is standard input.
pub fn source() -> impl TypedValueParser<Value = PathBuf> {
    dash_for(STANDARD_INPUT)
}

/// The parser of a file to write, where `-` is standard output.
pub fn target() -> impl TypedValueParser<Value = PathBuf> {
    dash_for(STANDARD_OUTPUT)
}

fn dash_for(stream: &'static str) -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new()
        .map(move |path| if path.as_os_str() == "-" { stream.into() } else { path })
}

/// A size as it is written, such as 6x8.
#[derive(Clone)]
pub struct Sides {
    sides: Vec<usize>,
}

impl FromStr for Sides {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        match text.split(['x', 'X', '×']).map(|side| side.trim().parse()).collect() {
            Ok(sides) => Ok(Self { sides }),
            Err(_) => bail!(Input, "write a whole number, or rows by columns, such as 6x8"),
        }
    }
}

impl Sides {
    /// One number stands for that side along every axis.
    pub fn for_axes(&self, axes: usize) -> Vec<usize> {
        if let [side] = self.sides[..] { vec![side; axes] } else { self.sides.clone() }
    }
}

pub fn config_and_text(path: &Path) -> Result<(Config, String)> {
    let (config, text) = Config::load_with_text(path)?;
    config.warnings.iter().for_each(|line| note(format!("warning: {}: {line}", path.display())));
    Ok((config, text))
}

/// An array, or pages.
pub fn stored(path: &Path, constraint: &Constraint) -> Result<Stored<'static>> {
    let stored = Stored::open(path, constraint)?;
    if let Stored::One(Some(contents)) = &stored
        && constraint.dimension() > 2
        && contents.readings[0].array.layers() == 1
    {
        note(format!(
            "warning: {} was read as one layer. In text, only an empty line ends a layer.",
            path.display()
        ));
    }
    Ok(stored)
}
