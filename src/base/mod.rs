//! What every other module needs: errors, stopping, memory, files and number formats.

pub mod draft;
pub mod error;
pub mod files;
pub mod limits;
pub mod memory;
pub mod meter;
pub mod pages;
pub mod rounding;
pub mod settings;
pub mod simd;
pub mod stop;
pub mod text;
pub mod threads;
