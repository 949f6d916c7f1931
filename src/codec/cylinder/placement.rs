//! An array's box on a cylinder, among the hidden cells.

use std::ops::Range;

use rand::{RngCore, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::fronts::{Fronts, vector};
use super::geometry::{Cylinder, Line};
use super::run::Run;
use crate::codec::distribution::Distribution;
use crate::codec::lookup::Lookup;
use crate::grid::{Cell, Cuboid};
use crate::{Result, Stop};

/// A narrow array may lie on cells that a pruning forces. Then the next placement is tried, up to
/// this many. A decoder tries them all.
pub const PLACEMENTS: u8 = 32;
/// The fewest lines in the first placement. Later ones have more, as a thin cylinder freezes sooner.
/// The step is prime, so that no short period closes round them all.
const FIRST_LINES: u64 = 16;
const MORE_LINES: u64 = 7;
/// The hidden turns before the array are cut short at this many cells.
const SETTLING_CELLS: usize = 1 << 20;

/// Where a line passes through the array.
struct Crossing {
    /// Empty if it misses the array.
    turns: Range<i64>,
    /// The place in raster order of the line's base.
    base: i64,
    base_turn: i64,
}

/// The hidden turns just before an array, and the generator of the hidden cells to come.
#[derive(Clone)]
pub struct Start {
    turns: Vec<u8>,
    hidden: SplitMix64,
}

pub struct Placement {
    cylinder: Cylinder,
    pub size: Cuboid,
    /// It seeds the hidden cells.
    pub number: u8,
    crossings: Vec<Crossing>,
    /// How far a line moves in raster order with each turn.
    stride: i64,
    /// The turns from the array's first cell to its last.
    turns: Range<i64>,
}

impl Placement {
    pub fn new(fronts: &Fronts, size: Cuboid, number: u8) -> Result<Self> {
        let sides = vector(size.sides);
        let along = fronts.longest_axis(sides);
        let lines = FIRST_LINES + MORE_LINES * u64::from(number);
        let least_side = if fronts.axes().len() == 2 { lines } else { lines.isqrt() };
        let cylinder = Cylinder::new(fronts, along, sides.map(|side| side.max(least_side as i64)))?;

        let crossing = |&Line { base, base_turn, .. }: &Line| {
            let length = if size.contains(base) { sides[along] } else { 0 };
            let first = if cylinder.direction() > 0 { base_turn } else { base_turn + 1 - length };
            Crossing { turns: first..first + length, base: size.offset(base), base_turn }
        };
        let crossings: Vec<Crossing> = cylinder.lines.iter().map(crossing).collect();
        let visible = crossings.iter().map(|line| line.turns.clone()).filter(|t| !t.is_empty());
        let turns = visible.reduce(|all, one| all.start.min(one.start)..all.end.max(one.end));
        Ok(Self {
            stride: cylinder.direction() * size.offset(Cell::unit(along)),
            turns: turns.expect("an array has a cell"),
            cylinder,
            size,
            number,
            crossings,
        })
    }

    /// The most cells that the array has in the turns that it takes to settle.
    pub fn cells_to_settle(&self) -> usize {
        let lines = self.crossings.iter().filter(|line| !line.turns.is_empty()).count();
        lines * self.cylinder.turns_to_settle()
    }

    /// Draws the turns before the array, which no data affects.
    pub fn start(&self, lookup: &Lookup) -> Start {
        let mut hidden = SplitMix64::seed_from_u64(self.number.into());
        let affordable = SETTLING_CELLS.div_ceil(self.crossings.len());
        let settling = affordable.min(self.cylinder.turns_to_settle());
        let (first, stop) = (self.turns.start, &Stop::default());
        let run = Run::settled(&self.cylinder, lookup, first, settling, &mut hidden, stop);
        Start { turns: run.last_turns(), hidden }
    }

    /// Runs the encoder over the array. `choose` gives the symbol at a place in raster order, or
    /// `None` to stop.
    #[inline]
    pub fn fill(
        &self,
        lookup: &Lookup,
        choose: impl FnMut(usize, &Distribution) -> Option<u8>,
    ) -> Option<()> {
        self.fill_from(self.start(lookup), lookup, choose)
    }

    /// The same, from its start.
    #[inline(always)]
    pub fn fill_from(
        &self,
        Start { turns, mut hidden }: Start,
        lookup: &Lookup,
        mut choose: impl FnMut(usize, &Distribution) -> Option<u8>,
    ) -> Option<()> {
        let mut run = Run::after(&self.cylinder, lookup, turns);
        for turn in self.turns.clone() {
            run.turn(|line, distribution| {
                let Crossing { turns, base, base_turn } = &self.crossings[line];
                match turns.contains(&turn) {
                    true => {
                        choose((base + (turn - base_turn) * self.stride) as usize, distribution)
                    }
                    false => Some(distribution.draw(hidden.next_u64() as u32)),
                }
            })?;
        }
        Some(())
    }
}
