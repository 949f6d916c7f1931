//! The Slurm job array that runs the islands of one search, or of each of a family.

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
/// Slurm refuses a script of a few megabytes, so configs that are longer together go in files.
const LONGEST_EMBEDDED: usize = 1 << 20;
/// Where Slurm writes its own messages on a family's tasks. It is hidden, so that `*` names the members alone.
const FAMILY_LOGS: &str = ".slurm";
/// What one job was granted, which must not pass on to a job that it submits.
const GRANTS: [&str; 4] =
    ["SLURM_MEM_PER_NODE", "SLURM_MEM_PER_CPU", "SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"];

/// One search of a job array.
pub struct Member<'a> {
    /// The config's text. The job carries it, so that it runs what was submitted.
    pub config: &'a str,
    pub out: &'a Path,
}

/// A job array. Its tasks are the islands of the first member, then those of the second, and so on.
pub struct Job<'a> {
    pub program: &'a Path,
    pub members: Vec<Member<'a>>,
    /// The folder that holds the members' own, if there are several.
    pub family: Option<&'a Path>,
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

impl Member<'_> {
    /// A command that prints the config.
    fn config_source(&self, longest_embedded: usize) -> Result<String> {
        if self.config.len() <= longest_embedded {
            return Ok(format!("printf %s {}", quoted(self.config)));
        }
        let name = format!("submitted-{:08x}.toml", crc32fast::hash(self.config.as_bytes()));
        let copy = self.out.join(name);
        fs::create_dir_all(self.out).map_err(Error::writing(self.out))?;
        draft::write(&copy, self.config.as_bytes())?;
        Ok(format!("cat {}", quoted(&absolute(&copy)?)))
    }
}

impl Job<'_> {
    /// Slurm makes no folder for a log.
    pub fn make_folders(&self) -> Result<()> {
        let logs = self.family.map(|family| family.join(FAMILY_LOGS));
        let mut folders = self.members.iter().map(|member| member.out).chain(logs.as_deref());
        folders.try_for_each(|folder| fs::create_dir_all(folder).map_err(Error::writing(folder)))
    }

    /// The arms of a `case` on a member's number, which set its folder and its config.
    fn cases(&self) -> Result<String> {
        let case = |(number, member): (usize, &Member)| {
            let config = member.config_source(LONGEST_EMBEDDED / self.members.len())?;
            let out = quoted(&absolute(member.out)?);
            Ok(format!("{number})\n    out={out}\n    config() {{ {config}; }}\n    ;;\n"))
        };
        self.members.iter().enumerate().map(case).collect()
    }

    pub fn script(&self) -> Result<String> {
        let (folder, name) = match self.family {
            Some(family) => (family.join(FAMILY_LOGS), "%A-%a"),
            None => (self.members[0].out.to_owned(), "slurm-%a"),
        };
        // sbatch has quoting of its own, and expands "%" in the name of a log.
        let log = absolute(&folder)?.replace('%', "%%").replace('"', "\\\"");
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
             #SBATCH --output=\"{log}/{name}.log\"\n\
             # Submitted with: {command}\n\n\
             program={}\nislands={}\nis_family={}\noptions=({})\n\
             task=${{SLURM_ARRAY_TASK_ID:?submit this script with sbatch}}\n\
             case $((task / islands)) in\n{}esac\n\n{}",
            quoted(&absolute(self.program)?),
            self.islands,
            self.family.is_some(),
            options.join(" "),
            self.cases()?,
            BODY.split_once('\n').map_or(BODY, |(_directive, body)| body),
            last = self.members.len() * self.islands as usize - 1,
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
