//! The `bitstuff-check` command, which prints what some certificates prove together.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::ExitCode;

use bitstuff_checker::{Certificate, Refusal, Theorem};

const USAGE: &str = "Usage: bitstuff-check [--gigabytes N] CERTIFICATE...

Proves bounds on a capacity or a pressure from bitstuff's certificates. One of each side proves an interval.
--gigabytes is the most memory to plan for, and is 8 by default.";

/// What to print, and the exit code: 1 for a proof that fails, and 2 for bad input.
type Failure = (String, u8);

fn main() -> ExitCode {
    let words: Vec<OsString> = std::env::args_os().skip(1).collect();
    let (written, code) = match run(&words) {
        Ok(text) => (writeln!(io::stdout(), "{text}"), 0),
        Err((cause, code)) => (writeln!(io::stderr(), "error: {cause}"), code),
    };
    ExitCode::from(if written.is_ok() { code } else { 1 })
}

fn run(words: &[OsString]) -> Result<String, Failure> {
    let misuse = |cause: &str| (format!("{cause}\n\n{USAGE}"), 2);
    let (gigabytes, paths) = match words {
        [flag, ..] if flag == "--help" || flag == "-h" => return Ok(USAGE.to_owned()),
        [flag, number, paths @ ..] if flag == "--gigabytes" => {
            let number = number.to_str().and_then(|number| number.parse::<u32>().ok());
            (number.ok_or_else(|| misuse("--gigabytes takes a whole number"))?, paths)
        }
        paths => (8, paths),
    };
    let (first, others) = paths.split_first().ok_or_else(|| misuse("give a certificate"))?;
    let bytes = u64::from(gigabytes) << 30;
    let mut proved = prove(first.as_ref(), bytes)?;
    for path in others {
        let apart = "these certificates are about different constraints. Check each by itself.";
        proved = proved.and(&prove(path.as_ref(), bytes)?).ok_or((apart.to_owned(), 2))?;
    }
    Ok(format!("Proved: {proved}\n{}", proved.other_units_in_words()))
}

fn prove(path: &Path, bytes: u64) -> Result<Theorem, Failure> {
    let name = path.display();
    let unreadable = |cause| (format!("cannot read {name}: {cause}"), 2);
    // Once it is parsed, a file takes some times its size.
    let (most, mut contents) = (bytes / 16, Vec::new());
    let file = File::open(path).map_err(unreadable)?;
    file.take(most + 1).read_to_end(&mut contents).map_err(unreadable)?;
    if contents.len() as u64 > most {
        return Err((format!("{name} is too large to read. Raise --gigabytes."), 2));
    }
    // Some editors put a byte-order mark first.
    let read = Certificate::from_bytes(contents.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&contents));
    drop(contents);
    read.and_then(|certificate| certificate.verify(bytes)).map_err(|refusal| match refusal {
        Refusal::Invalid(_) => (format!("{name}: {refusal}"), 1),
        Refusal::NoRoom => (format!("{name}: {refusal}. Raise --gigabytes."), 2),
        Refusal::Unreadable(_) => (format!("{name}: {refusal}"), 2),
    })
}
