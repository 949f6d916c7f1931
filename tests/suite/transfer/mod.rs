//! Bounds from transfer matrices, and searches that end at a given width.

mod bounds;
mod certificates;
mod model;
mod runs;

use bitstuff::{AnyCertificate, Config, Findings, TransferBound};
use serde_json::Value;

/// What a search of both sides finds for a `[constraint]` table, with little spent on the encoder.
fn found(constraint: &str, max_patterns: u64) -> Findings {
    searched(constraint, &format!("max_patterns = {max_patterns}\n[lp]\ntolerance = 1e-4"))
}

/// The same where the encoder would meet the upper bound, and so end the search, at once.
fn found_unconverged(constraint: &str) -> Findings {
    searched(constraint, "max_patterns = 1000\nmax_evaluations = 4000\n[lp]\ntolerance = 1e-12")
}

fn searched(constraint: &str, settings: &str) -> Findings {
    let text =
        format!("[constraint]\n{constraint}\n[search]\nside = 'both'\ntransfer = true\n{settings}");
    text.parse::<Config>().unwrap().find().unwrap()
}

/// The bound, once its certificate is seen to prove just that.
#[track_caller]
fn proved(bound: &TransferBound) -> f64 {
    let theorem = AnyCertificate::of_transfer(bound).unwrap().verify().unwrap();
    assert_eq!(theorem.constraint().forbidden(), bound.constraint().forbidden());
    let claim = if bound.is_upper() { theorem.upper_bound() } else { theorem.lower_bound() };
    assert_eq!(claim.unwrap().parse::<f64>().unwrap(), bound.value());
    bound.value()
}

fn certificate(bound: &TransferBound) -> Value {
    let mut bytes = Vec::new();
    AnyCertificate::of_transfer(bound).unwrap().write(&mut bytes).unwrap();
    serde_json::from_slice(&bytes).unwrap()
}
