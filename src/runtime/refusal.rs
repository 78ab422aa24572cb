//! Saves the best answer so far when the system refuses memory.
//!
//! An allocator can neither fail softly nor unwind. So the thread that was refused reports that and
//! sleeps, the supervisor ends the job as at any limit, and address space that was set aside
//! beforehand is given back for printing.

use super::memory;
use super::system::{release_reserve, set_aside};
use super::threads::is_worker;
use boundsynth_data::budget::fork::PerProcess;
use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::Duration;

/// The reason that the answer gives.
pub const MESSAGE: &str = "the system refused more memory";

/// What printing needs beside the stack of its thread.
const FOR_PRINTING: usize = 40 << 20;

/// A supervisor that has not heard of a refusal after this time is itself stuck.
const PATIENCE: Duration = Duration::from_millis(600);

/// A thread that waits for memory asks again after this time.
const RETRY: Duration = Duration::from_millis(30);

static IS_PENDING: PerProcess<AtomicBool> = PerProcess([const { AtomicBool::new(false) }; _]);

thread_local! {
    static REFUSALS: Cell<u32> = const { Cell::new(0) };
}

/// Called once there is an answer to save. Without a cap, the system ends a process rather than
/// refuse it memory.
pub fn set_reserve_aside() {
    if memory::address_cap().is_some() {
        set_aside(memory::stack_bytes() + FOR_PRINTING);
    }
}

/// For a process that must live on after a refusal. The thread that was refused can free its memory
/// only if it gets this one block more, which may be as large as its largest table.
pub fn set_room_to_unwind_aside() {
    memory::headroom()
        .into_iter()
        .for_each(|left| set_aside(left / 4));
}

/// For an allocator in such a process: whether to ask the system again. A working thread has its job
/// stopped, and waits for what the job's other threads free. Any other tries only for a while.
pub fn make_room() -> bool {
    let earlier = REFUSALS.replace(REFUSALS.get().saturating_add(1));
    if earlier == 0 && is_worker() {
        IS_PENDING.get().store(true, SeqCst);
    }
    release_reserve();
    std::thread::sleep(RETRY);
    is_worker() || !(earlier + 1).is_multiple_of(PATIENCE.div_duration_f32(RETRY) as u32)
}

/// For the thread that was refused, in a process that ends with its job. It allocates nothing, and returns only if no supervisor takes
/// over.
pub fn report() {
    IS_PENDING.get().store(true, SeqCst);
    std::thread::sleep(PATIENCE);
    if !is_pending() {
        loop {
            std::thread::sleep(PATIENCE);
        }
    }
}

pub fn is_pending() -> bool {
    IS_PENDING.get().load(SeqCst)
}

/// The supervisor has stopped the job, and will answer.
pub fn acknowledge() {
    IS_PENDING.get().store(false, SeqCst);
}
