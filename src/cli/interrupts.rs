//! Ctrl-C, and requests to terminate.

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Once};

static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static IS_WAITING: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// From now on an interrupt sets the returned flag, which stops the work in order; until then it
/// ends the process.
pub fn catch_interrupts() -> Arc<AtomicBool> {
    static REGISTERED: Once = Once::new();
    REGISTERED.call_once(|| {
        for signal in [SIGINT, SIGTERM, SIGHUP] {
            _ = signal_hook::flag::register_conditional_default(signal, IS_WAITING.clone());
            _ = signal_hook::flag::register(signal, INTERRUPTED.clone());
        }
    });
    INTERRUPTED.clone()
}

/// Waits for the user. There is no work to stop meanwhile, so an interrupt ends the process.
pub fn ending_the_process<T>(wait: impl FnOnce() -> T) -> T {
    IS_WAITING.store(true, Ordering::Relaxed);
    let result = wait();
    IS_WAITING.store(false, Ordering::Relaxed);
    result
}

pub fn was_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}
