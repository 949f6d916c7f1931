//! The certificate file, as `docs/certificates.md` defines it.

use serde::{Deserialize, Serialize};

pub const FORMAT: &str = "bitstuff-certificate";
pub const VERSION: u32 = 1;
/// A potential counts units of 2 to the minus this many bits.
pub const VALUE_BITS: u32 = 40;
/// A probability counts units of 2 to the minus this.
pub const PROBABILITY_BITS: u32 = 52;
/// No potential is larger, so that sums of them fit in 64 bits.
pub const MAX_POTENTIAL: i64 = 1 << 59;

/// What a certificate states. None of it is trusted.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Statement {
    pub format: String,
    pub version: u32,
    /// A decimal number, in bits per cell.
    pub claim: String,
    pub alphabet: u8,
    pub forbidden: Vec<String>,
    pub tile: String,
    /// (row, column), in raster order.
    pub neighbors: Vec<(i8, i8)>,
    pub window: Shape,
    /// How many interior cells, from the first on, share the objective.
    pub scored: u8,
    /// Each free context, and the probability of each symbol in it.
    pub coins: Vec<(String, Vec<u64>)>,
    /// For the shift down and the shift across, a potential for each legal pattern of its front.
    pub potentials: [Vec<i64>; 2],
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub enum Shape {
    Parallelogram { r: u8, s: u8, t: u16 },
    Strip { length: u8, t: u16 },
}
