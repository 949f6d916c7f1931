//! A sparse matrix of ones, with as many in each row, and its products in both directions.
//!
//! Both products only gather, so threads share no output, and the order of each sum is fixed.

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
}

impl Sums {
    /// `pieces` hold rows of `parts` entries each. The transpose covers the entries in `varying`,
    /// and there are none past those.
    pub fn new(
        pieces: Vec<Vec<u32>>,
        parts: usize,
        varying: std::ops::Range<usize>,
        limits: &Limits,
    ) -> Result<Self> {
        let rows = pieces.iter().map(Vec::len).sum::<usize>() / parts;
        let mut entries: Vec<[u32; ABREAST]> = zeros(rows.div_ceil(ABREAST) * parts);
        let mut starts = vec![0u32; varying.len() + 2];
        let mut row = 0;
        for piece in pieces {
            limits.check()?;
            meter::count(3 * piece.len());
            for own in piece.chunks(parts) {
                for (out, &entry) in entries[row / ABREAST * parts..].iter_mut().zip(own) {
                    assert!((entry as usize) < varying.end, "a row names an entry past the last");
                    out[row % ABREAST] = entry;
                    if let Some(at) = (entry as usize).checked_sub(varying.start) {
                        starts[at + 2] += 1;
                    }
                }
                row += 1;
            }
        }
        for at in 1..starts.len() {
            starts[at] += starts[at - 1];
        }
        let mut users: Vec<u32> = zeros(starts.pop().unwrap_or(0) as usize);
        for (block, own) in entries.chunks(parts).enumerate() {
            if block % (CHUNK / ABREAST) == 0 {
                limits.check()?;
            }
            meter::count(3 * ABREAST * parts);
            for (&entry, row) in own.iter().flat_map(|part| part.iter().zip(block * ABREAST..)) {
                if let Some(at) = (entry as usize).checked_sub(varying.start) {
                    users[starts[at + 1] as usize] = row as u32;
                    starts[at + 1] += 1;
                }
            }
        }
        Ok(Self { rows, parts, entries, users, starts })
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

    /// Sets each varying entry's pull to the sum of its rows' weights.
    pub fn of_entries(&self, weights: &[f32], pulls: &mut [f32]) {
        pulls.par_chunks_mut(CHUNK).enumerate().for_each(|(chunk, pulls)| {
            let mut fetched = Vec::new();
            for (pulls, first) in pulls.chunks_mut(FETCHED).zip((chunk * CHUNK..).step_by(FETCHED))
            {
                // Fetched in a loop of their own, the weights do not wait for each other's branches.
                let starts = &self.starts[first..=first + pulls.len()];
                let users = &self.users[starts[0] as usize..starts[pulls.len()] as usize];
                fetched.clear();
                fetched.extend(users.iter().map(|&row| weights[row as usize]));
                fetched.extend([0.0; MASKED]);
                for (pull, ends) in pulls.iter_mut().zip(starts.windows(2)) {
                    let own = &fetched[(ends[0] - starts[0]) as usize..];
                    *pull = sum_of_first(own, (ends[1] - ends[0]) as usize);
                }
            }
        });
    }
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
        sums.of_entries(&vec![1.0; rows.len()], &mut pulls);
        let uses = |entry| rows.as_flattened().iter().filter(|&&at| at == entry).count() as f32;
        assert_eq!(pulls, [2, 3, 4, 5, 6].map(uses));
    }
}
