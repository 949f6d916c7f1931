//! The symmetries of a constraint on a box: reflections and exchanges of axes, with renamings.

use std::array::from_fn;

use crate::Result;
use crate::base::limits::Limits;
use crate::base::meter;
use crate::constraint::diagram::{Block, Diagram};
use crate::constraint::symmetry::{self, Motion, Permutation, composed};
use crate::encoder::Scheme;
use crate::grid::{AXES, Cell, Cuboid};

/// Each term has a part for each symmetry. Past this many, those that rename symbols are left out.
const MOST_SYMMETRIES: usize = 1000;

/// An order of a box's cells: raster order, but backward along the axes that are marked.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Order(pub [bool; AXES]);

impl Order {
    pub const RASTER: Self = Self([false; AXES]);

    /// The cell that has the place in this order that `cell` has in raster order.
    pub fn image(self, cell: Cell, size: Cuboid) -> Cell {
        let reflection = Motion { order: from_fn(|axis| axis), flips: self.0, names: Vec::new() };
        reflection.image(cell, size.sides)
    }
}

/// One of each set of orders that a group's reflections take to one another, with raster order first.
pub fn orders(group: &[Motion], dimension: usize) -> Vec<Order> {
    let reflections = || group.iter().filter(|member| !member.exchanges_axes());
    let mut orders: Vec<Order> = Vec::new();
    for (_, flips) in motions(dimension).take(1 << dimension) {
        let gives_it = |Order(known): &Order| {
            reflections().any(|own| from_fn(|axis| own.flips[axis] != known[axis]) == flips)
        };
        if !orders.iter().any(gives_it) {
            orders.push(Order(flips));
        }
    }
    orders
}

/// The group, with the identity first.
pub fn of(scheme: &Scheme, size: Cuboid, limits: &Limits) -> Result<Vec<Motion>> {
    let constraint = scheme.working();
    let mut renamings = symmetry::candidates(constraint.alphabet());
    renamings.retain(|names| scheme.keeps_sizes(names));
    renamings.sort();
    let mut group = Vec::new();
    for (order, flips) in motions(constraint.dimension()) {
        if size.sides.permuted(order) != size.sides {
            continue;
        }
        let with = |names: &Permutation| Motion { order, flips, names: names.clone() };
        limits.check()?;
        let motion = with(&Vec::new());
        let moved = constraint.moved(|cell| motion.image(cell, size.sides));
        for symmetry in renamings.iter().map(with) {
            limits.check()?;
            if moved.becomes(constraint, &symmetry.names) {
                // The other renamings that go with this motion differ by one that needs no motion.
                let others = scheme.symmetries(limits)?.iter();
                let mut all: Vec<_> = others.map(|then| composed(&symmetry.names, then)).collect();
                all.push(symmetry.names);
                all.sort();
                group.extend(all.iter().map(with));
                break;
            }
        }
    }
    if group.len() > MOST_SYMMETRIES {
        group.retain(|symmetry| symmetry.names.is_sorted());
    }
    Ok(group)
}

/// Each order of a dimension's axes with each choice of reflections, starting with no motion.
fn motions(dimension: usize) -> impl Iterator<Item = ([usize; AXES], [bool; AXES])> {
    let unused = AXES - dimension;
    let mut orders = symmetry::candidates(dimension);
    orders.sort();
    orders.into_iter().flat_map(move |own| {
        let order = from_fn(|axis| {
            axis.checked_sub(unused).map_or(axis, |at| unused + usize::from(own[at]))
        });
        (0..1 << dimension)
            .map(move |bits| (order, from_fn(|axis| bits << unused >> axis & 1 == 1)))
    })
}

/// Reads a pattern's image on some cells, without building it.
pub struct View<'a> {
    /// For each of those cells, the position in the pattern that it comes from.
    places: Vec<usize>,
    names: &'a [u8],
}

impl<'a> View<'a> {
    /// The pattern lies on `from`, and `image` takes some of those cells to all of `to`.
    pub fn new(from: &[Cell], image: impl Fn(Cell) -> Cell, names: &'a [u8], to: &[Cell]) -> Self {
        let images: Vec<Cell> = from.iter().copied().map(image).collect();
        let place = |cell| images.iter().position(|image| image == cell);
        let places = to.iter().map(place).collect::<Option<_>>();
        Self { places: places.expect("the images cover the cells"), names }
    }

    /// The number in a diagram of each of a block's images.
    pub fn numbers(&self, diagram: &Diagram, block: &Block) -> impl Iterator<Item = u32> {
        diagram.numbers(block, &self.places, |symbol| self.names[usize::from(symbol)])
    }

    #[inline]
    pub fn read<'s>(&'s self, symbols: &'s [u8]) -> impl DoubleEndedIterator<Item = u8> + 's {
        meter::count(2);
        self.places.iter().map(|&place| self.names[usize::from(symbols[place])])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Constraint;

    fn of(scheme: &Scheme, size: Cuboid) -> Vec<Motion> {
        super::of(scheme, size, &Limits::none()).unwrap()
    }

    #[test]
    fn groups_have_the_orders_that_geometry_gives() {
        let order = |name: &str, sides: &[usize]| {
            let constraint = Constraint::named_in(name, sides.len()).unwrap();
            of(&Scheme::plain(&constraint), Cuboid::new(sides)).len()
        };
        assert_eq!([order("kings", &[2, 5]), order("kings", &[3, 3])], [4, 8]);
        assert_eq!([order("hard-hexagon", &[2, 5]), order("hard-hexagon", &[3, 3])], [2, 4]);
        assert_eq!([order("nib", &[3, 5]), order("coloring(3)", &[2, 4])], [8, 24]);
        assert_eq!([order("kings", &[2, 3, 3]), order("kings", &[3, 3, 3])], [16, 48]);
    }

    #[test]
    fn a_reflection_may_need_a_renaming() {
        let rising = Constraint::new(2, &["10", "11/11"]).unwrap();
        assert_eq!(of(&Scheme::plain(&rising), Cuboid::new(&[2, 3])).len(), 2);
        let dimers = "00 02 03 11 21 31 0/3 1/3 2/0 2/1 2/2 3/3".split(' ').collect::<Vec<_>>();
        let group = of(&Scheme::plain(&Constraint::new(4, &dimers).unwrap()), Cuboid::new(&[2, 3]));
        assert!(group.len() == 4 && group[1..].iter().all(|member| !member.names.is_sorted()));
    }
}
