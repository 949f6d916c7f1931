//! Encoders, each with the window that it came with.

use std::path::PathBuf;
use std::sync::Arc;

use bitstuff::{Outline, Simulation};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyByteArray;

use crate::constraint::{self, Constraint};
use crate::job;
use crate::pages::{self, Pages, Recovered};

type Simulated = (f64, f64, u64, Vec<(String, f64)>);

#[pyclass(frozen, module = "bitstuff._native")]
pub struct Encoder {
    encoder: Arc<bitstuff::Encoder>,
    window: Option<Outline>,
}

impl Encoder {
    pub fn new(encoder: bitstuff::Encoder, window: Option<Outline>) -> Self {
        Self { encoder: Arc::new(encoder), window }
    }
}

#[pymethods]
impl Encoder {
    fn constraint(&self) -> Constraint {
        self.encoder.constraint().into()
    }

    fn scan(&self) -> Vec<Vec<i32>> {
        self.encoder.scan()
    }

    fn classes(&self) -> Vec<Vec<u8>> {
        self.encoder.classes()
    }

    fn states(&self) -> Vec<String> {
        self.encoder.states()
    }

    fn also_forbidden(&self) -> Vec<String> {
        self.encoder.also_forbidden()
    }

    fn neighbor_cells(&self) -> Vec<Vec<i32>> {
        self.encoder.neighbor_cells()
    }

    fn coin_count(&self) -> usize {
        self.encoder.coin_count()
    }

    fn free_contexts(&self) -> Vec<String> {
        self.encoder.free_contexts()
    }

    fn coins_by_context(&self) -> Vec<f64> {
        self.encoder.coins_by_context()
    }

    fn to_toml(&self) -> String {
        self.encoder.to_toml(self.window.as_ref())
    }

    fn to_html(&self, py: Python) -> PyResult<String> {
        let (encoder, window) = (Arc::clone(&self.encoder), self.window.clone());
        job::run(py, move |_| encoder.to_html(window.as_ref()))
    }

    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        let (encoder, window) = (Arc::clone(&self.encoder), self.window.clone());
        job::run(py, move |_| encoder.save(path, window.as_ref()))
    }

    /// The array's sides and its symbols.
    fn encode<'py>(
        &self,
        py: Python<'py>,
        data: PyBackedBytes,
        section: Vec<usize>,
    ) -> PyResult<(Vec<usize>, Bound<'py, PyByteArray>)> {
        let encoder = Arc::clone(&self.encoder);
        let array = job::run(py, move |_| encoder.encode_slices(&data, &section))?;
        Ok((array.sides(), PyByteArray::new(py, array.symbols())))
    }

    fn decode(&self, py: Python, sides: Vec<usize>, symbols: PyBackedBytes) -> PyResult<Vec<u8>> {
        let encoder = Arc::clone(&self.encoder);
        job::run(py, move |_| encoder.decode(&constraint::array(&sides, &symbols)?))
    }

    fn pages(
        &self,
        py: Python,
        sides: Vec<usize>,
        size: Option<usize>,
        threads: Option<usize>,
    ) -> PyResult<Pages> {
        let encoder = Arc::clone(&self.encoder);
        job::run_on(py, threads, move |stop| {
            let usual = encoder.pages_until(&sides, stop)?;
            usual.with_size(size.unwrap_or(usual.size())).map(Pages)
        })
    }

    fn decode_pages(
        &self,
        streams: &Bound<PyAny>,
        paths: [Option<PathBuf>; 2],
        keep_going: bool,
        threads: Option<usize>,
    ) -> PyResult<Recovered> {
        pages::decode(Arc::clone(&self.encoder), streams, paths, keep_going, threads)
    }

    /// The rate, its standard error, the cells that were counted and the densities.
    fn simulate(
        &self,
        py: Python,
        cells: u64,
        seed: u64,
        threads: Option<usize>,
    ) -> PyResult<Simulated> {
        let encoder = Arc::clone(&self.encoder);
        let (Simulation { rate, standard_error, cells, .. }, densities) =
            job::run_on(py, threads, move |stop| {
                encoder.simulate_with_densities(cells, seed, stop)
            })?;
        Ok((rate, standard_error, cells, densities))
    }
}
