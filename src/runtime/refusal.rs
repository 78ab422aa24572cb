//! Saves the best answer so far when the system refuses memory.
//!
//! An allocator can neither fail softly nor unwind. So the thread that was refused reports that and
//! sleeps, the supervisor ends the job as at any limit, and address space that was set aside
//! beforehand is given back for printing.

use super::memory;
use super::threads::locked;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::Duration;

/// The reason that the answer gives.
pub const MESSAGE: &str = "the system refused more memory";

/// What printing needs beside the stack of its thread.
const FOR_PRINTING: usize = 40 << 20;

/// A supervisor that has not heard of a refusal after this time is itself stuck.
const PATIENCE: Duration = Duration::from_millis(600);

static IS_PENDING: AtomicBool = AtomicBool::new(false);
static RESERVE: Mutex<Option<Reserve>> = Mutex::new(None);

/// Address space that is never touched.
struct Reserve {
    address: usize,
    bytes: usize,
}

impl Reserve {
    fn map(bytes: usize) -> Option<Reserve> {
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let kind = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        // SAFETY: a new anonymous mapping overlaps nothing.
        let address = unsafe { libc::mmap(std::ptr::null_mut(), bytes, access, kind, -1, 0) };
        (address != libc::MAP_FAILED).then(|| Reserve {
            address: address as usize,
            bytes,
        })
    }
}

impl Drop for Reserve {
    fn drop(&mut self) {
        // SAFETY: this is the mapping that `map` made, and nothing points into it.
        unsafe { libc::munmap(self.address as *mut libc::c_void, self.bytes) };
    }
}

/// Called once there is an answer to save. Without a cap, the system ends a process rather than
/// refuse it memory.
pub fn set_reserve_aside() {
    let mut reserve = locked(&RESERVE);
    if reserve.is_none() && memory::address_cap().is_some() {
        *reserve = Reserve::map(*memory::STACK_BYTES + FOR_PRINTING);
    }
}

pub fn release_reserve() {
    *locked(&RESERVE) = None;
}

/// For the thread that was refused. It allocates nothing, and returns only if no supervisor takes
/// over.
pub fn report() {
    IS_PENDING.store(true, SeqCst);
    std::thread::sleep(PATIENCE);
    if !is_pending() {
        loop {
            std::thread::sleep(PATIENCE);
        }
    }
}

pub fn is_pending() -> bool {
    IS_PENDING.load(SeqCst)
}

/// The supervisor has stopped the job, and will answer.
pub fn acknowledge() {
    IS_PENDING.store(false, SeqCst);
}
