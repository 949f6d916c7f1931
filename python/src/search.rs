//! A search that Python watches, and what it finds.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use bitstuff::{AnyCertificate, Error, Progress, UpperCertificate};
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
        config.search.any_scan = true;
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

    /// `lp_min`, the upper bound, the evaluations, and all that in words.
    fn progress(&self) -> (Option<f64>, Option<f64>, u64, String) {
        let now = *locked(&self.progress);
        (now.lp_min, now.upper_bound, now.evaluations, now.to_string())
    }
}

#[pyclass(frozen, get_all, module = "bitstuff._native")]
#[derive(Clone)]
pub struct Findings {
    lower: Option<LowerBound>,
    lp_max: Option<f64>,
    lp_max_is_cut_short: bool,
    upper: Option<UpperBound>,
    evaluations: u64,
    status: &'static str,
    warnings: Vec<String>,
}

impl From<bitstuff::Findings> for Findings {
    fn from(found: bitstuff::Findings) -> Self {
        Self {
            lower: found.lower.map(Into::into),
            lp_max: found.lp_max,
            lp_max_is_cut_short: found.lp_max_is_cut_short,
            upper: found.upper.map(|bound| UpperBound { bound: Arc::new(bound) }),
            evaluations: found.evaluations,
            status: found.reason.status(),
            warnings: found.warnings.into_iter().chain(found.why_zero).collect(),
        }
    }
}

#[pyclass(frozen, module = "bitstuff._native")]
#[derive(Clone)]
pub struct UpperBound {
    bound: Arc<bitstuff::UpperBound>,
}

#[pymethods]
impl UpperBound {
    fn value(&self) -> f64 {
        self.bound.value()
    }

    fn to_html(&self) -> String {
        self.bound.to_html()
    }

    fn certificate(&self, py: Python) -> PyResult<Certificate> {
        let bound = Arc::clone(&self.bound);
        job::run(py, move |_| Ok(AnyCertificate::Upper(UpperCertificate::new(&bound)?).into()))
    }
}
