//! The rate by Monte Carlo.
//!
//! Each row runs on into the next, and each layer too, as on a helix. So no edge biases the rate.
//! Cells are correlated, so the error comes from the scatter between independent helices.

use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::array::Array;
use super::raster::Raster;
use crate::Result;
use crate::base::error::bail;
use crate::encoder::Encoder;
use crate::grid::{Cell, Cuboid};

const HELICES: u64 = 64;
/// A helix's sides in 2-D, 3-D and 4-D. They are prime, so that no short period closes around it
/// more easily than another.
const SIDES: [i32; 3] = [821, 61, 17];
/// A side is at least this many times the neighbors' own.
const ROOM: i32 = 4;
const MOST_CELLS_A_TURN: usize = 100_000;
/// Turns that are not counted, while the start is forgotten.
const SETTLING_TURNS: u64 = 300;
const ATTEMPTS: usize = 20;

/// A Monte Carlo estimate of an encoder's rate. It is no bound.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Simulation {
    /// Bits per cell.
    pub rate: f64,
    /// The standard error of `rate`.
    pub standard_error: f64,
    /// The cells that were counted.
    pub cells: u64,
}

impl Encoder {
    /// Estimates the rate from about `cells` cells, in parallel.
    pub fn simulate(&self, cells: u64, seed: u64) -> Result<Simulation> {
        let raster = Raster::new(self, self.helix()?);
        let cells_a_turn = HELICES * raster.slice() as u64;
        let turns = cells.div_ceil(cells_a_turn).max(1);
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut fork = |_| {
            generator.jump();
            generator.clone()
        };
        let generators: Vec<_> = (0..HELICES).map(&mut fork).collect();
        let rate =
            |mut generator| (0..ATTEMPTS).find_map(|_| helix_rate(&raster, turns, &mut generator));
        let Some(rates) = generators.into_par_iter().map(rate).collect::<Option<Vec<f64>>>() else {
            bail!(
                Failed,
                "the first rows keep reaching a dead end, so this encoder cannot be simulated"
            );
        };
        let rate = rates.iter().sum::<f64>() / HELICES as f64;
        let variance =
            rates.iter().map(|one| (one - rate) * (one - rate)).sum::<f64>() / (HELICES - 1) as f64;
        Ok(Simulation {
            rate,
            standard_error: (variance / HELICES as f64).sqrt(),
            cells: turns.saturating_mul(cells_a_turn),
        })
    }

    /// The section of one turn.
    fn helix(&self) -> Result<Cuboid> {
        let dimension = self.constraint().dimension();
        let seen = Cuboid::around(self.contexts.neighbors().iter().copied().chain([Cell::ORIGIN]));
        let side = |seen: i32| SIDES[dimension - 2].max(ROOM * seen + 1) as usize;
        let sides: Vec<usize> =
            seen.sides.coordinates(dimension - 1).into_iter().map(side).collect();
        let section = Cuboid::new(&sides);
        if section.volume() > MOST_CELLS_A_TURN {
            bail!(
                TooLarge,
                "these neighbors reach too far to simulate: a turn of the helix would be {section}"
            );
        }
        Ok(section)
    }

    /// An array with two or three sides, from random tosses.
    pub(crate) fn sample(&self, sides: &[usize]) -> Result<Array> {
        let (raster, mut symbols) = (Raster::new(self, Cuboid::new(&sides[1..])), Vec::new());
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(0);
        for _ in 0..sides[0] {
            raster
                .fill_slice(&mut symbols, |distribution| distribution.draw(generator.next_u32()))?;
        }
        raster.array(symbols)
    }
}

/// The mean entropy of the coins that one helix tosses. `None` if its start reaches a dead end.
fn helix_rate(raster: &Raster, turns: u64, generator: &mut impl RngCore) -> Option<f64> {
    let mut symbols = Vec::new();
    while symbols.len() < raster.farthest() {
        symbols.push(raster.at_edge(&symbols, |_| true)?.draw(generator.next_u32()));
    }
    let mut total = 0.0;
    for turn in 0..SETTLING_TURNS + turns {
        let mut bits = 0.0;
        for _ in 0..raster.slice() {
            let distribution = raster.inside(&symbols)?;
            bits += distribution.entropy;
            symbols.push(distribution.draw(generator.next_u32()));
        }
        symbols.drain(..raster.slice());
        total += if turn < SETTLING_TURNS { 0.0 } else { bits };
    }
    Some(total / (turns as f64 * raster.slice() as f64))
}
