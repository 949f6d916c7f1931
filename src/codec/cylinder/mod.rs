//! Running an encoder where there are no edges, and the layout of version 2, which rests on that.
//!
//! An encoder is only sure of a symbol where a cell has all its neighbors, in a legal context. So
//! space is rolled into a cylinder, whose first turns come from the tile. Then every context is
//! legal, by induction, for any scan and any pruning.
//!
//! An array is a box on the cylinder. Its cells carry the data. The *hidden* cells around it follow
//! a seeded generator, so the decoder can rebuild them.

mod fronts;
mod geometry;
mod height;
mod interval;
mod layout;
mod message;
mod placement;
mod run;

pub use fronts::Fronts;
pub use geometry::Cylinder;
pub use interval::{Chooser, Interval};
pub use layout::{VERSION, decode, encode};
pub use placement::{PLACEMENTS, Placement, Start};
pub use run::Run;
