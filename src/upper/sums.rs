//! A sparse matrix of ones, with as many in each row, and its products in both directions.
//!
//! Both products only gather, so threads share no output, and the order of each sum is fixed.

use std::ops::Range;

use rayon::prelude::*;

use crate::Result;
use crate::base::limits::Limits;
use crate::base::meter;
use crate::base::pages::zeros;
use crate::base::simd::{CHUNK, vectorized};

/// The rows whose parts are stored side by side, so that a vector instruction takes several.
const ABREAST: usize = 8;
/// The entries whose rows' weights are fetched together.
const FETCHED: usize = 256;
/// The terms at the end of a sum that are masked.
const MASKED: usize = 4;

pub struct Sums {
    rows: usize,
    parts: usize,
    /// For each block of rows, each part of each. The last block is padded with entry 0.
    entries: Vec<[u32; ABREAST]>,
    /// The transpose, which leaves out the first entries: the rows of each, and where those start.
    users: Vec<u32>,
    starts: Vec<u32>,
    first_varying: usize,
}

impl Sums {
    /// `pieces` hold rows of `parts` entries each. The transpose covers the entries in `varying`,
    /// and there are none past those.
    pub fn new(
        pieces: Vec<Vec<u32>>,
        parts: usize,
        varying: Range<usize>,
        limits: &Limits,
    ) -> Result<Self> {
        let rows = pieces.iter().map(Vec::len).sum::<usize>() / parts;
        let mut entries: Vec<[u32; ABREAST]> = zeros(rows.div_ceil(ABREAST) * parts);
        let mut row = 0;
        for piece in pieces {
            limits.check()?;
            meter::count(2 * piece.len());
            for own in piece.chunks(parts) {
                for (out, &entry) in entries[row / ABREAST * parts..].iter_mut().zip(own) {
                    assert!((entry as usize) < varying.end, "a row names an entry past the last");
                    out[row % ABREAST] = entry;
                }
                row += 1;
            }
        }
        let (users, starts) = transposed(&entries, parts, &varying, limits)?;
        Ok(Self { rows, parts, entries, users, starts, first_varying: varying.start })
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    /// Sets each row's term to the sum of its entries' values.
    pub fn of_rows(&self, values: &[f64], terms: &mut [f64]) {
        let entries = self.entries.par_chunks(CHUNK / ABREAST * self.parts);
        terms.par_chunks_mut(CHUNK).zip(entries).for_each(|(terms, entries)| {
            vectorized(
                #[inline(always)]
                || {
                    for (terms, block) in terms.chunks_mut(ABREAST).zip(entries.chunks(self.parts))
                    {
                        let mut sums = [0.0; ABREAST];
                        for part in block {
                            for lane in 0..ABREAST {
                                sums[lane] += values[part[lane] as usize];
                            }
                        }
                        terms.copy_from_slice(&sums[..terms.len()]);
                    }
                },
            );
        });
    }

    /// Sets the pull on each varying entry from `first` on to the sum of its rows' weights.
    pub fn of_entries(&self, weights: &[f32], first: usize, pulls: &mut [f32]) {
        pulls.par_chunks_mut(CHUNK).enumerate().for_each(|(chunk, pulls)| {
            self.of_some_entries(weights, first + chunk * CHUNK, pulls);
        });
    }

    /// The same, on one thread.
    pub fn of_some_entries(&self, weights: &[f32], first: usize, pulls: &mut [f32]) {
        let mut fetched = Vec::new();
        let firsts = (first - self.first_varying..).step_by(FETCHED);
        for (pulls, first) in pulls.chunks_mut(FETCHED).zip(firsts) {
            // Fetched in a loop of their own, the weights do not wait for each other's branches.
            let starts = &self.starts[first..=first + pulls.len()];
            let users = &self.users[starts[0] as usize..starts[pulls.len()] as usize];
            fetched.resize(fetched.len().max(users.len() + MASKED), 0.0);
            for (weight, &row) in fetched.iter_mut().zip(users) {
                *weight = weights[row as usize];
            }
            for (pull, ends) in pulls.iter_mut().zip(starts.windows(2)) {
                let own = &fetched[(ends[0] - starts[0]) as usize..];
                *pull = sum_of_first(own, (ends[1] - ends[0]) as usize);
            }
        }
    }
}

/// The rows of each varying entry, in order, and where those start. Each thread reads the whole
/// matrix and takes some of the entries, since it is the scattered writes that take the time.
fn transposed(
    entries: &[[u32; ABREAST]],
    parts: usize,
    varying: &Range<usize>,
    limits: &Limits,
) -> Result<(Vec<u32>, Vec<u32>)> {
    let threads = if entries.len() < CHUNK { 1 } else { rayon::current_num_threads().min(8) };
    let dealt = varying.len().div_ceil(threads).max(1);
    let mut starts: Vec<u32> = zeros(varying.len() + 1);
    starts[1..].par_chunks_mut(dealt).enumerate().try_for_each(|(task, counts)| {
        let own = varying.start + task * dealt;
        each_use(entries, parts, own..own + counts.len(), limits, |at, _| counts[at] += 1)
    })?;
    // Each entry's end is at its start for now, and moves on as its rows are found.
    let mut total = 0;
    starts[1..].iter_mut().for_each(|end| total += std::mem::replace(end, total));
    let mut users: Vec<u32> = zeros(total as usize);
    let (mut rest, mut tasks) = (&mut users[..], Vec::new());
    for (task, ends) in starts[1..].chunks_mut(dealt).enumerate().rev() {
        let own = rest.split_off_mut(ends[0] as usize..).unwrap_or_default();
        tasks.push((varying.start + task * dealt, ends, own));
    }
    tasks.into_par_iter().try_for_each(|(first, ends, users)| {
        let first_user = ends[0];
        each_use(entries, parts, first..first + ends.len(), limits, |at, row| {
            users[(ends[at] - first_user) as usize] = row;
            ends[at] += 1;
        })
    })?;
    Ok((users, starts))
}

/// Visits the place among `wanted`, and the row, of each use of one of those entries.
fn each_use(
    entries: &[[u32; ABREAST]],
    parts: usize,
    wanted: Range<usize>,
    limits: &Limits,
    mut visit: impl FnMut(usize, u32),
) -> Result<()> {
    let mut found = vec![(0, 0); parts * ABREAST + 1];
    for (block, own) in entries.chunks(parts).enumerate() {
        if block % (CHUNK / ABREAST) == 0 {
            limits.check()?;
        }
        meter::count(3 * ABREAST * parts);
        // Whether an entry is wanted is a toss-up, so they are picked with no branch.
        let mut count = 0;
        for part in own {
            for (lane, &entry) in part.iter().enumerate() {
                let at = (entry as usize).wrapping_sub(wanted.start);
                found[count] = (at, (block * ABREAST + lane) as u32);
                count += usize::from(at < wanted.len());
            }
        }
        found[..count].iter().for_each(|&(at, row)| visit(at, row));
    }
    Ok(())
}

/// The sum of the first values, in order. Most counts are small and vary at random, so the last
/// few are masked and not cut short by a branch. That many more values must follow.
#[inline(always)]
fn sum_of_first(values: &[f32], count: usize) -> f32 {
    const MASKS: [[f32; MASKED]; 2] = [[1.0; MASKED], [0.0; MASKED]];
    let (first, last) = values.split_at(count - count % MASKED);
    let mask = &MASKS.as_flattened()[MASKED - count % MASKED..][..MASKED];
    let masked = mask.iter().zip(&last[..MASKED]).map(|(mask, value)| mask * value);
    masked.fold(first.iter().sum(), |sum, value| sum + value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_products_are_those_of_the_matrix() {
        let rows: Vec<[u32; 3]> = (0..CHUNK as u32 + 11).map(|n| [n % 7, n % 5, 6]).collect();
        let pieces = rows.chunks(100).map(|piece| piece.concat()).collect();
        let sums = Sums::new(pieces, 3, 2..7, &Limits::none()).unwrap();
        let values = [0.0, 1.0, 10.0, 100.0, 1e3, 1e4, 1e5];
        let mut terms = vec![0.0; sums.rows()];
        sums.of_rows(&values, &mut terms);
        let sum = |row: &[u32; 3]| row.iter().map(|&at| values[at as usize]).sum::<f64>();
        assert_eq!(terms, rows.iter().map(sum).collect::<Vec<_>>());

        let mut pulls = [0.0; 5];
        sums.of_entries(&vec![1.0; rows.len()], 2, &mut pulls);
        let uses = |entry| rows.as_flattened().iter().filter(|&&at| at == entry).count() as f32;
        assert_eq!(pulls, [2, 3, 4, 5, 6].map(uses));
    }
}
