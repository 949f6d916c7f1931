//! The provers, by name.

use super::Side;

/// A prover, as the owner of its jobs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Owner {
    Encoders,
    Boxes,
    /// Transfer matrices, from above.
    Cylinders,
    /// And from below.
    Strips,
}

impl Owner {
    /// Each, with the side that it proves. A box's bound comes at once, where an encoder may first
    /// need a long search for a tile, so boxes come first.
    pub const ALL: [(Self, Side); 4] = [
        (Self::Boxes, Side::Upper),
        (Self::Encoders, Side::Lower),
        (Self::Cylinders, Side::Upper),
        (Self::Strips, Side::Lower),
    ];

    /// Whether it works by transfer matrices. Most constraints have no mirror, so a search never
    /// depends on such a prover.
    pub fn is_transfer(self) -> bool {
        matches!(self, Self::Cylinders | Self::Strips)
    }
}
