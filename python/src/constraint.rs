//! Constraints, their counts, and where arrays break them.

use std::sync::Arc;

use bitstuff::{Array, Edges, Violation};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::job;

/// The fields of Python's `Capacity`, in order.
type Capacity = (f64, &'static str, f64, Option<f64>, Option<f64>);

#[pyclass(frozen, module = "bitstuff._native")]
pub struct Constraint {
    constraint: Arc<bitstuff::Constraint>,
}

impl From<&bitstuff::Constraint> for Constraint {
    fn from(constraint: &bitstuff::Constraint) -> Self {
        Self { constraint: Arc::new(constraint.clone()) }
    }
}

/// An array as Python hands it over: two or three sides, and its symbols.
pub fn array(sides: &[usize], symbols: &[u8]) -> bitstuff::Result<Array> {
    bitstuff::internal::require_memory(symbols.len(), "a copy of the array")?;
    match *sides {
        [_, columns] => Array::new(columns, symbols.to_vec()),
        [_, rows, columns] => Array::with_layers(rows, columns, symbols.to_vec()),
        _ => Err(bitstuff::Error::Input(format!(
            "an array has two or three axes, and this has {}",
            sides.len()
        ))),
    }
}

#[pymethods]
impl Constraint {
    fn alphabet(&self) -> usize {
        self.constraint.alphabet()
    }

    fn dimension(&self) -> usize {
        self.constraint.dimension()
    }

    fn forbidden(&self) -> Vec<String> {
        self.constraint.forbidden()
    }

    fn weights(&self) -> Vec<(String, f64)> {
        self.constraint.description().weights
    }

    /// All its rules, as a text that only an equal constraint has.
    fn rules(&self) -> String {
        let mut description = self.constraint.description();
        (description.title, description.weights) = (None, self.constraint.weights());
        format!("{description:?}")
    }

    fn builtin_name(&self) -> Option<String> {
        self.constraint.builtin_name()
    }

    fn title(&self) -> String {
        self.constraint.title()
    }

    fn to_toml(&self) -> String {
        self.constraint.to_toml()
    }

    fn to_html(&self) -> String {
        self.constraint.to_html()
    }

    fn count(
        &self,
        py: Python,
        sides: Vec<usize>,
        torus: bool,
        outside: Option<u8>,
        threads: Option<usize>,
    ) -> PyResult<String> {
        let edges = outside.map_or(if torus { Edges::Torus } else { Edges::Free }, Edges::Outside);
        let constraint = Arc::clone(&self.constraint);
        job::run_on(py, threads, move |stop| constraint.count_until(&sides, edges, stop))
    }

    /// The upper bound, its method, the estimate, its spread and any lower bound.
    fn capacity(
        &self,
        py: Python,
        max_states: usize,
        threads: Option<usize>,
    ) -> PyResult<Capacity> {
        let constraint = Arc::clone(&self.constraint);
        let found =
            job::run_on(py, threads, move |stop| constraint.capacity_until(max_states, stop))?;
        Ok((found.upper_bound, found.method(), found.estimate, found.spread, found.lower_bound))
    }

    /// The first corner of each, as layer, row and column, and its pattern.
    fn violations(
        &self,
        py: Python,
        sides: Vec<usize>,
        symbols: PyBackedBytes,
        most: usize,
    ) -> PyResult<Vec<([usize; 3], String)>> {
        let constraint = Arc::clone(&self.constraint);
        let entry = |found: Violation| ([found.layer, found.row, found.column], found.pattern);
        job::run(py, move |_| {
            Ok(array(&sides, &symbols)?.violations(&constraint)?.take(most).map(entry).collect())
        })
    }
}
