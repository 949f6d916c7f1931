//! An encoder at work on a cylinder, turn by turn.

use std::array::from_fn;

use rand::RngCore;

use super::fronts::Vector;
use super::geometry::Cylinder;
use crate::Stop;
use crate::base::meter;
use crate::codec::distribution::Distribution;
use crate::codec::lookup::Lookup;
use crate::constraint::{Pattern, Site};
use crate::grid::AXES;

/// The tiling is shifted by less than this along each axis.
const SHIFTS: u64 = 1 << 16;

pub struct Run<'a> {
    cylinder: &'a Cylinder,
    lookup: &'a Lookup,
    /// The classes or states in the last turns, of which there are at least the cylinder's depth.
    written: Vec<u8>,
    /// Room for the number of each line's draw.
    numbers: Vec<u32>,
}

impl<'a> Run<'a> {
    /// Starts from the tiling, shifted at random, and forgets it over `settling` turns. The next
    /// turn is then `turn`, unless it was stopped.
    pub fn settled(
        cylinder: &'a Cylinder,
        lookup: &'a Lookup,
        turn: i64,
        settling: usize,
        generator: &mut impl RngCore,
        stop: &Stop,
    ) -> Self {
        let mut shift = [0; AXES];
        for axis in cylinder.fronts.axes() {
            shift[axis] = (generator.next_u64() % SHIFTS) as i64;
        }
        // An array's first cell has phase 0.
        let phase = cylinder.fronts.tiled_phase(shift);
        let shift = from_fn(|axis| shift[axis] - phase[axis]);
        let mut run = Self::tiled(cylinder, lookup, turn - settling as i64, shift);
        if run.wander(settling, generator, stop) == 0.0 {
            run.shake(generator);
            run.wander(settling, generator, stop);
        }
        run
    }

    /// Goes on from what [`Run::last_turns`] gave.
    pub fn after(cylinder: &'a Cylinder, lookup: &'a Lookup, turns: Vec<u8>) -> Self {
        Self { cylinder, lookup, written: turns, numbers: vec![0; cylinder.lines.len()] }
    }

    /// The cells that the next turn may read.
    pub fn last_turns(mut self) -> Vec<u8> {
        self.forget();
        self.written
    }

    fn tiled(cylinder: &'a Cylinder, lookup: &'a Lookup, turn: i64, shift: Vector) -> Self {
        let turns = turn - cylinder.depth as i64..turn;
        let cells =
            turns.flat_map(|turn| cylinder.lines.iter().map(move |line| cylinder.cell(line, turn)));
        let class = |cell: Vector| cylinder.fronts.tiled(from_fn(|axis| cell[axis] + shift[axis]));
        Self::after(cylinder, lookup, cells.map(class).collect())
    }

    /// Writes a turn. `choose` gives the symbol for a line, or `None` to end the run.
    #[inline(always)]
    pub fn turn(
        &mut self,
        mut choose: impl FnMut(usize, &Distribution) -> Option<u8>,
    ) -> Option<()> {
        if self.written.len() >= 2 * self.cells_read() {
            self.forget();
        }
        let start = self.written.len();
        self.written.resize(start + self.cylinder.lines.len(), 0);
        let (written, draws) = (&mut self.written[..], self.lookup.draws());
        for lines in &self.cylinder.stretches {
            let (first, numbers) = (start + lines.start, &mut self.numbers[..lines.len()]);
            self.lookup.number_all(
                written,
                first,
                self.cylinder.distances_of(lines.start),
                numbers,
            );
            for ((line, cell), &number) in lines.clone().zip(&mut written[first..]).zip(&*numbers) {
                let draw = draws.get(number as usize).expect("a legal past gives a legal context");
                *cell = draw.written[usize::from(choose(line, &draw.distribution)?)];
            }
        }
        Some(())
    }

    /// Writes some turns at random, or fewer if it is stopped, and gives the entropy of their coins.
    pub fn wander(&mut self, turns: usize, generator: &mut impl RngCore, stop: &Stop) -> f64 {
        self.wander_and_visit(turns, generator, stop, |_| {})
    }

    /// The same, and `visit` sees each cell's distribution.
    pub fn wander_and_visit(
        &mut self,
        turns: usize,
        generator: &mut impl RngCore,
        stop: &Stop,
        mut visit: impl FnMut(&Distribution),
    ) -> f64 {
        let mut bits = 0.0;
        for _ in (0..turns).take_while(|_| stop.check().is_ok()) {
            meter::count(self.cylinder.distances.len());
            self.turn(|_, distribution| {
                bits += distribution.entropy;
                visit(distribution);
                Some(distribution.draw(generator.next_u64() as u32))
            });
        }
        bits
    }

    /// The cells of the turns that the next one reads.
    fn cells_read(&self) -> usize {
        self.cylinder.depth * self.cylinder.lines.len()
    }

    fn forget(&mut self) {
        self.written.drain(..self.written.len() - self.cells_read());
    }

    /// Offers each cell that will be read a random class, and takes those that are legal. A tiling
    /// can freeze an encoder that goes on for ever from almost any other start.
    fn shake(&mut self, generator: &mut impl RngCore) {
        self.forget();
        let working = self.cylinder.fronts.contexts.constraint();
        for at in 0..self.written.len() {
            let offered = (generator.next_u64() % working.alphabet() as u64) as u8;
            let held = std::mem::replace(&mut self.written[at], offered);
            if offered != held && working.patterns().iter().any(|pattern| self.shows(pattern, at)) {
                self.written[at] = held;
            }
        }
    }

    /// Whether the turns that are kept hold all of a pattern, with one of its cells here.
    fn shows(&self, pattern: &Pattern, at: usize) -> bool {
        let line = at % self.cylinder.lines.len();
        let holds = |here: &Site, site: &Site| {
            let step = self.cylinder.fronts.in_array(site.cell - here.cell);
            let there = usize::try_from(at as i64 + self.cylinder.cells_on(line, step)).ok();
            there
                .and_then(|there| self.written.get(there))
                .is_some_and(|&held| site.symbols.has(held))
        };
        let mut ways = pattern.sites().iter().filter(|here| here.symbols.has(self.written[at]));
        ways.any(|here| pattern.sites().iter().all(|site| holds(here, site)))
    }
}
