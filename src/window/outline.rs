//! A window as it is written, apart from any neighbors.

use std::collections::BTreeSet;
use std::fmt;

use super::Window;
use crate::base::error::bail;
use crate::base::text::counted;
use crate::constraint::check_dimension;
use crate::grid::{Cell, listed};
use crate::{Error, Result};

/// The farthest that a listed cell or shift may be from the origin, along an axis.
const MAX_REACH: u32 = 1000;
const MAX_SHIFTS: usize = 32;

/// A window of any shape, in any dimension: its interior, and the shifts under which the linear
/// program asks for stationarity. A [`Window`] converts to one with `try_into`.
#[derive(Clone, Debug, PartialEq)]
pub struct Outline {
    pub(crate) form: Form,
    /// Each after the origin, the greatest first. `None` for the default ones.
    pub(crate) shifts: Option<Vec<Cell>>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    Parallelogram {
        rows: u32,
        columns: u32,
        skew: u32,
    },
    Strip {
        length: u32,
        skew: u32,
    },
    /// The interior, in raster order.
    Listed(Vec<Cell>),
}

impl Outline {
    /// The window of these interior cells and their neighbors, with the default shifts. Each cell
    /// has two to four coordinates, the column last.
    pub fn new(interior: &[impl AsRef<[i32]>]) -> Result<Self> {
        Self::of_cells(cells(interior)?)
    }

    /// The same window under other shifts. Any are sound, and more can only raise the bound.
    pub fn with_shifts(self, shifts: &[impl AsRef<[i32]>]) -> Result<Self> {
        self.shifted_by(cells(shifts)?)
    }

    pub(crate) fn of_cells(mut interior: Vec<Cell>) -> Result<Self> {
        require_near("interior", &interior)?;
        let mut seen = BTreeSet::new();
        if let Some(at) = interior.iter().position(|&cell| !seen.insert(cell)) {
            bail!(Window, "cell {} of `interior` is repeated. List it once.", at + 1);
        }
        interior.sort();
        Ok(Form::Listed(interior).into())
    }

    pub(crate) fn shifted_by(self, shifts: Vec<Cell>) -> Result<Self> {
        require_near("shifts", &shifts)?;
        if shifts.contains(&Cell::ORIGIN) {
            bail!(Window, "a shift of 0 moves nothing. Remove it.");
        }
        let shifts = super::shifts::in_order(shifts);
        if shifts.len() > MAX_SHIFTS {
            bail!(TooLarge, "a window may have at most {MAX_SHIFTS} shifts");
        }
        Ok(Self { shifts: Some(shifts), ..self })
    }

    /// The same as a [`Window`], which is [`Window::Other`] unless that can describe it.
    pub(crate) fn plain(&self) -> Window {
        match (&self.form, &self.shifts) {
            (&Form::Parallelogram { rows, columns, skew }, None) => {
                Window::Parallelogram { rows, columns, skew }
            }
            (&Form::Strip { length, skew }, None) => Window::Strip { length, skew },
            _ => Window::Other,
        }
    }

    /// The least dimension that has its cells and its shifts.
    pub(crate) fn dimension(&self) -> usize {
        let interior = if let Form::Listed(cells) = &self.form { &cells[..] } else { &[] };
        interior
            .iter()
            .chain(self.shifts.iter().flatten())
            .map(|cell| cell.dimension())
            .fold(2, usize::max)
    }

    /// Whether version 1 of the file formats can hold it.
    pub(crate) fn is_plain(&self, dimension: usize) -> bool {
        dimension == 2 && self.plain() != Window::Other
    }

    /// Its keys, as a config has them.
    pub(crate) fn keys(&self, dimension: usize) -> Vec<(&'static str, String)> {
        let list = |cells: &[Cell]| format!("[{}]", listed(cells, dimension));
        let mut keys = match &self.form {
            Form::Parallelogram { rows, columns, skew } => {
                vec![("r", rows.to_string()), ("s", columns.to_string()), ("t", skew.to_string())]
            }
            Form::Strip { length, skew } => {
                vec![("strip", length.to_string()), ("t", skew.to_string())]
            }
            Form::Listed(interior) => vec![("interior", list(interior))],
        };
        keys.extend(self.shifts.as_deref().map(|shifts| ("shifts", list(shifts))));
        keys
    }
}

fn cells(listed: &[impl AsRef<[i32]>]) -> Result<Vec<Cell>> {
    let cell =
        |coordinates: &[i32]| check_dimension(coordinates.len()).map(|()| Cell::at(coordinates));
    listed.iter().map(|coordinates| cell(coordinates.as_ref())).collect()
}

fn require_near(key: &str, cells: &[Cell]) -> Result<()> {
    if cells.is_empty() {
        bail!(Window, "`{key}` is empty. List some cells, or leave it out.");
    }
    if let Some(far) = cells.iter().find(|cell| cell.reach() > MAX_REACH) {
        bail!(TooLarge, "{far} in `{key}` is too far: coordinates are at most {MAX_REACH}");
    }
    Ok(())
}

impl From<Form> for Outline {
    fn from(form: Form) -> Self {
        Self { form, shifts: None }
    }
}

impl TryFrom<Window> for Outline {
    type Error = Error;
    fn try_from(window: Window) -> Result<Self> {
        match window {
            Window::Parallelogram { rows, columns, skew } => {
                Ok(Form::Parallelogram { rows, columns, skew }.into())
            }
            Window::Strip { length, skew } => Ok(Form::Strip { length, skew }.into()),
            Window::Other => bail!(
                Window,
                "this window is listed. Take its `outline()`, and give that to `Lp::on`."
            ),
        }
    }
}

impl fmt::Display for Outline {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.form {
            Form::Listed(interior) => {
                out.write_str(&counted(interior.len() as u64, "interior cell"))?
            }
            form => Self::from(form.clone()).plain().fmt(out)?,
        }
        match &self.shifts {
            Some(shifts) => write!(out, ", {}", counted(shifts.len() as u64, "shift")),
            None => Ok(()),
        }
    }
}
