//! Turning a bound from transfer matrices into a statement in integers.

use bitstuff_checker::format::{self, FORMAT, Method, Side, TransferStatement};

use super::premises::Premises;
use super::writer::generator;
use crate::Result;
use crate::base::error::bail;
use crate::base::limits::Limits;
use crate::encoder::Scheme;
use crate::grid::{AXES, Cell, picture};
use crate::transfer::telling::{self, Telling};
use crate::transfer::{Compared, TransferBound, mirrors};

pub fn statement(
    TransferBound { constraint, compared }: &TransferBound,
) -> Result<TransferStatement> {
    let (comparison, limits) = (&compared.comparison, &Limits::none());
    let scheme = comparison.scheme(constraint)?;
    let Premises { dimension, alphabet, forbidden, graphs, period, at, labels, weights, .. } =
        Premises::of(constraint);
    let Some(mirrors) = mirrors::all(scheme.working(), limits)? else {
        bail!(Failed, "this constraint has no mirror, so transfer matrices prove nothing");
    };
    let coordinates = |cell: Cell| cell.coordinates(dimension.into());
    let stated = |Telling { neighbors, direction }| format::Telling {
        neighbors: neighbors.into_iter().map(coordinates).collect(),
        direction: coordinates(direction),
    };
    let telling = if comparison.is_upper() { None } else { telling::find(&scheme, limits)? };
    Ok(TransferStatement {
        format: FORMAT.to_owned(),
        version: 3,
        side: if comparison.is_upper() { Side::Upper } else { Side::Lower },
        claim: format!("{:.*}", compared.places() as usize, compared.claim()),
        dimension,
        alphabet,
        forbidden,
        graphs,
        period,
        at,
        labels,
        weights,
        scan: (!scheme.scan().is_rows()).then(|| scheme.steps()),
        method: Method::Transfer,
        patterns: scheme.working().patterns().iter().map(ToString::to_string).collect(),
        weighted: scheme.working().weights().written(),
        mirrors,
        telling: telling.filter(|own| !own.neighbors.is_empty()).map(stated),
        sections: (0..comparison.sections.len())
            .map(|place| section(compared, place, &scheme))
            .collect(),
    })
}

fn section(compared: &Compared, place: usize, scheme: &Scheme) -> format::Section {
    let (section, evidence) = (compared.comparison.sections[place], &compared.evidence[place]);
    let dimension = scheme.working().dimension();
    // A double is a whole number over a power of 2, exactly.
    let (fraction, exponent) = libm::frexp(evidence.eigenvalue);
    let words = compared.words(place, scheme).map(picture::spelled);
    format::Section {
        sides: section.sides.coordinates(dimension - 1),
        wraps: section.wraps[AXES + 1 - dimension..].to_vec(),
        symmetries: evidence.generators.iter().map(|own| generator(own, dimension)).collect(),
        eigenvalue: (libm::scalbn(fraction, 64) as u64, 64 - exponent as i16),
        vector: words.zip(evidence.vector.iter().map(|&value| value as u64)).collect(),
    }
}
