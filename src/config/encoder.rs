//! Reading the `[encoder]` table.

use std::sync::Arc;

use super::cells::cells;
use super::reader::{Table, Value};
use super::{Config, scheme};
use crate::Result;
use crate::base::limits::Limits;
use crate::encoder::Contexts;
use crate::encoder::rules::{self, Rule};
use crate::grid::{Cell, picture};
use crate::tune::Given;

pub fn read(config: &mut Config, table: &Table) -> Result<()> {
    let given = &mut config.given;
    let dimension = given.constraint.dimension();
    given.scheme = scheme::read(table, &given.constraint)?;
    given.stated = scheme::stated(table);
    given.neighbors = table.read("neighbors", |value| neighbors(value, dimension))?;
    given.rules = table.read("coins", |value| coins(value, given))?.unwrap_or_default();
    given.contexts = table.read("neighbors", |value| value.checked(contexts(given)))?.flatten();
    table.read("coins", |value| match_coins(value, given))?;
    given.max_coins = table.read("max_coins", |value| value.whole(1))?;
    config.warnings.extend(table.warnings(&["neighbors", "also_forbidden"]));
    config.recorded = None;
    Ok(())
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
