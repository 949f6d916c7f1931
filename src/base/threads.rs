//! The threads that the command line and the Python package work on.

use crate::{Error, Result};

const STACK_BYTES: usize = 8 << 20;

/// A pool of so many threads, or by default of the CPUs at hand, within Slurm's grant.
pub fn thread_pool(wanted: Option<usize>) -> Result<rayon::ThreadPool> {
    let threads = wanted.unwrap_or_else(granted);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build();
    pool.map_err(|cause| {
        Error::Failed(format!("cannot start {threads} threads: {cause}. Lower --threads."))
    })
}

fn granted() -> usize {
    let at_hand = std::thread::available_parallelism().map_or(1, usize::from);
    // Not every cluster confines a job to the CPUs that it was granted.
    let granted = |name| std::env::var(name).ok()?.parse::<usize>().ok().filter(|&n| n > 0);
    let granted = granted("SLURM_CPUS_PER_TASK").or_else(|| granted("SLURM_CPUS_ON_NODE"));
    granted.unwrap_or(at_hand).min(at_hand)
}
