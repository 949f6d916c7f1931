//! The encoder's shapes, and the moves between them. It solves no LP.
//!
//! A search starts from the least valid shape, and grows it one *move* at a time. More neighbors
//! let the encoder come nearer to capacity, and a longer window lets the LP prove more of its
//! rate. Both multiply the patterns. [`Shapes`] offers these moves to the [strategies](crate::strategy).
//!
//! | File | Job |
//! | --- | --- |
//! | `shapes` | All of this as a space for the strategies |
//! | `first` | The least valid shape |
//! | `moves` | The moves, and what is expected of each kind. **Add a new move here** |
//! | `leap` | Several moves at once, by their predicted yields |
//! | `cone` | The windows that growth uses past 2-D |
//! | `inherit` | Starting a larger shape from a smaller one's coins and potentials |
//! | `covers` | States for the encoder to write: merged symbols, phases and heights |
//! | `pruning` | Extra forbidden patterns that mend dead ends and freezing |

mod cone;
pub mod covers;
mod first;
pub mod inherit;
mod leap;
mod moves;
pub mod pruning;
mod shapes;

pub use first::{least_shape, pruned_shape, small_shape};
pub use leap::LeapSettings;
pub use moves::{Move, MoveSettings};
pub use shapes::Shapes;
