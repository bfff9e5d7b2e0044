//! What this process has used.

use std::time::Duration;

use rustix::time::{ClockId, clock_gettime};

/// Behind a feature, so that the other sections time the system's allocator alone.
#[cfg(feature = "allocations")]
#[global_allocator]
static ALLOCATOR: &stats_alloc::StatsAlloc<std::alloc::System> = &stats_alloc::INSTRUMENTED_SYSTEM;

/// How often memory has been allocated or resized, if that is counted.
pub(crate) fn allocations() -> u32 {
    let stats = stats_alloc::INSTRUMENTED_SYSTEM.stats();
    (stats.allocations + stats.reallocations).try_into().unwrap_or(u32::MAX)
}

/// In user and in kernel mode.
pub(crate) fn cpu_time() -> Duration {
    clock_gettime(ClockId::ProcessCPUTime).try_into().unwrap()
}

pub(crate) fn resident_bytes() -> f64 {
    status("VmRSS:")
}

pub(crate) fn peak_resident_bytes() -> f64 {
    status("VmHWM:")
}

fn status(label: &str) -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").expect("read /proc/self/status");
    let line = status.lines().find_map(|line| line.strip_prefix(label)).unwrap();
    line.trim_end_matches("kB").trim().parse::<f64>().unwrap() * 1024.0
}
