//! Checkpoint files: a header with the format version, two parts, and a CRC-32 of all that.
//!
//! The first part is what a user would miss, and every later release reads it: the best bounds with
//! their potentials, the solves that are under way, the history and the budgets spent. The second
//! is the strategies' notes, which a later release may drop.
//!
//! | File | Job |
//! | --- | --- |
//! | `stored` | The plain types of the promised part |
//! | `store`, `restore`, `whole` | To those from the working state, back, and checking the result |
//! | `v1` | The migration of the first version |
//! | `notes` | The second part |

mod notes;
mod restore;
mod store;
mod stored;
mod v1;
mod whole;

use std::borrow::Cow;
use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::time::Duration;

use super::fingerprint::Fingerprint;
use super::folder::{CHECKPOINT, Folder, PREVIOUS_CHECKPOINT};
use super::history::History;
use super::island::Island;
use crate::base::draft::Draft;
use crate::base::error::bail;
use crate::base::files;
use crate::search::State;
use crate::search::jobs::Context;
use crate::{Constraint, Error, Result};

const MAGIC: &[u8] = b"bitstuff-checkpoint\n";
const VERSION: u32 = 9;
/// No run is this many seconds old, and sums of such times cannot overflow.
const MAX_SECONDS: f64 = 1e12;

/// All that a run needs to go on.
pub struct Checkpoint<'a> {
    pub fingerprint: Fingerprint,
    pub island: Option<Island>,
    /// Time spent over all resumes.
    pub spent: Duration,
    pub history: Cow<'a, History>,
    pub state: Cow<'a, State>,
}

/// The newest checkpoint of a folder that is whole.
pub struct Loaded {
    pub checkpoint: Checkpoint<'static>,
    /// Whether there is a newer one, which is damaged.
    pub is_fallback: bool,
    notes: Option<notes::Notes<'static>>,
}

impl Loaded {
    /// Checks that its state can belong to a problem, and gives that its notes if they can too.
    pub fn fits(&mut self, context: Context) -> Result<bool> {
        let state = self.checkpoint.state.to_mut();
        let is_whole = whole::is_whole(state, context);
        if let Some(notes) = self.notes.take().filter(|_| is_whole) {
            notes.attach(state, context);
        }
        context.limits.check().map(|()| is_whole)
    }
}

impl Checkpoint<'_> {
    /// Writes and syncs a new file. Only then does the newest one become the previous one.
    pub fn save(&self, folder: &Folder) -> Result<()> {
        let newest = folder.file(CHECKPOINT);
        let keep_newest = || drop(fs::rename(&newest, folder.file(PREVIOUS_CHECKPOINT)));
        Draft::new(&newest)?.finish_then(|out| self.write(out), keep_newest)
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let body = stored::Checkpoint {
            problem: self.fingerprint.entries.clone(),
            island: self.island.map(|Island { index, count }| stored::Island { index, count }),
            seconds: self.spent.as_secs_f64(),
            history: self.history.lower.iter().map(store::entry).collect(),
            upper_history: self.history.upper.iter().map(store::upper_entry).collect(),
            state: store::state(&self.state),
            notes: notes::TAG.to_owned(),
        };
        let mut summed = BufWriter::new(Summed { out, sum: crc32fast::Hasher::new() });
        summed.write_all(MAGIC)?;
        summed.write_all(&VERSION.to_le_bytes())?;
        ciborium::into_writer(&body, &mut summed).map_err(|error| match error {
            ciborium::ser::Error::Io(cause) => cause,
            other => io::Error::other(other),
        })?;
        notes::write(&self.state, &mut summed)?;
        let Summed { out, sum } = summed.into_inner().map_err(io::IntoInnerError::into_error)?;
        out.write_all(&sum.finalize().to_le_bytes())
    }
}

/// `None` if the folder has no checkpoint.
pub fn load(folder: &Folder, constraint: &Constraint) -> Result<Option<Loaded>> {
    let (newest, previous) = (folder.file(CHECKPOINT), folder.file(PREVIOUS_CHECKPOINT));
    if let Some(loaded) = read(&newest, constraint)? {
        return Ok(Some(loaded));
    }
    match read(&previous, constraint)? {
        Some(loaded) => Ok(Some(Loaded { is_fallback: newest.exists(), ..loaded })),
        None if newest.exists() || previous.exists() => bail!(
            Failed,
            "the checkpoints in {} are damaged, and nothing was changed.\nRestore one from a \
             backup; or search its best.toml with --grow and another --out; or use --restart, \
             which sets these files aside.",
            folder.path.display()
        ),
        None => Ok(None),
    }
}

/// `None` if the file is missing or damaged.
fn read(path: &Path, constraint: &Constraint) -> Result<Option<Loaded>> {
    match fs::read(path) {
        Ok(bytes) => decode(&bytes, constraint).map_err(|error| error.in_file(path)),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(Error::reading(path)(error)),
    }
}

fn decode(bytes: &[u8], constraint: &Constraint) -> Result<Option<Loaded>> {
    let Some((version, mut rest)) = unsealed(bytes) else { return Ok(None) };
    files::check_version("checkpoint", version.into(), VERSION)?;
    let body: Option<stored::Checkpoint> = match version {
        1 => v1::read(rest),
        _ => ciborium::from_reader(&mut rest).ok(),
    };
    let has_known_notes = body.as_ref().is_some_and(|body| body.notes == notes::TAG);
    let notes = has_known_notes.then(|| notes::read(rest, constraint)).flatten();
    let restored = |body: stored::Checkpoint| Checkpoint {
        fingerprint: Fingerprint { entries: body.problem },
        island: body.island.map(|stored::Island { index, count }| Island { index, count }),
        spent: Duration::from_secs_f64(body.seconds),
        history: Cow::Owned(History {
            lower: body.history.into_iter().map(restore::entry).collect(),
            upper: body.upper_history.into_iter().map(restore::upper_entry).collect(),
        }),
        state: Cow::Owned(restore::state(body.state, constraint)),
    };
    let checkpoint = body.filter(|body| (0.0..MAX_SECONDS).contains(&body.seconds)).map(restored);
    Ok(checkpoint.map(|checkpoint| Loaded { checkpoint, is_fallback: false, notes }))
}

/// The version and the body, if the checksum holds.
fn unsealed(bytes: &[u8]) -> Option<(u32, &[u8])> {
    let (rest, sum) = bytes.split_last_chunk()?;
    let (version, body) = rest.strip_prefix(MAGIC)?.split_first_chunk()?;
    (crc32fast::hash(rest) == u32::from_le_bytes(*sum))
        .then(|| (u32::from_le_bytes(*version), body))
}

/// A writer that sums what passes through it.
struct Summed<'a> {
    out: &'a mut dyn Write,
    sum: crc32fast::Hasher,
}

impl Write for Summed<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.out.write(bytes)?;
        self.sum.update(&bytes[..written]);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
