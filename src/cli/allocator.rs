//! The command's allocator, which ends the run with an answer when the system refuses memory.

use mimalloc::MiMalloc;
use std::alloc::{GlobalAlloc, Layout};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

pub const REFUSAL: &str = "the system refused more memory";

/// What to print on standard output then. It is made beforehand, since nothing can be allocated any more.
pub static LAST_WORDS: OnceLock<String> = OnceLock::new();

/// mimalloc, since reading a large file spends a third of its time in the system's allocator.
pub struct Allocator;

extern "C" fn end_without_memory() {
    static ENDING: AtomicBool = AtomicBool::new(false);
    while ENDING.swap(true, Ordering::Relaxed) {
        std::thread::sleep(std::time::Duration::from_secs(1));
    }
    let answer = LAST_WORDS.get().map_or("", String::as_str);
    for (descriptor, text) in [(1, answer), (2, "note: "), (2, REFUSAL), (2, "\n")] {
        // SAFETY: the pointer and length are those of a live string.
        unsafe { libc::write(descriptor, text.as_ptr().cast(), text.len()) };
    }
    // SAFETY: ending the process at once runs no code that could see a half-made value.
    unsafe { libc::_exit(3) }
}

fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        end_without_memory();
    }
    block
}

// SAFETY: each call goes to mimalloc unchanged.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { MiMalloc.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { MiMalloc.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { MiMalloc.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { MiMalloc.dealloc(block, layout) }
    }
}

unsafe extern "C" {
    #[link_name = "_ZSt15set_new_handlerPFvvE"]
    safe fn set_new_handler(handler: extern "C" fn()) -> Option<extern "C" fn()>;
}

/// Makes the solvers in C++ end the same way.
pub fn include_solvers() {
    set_new_handler(end_without_memory);
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if crate::memory::address_cap().is_some() {
        // SAFETY: no other thread runs yet. Each further arena would take 64 MB of the address space.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
    }
}
