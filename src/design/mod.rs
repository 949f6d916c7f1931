//! Which shape to try next. It solves no LP: it asks for shapes, and is told what they proved.
//!
//! A search starts from the least valid shape, and grows it one *move* at a time. More neighbors
//! let the encoder come nearer to capacity, and a longer window lets the LP prove more of its
//! rate. Both multiply the patterns, so growth takes the move that gains most for its cost.
//!
//! | File | Job |
//! | --- | --- |
//! | `pruning` | Extra forbidden patterns that mend dead ends and freezing |
//! | `race` | Which scan or pruning grows next, and which is dropped |
//! | `first` | The least valid shape |
//! | `moves` | The moves, and all that differs between them. **Add a new move here** |
//! | `leap` | Several moves at once, by their predicted worth |
//! | `cone` | The windows that growth uses past 2-D |
//! | `promise` | What a move that has not been measured may be worth |
//! | `growth` | Which move to measure next, and when to take one |
//! | `inherit` | Starting a larger shape from a smaller one's coins and potentials |

mod cone;
mod first;
pub mod growth;
pub mod inherit;
pub mod leap;
mod moves;
pub mod promise;
pub mod pruning;
pub mod race;

pub use first::{least_shape, pruned_shape, small_shape};
pub use growth::{Growth, Next};
pub use moves::{Move, Offer};
pub use race::Race;
