//! Runs one process under limits, and measures it.

use crate::runtime::process::Child;
use crate::runtime::{memory, system};
use std::fs::File;
use std::io::{Read, Seek};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

const MAX_OUTPUT: u64 = 1 << 30;
const KEPT_OUTPUT: u64 = 1 << 20;
/// How often the limits are looked at.
const INSPECTION: Duration = Duration::from_millis(20);

#[derive(Clone, Copy)]
pub struct Limits {
    pub time: Duration,
    pub megabytes: usize,
}

/// How a process has ended, the start of what it has printed, and what it has used.
pub struct Measured {
    pub status: ExitStatus,
    /// The limit for which it was killed.
    pub killed_for: Option<&'static str>,
    pub output: String,
    pub errors: String,
    pub wall: Duration,
    pub cpu_seconds: f64,
    pub peak_megabytes: f64,
}

/// Setting `stop` ends the process as its time limit would.
pub fn measure(
    command: &mut Command,
    limits: Limits,
    stop: &AtomicBool,
) -> std::io::Result<Measured> {
    let output = tempfile::tempfile()?;
    let errors = tempfile::tempfile()?;
    command
        .stdin(Stdio::null())
        .stdout(output.try_clone()?)
        .stderr(errors.try_clone()?);
    let start = Instant::now();
    let mut child = Child::spawn(command)?;
    let mut killed_for = None;
    let mut inspected = start;
    let (status, usage) = loop {
        if let Some(ended) = try_reap(&mut child) {
            break ended;
        }
        // Short runs are timed to a few percent without a thread that waits.
        std::thread::sleep(
            (start.elapsed() / 50).clamp(Duration::from_micros(50), Duration::from_millis(5)),
        );
        if inspected.elapsed() > INSPECTION && killed_for.is_none() {
            inspected = Instant::now();
            let is_late = start.elapsed() > limits.time || stop.load(Ordering::Relaxed);
            killed_for = if is_late {
                Some("the time limit")
            } else {
                passed_size(&child, limits, [&output, &errors])
            };
            if killed_for.is_some() {
                child.kill_family();
            }
        }
    };
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    let units_per_megabyte = if cfg!(target_os = "macos") {
        1024.0 * 1024.0
    } else {
        1024.0
    };
    Ok(Measured {
        status,
        killed_for,
        wall: start.elapsed(),
        output: beginning(output),
        errors: beginning(errors),
        cpu_seconds: seconds(usage.ru_utime) + seconds(usage.ru_stime),
        peak_megabytes: usage.ru_maxrss as f64 / units_per_megabyte,
    })
}

/// How the process has ended and what it has used, unless it still runs. The standard library does
/// not tell the usage.
fn try_reap(child: &mut Child) -> Option<(ExitStatus, libc::rusage)> {
    let ending = system::try_reap(child.process.id());
    child.reaped = ending.is_some();
    ending
}

fn passed_size(child: &Child, limits: Limits, outputs: [&File; 2]) -> Option<&'static str> {
    if memory::of_family(&child.process.id().to_string()) >> 20 > limits.megabytes {
        return Some("the memory limit");
    }
    let is_too_long = |file: &File| file.metadata().is_ok_and(|file| file.len() > MAX_OUTPUT);
    outputs
        .into_iter()
        .any(is_too_long)
        .then_some("the limit on output")
}

fn beginning(mut file: File) -> String {
    let mut bytes = Vec::new();
    _ = file
        .rewind()
        .and_then(|()| file.take(KEPT_OUTPUT).read_to_end(&mut bytes));
    String::from_utf8_lossy(&bytes).into_owned()
}
