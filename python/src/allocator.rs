//! The extension's allocator, which stops the call when the system refuses memory, and not the
//! interpreter.
//!
//! It is the C library's underneath. That one is safe to use after `fork`, and gives freed pages back,
//! so that they do not count against the next call or escape its limit.

use boundsynth::plumbing::refusal;
use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::OnceLock;

pub struct Allocator;

fn granted(allocate: impl Fn() -> *mut u8) -> *mut u8 {
    loop {
        let block = allocate();
        if !block.is_null() || !refusal::make_room() {
            return block;
        }
    }
}

// SAFETY: each call goes to the system's allocator unchanged, and is repeated only after it has failed.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: our caller keeps the contract of this same method.
        granted(|| unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: our caller keeps the contract of this same method.
        granted(|| unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: our caller keeps the contract of this same method, and a failure leaves the block as it was.
        granted(|| unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: our caller keeps the contract of this same method.
        unsafe { System.dealloc(block, layout) }
    }
}

/// C++ calls it when `new` fails, and tries again if it returns.
type NewHandler = extern "C-unwind" fn();

// SAFETY: these are the signatures in the C++ runtime, and any arguments of these types are valid.
unsafe extern "C-unwind" {
    #[link_name = "_ZSt15set_new_handlerPFvvE"]
    safe fn set_new_handler(handler: NewHandler) -> Option<NewHandler>;
    #[link_name = "_ZSt17__throw_bad_allocv"]
    safe fn throw_bad_alloc() -> !;
}

static EARLIER_HANDLER: OnceLock<Option<NewHandler>> = OnceLock::new();

/// Nothing catches what CaDiCaL throws. The interpreter's other extensions see no change.
extern "C-unwind" fn on_failed_new() {
    match EARLIER_HANDLER.get() {
        _ if refusal::is_worker() => _ = refusal::make_room(),
        Some(Some(earlier)) => earlier(),
        _ => throw_bad_alloc(),
    }
}

pub fn cover_the_solver() {
    EARLIER_HANDLER.get_or_init(|| set_new_handler(on_failed_new));
}
