//! `bitstuff verify`

use std::path::PathBuf;

use serde_json::json;

use super::output::Output;
use super::{Common, inputs, progress};
use crate::base::memory;
use crate::certificate::{AnyCertificate, Interval};
use crate::constraint::graph::LINES;
use crate::{Error, Result};

/// Prove bounds on capacity or pressure from certificates, in exact arithmetic
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bitstuff verify results/kings/best.cert\n  \
                        bitstuff verify results/kings/best.cert results/kings/upper.cert")]
pub struct Verify {
    /// Certificates from `search` or `bound --certificate`. One of each side proves an interval
    #[arg(required = true, value_name = "CERTIFICATE", value_parser = inputs::source())]
    certificates: Vec<PathBuf>,
}

impl Verify {
    pub fn run(self, common: Common) -> Result<Output> {
        let _line = progress::Line::new("checking");
        let memory = common.max_memory.unwrap_or_else(memory::available);
        let prove = |path: &PathBuf| {
            let named = |error: Error| {
                if self.certificates.len() > 1 { error.in_file(path) } else { error }
            };
            AnyCertificate::load_within(path, memory)?.verify_within(memory).map_err(named)
        };
        let mut proved = prove(&self.certificates[0])?;
        for path in &self.certificates[1..] {
            proved = Interval::of(proved, prove(path)?)?;
        }
        let stated = proved.constraint().description();
        let at = |rule: &crate::At| json!({ "phases": rule.phases, "forbidden": rule.forbidden });
        let mut json = json!({
            "lower_bound": proved.lower_bound(),
            "upper_bound": proved.upper_bound(),
            "alphabet": proved.constraint().alphabet(),
            "dimension": proved.constraint().dimension(),
            "forbidden": proved.constraint().forbidden(),
            "name": proved.constraint().builtin_name(),
            "nats": proved.nats(),
            "growth_constant": proved.growth_constant(),
        });
        if proved.constraint().is_weighted() {
            json["weights"] =
                stated.weights.iter().map(|(picture, own)| (picture, json!(own))).collect();
        }
        let graphs = LINES.into_iter().zip(stated.lines()).chain([("graph", &stated.graph)]);
        let others = [
            ("labels", json!(stated.labels)),
            ("period", json!(stated.period)),
            ("at", stated.at.iter().map(at).collect()),
        ];
        for (key, value) in graphs.map(|(key, edges)| (key, json!(edges))).chain(others) {
            if value != json!([]) {
                json[key] = value;
            }
        }
        Ok(Output::new(format!("Proved: {proved:#}"), json))
    }
}
