//! How much memory a search may take without starving the machine.

use std::fs;

/// Three quarters of what is free, where Linux says. Elsewhere only `--max-memory` applies.
pub fn usable() -> u64 {
    let limits = [
        number_after("/proc/meminfo", "MemAvailable:").map(|kilobytes| kilobytes.saturating_mul(1024)),
        number_after("/proc/self/limits", "Max address space"),
        number_after("/sys/fs/cgroup/memory.max", ""),
        number_after("/sys/fs/cgroup/memory/memory.limit_in_bytes", ""),
    ];
    limits.into_iter().flatten().min().map_or(u64::MAX, |free| free / 4 * 3)
}

/// What this process holds, where Linux says, and otherwise 0.
pub fn in_use() -> u64 {
    number_after("/proc/self/status", "VmRSS:").map_or(0, |kilobytes| kilobytes.saturating_mul(1024))
}

fn number_after(file: &str, label: &str) -> Option<u64> {
    let text = fs::read_to_string(file).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}
