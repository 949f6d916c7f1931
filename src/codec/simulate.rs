//! The rate by Monte Carlo.
//!
//! No edge biases the rate. For a plain encoder each row runs on into the next, and each layer too,
//! as on a helix. Any other runs on a cylinder and starts from the tile, as it does to encode.
//! Cells are correlated, so the error comes from the scatter between independent runs.

use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::cylinder::{Cylinder, Fronts, Run};
use super::densities::{self, Densities};
use super::distribution::Distribution;
use super::lookup::Lookup;
use super::raster::Raster;
use crate::base::error::bail;
use crate::base::text;
use crate::encoder::Encoder;
use crate::grid::{AXES, Cell, Cuboid};
use crate::{Result, Stop};

const RUNS: u64 = 64;
/// A turn's sides in 2-D, 3-D and 4-D. They are prime, so that no short period closes around a
/// helix more easily than another.
const SIDES: [i32; 3] = [821, 61, 17];
/// A side is at least this many times the neighbors' own.
const ROOM: i32 = 4;
const MOST_CELLS_A_TURN: usize = 100_000;
/// The turns that are not counted, while the start is forgotten, in each of those dimensions. What
/// is remembered for longer than a few sides would reach round a turn too.
const SETTLING_TURNS: [u64; 3] = [300, 300, 40];
/// The most cells in those turns of a cylinder.
const MOST_SETTLING_CELLS: usize = 100_000_000;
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

/// What some runs have met.
#[derive(Default)]
struct Tally {
    /// For each run, the mean entropy of its coins.
    rates: Vec<f64>,
    /// For each of the lookup's draws, the cells that took it.
    visits: Vec<u64>,
}

impl Tally {
    fn and(mut self, mut later: Self) -> Self {
        self.rates.append(&mut later.rates);
        self.visits.resize(self.visits.len().max(later.visits.len()), 0);
        self.visits.iter_mut().zip(later.visits).for_each(|(sum, more)| *sum += more);
        self
    }
}

impl Simulation {
    fn of_runs(rates: &[f64], turns: u64, cells_a_turn: usize) -> Self {
        let rate = rates.iter().sum::<f64>() / RUNS as f64;
        let variance =
            rates.iter().map(|one| (one - rate) * (one - rate)).sum::<f64>() / (RUNS - 1) as f64;
        Self {
            rate,
            standard_error: (variance / RUNS as f64).sqrt(),
            cells: turns.saturating_mul(RUNS * cells_a_turn as u64),
        }
    }
}

impl Encoder {
    /// Estimates the rate from about `cells` cells, in parallel.
    pub fn simulate(&self, cells: u64, seed: u64) -> Result<Simulation> {
        self.simulate_until(cells, seed, &Stop::default())
    }

    /// As [`Encoder::simulate`], but `stop` ends it with an error.
    pub fn simulate_until(&self, cells: u64, seed: u64, stop: &Stop) -> Result<Simulation> {
        simulated(&Lookup::new(self), cells, seed, stop).map(|(simulation, _)| simulation)
    }

    /// The same, with the density of each symbol and then of each weighted pattern: its picture, and the
    /// mean number of times that it occurs for each cell.
    pub fn simulate_with_densities(
        &self,
        cells: u64,
        seed: u64,
        stop: &Stop,
    ) -> Result<(Simulation, Densities)> {
        let lookup = Lookup::new(self);
        let (simulation, visits) = simulated(&lookup, cells, seed, stop)?;
        Ok((simulation, densities::of_visits(&lookup, &visits)))
    }
}

/// A simulation, and its visits to each draw.
type Simulated = (Simulation, Vec<u64>);

fn simulated(lookup: &Lookup, cells: u64, seed: u64, stop: &Stop) -> Result<Simulated> {
    if lookup.encoder.contexts.scheme().is_plain()
        && let Some(simulated) = on_helices(lookup, cells, seed, stop)?
    {
        return Ok(simulated);
    }
    on_cylinders(lookup, cells, seed, stop)
}

fn generators(seed: u64) -> Vec<Xoshiro256PlusPlus> {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed);
    let fork = |_| {
        generator.jump();
        generator.clone()
    };
    (0..RUNS).map(fork).collect()
}

fn turns_for(cells: u64, cells_a_turn: usize) -> u64 {
    cells.div_ceil(RUNS * cells_a_turn as u64).max(1)
}

