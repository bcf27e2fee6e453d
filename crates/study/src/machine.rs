//! The CPUs and the memory that this process may use.

use std::fs::read_to_string;
use std::path::Path;

fn variable(name: &str) -> Option<u64> {
    std::env::var(name).ok()?.trim().parse().ok().filter(|&value| value > 0)
}

pub(crate) fn threads() -> usize {
    let granted = ["SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"].into_iter().filter_map(variable).min();
    granted.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), |cpus| cpus as usize)
}

fn meminfo(key: &str) -> Option<u64> {
    let text = read_to_string("/proc/meminfo").ok()?;
    let kilobytes = text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?;
    Some(1024 * kilobytes.parse::<u64>().ok()?)
}

fn control_group() -> Option<u64> {
    let groups = read_to_string("/proc/self/cgroup").unwrap_or_default();
    let own = groups.lines().find_map(|line| line.strip_prefix("0::/")).unwrap_or("");
    let files = Path::new(own).ancestors().map(|group| Path::new("/sys/fs/cgroup").join(group).join("memory.max"));
    let files = files.chain(["/sys/fs/cgroup/memory/memory.limit_in_bytes".into()]);
    files.filter_map(|file| read_to_string(file).ok()?.trim().parse().ok()).min()
}

fn address_space() -> Option<u64> {
    let text = read_to_string("/proc/self/limits").ok()?;
    text.lines().find_map(|line| line.strip_prefix("Max address space"))?.split_whitespace().next()?.parse().ok()
}

/// The most that the process could ever hold, where the system says.
pub(crate) fn memory_limit() -> Option<u64> {
    let per_cpu = variable("SLURM_MEM_PER_CPU").map(|megabytes| megabytes.saturating_mul(threads() as u64));
    let granted = variable("SLURM_MEM_PER_NODE").or(per_cpu).map(|megabytes| megabytes.saturating_mul(1 << 20));
    [meminfo("MemTotal:"), control_group(), address_space(), granted].into_iter().flatten().min()
}

/// What the runs in progress may hold together.
pub(crate) fn memory_budget() -> u64 {
    const UNKNOWN: u64 = 8_000_000_000;
    [memory_limit(), meminfo("MemAvailable:")].into_iter().flatten().min().unwrap_or(UNKNOWN) / 5 * 4
}
