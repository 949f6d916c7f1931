//! How a longer box shares its weight among its tested cells.
//!
//! The bound is a mean of entropies, one for each test. A test near an end of its row has the most
//! entropy, but even a small share for it stops the worst source from using the cells that the
//! others do not read. At the best shares, all tests have the same entropy. Two neighboring tests
//! differ by what the box's last column tells the earlier one, less what its first tells the later
//! one. So the ratio of their shares is moved until those two amounts agree.

use rayon::prelude::*;

use super::coins::Coins;
use super::frame::{Frame, Run, WHOLE_SHARE};
use super::objective::{Prepared, Surprise};
use crate::Result;
use crate::base::limits::Limits;
use crate::base::settings::settings;
use crate::constraint::diagram::{Block, Cursor, Diagram};
use crate::grid::Cell;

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
    }
}

/// For each test of a run, the bits that the box's first column tells it beyond the rest, and those that the last does.
pub type Information = Vec<[f64; 2]>;

/// That of each run, at a solve's last value, which was taken at `point`.
pub fn information(
    Prepared { frame, variables, .. }: &Prepared,
    surprise: &Surprise,
    point: &[f64],
    limits: &Limits,
) -> Result<Vec<Information>> {
    let of_run = |(run, coins): (usize, &Coins)| {
        let law = law(coins, surprise.leaf_weights(run), point, limits)?;
        let end = |column| Some(coins.order.image(Cell::new(0, column), frame.size).column);
        let without = [None, end(0), end(frame.size.sides.column - 1)].into_par_iter();
        let all = without.map(|column| entropies(frame, coins, &law, column, limits));
        let all = all.collect::<Result<Vec<_>>>()?;
        // A column that holds the tested cell tells it all its entropy.
        let told = |test: usize, end: usize| (all[end][test] - all[0][test]).abs();
        Ok((0..coins.tests()).map(|test| [told(test, 1), told(test, 2)]).collect())
    };
    variables.coins.iter().enumerate().map(of_run).collect()
}

/// The probability of each leaf, if a root is drawn by its weight and the coins are then tossed.
/// A cold solve's coins are far more accurate than its weights.
fn law(coins: &Coins, weights: Vec<f32>, point: &[f64], limits: &Limits) -> Result<Vec<f64>> {
    let total: f64 = weights.iter().copied().map(f64::from).sum();
    let mut law = coins.sums(point, &vec![1.0; coins.tests()]);
    law.par_iter_mut().for_each(|log| *log = super::series::exp2(log.min(0.0)));
    under_each(&coins.leaves, coins.root_cells(), limits, |own| {
        let weight: f64 = weights[own.clone()].iter().copied().map(f64::from).sum();
        law[own].iter_mut().for_each(|probability| *probability *= weight / total);
    })?;
    Ok(law)
}

/// Each tested cell's entropy, given the cells before it that are not in a column.
fn entropies(
    frame: &Frame,
    coins: &Coins,
    law: &[f64],
    column: Option<i32>,
    limits: &Limits,
) -> Result<Vec<f64>> {
    let cells = coins.leaves.cells();
    let places = Vec::from_iter((0..cells.len()).filter(|&at| Some(cells[at].column) != column));
    let kept = frame.diagram(&Vec::from_iter(places.iter().map(|&at| cells[at])), limits)?;
    let mut marginal = vec![0.0; if column.is_some() { kept.size() } else { 0 }];
    if column.is_some() {
        let number = |block: &Block, out: &mut Vec<u32>| {
            out.extend(kept.numbers(block, &places, |symbol| symbol));
        };
        let numbers = coins.leaves.gather_blocks(limits, |_| true, number)?;
        for (number, probability) in numbers.into_iter().flatten().zip(law) {
            marginal[number as usize] += probability;
        }
    }
    let law = if column.is_some() { &marginal } else { law };
    let joint = |length: usize| {
        let mut entropy = 0.0;
        under_each(&kept, places.partition_point(|&at| at < length), limits, |own| {
            let probability: f64 = law[own].iter().sum();
            entropy += probability * super::series::log2(1.0 / probability.clamp(1e-300, 1.0));
        })?;
        Ok(entropy)
    };
    let lengths = (coins.root_cells()..cells.len() + 1).into_par_iter();
    let joints = lengths.map(joint).collect::<Result<Vec<f64>>>()?;
    Ok(joints.windows(2).map(|pair| pair[1] - pair[0]).collect())
}

/// Visits the patterns that share each beginning of so many cells.
fn under_each(
    diagram: &Diagram,
    length: usize,
    limits: &Limits,
    mut visit: impl FnMut(std::ops::Range<usize>),
) -> Result<()> {
    diagram.walk(0..length, Cursor::default(), limits, |_, Cursor { node, first }| {
        visit(first as usize..(first + diagram.completions(length, node)) as usize);
    })
}

/// The run that suits a row with one more cell. With no information, its shares keep their ratios.
pub fn spread(run: &Run, information: &[[f64; 2]], settings: &ShareSettings) -> Run {
    let ratio = |later: usize, earlier: usize| {
        let bits = |test: usize, end: usize| information.get(test).map_or(0.0, |own| own[end]);
        libm::pow(bits(later, 0).max(LEAST_BITS) / bits(earlier, 1).max(LEAST_BITS), settings.power)
    };
    let (mut parts, mut factor) = (Vec::from_iter(run.shares.iter().copied().map(f64::from)), 1.0);
    for (test, part) in parts.iter_mut().enumerate().skip(1) {
        factor *= ratio(test, test - 1);
        *part *= factor;
    }
    let peak = greatest(&parts);
    let lean =
        ratio(peak, peak).clamp(settings.most_lopsided.recip(), settings.most_lopsided).sqrt();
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
    use crate::Config;
    use crate::anneal::Objective;
    use crate::search::Side;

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

    #[test]
    fn in_a_markov_chain_only_the_last_cell_tells_anything() {
        let text = "constraint.forbidden = ['11']\nlp.tolerance = 1e-6\n\
                    upper = { size = [1, 4], tests = [{ cell = [0, 1], shares = [1, 1] }] }";
        let mut config: Config = text.parse().unwrap();
        config.search.side = Side::Upper;
        let (bound, limits) = (config.find().unwrap().upper.unwrap(), &Limits::none());
        let prepared = Prepared::new(&bound.frame, limits).unwrap();
        let (mut surprise, point) = (Surprise::new(&prepared), &bound.solution.variables);
        // So warm, the five orbits weigh alike, and the first cell is 0 with probability 0.6.
        surprise.value(point, 1e6, false).unwrap();
        let found = information(&prepared, &surprise, point, limits).unwrap();
        let entropy = |p: f64| -p * p.log2() - (1.0 - p) * (1.0 - p).log2();
        let one = (3.0 - 5f64.sqrt()) / 2.0;
        let told = entropy(0.6 * one) - 0.6 * entropy(one);
        assert!((found[0][0][0] - told).abs() < 2e-3, "{found:?}");
        assert!([found[0][0][1], found[0][1][0], found[0][1][1]].iter().all(|&bits| bits < 1e-5));
    }
}
