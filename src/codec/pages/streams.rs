//! Whole files to pages and back, on all threads and in constant memory.

use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::path::Path;

use super::assembly::Assembly;
use super::faults::Recovery;
use super::folder::FolderDraft;
use super::message::{FileMark, MOST_BYTES, MOST_PAGES, Page};
use super::pipeline::in_order;
use super::reader::Reader;
use super::stored::{Slot, Stored};
use super::writer::Pages;
use crate::base::draft::Draft;
use crate::base::error::bail;
use crate::base::text;
use crate::codec::formats::{Format, npy_header};
use crate::{Array, Encoder, Error, Result, Stop};

/// What errors call a reader and a writer, which have no names.
const INPUT: &str = "the input";
const OUTPUT: &str = "the output";
const BUFFER_BYTES: usize = 1 << 20;

/// Where pages are read from.
#[non_exhaustive]
pub enum Source<'a> {
    /// A `.npy` with the page first, a folder with a file for each page, or one such file.
    Path(&'a Path),
    /// The contents of either kind of file.
    Reader(&'a mut dyn Read),
}

/// Where pages, or the data that they carry, are written. A path is written whole or not at all.
#[non_exhaustive]
pub enum Target<'a> {
    /// A file. Pages go in it as a `.npy`, with the page first.
    File(&'a Path),
    /// The contents of such a file.
    Writer(&'a mut dyn Write),
    /// A folder with a file for each page, and their format: "txt", "csv", "npy", "pbm", "pgm" or "png".
    Folder(&'a Path, &'a str),
}

/// What it took to write a file as pages.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Written {
    /// The file's length.
    pub bytes: u64,
    /// Its pages.
    pub pages: u64,
    /// The tries that those took in all.
    pub tries: u64,
}

/// Takes the next bytes of an output.
type Sink<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;

impl Target<'_> {
    /// Hands `fill` the way to write it as one stream of bytes.
    fn fill<T>(self, fill: impl FnOnce(Sink) -> Result<T>) -> Result<T> {
        let into = |out: &mut dyn Write, name: &Path| {
            let failed = |cause| Error::writing(name)(cause);
            let filled = fill(&mut |bytes| out.write_all(bytes).map_err(failed))?;
            out.flush().map_err(failed).map(|()| filled)
        };
        match self {
            Self::File(path) => Draft::new(path)?.finish_with(|out| into(out, path)),
            Self::Writer(out) => into(out, Path::new(OUTPUT)),
            Self::Folder(..) => bail!(Input, "decoded data goes to a file, and not to a folder"),
        }
    }
}

impl Pages {
    /// Writes the rest of `data` as pages, in parallel and in constant memory. It reads the data twice, since
    /// each page names its file by length and checksum. `progress` gets the pages that are done, and all of them.
    pub fn encode_file(
        &self,
        mut data: impl Read + Seek,
        target: Target,
        stop: &Stop,
        progress: impl FnMut(u64, u64),
    ) -> Result<Written> {
        let constraint = self.encoder().constraint();
        let alphabet = constraint.alphabet();
        let Target::Folder(path, format) = target else {
            return target.fill(|sink| {
                let file = self.marked(&mut data, stop)?;
                let sides = self.sides().iter().map(|&side| side as u64);
                sink(&npy_header(&Vec::from_iter([file.pages()].into_iter().chain(sides))))?;
                let write = |page: Array| sink(page.symbols());
                self.each_page(file, data, stop, |_, page| Ok(page), write, progress)
            });
        };
        let format = format.parse::<Format>()?.holding(alphabet, constraint.dimension())?;
        let file = self.marked(&mut data, stop)?;
        let folder = FolderDraft::new(path, format, file.pages())?;
        let write = |number, page: Array| folder.write(number, &page, alphabet);
        let written = self.each_page(file, data, stop, write, Ok, progress)?;
        folder.finish().map(|()| written)
    }

