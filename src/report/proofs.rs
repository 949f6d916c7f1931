//! What a run's certificates prove as a report is written. No bound in its first table has another source.

use std::path::Path;

use super::claims::{Claim, Rounded};
use crate::base::error::bail;
use crate::certificate::{AnyCertificate, Interval};
use crate::run::folder::CERTIFICATE;
use crate::run::overview::best_certificates;
use crate::{Constraint, Result};

/// Each bound is the exact decimal that was proved.
#[derive(Default)]
pub struct Proved {
    /// The best by any method.
    pub lower: Option<String>,
    pub upper: Option<String>,
    /// The lower bound of the best encoder.
    pub rate: Option<String>,
    /// Why each other certificate proves nothing.
    pub faults: Vec<String>,
}

impl Proved {
    pub fn of(folder: &Path, constraint: &Constraint, memory: u64) -> Self {
        let mut proved = Self::default();
        let paths =
            best_certificates(folder).map_err(|error| proved.faults.push(error.to_string()));
        for path in paths.into_iter().flatten() {
            match theorem(&path, constraint, memory) {
                Ok(theorem) => proved.take(&theorem, path.ends_with(CERTIFICATE)),
                Err(error) => proved.faults.push(format!("the report leaves out a bound: {error}")),
            }
        }
        proved
    }

    fn take(&mut self, theorem: &Interval, is_of_encoder: bool) {
        let [lower, upper] =
            [theorem.lower_bound(), theorem.upper_bound()].map(|own| own.map(str::to_owned));
        if is_of_encoder {
            self.rate = lower.clone();
        }
        self.lower = self.lower.take().into_iter().chain(lower).max_by_key(|own| Claim::parse(own));
        self.upper = self.upper.take().into_iter().chain(upper).min_by_key(|own| Claim::parse(own));
    }

    /// The lower bound, the upper one and the rate.
    pub fn claims(&self) -> [Option<Claim>; 3] {
        [&self.lower, &self.upper, &self.rate].map(|own| Claim::parse(own.as_ref()?))
    }

    pub fn rounded(&self) -> Rounded {
        let [lower, upper, rate] = self.claims();
        Rounded::new(lower, upper, rate)
    }
}

fn theorem(path: &Path, constraint: &Constraint, memory: u64) -> Result<Interval> {
    let certificate = AnyCertificate::load_within(path, memory)?;
    let theorem = certificate.verify_within(memory).map_err(|error| error.in_file(path))?;
    if !theorem.constraint().is_same(constraint) {
        bail!(Rejected, "{} is about another constraint than its run", path.display());
    }
    Ok(theorem)
}
