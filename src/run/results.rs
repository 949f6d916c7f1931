//! The files that a run is for: the best of each side, their certificates, and growth's steps.

use std::fs;

use super::folder::{BEST, CERTIFICATE, Folder, STEPS, UPPER, UPPER_CERTIFICATE};
use crate::certificate::{self, Certificate, UpperCertificate};
use crate::config::{Config, Recorded, upper, write};
use crate::search::State;
use crate::tune::Bounded;
use crate::upper::UpperBound;
use crate::{Error, Result};

pub struct Results<'a> {
    config: &'a Config,
    folder: &'a Folder,
    /// The bound of the last encoder and certificate that this process wrote.
    published: Option<f64>,
    published_upper: Option<f64>,
}

impl<'a> Results<'a> {
    pub fn new(config: &'a Config, folder: &'a Folder) -> Self {
        Self { config, folder, published: None, published_upper: None }
    }

    pub fn is_stale(&self, state: &State) -> bool {
        self.published != state.encoders.best.as_ref().map(Bounded::value)
    }

    /// Writes `best.toml` and its certificate, unless the file is better. It can be, after a
    /// resume from an older checkpoint.
    pub fn publish(&mut self, state: &State) -> Result<()> {
        let Some(best) = &state.encoders.best else { return Ok(()) };
        let bound = best.lower_bound(&self.config.given)?;
        let lp_max = state.encoders.lp_max.rate(self.config.constraint().alphabet());
        let recorded = Recorded::new(&bound, lp_max, state.evaluations);
        let path = self.folder.file(BEST);
        // It is asked twice, since without locks another process may write in between.
        let is_no_worse = || Recorded::peek(&path).is_none_or(|old| !old.beats(&bound));
        if self.is_stale(state) && is_no_worse() {
            Certificate::new(&bound)?.save(self.folder.file(CERTIFICATE))?;
        }
        if is_no_worse() {
            write::save(&path, &bound, self.config.lp, recorded)?;
            self.published = Some(best.value());
        }
        Ok(())
    }

    /// Writes `upper.cert` and its config, unless the file claims less.
    pub fn publish_upper(&mut self, state: &State) -> Result<()> {
        let is_new = |best: &&UpperBound| self.published_upper != Some(best.value());
        let Some(best) = state.upper().filter(is_new) else { return Ok(()) };
        let path = self.folder.file(UPPER_CERTIFICATE);
        if certificate::peek_claim(&path).is_none_or(|old| best.value() <= old) {
            UpperCertificate::new(best)?.save(path)?;
            upper::save(&self.folder.file(UPPER), best, self.config.lp)?;
        }
        self.published_upper = Some(best.value());
        Ok(())
    }

    pub fn keep_step(&self, step: &Bounded, state: &State) -> Result<()> {
        let steps = self.folder.file(STEPS);
        fs::create_dir_all(&steps).map_err(Error::writing(&steps))?;
        let bound = step.lower_bound(&self.config.given)?;
        let recorded = Recorded::new(&bound, None, state.evaluations);
        let path = steps.join(format!("{:03}.toml", state.encoders.steps));
        write::save(&path, &bound, self.config.lp, recorded)
    }
}
