//! How many threads this process may use.

/// The threads that the command line takes by default: the CPUs at hand, within Slurm's grant.
pub fn default_threads() -> usize {
    let at_hand = std::thread::available_parallelism().map_or(1, usize::from);
    // Not every cluster confines a job to the CPUs that it was granted.
    let granted = |name| std::env::var(name).ok()?.parse::<usize>().ok().filter(|&n| n > 0);
    let granted = granted("SLURM_CPUS_PER_TASK").or_else(|| granted("SLURM_CPUS_ON_NODE"));
    granted.unwrap_or(at_hand).min(at_hand)
}
