//! Configs and saved encoders, which share one TOML format.

mod cells;
mod checked;
mod constraint;
pub mod cover;
mod encoder;
mod find;
mod load;
mod parse;
pub mod quantities;
mod reader;
mod recorded;
mod scheme;
mod settings;
pub mod statement;
pub mod upper;
mod weights;
mod window;
pub mod write;

pub use checked::Config;
pub use recorded::Recorded;

/// The newest format version of a saved encoder. Version 2 added dimensions, listed windows, schemes and
/// `[upper]`. Version 3 added hidden symbols, weights, covers, titles and more names.
const VERSION: u32 = 3;
