//! Configs and saved encoders, which share one TOML format.

pub mod constraint;
mod find;
mod parse;
pub mod quantities;
mod reader;
mod recorded;
mod scheme;
pub mod upper;
pub mod write;

use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

pub use recorded::Recorded;

use crate::base::error::bail;
use crate::base::files;
use crate::base::limits::Limits;
use crate::bound::{CoinLp, Lp, LpSettings};
use crate::constraint::Constraint;
use crate::encoder::{Contexts, Encoder, rules};
use crate::grid::picture;
use crate::search::{Heuristics, Problem, SearchSettings};
use crate::tune::Given;
use crate::upper::GivenFrame;
use crate::window::{Outline, Window};
use crate::{Error, Result};

/// The newest format version of a saved encoder. Version 2 added dimensions, listed windows, schemes and
/// `[upper]`.
const VERSION: u32 = 2;
const OR_SEARCH: &str = "or use the best.toml that `bitstuff search` writes.";

/// A checked config, or a saved encoder. `docs/config.md` describes the format.
#[derive(Clone, Debug)]
pub struct Config {
    pub(crate) given: Given,
    /// The `[upper]` table.
    pub(crate) frame: GivenFrame,
    /// The `[search]` table.
    pub search: SearchSettings,
    /// The `[lp]` table.
    pub lp: LpSettings,
    pub(crate) recorded: Option<Recorded>,
    /// What was read in a way that its writer may not have meant.
    pub(crate) warnings: Vec<String>,
}

impl Config {
    /// The config that gives a constraint alone, so that a search chooses everything else.
    pub fn new(constraint: Constraint) -> Self {
        Self {
            given: Given::new(constraint),
            frame: GivenFrame::default(),
            search: SearchSettings::default(),
            lp: LpSettings::default(),
            recorded: None,
            warnings: Vec::new(),
        }
    }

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
        let bytes = files::read(path, rules::MAX_FILE_BYTES)?;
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

    /// What was read in a way that its writer may not have meant.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The constraint.
    pub fn constraint(&self) -> &Constraint {
        &self.given.constraint
    }

    /// The encoder, which fails unless there are neighbors and every free context has a `p`.
    pub fn encoder(&self) -> Result<Encoder> {
        let contexts = &self.contexts()?;
        let encoder = rules::apply(contexts, &self.given.rules)?;
        let has_p = |coin: u32| {
            self.given.rules.get(coin as usize).is_some_and(|rule| rule.weights.is_some())
        };
        if let Some(free) = encoder.coins.tosses.iter().position(|toss| !has_p(toss.coin)) {
            let (written, drawn) = (contexts.written(free), picture::draw(contexts.marks(free)));
            bail!(
                Encoder,
                "the free context \"{written}\" has no `p`:\n\n{drawn}\n\nGive it a coin with a `p`, {OR_SEARCH}"
            );
        }
        Ok(encoder)
    }

    fn contexts(&self) -> Result<Arc<Contexts>> {
        match (&self.given.contexts, &self.given.neighbors) {
            (Some(contexts), _) => Ok(Arc::clone(contexts)),
            // Only a search mends a dead end.
            (None, Some(neighbors)) => {
                Contexts::new(&self.given.scheme, neighbors, &Limits::at_hand()).map(Arc::new)
            }
            (None, None) => bail!(
                Encoder,
                "there is no encoder here. Give `neighbors` and coins under [encoder], {OR_SEARCH}"
            ),
        }
    }

    /// The LP of its encoder on its window.
    pub fn fixed_lp(&self) -> Result<Lp> {
        Lp::on(&self.encoder()?, &self.required_outline()?, &self.lp)
    }

    /// The LP of its neighbors on its window, for any coins.
    pub fn coin_lp(&self) -> Result<CoinLp> {
        CoinLp::new(&rules::apply(&self.contexts()?, &[])?, &self.required_outline()?, &self.lp)
    }

    pub(crate) fn required_outline(&self) -> Result<Outline> {
        let missing = "there is no [window]. Add one, such as `strip = 8`.";
        self.outline().ok_or_else(|| Error::Input(missing.to_owned()))
    }

    /// The window, if the config gives one.
    #[deprecated(note = "use `outline`, which describes any window")]
    pub fn window(&self) -> Option<Window> {
        self.outline().map(|window| window.plain())
    }

    /// The window, whatever its shape, if the config gives one.
    pub fn outline(&self) -> Option<Outline> {
        Some(self.given.window.as_ref()?.for_neighbors(&self.given.neighbors_or_least()))
    }

    pub(crate) fn problem(&self, island: u32) -> Problem<'_> {
        let Self { ref given, frame, search, lp, .. } = *self;
        Problem { given, frame, search, lp, island, heuristics: Heuristics::usual() }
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
