//! What a box's first and last columns tell each of its tests, which is what moves their shares.

use rayon::prelude::*;

use super::coins::Coins;
use super::frame::Frame;
use super::objective::Surprise;
use super::tables::Prepared;
use crate::Result;
use crate::base::limits::Limits;
use crate::constraint::diagram::{Block, Cursor, Diagram};
use crate::grid::Cell;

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
    diagram.walk(0..length, Cursor::default(), limits, |_, at| visit(diagram.under(length, at)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Config;
    use crate::anneal::Objective;
    use crate::search::Side;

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
