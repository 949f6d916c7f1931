//! The variables of an upper bound: the potentials, and then the logits of each run's coins.

use super::coins::Coins;
use super::frame::Frame;
use super::potentials::{self, Overlap};
use crate::Result;
use crate::base::limits::Limits;
use crate::constraint::symmetry::Motion;
use crate::constraint::{Weigher, symbols};

/// The numbering of a frame's variables.
pub struct Variables {
    pub group: Vec<Motion>,
    pub overlaps: Vec<Overlap>,
    pub potentials: usize,
    /// For each run.
    pub coins: Vec<Coins>,
}

impl Variables {
    pub fn new(frame: &Frame, limits: &Limits) -> Result<Self> {
        let group = frame.group(limits)?;
        let (overlaps, potentials) = potentials::overlaps(frame, &group, limits)?;
        let mut coins: Vec<Coins> = Vec::new();
        for run in &frame.runs {
            let first = coins.last().map_or(potentials, |earlier| earlier.variables().end);
            coins.push(Coins::new(frame, run, group.len(), first, limits)?);
        }
        Ok(Self { group, overlaps, potentials, coins })
    }

    pub fn count(&self) -> usize {
        self.coins.last().map_or(self.potentials, |last| last.variables().end)
    }

    /// For each leaf of the first run, the sum of its tested cells' *bits*, each times its factor. Those are
    /// the logarithm of what a cell weighs: the size of its class, times the weights of the patterns that
    /// it completes. They stand for the other runs' too. It is empty if all are 0.
    pub fn bits(&self, frame: &Frame, factors: &[f64], limits: &Limits) -> Result<Vec<f64>> {
        let (scheme, coins) = (&frame.scheme, &self.coins[0]);
        let weights = scheme.working().weights();
        let within = Vec::from_iter(symbols(scheme.working().alphabet()).map(|k| scheme.bits(k)));
        if weights.cells().next().is_none() && within.iter().all(|&bits| bits == 0.0) {
            return Ok(Vec::new());
        }
        let (cells, own_part) =
            (coins.leaves.cells(), frame.parts(&frame.runs[0]).iter().sum::<f64>());
        let test = |(place, factor): (usize, &f64)| {
            let steps = Vec::from_iter(cells[..place].iter().map(|&cell| cell - cells[place]));
            (place, factor / own_part, weights.weigher(&steps))
        };
        let tests = Vec::from_iter((coins.root_cells()..).zip(factors).map(test));
        coins.leaves.map(limits, |held| {
            let of_test = |(place, factor, weigher): &(usize, f64, Weigher)| {
                let added = weigher.bits(|at| held[at], held[*place]).unwrap_or(0.0);
                factor * (within[usize::from(held[*place])] + added)
            };
            tests.iter().map(of_test).sum()
        })
    }
}
