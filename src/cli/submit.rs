//! `bitstuff submit`

use std::fs;

use serde_json::json;

use super::output::Output;
use super::target::{Loaded, Target};
use super::{Common, FAILED, Invocation};
use crate::base::error::bail;
use crate::config::quantities;
use crate::run::island::MAX_ISLANDS;
use crate::run::slurm::{self, Job, Reply};
use crate::run::submission::{self, Submission};
use crate::{Error, Result, Stop, run, search};

/// Run a search on Slurm, as a job array of islands
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  bitstuff submit configs/kings.toml --islands 8 -- --time=4:00:00 --cpus-per-task=16"
)]
pub struct Submit {
    #[command(flatten)]
    target: Target,
    /// The number of islands, each a job of its own
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i64::from(MAX_ISLANDS)))]
    islands: u32,
    /// How long before its time limit a job is told to save. Allow for one sweep and one save
    #[arg(long, value_name = "T", default_value = "2m", value_parser = warning_seconds)]
    warning_time: u16,
    /// Print the job script, and submit nothing
    #[arg(long)]
    dry_run: bool,
    /// Arguments for sbatch, after "--"
    #[arg(last = true, value_name = "SBATCH_ARGS")]
    sbatch: Vec<String>,
}

fn warning_seconds(text: &str) -> Result<u16> {
    let seconds = quantities::time(text)?.as_secs_f64().ceil() as u64;
    seconds.try_into().or_else(|_| bail!(Input, "Slurm warns at most 18 hours ahead"))
}

impl Submit {
    pub fn run(self, common: Common, invocation: &Invocation) -> Result<Output> {
        let Loaded { mut config, text, out } = self.target.load(common)?;
        // A compute node's memory is not this node's.
        config.lp.max_memory = common.max_memory.or(Some(u64::MAX));
        search::begin(&config.problem(0), &Stop::default())?;
        run::require_same_problem(&config, &out, Some(self.islands))?;
        let options = [
            (
                "max-time",
                self.target.max_time.map(|most| humantime::format_duration(most).to_string()),
            ),
            ("side", self.target.side.map(|side| side.to_string())),
            ("gap", self.target.gap.map(|gap| format!("{gap:e}"))),
            ("max-evaluations", self.target.max_evaluations.map(|most| most.to_string())),
            ("max-patterns", self.target.max_patterns.map(|most| most.to_string())),
            ("max-memory", common.max_memory.map(|most| format!("{most}B"))),
            ("threads", common.threads.map(|threads| threads.to_string())),
        ];
        let options = options
            .into_iter()
            .filter_map(|(name, value)| Some(format!("--{name}={}", value?)))
            .chain(self.target.grow.then(|| "--grow".to_owned()))
            .collect();
        let script = Job {
            program: &invocation.program,
            config: &text,
            out: &out,
            islands: self.islands,
            warning_seconds: self.warning_time,
            options,
            sbatch: &self.sbatch,
        }
        .script()?;
        if self.dry_run {
            return Ok(Output::new(script.clone(), json!({ "job_id": null, "script": script })));
        }
        submission::require_own_files(&out)?;
        fs::create_dir_all(&out).map_err(Error::writing(&out))?;
        let constraint = config.constraint().title();
        let record = Submission {
            version: submission::VERSION,
            job_id: None,
            islands: self.islands,
            constraint,
        };
        let (job_id, failure) =
            match record.around(&out, &script, || slurm::submit(&script, &self.sbatch))? {
                Reply::Taken { job_id, failure } => (job_id, failure),
                Reply::Tested => {
                    let words = "sbatch only tested the job, and nothing was submitted.";
                    return Ok(Output::new(words, json!({ "job_id": null })));
                }
            };
        let job = job_id.map_or("the job".to_owned(), |number| format!("job {number}"));
        let follow = format!("bitstuff status {}", slurm::quoted(&out.to_string_lossy()));
        let (words, code) = match failure {
            None => (format!("Submitted {job}. To follow it:"), 0),
            Some(status) => {
                (format!("Submitted {job}, which ran and failed ({status}). To see why:"), FAILED)
            }
        };
        Ok(Output::new(format!("{words}\n    {follow}"), json!({ "job_id": job_id }))
            .with_code(code))
    }
}
