//! Standard error, and the exit status.

use crate::{Options, Progress, Verdict};
use indicatif::ProgressBar;
use std::io::{IsTerminal, Write};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

#[derive(Clone, Copy)]
pub enum Status {
    /// Also for a command that has no verdict.
    Yes = 0,
    No = 1,
    Failed = 2,
    Unknown = 3,
    Interrupted = 130,
}

impl Status {
    pub fn of(verdict: Verdict) -> Status {
        match verdict.truth() {
            Some(true) => Status::Yes,
            Some(false) => Status::No,
            None => Status::Unknown,
        }
    }
}

/// Standard error may be closed, which must not end the program.
pub fn tell(kind: &str, message: impl std::fmt::Display) {
    _ = writeln!(std::io::stderr(), "{kind}: {message}");
}

/// Each `--verbose` adds a level. The filter covers all crates whose name starts so.
pub fn start_logging(verbosity: u8) {
    let level = ["warn", "info", "debug", "trace"][usize::from(verbosity).min(3)];
    let filter = env_logger::Env::default().default_filter_or(format!("boundsynth={level}"));
    let plain = |out: &mut env_logger::fmt::Formatter, record: &log::Record| {
        let kind = record
            .level()
            .as_str()
            .to_lowercase()
            .replace("warn", "warning");
        writeln!(out, "{kind}: {}", record.args())
    };
    env_logger::Builder::from_env(filter).format(plain).init();
}

/// Adds a spinner, if there is a terminal for it and no log would run through it.
pub fn show_progress(options: &mut Options) {
    /// Work that ends sooner shows nothing.
    const QUIET_START: Duration = Duration::from_millis(500);
    if !std::io::stderr().is_terminal() || log::log_enabled!(log::Level::Info) {
        return;
    }
    let spinner: Mutex<Option<ProgressBar>> = Mutex::default();
    options.on_progress(move |progress: &Progress| {
        let mut spinner = spinner.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(finished) = spinner.take_if(|_| progress.is_last) {
            finished.finish_and_clear();
        } else if progress.elapsed > QUIET_START && !progress.is_last {
            let seconds = progress.elapsed.as_secs_f64();
            spinner
                .get_or_insert_with(ProgressBar::new_spinner)
                .set_message(format!("{seconds:.1} s  {}", progress.activity));
        }
    });
}

/// For a dialogue, which keeps standard output for its result.
pub fn say(text: impl std::fmt::Display) {
    _ = write!(std::io::stderr(), "{text}");
}
