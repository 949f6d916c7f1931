//! Pages of one size, and streams of them.

use std::path::PathBuf;
use std::sync::Arc;

use bitstuff::{Source, Target};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyByteArray;

use crate::streams::{self, Streams};
use crate::{constraint, job};

/// The file's pages, their payload, its length, the pages that were amiss, and each fault in words.
pub type Recovered = (u64, usize, u64, Vec<u64>, Vec<String>);

#[pyclass(frozen, module = "bitstuff._native")]
pub struct Pages(pub bitstuff::Pages);

#[pymethods]
impl Pages {
    fn sides(&self) -> Vec<usize> {
        self.0.sides().to_vec()
    }

    fn size(&self) -> usize {
        self.0.size()
    }

    fn rate(&self) -> f64 {
        self.0.rate()
    }

    fn overflow_chance(&self) -> f64 {
        self.0.overflow_chance()
    }

    fn failure_chance(&self) -> f64 {
        self.0.failure_chance()
    }

    fn encode<'py>(
        &self,
        py: Python<'py>,
        data: PyBackedBytes,
    ) -> PyResult<Bound<'py, PyByteArray>> {
        let pages = self.0.clone();
        Ok(PyByteArray::new(py, job::run(py, move |_| pages.encode(&data))?.symbols()))
    }

    fn decode(&self, py: Python, sides: Vec<usize>, symbols: PyBackedBytes) -> PyResult<Vec<u8>> {
        let pages = self.0.clone();
        job::run(py, move |_| pages.decode(&constraint::array(&sides, &symbols)?))
    }

    /// The number of pages. They go to the streams' writer, unless there is a path: a folder's, if it has a format.
    fn encode_file(
        &self,
        streams: &Bound<PyAny>,
        target: Option<PathBuf>,
        format: Option<String>,
        threads: Option<usize>,
    ) -> PyResult<u64> {
        let pages = self.0.clone();
        streams::run(streams, threads, move |streams, stop| {
            let mut writer = streams.writer();
            let target = match (&target, &format) {
                (Some(path), Some(format)) => Target::Folder(path, format),
                (Some(path), None) => Target::File(path),
                (None, _) => Target::Writer(&mut writer),
            };
            pages
                .encode_file(streams.clone(), target, stop, streams.progress())
                .map(|written| written.pages)
        })
    }
}

/// A side that has no path is the streams' own.
pub fn decode(
    encoder: Arc<bitstuff::Encoder>,
    streams: &Bound<PyAny>,
    [source, target]: [Option<PathBuf>; 2],
    keep_going: bool,
    threads: Option<usize>,
) -> PyResult<Recovered> {
    streams::run(streams, threads, move |streams: Streams, stop| {
        let (mut reader, mut writer) = (streams.reader(), streams.writer());
        let source = source.as_deref().map_or(Source::Reader(&mut reader), Source::Path);
        let target = target.as_deref().map_or(Target::Writer(&mut writer), Target::File);
        let found = encoder.decode_pages(source, target, keep_going, stop, streams.progress())?;
        let faults = found.faults.iter().map(ToString::to_string).collect();
        Ok((found.pages, found.page_bytes, found.bytes, found.damaged().collect(), faults))
    })
}