    /// Reads the data to its end, and goes back.
    fn marked(&self, data: &mut (impl Read + Seek), stop: &Stop) -> Result<FileMark> {
        let start = data.stream_position().map_err(unread)?;
        let most = MOST_BYTES.min(MOST_PAGES * self.size() as u64);
        let (mut crc, mut length, mut buffer) = (crc32fast::Hasher::new(), 0, Vec::new());
        loop {
            stop.check()?;
            buffer.clear();
            if data.take(BUFFER_BYTES as u64).read_to_end(&mut buffer).map_err(unread)? == 0 {
                break;
            }
            crc.update(&buffer);
            length += buffer.len() as u64;
            if length > most {
                bail!(
                    TooLarge,
                    "pages of this size hold a file of up to {}. Split it.",
                    text::bytes(most as f64)
                );
            }
        }
        data.seek(SeekFrom::Start(start)).map_err(unread)?;
        Ok(FileMark { payload: self.size(), length, crc: crc.finalize() })
    }

    /// Hands each page to `on_its_thread`, and what that gives to `in_turn`.
    fn each_page<T: Send>(
        &self,
        file: FileMark,
        data: impl Read,
        stop: &Stop,
        on_its_thread: impl Fn(u64, Array) -> Result<T> + Sync,
        mut in_turn: impl FnMut(T) -> Result<()>,
        mut progress: impl FnMut(u64, u64),
    ) -> Result<Written> {
        let changed = || {
            Error::Failed("the input changed while it was read. Encode a copy of it.".to_owned())
        };
        let (mut input, mut crc) =
            (BufReader::with_capacity(BUFFER_BYTES, data), crc32fast::Hasher::new());
        let read = |number| {
            let mut data = vec![0; file.bytes_in(number)];
            input.read_exact(&mut data).map_err(|cause| match cause.kind() {
                io::ErrorKind::UnexpectedEof => changed(),
                _ => unread(cause),
            })?;
            crc.update(&data);
            Ok(Page { file, number, data })
        };
        let write = |page: Page| {
            let (array, tries) = self.write(&page)?;
            Ok((on_its_thread(page.number, array)?, tries))
        };
        let mut written = Written { bytes: file.length, pages: 0, tries: 0 };
        in_order((0..file.pages()).map(read), self.cells(), stop, write, |(page, tries)| {
            in_turn(page)?;
            written.pages += 1;
            written.tries += u64::from(tries);
            progress(written.pages, file.pages());
            Ok(())
        })?;
        if crc.finalize() == file.crc { Ok(written) } else { Err(changed()) }
    }
}

fn unread(cause: io::Error) -> Error {
    Error::reading(Path::new(INPUT))(cause)
}

impl Encoder {
    /// Recovers a file from its pages, in parallel and in constant memory. A page that is damaged, missing, out
    /// of order or from another file gives an error that names it. With `keep_going`, the rest is written, with
    /// 0s for what is lost, and the result names it. `progress` is as for [`Pages::encode_file`].
    pub fn decode_pages(
        &self,
        source: Source,
        target: Target,
        keep_going: bool,
        stop: &Stop,
        progress: impl FnMut(u64, u64),
    ) -> Result<Recovery> {
        let stored = match source {
            Source::Path(path) => Stored::open(path, self.constraint())?,
            Source::Reader(input) => {
                Stored::read(Box::new(input), 0, Path::new(INPUT), self.constraint())?
            }
        };
        Reader::new(self).decode(stored, target, keep_going, stop, progress)
    }
}

impl Reader {
    /// [`Encoder::decode_pages`], for pages that have been opened.
    pub fn decode(
        &self,
        stored: Stored,
        target: Target,
        keep_going: bool,
        stop: &Stop,
        mut progress: impl FnMut(u64, u64),
    ) -> Result<Recovery> {
        let (cells, all, mut done) = (stored.cells(), stored.pages(), 0);
        let read = |slot: Slot| match slot.contents(self.lookup.encoder.constraint()) {
            Ok(contents) => self.read_any(&contents),
            Err(_) => Ok(None),
        };
        target.fill(|sink| {
            let mut assembly =
                Assembly::new(|data: &[u8]| stop.check().and_then(|()| sink(data)), keep_going);
            in_order(stored, cells, stop, read, |page| {
                done += 1;
                progress(done, all);
                assembly.add(page)
            })?;
            assembly.finish()
        })
    }
}
