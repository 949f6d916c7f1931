//! From TOML to a checked config.

use std::sync::Arc;

use super::cells::cells;
use super::reader::{self, Table, Value};
use super::{Config, Recorded, VERSION, constraint, quantities, scheme, upper};
use crate::base::error::bail;
use crate::base::files;
use crate::base::limits::Limits;
use crate::bound::LpSettings;
use crate::encoder::Contexts;
use crate::encoder::rules::{self, Rule};
use crate::grid::{Cell, picture};
use crate::search::{SearchSettings, Side};
use crate::tune::{Given, GivenWindow};
use crate::window::{Form, Layout, Outline, least_skew};
use crate::{Error, Result};

/// Errors quote their line from `shown`, which is the source or nothing.
pub fn config(source: &str, shown: &str) -> Result<Config> {
    let document = reader::parse(source)?;
    let root = Value::root(shown, &document);
    // A newer format may have keys that this one lacks, so its version is the error to give.
    if let Some(version) = root.peek("version") {
        version.checked(files::check_version("file", version.whole(0)?, VERSION))?;
    }
    let top = root.table("")?;
    let Some(constraint) = top.read("constraint", constraint::read)? else {
        bail!(
            Input,
            "there is no [constraint] table. `bitstuff init kings` prints a config to start from."
        );
    };
    let mut config = Config::new(constraint);
    config.warnings = warnings(&top.table("constraint")?, &["forbidden", "allowed", "tile"]);
    config.warnings.extend(constraint::warn_of_layers(config.constraint()));
    read_encoder(&mut config, &top.table("encoder")?)?;
    read_other_tables(&mut config, &top)?;
    config.recorded = top.read("result", Recorded::read)?;
    Ok(config)
}

/// Reads more tables into a config.
pub fn amend(config: &mut Config, source: &str) -> Result<()> {
    let document = reader::parse(source)?;
    let top = Value::root("", &document).table("")?;
    if let Some(key) = ["version", "constraint", "result"].iter().find(|key| top.get(key).is_some())
    {
        bail!(Input, "`{key}` cannot be changed. Start from a new config.");
    }
    top.read("encoder", |table| read_encoder(config, &table.table("encoder")?))?;
    read_other_tables(config, &top)
}

fn read_encoder(config: &mut Config, table: &Table) -> Result<()> {
    let given = &mut config.given;
    let dimension = given.constraint.dimension();
    given.scheme = scheme::read(table, &given.constraint)?;
    given.stated = scheme::stated(table);
    given.neighbors = table.read("neighbors", |value| neighbors(value, dimension))?;
    given.rules = table.read("coins", |value| coins(value, given))?.unwrap_or_default();
    given.contexts = table.read("neighbors", |value| value.checked(contexts(given)))?.flatten();
    table.read("coins", |value| match_coins(value, given))?;
    given.max_coins = table.read("max_coins", |value| value.whole(1))?;
    config.warnings.extend(warnings(table, &["neighbors", "also_forbidden"]));
    config.recorded = None;
    Ok(())
}

/// Whatever they leave out stays as it is.
fn read_other_tables(config: &mut Config, top: &Table) -> Result<()> {
    let given = &mut config.given;
    if let Some(table) = top.get("window") {
        given.window = window(table, &given.neighbors_or_least(), given.constraint.dimension())?;
    }
    let search_table = top.table("search")?;
    given.grow = search_table.read("grow", Value::flag)?.unwrap_or(given.grow);
    if let Some(table) = top.get("upper") {
        config.frame = upper::read(&table.table("upper")?, &given.constraint)?;
    }
    config.search = search(&search_table, config.search)?;
    config.lp = lp(&top.table("lp")?, config.lp)?;
    Ok(())
}

/// Of the pictures under these keys.
fn warnings(table: &Table, keys: &[&str]) -> Vec<String> {
    const MOST_SHOWN: usize = 5;
    let values = keys.iter().filter_map(|key| table.get(key));
    let pictures = values.flat_map(|value| value.texts().unwrap_or_default());
    pictures.filter_map(|(_, text)| picture::warn_of_empty_rows(text)).take(MOST_SHOWN).collect()
}

