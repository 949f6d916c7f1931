//! The threads that the command line and the Python package work on.

use std::sync::mpsc;
use std::time::Duration;
use std::{io, thread};

use crate::{Error, Result};

const STACK_BYTES: usize = 8 << 20;

/// A pool of so many threads. By default it has those that the environment asks for, or else one
/// for each CPU at hand, within Slurm's grant.
pub fn thread_pool(wanted: Option<usize>) -> Result<rayon::ThreadPool> {
    let threads = wanted.or_else(threads_in_environment).unwrap_or_else(granted);
    limit_arenas();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build();
    let pool = pool.map_err(|cause| {
        Error::Failed(format!("cannot start {threads} threads: {cause}. Lower --threads."))
    })?;
    pool.broadcast(|_| reserve_address_space());
    Ok(pool)
}

/// Starts a thread, and waits until it has its address space.
pub fn spawn(work: impl FnOnce() + Send + 'static) -> io::Result<thread::JoinHandle<()>> {
    let (starting, started) = mpsc::channel::<()>();
    let thread = thread::Builder::new().spawn(move || {
        reserve_address_space();
        drop(starting);
        work();
    })?;
    // Nothing is sent, so this returns when the sender is dropped.
    let _ = started.recv();
    Ok(thread)
}

/// glibc reserves 64 MiB for a thread at its first allocation. Under `ulimit -v`, a job that was
/// sized before that would not fit.
fn reserve_address_space() {
    drop(std::hint::black_box(Box::new(0u8)));
}

/// A thread that does something now and then, until this is dropped.
pub struct Ticker {
    thread: Option<(mpsc::Sender<()>, thread::JoinHandle<()>)>,
}

impl Ticker {
    /// `wait` gives the time until each tick. There are none if no thread can be started.
    pub fn start(
        wait: impl Fn() -> Duration + Send + 'static,
        tick: impl Fn() + Send + 'static,
    ) -> Self {
        let (sender, receiver) = mpsc::channel();
        let thread = spawn(move || {
            while receiver.recv_timeout(wait()) == Err(mpsc::RecvTimeoutError::Timeout) {
                tick();
            }
        });
        Self { thread: thread.ok().map(|thread| (sender, thread)) }
    }
}

impl Drop for Ticker {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.thread.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}

/// Where those reservations fail, glibc maps and unmaps for each allocation, which is forty times
/// slower. So under `ulimit -v`, threads share arenas, which take a sixteenth of it at most.
fn limit_arenas() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if let Some(bytes) = super::memory::address_space() {
        let arenas = 1 + (bytes / 16 / (64 << 20)).min(1024) as libc::c_int;
        // SAFETY: it only sets a parameter of the allocator, under the allocator's own lock.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, arenas) };
    }
}

/// The threads that rayon's variable asks for, or else OpenMP's, which joblib sets in its workers.
pub fn threads_in_environment() -> Option<usize> {
    count_in("RAYON_NUM_THREADS").or_else(|| count_in("OMP_NUM_THREADS"))
}

/// OpenMP lists a count for each level of nesting, and the first is for the outermost.
fn count_in(variable: &str) -> Option<usize> {
    let count = std::env::var(variable).ok()?.split(',').next()?.trim().parse().ok();
    count.filter(|count| (1..=4096).contains(count))
}

fn granted() -> usize {
    let at_hand = thread::available_parallelism().map_or(1, usize::from);
    // Not every cluster confines a job to the CPUs that it was granted.
    let granted = count_in("SLURM_CPUS_PER_TASK").or_else(|| count_in("SLURM_CPUS_ON_NODE"));
    granted.unwrap_or(at_hand).min(at_hand)
}
