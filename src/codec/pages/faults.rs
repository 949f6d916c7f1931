//! Naming the pages that are damaged, missing, out of order or from another file.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;

/// What was wrong with a page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FaultKind {
    /// What stands in its place does not decode.
    Damaged,
    /// Nothing stands in its place.
    Missing,
    /// It is whole, but sorting the pages would move it.
    OutOfOrder,
    /// What stands in its place belongs to another file.
    Foreign,
    /// It is whole, and comes again.
    Repeated,
    /// Beside it stands a page that is damaged or from another file, where this file has none.
    Stray,
}

/// Some pages in a row that have the same fault.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// Their numbers, from 0.
    pub pages: Range<u64>,
    /// What was wrong with each.
    pub kind: FaultKind,
}

/// What came of decoding a file's pages.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Recovery {
    /// The pages that the file was written as.
    pub pages: u64,
    /// The bytes that each of them carries.
    pub page_bytes: usize,
    /// The file's length.
    pub bytes: u64,
    /// In the order of their pages. It is empty if all was well.
    pub faults: Vec<Fault>,
}

impl Recovery {
    /// The numbers of the pages that are damaged, missing, out of order or from another file.
    pub fn damaged(&self) -> impl Iterator<Item = u64> {
        let is_amiss =
            |fault: &&Fault| !matches!(fault.kind, FaultKind::Repeated | FaultKind::Stray);
        self.faults.iter().filter(is_amiss).flat_map(|fault| fault.pages.clone())
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let what = match self.kind {
            FaultKind::Damaged => "damaged",
            FaultKind::Missing => "missing",
            FaultKind::OutOfOrder => "out of order",
            FaultKind::Foreign => "from another file",
            FaultKind::Repeated => "repeated",
            FaultKind::Stray => {
                "next to a page that is damaged or from another file, and has no place in this one"
            }
        };
        match (self.pages.start, self.pages.end - 1) {
            (first, last) if first == last => write!(out, "page {first} is {what}"),
            (first, last) => write!(out, "pages {first} to {last} are {what}"),
        }
    }
}

/// The pages as they came. It grows only with their faults.
#[derive(Default)]
pub struct Log {
    /// The whole pages, as runs of numbers in the order of their coming.
    runs: Vec<Range<u64>>,
    /// The same runs, as the end for each start.
    ends: BTreeMap<u64, u64>,
    /// All else, each under the number that was due when it came.
    others: Vec<Fault>,
    due: u64,
}

impl Log {
    /// Notes a whole page of the file, and tells whether it is new.
    pub fn add_whole(&mut self, number: u64) -> bool {
        if self.ends.range(..=number).next_back().is_some_and(|(_, &end)| number < end) {
            extend(&mut self.others, number..number + 1, FaultKind::Repeated);
            return false;
        }
        self.due = number + 1;
        let start = self.runs.pop_if(|run| run.end == number).map_or(number, |run| run.start);
        self.runs.push(start..self.due);
        self.ends.insert(start, self.due);
        true
    }

    /// Notes a page that is damaged, or from another file.
    pub fn add_other(&mut self, kind: FaultKind) {
        extend(&mut self.others, self.due..self.due + 1, kind);
        self.due += 1;
    }

    /// The faults of a file that has so many pages.
    pub fn faults(self, pages: u64) -> Vec<Fault> {
        let mut faults = self.out_of_order();
        // The absent pages, as the end for each start.
        let starts = std::iter::once(0).chain(self.ends.values().copied());
        let gaps = starts.zip(self.ends.keys().copied().chain([pages]));
        let mut gaps = BTreeMap::from_iter(gaps.filter(|(start, end)| start < end));
        for Fault { pages: mut own, kind } in self.others {
            // These stand for the first absent pages after the whole one that they follow.
            if let Some(end) =
                (kind != FaultKind::Repeated).then(|| gaps.remove(&own.start)).flatten()
            {
                let filled = own.start..own.end.min(end);
                gaps.extend((filled.end < end).then_some((filled.end, end)));
                own.start = filled.end;
                faults.push(Fault { pages: filled, kind });
            }
            match kind {
                FaultKind::Repeated => faults.push(Fault { pages: own, kind }),
                _ if own.is_empty() => {}
                _ => {
                    let before = own.start.clamp(1, pages) - 1;
                    faults.push(Fault { pages: before..before + 1, kind: FaultKind::Stray });
                }
            }
        }
        let missing = |(start, end)| Fault { pages: start..end, kind: FaultKind::Missing };
        faults.extend(gaps.into_iter().map(missing));
        faults.sort_by_key(|fault| fault.pages.start);
        let mut merged = Vec::new();
        faults.into_iter().for_each(|Fault { pages, kind }| extend(&mut merged, pages, kind));
        merged
    }

    fn out_of_order(&self) -> Vec<Fault> {
        let sorted = self.ends.iter().map(|(&start, &end)| start..end);
        let (came, belong) = (places(self.runs.iter().cloned()), places(sorted));
        let moved = self.runs.iter().filter(|run| came[&run.start] != belong[&run.start]);
        moved.map(|run| Fault { pages: run.clone(), kind: FaultKind::OutOfOrder }).collect()
    }
}

/// For the start of each run, the pages of the runs before it.
fn places(runs: impl Iterator<Item = Range<u64>>) -> BTreeMap<u64, u64> {
    let place = |before: &mut u64, run: Range<u64>| {
        Some((run.start, std::mem::replace(before, *before + run.end - run.start)))
    };
    runs.scan(0, place).collect()
}

/// Adds a fault, as part of the last one if it goes on from that.
fn extend(faults: &mut Vec<Fault>, pages: Range<u64>, kind: FaultKind) {
    let last = faults.pop_if(|last| last.kind == kind && last.pages.end == pages.start);
    faults
        .push(Fault { pages: last.map_or(pages.start, |last| last.pages.start)..pages.end, kind });
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The faults of a file of eight pages. A digit is a whole page, "x" a damaged one and "f" a foreign one.
    fn named(came: &str) -> String {
        let mut log = Log::default();
        for mark in came.chars() {
            match mark {
                'x' => log.add_other(FaultKind::Damaged),
                'f' => log.add_other(FaultKind::Foreign),
                digit => drop(log.add_whole(digit.to_digit(10).unwrap().into())),
            }
        }
        Vec::from_iter(log.faults(8).iter().map(Fault::to_string)).join("; ")
    }

    #[test]
    fn each_fault_is_named_by_the_page_that_it_costs() {
        let cases = [
            ("01234567", ""),
            ("x123456x", "page 0 is damaged; page 7 is damaged"),
            ("01xf567", "page 2 is damaged; page 3 is from another file; page 4 is missing"),
            ("01234", "pages 5 to 7 are missing"),
            ("01534267", "page 2 is out of order; page 5 is out of order"),
            ("01324567", "pages 2 to 3 are out of order"),
            ("0634527", "page 1 is missing; page 2 is out of order; page 6 is out of order"),
            ("01224567", "page 2 is repeated; page 3 is missing"),
        ];
        for (came, expected) in cases {
            assert_eq!(named(came), expected, "{came}");
        }
        assert!(named("012f34567").starts_with("page 2 is next to"));
        assert!(named("01234567xx").starts_with("page 7 is next to"));
    }
}
