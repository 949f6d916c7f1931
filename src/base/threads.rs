//! The threads that the command line and the Python package work on.

use std::sync::mpsc;
use std::{io, thread};

use crate::{Error, Result};

const STACK_BYTES: usize = 8 << 20;

/// A pool of so many threads, or by default of the CPUs at hand, within Slurm's grant.
pub fn thread_pool(wanted: Option<usize>) -> Result<rayon::ThreadPool> {
    let threads = wanted.unwrap_or_else(granted);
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

fn granted() -> usize {
    let at_hand = thread::available_parallelism().map_or(1, usize::from);
    // Not every cluster confines a job to the CPUs that it was granted.
    let granted = |name| std::env::var(name).ok()?.parse::<usize>().ok().filter(|&n| n > 0);
    let granted = granted("SLURM_CPUS_PER_TASK").or_else(|| granted("SLURM_CPUS_ON_NODE"));
    granted.unwrap_or(at_hand).min(at_hand)
}
