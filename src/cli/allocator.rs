//! The command's allocator, which ends the run with an answer when the system refuses memory.

use super::terminal::Status;
use crate::plumbing::system::{self, Watched, Watcher};
use crate::plumbing::{address_cap, refusal};
use libc::{STDERR_FILENO, STDOUT_FILENO};
use mimalloc::MiMalloc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Once, OnceLock};

/// What to print on standard output if no supervisor can answer. It is made beforehand, since nothing can be allocated any
/// more.
pub static LAST_WORDS: OnceLock<String> = OnceLock::new();

/// mimalloc, since reading a large file spends a third of its time in the system's allocator.
pub type Allocator = Watched<MiMalloc, Command>;

pub const ALLOCATOR: Allocator = Watched {
    inner: MiMalloc,
    watcher: Command,
};

pub struct Command;

impl Watcher for Command {
    /// The first allocation comes before `main`.
    fn before_allocating() {
        static PREPARED: Once = Once::new();
        PREPARED.call_once(|| {
            system::set_terminate(on_uncaught_exception);
            if address_cap().is_some() {
                system::spare_address_space();
            }
        });
    }

    fn on_refusal() -> bool {
        static ENDING: AtomicBool = AtomicBool::new(false);
        refusal::report();
        // Only the first thread to get here speaks; any other waits for the end.
        while ENDING.swap(true, Ordering::Relaxed) {
            std::thread::sleep(std::time::Duration::from_secs(1));
        }
        let texts = [
            (STDOUT_FILENO, LAST_WORDS.get().map_or("", String::as_str)),
            (STDERR_FILENO, "note: "),
            (STDERR_FILENO, refusal::MESSAGE),
            (STDERR_FILENO, "\n"),
        ];
        system::exit_saying(&texts, Status::Unknown as i32)
    }
}

/// CaDiCaL throws when it gets no memory, and nothing catches that.
extern "C" fn on_uncaught_exception() {
    if std::io::Error::last_os_error().raw_os_error() == Some(libc::ENOMEM) {
        Command::on_refusal();
    }
    std::process::abort();
}
