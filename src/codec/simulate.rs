//! The rate by Monte Carlo.
//!
//! Each row runs on into the next, as on a helix, so there are no side edges to bias the rate.
//! Cells are correlated, so the error comes from the scatter between independent helices.

use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::array::Array;
use super::raster::Raster;
use crate::Result;
use crate::base::error::bail;
use crate::encoder::Encoder;

const HELICES: u64 = 64;
/// Far wider than any neighbor set. It is prime, so that no short period closes around the helix
/// more easily than another.
const WIDTH: usize = 821;
/// Rows that are not counted, while the start is forgotten.
const SETTLING_ROWS: u64 = 300;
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
        let (raster, rows) =
            (Raster::new(self, WIDTH), cells.div_ceil(HELICES * WIDTH as u64).max(1));
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut fork = |_| {
            generator.jump();
            generator.clone()
        };
        let generators: Vec<_> = (0..HELICES).map(&mut fork).collect();
        let rate =
            |mut generator| (0..ATTEMPTS).find_map(|_| helix_rate(&raster, rows, &mut generator));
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
            cells: rows.saturating_mul(HELICES * WIDTH as u64),
        })
    }

    /// An array from random tosses.
    pub(crate) fn sample(&self, rows: usize, columns: usize) -> Result<Array> {
        let (raster, mut symbols) = (Raster::new(self, columns), Vec::new());
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(0);
        for _ in 0..rows {
            raster
                .fill_row(&mut symbols, |distribution| distribution.draw(generator.next_u32()))?;
        }
        Array::new(columns, symbols)
    }
}

/// The mean entropy of the coins that one helix tosses. `None` if its start reaches a dead end.
fn helix_rate(raster: &Raster, rows: u64, generator: &mut impl RngCore) -> Option<f64> {
    let mut symbols = Vec::new();
    while symbols.len() < raster.farthest() {
        symbols.push(raster.at_edge(&symbols, |_| true)?.draw(generator.next_u32()));
    }
    let mut total = 0.0;
    for row in 0..SETTLING_ROWS + rows {
        let mut bits = 0.0;
        for _ in 0..WIDTH {
            let distribution = raster.inside(&symbols)?;
            bits += distribution.entropy;
            symbols.push(distribution.draw(generator.next_u32()));
        }
        symbols.drain(..WIDTH);
        total += if row < SETTLING_ROWS { 0.0 } else { bits };
    }
    Some(total / (rows as f64 * WIDTH as f64))
}
