//! Turning a floating-point upper bound into a statement in integers.

use bitstuff_checker::format::{FORMAT, Generator, PROBABILITY_BITS, Side, UpperStatement};

use super::premises::Premises;
use super::writer::{in_units, settle};
use crate::Result;
use crate::base::limits::Limits;
use crate::base::text::STORED_PLACES;
use crate::constraint::diagram::Cursor;
use crate::constraint::symbols;
use crate::upper::coin::log_probabilities;
use crate::upper::group::Symmetry;
use crate::upper::variables::{Overlap, Variables};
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
    Ok(UpperStatement {
        format: FORMAT.to_owned(),
        version,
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
        cell: frame.tested.coordinates(dimension.into()),
        symmetries: variables.group[1..].iter().map(|member| generator(member, frame)).collect(),
        coin: coin(frame, &variables, point),
        potentials: variables.overlaps.iter().map(potentials).collect(),
    })
}

fn generator(member: &Symmetry, frame: &Frame) -> Generator {
    let signed = |axis: usize| {
        let number = (member.order[axis] + 1 - frame.axes().start) as i8;
        if member.flips[axis] { -number } else { number }
    };
    Generator { axes: frame.axes().map(signed).collect(), symbols: member.names.clone() }
}

/// Each probability is rounded up, so that none that may occur is 0.
fn coin(frame: &Frame, variables: &Variables, point: &[f64]) -> Vec<u64> {
    let (slots, logs) = (&variables.slots, log_probabilities(variables, point));
    let last = slots.cells().len() - 1;
    let mut coin = Vec::new();
    slots.walk_with_dead_ends(0..last, Cursor::default(), &mut |context| {
        let units = |symbol: u8| {
            let Some(slot) = slots.read(last, context, symbol) else { return 0 };
            let log = variables.logit(slot.first as usize).map_or(0.0, |logit| logs[logit]);
            (libm::exp2(log + f64::from(PROBABILITY_BITS)).ceil() as u64).max(1)
        };
        let first = coin.len();
        coin.extend(symbols(frame.scheme.working().alphabet()).map(units));
        if slots.completions(last, context.node) > 0 {
            settle(&mut coin[first..]);
        }
    });
    coin
}
