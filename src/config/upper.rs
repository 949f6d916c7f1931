//! The `[upper]` table, which fixes the box of an upper bound.

use std::path::Path;

use super::reader::{Table, Value};
use super::{VERSION, scheme, statement};
use crate::Result;
use crate::base::draft::Draft;
use crate::bound::LpSettings;
use crate::constraint::Constraint;
use crate::constraint::classes::Classes;
use crate::encoder::Scheme;
use crate::grid::{Cell, Cuboid, Scan};
use crate::upper::{Frame, GivenFrame, UpperBound};

pub fn read(table: &Table, constraint: &Constraint) -> Result<GivenFrame> {
    let dimension = constraint.dimension();
    let scan = table.read("scan", |steps| {
        let scan = scheme::scan(steps, constraint)?;
        steps.checked(Scheme::new(constraint, scan, Classes::singletons(constraint)))?;
        Ok(scan)
    })?;
    let size = table.read("size", |sides| Ok(Cuboid::new(&numbers(sides, dimension, 1)?)))?;
    let tested = table.read("cell", |value| {
        let Some(size) = size else { return value.refuse("`cell` needs `size` under [upper]") };
        let cell = Cell::at(
            &numbers(value, dimension, 0)?.iter().map(|&at| at as i32).collect::<Vec<_>>(),
        );
        match size.contains(cell) {
            true => Ok(cell),
            false => value.expected("inside the box. Its coordinates count from 0"),
        }
    })?;
    let window = |size| {
        tested.map_or_else(|| usual_cell(constraint, scan, size), Ok).map(|cell| (size, cell))
    };
    Ok(GivenFrame { scan, window: size.map(window).transpose()? })
}

/// The tested cell of a box that is given without one.
fn usual_cell(constraint: &Constraint, scan: Option<Scan>, size: Cuboid) -> Result<Cell> {
    let scheme =
        Scheme::new(constraint, scan.unwrap_or_else(Scan::rows), Classes::singletons(constraint))?;
    let tested = Frame::usual_cell(size, constraint.dimension());
    Ok(Frame { scheme, size, tested }.holding_weights().map_or(tested, |frame| frame.tested))
}

/// A small whole number for each axis.
fn numbers(value: Value, dimension: usize, least: u64) -> Result<Vec<usize>> {
    match value.list().filter(|items| items.len() == dimension) {
        Some(items) => items.map(|item| item.whole::<u8>(least).map(usize::from)).collect(),
        None => value
            .expected(&format!("a list of {dimension} whole numbers, {}", Cell::form(dimension))),
    }
}

/// Writes the config that solves a bound's box again.
pub fn save(path: &Path, bound: &UpperBound, lp: LpSettings) -> Result<()> {
    Draft::new(path)?.finish(|out| {
        writeln!(
            out,
            "# A search of this config solves one box of {} patterns.",
            bound.patterns()
        )?;
        let version = if bound.constraint().is_of_version_2() { 2 } else { VERSION };
        writeln!(
            out,
            "version = {version}\n\n{}\n[upper]",
            statement::written(bound.constraint())
        )?;
        for (key, value) in bound.frame.keys() {
            writeln!(out, "{key} = {value}")?;
        }
        writeln!(out, "\n[search]\nside = \"upper\"\n\n[lp]\ntolerance = {:?}", lp.tolerance)
    })
}

impl UpperBound {
    /// Writes a config that solves its box again, which is far shorter than its certificate.
    pub fn save_config(&self, path: impl AsRef<Path>) -> Result<()> {
        save(path.as_ref(), self, LpSettings::default())
    }
}
