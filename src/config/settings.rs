//! Reading the `[search]` and `[lp]` tables.

use super::quantities;
use super::reader::{Table, Value};
use crate::bound::LpSettings;
use crate::search::{SearchSettings, Side};
use crate::{Error, Result};

fn named<T: std::str::FromStr<Err = Error>>(value: Value) -> Result<T> {
    value.checked(value.text()?.parse())
}

pub fn search(table: &Table, before: SearchSettings) -> Result<SearchSettings> {
    let time = |value: Value| match value.inner.as_datetime() {
        Some(clock) => value.checked(quantities::time(&clock.to_string())),
        None => value.checked(quantities::time(&value.numeral()?)),
    };
    let budget = |key| table.read(key, |most| most.whole(1));
    let side = table.read("side", named)?;
    let is_one_sided = side.is_some_and(|side| side != Side::Both);
    let gap = table.read("gap", |value| match is_one_sided {
        true => value.refuse("`gap` needs both sides. Leave `side` out."),
        false => value.checked(SearchSettings::check_gap(value.number()?)),
    })?;
    Ok(SearchSettings {
        side: side.unwrap_or(before.side),
        gap: gap.or(before.gap.filter(|_| !is_one_sided)),
        transfer: table.read("transfer", Value::flag)?.or(before.transfer),
        method: table.read("method", named)?.unwrap_or(before.method),
        seed: table.read("seed", |seed| seed.whole(0))?.unwrap_or(before.seed),
        max_evaluations: budget("max_evaluations")?.or(before.max_evaluations),
        max_time: table.read("max_time", time)?.or(before.max_time),
        max_patterns: budget("max_patterns")?.or(before.max_patterns),
        migrate: table.read("migrate", Value::flag)?.unwrap_or(before.migrate),
        any_scan: before.any_scan,
    })
}

pub fn lp(table: &Table, before: LpSettings) -> Result<LpSettings> {
    let tolerance = table
        .read("tolerance", |value| value.checked(LpSettings::check_tolerance(value.number()?)))?;
    let solver = table.read("solver", named)?.unwrap_or(before.solver);
    Ok(LpSettings { solver, tolerance: tolerance.unwrap_or(before.tolerance), ..before })
}
