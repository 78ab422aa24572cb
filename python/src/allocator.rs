//! The extension's allocator, which stops the call when the system refuses memory, and not the
//! interpreter.
//!
//! It is the C library's underneath. That one is safe to use after `fork`, and gives freed pages back,
//! so that they do not count against the next call or escape its limit.

use boundsynth::plumbing::refusal;
use boundsynth::plumbing::system::{
    NewHandler, Watched, Watcher, set_new_handler, throw_bad_alloc,
};
use std::alloc::System;
use std::sync::OnceLock;

#[global_allocator]
static ALLOCATOR: Watched<System, Extension> = Watched {
    inner: System,
    watcher: Extension,
};

struct Extension;

impl Watcher for Extension {
    fn on_refusal() -> bool {
        refusal::make_room()
    }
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
