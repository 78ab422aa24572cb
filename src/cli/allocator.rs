//! The command's allocator, which ends the run with an answer when the system refuses memory.

use super::terminal::Status;
use crate::plumbing::{address_cap, refusal};
use libc::{STDERR_FILENO, STDOUT_FILENO};
use mimalloc::MiMalloc;
use std::alloc::{GlobalAlloc, Layout};
use std::ffi::{c_int, c_long};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Once, OnceLock};

/// What to print on standard output if no supervisor can answer. It is made beforehand, since nothing can be allocated any
/// more.
pub static LAST_WORDS: OnceLock<String> = OnceLock::new();

/// mimalloc, since reading a large file spends a third of its time in the system's allocator.
pub struct Allocator;

fn end_without_memory() -> ! {
    static ENDING: AtomicBool = AtomicBool::new(false);
    refusal::report();
    // Only the first thread to get here speaks; any other waits for the end.
    while ENDING.swap(true, Ordering::Relaxed) {
        std::thread::sleep(std::time::Duration::from_secs(1));
    }
    let answer = LAST_WORDS.get().map_or("", String::as_str);
    for (descriptor, text) in [
        (STDOUT_FILENO, answer),
        (STDERR_FILENO, "note: "),
        (STDERR_FILENO, refusal::MESSAGE),
        (STDERR_FILENO, "\n"),
    ] {
        // SAFETY: the pointer and length are those of a live string.
        unsafe { libc::write(descriptor, text.as_ptr().cast(), text.len()) };
    }
    // SAFETY: ending the process at once runs no code that could see a half-made value.
    unsafe { libc::_exit(Status::Unknown as c_int) }
}

/// CaDiCaL throws when it gets no memory, and nothing catches that.
extern "C" fn on_uncaught_exception() {
    if std::io::Error::last_os_error().raw_os_error() == Some(libc::ENOMEM) {
        end_without_memory();
    }
    std::process::abort();
}

/// mimalloc's option for the KiB of address space that it takes at once; a gigabyte by default.
const ARENA_RESERVE: c_int = 23;

// SAFETY: these are the signatures in the C++ runtime and in mimalloc, and any arguments of these
// types are valid.
unsafe extern "C" {
    #[link_name = "_ZSt13set_terminatePFvvE"]
    safe fn set_terminate(handler: extern "C" fn()) -> Option<extern "C" fn()>;
    safe fn mi_option_set(option: c_int, value: c_long);
}

/// Under a cap, keeps both allocators from hoarding address space. The first allocation comes
/// before `main`.
#[cold]
fn prepare() {
    set_terminate(on_uncaught_exception);
    if address_cap().is_some() {
        mi_option_set(ARENA_RESERVE, 32 << 10);
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        // SAFETY: no other thread runs yet.
        unsafe {
            libc::mallopt(libc::M_ARENA_MAX, 1);
        }
    }
}

fn granted(allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
    static PREPARED: Once = Once::new();
    PREPARED.call_once(prepare);
    let block = allocate();
    if block.is_null() {
        end_without_memory();
    }
    block
}

// SAFETY: each call goes to mimalloc unchanged.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: our caller keeps the contract of this same method, which is all that mimalloc
        // asks.
        granted(|| unsafe { MiMalloc.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: our caller keeps the contract of this same method, which is all that mimalloc
        // asks.
        granted(|| unsafe { MiMalloc.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: our caller keeps the contract of this same method, which is all that mimalloc
        // asks.
        granted(|| unsafe { MiMalloc.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: our caller keeps the contract of this same method, which is all that mimalloc
        // asks.
        unsafe { MiMalloc.dealloc(block, layout) }
    }
}
