//! The threads that do the work.

use super::{memory, system};
use boundsynth_data::budget::{self, Budget, Stop};
use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::Builder;

/// How the reason starts if the system refuses a thread.
pub const NO_THREAD: &str = "no thread could be started";

/// The C library ends the process if a new thread gets no memory for its own variables.
const BESIDE_STACK: usize = 4 << 20;

thread_local! {
    static IS_WORKER: Cell<bool> = const { Cell::new(false) };
}

/// A stopped thread may have held the lock, but never in the middle of a change.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Whether this thread works for a job.
pub fn is_worker() -> bool {
    IS_WORKER.get()
}

/// A thread that is yet to start, with a stack for the deepest input.
#[derive(Clone, Copy)]
pub struct Worker {
    stack_bytes: usize,
}

impl Worker {
    /// Has `spawn` start the thread. The error is the reason why that failed.
    pub fn start<Handle>(
        spawn: impl FnOnce(Builder, Worker) -> std::io::Result<Handle>,
    ) -> Result<Handle, String> {
        prepare_for_forks();
        let stack_bytes = memory::stack_bytes();
        if memory::headroom().is_some_and(|left| left < BESIDE_STACK) {
            return Err(format!("{NO_THREAD}: the address space is used up"));
        }
        spawn(
            Builder::new().stack_size(stack_bytes),
            Worker { stack_bytes },
        )
        .map_err(|cause| format!("{NO_THREAD}: {cause}"))
    }

    /// What the thread runs.
    pub fn work_under<T>(self, budget: Budget, work: impl FnOnce() -> T) -> Result<T, Stop> {
        IS_WORKER.set(true);
        budget::set_stack_size(self.stack_bytes);
        budget.run(work)
    }
}

fn prepare_for_forks() {
    static IS_PREPARED: AtomicBool = AtomicBool::new(false);
    if !IS_PREPARED.swap(true, Ordering::SeqCst) {
        system::count_forks();
    }
}
