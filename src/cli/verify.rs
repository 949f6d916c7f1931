//! `bitstuff verify`

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::family::Gathered;
use super::line::Line;
use super::names::Names;
use super::output::Output;
use super::{Common, inputs};
use crate::certificate::{AnyCertificate, Interval};
use crate::constraint::graph::LINES;
use crate::run::overview::best_certificates;
use crate::{Error, Result};

/// Prove bounds on capacity or pressure from certificates, in exact arithmetic
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bitstuff verify results/kings results/nib\n  \
                        bitstuff verify results/kings/best.cert results/kings/upper.cert")]
pub struct Verify {
    /// The folders of searches or of families, or built-in names that have been searched, each for
    /// a theorem of its own. Or certificates, which prove one together
    #[arg(required = true, value_name = "RUN", value_parser = inputs::source())]
    given: Vec<PathBuf>,
    #[command(flatten)]
    names: Names,
}

impl Verify {
    pub fn run(self, common: Common) -> Result<Output> {
        let paths =
            self.given.iter().map(|one| self.names.path(one)).collect::<Result<Vec<_>>>()?;
        let (folders, files): (Vec<_>, Vec<_>) = paths.into_iter().partition(|path| path.is_dir());
        if folders.is_empty() {
            return prove(&files, common);
        }
        let of_folder = |folder: &Path| prove(&best_certificates(folder)?, common);
        let folders = self.names.folders(&folders)?;
        if !folders.are_several && files.is_empty() {
            return of_folder(&folders.paths[0]);
        }
        let mut gathered = Gathered::default();
        folders.paths.iter().for_each(|folder| gathered.add(folder, of_folder(folder)));
        files.first().into_iter().for_each(|first| gathered.add(first, prove(&files, common)));
        let places = folders.paths.iter().chain(files.first());
        let paragraphs = places.zip(&gathered.texts).map(|(place, theorem)| {
            let theorem = if theorem.is_empty() { "Nothing is proved." } else { theorem };
            format!("{}\n{theorem}\n\n", place.display())
        });
        let text = paragraphs.collect();
        Ok(gathered.with_text(text))
    }
}

/// What one or more certificates prove together.
fn prove(certificates: &[PathBuf], common: Common) -> Result<Output> {
    let (_line, memory) = (Line::new("checking"), common.memory());
    let of_file = |path: &PathBuf| {
        let named = |error: Error| if certificates.len() > 1 { error.in_file(path) } else { error };
        AnyCertificate::load_within(path, memory)?.verify_within(memory).map_err(named)
    };
    let mut proved = of_file(&certificates[0])?;
    for path in &certificates[1..] {
        proved = Interval::of(proved, of_file(path)?)?;
    }
    Ok(Output::new(format!("Proved: {proved:#}"), as_json(&proved)))
}

fn as_json(proved: &Interval) -> Value {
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
    json
}
