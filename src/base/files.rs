//! Reading files: under a size limit, in any common encoding, and by their version.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;

use serde::de::DeserializeOwned;

use super::error::bail;
use super::text;
use crate::{Error, Result};

/// The name of standard input, on any system.
pub const STANDARD_INPUT: &str = "/dev/stdin";

/// The file's bytes, unless there are more than `limit`.
pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let (source, stated) = open(path)?;
    read_from(source, stated, path, limit)
}

/// A file to read, and its size. That of a pipe is 0.
pub fn open(path: &Path) -> Result<(Box<dyn Read>, u64)> {
    if path.is_dir() {
        bail!(
            Input,
            "{} is a folder. Give a file, such as a run's best.toml or best.cert.",
            path.display()
        );
    }
    if path == Path::new(STANDARD_INPUT) {
        return Ok((Box::new(io::stdin()), 0));
    }
    let file = File::open(path).map_err(Error::reading(path))?;
    let stated = file.metadata().map_or(0, |data| data.len());
    Ok((Box::new(file), stated))
}

/// As [`read`], for what [`open`] gave.
pub fn read_from(source: impl Read, stated: u64, path: &Path, limit: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if stated <= limit {
        bytes.reserve_exact(stated as usize);
        source.take(limit + 1).read_to_end(&mut bytes).map_err(Error::reading(path))?;
    }
    if stated.max(bytes.len() as u64) > limit {
        let (path, limit) = (path.display(), text::bytes(limit as f64));
        bail!(TooLarge, "{path} is larger than {limit}, the limit for this kind of file");
    }
    Ok(bytes)
}

/// A file that can be read twice. What comes from a pipe is first copied to a temporary file.
pub fn open_to_reread(path: &Path) -> Result<File> {
    if path != Path::new(STANDARD_INPUT) && path.is_file() {
        return File::open(path).map_err(Error::reading(path));
    }
    let (mut source, _) = open(path)?;
    let copied = tempfile::tempfile().and_then(|mut copy| {
        io::copy(&mut source, &mut copy)?;
        copy.rewind().map(|()| copy)
    });
    copied.map_err(|cause| {
        let (path, folder) = (path.display(), std::env::temp_dir());
        Error::Failed(format!(
            "cannot copy {path} to {}: {cause}. Set TMPDIR to a folder with room for it.",
            folder.display()
        ))
    })
}

/// Text as editors save it: UTF-8 or UTF-16, marked or not, or Latin-1, with any line ends.
pub fn decode_text(bytes: &[u8]) -> String {
    let encoding = match bytes {
        [0, 1..=255, ..] => encoding_rs::UTF_16BE,
        [1..=255, 0, ..] => encoding_rs::UTF_16LE,
        _ if str::from_utf8(bytes).is_ok() => encoding_rs::UTF_8,
        _ => encoding_rs::WINDOWS_1252,
    };
    // A byte-order mark overrides the guess.
    let (text, ..) = encoding.decode(bytes);
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Whether a file begins as text does, in any of those encodings.
pub fn is_text(bytes: &[u8]) -> bool {
    const SAMPLE: usize = 4096;
    !decode_text(&bytes[..bytes.len().min(SAMPLE)]).contains('\0')
}

/// Refuses a file whose format is not one that this release reads.
pub fn check_version(kind: &str, found: u64, newest: u32) -> Result<()> {
    if found > newest.into() {
        bail!(
            Input,
            "this {kind} has format version {found}, and this bitstuff reads up to version {newest}. Install a newer bitstuff."
        );
    }
    if found == 0 {
        bail!(Input, "this {kind} has format version 0, and versions start at 1");
    }
    Ok(())
}

/// A JSON file that has a `version`. `None` if it is missing, damaged, or of another kind.
pub fn read_versioned<T: DeserializeOwned>(
    path: &Path,
    kind: &str,
    newest: u32,
) -> Result<Option<T>> {
    /// Far more than any such file holds.
    const MOST_BYTES: u64 = 16 << 20;
    let json = read(path, MOST_BYTES).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
    let json: serde_json::Value = json.unwrap_or_default();
    if let Some(version @ 1..) = json["version"].as_u64() {
        check_version(kind, version, newest).map_err(|error| error.in_file(path))?;
    }
    Ok(T::deserialize(json).ok())
}
