//! Upper bounds on capacity, and intervals.

mod bounds;
mod brute_force;
mod certificates;
mod runs;

use bitstuff::{Config, Side, UpperBound, UpperCertificate};
use serde_json::Value;

use crate::support::Scratch;

/// The bound that a search of a config finds from above.
fn found(config: &str) -> UpperBound {
    let mut config: Config = config.parse().unwrap();
    config.search.side = Side::Upper;
    config.find().unwrap().upper.unwrap()
}

/// The bound, once its certificate is seen to prove just that.
fn proved(bound: &UpperBound) -> f64 {
    let theorem = UpperCertificate::new(bound).unwrap().verify().unwrap();
    assert!(theorem.constraint().forbidden() == bound.constraint().forbidden());
    assert_eq!(theorem.upper_bound().parse::<f64>().unwrap(), bound.value());
    bound.value()
}

fn certificate(bound: &UpperBound) -> Value {
    let scratch = Scratch::new();
    UpperCertificate::new(bound).unwrap().save(scratch.path("c")).unwrap();
    serde_json::from_slice(&scratch.read("c")).unwrap()
}
