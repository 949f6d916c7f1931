//! The LP for any coins, and the bounds that LPs give.

use std::sync::Arc;

use bitstuff::{AnyCertificate, Stop};
use pyo3::prelude::*;

use crate::certificate::Certificate;
use crate::encoder::Encoder;
use crate::job;

#[pyclass(frozen, module = "bitstuff._native")]
pub struct CoinLp {
    pub lp: Arc<bitstuff::CoinLp>,
    pub threads: Option<usize>,
}

impl CoinLp {
    fn run<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&bitstuff::CoinLp, &Stop) -> bitstuff::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let lp = Arc::clone(&self.lp);
        job::run_on(py, self.threads, move |stop| work(&lp, stop))
    }
}

#[pymethods]
impl CoinLp {
    fn patterns(&self) -> u64 {
        self.lp.patterns()
    }

    fn highs_failure(&self) -> Option<&str> {
        self.lp.highs_failure()
    }

    fn template(&self) -> Encoder {
        Encoder::new(self.lp.template().clone(), Some(self.lp.outline().clone()))
    }

    fn encoder(&self, p: Vec<f64>) -> PyResult<Encoder> {
        let encoder = self.lp.template().with_coins(&p).map_err(job::exception)?;
        Ok(Encoder::new(encoder, Some(self.lp.outline().clone())))
    }

    fn lower(&self, py: Python, p: Vec<f64>) -> PyResult<LowerBound> {
        self.run(py, move |lp, stop| lp.lower(&p, stop).map(Into::into))
    }

    fn upper(&self, py: Python, p: Vec<f64>) -> PyResult<f64> {
        self.run(py, move |lp, stop| lp.upper(&p, stop))
    }

    fn gradient(&self, py: Python, p: Vec<f64>) -> PyResult<Vec<f64>> {
        self.run(py, move |lp, stop| lp.gradient(&p, stop))
    }

    fn lp_min_of_each(&self, py: Python, batch: Vec<Vec<f64>>) -> PyResult<Vec<f64>> {
        self.run(py, move |lp, stop| lp.lp_min_of_each(&batch, stop))
    }
}

#[pyclass(frozen, module = "bitstuff._native")]
#[derive(Clone)]
pub struct LowerBound {
    bound: Arc<bitstuff::LowerBound>,
    #[pyo3(get)]
    claim: f64,
}

/// The claim takes a parallel pass, so this belongs in a job.
impl From<bitstuff::LowerBound> for LowerBound {
    fn from(bound: bitstuff::LowerBound) -> Self {
        Self { claim: bound.claim(), bound: Arc::new(bound) }
    }
}

#[pymethods]
impl LowerBound {
    fn patterns(&self) -> u64 {
        self.bound.patterns()
    }

    fn estimated_error(&self) -> Option<f64> {
        self.bound.estimated_error()
    }

    fn why_zero(&self) -> Option<&str> {
        self.bound.why_zero()
    }

    fn encoder(&self) -> Encoder {
        Encoder::new(self.bound.encoder().clone(), Some(self.bound.outline().clone()))
    }

    fn certificate(&self, py: Python, threads: Option<usize>) -> PyResult<Certificate> {
        let bound = Arc::clone(&self.bound);
        job::run_on(py, threads, move |_| {
            Ok(AnyCertificate::Lower(bitstuff::Certificate::new(&bound)?).into())
        })
    }
}
