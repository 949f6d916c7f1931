//! The ways in which an encoder's shape can change.
//!
//! To add a move: give it a variant, offer it in [`from`] where its window is sound, and give it a
//! [`Move::prior`]. On a 2-D strip it is seldom tried unless `leap` plans it too.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::cone::{self, Cone};
use crate::base::limits::Limits;
use crate::base::settings::settings;
use crate::grid::{Cell, with_cell};
use crate::strategy::{Plateau, Prior};
use crate::tune::{Given, Shape, Task};
use crate::window::{Form, Layout, Outline, least_skew, margins};

settings! {
    /// What is expected of each kind of move. [`Prior`] defines the terms.
    pub struct MoveSettings {
        /// When a larger interior is good enough. It makes each later step cost more, for good.
        good_enough_window: f64 = 0.7,
        /// When any other move is.
        good_enough: f64 = 0.5,
        /// The recovery of a longer window. Each new neighbor leaves more for one to prove.
        length_recovery: f64 = 0.8,
        /// The recovery of a level cone, and of a cone's neighbors, few of which ever gain.
        cone_recovery: f64 = 0.05,
        /// The recovery of any other move.
        recovery: f64 = 0.15,
        /// When more levels of height are good enough.
        good_enough_levels: f64 = 0.3,
        /// Their recovery.
        levels_recovery: f64 = 0.12,
        /// Coins may stand on a saddle, so they are tilted while the work is in this range. In a
        /// smaller window that shows too little, and in a larger one it costs too much.
        tilting_work: Range<f64> = 8e3..1.5e5,
        /// They are not tilted once steps yield less than this, since little is then left to gain.
        tilting_yield: f64 = 2e-3,
        /// A coin's last symbol then gains this much on its first, as a logarithm.
        tilt: f64 = 0.4,
        /// When that is good enough.
        good_enough_tilt: f64 = 0.3,
        /// Its recovery.
        tilt_recovery: f64 = 0.08,
        /// The optimism about a level cone. Cheap corners lead a cone along one axis, with ever
        /// smaller gains, and this is the way out.
        level_optimism: f64 = 8.0,
        /// The trust in a neighbor that no forbidden pattern ties to a later cell.
        untied_trust: f64 = 0.1,
        /// Below this work a cone is offered no level cone, and each of its other moves is measured,
        /// since its first steps decide the rest.
        small_cone_work: f64 = 5e5,
        /// A cone's new neighbor has a square length of at most 2, and one more for every so many
        /// interior cells. Far ones gain on a small cone, but only by standing in for a deeper one.
        cells_per_reach: f64 = 5.0,
        /// Islands other than the first scale each yield by up to e to this power.
        island_noise: f64 = 1.0,
    }
}

/// A change of shape.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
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
    /// More levels for a cover by heights.
    Raise,
    /// The same shape, from coins that favor the later symbols and so keep no symmetry.
    Tilt,
}

/// The sound moves from a shape that change only what the user left out, and where each leads.
pub fn from(shape: &Shape, task: &Task, settings: &MoveSettings) -> Vec<(Move, Shape)> {
    let mut moves = Vec::new();
    if task.given.fixed_window().is_none() {
        moves.extend(of_window(shape, task.limits));
    }
    if !task.given.fixes_neighbors() {
        moves.extend(of_neighbors(shape, task.given, settings));
    }
    moves
}

/// The shape with a strip that is longer by a cell.
pub fn lengthened(shape: &Shape) -> Option<Shape> {
    let Form::Strip { length, skew } = shape.window.form else { return None };
    Some(with_form(shape, Form::Strip { length: length + 1, skew }))
}

/// The shape with a strip that is shorter by so many cells, if any are left.
pub fn shortened(shape: &Shape, cells: u32) -> Option<Shape> {
    let Form::Strip { length, skew } = shape.window.form else { return None };
    let length = length.checked_sub(cells).filter(|&left| left > 0)?;
    Some(with_form(shape, Form::Strip { length, skew }))
}

fn with_form(shape: &Shape, form: Form) -> Shape {
    Shape { window: Outline { form, ..shape.window.clone() }, ..shape.clone() }
}

/// The shape after [`Move::Lengthen`], whatever its window.
pub fn enlarged(shape: &Shape, limits: &Limits) -> Option<Shape> {
    match shape.window.form {
        Form::Strip { .. } => lengthened(shape),
        Form::Parallelogram { rows, columns, skew } => {
            Some(with_form(shape, Form::Parallelogram { rows, columns: columns + 1, skew }))
        }
        Form::Listed(ref interior) => {
            Some(with_form(shape, Form::Listed(cone_of(shape, limits).deepened(interior))))
        }
    }
}

