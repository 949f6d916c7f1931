//! The Slurm job array that runs a search's islands.

use std::fs;
use std::io::Write;
use std::path::{self, Path};
use std::process::{Command, ExitStatus, Stdio};

use crate::base::draft;
use crate::base::error::bail;
use crate::{Error, Result};

/// The part of the script that is the same for every job.
const BODY: &str = include_str!("job.sh");
/// How every script begins.
pub const SCRIPT_START: &str = "#!/bin/bash\n#SBATCH --job-name=bitstuff\n";
/// Slurm refuses a script of a few megabytes, so a longer config goes in a file beside it.
const LONGEST_EMBEDDED: usize = 1 << 20;
/// What one job was granted, which must not pass on to a job that it submits.
const GRANTS: [&str; 4] =
    ["SLURM_MEM_PER_NODE", "SLURM_MEM_PER_CPU", "SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"];

/// A job array.
pub struct Job<'a> {
    pub program: &'a Path,
    /// The config's text. The job carries it, so that it runs what was submitted.
    pub config: &'a str,
    pub out: &'a Path,
    pub islands: u32,
    /// How long before its time limit a job is told to save.
    pub warning_seconds: u16,
    /// More arguments for `search`.
    pub options: Vec<String>,
    /// More arguments for `sbatch`, which the script only mentions.
    pub sbatch: &'a [String],
}

/// A word that a shell reads back as it is.
pub fn quoted(word: &str) -> String {
    shlex::try_quote(word).map_or_else(|_| "''".to_owned(), Into::into)
}

fn absolute(path: &Path) -> Result<String> {
    let full = path::absolute(path).map_err(Error::reading(path))?;
    match full.to_str() {
        Some(text) if !text.contains(char::is_control) && !text.contains('\\') => {
            Ok(text.to_owned())
        }
        _ => bail!(
            Input,
            "Slurm cannot take the path {full:?}. Use one in UTF-8, with no backslash or line break."
        ),
    }
}

impl Job<'_> {
    /// A command that prints the config.
    fn config_source(&self) -> Result<String> {
        if self.config.len() <= LONGEST_EMBEDDED {
            return Ok(format!("printf %s {}", quoted(self.config)));
        }
        let name = format!("submitted-{:08x}.toml", crc32fast::hash(self.config.as_bytes()));
        let copy = self.out.join(name);
        fs::create_dir_all(self.out).map_err(Error::writing(self.out))?;
        draft::write(&copy, self.config.as_bytes())?;
        Ok(format!("cat {}", quoted(&absolute(&copy)?)))
    }

    pub fn script(&self) -> Result<String> {
        let (program, out) = (absolute(self.program)?, absolute(self.out)?);
        // sbatch has quoting of its own, and expands "%" in the name of a log.
        let log = out.replace('%', "%%").replace('"', "\\\"");
        let options: Vec<String> = self.options.iter().map(|option| quoted(option)).collect();
        let extra = self.sbatch.iter().map(|word| quoted(word).replace(char::is_control, " "));
        let command = ["sbatch".to_owned()].into_iter().chain(extra).collect::<Vec<_>>().join(" ");
        Ok(format!(
            "{SCRIPT_START}\
             #SBATCH --array=0-{last}\n\
             #SBATCH --nodes=1\n\
             #SBATCH --ntasks=1\n\
             #SBATCH --requeue\n\
             #SBATCH --signal=B:USR1@{warning}\n\
             #SBATCH --open-mode=append\n\
             #SBATCH --output=\"{log}/slurm-%a.log\"\n\
             # Submitted with: {command}\n\n\
             program={}\nout={}\nislands={}\noptions=({})\nconfig() {{ {}; }}\n\n{}",
            quoted(&program),
            quoted(&out),
            self.islands,
            options.join(" "),
            self.config_source()?,
            BODY.split_once('\n').map_or(BODY, |(_directive, body)| body),
            last = self.islands - 1,
            warning = self.warning_seconds,
        ))
    }
}

/// What `sbatch` did with a job that it did not refuse.
pub enum Reply {
    /// With its number if `sbatch` told it, and how it failed if `sbatch` waited for that.
    Taken { job_id: Option<u64>, failure: Option<ExitStatus> },
    /// Its arguments asked for a test, or for help.
    Tested,
}

/// Submits a script. `arguments` override the script's directives.
pub fn submit(script: &str, arguments: &[String]) -> Result<Reply> {
    let failed = |cause: std::io::Error| {
        Error::Failed(format!(
            "cannot run sbatch: {cause}. Submit from a login node, or print the script with --dry-run."
        ))
    };
    let mut command = Command::new("sbatch");
    command.arg("--parsable").args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped());
    for name in GRANTS {
        command.env_remove(name);
    }
    let mut child = command.spawn().map_err(failed)?;
    // If sbatch refuses its arguments it reads nothing, and its own message says why.
    let _ = child.stdin.take().map(|mut input| input.write_all(script.as_bytes()));
    let output = child.wait_with_output().map_err(failed)?;
    let reply = String::from_utf8_lossy(&output.stdout);
    match job_number(&reply) {
        // With `--wait`, the status is the job's own.
        Some(number) => {
            let failure = (!output.status.success()).then_some(output.status);
            Ok(Reply::Taken { job_id: Some(number), failure })
        }
        None if !output.status.success() => {
            bail!(Failed, "sbatch did not take the job ({}). {}", output.status, reply.trim())
        }
        None if arguments.iter().any(|word| submits_nothing(word)) => Ok(Reply::Tested),
        None => Ok(Reply::Taken { job_id: None, failure: None }),
    }
}

/// Whether an argument makes `sbatch` answer and submit nothing. It takes any start of a long option.
fn submits_nothing(word: &str) -> bool {
    let starts = |option: &str| word.len() > "--x".len() && option.starts_with(word);
    ["--test-only", "--help", "--usage", "--version"].into_iter().any(starts)
        || ["-h", "-V"].contains(&word)
}

/// A reply is "number" or "number;cluster", but a site's wrapper may say more, or say it in words.
fn job_number(reply: &str) -> Option<u64> {
    let parsable = |line: &str| line.trim().split(';').next()?.parse().ok();
    let in_words = || {
        let (_, rest) = reply.split_once("Submitted batch job")?;
        rest.split_whitespace().next()?.parse().ok()
    };
    in_words().or_else(|| reply.lines().find_map(parsable))
}
