//! How fast an anneal cools, and how well each stage is climbed.

use super::objective::Patience;

/// The temperature of a start from nothing.
pub const HOT: f64 = 0.05;
/// Held variables move only below this temperature. Coins that move above it run to 0.
pub const RELEASE_BELOW: f64 = 0.018;

/// With fewer terms than this a careful solve is cheap, and is stricter in proportion...
const CHEAP_TERMS: f64 = 3000.0;
/// ...down to this part of the usual least gain.
const MOST_CARE: f64 = 0.02;
/// The least gain of a round, in temperatures, is the root of the tolerance, kept within these.
const STRICTEST: f64 = 1e-5;
const LOOSEST: f64 = 0.02;
/// A stage left early is never made up. So those above this temperature are held to the full
/// standard, and colder ones to one that eases.
const EASIER_BELOW: f64 = 1e-3;

#[derive(Clone, Copy, Debug)]
pub struct Schedule {
    /// Each temperature as a part of the one before.
    pub cooling: f64,
    /// How far along the path of the optimum a stage tries to start, boldest first. Variables of
    /// little weight drift, and following them too far digs a deep hole.
    pub reaches: [f64; 2],
    /// Whether steps are [clipped](super::Round::clips). A solve then cannot go far.
    pub clips: bool,
    /// The power of the temperature by which the standard eases.
    easing: f64,
    /// The least gain of a rough round, as a multiple of the usual one.
    roughness: f64,
    /// Below this temperature the held variables could hardly move, and sweeps are cheaper without.
    hold_below: f64,
}

impl Schedule {
    /// For a start from nothing, and for any solve that is to meet its tolerance.
    pub const STEADY: Self = Self {
        cooling: 0.475,
        reaches: [0.97, 0.5],
        clips: false,
        easing: 0.4,
        roughness: 1.5,
        hold_below: 0.0,
    };
    /// For a rough solve from near the optimum, whose path is nearly straight. Its hot stages are
    /// strict, since the next shape inherits their errors. From nothing, it would err too much.
    pub const WARM_START: Self = Self {
        cooling: 0.35,
        reaches: [1.0, 0.5],
        clips: true,
        easing: 0.75,
        roughness: 0.5,
        hold_below: 1e-4,
    };

    /// Whether the held variables move in the rounds at a temperature.
    pub fn releases(self, temperature: f64) -> bool {
        (self.hold_below..RELEASE_BELOW).contains(&temperature)
    }

    /// The factor on a round's least gain that its temperature allows.
    pub fn ease(self, temperature: f64) -> f64 {
        libm::pow((EASIER_BELOW / temperature).max(1.0), self.easing)
    }

    /// The least gain of a hot round, in temperatures.
    pub fn standard(self, tolerance: f64, patience: Patience, terms: usize) -> f64 {
        let care = match patience {
            Patience::Rough => self.roughness,
            Patience::Usual => 1.0,
            Patience::Careful { .. } => (terms as f64 / CHEAP_TERMS).clamp(MOST_CARE, 1.0),
        };
        care * tolerance.sqrt().clamp(STRICTEST, LOOSEST)
    }
}
