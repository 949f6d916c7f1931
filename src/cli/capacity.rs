//! `bitstuff capacity`

use std::path::PathBuf;

use serde_json::json;

use super::line::Line;
use super::names::Names;
use super::output::{self, Output, fields};
use super::{Common, inputs, summary};
use crate::base::rounding;
use crate::config::quantities;
use crate::{Result, Stop};

/// Bound and estimate a capacity or a pressure quickly, with no certificate
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bitstuff capacity kings")]
pub struct Capacity {
    /// A built-in name, a config or a saved encoder
    #[arg(value_name = "CONSTRAINT", value_parser = inputs::source())]
    file: PathBuf,
    #[command(flatten)]
    names: Names,
    /// The most states in a transfer matrix, and patterns on a box. More take longer, and give closer figures
    #[arg(long, value_name = "N", default_value = "1e6", value_parser = quantities::count)]
    max_states: u64,
}

impl Capacity {
    pub fn run(self, common: Common) -> Result<Output> {
        let constraint = self.names.constraint(&self.file)?;
        let _line = Line::new("widening the strips and the box");
        let found =
            constraint.capacity_within(self.max_states, common.memory(), &Stop::default())?;
        // A box has a side along every axis, and a strip is endless along one.
        let axes = constraint.dimension() - usize::from(found.method() != "test-coin");
        let source = match (found.method(), axes) {
            ("test-coin", _) => "from a test coin, on a box of",
            ("calkin-wilf", 1) => "Calkin and Wilf's, on a cylinder of circumference",
            ("calkin-wilf", _) => "Calkin and Wilf's, on a cylinder of cross-section",
            (_, 1) => "from a free strip of width",
            _ => "from a free prism of cross-section",
        };
        let settled = match found.spread {
            Some(spread) => format!("it moved by {spread:.1e} over the last three widths"),
            None => "too few widths fit to say how settled it is: raise --max-states".to_owned(),
        };
        let caveat = match constraint.labels() {
            _ if found.estimate == 0.0 && !constraint.is_weighted() => ", and no proof of 0",
            Some(_) => ", and too high if the labels do not tell the hidden symbols",
            None => "",
        };
        let mut lines = vec![
            ("constraint", constraint.title()),
            (
                "upper bound",
                format!(
                    "{}   {source} {:.axes$}",
                    rounding::upper(found.upper_bound),
                    found.section
                ),
            ),
            ("estimate", format!("{:.8}   no bound{caveat}; {settled}", found.estimate)),
        ];
        if let Some(lower) = found.lower_bound {
            lines.insert(
                1,
                (
                    "lower bound",
                    format!(
                        "{}   Calkin and Wilf's, from free strips",
                        rounding::stored_lower(lower)
                    ),
                ),
            );
        }
        if constraint.is_weighted() {
            lines.insert(1, ("quantity", "the pressure, in bits per cell".to_owned()));
        }
        let (least, most) =
            (found.lower_bound.map(rounding::stored_lower), rounding::upper(found.upper_bound));
        let estimate = lines.pop();
        lines.extend(
            summary::other_units(least.as_deref(), Some(&most)).into_iter().chain(estimate),
        );
        let json = json!({
            "lower_bound": found.lower_bound,
            "upper_bound": output::upper(found.upper_bound),
            "method": found.method(),
            "width": found.width,
            "section": found.section.sides.coordinates(axes),
            "estimate": found.estimate,
            "spread": found.spread,
        });
        Ok(Output::new(fields(&lines), json))
    }
}
