//! From an encoder back to TOML.

use std::fmt::{self, Display, Formatter};
use std::path::Path;

use super::{Recorded, VERSION, constraint};
use crate::Result;
use crate::base::draft::Draft;
use crate::bound::LowerBound;
use crate::bound::LpSettings;
use crate::encoder::{Encoder, rules};
use crate::grid::{listed, picture};
use crate::window::Outline;

/// Writes a saved encoder, whose coins read back to the same bits.
pub fn save(path: &Path, bound: &LowerBound, lp: LpSettings, recorded: Recorded) -> Result<()> {
    let saved = Saved { encoder: &bound.encoder, window: &bound.window, lp, recorded };
    Draft::new(path)?.finish(|out| write!(out, "{saved}"))
}

struct Saved<'a> {
    encoder: &'a Encoder,
    window: &'a Outline,
    lp: LpSettings,
    recorded: Recorded,
}

/// Pictures and contexts are symbols, dots, slashes and bars, which need no escapes.
pub fn quoted(texts: &[String]) -> String {
    let each: Vec<String> = texts.iter().map(|text| format!("\"{text}\"")).collect();
    format!("[{}]", each.join(", "))
}

impl Display for Saved<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let Recorded { lp_min, lp_max, coins, patterns, evaluations, seconds } = self.recorded;
        let dimension = self.encoder.constraint().dimension();
        // The lowest version that holds it, which the most releases can read.
        let scheme = self.encoder.contexts.scheme();
        let is_plain = self.window.is_plain(dimension) && scheme.is_of_version_1();
        let version = if is_plain { 1 } else { VERSION };
        writeln!(out, "version = {version}\n\n[result]\nlp_min = {lp_min:?}")?;
        if let Some(lp_max) = lp_max {
            writeln!(out, "lp_max = {lp_max:?}")?;
        }
        writeln!(out, "coins = {coins}\npatterns = {patterns}\nevaluations = {evaluations}")?;
        if let Some(seconds) = seconds {
            writeln!(out, "seconds = {seconds:?}")?;
        }
        writeln!(out, "\n{}\n[window]", constraint::written(self.encoder.constraint()))?;
        for (key, value) in self.window.keys(dimension) {
            writeln!(out, "{key} = {value}")?;
        }
        writeln!(out, "\n[lp]\ntolerance = {:?}\n\n[encoder]", self.lp.tolerance)?;
        for (key, value) in scheme.keys() {
            writeln!(out, "{key} = {value}")?;
        }
        for row in picture::draw(self.encoder.contexts.neighbor_marks()).lines() {
            writeln!(out, "#{row}")?;
        }
        writeln!(out, "neighbors = [{}]", listed(self.encoder.contexts.neighbors(), dimension))?;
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
