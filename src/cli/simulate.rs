//! `bitstuff simulate`

use std::path::PathBuf;

use serde_json::{Map, json};

use super::line::Line;
use super::output::{Output, fields};
use super::pages::{PageOptions, what_fits};
use super::{inputs, names};
use crate::base::text::count;
use crate::config::quantities;
use crate::{Result, Simulation, Stop};

/// Estimate an encoder's rate, its densities and what fits a page, by Monte Carlo
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bitstuff simulate results/kings/best.toml --cells 1e8")]
pub struct Simulate {
    /// A saved encoder, or a config with neighbors and coins
    #[arg(value_parser = inputs::source())]
    encoder: PathBuf,
    /// About how many cells to count
    #[arg(long, value_name = "N", default_value = "5e7", value_parser = quantities::count)]
    cells: u64,
    /// The seed of the tosses
    #[arg(long, value_name = "N", default_value = "0")]
    seed: u64,
    #[command(flatten)]
    pages: PageOptions,
}

impl Simulate {
    pub fn run(self) -> Result<Output> {
        let encoder = names::encoder(&self.encoder)?;
        let _line = Line::new("simulating");
        let pages = self.pages.of(&encoder)?;
        let (Simulation { rate, standard_error, cells }, densities) =
            encoder.simulate_with_densities(self.cells, self.seed, &Stop::default())?;
        let width = densities.iter().map(|(picture, _)| picture.len()).max().unwrap_or(0);
        let line =
            |(picture, density): &(String, f64)| format!("\n    {picture:width$}  {density:.6}");
        let mut words = format!(
            "rate {rate:.6} ± {standard_error:.6} bits per cell\nThis is an estimate from {} cells, with one standard error, and no bound.\n\n\
             Densities, as occurrences for each cell:{}",
            count(cells),
            String::from_iter(densities.iter().map(line))
        );
        let densities =
            Map::from_iter(densities.into_iter().map(|(picture, own)| (picture, json!(own))));
        let mut json = json!({ "rate": rate, "standard_error": standard_error, "cells": cells, "densities": densities });
        if let Some((lines, more)) = pages.map(|pages| what_fits(&pages, Some(rate))) {
            words += &format!("\n\n{}", fields(&lines));
            more.into_iter().for_each(|(key, value)| json[key] = value);
        }
        Ok(Output::new(words, json))
    }
}
