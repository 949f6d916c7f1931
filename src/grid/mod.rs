//! Cells in two to four dimensions, boxes of them, scans, packed patterns and pictures.

mod cell;
mod cuboid;
mod packing;
pub mod picture;
mod scan;

pub use cell::{AXES, Cell, Mark, by_columns, corners, listed, with_cell};
pub use cuboid::{Cuboid, volume};
pub use packing::{Matcher, Packing};
pub use scan::Scan;
