//! A search that Python watches, and what it finds.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use bitstuff::{Error, Progress};
use pyo3::prelude::*;

use crate::certificate::Certificate;
use crate::config::Config;
use crate::job::{self, Job, locked};
use crate::lp::LowerBound;

#[pyclass(module = "bitstuff._native")]
pub struct Search {
    /// It ends with `None` if it is stopped before it has a bound.
    job: Job<Option<Findings>>,
    progress: Arc<Mutex<Progress>>,
    #[pyo3(get)]
    has_ended: bool,
    #[pyo3(get)]
    findings: Option<Findings>,
}

#[pymethods]
impl Search {
    #[staticmethod]
    fn start(
        config: &Config,
        out: Option<PathBuf>,
        restart: bool,
        threads: Option<usize>,
    ) -> PyResult<Self> {
        let mut config = config.config.clone();
        bitstuff::internal::use_every_method(&mut config);
        let progress = Arc::<Mutex<Progress>>::default();
        let latest = Arc::clone(&progress);
        let job = Job::start(threads, move |stop| {
            let watch = |now| *locked(&latest) = now;
            let found = match out {
                Some(folder) => config.find_in(folder, restart, stop, watch),
                None => config.find_watched(stop, watch),
            };
            match found {
                Err(Error::Stopped) => Ok(None),
                found => Ok(Some(found?.into())),
            }
        })?;
        Ok(Self { job, progress, has_ended: false, findings: None })
    }

    /// Waits a moment for the end.
    fn wait(&mut self, py: Python) -> PyResult<()> {
        if let Some(outcome) = self.job.wait(py) {
            self.has_ended = true;
            self.findings = outcome.map_err(job::exception)?;
        }
        Ok(())
    }

    fn stop(&self) {
        self.job.stop.request();
    }

    /// `lp_min`, the bounds on the capacity, the evaluations, and all that in words.
    fn progress(&self) -> (Option<f64>, Option<f64>, Option<f64>, u64, String) {
        let now = *locked(&self.progress);
        (now.lp_min, now.lower_bound, now.upper_bound, now.evaluations, now.to_string())
    }
}

#[pyclass(frozen, get_all, module = "bitstuff._native")]
#[derive(Clone)]
pub struct Findings {
    lower: Option<LowerBound>,
    lp_max: Option<f64>,
    lp_max_is_cut_short: bool,
    bounds: Bounds,
    gap_met: Option<bool>,
    evaluations: u64,
    status: &'static str,
    warnings: Vec<String>,
}

impl From<bitstuff::Findings> for Findings {
    fn from(found: bitstuff::Findings) -> Self {
        Self {
            bounds: Bounds { found: Arc::new(found.clone()) },
            lower: found.lower.map(Into::into),
            lp_max: found.lp_max,
            lp_max_is_cut_short: found.lp_max_is_cut_short,
            gap_met: found.gap_met,
            evaluations: found.evaluations,
            status: found.reason.status(),
            warnings: found.warnings.into_iter().chain(found.why_zero).collect(),
        }
    }
}

/// The best bound on each side, by any method.
#[pyclass(frozen, module = "bitstuff._native")]
#[derive(Clone)]
pub struct Bounds {
    found: Arc<bitstuff::Findings>,
}

#[pymethods]
impl Bounds {
    fn lower(&self) -> Option<f64> {
        self.found.lower_bound()
    }

    fn upper(&self) -> Option<f64> {
        self.found.upper_bound()
    }

    fn upper_method(&self) -> Option<&'static str> {
        self.found.upper_method()
    }

    /// The picture of the box, if the upper bound is from that.
    fn to_html(&self) -> String {
        let leads = |bound: &&bitstuff::UpperBound| Some(bound.value()) == self.upper();
        self.found.upper.as_ref().filter(leads).map(|bound| bound.to_html()).unwrap_or_default()
    }

    fn lower_certificate(&self, py: Python, threads: Option<usize>) -> PyResult<Certificate> {
        let found = Arc::clone(&self.found);
        job::run_on(py, threads, move |_| present(found.lower_certificate()?))
    }

    fn upper_certificate(&self, py: Python, threads: Option<usize>) -> PyResult<Certificate> {
        let found = Arc::clone(&self.found);
        job::run_on(py, threads, move |_| present(found.upper_certificate()?))
    }
}

fn present(certificate: Option<bitstuff::AnyCertificate>) -> bitstuff::Result<Certificate> {
    certificate.map(Into::into).ok_or_else(|| Error::Failed("that side has no bound".to_owned()))
}
