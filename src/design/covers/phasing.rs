//! The cosets of small sublattices.

use crate::grid::{AXES, Cell, Cuboid};

/// The cosets of a sublattice. A phase has a digit for each factor.
#[derive(Clone, Debug, PartialEq)]
pub struct Phasing {
    /// Each is a modulus, and what a step along each axis adds to its digit.
    factors: Vec<(i32, Cell)>,
}

impl Phasing {
    pub fn none() -> Self {
        Self { factors: Vec::new() }
    }

    pub fn checkerboard(dimension: usize) -> Self {
        Self {
            factors: vec![(2, Cell::units(dimension).fold(Cell::ORIGIN, |all, step| all + step))],
        }
    }

    /// A period of 2 along each axis.
    pub fn parities(dimension: usize) -> Self {
        Self { factors: Cell::units(dimension).map(|step| (2, step)).collect() }
    }

    /// One for each sublattice of up to this index whose cosets form a cycle, and the parities if they are as few.
    pub fn all(dimension: usize, most: usize) -> Vec<Self> {
        let mut all: Vec<Self> = Vec::new();
        for modulus in 2..=most {
            let kernel = |one: &Self| {
                let cells = Cuboid::new(&vec![modulus; dimension]).cells();
                cells.map(|cell| one.after(0, cell) == 0).collect::<Vec<bool>>()
            };
            for steps in
                Cuboid::new(&vec![modulus; dimension]).cells().filter(|own| own.axes().contains(&1))
            {
                let new = Self { factors: vec![(modulus as i32, steps)] };
                if !all
                    .iter()
                    .any(|known| known.count() == modulus && kernel(known) == kernel(&new))
                {
                    all.push(new);
                }
            }
        }
        all.extend(Some(Self::parities(dimension)).filter(|own| own.count() <= most));
        all
    }

    pub fn count(&self) -> usize {
        self.factors.iter().map(|&(modulus, _)| modulus as usize).product()
    }

    /// The phase of the cell that lies a step from one with this phase.
    pub fn after(&self, phase: usize, step: Cell) -> usize {
        let (mut place, mut next) = (1, 0);
        for &(modulus, adds) in &self.factors {
            let added: i32 = (0..AXES).map(|axis| adds.axes()[axis] * step.axes()[axis]).sum();
            next += place * (phase as i32 / place + added).rem_euclid(modulus);
            place *= modulus;
        }
        next as usize
    }
}
