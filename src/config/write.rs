//! From an encoder back to TOML.

use std::fmt::{self, Display, Formatter};
use std::path::Path;

use super::statement::{self, quoted};
use super::{Recorded, VERSION, cover};
use crate::Result;
use crate::base::draft::Draft;
use crate::bound::{LowerBound, LpSettings};
use crate::encoder::{Encoder, rules};
use crate::grid::{listed, picture};
use crate::window::Outline;

/// Writes a saved encoder, whose coins read back to the same bits.
pub fn save(path: &Path, bound: &LowerBound, lp: LpSettings, recorded: Recorded) -> Result<()> {
    let window = Some(&bound.window);
    Saved { encoder: &bound.encoder, window, lp: Some(lp), recorded: Some(recorded) }.save(path)
}

impl LowerBound {
    /// Writes the encoder and its window as a file that [`Config::load`](super::Config::load) reads
    /// to the same bits.
    pub fn save_encoder(&self, path: impl AsRef<Path>) -> Result<()> {
        save(path.as_ref(), self, LpSettings::default(), Recorded::new(self, None, 0))
    }
}

impl Encoder {
    /// The config that gives this encoder back, to the same bits, with a window if one is given.
    pub fn to_toml(&self, window: Option<&Outline>) -> String {
        Saved::plain(self, window).to_string()
    }

    /// Writes that config. The file is replaced whole, or not at all.
    pub fn save(&self, path: impl AsRef<Path>, window: Option<&Outline>) -> Result<()> {
        Saved::plain(self, window).save(path.as_ref())
    }
}

struct Saved<'a> {
    encoder: &'a Encoder,
    window: Option<&'a Outline>,
    lp: Option<LpSettings>,
    recorded: Option<Recorded>,
}

impl<'a> Saved<'a> {
    fn plain(encoder: &'a Encoder, window: Option<&'a Outline>) -> Self {
        Self { encoder, window, lp: None, recorded: None }
    }

    fn save(&self, path: &Path) -> Result<()> {
        Draft::new(path)?.finish(|out| write!(out, "{self}"))
    }
}

impl Display for Saved<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let dimension = self.encoder.constraint().dimension();
        // The lowest version that holds it, which the most releases can read.
        let scheme = self.encoder.contexts.scheme();
        let has_plain_window = self.window.map_or(dimension == 2, |own| own.is_plain(dimension));
        let version = match scheme.constraint().is_of_version_2() && scheme.cover().is_none() {
            true if has_plain_window && scheme.is_of_version_1() => 1,
            true => 2,
            false => VERSION,
        };
        writeln!(out, "version = {version}")?;
        if let Some(recorded) = self.recorded {
            write!(out, "\n{recorded}")?;
        }
        write!(out, "\n{}", statement::written(self.encoder.constraint()))?;
        if let Some(window) = self.window {
            writeln!(out, "\n[window]")?;
            for (key, value) in window.keys(dimension) {
                writeln!(out, "{key} = {value}")?;
            }
        }
        if let Some(lp) = self.lp {
            writeln!(out, "\n[lp]\ntolerance = {:?}", lp.tolerance)?;
        }
        writeln!(out, "\n[encoder]")?;
        for (key, value) in scheme.keys() {
            writeln!(out, "{key} = {value}")?;
        }
        for row in picture::draw(self.encoder.contexts.neighbor_marks()).lines() {
            writeln!(out, "#{row}")?;
        }
        writeln!(out, "neighbors = [{}]", listed(self.encoder.contexts.neighbors(), dimension))?;
        if let Some(own) = scheme.cover() {
            write!(out, "\n{}", cover::Written(own))?;
        }
        for rule in rules::describe(self.encoder) {
            writeln!(out, "\n[[encoder.coins]]")?;
            for (key, contexts) in [("contexts", &rule.contexts), ("flipped", &rule.flipped)] {
                if !contexts.is_empty() {
                    writeln!(out, "{key} = {}", quoted(contexts))?;
                }
            }
            match rule.weights.as_deref().unwrap_or_default() {
                [_, one] => writeln!(out, "p = {one:?}")?,
                weights => writeln!(out, "p = {weights:?}")?,
            }
        }
        Ok(())
    }
}
