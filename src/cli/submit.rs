//! `bitstuff submit`

use serde_json::{Value, json};

use super::family::Gathered;
use super::output::Output;
use super::target::{Loaded, Target};
use super::{Common, FAILED, Invocation};
use crate::base::error::bail;
use crate::config::quantities;
use crate::run::island::MAX_ISLANDS;
use crate::run::slurm::{self, Job, Member, Reply};
use crate::run::submission::{self, Submission};
use crate::{Error, Result, Stop, run, search};

/// Run one search or several on Slurm, as one job array
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  bitstuff submit configs/kings.toml --islands 8 -- --time=4:00:00 --cpus-per-task=16\n  \
                  bitstuff submit \"rll(2,inf)\" \"rll(3,inf)\" --gap 1e-5 --max-time 2d --out rll -- --time=4:00:00"
)]
pub struct Submit {
    #[command(flatten)]
    target: Target,
    /// The islands of each search, each a job of its own
    #[arg(long, value_name = "N", default_value = "1", value_parser = clap::value_parser!(u32).range(1..=i64::from(MAX_ISLANDS)))]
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
        let mut all = self.target.load(common)?;
        let is_family = all.len() > 1;
        for Loaded { given, config, out, .. } in &mut all {
            // A compute node's memory is not this node's.
            config.lp.max_memory = common.max_memory.or(Some(u64::MAX));
            let named = |error: Error| if is_family { error.in_file(given) } else { error };
            search::begin(&config.problem(0), &Stop::default()).map_err(named)?;
            run::require_same_problem(config, out, Some(self.islands))?;
        }
        let job = Job {
            program: &invocation.program,
            members: all.iter().map(|one| Member { config: &one.text, out: &one.out }).collect(),
            family: is_family.then(|| self.target.family_folder()),
            islands: self.islands,
            warning_seconds: self.warning_time,
            options: self.target.options(common),
            sbatch: &self.sbatch,
        };
        let (words, json, code) = self.submit(&job, &all)?;
        if !is_family {
            return Ok(Output::new(words, json).with_code(code));
        }
        let mut gathered = Gathered::default();
        for one in &all {
            gathered.add(&one.out, Ok(Output::new("", json.clone()).with_code(code)));
        }
        Ok(gathered.with_text(words))
    }

    /// What came of the job, in words, as JSON and as an exit code.
    fn submit(&self, job: &Job, all: &[Loaded]) -> Result<(String, Value, u8)> {
        let script = job.script()?;
        if self.dry_run {
            return Ok((script.clone(), json!({ "job_id": null, "script": script }), 0));
        }
        all.iter().try_for_each(|one| submission::require_own_files(&one.out))?;
        job.make_folders()?;
        let record = |one: &Loaded| {
            (one.out.clone(), Submission::new(self.islands, one.config.constraint().title()))
        };
        let submit = || slurm::submit(&script, &self.sbatch);
        let reply = submission::record(all.iter().map(record).collect(), &script, submit)?;
        let Reply::Taken { job_id, failure } = reply else {
            let words = "sbatch only tested the job, and nothing was submitted.";
            return Ok((words.to_owned(), json!({ "job_id": null }), 0));
        };
        let name = job_id.map_or("the job".to_owned(), |number| format!("job {number}"));
        let (words, code) = match failure {
            None => (format!("Submitted {name}. To follow it:"), 0),
            Some(status) => {
                (format!("Submitted {name}, which ran and failed ({status}). To see why:"), FAILED)
            }
        };
        let folders = self.target.folders_in_words(all);
        Ok((format!("{words}\n    bitstuff status {folders}"), json!({ "job_id": job_id }), code))
    }
}
