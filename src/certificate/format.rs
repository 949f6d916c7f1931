//! The certificate file, as `docs/certificates.md` defines it.

use serde::{Deserialize, Serialize};

pub const FORMAT: &str = "bitstuff-certificate";
pub const VERSION: u32 = 2;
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
    pub side: Side,
    /// A decimal number, in bits per cell.
    pub claim: String,
    pub dimension: u8,
    pub alphabet: u8,
    pub forbidden: Vec<String>,
    /// The step along each axis. All that follows is in these coordinates. By default, rows.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub scan: Option<Cells>,
    /// Each class's symbols. In all that follows, symbol k is class k. By default, each symbol alone.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub classes: Option<Vec<String>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub also_forbidden: Vec<String>,
    pub tile: String,
    /// In raster order.
    pub neighbors: Cells,
    pub interior: Cells,
    pub boundary: Cells,
    pub shifts: Cells,
    /// The interior cells that share the objective.
    pub scored: Cells,
    /// Each free context, and the probability of each symbol in it.
    pub coins: Vec<(String, Vec<u64>)>,
    /// For each shift, a potential for each legal pattern of its front.
    pub potentials: Vec<Vec<i64>>,
}

/// Cells, each with a coordinate for every axis, the column last.
pub type Cells = Vec<Vec<i32>>;

/// The side from which the claim bounds the capacity.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    Lower,
}
