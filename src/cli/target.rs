//! The options that `search` and `submit` share.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::names::{Names, RESULTS, Source};
use super::{Common, inputs};
use crate::Result;
use crate::base::error::bail;
use crate::config::{Config, quantities};
use crate::run::{family, slurm};
use crate::search::{SearchSettings, Side};

/// What to search, where, and for how long.
#[derive(clap::Args)]
pub struct Target {
    /// Built-in names, configs, or saved encoders to search onward from. Each has the whole budget
    #[arg(required = true, value_name = "CONSTRAINT", value_parser = inputs::source())]
    given: Vec<PathBuf>,
    #[command(flatten)]
    names: Names,
    /// The run's folder [default: results/<name>]. With several, the folder that holds theirs
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Bound the capacity from one side or both: lower, upper or both [default: lower]
    #[arg(long, value_name = "SIDE")]
    side: Option<Side>,
    /// Work on both sides until the proved interval is this narrow, such as 1e-4
    #[arg(long, value_name = "BITS", value_parser = gap)]
    gap: Option<f64>,
    /// The most time over all resumes, such as 30s or 2h
    #[arg(long, value_name = "T", value_parser = quantities::time)]
    max_time: Option<Duration>,
    /// The most evaluations over all islands and resumes
    #[arg(long, value_name = "N", value_parser = budget)]
    max_evaluations: Option<u64>,
    /// The most patterns in a window that the search chooses
    #[arg(long, value_name = "N", value_parser = budget)]
    max_patterns: Option<u64>,
    /// Take the file's neighbors, window and box as a start, and grow on from them
    #[arg(long)]
    grow: bool,
}

/// One of the problems, read.
pub struct Loaded {
    /// The name or the path that stood for it.
    pub given: PathBuf,
    /// With the options applied.
    pub config: Config,
    pub text: String,
    pub out: PathBuf,
}

/// The command line and Python both call this, so the same settings give the same bits in each.
pub fn use_every_method(config: &mut Config) {
    config.search.any_scan = true;
    config.search.transfer.get_or_insert(true);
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
    /// All are read before any begins, so that a mistake in the last shows at once.
    pub fn load(&self, common: Common) -> Result<Vec<Loaded>> {
        let mut all: Vec<Loaded> = Vec::new();
        for given in &self.given {
            let loaded = self.load_one(given, common)?;
            if let Some(other) = all.iter().find(|other| other.out == loaded.out) {
                bail!(
                    Input,
                    "{} and {} would share the folder {}. Leave one out, or rename its file.",
                    other.given.display(),
                    given.display(),
                    loaded.out.display()
                );
            }
            all.push(loaded);
        }
        Ok(all)
    }

    /// The options that a Slurm job passes on to its `search`.
    pub fn options(&self, common: Common) -> Vec<String> {
        let options = [
            ("max-time", self.max_time.map(|most| humantime::format_duration(most).to_string())),
            ("side", self.side.map(|side| side.to_string())),
            ("gap", self.gap.map(|gap| format!("{gap:e}"))),
            ("max-evaluations", self.max_evaluations.map(|most| most.to_string())),
            ("max-patterns", self.max_patterns.map(|most| most.to_string())),
            ("max-memory", common.max_memory.map(|most| format!("{most}B"))),
            ("threads", common.threads.map(|threads| threads.to_string())),
        ];
        let given =
            options.into_iter().filter_map(|(name, value)| Some(format!("--{name}={}", value?)));
        given.chain(self.grow.then(|| "--grow".to_owned())).collect()
    }

    /// The folder that holds those of a family's members.
    pub fn family_folder(&self) -> &Path {
        self.out.as_deref().unwrap_or(Path::new(RESULTS))
    }

    /// The arguments that name these runs in a later command: their family's folder, if it holds no others.
    pub fn folders_in_words(&self, all: &[Loaded]) -> String {
        let members = family::members(self.family_folder());
        let is_whole =
            members.len() == all.len() && all.iter().all(|one| members.contains(&one.out));
        let folders = match is_whole && all.len() > 1 {
            true => vec![self.family_folder()],
            false => all.iter().map(|one| one.out.as_path()).collect(),
        };
        Vec::from_iter(folders.iter().map(|own| slurm::quoted(&own.to_string_lossy()))).join(" ")
    }

    fn load_one(&self, given: &Path, common: Common) -> Result<Loaded> {
        let Source { mut config, text, stem, is_name } = self.names.source(given)?;
        let joins_a_family = |out: &Path| is_name && !family::members(out).is_empty();
        config.given.grow |= self.grow;
        use_every_method(&mut config);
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
            Some(out) if self.given.len() == 1 && !joins_a_family(out) => out.clone(),
            None if config.recorded.is_some() => {
                bail!(
                    Input,
                    "{} is a saved encoder. To search onward from it, give a new folder with --out.",
                    given.display()
                )
            }
            _ => self.family_folder().join(stem),
        };
        Ok(Loaded { given: given.to_owned(), config, text, out })
    }
}
