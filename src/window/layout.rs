//! The cells of a sound window, with its shifts and their fronts.

use std::collections::BTreeSet;

use super::outline::{Form, Outline};
use super::shifts;
use super::soundness::breaking_walk;
use crate::Result;
use crate::base::error::bail;
use crate::base::text::excerpt;
use crate::grid::{Cell, by_columns};

const MAX_SKEW: u32 = 1000;
/// No longer side can be built, since a diagram has at most this many cells.
pub const MAX_SIDE: u32 = 128;
/// The most cells in a listed interior. Far fewer already have too many patterns.
pub const MAX_LISTED: usize = 512;

/// A window that is sound for a neighbor set.
#[derive(Clone, Debug)]
pub struct Layout {
    pub window: Outline,
    pub neighbors: Vec<Cell>,
    /// The paper's Γ, by columns.
    pub boundary: Vec<Cell>,
    /// In raster order.
    pub interior: Vec<Cell>,
    /// The shifts under which the distribution is stationary, the greatest first.
    pub shifts: Vec<Cell>,
}

impl Layout {
    pub fn new(neighbors: &[Cell], window: &Outline) -> Result<Self> {
        Self::check(neighbors, window)?;
        let Cells { boundary, interior } = Cells::of(neighbors, &window.form)?;
        if boundary.len() > MAX_SIDE as usize {
            bail!(
                TooLarge,
                "its boundary has {} cells, and the limit is {MAX_SIDE}",
                boundary.len()
            );
        }
        let all = || [&boundary[..], &interior].concat();
        let shifts = match (&window.shifts, &window.form) {
            (Some(given), _) => given.clone(),
            (None, Form::Listed(_)) => shifts::completed(&[], &all()),
            (None, &(Form::Strip { skew, .. } | Form::Parallelogram { skew, .. })) => {
                let in_layer = vec![row_shift(skew), Cell::new(0, 1)];
                if is_flat(neighbors) { in_layer } else { shifts::completed(&in_layer, &all()) }
            }
        };
        Ok(Self {
            window: window.clone(),
            neighbors: neighbors.to_vec(),
            boundary,
            interior,
            shifts,
        })
    }

    /// Checks soundness, and that there is an interior. A window too large to build may pass.
    pub fn check(neighbors: &[Cell], window: &Outline) -> Result<()> {
        match window.form {
            Form::Strip { skew, .. } | Form::Parallelogram { skew, .. } if skew > MAX_SKEW => {
                bail!(TooLarge, "the skew t may be at most {MAX_SKEW}")
            }
            Form::Strip { length: 0, .. } => bail!(Window, "a strip needs at least 1 cell"),
            Form::Strip { .. } => Ok(()),
            Form::Parallelogram { rows, columns, skew } => {
                check_parallelogram(neighbors, rows, columns, skew)
            }
            Form::Listed(ref interior) if interior.len() > MAX_LISTED => Ok(()),
            Form::Listed(_) => match describe_walk(neighbors, &window.form)? {
                Some(walk) => bail!(
                    Window,
                    "this interior is unsound: a boundary cell depends on an interior one, and the bound \
                     could be false.\n{walk}\nAdd that walk's cells to the interior, or take its last one out."
                ),
                None => Ok(()),
            },
        }
    }

    /// The cells that a shift keeps in the window, by columns, less those that the coins generate
    /// in both placements.
    pub fn front(&self, shift: Cell) -> Vec<Cell> {
        let is_boundary = |cell: Cell| self.boundary.contains(&cell);
        let of_boundary = self
            .boundary
            .iter()
            .filter(|&&cell| is_boundary(cell + shift) || self.is_interior(cell + shift));
        let of_interior = self.interior.iter().filter(|&&cell| is_boundary(cell + shift));
        by_columns(of_boundary.chain(of_interior).copied())
    }

    /// The interior cells that share the objective: in each row, those up to the last that a sweep
    /// generates anyway, on its way to the first shift's front.
    pub fn scored(&self) -> Vec<Cell> {
        let is_reached = |&cell: &Cell| self.boundary.contains(&(cell - self.shifts[0]));
        let rows = self.interior.chunk_by(|&a, &b| Cell { column: b.column, ..a } == b);
        let on_the_way = rows
            .flat_map(|row| &row[..row.iter().rposition(is_reached).map_or(0, |last| last + 1)]);
        let tied = self.tied_to_first();
        let scored: Vec<Cell> = on_the_way.copied().filter(|cell| tied.contains(cell)).collect();
        if scored.is_empty() { vec![self.interior[0]] } else { scored }
    }

    /// The interior cells to which stationarity gives the first one's mean entropy.
    fn tied_to_first(&self) -> BTreeSet<Cell> {
        let mut tied = BTreeSet::new();
        let mut waiting = vec![self.interior[0]];
        while let Some(cell) = waiting.pop() {
            if self.is_interior(cell) && tied.insert(cell) {
                waiting.extend(self.shifts.iter().flat_map(|&shift| [cell + shift, cell - shift]));
            }
        }
        tied
    }

    pub fn place_of(&self, shift: Cell) -> Option<usize> {
        self.shifts.iter().position(|&other| other == shift)
    }

    fn is_interior(&self, cell: Cell) -> bool {
        self.interior.binary_search(&cell).is_ok()
    }