fn cone_of<'a>(shape: &'a Shape, limits: &'a Limits) -> Cone<'a> {
    Cone { constraint: shape.scheme.working(), neighbors: &shape.neighbors, limits }
}

fn of_window(shape: &Shape, limits: &Limits) -> Vec<(Move, Shape)> {
    let offer = |change, form| (change, with_form(shape, form));
    let longer = enlarged(shape, limits).map(|longer| (Move::Lengthen, longer));
    match shape.window.form {
        Form::Strip { length, skew } => {
            let skewed = |by| {
                Some(offer(
                    Move::Skew(by),
                    Form::Strip { length, skew: skew.checked_add_signed(by)? },
                ))
            };
            [longer, skewed(1), skewed(-1)].into_iter().flatten().collect()
        }
        Form::Parallelogram { .. } => Vec::from_iter(longer),
        Form::Listed(ref interior) => {
            let cone = cone_of(shape, limits);
            let including =
                |corner| offer(Move::Include(corner), Form::Listed(with_cell(interior, corner)));
            let level = cone.leveled(interior);
            let level = offer(Move::Level(level.len() as u32), Form::Listed(level));
            cone.corners(interior).into_iter().map(including).chain(longer).chain([level]).collect()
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
fn of_neighbors(shape: &Shape, given: &Given, settings: &MoveSettings) -> Vec<(Move, Shape)> {
    let mut cells = cells_beside(&shape.neighbors, given.constraint.dimension());
    if let (Form::Listed(interior), None) = (&shape.window.form, given.fixed_window()) {
        let by_size = 2 + (interior.len() as f64 / settings.cells_per_reach) as i64;
        let farthest =
            shape.neighbors.iter().map(|cell| cell.square_length()).fold(by_size, i64::max);
        cells.retain(|cell| cell.square_length() <= farthest);
    }
    let adding = |cell: Cell| {
        let Shape { neighbors, .. } = shape.with_neighbor(cell);
        let window = match given.fixed_window() {
            Some(fixed) => fixed.for_neighbors(&neighbors),
            None => widened(shape, &neighbors),
        };
        Layout::check(&neighbors, &window).ok()?;
        Some((Move::Add(cell), Shape { neighbors, window, ..shape.clone() }))
    };
    cells.into_iter().filter_map(adding).collect()
}

impl Move {
    /// What is expected of this move, which leads to `shape`.
    pub fn prior(self, shape: &Shape, settings: &MoveSettings) -> Prior {
        let is_cone = matches!(shape.window.form, Form::Listed(_));
        let usual = Prior {
            optimism: 1.0,
            recovery: settings.recovery,
            trust: 1.0,
            good_enough: settings.good_enough,
            measured_below: if is_cone { settings.small_cone_work } else { 0.0 },
            plateau: Plateau::Never,
        };
        let larger =
            Prior { good_enough: settings.good_enough_window, plateau: Plateau::Longer, ..usual };
        match self {
            Self::Lengthen => Prior { recovery: settings.length_recovery, ..larger },
            Self::Include(_) => larger,
            Self::Level(_) => Prior {
                optimism: settings.level_optimism,
                recovery: settings.cone_recovery,
                plateau: Plateau::Never,
                ..larger
            },
            Self::Add(cell) => Prior {
                recovery: if is_cone { settings.cone_recovery } else { settings.recovery },
                trust: if shape.scheme.working().ties_to_the_future(cell) {
                    1.0
                } else {
                    settings.untied_trust
                },
                plateau: Plateau::Wider { nearness: -cell.square_length() },
                ..usual
            },
            Self::Skew(_) => usual,
            Self::Tilt => Prior {
                good_enough: settings.good_enough_tilt,
                recovery: settings.tilt_recovery,
                ..usual
            },
            Self::Raise => Prior {
                good_enough: settings.good_enough_levels,
                recovery: settings.levels_recovery,
                ..usual
            },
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
        let (limits, given) = (&Limits::none(), &config.given);
        let (task, shape) =
            (config.problem(0).task(limits), least_shape(given, &given.scheme, limits));
        from(&shape, &task, &MoveSettings::default())
            .into_iter()
            .map(|(change, _)| change)
            .collect()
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
