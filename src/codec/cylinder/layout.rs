//! The layout of version 2: data to an array on a cylinder, and back.

use super::fronts::Fronts;
use super::height::{Demand, Try};
use super::interval::{Chooser, Interval};
use super::message::{self, Label};
use super::placement::{PLACEMENTS, Placement};
use crate::Result;
use crate::codec::array::{Array, CellLimit};
use crate::codec::freeze::RateWatch;
use crate::codec::header::Reading;
use crate::codec::lookup::Lookup;
use crate::grid::Cuboid;

pub const VERSION: u8 = 2;

/// The symbols of an array whose slices have these sides. `None` if the encoder freezes in every
/// placement.
pub fn encode(
    lookup: &Lookup,
    data: &[u8],
    section: &[usize],
    version: u8,
) -> Result<Option<Vec<u8>>> {
    let fronts = Fronts::new(&lookup.encoder.contexts);
    let limit = CellLimit::at_hand();
    let demand = Demand {
        bits: message::bits_to_know(data),
        slice: section.iter().product(),
        greatest_rate: libm::log2(lookup.encoder.constraint().alphabet() as f64),
    };
    for number in 0..PLACEMENTS {
        let try_height = |height| {
            let size = Cuboid::new(&[&[height], section].concat());
            let placement = Placement::new(&fronts, size, number)?;
            Ok(write(lookup, &placement, data, Label { version, placement: number }))
        };
        if let Some(symbols) = demand.fit(&limit, try_height)? {
            return Ok(Some(symbols));
        }
    }
    Ok(None)
}

fn write(lookup: &Lookup, placement: &Placement, data: &[u8], label: Label) -> Try {
    let cells = placement.size.volume();
    let mut chooser = Chooser::new(message::bytes(label, data, cells));
    let needed = message::bytes_to_know(data);
    let mut watch = RateWatch::new(placement.cells_to_settle());
    let mut symbols = vec![0; cells];
    let filled = placement.fill(lookup, |at, distribution| {
        symbols[at] = chooser.choose(distribution);
        let gives_up = watch.freezes_with(distribution.entropy) && chooser.bytes_read < needed;
        (!gives_up).then_some(symbols[at])
    });
    match filled {
        None => Try::Froze,
        Some(()) if chooser.bytes_read < needed => Try::Short { bits: watch.bits },
        Some(()) => Try::Fits { symbols, bits: watch.bits },
    }
}

pub fn decode(lookup: &Lookup, array: &Array) -> Result<Reading> {
    let fronts = Fronts::new(&lookup.encoder.contexts);
    let size = Cuboid::new(&array.sides());
    let mut best = Reading::Nothing;
    for number in 0..PLACEMENTS {
        match read(lookup, &Placement::new(&fronts, size, number)?, &array.symbols) {
            Reading::Nothing => {}
            other @ Reading::OtherVersion(_) => best = other,
            found => return Ok(found),
        }
    }
    Ok(best)
}

fn read(lookup: &Lookup, placement: &Placement, symbols: &[u8]) -> Reading {
    let expected = Label { version: VERSION, placement: placement.number };
    let mut interval = Interval::whole();
    let mut found = None;
    let filled = placement.fill(lookup, |at, distribution| {
        interval.narrow(distribution, symbols[at])?;
        if found.is_none() && interval.bytes_read() >= message::BYTES_TO_KNOW_LABEL {
            found = Label::read(interval.start());
            found.filter(|&label| label == expected)?;
        }
        Some(symbols[at])
    });
    match found {
        Some(label) if label == expected => filled
            .and_then(|()| message::claimed_data(interval.start()))
            // This checks the checksum and the padding at once.
            .filter(|data| interval.holds(message::bytes(label, data, symbols.len())))
            .map_or(Reading::Damaged, Reading::Data),
        Some(Label { version, .. }) if version != VERSION => Reading::OtherVersion(version),
        _ => Reading::Nothing,
    }
}
