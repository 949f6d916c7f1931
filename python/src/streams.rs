//! Python's file objects, as a reader and a writer for work on other threads.
//!
//! The work sends each call to the thread that started it. So a file object is used only there, its
//! exceptions come out as they are, and nothing touches it once that thread has moved on.

use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::sync::{Mutex, mpsc};
use std::time::{Duration, Instant};

use bitstuff::Stop;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;

use crate::job::{self, Job, PATIENCE};

/// The bytes that cross between the threads at a time.
const BUFFER_BYTES: usize = 1 << 20;
const BETWEEN_REPORTS: Duration = Duration::from_millis(200);

/// A call on an object of `bitstuff._streams.Streams`.
type Call = Box<dyn FnOnce(&Bound<PyAny>) -> PyResult<()> + Send>;

#[derive(Clone)]
pub struct Streams(mpsc::Sender<Call>);

/// Runs some work to its end, and makes its calls on `streams`, until one of them or a signal raises an exception.
pub fn run<T: Send + 'static>(
    streams: &Bound<PyAny>,
    threads: Option<usize>,
    work: impl FnOnce(Streams, &Stop) -> bitstuff::Result<T> + Send + 'static,
) -> PyResult<T> {
    let (sender, calls) = mpsc::channel();
    let job = Job::start(threads, |stop| work(Streams(sender), stop))?;
    let served = serve(streams, Mutex::new(calls));
    if served.is_err() {
        job.stop.request();
    }
    // Even after an exception, the work is given the moment that it takes to remove a half-written file.
    let outcome = job.finish(streams.py());
    served.and(outcome)
}

/// Makes calls until the work has no more. The lock is never waited for.
fn serve(streams: &Bound<PyAny>, calls: Mutex<mpsc::Receiver<Call>>) -> PyResult<()> {
    loop {
        match streams.py().detach(|| job::locked(&calls).recv_timeout(PATIENCE)) {
            Ok(call) => call(streams)?,
            Err(mpsc::RecvTimeoutError::Timeout) => {}
            Err(mpsc::RecvTimeoutError::Disconnected) => return Ok(()),
        }
        streams.py().check_signals()?;
    }
}

impl Streams {
    fn ask<T: Send + 'static>(
        &self,
        call: impl FnOnce(&Bound<PyAny>) -> PyResult<T> + Send + 'static,
    ) -> io::Result<T> {
        let (sender, answer) = mpsc::channel();
        // If the call raises an exception or is never made, its sender is dropped.
        let _ = self
            .0
            .send(Box::new(move |streams| call(streams).map(|value| drop(sender.send(value)))));
        answer.recv().map_err(io::Error::other)
    }

    pub fn reader(&self) -> impl Read + use<> {
        BufReader::with_capacity(BUFFER_BYTES, self.clone())
    }

    pub fn writer(&self) -> impl Write + use<> {
        BufWriter::with_capacity(BUFFER_BYTES, self.clone())
    }

    /// Reports the pages that are done now and then, and at the end.
    pub fn progress(&self) -> impl FnMut(u64, u64) {
        let mut last = Instant::now();
        move |done, all| {
            if done == all || last.elapsed() > BETWEEN_REPORTS {
                last = Instant::now();
                // After an exception here, the work is stopped.
                let _ =
                    self.ask(move |streams| streams.call_method1("show", (done, all)).map(drop));
            }
        }
    }
}

impl Read for Streams {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let most = buffer.len();
        let read = move |streams: &Bound<PyAny>| {
            Ok(streams.call_method1("read", (most,))?.extract::<PyBackedBytes>()?.to_vec())
        };
        self.ask(read)?.as_slice().read(buffer)
    }
}

impl Seek for Streams {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let arguments: (i128, u8) = match to {
            SeekFrom::Start(offset) => (offset.into(), 0),
            SeekFrom::Current(offset) => (offset.into(), 1),
            SeekFrom::End(offset) => (offset.into(), 2),
        };
        self.ask(move |streams| streams.call_method1("seek", arguments)?.extract())
    }
}

impl Write for Streams {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let owned = bytes.to_vec();
        self.ask(move |streams| {
            streams.call_method1("write", (PyBytes::new(streams.py(), &owned),))?.extract()
        })
    }

    /// The file object's own buffer is its owner's to flush.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
