//! The promised part of a checkpoint, as CBOR. It reads versions 2 and later, whose other fields
//! were the notes of their strategies, and are read past.
//!
//! These types are a promise to users. They are plain data, and name nothing of the working code
//! or of argmin, so that both can change freely. CBOR stores the names of fields and variants:
//! never rename one. To add one, give it a default, raise `VERSION` and add a sample to the tests.

use std::borrow::Cow;

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_bytes::ByteBuf;

#[derive(Serialize, Deserialize)]
pub struct Checkpoint<'a> {
    /// Each key of the config that is part of the problem, and its value.
    pub problem: Vec<(String, String)>,
    pub island: Option<Island>,
    pub seconds: f64,
    pub history: Vec<Entry>,
    #[serde(default)]
    pub upper_history: Vec<UpperEntry>,
    pub state: State<'a>,
    /// The tag of the notes that follow.
    #[serde(default)]
    pub notes: String,
}

#[derive(Serialize, Deserialize)]
pub struct Island {
    pub index: u32,
    pub count: u32,
}

#[derive(Serialize, Deserialize)]
pub struct Entry {
    pub evaluations: u64,
    pub seconds: f64,
    pub lp_min: f64,
    pub coins: u64,
    pub patterns: u64,
    pub adopted: bool,
}

#[derive(Serialize, Deserialize)]
pub struct State<'a> {
    pub evaluations: u64,
    pub rounds: u64,
    pub failures: u64,
    pub steps: u32,
    pub best: Option<Bounded<'a>>,
    pub lp_max: LpMax<'a>,
    /// The tuning that is under way.
    pub trial: Option<Trial<'a>>,
    pub adopted: f64,
    #[serde(default)]
    pub descent: Option<UpperSide<'a>>,
    /// The best bounds from transfer matrices, from above and from below.
    #[serde(default)]
    pub transfers: [Option<Compared<'a>>; 2],
}

#[derive(Serialize, Deserialize)]
pub struct Compared<'a> {
    pub scan: Vec<Cell>,
    /// Each section's side along each of four axes, and whether that wraps.
    pub sections: Vec<(Cell, [bool; 4])>,
    pub evidence: Vec<Evidence<'a>>,
    pub tolerance: f64,
    pub work: f64,
}

#[derive(Serialize, Deserialize)]
pub struct Evidence<'a> {
    pub eigenvalue: f64,
    /// For each symmetry, the axis that each of four takes, whether it is reflected, and the renaming.
    pub generators: Vec<([usize; 4], [bool; 4], Vec<u8>)>,
    /// Each listed state's symbols, packed from the low end of 16 little-endian bytes, in as few bits
    /// each as hold any symbol. Each string has some of the states.
    pub words: Vec<ByteBuf>,
    pub vector: Numbers<'a>,
    pub states: u64,
}

#[derive(Serialize, Deserialize)]
pub struct UpperEntry {
    pub evaluations: u64,
    pub seconds: f64,
    pub upper_bound: f64,
    pub patterns: u64,
}

#[derive(Serialize, Deserialize)]
pub struct UpperSide<'a> {
    /// The solve that is under way.
    pub trial: Option<UpperTrial<'a>>,
    pub best: Option<UpperBound<'a>>,
}

#[derive(Serialize, Deserialize)]
pub struct Frame {
    pub scheme: Scheme,
    /// A side for each of four axes.
    pub size: Cell,
    /// The first tested cell. With no `runs`, it is the only one.
    pub tested: Cell,
    #[serde(default)]
    pub runs: Vec<Run>,
}

#[derive(Serialize, Deserialize)]
pub struct Run {
    /// For each of four axes.
    pub backward: [bool; 4],
    /// Counted from the corner at which its order starts.
    pub first: Cell,
    pub shares: Vec<u16>,
}

#[derive(Serialize, Deserialize)]
pub struct UpperBound<'a> {
    pub frame: Frame,
    pub solution: Solution<'a>,
    pub patterns: u64,
    pub work: f64,
}

#[derive(Serialize, Deserialize)]
pub struct UpperTrial<'a> {
    pub frame: Frame,
    #[serde(default)]
    pub tolerance: Option<f64>,
    pub annealer: Option<Annealer<'a>>,
}

/// A cell's two to four coordinates, the column last. Any that are missing are 0.
pub type Cell = Vec<i32>;

#[derive(Serialize, Deserialize)]
pub enum Window {
    Parallelogram { rows: u32, columns: u32, skew: u32 },
    Strip { length: u32, skew: u32 },
    Interior(Vec<Cell>),
}

#[derive(Serialize, Deserialize)]
pub struct Scheme {
    pub scan: Vec<Cell>,
    /// Each class's symbols.
    pub classes: Vec<String>,
    pub also_forbidden: Vec<String>,
    #[serde(default)]
    pub cover: Option<Cover>,
}

#[derive(Serialize, Deserialize)]
pub struct Cover {
    /// What each state stands for.
    pub states: Vec<String>,
    pub forbidden: Vec<String>,
    pub block: Vec<Cell>,
    /// Each legal pattern on the block, and its class.
    pub reads: Vec<(Vec<u8>, u8)>,
    /// If the search found it: each state's starting weight, and any function and levels of heights.
    pub origin: Option<(Vec<f64>, Option<[u32; 2]>)>,
}

