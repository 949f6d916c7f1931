//! Sample arrays, for pictures.

use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::array::Array;
use super::cylinder::{Fronts, Placement};
use super::distribution::Distribution;
use super::lookup::Lookup;
use super::raster::Raster;
use crate::Result;
use crate::encoder::Encoder;
use crate::grid::Cuboid;

impl Encoder {
    /// An array with two or three sides, from random tosses.
    pub(crate) fn sample(&self, sides: &[usize]) -> Result<Array> {
        let lookup = Lookup::new(self);
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(0);
        let mut toss = |distribution: &Distribution| distribution.draw(generator.next_u32());
        let section = &sides[1..];
        if self.contexts.scheme().is_plain() {
            let raster = Raster::new(&lookup, Cuboid::new(section));
            let mut spare = raster.spare();
            let mut symbols = Vec::new();
            if (0..sides[0])
                .all(|_| raster.fill_slice(&mut symbols, &mut spare, &mut toss).is_some())
            {
                return Array::of_slices(section, symbols);
            }
        }
        let size = Cuboid::new(sides);
        let mut symbols = vec![0; size.volume()];
        Placement::new(&Fronts::new(&self.contexts), size, 0)?.fill(&lookup, |at, distribution| {
            symbols[at] = toss(distribution);
            Some(symbols[at])
        });
        Array::of_slices(section, symbols)
    }
}
