//! Constraints as users state them, the subshifts that solvers work on, and the legal patterns of a shape.
//!
//! | Files | Job |
//! | --- | --- |
//! | `description`, `builtin`, `expansion`, `statement` | A statement, a name for one, and the [`Constraint`] that it gives |
//! | `template`, `images`, `allowed`, `wang` | From pictures and tiles to patterns |
//! | `graph`, `period`, `hidden` | What patterns cannot say, and the hidden symbols that say it |
//! | `alphabet`, `symbol_set`, `pattern`, `word`, `merging`, `subshift` | Patterns on sets of symbols, and a [`Subshift`] of them |
//! | `weighting`, `weights` | Weights as they are listed, and on the patterns of a subshift |
//! | `completions`, `slots`, `diagram`, `counts` | What is legal on some cells |
//! | `classes`, `symmetry`, `renaming` | Alike symbols, and renamings |
//! | `tile`, `tiling` | Boxes that repeat to a legal array |

mod allowed;
mod alphabet;
pub mod builtin;
pub mod classes;
mod completions;
pub mod counts;
mod description;
pub mod diagram;
mod expansion;
pub mod graph;
mod hidden;
mod images;
pub mod merging;
mod pattern;
mod period;
pub mod renaming;
pub mod slots;
mod statement;
mod subshift;
mod symbol_set;
pub mod symmetry;
mod template;
mod tile;
pub mod tiling;
mod wang;
mod weighting;
mod weights;
mod word;

pub use alphabet::{MAX_ALPHABET, MAX_SYMBOLS, check_alphabet, symbols};
pub use completions::Completions;
pub use description::Description;
pub use expansion::Refusal;
pub use hidden::Hidden;
pub use images::Symmetry;
pub use pattern::{Centered, Pattern, Site, spelled_out};
pub use period::{At, Period};
pub use statement::{Constraint, check_dimension};
pub use subshift::Subshift;
pub use symbol_set::SymbolSet;
pub use template::Template;
pub use tile::Tile;
pub use wang::require_tiles;
pub use weights::{Weigher, Weight, Weights};
pub use word::Word;

/// The most forbidden patterns.
pub const MAX_PATTERNS: usize = 10_000;
