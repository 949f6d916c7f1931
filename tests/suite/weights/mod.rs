//! Weights on patterns, and bounds on the pressure.

mod bounds;
mod certificates;
mod encoders;
mod refusals;

use bitstuff::{
    AnyCertificate, Certificate, Config, Findings, Interval, Side, TransferBound, UpperCertificate,
};

/// The Ising model, where each pair of unlike neighbors has a weight.
fn ising(weight: f64) -> String {
    format!("weights = {{ 01 = {weight} }}\nsymmetries = ['rotations']")
}

/// The config of a `[constraint]` table's keys, and of any tables after them.
#[track_caller]
fn config(keys: &str) -> Config {
    format!("[constraint]\n{keys}\n").parse().unwrap_or_else(|error| panic!("{keys}: {error}"))
}

/// What a short search finds with every prover, in any scan and under any cover.
fn found(mut config: Config, max_patterns: u64) -> Findings {
    (config.search.side, config.search.transfer) = (Side::Both, Some(true));
    (config.search.any_scan, config.search.max_patterns) = (true, Some(max_patterns));
    config.search.max_evaluations.get_or_insert(20_000);
    config.lp.tolerance = 1e-6;
    config.find().unwrap()
}

/// What the certificates of each prover prove, from below and from above. The encoder's and the box's come first.
#[track_caller]
fn proved(found: &Findings) -> [Vec<f64>; 2] {
    let by_encoder = found
        .lower
        .iter()
        .map(|own| (AnyCertificate::Lower(Certificate::new(own).unwrap()), own.claim()));
    let by_box = found
        .upper
        .iter()
        .map(|own| (AnyCertificate::Upper(UpperCertificate::new(own).unwrap()), own.value()));
    let by_transfer =
        |own: &TransferBound| (AnyCertificate::of_transfer(own).unwrap(), own.value());
    let checked = |(certificate, claimed): (AnyCertificate, f64)| {
        let theorem: Interval = certificate.verify().unwrap();
        let bound = theorem.lower_bound().or(theorem.upper_bound()).unwrap();
        assert_eq!(bound.parse::<f64>().unwrap(), claimed);
        claimed
    };
    [
        by_encoder.chain(found.transfer_lower.iter().map(by_transfer)).map(checked).collect(),
        by_box.chain(found.transfer_upper.iter().map(by_transfer)).map(checked).collect(),
    ]
}
