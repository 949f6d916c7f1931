//! What all commands share: their options, how they were started, and the exit codes.

use std::ffi::OsString;
use std::path::PathBuf;

use crate::Error;
use crate::base::memory;
use crate::config::quantities;

pub const FAILED: u8 = 1;
pub const BAD_INPUT: u8 = 2;
pub const RESUMABLE: u8 = 75;

pub fn code_of(error: &Error) -> u8 {
    match error {
        Error::Rejected(_) | Error::Failed(_) | Error::Write { .. } => FAILED,
        Error::Stopped => RESUMABLE,
        _ => BAD_INPUT,
    }
}

/// Options of every command.
#[derive(clap::Args, Clone, Copy)]
#[command(next_help_heading = "Common options")]
pub struct Common {
    /// Print the result as JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// Threads to use [default: the CPUs at hand]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub threads: Option<u16>,
    /// The most memory to plan for, such as 8G [default: the memory at hand]
    #[arg(long, global = true, value_name = "SIZE", value_parser = quantities::bytes)]
    pub max_memory: Option<u64>,
}

impl Common {
    /// The bytes to plan for.
    pub fn memory(self) -> u64 {
        self.max_memory.unwrap_or_else(memory::available)
    }
}

/// How the command was started. Under Python, the process's own name and arguments are Python's.
pub struct Invocation {
    /// The file that a Slurm job should run.
    pub program: PathBuf,
    /// The command's name, and then its arguments.
    pub words: Vec<OsString>,
}
