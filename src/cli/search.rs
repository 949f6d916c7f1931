//! `bitstuff search`

use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::json;

use super::output::{self, Output, fields, note};
use super::progress::Progress;
use super::{Common, RESUMABLE, inputs, signals, summary};
use crate::base::error::bail;
use crate::base::text::{self, count, counted};
use crate::config::{Config, Recorded, quantities};
use crate::run::folder::{BEST, CERTIFICATE};
use crate::run::island::Island;
use crate::run::{Run, slurm};
use crate::search::{NO_PRUNING, Outcome, Reason};
use crate::{Error, Result};

/// Search for the best encoder, or resume a search
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bitstuff search configs/kings.toml --max-time 30s")]
pub struct Search {
    #[command(flatten)]
    target: Target,
    /// Run share K of N, counted from 0, in its own subfolder
    #[arg(long, value_name = "K/N")]
    island: Option<Island>,
    /// Set the folder's run aside, and start anew
    #[arg(long)]
    restart: bool,
}

/// What to search, where, and for how long.
#[derive(clap::Args)]
pub struct Target {
    /// A config, or a saved encoder to search onward from
    #[arg(value_parser = inputs::source())]
    pub config: PathBuf,
    /// The run's folder [default: results/<config name>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The most time over all resumes, such as 30s or 2h
    #[arg(long, value_name = "T", value_parser = quantities::time)]
    pub max_time: Option<Duration>,
    /// The most evaluations over all islands and resumes
    #[arg(long, value_name = "N", value_parser = budget)]
    pub max_evaluations: Option<u64>,
    /// The most patterns in a window that the search chooses
    #[arg(long, value_name = "N", value_parser = budget)]
    pub max_patterns: Option<u64>,
    /// Take the file's neighbors and window as a start, and grow on from them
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

impl Target {
    pub fn load(&self, common: Common) -> Result<Loaded> {
        let (mut config, text) = inputs::config_and_text(&self.config)?;
        config.given.grow |= self.grow;
        config.search.any_scan = true;
        let budgets = &mut config.search;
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

impl Search {
    pub fn run(self, common: Common) -> Result<Output> {
        let stop = signals::stop_on_signals()?;
        let Loaded { config, out, .. } = self.target.load(common)?;
        let mut run = Run::open(&config, &out, self.island, self.restart)?;
        run.notes.iter().for_each(|line| note(format!("warning: {line}")));
        let evaluations = run.earlier.state.evaluations;
        if run.earlier.state.best.is_some() {
            note(format!(
                "resuming {} after {}",
                run.folder.path.display(),
                counted(evaluations, "evaluation")
            ));
        }
        let mut progress = Progress::new(run.problem(), run.earlier.spent, evaluations);
        let ended = run.execute(&stop, &mut progress);
        drop(progress);
        let (outcome, spent) = match ended {
            Err(Error::Stopped) => return Ok(stopped_with_no_encoder()),
            ended => ended?,
        };
        let (best, certificate) = (run.folder.file(BEST), run.folder.file(CERTIFICATE));
        let lp_min = outcome.best.claim();
        if let Some(kept) = Recorded::peek(&best).filter(|kept| kept.beats(&outcome.best)) {
            note(format!(
                "note: {BEST} keeps a better encoder from earlier, with lp_min {}",
                text::stored_lower(kept.lp_min)
            ));
        }
        if let Some(start) =
            config.recorded.filter(|start| start.lp_min > lp_min + 10.0 * config.lp.tolerance)
        {
            note(format!(
                "warning: this is below the lp_min of {} that {} states. A search solves the LP anew, so give it more budget.",
                text::stored_lower(start.lp_min),
                self.target.config.display()
            ));
        }
        let (status, code) = match outcome.reason {
            Reason::Converged => ("converged", 0),
            Reason::Interrupted => ("interrupted", RESUMABLE),
            _ => ("budget", 0),
        };
        match outcome.reason {
            Reason::Interrupted => say_how_to_resume(),
            _ if outcome.lacks_pruning => note(format!("note: lp_min is 0. {NO_PRUNING}")),
            Reason::Converged | Reason::MaxPatterns => {
                summary::explain_zero(&outcome.best).into_iter().for_each(note)
            }
            _ => {}
        }
        let words = summary::describe(&outcome.best, outcome.lp_max)?
            + &fields(&[
                (
                    "evaluations",
                    format!("{} in {:.1} s", count(outcome.evaluations), spent.as_secs_f64()),
                ),
                ("stopped", why(&outcome, &config)),
                ("best", best.display().to_string()),
                ("certificate", certificate.display().to_string()),
            ]);
        let json = json!({
            "status": status,
            "lp_min": lp_min,
            "lp_max": outcome.lp_max.map(output::upper),
            "coins": outcome.best.encoder.coin_count(),
            "patterns": outcome.best.patterns,
            "scan": outcome.best.encoder.scan(),
            "classes": outcome.best.encoder.classes(),
            "also_forbidden": outcome.best.encoder.also_forbidden(),
            "evaluations": outcome.evaluations,
            "seconds": spent.as_secs_f64(),
            "best": output::path(&best),
            "certificate": output::path(&certificate),
        });
        Ok(Output::new(words, json).with_code(code))
    }
}

fn say_how_to_resume() {
    note(format!("Stopped by a signal, with the work saved. To resume:\n    {}", same_command()));
}

fn stopped_with_no_encoder() -> Output {
    say_how_to_resume();
    let words = fields(&[("stopped", "interrupted by a signal, with no encoder yet".to_owned())]);
    let json =
        json!({ "status": "interrupted", "lp_min": null, "best": null, "certificate": null });
    Output::new(words, json).with_code(RESUMABLE)
}

fn why(outcome: &Outcome, config: &Config) -> String {
    match outcome.reason {
        Reason::Converged => "converged: more work no longer gains".to_owned(),
        Reason::Interrupted => "interrupted by a signal".to_owned(),
        Reason::MaxEvaluations => {
            "budget: max_evaluations is spent. To go on, raise --max-evaluations.".to_owned()
        }
        Reason::MaxTime => "budget: max_time is spent. To go on, raise --max-time.".to_owned(),
        Reason::Memory => {
            "budget: the next window needs more memory. To go on, resume with more.".to_owned()
        }
        Reason::MaxPatterns => match (config.search.max_patterns, config.search.pattern_cap()) {
            (Some(most), _) => {
                format!("budget: max_patterns is {}. To go further, raise it.", count(most))
            }
            (None, Some(most)) => format!(
                "budget: max_patterns is {} by default. To go further, add --max-time 10m or raise --max-patterns.",
                count(most)
            ),
            (None, None) => "budget: larger windows pass the stated limits".to_owned(),
        },
    }
}

/// This command line, less what would start the run anew.
fn same_command() -> String {
    let words = std::env::args_os().filter(|word| word != "--restart");
    words.map(|word| slurm::quoted(&word.to_string_lossy())).collect::<Vec<_>>().join(" ")
}
