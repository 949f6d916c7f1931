//! `bitstuff bound`

use std::path::PathBuf;

use serde_json::json;

use super::line::Line;
use super::output::{self, Output, fields, note};
use super::{Common, inputs, names, summary};
use crate::base::draft::Draft;
use crate::config::quantities;
use crate::{Certificate, Lp, LpSettings, Result, Solver};

/// Bound a fixed encoder's rate from below and above
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  bitstuff bound results/kings/best.toml --certificate kings.cert"
)]
pub struct Bound {
    /// A saved encoder, or a config with neighbors, coins and a window
    #[arg(value_parser = inputs::source())]
    file: PathBuf,
    /// auto, highs or sweep [default: the file's]
    #[arg(long, value_name = "S")]
    solver: Option<Solver>,
    /// How far from the LP's optimum a bound aims to be [default: the file's, or 1e-7]
    #[arg(long, value_name = "X", value_parser = tolerance)]
    tolerance: Option<f64>,
    /// Anneal once. That is some times faster, and may miss the tolerance without saying so
    #[arg(long)]
    once: bool,
    /// Skip lp_max
    #[arg(long)]
    min_only: bool,
    /// Also write the LP for lp_min in MPS format
    #[arg(long, value_name = "X.mps", value_parser = inputs::target())]
    export: Option<PathBuf>,
    /// Also write a certificate of lp_min
    #[arg(long, value_name = "PATH", value_parser = inputs::target())]
    certificate: Option<PathBuf>,
}

fn tolerance(text: &str) -> Result<f64> {
    LpSettings::check_tolerance(quantities::number(text)?)
}

impl Bound {
    pub fn run(self, common: Common) -> Result<Output> {
        let config = names::config_of_encoder(&self.file)?;
        let encoder = config.encoder().map_err(|error| error.in_file(&self.file))?;
        let window = config.required_outline().map_err(|error| error.in_file(&self.file))?;
        let settings = LpSettings {
            solver: self.solver.unwrap_or(config.lp.solver),
            tolerance: self.tolerance.unwrap_or(config.lp.tolerance),
            confirm: !self.once,
            max_memory: common.max_memory,
        };
        let draft = |path: &PathBuf| {
            output::require_distinct(path, &[&self.file]).and_then(|()| Draft::new(path))
        };
        let export = self.export.as_ref().map(draft).transpose()?;
        let certificate = self.certificate.as_ref().map(draft).transpose()?;
        let is_piped = export.iter().chain(&certificate).any(Draft::is_standard_output);

        let line = Line::new("solving");
        let lp = Lp::on(&encoder, &window, &settings)?;
        if let Some(draft) = export {
            lp.export(draft)?;
        }
        let lower = lp.lower()?;
        if let Some(draft) = certificate {
            Certificate::new(&lower)?.save_as(draft)?;
        }
        let upper = (!self.min_only).then(|| lp.upper()).transpose()?;
        drop(line);

        lp.highs_failure().into_iter().for_each(|failure| note(format!("warning: {failure}")));
        let solver = if lp.highs_failure().is_some() { Solver::Sweep } else { lp.solver() };
        lower.why_zero().into_iter().for_each(|why| note(format!("note: {why}")));
        if let Some(error) = lower.estimated_error().filter(|&error| error > settings.tolerance) {
            note(format!(
                "warning: the tolerance of {:e} was not reached. lp_min is a true bound, and may be about {error:.0e} below the LP's optimum.",
                settings.tolerance
            ));
        }
        let json = json!({
            "lp_min": lower.claim(),
            "lp_max": upper.map(output::upper),
            "estimated_error": lower.estimated_error(),
            "coins": encoder.coin_count(),
            "patterns": lp.patterns(),
            "solver": solver.to_string(),
        });
        let mut lines = summary::stored_in_other_units(Some(lower.claim()), None);
        lines.push(("solver", solver.to_string()));
        let words = summary::describe(&lower, upper, false)? + &fields(&lines);
        Ok(Output::new(words, json).aside_if(is_piped))
    }
}
