//! The shape of a cylinder: its lines, its turns, and where each cell's neighbors are.
//!
//! A cylinder runs along one of the array's axes, and is a bundle of *lines* in that direction.
//! Each other axis wraps round, with a slide along the lines that keeps a cell's time. A *turn* is
//! the time from one cell of a line to the next, so it has one cell of each line.

use std::ops::Range;

use super::fronts::{Fronts, Vector, vector};
use crate::Result;
use crate::base::error::bail;
use crate::base::{memory, text};
use crate::grid::{AXES, Cell, Cuboid};

/// The most memory for a cylinder, which also keeps its distances within 32 bits.
const MAX_BYTES: f64 = 4e9;
/// For less than this, the memory at hand is not looked up.
const FEW_BYTES: f64 = 1e7;
/// What a line takes apart from its neighbors and its cells, here and in a placement.
const BYTES_A_LINE: f64 = 84.0;
/// A start is taken as forgotten after this many times the turns that neighbors reach back.
const SETTLING_DEPTHS: usize = 32;

pub struct Line {
    /// Its cell whose coordinate along the cylinder is 0.
    pub base: Cell,
    /// The turn of that cell.
    pub base_turn: i64,
    /// How far into each turn its cell comes.
    phase: i64,
}

pub struct Cylinder {
    pub fronts: Fronts,
    /// The axis that it runs along.
    pub along: usize,
    /// The bases of its lines.
    section: Cuboid,
    /// In the order in which a turn writes them.
    pub lines: Vec<Line>,
    /// For each base in raster order, its place in `lines`.
    places: Vec<u32>,
    /// The most turns that a neighbor lies back.
    pub depth: usize,
    /// For each line, how many cells ago each of its neighbors was written.
    pub distances: Vec<u32>,
    /// The lines, in stretches that have the same distances and read nothing of one another.
    pub stretches: Vec<Range<usize>>,
}

impl Cylinder {
    /// The thinnest cylinder that closes round the tiling, and has at least these sides across.
    pub fn new(fronts: &Fronts, along: usize, least_sides: Vector) -> Result<Self> {
        let pitch = fronts.weights[along].abs();
        let neighbors = fronts.contexts.neighbors().iter();
        let neighbors: Vec<Cell> = neighbors.map(|&step| fronts.in_array(step)).collect();
        let turns_back = |&step: &Cell| -fronts.time(step).div_euclid(pitch);
        let depth = neighbors.iter().map(turns_back).fold(1, i64::max) as usize;

        let mut sides = [1; AXES];
        for axis in fronts.axes().filter(|&axis| axis != along) {
            let period = fronts.period(axis, along) as usize;
            sides[axis] = (least_sides[axis] as usize).next_multiple_of(period);
        }
        require_room(sides, neighbors.len(), depth)?;
        let section = Cuboid::new(&sides);

        let line = |base| {
            let time = fronts.time(base);
            Line { base, base_turn: time.div_euclid(pitch), phase: time.rem_euclid(pitch) }
        };
        let mut lines: Vec<Line> = section.cells().map(line).collect();
        lines.sort_by_key(|line| line.phase);
        let mut places = vec![0; lines.len()];
        for (line, place) in lines.iter().zip(0..) {
            places[section.offset(line.base) as usize] = place;
        }

        let (distances, stretches) = (Vec::new(), Vec::new());
        let mut cylinder = Self {
            fronts: fronts.clone(),
            along,
            section,
            lines,
            places,
            depth,
            distances,
            stretches,
        };
        let distances = (0..cylinder.lines.len()).flat_map(|line| {
            let cylinder = &cylinder;
            neighbors.iter().map(move |&step| -cylinder.cells_on(line, step) as u32)
        });
        cylinder.distances = distances.collect();
        for line in 0..cylinder.lines.len() {
            let own = cylinder.distances_of(line);
            let may_join = |last: &Range<usize>| {
                cylinder.distances_of(last.start) == own
                    && own.iter().all(|&back| back as usize > last.len())
            };
            match cylinder.stretches.last().is_some_and(may_join) {
                true => cylinder.stretches.last_mut().into_iter().for_each(|last| last.end += 1),
                false => cylinder.stretches.push(line..line + 1),
            }
        }
        Ok(cylinder)
    }

    #[inline]
    pub fn distances_of(&self, line: usize) -> &[u32] {
        let neighbors = self.fronts.contexts.neighbors().len();
        &self.distances[line * neighbors..][..neighbors]
    }

    /// How many cells after any cell of a line the one is written that lies a `step` from it.
    pub fn cells_on(&self, line: usize, step: Cell) -> i64 {
        let Line { base, phase, .. } = self.lines[line];
        let pitch = self.fronts.weights[self.along].abs();
        let turns = (phase + self.fronts.time(step)).div_euclid(pitch);
        let other = self.places[self.section.offset(self.section.wrapped(base + step)) as usize];
        turns * self.lines.len() as i64 + i64::from(other) - line as i64
    }

    pub fn turns_to_settle(&self) -> usize {
        SETTLING_DEPTHS * self.depth
    }

    /// 1 if the turns go up the cylinder's axis, and -1 if they go down it.
    pub fn direction(&self) -> i64 {
        self.fronts.weights[self.along].signum()
    }

    /// The cell that a line has in a turn.
    pub fn cell(&self, line: &Line, turn: i64) -> Vector {
        let mut cell = vector(line.base);
        cell[self.along] = self.direction() * (turn - line.base_turn);
        cell
    }
}

fn require_room(sides: [usize; AXES], neighbors: usize, depth: usize) -> Result<()> {
    let lines: f64 = sides.iter().map(|&side| side as f64).product();
    // A run keeps up to twice the turns that it reads.
    let bytes = lines * (BYTES_A_LINE + (size_of::<u32>() * neighbors + 2 * depth) as f64);
    if bytes > FEW_BYTES && bytes > MAX_BYTES.min(memory::available() as f64) {
        bail!(
            TooLarge,
            "the cylinder that this encoder writes on would take {}. Use a smaller array, nearer \
             neighbors, a simpler scan or a smaller tile.",
            text::bytes(bytes)
        );
    }
    Ok(())
}
