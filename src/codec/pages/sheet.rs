//! The box of a page on a cylinder, with the hidden cells before it already drawn.

use super::message::{Envelope, Message};
use crate::Result;
use crate::codec::cylinder::{Chooser, Fronts, Interval, Placement, Start};
use crate::codec::lookup::Lookup;
use crate::grid::Cuboid;

/// The most cells of a page. Its payload's size then fits three bytes.
pub const MOST_CELLS: usize = 1 << 24;

pub struct Sheet {
    placement: Placement,
    start: Start,
}

impl Sheet {
    pub fn new(lookup: &Lookup, sides: &[usize], placement: u8) -> Result<Self> {
        let fronts = Fronts::new(&lookup.encoder.contexts);
        let placement = Placement::new(&fronts, Cuboid::new(sides), placement)?;
        Ok(Self { start: placement.start(lookup), placement })
    }

    pub fn envelope(&self) -> Envelope {
        Envelope { cells: self.placement.size.volume(), placement: self.placement.number }
    }

    /// The symbols that some endless bytes choose, and the bits of those that the symbols hold.
    pub fn write(&self, lookup: &Lookup, bytes: impl Iterator<Item = u8>) -> (Vec<u8>, f64) {
        let mut chooser = Chooser::new(bytes);
        let mut symbols = vec![0; self.placement.size.volume()];
        self.placement.fill_from(self.start.clone(), lookup, |at, distribution| {
            symbols[at] = chooser.choose(distribution);
            Some(symbols[at])
        });
        (symbols, chooser.bits())
    }

    /// The message that would be written as these very symbols, if there is one.
    pub fn read(&self, lookup: &Lookup, symbols: &[u8]) -> Option<Message> {
        let mut interval = Interval::whole();
        self.placement.fill_from(self.start.clone(), lookup, |at, distribution| {
            interval.narrow(distribution, symbols[at]).map(|()| symbols[at])
        })?;
        // This checks the padding too, so no cell can change unseen.
        self.envelope().opened(interval.start()).filter(|message| interval.holds(message.bytes()))
    }
}
