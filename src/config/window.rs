//! Reading the `[window]` table.

use super::cells::cells;
use super::reader::Value;
use crate::Result;
use crate::grid::Cell;
use crate::tune::GivenWindow;
use crate::window::{Form, Layout, Outline, least_skew};

pub fn read(value: Value, neighbors: &[Cell], dimension: usize) -> Result<Option<GivenWindow>> {
    let table = value.table("window")?;
    let size = |key| table.read(key, |size| size.whole::<u32>(1));
    let skew = table.read("t", |skew| skew.whole::<u32>(0))?;
    let (interior, shifts) = (table.get("interior"), table.get("shifts"));
    let mut window: Outline = match (size("r")?, size("s")?, size("strip")?, interior) {
        (None, None, None, None) if skew.is_none() && shifts.is_none() => return Ok(None),
        (Some(rows), Some(columns), None, None) => {
            Form::Parallelogram { rows, columns, skew: skew.unwrap_or(0) }.into()
        }
        (None, None, Some(length), None) => Form::Strip { length, skew: skew.unwrap_or(1) }.into(),
        (None, None, None, Some(list)) if skew.is_none() => {
            list.checked(Outline::of_cells(cells(list, dimension, "")?))?
        }
        _ => {
            return value.refuse(
                "[window] needs either `r` and `s`, or `strip`, or `interior` with no `t`. Leave the table \
                 out for the search to choose.",
            );
        }
    };
    if let Some(list) = shifts {
        window = list.checked(window.shifted_by(cells(list, dimension, "")?))?;
    }
    let given = GivenWindow { window, least_skew: skew.is_none() };
    let unsound = skew.is_some_and(|skew| skew < least_skew(neighbors));
    let culprit = table.get("t").filter(|_| unsound).or(interior).unwrap_or(value);
    culprit.checked(Layout::check(neighbors, &given.for_neighbors(neighbors)))?;
    Ok(Some(given))
}
