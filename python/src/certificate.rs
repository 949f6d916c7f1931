//! Certificates of either side, and what they prove.

use std::path::PathBuf;
use std::sync::Arc;

use bitstuff::{AnyCertificate, Error};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::constraint::Constraint;
use crate::job;

#[pyclass(frozen, module = "bitstuff._native")]
pub struct Certificate {
    certificate: Arc<AnyCertificate>,
}

impl From<AnyCertificate> for Certificate {
    fn from(certificate: AnyCertificate) -> Self {
        Self { certificate: Arc::new(certificate) }
    }
}

#[pymethods]
impl Certificate {
    #[staticmethod]
    fn load(py: Python, path: PathBuf) -> PyResult<Self> {
        job::run(py, move |_| AnyCertificate::load(path).map(Into::into))
    }

    #[staticmethod]
    fn from_bytes(py: Python, contents: PyBackedBytes) -> PyResult<Self> {
        job::run(py, move |_| AnyCertificate::from_bytes(&contents).map(Into::into))
    }

    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        let certificate = Arc::clone(&self.certificate);
        job::run(py, move |_| certificate.save(path))
    }

    fn to_bytes(&self, py: Python) -> PyResult<Vec<u8>> {
        let mut contents = Vec::new();
        py.detach(|| self.certificate.write(&mut contents))?;
        Ok(contents)
    }
}

#[pyclass(frozen, module = "bitstuff._native")]
pub struct Interval {
    interval: bitstuff::Interval,
}

#[pymethods]
impl Interval {
    fn constraint(&self) -> Constraint {
        self.interval.constraint().into()
    }

    fn lower_bound(&self) -> Option<&str> {
        self.interval.lower_bound()
    }

    fn upper_bound(&self) -> Option<&str> {
        self.interval.upper_bound()
    }

    fn nats(&self) -> [Option<String>; 2] {
        self.interval.nats()
    }

    fn growth_constant(&self) -> [Option<String>; 2] {
        self.interval.growth_constant()
    }

    fn statement(&self) -> String {
        format!("{:#}", self.interval)
    }
}

#[pyfunction]
pub fn best_certificates(folder: PathBuf) -> PyResult<Vec<PathBuf>> {
    bitstuff::internal::best_certificates(&folder).map_err(job::exception)
}

#[pyfunction]
pub fn verify(
    py: Python,
    certificates: Vec<PyRef<Certificate>>,
    threads: Option<usize>,
) -> PyResult<Interval> {
    let certificates: Vec<_> =
        certificates.iter().map(|one| Arc::clone(&one.certificate)).collect();
    job::run_on(py, threads, move |_| {
        let theorems = certificates.iter().map(|certificate| certificate.verify());
        let together = theorems.reduce(|one, other| bitstuff::Interval::of(one?, other?));
        let none = || Err(Error::Input("give a certificate to verify".to_owned()));
        together.unwrap_or_else(none).map(|interval| Interval { interval })
    })
}
