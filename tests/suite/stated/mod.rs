//! Constraints as people state them, large alphabets, and counts with other edges.

mod alphabets;
mod edges;
mod expansions;
mod gallery;
mod refusals;

use std::collections::BTreeSet;

use bitstuff::{Config, Constraint};

/// The constraint of a `[constraint]` table's keys.
#[track_caller]
fn stated(keys: &str) -> Constraint {
    let config: Config = table(keys).parse().unwrap_or_else(|error| panic!("{keys}: {error}"));
    config.constraint().clone()
}

fn table(keys: &str) -> String {
    format!("[constraint]\n{keys}\n")
}

fn patterns(constraint: &Constraint) -> BTreeSet<String> {
    constraint.forbidden().into_iter().collect()
}

fn digit(symbol: usize) -> char {
    char::from_digit(symbol as u32, 36).unwrap()
}
