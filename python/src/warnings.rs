//! Turns the library's warnings into Python's. They arise on working threads, which must not wait
//! for the interpreter, so they are kept until a call ends.

use boundsynth::plumbing::PerProcess;
use pyo3::prelude::*;
use std::sync::{Mutex, MutexGuard, PoisonError};

struct Queue(PerProcess<Mutex<Vec<String>>>);

static QUEUE: Queue = Queue(PerProcess([const { Mutex::new(Vec::new()) }; _]));

impl Queue {
    fn messages(&self) -> MutexGuard<'_, Vec<String>> {
        let Queue(messages) = self;
        messages
            .get()
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }
}

impl log::Log for Queue {
    fn enabled(&self, metadata: &log::Metadata) -> bool {
        metadata.level() <= log::Level::Warn && metadata.target().starts_with("boundsynth")
    }

    fn log(&self, record: &log::Record) {
        if self.enabled(record.metadata()) {
            self.messages().push(record.args().to_string());
        }
    }

    fn flush(&self) {}
}

/// The logger is this extension's own, since each has its copy of the `log` crate.
pub fn listen() {
    if log::set_logger(&QUEUE).is_ok() {
        log::set_max_level(log::LevelFilter::Warn);
    }
}

/// Raises if the user has made warnings errors.
pub fn pass_on(py: Python) -> PyResult<()> {
    let messages = std::mem::take(&mut *QUEUE.messages());
    for message in messages {
        py.import("boundsynth._errors")?
            .call_method1("warn", (message,))?;
    }
    Ok(())
}
