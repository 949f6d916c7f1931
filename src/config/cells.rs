//! Lists of cells, such as `[[-1, 0], [0, -1]]`.

use super::reader::Value;
use crate::Result;
use crate::grid::Cell;

/// `other_form` names any other way to write the value, for an error to offer.
pub fn cells(value: Value, dimension: usize, other_form: &str) -> Result<Vec<Cell>> {
    let form = format!("a list of {} cells{other_form}", Cell::form(dimension));
    let cell = |item: Value| {
        let coordinate = |part: Value| part.numeral().ok()?.parse::<i32>().ok();
        match item.list().and_then(|parts| parts.map(coordinate).collect::<Option<Vec<i32>>>()) {
            Some(coordinates) if coordinates.len() == dimension => Ok(Cell::at(&coordinates)),
            Some(coordinates) if coordinates.len() > dimension => item
                .expected(&format!("{form}. For more axes, set `dimension` under [constraint].")),
            _ => item.expected(&form),
        }
    };
    value.list().map_or_else(|| value.expected(&form), |items| items.map(cell).collect())
}
