//! Reading what a command is given, with any warnings shown.

use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, TypedValueParser};

use super::output::note;
use crate::base::draft::STANDARD_OUTPUT;
use crate::base::files::STANDARD_INPUT;
use crate::{Config, Encoder, Result};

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

pub fn config(path: &Path) -> Result<Config> {
    config_and_text(path).map(|(config, _)| config)
}

pub fn config_and_text(path: &Path) -> Result<(Config, String)> {
    let (config, text) = Config::load_with_text(path)?;
    config.warnings.iter().for_each(|line| note(format!("warning: {}: {line}", path.display())));
    Ok((config, text))
}

pub fn encoder(path: &Path) -> Result<Encoder> {
    config(path)?.encoder().map_err(|error| error.in_file(path))
}
