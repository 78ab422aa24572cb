//! How much memory is in use, and how much the system allows.

use boundsynth_data::budget::fork::PerProcess;
use rustix::process::{Resource, getrlimit};
use std::sync::atomic::{AtomicUsize, Ordering};

/// Enough for the deepest formula and BDD that the limits on input allow.
const FULL_STACK: usize = 128 << 20;
const LEAST_STACK: usize = 16 << 20;

/// The cap of `ulimit -v` or `ulimit -d`, which counts address space even where it is never
/// touched.
pub fn address_cap() -> Option<usize> {
    let caps = [Resource::As, Resource::Data].map(|resource| getrlimit(resource).current);
    caps.into_iter().flatten().min().map(|bytes| bytes as usize)
}

/// The stack of a working thread. Under a cap, several of them must leave most of it for the work.
pub fn stack_bytes() -> usize {
    address_cap().map_or(FULL_STACK, |cap| (cap / 20).clamp(LEAST_STACK, FULL_STACK))
}

/// The address space that is left under a cap, if there is one.
pub fn headroom() -> Option<usize> {
    let cap = address_cap()?;
    Some(cap.saturating_sub(memory_stats::memory_stats().map_or(0, |usage| usage.virtual_mem)))
}

/// The resident bytes of this process.
pub fn own() -> usize {
    memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem)
}

fn read(file: String) -> String {
    std::fs::read_to_string(file).unwrap_or_default()
}

/// The resident bytes of a process and its descendants, where the system tells them.
pub fn of_family(process: &str) -> usize {
    let status = read(format!("/proc/{process}/status"));
    let kilobytes = status.lines().find_map(|line| {
        line.strip_prefix("VmRSS:")?
            .split_whitespace()
            .next()?
            .parse()
            .ok()
    });
    kilobytes.unwrap_or(0) * 1024 + of_descendants(process)
}

fn of_descendants(process: &str) -> usize {
    children(process)
        .iter()
        .map(|child| of_family(&child.to_string()))
        .sum()
}

/// The resident bytes of this process and its descendants, with the pages that forks share counted once.
pub fn with_descendants() -> usize {
    own() + of_descendants("self").saturating_sub(INHERITED.get().load(Ordering::Relaxed))
}

static INHERITED: PerProcess<AtomicUsize> = PerProcess([const { AtomicUsize::new(0) }; _]);

/// The bytes that a living fork has from this process.
pub struct Inherited(usize);

impl Inherited {
    pub fn by_fork() -> Inherited {
        let bytes = own();
        INHERITED.get().fetch_add(bytes, Ordering::Relaxed);
        Inherited(bytes)
    }
}

impl Drop for Inherited {
    fn drop(&mut self) {
        INHERITED.get().fetch_sub(self.0, Ordering::Relaxed);
    }
}

/// The children of a process, where the system tells them.
pub fn children(process: &str) -> Vec<i32> {
    let threads = std::fs::read_dir(format!("/proc/{process}/task"))
        .into_iter()
        .flatten()
        .flatten();
    let children: String = threads
        .map(|thread| read(format!("{}/children", thread.path().display())))
        .collect();
    children.split_whitespace().flat_map(str::parse).collect()
}

/// The sum of the memory limits of all jobs that are running, in megabytes.
static GRANTED: PerProcess<AtomicUsize> = PerProcess([const { AtomicUsize::new(0) }; _]);

/// A job without a limit counts as one with this.
const UNLIMITED_MEGABYTES: usize = 1 << 24;

/// A running job's part of the process's memory. The system does not say which thread holds a page,
/// and a solver allocates on its own. So jobs that run at once pool their limits, and none is
/// stopped as long as each keeps to its own.
pub struct PooledLimit {
    own: usize,
    /// The largest pool while this job ran, since what another job has freed may stay resident.
    pooled: usize,
}

impl PooledLimit {
    pub fn join(limit: Option<usize>) -> PooledLimit {
        let own = limit.unwrap_or(usize::MAX).min(UNLIMITED_MEGABYTES);
        let pooled = GRANTED.get().fetch_add(own, Ordering::Relaxed) + own;
        PooledLimit { own, pooled }
    }

    /// By how many megabytes the process may grow while this job runs.
    pub fn pooled_megabytes(&mut self) -> usize {
        self.pooled = self.pooled.max(GRANTED.get().load(Ordering::Relaxed));
        self.pooled
    }
}

impl Drop for PooledLimit {
    fn drop(&mut self) {
        GRANTED.get().fetch_sub(self.own, Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn jobs_that_run_at_once_pool_their_limits() {
        let mut small = PooledLimit::join(Some(10));
        let large = PooledLimit::join(Some(1_000_000));
        assert!(small.pooled_megabytes() >= 1_000_010);
        drop(large);
        assert!(small.pooled_megabytes() >= 1_000_010);
    }
}
