//! Running work off Python's thread, so that it holds no GIL and Ctrl-C is heard.
//!
//! Whatever may use rayon must run here. Rayon's global pool does not survive a `fork`, which is
//! how a process pool starts its workers.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, MutexGuard, PoisonError, mpsc};
use std::time::Duration;

use bitstuff::{Error, Stop};
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;

pyo3::import_exception!(bitstuff._errors, InputError);
pyo3::import_exception!(bitstuff._errors, RejectedError);
pyo3::import_exception!(bitstuff._errors, FailedError);

/// The longest that a signal waits.
pub const PATIENCE: Duration = Duration::from_millis(50);

/// The pool of the last job, since starting threads would cost more than a small solve does.
static IDLE: Mutex<Option<Pool>> = Mutex::new(None);

/// Each job has a pool to itself. In a shared one, a short job could pick up a long one's work.
struct Pool {
    threads: rayon::ThreadPool,
    wanted: Option<usize>,
    process: u32,
}

impl Pool {
    fn take(wanted: Option<usize>) -> bitstuff::Result<Self> {
        let process = std::process::id();
        // The environment may have changed since the last pool was made.
        let wanted = wanted.or_else(bitstuff::internal::threads_in_environment);
        let idle = locked(&IDLE).take();
        match idle {
            // Its threads stayed in the parent, so they cannot be told to end.
            Some(pool) if pool.process != process => std::mem::forget(pool),
            Some(pool) if pool.wanted == wanted => return Ok(pool),
            _ => {}
        }
        Ok(Self { threads: bitstuff::internal::thread_pool(wanted)?, wanted, process })
    }
}

/// Work that has been started. Dropping it asks the work to stop.
pub struct Job<T> {
    pub stop: Stop,
    pool: Option<Pool>,
    /// The lock is never waited for. It lets a Python object hold a job.
    outcome: Mutex<mpsc::Receiver<bitstuff::Result<T>>>,
}

impl<T: Send + 'static> Job<T> {
    pub fn start(
        threads: Option<usize>,
        work: impl FnOnce(&Stop) -> bitstuff::Result<T> + Send + 'static,
    ) -> PyResult<Self> {
        let pool = Pool::take(threads).map_err(exception)?;
        let (sender, outcome) = mpsc::channel();
        let stop = Stop::default();
        let own_stop = stop.clone();
        pool.threads.spawn(move || {
            let bug = "bitstuff met a bug, which it describes on standard error. Please report it.";
            let ended = catch_unwind(AssertUnwindSafe(|| work(&own_stop)));
            // The caller may have been interrupted, and gone.
            let _ = sender.send(ended.unwrap_or_else(|_| Err(Error::Failed(bug.to_owned()))));
        });
        Ok(Self { stop, pool: Some(pool), outcome: Mutex::new(outcome) })
    }

    /// The outcome, if it comes within a moment. It is given once.
    pub fn wait(&mut self, py: Python) -> Option<bitstuff::Result<T>> {
        let outcome = py.detach(|| locked(&self.outcome).recv_timeout(PATIENCE)).ok()?;
        *locked(&IDLE) = self.pool.take();
        Some(outcome)
    }

    /// Waits for the outcome, or until a signal raises an exception.
    pub fn finish(mut self, py: Python) -> PyResult<T> {
        loop {
            if let Some(outcome) = self.wait(py) {
                return outcome.map_err(exception);
            }
            py.check_signals()?;
        }
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.stop.request();
    }
}

/// Runs some work to its end, or until a signal raises an exception.
pub fn run<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(&Stop) -> bitstuff::Result<T> + Send + 'static,
) -> PyResult<T> {
    run_on(py, None, work)
}

pub fn run_on<T: Send + 'static>(
    py: Python,
    threads: Option<usize>,
    work: impl FnOnce(&Stop) -> bitstuff::Result<T> + Send + 'static,
) -> PyResult<T> {
    Job::start(threads, work)?.finish(py)
}

/// No lock here guards anything that a panic could leave half done.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Rejected(_) => RejectedError::new_err(message),
        Error::Failed(_) | Error::Stopped => FailedError::new_err(message),
        Error::Write { .. } => PyOSError::new_err(message),
        _ => InputError::new_err(message),
    }
}
