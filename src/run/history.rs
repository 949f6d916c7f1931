//! A run's history. The checkpoint holds it, so the CSV has no gap or repeat over resumes.

use std::path::Path;
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::folder::{HISTORY, UPPER_HISTORY};
use crate::base::draft::Draft;
use crate::search::State;
use crate::{Error, Result};

/// Why a line was written.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Occasion {
    /// The best bound rose.
    Improved,
    /// The island went on from another's encoder.
    Adopted,
}

/// The best encoder at one moment.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Entry {
    pub evaluations: u64,
    pub seconds: f64,
    pub lp_min: f64,
    pub coins: u64,
    pub patterns: u64,
    pub event: Occasion,
}

/// The best upper bound at one moment.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct UpperEntry {
    pub evaluations: u64,
    pub seconds: f64,
    pub upper_bound: f64,
    pub patterns: u64,
}

#[derive(Clone, Debug, Default)]
pub struct History {
    pub lower: Vec<Entry>,
    pub upper: Vec<UpperEntry>,
}

impl History {
    /// Adds a line for each side whose bound is better than its last line's, and for an adoption.
    pub fn record(&mut self, state: &State, spent: Duration, event: Occasion) {
        let evaluations = state.evaluations;
        let seconds = (spent.as_secs_f64() * 1e3).round() / 1e3;
        if let Some(best) = &state.encoders.best {
            let (lp_min, patterns) = (best.claim(), best.patterns);
            let rose = self.lower.last().is_none_or(|last| lp_min > last.lp_min);
            if rose || event == Occasion::Adopted {
                let coins = best.candidate.coin_count() as u64;
                self.lower.push(Entry { evaluations, seconds, lp_min, coins, patterns, event });
            }
        }
        let by_box = state.upper().map(|best| (best.value(), best.patterns()));
        let by_cylinder = state.cylinders.best.as_ref().map(|best| (best.claim(), best.states()));
        for (upper_bound, patterns) in by_box.into_iter().chain(by_cylinder) {
            if self.upper.last().is_none_or(|last| upper_bound < last.upper_bound) {
                self.upper.push(UpperEntry { evaluations, seconds, upper_bound, patterns });
            }
        }
    }

    pub fn write(&self, folder: &Path) -> Result<()> {
        let headings = ["evaluations", "seconds", "lp_min", "coins", "patterns", "event"];
        write(&folder.join(HISTORY), &headings, &self.lower)?;
        if self.upper.is_empty() {
            return Ok(());
        }
        let headings = ["evaluations", "seconds", "upper_bound", "patterns"];
        write(&folder.join(UPPER_HISTORY), &headings, &self.upper)
    }

    /// A side that has no file has no lines.
    pub fn read(folder: &Path) -> Result<Self> {
        Ok(Self { lower: read(&folder.join(HISTORY))?, upper: read(&folder.join(UPPER_HISTORY))? })
    }
}

fn write(path: &Path, headings: &[&str], entries: &[impl Serialize]) -> Result<()> {
    Draft::new(path)?.finish(|out| {
        let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(out);
        writer.write_record(headings)?;
        entries.iter().try_for_each(|entry| writer.serialize(entry))?;
        writer.flush()
    })
}

fn read<T: DeserializeOwned>(path: &Path) -> Result<Vec<T>> {
    if !path.exists() {
        return Ok(Vec::new());
    }
    let entries =
        csv::Reader::from_path(path).and_then(|reader| reader.into_deserialize().collect());
    entries.map_err(|error| Error::reading(path)(error.into()))
}
