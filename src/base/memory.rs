//! How much memory this process may use.

use std::fs;
use std::path::Path;

use sysinfo::{MemoryRefreshKind, RefreshKind, System};

/// The memory that a job may plan for.
#[derive(Clone, Copy, Debug)]
pub struct MemoryLimit {
    pub bytes: f64,
}

impl MemoryLimit {
    /// The limit that the user gave, or else the memory at hand.
    pub fn new(given: Option<u64>) -> Self {
        Self { bytes: given.unwrap_or_else(available) as f64 }
    }
}

/// Bytes that can still be allocated, given the machine, cgroups, `ulimit` and Slurm's grant.
pub fn available() -> u64 {
    let wanted = RefreshKind::nothing().with_memory(MemoryRefreshKind::nothing().with_ram());
    let machine = Some(System::new_with_specifics(wanted).available_memory()).filter(|&n| n > 0);
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let limits = [machine, cgroup(&groups, Path::new("/sys/fs/cgroup")), address_space(), slurm()];
    limits.into_iter().flatten().min().unwrap_or(u64::MAX)
}

/// The least limit of this process's groups and their ancestors. `sysinfo` reads the root alone,
/// which misses the group that Slurm makes for a job.
fn cgroup(groups: &str, root: &Path) -> Option<u64> {
    let of_line = |line: &str| {
        let mut fields = line.splitn(3, ':').skip(1);
        let (base, file) = match fields.next()? {
            "" => (root.to_owned(), "memory.max"),
            names if names.split(',').any(|name| name == "memory") => {
                (root.join("memory"), "memory.limit_in_bytes")
            }
            _ => return None,
        };
        let read = |group: &Path| fs::read_to_string(base.join(group).join(file)).ok();
        let group = Path::new(fields.next()?.trim_start_matches('/'));
        group.ancestors().filter_map(|group| read(group)?.trim().parse::<u64>().ok()).min()
    };
    groups.lines().filter_map(of_line).min()
}

fn address_space() -> Option<u64> {
    let limits = fs::read_to_string("/proc/self/limits").ok()?;
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let number = |text: &str, label: &str| -> Option<u64> {
        let line = text.lines().find_map(|line| line.strip_prefix(label))?;
        line.split_whitespace().next()?.parse().ok()
    };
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
}
