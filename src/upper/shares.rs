//! How a longer box shares its weight among its tested cells.
//!
//! The bound is a mean of entropies, one for each test. A test near an end of its row has the most
//! entropy, but even a small share for it stops the worst source from using the cells that the
//! others do not read. At the best shares, all tests have the same entropy. Two neighboring tests
//! differ by what the box's last column tells the earlier one, less what its first tells the later
//! one. So the ratio of their shares is moved until those two amounts agree.

use super::frame::{Frame, Run, WHOLE_SHARE};
use super::information::Information;
use crate::base::settings::settings;

/// Less information than this is lost in rounding.
const LEAST_BITS: f64 = 1e-10;

settings! {
    /// How the shares change as a box is lengthened.
    pub struct ShareSettings {
        /// The ratio of two neighboring shares is multiplied by this power of the ratio of their
        /// information. What a small share lets the source hide goes as one over its square.
        power: f64 = 0.5,
        /// The greatest share is split between the box's two places, by at most this ratio.
        most_lopsided: f64 = 5.0,
        /// A test at the start of the row is dropped if it has less than this part.
        least_first: f64 = 0.01,
        /// One at its end reads the most cells, and so must have this part.
        least_last: f64 = 0.02,
        /// A box is solved again with better shares, if they move this part of a run's weight.
        least_moved: f64 = 0.05,
    }
}

/// The factor on the ratio of one test's share to another's. With no information, it is 1.
fn correction(
    information: &[[f64; 2]],
    later: usize,
    earlier: usize,
    settings: &ShareSettings,
) -> f64 {
    let bits = |test: usize, end: usize| information.get(test).map_or(0.0, |own| own[end]);
    libm::pow(bits(later, 0).max(LEAST_BITS) / bits(earlier, 1).max(LEAST_BITS), settings.power)
}

/// A run's shares, with the ratio of each to the one before corrected.
fn corrected(run: &Run, information: &[[f64; 2]], settings: &ShareSettings) -> Vec<f64> {
    let (mut parts, mut factor) = (Vec::from_iter(run.shares.iter().copied().map(f64::from)), 1.0);
    for (test, part) in parts.iter_mut().enumerate().skip(1) {
        factor *= correction(information, test, test - 1, settings);
        *part *= factor;
    }
    parts
}

/// A solved frame with better shares, unless they would be much the same.
pub fn balanced(frame: &Frame, all: &[Information], settings: &ShareSettings) -> Option<Frame> {
    let (mut frame, mut moved) = (frame.clone(), 0.0);
    for (run, information) in frame.runs.iter_mut().zip(all).filter(|(run, _)| run.tests() > 1) {
        let better = shares(&corrected(run, information, settings));
        let change = |(&old, &new): (&u16, &u16)| f64::from(old.abs_diff(new)) / 2.0;
        moved = run.shares.iter().zip(&better).map(change).sum::<f64>().max(moved);
        run.shares = better;
    }
    (moved > settings.least_moved * f64::from(WHOLE_SHARE)).then_some(frame)
}

/// The run that suits a row with one more cell. With no information, its shares keep their ratios.
pub fn spread(run: &Run, information: &[[f64; 2]], settings: &ShareSettings) -> Run {
    let mut parts = corrected(run, information, settings);
    let peak = greatest(&parts);
    let lean = correction(information, peak, peak, settings)
        .clamp(settings.most_lopsided.recip(), settings.most_lopsided)
        .sqrt();
    parts.splice(peak..=peak, [parts[peak] / lean, parts[peak] * lean]);

    let (total, peak) = (parts.iter().sum::<f64>(), greatest(&parts));
    let first =
        parts[..peak].iter().take_while(|&part| part / total < settings.least_first).count();
    let last = parts.iter().rposition(|part| part / total >= settings.least_last).unwrap_or(peak);
    Run { first: run.cell(first), shares: shares(&parts[first..=last.max(peak)]), ..*run }
}

/// A run of several cells with one fewer, for a row that has lost a cell.
pub fn narrowed(run: &Run) -> Run {
    let mut parts = Vec::from_iter(run.shares.iter().copied().map(f64::from));
    parts.remove(greatest(&parts));
    Run { shares: shares(&parts), ..*run }
}

/// Whole numbers in about these ratios, with the sum that every run has.
fn shares(parts: &[f64]) -> Vec<u16> {
    let each = f64::from(WHOLE_SHARE - parts.len() as u16) / parts.iter().sum::<f64>();
    let mut shares = Vec::from_iter(parts.iter().map(|part| 1 + (each * part) as u16));
    shares[greatest(parts)] += WHOLE_SHARE - shares.iter().sum::<u16>();
    shares
}

fn greatest(parts: &[f64]) -> usize {
    (0..parts.len()).max_by(|&a, &b| parts[a].total_cmp(&parts[b])).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::Cell;

    #[test]
    fn weight_moves_to_the_tests_that_learn_most_from_their_own_ends() {
        let run = Run { shares: vec![300, 400, 300], ..Run::plain(Cell::new(2, 1)) };
        let spread =
            |information: &[[f64; 2]]| spread(&run, information, &ShareSettings::default());
        let even = spread(&[[1e-4; 2]; 3]);
        assert!(even.first == run.first && even.shares.iter().sum::<u16>() == WHOLE_SHARE);
        assert!(even.tests() == 4 && even.shares[0] == even.shares[3]);
        // The first test lacks a column that tells the second much, so it is dropped.
        let lacking = spread(&[[1e-2, 1e-6], [1e-2, 1e-4], [1e-4; 2]]);
        assert_eq!((lacking.first, lacking.tests()), (Cell::new(2, 2), 3));
    }
}
