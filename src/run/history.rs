//! A run's history. The checkpoint holds it, so the CSV has no gap or repeat over resumes.

use std::path::Path;
use std::time::Duration;

use serde::{Deserialize, Serialize};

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

impl Entry {
    pub fn of(state: &State, spent: Duration, event: Occasion) -> Option<Self> {
        let best = state.best.as_ref()?;
        Some(Self {
            evaluations: state.evaluations,
            seconds: (spent.as_secs_f64() * 1e3).round() / 1e3,
            lp_min: best.claim(),
            coins: best.candidate.coin_count() as u64,
            patterns: best.patterns,
            event,
        })
    }
}

pub fn write(path: &Path, entries: &[Entry]) -> Result<()> {
    Draft::new(path)?.finish(|out| {
        let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(out);
        writer.write_record(["evaluations", "seconds", "lp_min", "coins", "patterns", "event"])?;
        entries.iter().try_for_each(|entry| writer.serialize(entry))?;
        writer.flush()
    })
}

pub fn read(path: &Path) -> Result<Vec<Entry>> {
    let entries =
        csv::Reader::from_path(path).and_then(|reader| reader.into_deserialize().collect());
    entries.map_err(|error| Error::reading(path)(error.into()))
}
