//! Using an encoder: data to arrays and back, simulation, and array files.

pub mod array;
mod cylinder;
pub mod densities;
mod distribution;
pub mod formats;
mod freeze;
mod header;
mod layouts;
mod lookup;
mod payload;
mod raster;
pub mod simulate;
mod spelling;
mod transformer;
pub mod violations;
