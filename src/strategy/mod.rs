//! Choosing what to solve next, for any kind of shape. Nothing here solves anything.
//!
//! A [`Halving`] races several starting shapes, and each of them grows by a [`Growth`]. A caller
//! *asks* the halving for a [`Candidate`], solves that shape by any means, and *tells* it the
//! [`Verdict`]. What a shape is, and which moves lead on from it, is up to a [`Space`].
//!
//! | File | Job |
//! | --- | --- |
//! | `space` | What a strategy needs to know of shapes |
//! | `growth` | Greedy growth: which move to measure next, and when to take one |
//! | `entrant` | One shape in a race, and the work that each of its gains took |
//! | `halving` | Successive halving: which entrant grows next, and which are dropped |

mod entrant;
mod growth;
mod halving;
mod space;
#[cfg(test)]
mod tests;

pub use entrant::{Candidate, Ticket};
pub use growth::{End, Growth, Verdict};
pub use halving::{Ask, Halving, HalvingSettings};
pub use space::{GrowthSettings, Leap, Offer, Plateau, Prior, Solved, Space};
