//! Locks that a child process does not inherit.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

/// A process that lies more forks than this below another may meet that one's locks again.
pub const GENERATIONS: usize = 16;

static GENERATION: AtomicUsize = AtomicUsize::new(0);

/// A static with a fresh value after each `fork`. The child has only the thread that forked, so a lock
/// that another thread held would never be released there.
pub struct PerProcess<T>(pub [T; GENERATIONS]);

impl<T> PerProcess<T> {
    pub fn get(&self) -> &T {
        &self.0[GENERATION.load(SeqCst) % GENERATIONS]
    }
}

/// To be called in the child.
pub extern "C" fn after_fork() {
    GENERATION.fetch_add(1, SeqCst);
}
