//! Turning a floating-point upper bound into a statement in integers.

use bitstuff_checker::format::{FORMAT, PROBABILITY_BITS, Side, Test, UpperStatement};

use super::premises::Premises;
use super::writer::{generator, in_units, settle};
use crate::Result;
use crate::base::limits::Limits;
use crate::base::rounding::STORED_PLACES;
use crate::constraint::diagram::{Block, Cursor};
use crate::constraint::symbols;
use crate::grid::by_columns;
use crate::upper::coins::Coins;
use crate::upper::potentials::Overlap;
use crate::upper::variables::Variables;
use crate::upper::{Frame, UpperBound};

pub fn statement(bound: &UpperBound) -> Result<UpperStatement> {
    let (frame, point) = (&bound.frame, &bound.solution.variables[..]);
    let scheme = &frame.scheme;
    let Premises { version, dimension, alphabet, forbidden, graphs, period, at, labels, weights } =
        Premises::of(bound.constraint());
    let variables = Variables::new(frame, &Limits::none())?;
    // The solver's terms are minus the bound's, with the potential of the unmoved overlap added.
    let potentials = |overlap: &Overlap| {
        overlap.potentials.iter().map(|potential| in_units(potential.value(point))).collect()
    };
    let mut tests = Vec::new();
    for (run, coins) in frame.runs.iter().zip(&variables.coins) {
        for (test, &share) in run.shares.iter().enumerate() {
            let cell = run.order.image(run.cell(test), frame.size);
            tests.push(Test {
                cell: cell.coordinates(dimension.into()),
                backward: coins.order.0[frame.axes()].to_vec(),
                share: share.into(),
                coin: coin(frame, coins, test, point)?,
            });
        }
    }
    let (cell, coin) = match frame.is_plain() {
        true => (
            frame.runs[0].first.coordinates(dimension.into()),
            coin(frame, &variables.coins[0], 0, point)?,
        ),
        false => Default::default(),
    };
    Ok(UpperStatement {
        format: FORMAT.to_owned(),
        version: if frame.is_plain() { version } else { 3 },
        side: Side::Upper,
        claim: format!("{:.*}", STORED_PLACES as usize, bound.value()),
        dimension,
        alphabet,
        forbidden,
        graphs,
        period,
        at,
        labels,
        weights,
        scan: (!scheme.scan().is_rows()).then(|| bound.scan()),
        classes: (!scheme.classes().are_singletons()).then(|| scheme.classes().written()),
        size: bound.size(),
        cell,
        symmetries: variables.group[1..]
            .iter()
            .map(|member| generator(member, frame.dimension()))
            .collect(),
        coin,
        tests,
        potentials: variables.overlaps.iter().map(potentials).collect(),
    })
}

/// Each probability is rounded up, so that none that may occur is 0.
fn coin(frame: &Frame, coins: &Coins, test: usize, point: &[f64]) -> Result<Vec<u64>> {
    let (leaves, level, limits) = (&coins.leaves, coins.root_cells() + test, &Limits::none());
    let contexts = frame.diagram(&by_columns(leaves.cells()[..level].iter().copied()), limits)?;
    let places = Vec::from_iter(leaves.cells()[..level].iter().flat_map(|&c| contexts.position(c)));
    let logs = coins.logs(point, test);
    let add = |context: Cursor, coin: &mut Vec<u64>| {
        let units = |symbol: u8| match leaves.read(level, context, symbol) {
            Some(way) if leaves.completions(level + 1, way.node) > 0 => {
                let log = logs[way.first as usize] + f64::from(PROBABILITY_BITS);
                (libm::exp2(log).ceil() as u64).max(1)
            }
            _ => 0,
        };
        let first = coin.len();
        coin.extend(symbols(frame.scheme.working().alphabet()).map(units));
        if coin[first..].iter().any(|&units| units > 0) {
            settle(&mut coin[first..]);
        }
        // One of several tests leaves out symbol 0, which has the rest.
        if !frame.is_plain() {
            coin.remove(first);
        }
    };
    let add_block = |block: &Block, coin: &mut Vec<u64>| {
        leaves.cursors(block, &places, |symbol| symbol).for_each(|context| add(context, coin));
    };
    let pieces = contexts.gather_blocks(limits, |_| true, add_block)?;
    let mut coin = Vec::with_capacity(pieces.iter().map(Vec::len).sum());
    pieces.into_iter().for_each(|piece| coin.extend(piece));
    Ok(coin)
}
