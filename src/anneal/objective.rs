//! What is annealed, and the conditions of a round of climbing it.

use super::softmin::SoftMin;
use crate::Result;

/// Terms that depend on a point. Some variables may be *held*: they stay put while it is hot.
pub trait Objective: Sync {
    /// A [rough](super::Rough) solve ends once its error is this part of the mean's fall.
    const ROUGH_ERROR: f64 = 0.03;

    fn variables(&self) -> usize;

    fn terms(&self) -> usize;

    /// How many of the last variables are held.
    fn held_variables(&self) -> usize;

    /// The soft minimum at `point`. With `moves_all`, the next gradient covers the held variables.
    fn value(&mut self, point: &[f64], temperature: f64, moves_all: bool) -> Result<SoftMin>;

    /// Computes the gradient at `point`, whose value was the last one taken.
    fn differentiate(&mut self, point: &[f64], moves_all: bool);

    /// The last gradient that was computed.
    fn gradient(&self) -> Gradient<'_>;

    /// For each variable, about T times its second derivative, where the last gradient was taken.
    fn curvatures(&self, here: SoftMin, round: Round) -> impl Fn(usize) -> f64 + Sync;

    /// A bound on the rounding error of any term at `point`.
    fn rounding_allowance(&self, point: &[f64]) -> f64;
}

/// A gradient, as `plus − minus` over the soft minimum's total weight. The optimizer subtracts
/// while it reads them, which saves a pass over memory.
pub struct Gradient<'a> {
    pub plus: &'a [f32],
    pub minus: &'a [f32],
}

/// The conditions of one round.
#[derive(Clone, Copy, Debug)]
pub struct Round {
    pub temperature: f64,
    /// Whether the held variables move too.
    pub moves_all: bool,
    /// The gain over a few iterations below which the climb has settled.
    pub least_gain: f64,
    pub patience: Patience,
    /// Whether a step moves each variable that is never held by at most a temperature. One of
    /// little weight that moves further digs a hole, and the whole step has to be cut short.
    pub clips: bool,
}

/// How long a climb is given.
#[derive(Clone, Copy, Debug)]
pub enum Patience {
    Rough,
    Usual,
    /// Longer for a slow one, which has had these iterations at this temperature.
    Careful {
        effort: usize,
    },
}
