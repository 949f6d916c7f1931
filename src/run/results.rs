//! The files that a run is for: the best of each side, their certificates, and growth's steps.

use std::fs;

use super::folder::{
    BEST, CERTIFICATE, Folder, LOWER_CERTIFICATE, STEPS, UPPER, UPPER_CERTIFICATE,
};
use crate::certificate::{self, AnyCertificate, Certificate, UpperCertificate};
use crate::config::{Config, Recorded, upper, write};
use crate::search::State;
use crate::transfer::{Compared, TransferBound};
use crate::tune::Bounded;
use crate::upper::UpperBound;
use crate::{Error, Result};

pub struct Results<'a> {
    config: &'a Config,
    folder: &'a Folder,
    /// The bound of the last encoder and certificate that this process wrote.
    published: Option<f64>,
    /// Those of the last box, the last upper certificate, and the last lower one from transfer matrices.
    published_box: Option<f64>,
    published_upper: Option<f64>,
    published_lower: Option<f64>,
}

impl<'a> Results<'a> {
    pub fn new(config: &'a Config, folder: &'a Folder) -> Self {
        Self {
            config,
            folder,
            published: None,
            published_box: None,
            published_upper: None,
            published_lower: None,
        }
    }

    pub fn is_stale(&self, state: &State) -> bool {
        self.published != state.encoders.best.as_ref().map(Bounded::value)
    }

    /// Writes `best.toml` and its certificate, unless the file is better. It can be, after a
    /// resume from an older checkpoint.
    pub fn publish(&mut self, state: &State) -> Result<()> {
        let Some(best) = &state.encoders.best else { return Ok(()) };
        let bound = best.lower_bound(&self.config.given)?;
        let lp_max = state.encoders.lp_max.rate(self.config.constraint());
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

    /// Writes `upper.cert` for the best bound by any method, and the best box's config, unless the
    /// file claims less.
    pub fn publish_upper(&mut self, state: &State) -> Result<()> {
        let (least, by_box) = (state.upper_bound(), state.upper().map(UpperBound::value));
        let path = self.folder.file(UPPER_CERTIFICATE);
        if certificate::peek_claim(&path).is_some_and(|old| Some(old) < least) {
            return Ok(());
        }
        if let Some(best) = state.upper().filter(|_| by_box != self.published_box) {
            upper::save(&self.folder.file(UPPER), best, self.config.lp)?;
        }
        match (state.upper().filter(|_| by_box == least), &state.cylinders.best) {
            _ if least == self.published_upper => {}
            (Some(best), _) => UpperCertificate::new(best)?.save(path)?,
            (None, Some(best)) => self.certificate_of(best)?.save(path)?,
            (None, None) => {}
        }
        (self.published_upper, self.published_box) = (least, by_box);
        Ok(())
    }

    /// Writes `lower.cert` for the best bound by transfer matrices, unless the file claims more.
    pub fn publish_lower(&mut self, state: &State) -> Result<()> {
        let Some(best) = &state.strips.best else { return Ok(()) };
        let (claim, path) = (Some(best.claim()), self.folder.file(LOWER_CERTIFICATE));
        if claim != self.published_lower && claim >= certificate::peek_claim(&path) {
            self.certificate_of(best)?.save(path)?;
            self.published_lower = claim;
        }
        Ok(())
    }

    fn certificate_of(&self, compared: &Compared) -> Result<AnyCertificate> {
        let (constraint, compared) = (self.config.constraint().clone(), compared.clone());
        AnyCertificate::of_transfer(&TransferBound { constraint, compared })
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
