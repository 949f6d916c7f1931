//! What makes one problem differ from another. Budgets, the side, comments and spelling do not.

use serde::{Deserialize, Serialize};

use crate::config::{Config, cover, statement};
use crate::encoder::rules;
use crate::grid::listed;
use crate::tune::Given;

/// Each key of a config that is part of the problem, with its value in one fixed form.
///
/// Stored runs hold these, so no form may ever change. A key that is missing counts as left out.
/// So a new key must read as left out at its default, and then older runs still match.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Fingerprint {
    pub entries: Vec<(String, String)>,
}

const LEFT_OUT: &str = "left out";

/// A key whose value differs between two problems.
pub struct Change<'a> {
    pub key: &'a str,
    pub old: &'a str,
    pub new: &'a str,
}

impl Fingerprint {
    pub fn of(config: &Config) -> Self {
        let (given, constraint) = (&config.given, config.constraint());
        let shown = |value: Option<String>| value.unwrap_or_else(|| LEFT_OUT.to_owned());
        let dimension = constraint.dimension();
        let keys = config.outline().map_or(Vec::new(), |window| window.keys(dimension));
        let among = |keys: &[(&str, String)], wanted: &str| {
            shown(keys.iter().find(|(key, _)| *key == wanted).map(|(_, value)| value.clone()))
        };
        let of_window = |wanted| among(&keys, wanted);
        let of_upper = |wanted| among(&config.frame.keys(dimension), wanted);
        let of_scheme = |wanted, is_stated: bool, default: &str| {
            let found = given.scheme.keys().into_iter().find(|(key, _)| *key == wanted);
            shown(is_stated.then(|| found.map_or(default.to_owned(), |(_, value)| value)))
        };
        let patterns = constraint.forbidden().join(", ");
        let mut rules = statement::rules(&constraint.description());
        rules.extend(statement::weights(&constraint.weights()));
        let of_constraint = |wanted| among(&rules, wanted);
        let cover = given.scheme.cover().map_or("false".to_owned(), |own| {
            let table = cover::Written(own).to_string();
            format!(
                "{} states, with checksum {:08x}",
                own.meanings.len(),
                crc32fast::hash(table.as_bytes())
            )
        });
        let entries = [
            (
                "constraint",
                format!("{} symbols without [{patterns}]", constraint.everywhere().alphabet()),
            ),
            ("constraint.graph", of_constraint("graph")),
            ("constraint.rows", of_constraint("rows")),
            ("constraint.columns", of_constraint("columns")),
            ("constraint.layers", of_constraint("layers")),
            ("constraint.blocks", of_constraint("blocks")),
            ("constraint.labels", of_constraint("labels")),
            ("constraint.period", of_constraint("period")),
            ("constraint.at", of_constraint("at")),
            ("constraint.weights", of_constraint("weights")),
            ("constraint.dimension", shown((dimension > 2).then(|| dimension.to_string()))),
            ("constraint.tile", shown(constraint.given_tile().map(ToString::to_string))),
            (
                "encoder.neighbors",
                shown(given.neighbors.as_ref().map(|neighbors| listed(neighbors, dimension))),
            ),
            ("encoder.scan", of_scheme("scan", given.stated.scan, "rows")),
            ("encoder.classes", of_scheme("classes", given.stated.classes, "single symbols")),
            ("encoder.also_forbidden", of_scheme("also_forbidden", given.stated.pruning, "[]")),
            ("encoder.cover", shown(given.stated.cover.then_some(cover))),
            ("encoder.max_coins", shown(given.max_coins.map(|most| most.to_string()))),
            (
                "encoder.coins",
                format!(
                    "{} listed, with checksum {:08x}",
                    given.rules.len(),
                    coins_checksum(given)
                ),
            ),
            ("window.r", of_window("r")),
            ("window.s", of_window("s")),
            ("window.strip", of_window("strip")),
            ("window.t", of_window("t")),
            ("window.interior", of_window("interior")),
            ("window.shifts", of_window("shifts")),
            ("upper.scan", of_upper("scan")),
            ("upper.size", of_upper("size")),
            ("upper.cell", of_upper("cell")),
            ("upper.tests", of_upper("tests")),
            ("search.method", config.search.method.to_string()),
            ("search.seed", config.search.seed.to_string()),
            ("search.grow", shown(given.grow.then(|| true.to_string()))),
            ("lp.solver", config.lp.solver.to_string()),
            ("lp.tolerance", format!("{:e}", config.lp.tolerance)),
        ];
        Self { entries: entries.into_iter().map(|(key, value)| (key.to_owned(), value)).collect() }
    }

    pub fn value(&self, key: &str) -> &str {
        self.entries.iter().find(|(name, _)| name == key).map_or(LEFT_OUT, |(_, value)| value)
    }

    pub fn changes_from<'a>(&'a self, earlier: &'a Self) -> Vec<Change<'a>> {
        let mut changes: Vec<Change> = Vec::new();
        for (key, _) in self.entries.iter().chain(&earlier.entries) {
            let (old, new) = (earlier.value(key), self.value(key));
            if old != new && changes.iter().all(|change| change.key != key) {
                changes.push(Change { key, old, new });
            }
        }
        changes
    }
}

/// Contexts count by what they match, not by how they are written.
fn coins_checksum(given: &Given) -> u32 {
    let encoder =
        given.contexts.as_ref().and_then(|contexts| rules::apply(contexts, &given.rules).ok());
    let tosses: Option<Vec<(u32, bool)>> = encoder
        .map(|encoder| encoder.coins.tosses.iter().map(|toss| (toss.coin, toss.flipped)).collect());
    let starts: Vec<&Option<Vec<f64>>> = given.rules.iter().map(|rule| &rule.weights).collect();
    crc32fast::hash(&postcard::to_stdvec(&(tosses, starts)).expect("numbers can be serialized"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_that_an_older_run_lacks_is_a_change_only_if_it_is_set() {
        let now = Fingerprint::of(&"constraint.name = 'kings'".parse().unwrap());
        let mut older = now.clone();
        older.entries.retain(|(key, _)| key != "encoder.max_coins");
        assert!(now.changes_from(&older).is_empty() && older.changes_from(&now).is_empty());

        let set = "constraint.name = 'kings'\nencoder.max_coins = 2".parse().unwrap();
        let set = Fingerprint::of(&set);
        let [Change { key, old, new }] = set.changes_from(&older)[..] else { panic!() };
        assert_eq!([key, old, new], ["encoder.max_coins", "left out", "2"]);
    }
}
