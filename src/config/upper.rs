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
use crate::grid::{AXES, Cell, Cuboid, Scan};
use crate::upper::group::Order;
use crate::upper::{Frame, GivenFrame, Run, UpperBound};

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
        cell_in(value, size, dimension)
    })?;
    let runs = table.read("tests", |value| match (size, value.list()) {
        (None, _) => value.refuse("`tests` needs `size` under [upper]"),
        _ if tested.is_some() => value.refuse("give `cell` or `tests` under [upper], and not both"),
        (Some(size), Some(all)) if all.len() > 0 => runs(all, size, dimension),
        _ => value.expected("a list of tables, each with `cell` and `shares`"),
    })?;
    let window = |size| match (runs, tested) {
        (Some(runs), _) => Ok((size, runs)),
        (None, Some(cell)) => Ok((size, vec![Run::plain(cell)])),
        (None, None) => {
            usual_cell(constraint, scan, size).map(|cell| (size, vec![Run::plain(cell)]))
        }
    };
    Ok(GivenFrame { scan, window: size.map(window).transpose()? })
}

fn cell_in(value: Value, size: Cuboid, dimension: usize) -> Result<Cell> {
    let cell = Cell::at(&Vec::from_iter(numbers(value, dimension, 0)?.iter().map(|&at| at as i32)));
    match size.contains(cell) {
        true => Ok(cell),
        false => value.expected("inside the box. Its coordinates count from 0"),
    }
}

fn runs<'a>(
    all: impl Iterator<Item = Value<'a>>,
    size: Cuboid,
    dimension: usize,
) -> Result<Vec<Run>> {
    let mut runs: Vec<Run> = Vec::new();
    for value in all {
        let table = value.table("[upper.tests]")?;
        let (Some(cell), Some(shares)) = (table.get("cell"), table.get("shares")) else {
            return value.refuse("each of `tests` needs `cell` and `shares`");
        };
        let order =
            table.read("backward", |flags| order(flags, dimension))?.unwrap_or(Order::RASTER);
        value.checked(Run::require_order(order, &runs))?;
        let first = order.image(cell_in(cell, size, dimension)?, size);
        let room = (size.sides.column - first.column) as usize;
        let shares = match shares.list().filter(|items| (1..=room).contains(&items.len())) {
            Some(items) => items.map(|item| item.whole(1)).collect(),
            None => shares.expected(&format!(
                "a list of 1 to {room} whole numbers, for `cell` and the cells that follow it in its row"
            )),
        };
        runs.push(Run { order, first, shares: shares? });
    }
    Ok(runs)
}

fn order(flags: Value, dimension: usize) -> Result<Order> {
    let Some(items) = flags.list().filter(|items| items.len() == dimension) else {
        return flags.expected(&format!("a list of {dimension} flags, {}", Cell::form(dimension)));
    };
    let mut order = Order::RASTER;
    for (is_backward, item) in order.0[AXES - dimension..].iter_mut().zip(items) {
        *is_backward = item.flag()?;
    }
    Ok(order)
}

/// The tested cell of a box that is given without one.
fn usual_cell(constraint: &Constraint, scan: Option<Scan>, size: Cuboid) -> Result<Cell> {
    let scheme =
        Scheme::new(constraint, scan.unwrap_or_else(Scan::rows), Classes::singletons(constraint))?;
    let tested = Frame::usual_cell(size, constraint.dimension());
    let frame = Frame { scheme, size, runs: vec![Run::plain(tested)] };
    Ok(frame.holding_weights().map_or(tested, |frame| frame.runs[0].first))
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
        let is_of_version_2 = bound.constraint().is_of_version_2() && bound.frame.is_plain();
        let version = if is_of_version_2 { 2 } else { VERSION };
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
