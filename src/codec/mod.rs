//! Using an encoder: data to arrays or pages and back, simulation, and array files.

pub mod array;
mod cylinder;
pub mod densities;
mod distribution;
pub mod formats;
mod freeze;
mod header;
mod layouts;
mod lookup;
mod noise;
pub mod pages;
mod payload;
mod raster;
mod sample;
pub mod simulate;
mod spelling;
mod transformer;
pub mod violations;