/// The least side of a turn along each axis, for these neighbors in the array.
fn least_sides(neighbors: impl Iterator<Item = Cell>, dimension: usize) -> [i32; AXES] {
    let seen = Cuboid::around(neighbors.chain([Cell::ORIGIN]));
    seen.sides.axes().map(|seen| SIDES[dimension - 2].max(ROOM * seen + 1))
}

/// `None` if the first rows keep reaching a dead end.
fn on_helices(lookup: &Lookup, cells: u64, seed: u64, stop: &Stop) -> Result<Option<Simulated>> {
    let dimension = lookup.encoder.constraint().dimension();
    let sides = least_sides(lookup.encoder.contexts.neighbors().iter().copied(), dimension);
    let section = Cuboid::new(&sides.map(|side| side as usize)[AXES + 1 - dimension..]);
    if section.volume() > MOST_CELLS_A_TURN {
        bail!(
            TooLarge,
            "these neighbors reach too far to simulate: a turn of the helix would be {section}"
        );
    }
    let raster = Raster::new(lookup, section);
    let turns = turns_for(cells, raster.slice());
    let (settling, draws) = (SETTLING_TURNS[dimension - 2], lookup.draws().len());
    let run = |mut generator| {
        (0..ATTEMPTS).find_map(|_| helix(&raster, draws, settling, turns, &mut generator, stop))
    };
    let runs = generators(seed).into_par_iter().map(run);
    let tally = runs.try_reduce(Tally::default, |first, later| Some(first.and(later)));
    stop.check()?;
    Ok(tally.map(|all| (Simulation::of_runs(&all.rates, turns, raster.slice()), all.visits)))
}

/// What one helix meets, of so many draws. `None` if its start reaches a dead end, or if it is stopped.
fn helix(
    raster: &Raster,
    draws: usize,
    settling: u64,
    turns: u64,
    generator: &mut impl RngCore,
    stop: &Stop,
) -> Option<Tally> {
    let mut symbols = Vec::new();
    let mut spare = raster.spare();
    while symbols.len() < raster.farthest() {
        symbols.push(raster.at_edge(&symbols, |_| true, &mut spare)?.draw(generator.next_u32()));
    }
    let (mut total, mut visits) = (0.0, vec![0; draws]);
    for turn in 0..settling + turns {
        stop.check().ok()?;
        let mut bits = 0.0;
        for _ in 0..raster.slice() {
            let distribution = raster.inside(&symbols)?;
            bits += distribution.entropy;
            visits[distribution.number as usize] += u64::from(turn >= settling);
            symbols.push(distribution.draw(generator.next_u32()));
        }
        symbols.drain(..raster.slice());
        total += if turn < settling { 0.0 } else { bits };
    }
    Some(Tally { rates: vec![total / (turns as f64 * raster.slice() as f64)], visits })
}

fn on_cylinders(lookup: &Lookup, cells: u64, seed: u64, stop: &Stop) -> Result<Simulated> {
    let contexts = &lookup.encoder.contexts;
    let fronts = Fronts::new(contexts);
    let neighbors = contexts.neighbors().iter().map(|&step| fronts.in_array(step));
    let dimension = contexts.constraint().dimension();
    let sides = least_sides(neighbors, dimension);
    let cylinder = Cylinder::new(&fronts, fronts.longest_axis([1; AXES]), sides.map(i64::from))?;
    let lines = cylinder.lines.len();
    let settling = cylinder.turns_to_settle().max(SETTLING_TURNS[dimension - 2] as usize);
    if lines * settling > MOST_SETTLING_CELLS {
        bail!(
            TooLarge,
            "this encoder reaches too far to simulate: each run would take {} cells to settle. \
             Use nearer neighbors, a simpler scan or a smaller tile.",
            text::count((lines * settling) as u64)
        );
    }
    let turns = turns_for(cells, lines);
    let tally = |(index, mut generator): (usize, Xoshiro256PlusPlus)| {
        // The entropy may come and go with a period of a few turns, so the runs are out of step.
        let mut run = Run::settled(&cylinder, lookup, 0, settling + index, &mut generator, stop);
        let mut visits = vec![0; lookup.draws().len()];
        let visit = |met: &Distribution| visits[met.number as usize] += 1;
        let bits = run.wander_and_visit(turns as usize, &mut generator, stop, visit);
        Tally { rates: vec![bits / (turns as f64 * lines as f64)], visits }
    };
    let all =
        generators(seed).into_par_iter().enumerate().map(tally).reduce(Tally::default, Tally::and);
    stop.check()?;
    Ok((Simulation::of_runs(&all.rates, turns, lines), all.visits))
}
