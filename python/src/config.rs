//! Configs, through which Python states everything, so that it gets the command line's checks.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;

use crate::constraint::Constraint;
use crate::encoder::Encoder;
use crate::job;
use crate::lp::{CoinLp, LowerBound};

#[pyclass(frozen, module = "bitstuff._native")]
pub struct Config {
    pub config: bitstuff::Config,
}

#[pymethods]
impl Config {
    #[staticmethod]
    fn from_tables(py: Python, tables: String) -> PyResult<Self> {
        job::run(py, move |_| Ok(Self { config: bitstuff::Config::from_tables(&tables)? }))
    }

    #[staticmethod]
    fn load(py: Python, path: PathBuf) -> PyResult<Self> {
        job::run(py, move |_| Ok(Self { config: bitstuff::Config::load(path)? }))
    }

    fn with_tables(&self, py: Python, tables: String, max_memory: Option<u64>) -> PyResult<Self> {
        let mut config = self.config.clone();
        config.lp.max_memory = max_memory;
        job::run(py, move |_| Ok(Self { config: config.with_tables(&tables)? }))
    }

    fn warnings(&self) -> Vec<String> {
        self.config.warnings().to_vec()
    }

    fn constraint(&self) -> Constraint {
        self.config.constraint().into()
    }

    fn encoder(&self, py: Python) -> PyResult<Encoder> {
        let config = self.config.clone();
        job::run(py, move |_| Ok(Encoder::new(config.encoder()?, config.outline())))
    }

    /// The encoder's `lp_min`, and its `lp_max` unless `min_only`; and a warning if HiGHS failed.
    fn bound(
        &self,
        py: Python,
        min_only: bool,
        once: bool,
        threads: Option<usize>,
    ) -> PyResult<(LowerBound, Option<f64>, Option<String>)> {
        let config = self.confirming(!once);
        job::run_on(py, threads, move |stop| {
            let lp = config.fixed_lp()?.with_stop(stop);
            let lower = lp.lower()?.into();
            let upper = (!min_only).then(|| lp.upper()).transpose()?;
            Ok((lower, upper, lp.highs_failure().map(str::to_owned)))
        })
    }

    fn coin_lp(&self, py: Python, once: bool, threads: Option<usize>) -> PyResult<CoinLp> {
        let config = self.confirming(!once);
        job::run_on(py, threads, move |_| Ok(CoinLp { lp: Arc::new(config.coin_lp()?), threads }))
    }
}

impl Config {
    fn confirming(&self, confirm: bool) -> bitstuff::Config {
        let mut config = self.config.clone();
        config.lp.confirm = confirm;
        config
    }
}
