//! Graphs, periods and labels, and encoders with states.

mod arrays;
mod certificates;
mod counts;
mod covers;
mod model;
mod refusals;
mod room;

use bitstuff::{Certificate, Config, Constraint, LowerBound, Side, UpperCertificate};

/// The config of a `[constraint]` table's keys, and of any tables after them.
#[track_caller]
fn config(keys: &str) -> Config {
    format!("[constraint]\n{keys}\n").parse().unwrap_or_else(|error| panic!("{keys}: {error}"))
}

#[track_caller]
fn stated(keys: &str) -> Constraint {
    config(keys).constraint().clone()
}

/// The best encoder of a search that may choose its scan and its cover, if it finds one.
fn searched(mut config: Config, evaluations: u64) -> Option<LowerBound> {
    config.search.any_scan = true;
    config.search.max_evaluations = Some(evaluations);
    config.search.max_patterns.get_or_insert(3000);
    Some(config.run().ok()?.best)
}

#[track_caller]
fn proved(bound: &LowerBound) -> f64 {
    Certificate::new(bound).unwrap().verify().unwrap().lower_bound().parse().unwrap()
}

/// The certificate of a short search from above, if it finds one.
fn from_above(mut config: Config) -> Option<UpperCertificate> {
    (config.search.side, config.search.any_scan) = (Side::Upper, true);
    (config.search.max_patterns, config.search.max_evaluations) = (Some(3000), Some(2000));
    Some(UpperCertificate::new(&config.find().ok()?.upper?).unwrap())
}

#[track_caller]
fn proved_above(certificate: &UpperCertificate) -> f64 {
    certificate.verify().unwrap().upper_bound().parse().unwrap()
}
