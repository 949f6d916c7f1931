//! The options that `search` and `submit` share.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::{Common, inputs};
use crate::Result;
use crate::base::error::bail;
use crate::config::{Config, quantities};
use crate::search::{SearchSettings, Side};

/// What to search, where, and for how long.
#[derive(clap::Args)]
pub struct Target {
    /// A config, or a saved encoder to search onward from
    #[arg(value_parser = inputs::source())]
    pub config: PathBuf,
    /// The run's folder [default: results/<config name>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Bound the capacity from one side or both: lower, upper or both [default: lower]
    #[arg(long, value_name = "SIDE")]
    pub side: Option<Side>,
    /// Work on both sides until the proved interval is this narrow, such as 1e-4
    #[arg(long, value_name = "BITS", value_parser = gap)]
    pub gap: Option<f64>,
    /// The most time over all resumes, such as 30s or 2h
    #[arg(long, value_name = "T", value_parser = quantities::time)]
    pub max_time: Option<Duration>,
    /// The most evaluations over all islands and resumes
    #[arg(long, value_name = "N", value_parser = budget)]
    pub max_evaluations: Option<u64>,
    /// The most patterns in a window that the search chooses
    #[arg(long, value_name = "N", value_parser = budget)]
    pub max_patterns: Option<u64>,
    /// Take the file's neighbors, window and box as a start, and grow on from them
    #[arg(long)]
    pub grow: bool,
}

/// A target, read.
pub struct Loaded {
    /// With the options applied.
    pub config: Config,
    pub text: String,
    pub out: PathBuf,
}

fn budget(text: &str) -> Result<u64> {
    match quantities::count(text)? {
        0 => bail!(Input, "a budget must be 1 or more. Leave it out for no limit."),
        most => Ok(most),
    }
}

fn gap(text: &str) -> Result<f64> {
    SearchSettings::check_gap(quantities::number(text)?)
}

impl Target {
    pub fn load(&self, common: Common) -> Result<Loaded> {
        let (mut config, text) = inputs::config_and_text(&self.config)?;
        config.given.grow |= self.grow;
        config.search.any_scan = true;
        config.search.transfer.get_or_insert(true);
        config.search.side = self.side.unwrap_or(config.search.side);
        let is_one_sided = self.side.is_some_and(|side| side != Side::Both);
        if is_one_sided && self.gap.is_some() {
            bail!(Input, "--gap needs both sides. Leave --side out.");
        }
        let budgets = &mut config.search;
        budgets.gap = self.gap.or(budgets.gap.filter(|_| !is_one_sided));
        budgets.max_time = self.max_time.or(budgets.max_time);
        budgets.max_evaluations = self.max_evaluations.or(budgets.max_evaluations);
        budgets.max_patterns = self.max_patterns.or(budgets.max_patterns);
        config.lp.max_memory = common.max_memory;
        let out = match &self.out {
            Some(out) => out.clone(),
            None if config.recorded.is_some() => {
                bail!(
                    Input,
                    "{} is a saved encoder. To search onward from it, give a new folder with --out.",
                    self.config.display()
                )
            }
            None => Path::new("results").join(self.config.file_stem().unwrap_or_default()),
        };
        Ok(Loaded { config, text, out })
    }
}