    /// The marks of a picture of the window.
    pub fn marks(&self) -> Vec<(Cell, char)> {
        let boundary = self.boundary.iter().map(|&cell| (cell, '#'));
        boundary.chain(self.interior.iter().map(|&cell| (cell, 'o'))).collect()
    }
}

/// A window's cells, sound or not.
struct Cells {
    boundary: Vec<Cell>,
    interior: Vec<Cell>,
}

impl Cells {
    fn of(neighbors: &[Cell], form: &Form) -> Result<Self> {
        let around =
            |interior: Vec<Cell>| Self { boundary: boundary_of(neighbors, &interior), interior };
        match *form {
            Form::Listed(ref interior) if interior.len() <= MAX_LISTED => {
                Ok(around(interior.clone()))
            }
            Form::Listed(_) => bail!(TooLarge, "an interior may list at most {MAX_LISTED} cells"),
            Form::Strip { length: length @ ..=MAX_SIDE, .. } => {
                Ok(around((0..length as i32).map(|at| Cell::new(0, at)).collect()))
            }
            Form::Parallelogram { rows: rows @ ..=MAX_SIDE, columns: s @ ..=MAX_SIDE, skew } => {
                let row =
                    |row: i32| (0..s as i32).map(move |at| Cell::new(row, at - skew as i32 * row));
                let cells: BTreeSet<Cell> = (0..rows as i32).flat_map(row).collect();
                let is_inside =
                    |&at: &Cell| neighbors.iter().all(|&step| cells.contains(&(at + step)));
                let (interior, boundary): (Vec<Cell>, Vec<Cell>) =
                    cells.iter().copied().partition(is_inside);
                Ok(Self { boundary: by_columns(boundary), interior })
            }
            _ => bail!(TooLarge, "a side of a window may be at most {MAX_SIDE} cells"),
        }
    }
}

/// The cells outside an interior that its cells read, by columns. It is in raster order.
pub fn boundary_of(neighbors: &[Cell], interior: &[Cell]) -> Vec<Cell> {
    let read = interior.iter().flat_map(|&cell| neighbors.iter().map(move |&step| cell + step));
    let mut boundary = by_columns(read.filter(|cell| interior.binary_search(cell).is_err()));
    boundary.dedup();
    boundary
}

fn is_flat(neighbors: &[Cell]) -> bool {
    neighbors.iter().all(|cell| cell.dimension() == 2)
}

fn check_parallelogram(neighbors: &[Cell], rows: u32, columns: u32, skew: u32) -> Result<()> {
    if !is_flat(neighbors) {
        bail!(
            Window,
            "a parallelogram lies in one layer, and these neighbors do not. Give `interior` instead."
        );
    }
    let form = Form::Parallelogram { rows, columns, skew };
    if let Some(cell) = neighbors.iter().find(|n| skew as i32 * n.row + n.column > 0) {
        let walk = describe_walk(neighbors, &form).ok().flatten();
        bail!(
            Window,
            "t = {skew} is unsound for the neighbor {cell}: a boundary cell would depend on \
             an interior one, and the bound could be false. The least sound skew is t = {}.{}",
            least_skew(neighbors),
            walk.map_or(String::new(), |walk| format!("\n{walk}"))
        );
    }
    let (above, left) = margins(neighbors, skew);
    if rows <= above || columns <= left {
        bail!(
            Window,
            "no cell of the window {} has all its neighbors inside. It needs at least r = {} and s = {}.",
            Outline::from(form),
            above + 1,
            left + 1
        );
    }
    Ok(())
}

/// A sentence that gives a walk that breaks the window, if there is one.
fn describe_walk(neighbors: &[Cell], form: &Form) -> Result<Option<String>> {
    let Cells { boundary, interior } = Cells::of(neighbors, form)?;
    let dimension =
        neighbors.iter().chain(&interior).map(|cell| cell.dimension()).fold(2, usize::max);
    Ok(breaking_walk(neighbors, &boundary, &interior)?.map(|walk| {
        let (first, rest) = walk.split_at(walk.len() - 1);
        let written: Vec<String> = first.iter().map(|cell| format!("{cell:.dimension$}")).collect();
        let way = if written.len() > 20 {
            excerpt(&written.join(" → "))
        } else {
            written.join(" → ")
        };
        format!("Each step of this walk goes to a neighbor: {way} → {:.dimension$}.", rest[0])
    }))
}

/// The least skew at which a parallelogram is sound.
pub fn least_skew(neighbors: &[Cell]) -> u32 {
    let ahead = neighbors.iter().filter(|cell| cell.column > 0 && cell.row < 0);
    ahead.map(|cell| (cell.column as u32).div_ceil(-cell.row as u32)).max().unwrap_or(0)
}

/// The rows above, and the skewed columns left of, a parallelogram's interior.
pub fn margins(neighbors: &[Cell], skew: u32) -> (u32, u32) {
    let farthest = |reach: &dyn Fn(&Cell) -> i32| {
        neighbors.iter().map(|cell| reach(cell).unsigned_abs()).max().unwrap_or(0)
    };
    (farthest(&|cell| cell.row), farthest(&|cell| skew as i32 * cell.row + cell.column))
}

/// The shift to the next row of a strip or a parallelogram.
pub fn row_shift(skew: u32) -> Cell {
    Cell::new(1, -(skew as i32))
}
