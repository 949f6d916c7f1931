//! How much memory this process may use.

use std::fs;
use std::path::Path;

use sysinfo::{MemoryRefreshKind, RefreshKind, System};

use super::error::bail;
use super::text;
use crate::Result;

/// Refuses a job before it takes so many bytes, if they are not at hand. `what` names the job.
pub fn require(bytes: usize, what: &str) -> Result<()> {
    /// Asking the system takes longer than a job this small does.
    const NEGLIGIBLE: usize = 1 << 20;
    let at_hand = if bytes <= NEGLIGIBLE { u64::MAX } else { available() };
    if bytes as u64 > at_hand {
        let [needed, at_hand] = [bytes as f64, at_hand as f64].map(text::bytes);
        bail!(
            TooLarge,
            "{what} needs about {needed} of memory, and {at_hand} is at hand. Split it up."
        );
    }
    Ok(())
}

/// Returns the allocator's free pages to the system. glibc keeps those of each thread apart, so
/// what one thread has freed would count as well as what another takes.
pub fn give_back() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it touches only free memory, under the allocator's own locks.
    unsafe {
        libc::malloc_trim(0)
    };
}

/// Bytes that can still be allocated, given the machine, cgroups, `ulimit` and Slurm's grant.
pub fn available() -> u64 {
    let wanted = RefreshKind::nothing().with_memory(MemoryRefreshKind::nothing().with_ram());
    let system = System::new_with_specifics(wanted);
    let machine = machine(system.available_memory(), system.used_memory(), system.total_memory());
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let limits = [machine, cgroup(&groups, Path::new("/sys/fs/cgroup")), address_space(), slurm()];
    limits.into_iter().flatten().min().unwrap_or(u64::MAX)
}

/// On macOS, compressed pages can take the figure for `available` down to 0.
fn machine(available: u64, used: u64, total: u64) -> Option<u64> {
    [available.max(total.saturating_sub(used)), total].into_iter().find(|&bytes| bytes > 0)
}

/// The files in which one version of cgroups accounts for memory.
struct Accounts {
    folder: &'static str,
    limit: &'static str,
    usage: &'static str,
    /// The lines of `memory.stat` that count cached files, which the kernel gives back on demand.
    cached: [&'static str; 2],
}

const VERSION_1: Accounts = Accounts {
    folder: "memory",
    limit: "memory.limit_in_bytes",
    usage: "memory.usage_in_bytes",
    cached: ["total_active_file ", "total_inactive_file "],
};
const VERSION_2: Accounts = Accounts {
    folder: "",
    limit: "memory.max",
    usage: "memory.current",
    cached: ["active_file ", "inactive_file "],
};

impl Accounts {
    /// What is left in one group, if it has a limit.
    fn left(&self, group: &Path) -> Option<u64> {
        let read = |name| fs::read_to_string(group.join(name)).unwrap_or_default();
        let limit = number(&read(self.limit), "")?;
        let statistics = read("memory.stat");
        let cached = self.cached.iter().filter_map(|label| number(&statistics, label)).sum();
        let held = number(&read(self.usage), "").unwrap_or(0).saturating_sub(cached);
        Some(limit.saturating_sub(held))
    }
}

/// The least that is left in this process's groups and their ancestors. `sysinfo` reads the root
/// alone, which misses the group that Slurm makes for a job.
fn cgroup(groups: &str, root: &Path) -> Option<u64> {
    let of_line = |line: &str| {
        let mut fields = line.splitn(3, ':').skip(1);
        let accounts = match fields.next()? {
            "" => VERSION_2,
            names if names.split(',').any(|name| name == "memory") => VERSION_1,
            _ => return None,
        };
        let group = Path::new(fields.next()?.trim_start_matches('/'));
        let left = |group| accounts.left(&root.join(accounts.folder).join(group));
        group.ancestors().filter_map(left).min()
    };
    groups.lines().filter_map(of_line).min()
}

/// The number after `label`, on the first line that starts with it.
fn number(text: &str, label: &str) -> Option<u64> {
    let line = text.lines().find_map(|line| line.strip_prefix(label))?;
    line.split_whitespace().next()?.parse().ok()
}

/// What `ulimit` leaves, if it sets a limit.
pub fn address_space() -> Option<u64> {
    let limits = fs::read_to_string("/proc/self/limits").ok()?;
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let left =
        |limit, used| Some(number(&limits, limit)?.saturating_sub(number(&status, used)? * 1024));
    [left("Max address space", "VmSize:"), left("Max data size", "VmData:")]
        .into_iter()
        .flatten()
        .min()
}

fn slurm() -> Option<u64> {
    let number = |name| std::env::var(name).ok()?.parse::<u64>().ok().filter(|&n| n > 0);
    let by_cpu = || number("SLURM_MEM_PER_CPU")?.checked_mul(number("SLURM_CPUS_ON_NODE")?);
    number("SLURM_MEM_PER_NODE").or_else(by_cpu)?.checked_mul(1 << 20)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parent_group_limits_its_children() {
        let root = tempfile::tempdir().unwrap();
        let root = root.path();
        fs::create_dir_all(root.join("job/step")).unwrap();
        fs::create_dir_all(root.join("memory/old")).unwrap();
        fs::write(root.join("job/memory.max"), "5000\n").unwrap();
        fs::write(root.join("job/step/memory.max"), "max\n").unwrap();
        fs::write(root.join("memory/old/memory.limit_in_bytes"), "700\n").unwrap();
        assert_eq!(cgroup("0::/job/step\n", root), Some(5000));
        assert_eq!(cgroup("3:cpu:/job\n4:memory:/old\n", root), Some(700));
        assert_eq!(cgroup("0::/\n", root), None);
    }

    #[test]
    fn what_a_group_already_holds_is_not_at_hand_unless_it_is_cache() {
        let root = tempfile::tempdir().unwrap();
        for (groups, accounts) in [("0::/job", VERSION_2), ("4:memory:/job", VERSION_1)] {
            let job = root.path().join(accounts.folder).join("job");
            let [active, inactive] = accounts.cached;
            fs::create_dir_all(&job).unwrap();
            fs::write(job.join(accounts.limit), "1000\n").unwrap();
            fs::write(job.join(accounts.usage), "800\n").unwrap();
            fs::write(job.join("memory.stat"), format!("{inactive}200\n{active}100\n")).unwrap();
            assert_eq!(cgroup(groups, root.path()), Some(500));
        }
    }

    #[test]
    fn a_machine_that_reports_nothing_available_still_has_memory() {
        assert_eq!(machine(0, 10, 16), Some(6));
        assert_eq!(machine(0, 16, 16), Some(16));
        assert_eq!(machine(0, 0, 0), None);
    }
}
