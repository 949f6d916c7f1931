//! The ways in which a shape can change.
//!
//! Growth measures a move's *worth*: the bound that it gains, for the work that it adds. Until it
//! is measured again, a move's *promise* is its last worth, plus some of what recent steps were
//! *usually* worth. The methods of [`Move`] tune that guess for each kind.
//!
//! To add a move: give it a variant, offer it in [`from`] where its window is sound, and go through
//! each method of `Move`. On a 2-D strip it is seldom tried unless `leap` plans it too. A checkpoint
//! holds moves, so it also needs a stored form in `run/checkpoint`, a new format version and a sample.

use super::cone::{self, Cone};
use crate::grid::Cell;
use crate::tune::{Given, Shape};
use crate::window::{Form, Layout, Outline, least_skew, margins};

/// A change of shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Move {
    /// A strip gains a cell, a parallelogram a column, and a cone a cell for each axis.
    Lengthen,
    /// One more neighbor.
    Add(Cell),
    /// This much more skew.
    Skew(i32),
    /// One more cell in a listed interior, from its boundary.
    Include(Cell),
    /// A level cone of this many cells, in place of a listed interior.
    Level(u32),
    /// Several of the above on a strip, and perhaps fewer neighbors. `leap` plans it.
    Leap,
}

/// A move, and the shape that it leads to.
#[derive(Clone)]
pub struct Offer {
    pub change: Move,
    pub shape: Shape,
}

/// The sound moves from a shape that change only what the user left out.
pub fn from(shape: &Shape, given: &Given) -> Vec<Offer> {
    let mut offers = Vec::new();
    if given.fixed_window().is_none() {
        offers.extend(of_window(shape));
    }
    if !given.fixes_neighbors() {
        offers.extend(of_neighbors(shape, given));
    }
    offers
}

/// The shape after [`Move::Lengthen`].
pub fn lengthened(shape: &Shape) -> Option<Shape> {
    of_window(shape)
        .into_iter()
        .find(|offer| offer.change == Move::Lengthen)
        .map(|offer| offer.shape)
}

/// The shape with a strip that is shorter by so many cells, if any are left.
pub fn shortened(shape: &Shape, cells: u32) -> Option<Shape> {
    let Form::Strip { length, skew } = shape.window.form else { return None };
    let mut shape = shape.clone();
    shape.window.form =
        Form::Strip { length: length.checked_sub(cells).filter(|&left| left > 0)?, skew };
    Some(shape)
}

fn of_window(shape: &Shape) -> Vec<Offer> {
    let offer = |change, form| Offer {
        change,
        shape: Shape { window: Outline { form, ..shape.window.clone() }, ..shape.clone() },
    };
    match shape.window.form {
        Form::Strip { length, skew } => {
            let longer = offer(Move::Lengthen, Form::Strip { length: length + 1, skew });
            let skewed = |by| {
                Some(offer(
                    Move::Skew(by),
                    Form::Strip { length, skew: skew.checked_add_signed(by)? },
                ))
            };
            [Some(longer), skewed(1), skewed(-1)].into_iter().flatten().collect()
        }
        Form::Parallelogram { rows, columns, skew } => {
            vec![offer(Move::Lengthen, Form::Parallelogram { rows, columns: columns + 1, skew })]
        }
        Form::Listed(ref interior) => {
            let cone = Cone { constraint: shape.scheme.working(), neighbors: &shape.neighbors };
            let including =
                |corner| offer(Move::Include(corner), Form::Listed(cone::with(interior, corner)));
            let deeper = offer(Move::Lengthen, Form::Listed(cone.deepened(interior)));
            let level = cone.leveled(interior);
            let level = offer(Move::Level(level.len() as u32), Form::Listed(level));
            cone.corners(interior).into_iter().map(including).chain([deeper, level]).collect()
        }
    }
}

/// The window that has as large an interior with more neighbors.
fn widened(shape: &Shape, neighbors: &[Cell]) -> Outline {
    let mut window = shape.window.clone();
    match &mut window.form {
        Form::Strip { .. } => {}
        Form::Parallelogram { rows, columns, skew } => {
            let (old_above, old_left) = margins(&shape.neighbors, *skew);
            *skew = least_skew(neighbors).max(*skew);
            let (above, left) = margins(neighbors, *skew);
            *rows += above - old_above;
            *columns += left - old_left;
        }
        Form::Listed(interior) => *interior = cone::refitted(&shape.neighbors, interior, neighbors),
    }
    window
}

/// The earlier cells that touch a neighbor or the cell being written, nearest first.
pub fn cells_beside(neighbors: &[Cell], dimension: usize) -> Vec<Cell> {
    let sides = Cell::units(dimension);
    let around = |&cell: &Cell| sides.clone().flat_map(move |side| [cell + side, cell - side]);
    let mut cells: Vec<Cell> = neighbors.iter().chain([&Cell::ORIGIN]).flat_map(around).collect();
    cells.retain(|cell| *cell < Cell::ORIGIN && !neighbors.contains(cell));
    cells.sort_by_key(|&cell| (cell.square_length(), cell));
    cells.dedup();
    cells
}