#[derive(Serialize, Deserialize)]
pub struct Candidate<'a> {
    /// `None` for the constraint as it was given.
    #[serde(default)]
    pub scheme: Option<Scheme>,
    pub neighbors: Vec<Cell>,
    pub window: Window,
    /// `None` for the default ones.
    pub shifts: Option<Vec<Cell>>,
    /// A weight for each symbol of each coin.
    pub weights: Numbers<'a>,
    /// For each free context, its coin and whether that is flipped.
    pub tosses: Vec<(u32, bool)>,
    pub symmetries: Vec<Vec<u8>>,
}

#[derive(Serialize, Deserialize)]
pub struct Solution<'a> {
    pub value: f64,
    /// The potentials, then any logits.
    pub variables: Numbers<'a>,
}

#[derive(Serialize, Deserialize)]
pub struct Bounded<'a> {
    pub candidate: Candidate<'a>,
    pub solution: Solution<'a>,
    pub patterns: u64,
    pub work: f64,
}

#[derive(Serialize, Deserialize)]
pub struct Annealer<'a> {
    pub variables: Numbers<'a>,
    pub previous: Numbers<'a>,
    pub temperature: f64,
    pub tolerance: f64,
    pub stages: u32,
    pub rounds: u32,
    pub effort: u64,
    pub best: Solution<'a>,
    pub done: bool,
    /// The highest mean and the last, in a rough solve.
    #[serde(default)]
    pub rough: Option<[f64; 2]>,
    /// Whether a rough solve began from a smaller shape's potentials.
    #[serde(default)]
    pub began_near: bool,
}

#[derive(Serialize, Deserialize)]
pub enum LpMax<'a> {
    Unknown,
    Solving { annealer: Annealer<'a>, sweeps: u64 },
    Solved(f64),
}

#[derive(Serialize, Deserialize)]
pub enum Method {
    NelderMead,
    ParticleSwarm,
    Gradient,
}

#[derive(Serialize, Deserialize)]
pub struct Trial<'a> {
    pub start: Candidate<'a>,
    pub method: Method,
    pub tolerance: f64,
    pub optimizer: Option<Optimizer<'a>>,
}

#[derive(Serialize, Deserialize)]
pub enum Optimizer<'a> {
    Gradient(Annealer<'a>),
    Direct { proposer: Proposer, best: Option<Scored<'a>>, started: bool },
}

#[derive(Serialize, Deserialize)]
pub struct Scored<'a> {
    pub point: Vec<f64>,
    pub solution: Solution<'a>,
}

#[derive(Serialize, Deserialize)]
pub enum Proposer {
    NelderMead { simplexes: Vec<Simplex>, scored: bool, tolerance: f64 },
    Swarm(Swarm),
}

#[derive(Serialize, Deserialize)]
pub struct Sample {
    pub point: Vec<f64>,
    pub cost: f64,
}

#[derive(Serialize, Deserialize)]
pub struct Simplex {
    pub vertices: Vec<Sample>,
    pub iterations_left: u64,
}

#[derive(Serialize, Deserialize)]
pub struct Swarm {
    pub low: Vec<f64>,
    pub high: Vec<f64>,
    pub particles: Vec<Particle>,
    pub seed: u64,
    pub tolerance: f64,
    pub mark: f64,
    pub generations_left: u64,
}

#[derive(Serialize, Deserialize)]
pub struct Particle {
    pub position: Vec<f64>,
    pub velocity: Vec<f64>,
    pub best: Sample,
}

#[derive(Serialize, Deserialize)]
pub struct Shape {
    /// `None` for the constraint as it was given.
    pub scheme: Option<Scheme>,
    pub neighbors: Vec<Cell>,
    pub window: Window,
    pub shifts: Option<Vec<Cell>>,
}

/// A long vector, stored as a list of byte strings of little-endian doubles. It is borrowed while
/// it is written, so a save needs no second copy.
pub struct Numbers<'a> {
    pub values: Cow<'a, [f64]>,
}

/// Doubles in each byte string.
const PART: usize = 8192;

impl Serialize for Numbers<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let bytes = |part: &[f64]| {
            let doubles: Vec<[u8; 8]> = part.iter().map(|value| value.to_le_bytes()).collect();
            ByteBuf::from(doubles.into_flattened())
        };
        serializer.collect_seq(self.values.chunks(PART).map(bytes))
    }
}

impl<'de> Deserialize<'de> for Numbers<'_> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let parts = Vec::<ByteBuf>::deserialize(deserializer)?;
        let mut values = Vec::with_capacity(parts.iter().map(|part| part.len() / 8).sum());
        for part in parts {
            let (doubles, []) = part.as_chunks() else {
                return Err(serde::de::Error::custom("a number is cut short"));
            };
            values.extend(doubles.iter().copied().map(f64::from_le_bytes));
        }
        Ok(values.into())
    }
}

impl<'a, T: Into<Cow<'a, [f64]>>> From<T> for Numbers<'a> {
    fn from(values: T) -> Self {
        Self { values: values.into() }
    }
}
