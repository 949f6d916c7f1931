//! What a checkpoint holds of the upper side. The parent's rules hold here too.

use serde::{Deserialize, Serialize};

use super::{Annealer, Cell, Scheme, Solution};

#[derive(Serialize, Deserialize)]
pub struct Entry {
    pub evaluations: u64,
    pub seconds: f64,
    pub upper_bound: f64,
    pub patterns: u64,
}

/// Each pair is the counted work, and the bound after it.
#[derive(Default, Serialize, Deserialize)]
pub struct Pace {
    pub now: [f64; 2],
    pub marks: Vec<[f64; 2]>,
}

#[derive(Serialize, Deserialize)]
pub struct Frame {
    pub scheme: Scheme,
    /// A side for each of four axes.
    pub size: Cell,
    pub tested: Cell,
}

#[derive(Serialize, Deserialize)]
pub struct Bound<'a> {
    pub frame: Frame,
    pub solution: Solution<'a>,
    pub patterns: u64,
    pub work: f64,
}

#[derive(Serialize, Deserialize)]
pub struct Move {
    /// Of four, where the columns are 3.
    pub axis: u8,
    pub is_after: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Record {
    pub change: Move,
    pub promise: f64,
    pub worth: Option<f64>,
}

#[derive(Serialize, Deserialize)]
pub struct Growth<'a> {
    pub base: Bound<'a>,
    pub records: Vec<Record>,
    pub leader: Option<(f64, Bound<'a>)>,
    pub last_worth: f64,
    pub last_gain: f64,
    pub stalls: u32,
}

#[derive(Serialize, Deserialize)]
pub struct Entrant<'a> {
    pub start: Frame,
    pub growth: Option<Growth<'a>>,
    pub rests: bool,
}

#[derive(Serialize, Deserialize)]
pub enum Purpose {
    Start,
    Move(Move),
    Polish,
}

#[derive(Serialize, Deserialize)]
pub struct Trial<'a> {
    pub frame: Frame,
    pub purpose: Purpose,
    pub annealer: Option<Annealer<'a>>,
}

#[derive(Serialize, Deserialize)]
pub struct Descent<'a> {
    pub entrants: Vec<Entrant<'a>>,
    pub quota: f64,
    pub trial: Option<Trial<'a>>,
    pub best: Option<Bound<'a>>,
    pub polished: bool,
}
