//! The certificate files, as `docs/certificates.md`, `docs/upper.md` and `docs/transfer.md` define them.

use serde::{Deserialize, Serialize};

pub const FORMAT: &str = "bitstuff-certificate";
/// The newest version. It added graphs, periods, labels, weights, covers, sets of symbols in
/// pictures, transfer matrices, and several tested cells.
pub const VERSION: u32 = 3;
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
    pub alphabet: u16,
    pub forbidden: Vec<String>,
    /// For each axis, the graph whose walks the lines along it spell, if there is one.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub graphs: Vec<Option<Vec<Edge>>>,
    /// The sides of the box of phases.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub period: Vec<i32>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub at: Vec<At>,
    /// For each symbol, the one that an array shows. By default, itself.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub labels: Vec<u8>,
    /// Pictures of labels, each with a decimal by which it multiplies an array's weight.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub weights: Vec<(String, String)>,
    /// The step along each axis. All that follows is in these coordinates. By default, rows.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub scan: Option<Cells>,
    /// Each class's hidden symbols. By default, each symbol alone.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub classes: Option<Vec<String>>,
    /// In all that follows, a symbol is one of its states. By default, state k is class k.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cover: Option<Cover>,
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

/// The name of a vertex, a symbol, and the name of the next vertex.
pub type Edge = (String, u8, String);

/// Patterns that are forbidden only where a picture's first cell has one of some phases.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct At {
    pub phases: Cells,
    pub forbidden: Vec<String>,
}

/// The states that an encoder writes, and how the classes are read from them.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Cover {
    pub states: u16,
    pub block: Cells,
    /// Each legal pattern of states on the block, and its class.
    pub reads: Vec<(String, u8)>,
}

/// The side from which the claim bounds the capacity.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    Lower,
    Upper,
}

/// What an upper certificate states, as `docs/upper.md` defines it. None of it is trusted.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct UpperStatement {
    pub format: String,
    pub version: u32,
    pub side: Side,
    /// The fields from this to `classes` are as in a [`Statement`].
    pub claim: String,
    pub dimension: u8,
    pub alphabet: u16,
    pub forbidden: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub graphs: Vec<Option<Vec<Edge>>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub period: Vec<i32>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub at: Vec<At>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub labels: Vec<u8>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub weights: Vec<(String, String)>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub scan: Option<Cells>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub classes: Option<Vec<String>>,
    /// The sides of the box, whose first cell is the origin.
    pub size: Vec<i32>,
    /// The tested cell, unless there are `tests`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cell: Vec<i32>,
    pub symmetries: Vec<Generator>,
    /// For each legal pattern on the cells before the tested one, a probability for each symbol.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub coin: Vec<u64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub tests: Vec<Test>,
    /// For each axis, a potential for each legal pattern of its overlap.
    pub potentials: Vec<Vec<i64>>,
}

/// One of several tested cells, each with its own coin.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Test {
    pub cell: Vec<i32>,
    /// For each axis, whether the order of the cells runs backward along it.
    pub backward: Vec<bool>,
    /// It counts in proportion to this.
    pub share: u32,
    /// For each legal pattern on the cells before it, a probability for each symbol but 0.
    pub coin: Vec<u64>,
}

/// What a transfer certificate states, as `docs/transfer.md` defines it. None of it is trusted.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TransferStatement {
    pub format: String,
    pub version: u32,
    pub side: Side,
    /// The fields from this to `scan` are as in a [`Statement`].
    pub claim: String,
    pub dimension: u8,
    pub alphabet: u16,
    pub forbidden: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub graphs: Vec<Option<Vec<Edge>>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub period: Vec<i32>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub at: Vec<At>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub labels: Vec<u8>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub weights: Vec<(String, String)>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub scan: Option<Cells>,
    pub method: Method,
    /// The hidden form's patterns in scan coordinates, in the form that the states go by.
    pub patterns: Vec<String>,
    /// Its weighted ones in the same way.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub weighted: Vec<(String, String)>,
    /// For each axis but the first.
    pub mirrors: Vec<Mirror>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub telling: Option<Telling>,
    pub sections: Vec<Section>,
}

/// The evidence of a certificate, where that is neither an encoder nor a test coin.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    Transfer,
}

/// Why the matrix that adds a slice along an axis is symmetric.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub enum Mirror {
    Sites,
    Bonds {
        /// For each symbol, its colors toward the earlier neighbor and the later one.
        colors: Vec<[u16; 2]>,
        /// The new name of each symbol.
        exchange: Vec<u8>,
    },
}

/// The cells that, with a cell's label, tell its hidden symbol.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Telling {
    pub neighbors: Cells,
    /// Each neighbor's dot product with this is negative.
    pub direction: Vec<i32>,
}

/// A strip along the first axis, and a bound on its growth.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Section {
    /// For each other axis, the side, and whether its two ends meet.
    pub sides: Vec<i32>,
    pub wraps: Vec<bool>,
    pub symmetries: Vec<Generator>,
    /// A whole number, and the power of 2 that it is divided by.
    pub eigenvalue: (u64, i16),
    /// The last rows of one state of each orbit, and its value.
    pub vector: Vec<(String, u64)>,
}

/// A map of the patterns on a box.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Generator {
    /// For each axis, the one whose coordinate it takes, counted from 1, and negated to reflect it.
    pub axes: Vec<i8>,
    /// The new name of each symbol.
    pub symbols: Vec<u8>,
}

/// The constraint of a statement, and the way in which its evidence takes that.
pub(crate) struct Premises<'a> {
    pub version: u32,
    pub dimension: u8,
    pub alphabet: u16,
    pub forbidden: &'a [String],
    pub graphs: &'a [Option<Vec<Edge>>],
    pub period: &'a [i32],
    pub at: &'a [At],
    pub labels: &'a [u8],
    pub weights: &'a [(String, String)],
    pub scan: Option<&'a Cells>,
    pub classes: Option<&'a Vec<String>>,
}

/// The premises of any statement, with its own classes or with others.
macro_rules! premises {
    ($statement:expr) => {
        $crate::format::premises!($statement, $statement.classes.as_ref())
    };
    ($statement:expr, $classes:expr) => {
        $crate::format::Premises {
            version: $statement.version,
            dimension: $statement.dimension,
            alphabet: $statement.alphabet,
            forbidden: &$statement.forbidden,
            graphs: &$statement.graphs,
            period: &$statement.period,
            at: &$statement.at,
            labels: &$statement.labels,
            weights: &$statement.weights,
            scan: $statement.scan.as_ref(),
            classes: $classes,
        }
    };
}
pub(crate) use premises;
