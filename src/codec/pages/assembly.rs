//! Putting a file together from its pages, in whatever state and order they come.

use std::collections::BTreeMap;

use super::faults::{Fault, FaultKind, Log, Recovery};
use super::message::{FileMark, Page};
use crate::Result;
use crate::base::error::bail;

/// The file is the one that most of the first so many whole pages belong to.
const VOTERS: usize = 32;
/// Pages that come early wait for those before them, in up to this much memory.
const MOST_HELD_BYTES: usize = 16 << 20;
/// What a waiting page takes beside its data.
const BYTES_A_PAGE: usize = 64;
/// The faults that an error lists.
const MOST_LISTED: usize = 1000;

pub struct Assembly<Out> {
    out: Out,
    /// Whether 0s are written for a page that is lost. If not, nothing more is.
    keeps_going: bool,
    has_lost_a_page: bool,
    /// `None` until the vote.
    file: Option<FileMark>,
    /// The whole pages before the vote, each after so many damaged ones; and the damaged ones since.
    voters: Vec<(u64, Page)>,
    damaged: u64,
    held: BTreeMap<u64, Vec<u8>>,
    /// The page that is to be written next.
    due: u64,
    crc: crc32fast::Hasher,
    log: Log,
}

impl<Out: FnMut(&[u8]) -> Result<()>> Assembly<Out> {
    pub fn new(out: Out, keeps_going: bool) -> Self {
        Self {
            out,
            keeps_going,
            has_lost_a_page: false,
            file: None,
            voters: Vec::new(),
            damaged: 0,
            held: BTreeMap::new(),
            due: 0,
            crc: crc32fast::Hasher::new(),
            log: Log::default(),
        }
    }

    /// Takes the next page, which is `None` if it is damaged.
    pub fn add(&mut self, page: Option<Page>) -> Result<()> {
        match (self.file, page) {
            (Some(file), Some(page)) => return self.place(file, page),
            (Some(_), None) => self.log.add_other(FaultKind::Damaged),
            (None, Some(page)) => self.voters.push((std::mem::take(&mut self.damaged), page)),
            (None, None) => self.damaged += 1,
        }
        if self.voters.len() == VOTERS { self.vote() } else { Ok(()) }
    }

    fn vote(&mut self) -> Result<()> {
        let voters = std::mem::take(&mut self.voters);
        let marks = || voters.iter().map(|(_, page)| page.file);
        let votes = |mark: &FileMark| marks().filter(|other| other == mark).count();
        // Of files with as many votes, the first wins.
        self.file = marks().rev().max_by_key(votes).or(self.file);
        for (damaged, page) in voters {
            (0..damaged).try_for_each(|_| self.add(None))?;
            self.add(Some(page))?;
        }
        Ok(())
    }

    fn place(&mut self, file: FileMark, page: Page) -> Result<()> {
        if page.file != file {
            self.log.add_other(FaultKind::Foreign);
        } else if self.log.add_whole(page.number) && page.number >= self.due {
            self.held.insert(page.number, page.data);
        }
        while self.held.contains_key(&self.due)
            || self.held.len() * (file.payload + BYTES_A_PAGE) > MOST_HELD_BYTES
        {
            self.write_next(file)?;
        }
        Ok(())
    }

    fn write_next(&mut self, file: FileMark) -> Result<()> {
        let data = self.held.remove(&self.due);
        self.has_lost_a_page |= data.is_none();
        if self.keeps_going || !self.has_lost_a_page {
            let data = data.unwrap_or_else(|| vec![0; file.bytes_in(self.due)]);
            self.crc.update(&data);
            (self.out)(&data)?;
        }
        self.due += 1;
        Ok(())
    }

    /// Writes the rest. Unless it keeps going, any fault is an error.
    pub fn finish(mut self) -> Result<Recovery> {
        self.vote()?;
        let Some(file) = self.file else { return self.with_no_page() };
        (0..std::mem::take(&mut self.damaged)).try_for_each(|_| self.add(None))?;
        (self.due..file.pages()).try_for_each(|_| self.write_next(file))?;
        if !self.has_lost_a_page && self.crc.finalize() != file.crc {
            bail!(
                Rejected,
                "each page is whole, but together they fail the file's checksum. Some are from another file."
            );
        }
        let faults = self.log.faults(file.pages());
        if !faults.is_empty() && !self.keeps_going {
            let mut lines = Vec::from_iter(faults.iter().take(MOST_LISTED).map(Fault::to_string));
            lines.extend(
                (faults.len() > MOST_LISTED)
                    .then(|| format!("and {} more faults", faults.len() - MOST_LISTED)),
            );
            bail!(
                Rejected,
                "the pages do not make a whole file. Counted from 0:\n  {}\nKeep going (--keep-going) to save the rest, with 0s for what is lost.",
                lines.join("\n  ")
            );
        }
        Ok(Recovery { pages: file.pages(), page_bytes: file.payload, bytes: file.length, faults })
    }

    fn with_no_page(self) -> Result<Recovery> {
        if !self.keeps_going || self.damaged == 0 {
            bail!(
                Rejected,
                "no page decodes: each is damaged, or another encoder wrote them, perhaps for another dimension. If its search has gone on since, try the encoders in steps/."
            );
        }
        let faults = vec![Fault { pages: 0..self.damaged, kind: FaultKind::Damaged }];
        Ok(Recovery { pages: self.damaged, page_bytes: 0, bytes: 0, faults })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What is written for some pages of a file whose nth page is all n + 1, and the pages that are named.
    fn assembled(
        payload: usize,
        numbers: &[u64],
        keeps_going: bool,
    ) -> (Vec<u8>, Result<Vec<u64>>) {
        let data = |number: u64| vec![number as u8 + 1; payload];
        let whole = Vec::from_iter((0..numbers.len() as u64).flat_map(data));
        let file = FileMark { payload, length: whole.len() as u64, crc: crc32fast::hash(&whole) };
        let mut firsts = Vec::new();
        let out = |data: &[u8]| {
            firsts.push(data[0]);
            Ok(())
        };
        let mut assembly = Assembly::new(out, keeps_going);
        for &number in numbers {
            assembly.add(Some(Page { file, number, data: data(number) })).unwrap();
        }
        let named = assembly.finish().map(|recovery| recovery.damaged().collect());
        (firsts, named)
    }

    #[test]
    fn a_page_that_comes_too_late_to_wait_for_is_lost_and_named() {
        let swapped = [0, 5, 2, 3, 4, 1];
        let (firsts, named) = assembled(10, &swapped, true);
        assert_eq!((firsts, named.unwrap()), (vec![1, 2, 3, 4, 5, 6], vec![1, 5]));
        let (firsts, named) = assembled(MOST_HELD_BYTES / 3, &swapped, true);
        assert_eq!((firsts, named.unwrap()), (vec![1, 0, 3, 4, 5, 6], vec![1, 5]));
        let (firsts, named) = assembled(MOST_HELD_BYTES / 3, &swapped, false);
        assert!(firsts == [1] && named.is_err());
    }

    #[test]
    fn whole_pages_that_fail_the_files_checksum_are_refused() {
        let mut assembly = Assembly::new(|_: &[u8]| Ok(()), true);
        let file = FileMark { payload: 1, length: 1, crc: crc32fast::hash(b"a") };
        assembly.add(Some(Page { file, number: 0, data: b"b".to_vec() })).unwrap();
        assert!(assembly.finish().unwrap_err().to_string().contains("file's checksum"));
    }
}
