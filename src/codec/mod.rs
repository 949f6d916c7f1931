//! Using an encoder: data to arrays and back, simulation, and array files.

pub mod array;
mod distribution;
pub mod formats;
mod freeze;
mod payload;
mod raster;
pub mod simulate;
mod transformer;
