//! The command line: a file for each command, and all printing.

mod allocator;
mod bound;
mod capacity;
mod check;
mod common;
mod count;
mod decode;
mod encode;
mod family;
mod findings;
mod init;
mod inputs;
mod line;
mod names;
mod output;
mod pages;
mod progress;
mod report;
mod scheme;
mod search;
mod signals;
mod simulate;
mod status;
mod submit;
mod summary;
mod target;
mod verify;

pub use allocator::Allocator;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
pub use common::Invocation;
use common::{Common, FAILED, RESUMABLE};
use output::Output;
pub use target::use_every_method;

use crate::base::threads::thread_pool;
use crate::constraint::builtin;
use crate::{Error, Result};

/// Proved bounds on the capacity of 2-D, 3-D and 4-D constraints, and bit-stuffing encoders for them
#[derive(Parser)]
#[command(name = "bitstuff", version, max_term_width = 100)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    common: Common,
}

#[derive(Subcommand)]
enum Command {
    Init(init::Init),
    Search(search::Search),
    Bound(bound::Bound),
    Verify(verify::Verify),
    Status(status::Status),
    Submit(submit::Submit),
    Report(report::Report),
    Encode(encode::Encode),
    Decode(decode::Decode),
    Check(check::Check),
    Simulate(simulate::Simulate),
    Capacity(capacity::Capacity),
    Count(count::Count),
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  bitstuff completions bash > bitstuff.bash")]
    Completions {
        shell: clap_complete::Shell,
    },
}

fn command() -> clap::Command {
    let names: String = builtin::NAMES
        .iter()
        .map(|(name, what)| format!("  {name:<13} forbids {what}\n"))
        .collect();
    let names = format!("Built-in constraints:\n{names}");
    let example = "Example:\n  bitstuff search kings nib \"rll(2,inf)\" --gap 1e-3 --out family\n  \
                   bitstuff verify family\n  bitstuff report family -o table.tex";
    let for_init = format!("{names}\nExample:\n  bitstuff init \"rll(2,inf)\" > rll.toml");
    Arguments::command()
        .after_help(format!("{names}\n{example}"))
        .mut_subcommand("init", |init| init.after_help(for_init))
}

/// Runs the command line, and ends the process.
pub fn main(invocation: &Invocation) -> ! {
    // A stopped HiGHS may still be running on its thread, so C++ destructors must not run.
    signal_hook::low_level::exit(exit_code(invocation).into())
}

fn exit_code(invocation: &Invocation) -> u8 {
    let matches = command().get_matches_from(&invocation.words);
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    // Past a limit on file size, a write should fail with an error and not end the process.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Default::default());
    let pool = thread_pool(arguments.common.threads.map(usize::from));
    let outcome = pool.and_then(|pool| pool.install(|| dispatch(arguments, invocation)));
    outcome.and_then(Output::print).unwrap_or_else(|error| {
        // A reader that has seen enough may close the pipe.
        if matches!(&error, Error::Write { source, .. } if source.kind() == std::io::ErrorKind::BrokenPipe) {
            return 0;
        }
        output::note(format!("error: {error}"));
        common::code_of(&error)
    })
}

fn dispatch(
    Arguments { command: chosen, common }: Arguments,
    invocation: &Invocation,
) -> Result<Output> {
    let output = match chosen {
        Command::Init(init) => init.run(),
        Command::Search(search) => search.run(common, invocation),
        Command::Bound(bound) => bound.run(common),
        Command::Verify(verify) => verify.run(common),
        Command::Status(status) => status.run(),
        Command::Submit(submit) => submit.run(common, invocation),
        Command::Report(report) => report.run(common),
        Command::Encode(encode) => encode.run(),
        Command::Decode(decode) => decode.run(),
        Command::Check(check) => check.run(),
        Command::Simulate(simulate) => simulate.run(),
        Command::Capacity(capacity) => capacity.run(common),
        Command::Count(count) => count.run(common),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut command(), "bitstuff", &mut script);
            Ok(Output::script(String::from_utf8_lossy(&script).into_owned()))
        }
    };
    Ok(output?.json_if(common.json))
}