/// The neighbors, in raster order.
fn neighbors(value: Value, dimension: usize) -> Result<Vec<Cell>> {
    if let Some(drawing) = value.inner.as_str() {
        let marks = picture::parse(drawing).or_else(|cause| value.refuse(cause))?;
        let (cells, others): (Vec<_>, Vec<_>) =
            marks.into_iter().partition(|&(_, mark)| mark == '#');
        let [(origin, 'o' | 'O')] = others[..] else {
            return value.refuse("a picture of neighbors has one \"o\" for the cell being written, \"#\" for each neighbor, and \".\" elsewhere");
        };
        return Ok(cells.into_iter().map(|(cell, _)| cell - origin).collect());
    }
    let mut listed = cells(value, dimension, ", or a picture such as \".###/##o.\"")?;
    listed.sort();
    Ok(listed)
}

/// `None` if the neighbors have a dead end that the search may mend.
fn contexts(given: &Given) -> Result<Option<Arc<Contexts>>> {
    match Contexts::unless_dead_end(&given.scheme, &given.neighbors_or_least(), &Limits::at_hand())?
    {
        Ok(contexts) => Ok(Some(Arc::new(contexts))),
        Err(_) if given.leaves_pruning() => Ok(None),
        Err(dead_end) => Err(dead_end.error),
    }
}

fn coins(value: Value, given: &Given) -> Result<Vec<Rule>> {
    let Some(items) = value.list().map(Vec::from_iter) else {
        return value.expected("a list of tables, each under the header [[encoder.coins]]");
    };
    let rule = |item: &Value| {
        let table = item.table("[encoder.coins]")?;
        let listed = |key| {
            let texts = table.read(key, |list| match list.texts()? {
                _ if given.neighbors.is_none() => list.refuse(
                    "contexts need `neighbors` under [encoder], to say which cells they list",
                ),
                texts if texts.is_empty() => {
                    list.refuse(format!("`{key}` is empty. List some contexts, or remove it."))
                }
                texts => Ok(texts.into_iter().map(|(_, text)| text.to_owned()).collect()),
            });
            texts.map(Option::unwrap_or_default)
        };
        let weights = table.read("p", |p| weights(p, given.scheme.working().alphabet()))?;
        Ok(Rule { contexts: listed("contexts")?, flipped: listed("flipped")?, weights })
    };
    items.iter().map(rule).collect()
}

/// Checks that each listed coin has contexts to take.
fn match_coins(value: Value, given: &Given) -> Result<()> {
    let items: Vec<Value> = value.list().into_iter().flatten().collect();
    match given.contexts.as_ref().map(|contexts| rules::apply(contexts, &given.rules)) {
        Some(Err(mismatch)) => Err(items[mismatch.rule].blame(mismatch)),
        None if items.len() > 1 => {
            items[1].refuse("coin 2 matches no free context, since coin 1 takes them all")
        }
        _ => Ok(()),
    }
}

fn weights(p: Value, alphabet: usize) -> Result<Vec<f64>> {
    match p.list() {
        Some(items) => p.checked(rules::checked_weights(
            &items.map(Value::number).collect::<Result<Vec<_>>>()?,
            alphabet,
        )),
        None if alphabet > 2 => {
            p.expected(&format!("a list of {alphabet} probabilities, one for each symbol"))
        }
        None => match p.number()? {
            one @ 0.0..=1.0 => Ok(vec![1.0 - one, one]),
            _ => p.expected("from 0 to 1"),
        },
    }
}

fn window(value: Value, neighbors: &[Cell], dimension: usize) -> Result<Option<GivenWindow>> {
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

fn named<T: std::str::FromStr<Err = Error>>(value: Value) -> Result<T> {
    value.checked(value.text()?.parse())
}

fn search(table: &Table, before: SearchSettings) -> Result<SearchSettings> {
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

fn lp(table: &Table, before: LpSettings) -> Result<LpSettings> {
    let tolerance = table
        .read("tolerance", |value| value.checked(LpSettings::check_tolerance(value.number()?)))?;
    let solver = table.read("solver", named)?.unwrap_or(before.solver);
    Ok(LpSettings { solver, tolerance: tolerance.unwrap_or(before.tolerance), ..before })
}
