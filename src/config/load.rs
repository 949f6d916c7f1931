//! The ways to read a config: from a file, from text, and from tables that a program wrote.

use std::path::Path;
use std::str::FromStr;

use super::{Config, parse};
use crate::base::error::bail;
use crate::base::files;
use crate::encoder::storable;
use crate::{Constraint, Error, Result};

impl Config {
    /// Reads and checks a file, in any common text encoding.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_with_text(path.as_ref()).map(|(config, _)| config)
    }

    pub(crate) fn load_with_text(path: &Path) -> Result<(Self, String)> {
        if !path.exists() && path.to_str().is_some_and(|name| Constraint::named(name).is_ok()) {
            bail!(
                Input,
                "there is no file {0}. `bitstuff init \"{0}\" > my.toml` writes a config for that constraint.",
                path.display()
            );
        }
        let bytes = files::read(path, storable::MAX_FILE_BYTES)?;
        if !files::is_text(&bytes) {
            bail!(Input, "{} is not text. Give a config, or a run's best.toml.", path.display());
        }
        let text = files::decode_text(&bytes);
        drop(bytes);
        Ok((text.parse().map_err(|error: Error| error.in_file(path))?, text))
    }

    /// As `parse`, for TOML that a program wrote. Errors do not quote its lines.
    pub fn from_tables(tables: &str) -> Result<Self> {
        parse::config(tables, "")
    }

    /// The config with more tables read into it, as by [`Config::from_tables`]. `[search]` and
    /// `[lp]` change key by key. `[encoder]`, `[window]` and `[upper]` are replaced whole.
    pub fn with_tables(mut self, tables: &str) -> Result<Self> {
        parse::amend(&mut self, tables).map(|()| self)
    }
}

impl FromStr for Config {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        // Text pasted from a paper has spaces that TOML does not know.
        let text = text.replace('\u{a0}', " ");
        parse::config(&text, &text)
    }
}