/// Adding each of those cells.
fn of_neighbors(shape: &Shape, given: &Given) -> Vec<Offer> {
    let mut cells = cells_beside(&shape.neighbors, given.constraint.dimension());
    if let (Form::Listed(interior), None) = (&shape.window.form, given.fixed_window()) {
        let farthest = cone::farthest_neighbor(&shape.neighbors, interior);
        cells.retain(|cell| cell.square_length() <= farthest);
    }
    let adding = |cell: Cell| {
        let Shape { neighbors, .. } = shape.with_neighbor(cell);
        let window = match given.fixed_window() {
            Some(fixed) => fixed.for_neighbors(&neighbors),
            None => widened(shape, &neighbors),
        };
        Layout::check(&neighbors, &window).ok()?;
        Some(Offer { change: Move::Add(cell), shape: Shape { neighbors, window, ..shape.clone() } })
    };
    cells.into_iter().filter_map(adding).collect()
}

/// How welcome a move is where none gains. Later variants are preferred.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum OnPlateau {
    /// It can lose, and winning that back would count as a gain for ever.
    Never,
    OutOfTurn,
    Neighbor {
        nearness: i64,
    },
    InTurn,
}

impl Move {
    /// The part of the best untried move's promise at which this one is taken.
    pub fn good_enough(self) -> f64 {
        match self {
            // A larger interior makes every later step dearer, and is never taken back.
            Self::Lengthen | Self::Include(_) | Self::Level(_) => 0.7,
            Self::Add(_) | Self::Skew(_) => 0.5,
            // It holds the moves that promise most.
            Self::Leap => 0.1,
        }
    }

    /// Its promise before it has ever been measured, as a multiple of the usual worth.
    pub fn optimism(self) -> f64 {
        match self {
            // Cheap corners lead a cone along one axis, with ever smaller gains. This is the way out.
            Self::Level(_) => 8.0,
            Self::Lengthen | Self::Add(_) | Self::Skew(_) | Self::Include(_) | Self::Leap => 1.0,
        }
    }

    /// The part of the usual worth that this move regains with each step since it was measured.
    pub fn recovery(self, shape: &Shape) -> f64 {
        match self {
            // Each new neighbor leaves more for a longer strip to prove.
            Self::Lengthen | Self::Leap => 0.8,
            // Only new neighbors change what it proves.
            Self::Level(_) => 0.05,
            // A cone has many neighbors to try, and few of them ever pay.
            Self::Add(_) if matches!(shape.window.form, Form::Listed(_)) => 0.05,
            Self::Add(_) | Self::Skew(_) | Self::Include(_) => 0.15,
        }
    }

    /// By how many steps this move's last measure ages when another is taken.
    pub fn aging(self, taken: Self) -> u32 {
        match (self, taken) {
            // A neighbor that was useless may only have lacked a long enough strip.
            (Self::Add(_), Self::Lengthen) => 2,
            _ => 1,
        }
    }

    /// The move that undoes this one.
    pub fn reverse(self) -> Option<Self> {
        match self {
            Self::Skew(by) => Some(Self::Skew(-by)),
            Self::Lengthen | Self::Add(_) | Self::Include(_) | Self::Level(_) | Self::Leap => None,
        }
    }

    /// On a plateau, growth enlarges the interior and adds the nearest neighbor by turns.
    pub fn on_plateau(self, stalls: u32) -> OnPlateau {
        match self {
            Self::Lengthen | Self::Include(_) if stalls.is_multiple_of(2) => OnPlateau::InTurn,
            Self::Lengthen | Self::Include(_) => OnPlateau::OutOfTurn,
            Self::Add(cell) => OnPlateau::Neighbor { nearness: -cell.square_length() },
            Self::Skew(_) | Self::Level(_) | Self::Leap => OnPlateau::Never,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Config;
    use crate::design::least_shape;

    fn offered(config: &str) -> Vec<Move> {
        let config: Config = format!("constraint.name = 'hard-square'\n{config}").parse().unwrap();
        let offers = from(&least_shape(&config.given, &config.given.scheme), &config.given);
        offers.into_iter().map(|offer| offer.change).collect()
    }

    #[test]
    fn only_what_was_left_out_changes() {
        let of_window = [Move::Lengthen, Move::Skew(1), Move::Skew(-1)];
        assert_eq!(offered("encoder.neighbors = '.#/#o'"), of_window);
        let nearest = [(-1, -1), (-1, 1), (-2, 0), (0, -2)];
        let of_neighbors = nearest.map(|(row, column)| Move::Add(Cell::new(row, column)));
        assert_eq!(offered("window.strip = 3"), of_neighbors);
        assert_eq!(offered(""), [&of_window[..], &of_neighbors].concat());
    }

    #[test]
    fn a_neighbor_that_would_make_the_window_unsound_is_not_offered() {
        let ahead = Move::Add(Cell::new(-1, 1));
        assert!(offered("window = { r = 3, s = 4 }").contains(&ahead));
        assert!(!offered("window = { r = 3, s = 4, t = 0 }").contains(&ahead));
    }
}
