//! Runs one process under limits, and measures it.

use crate::backend::Child;
use std::io::{Read, Seek};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

const MAX_OUTPUT: u64 = 1 << 30;
const KEPT_OUTPUT: u64 = 1 << 20;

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

pub fn measure(
    command: &mut Command,
    time: Duration,
    megabytes: usize,
    stop: &AtomicBool,
) -> std::io::Result<Measured> {
    let files = [tempfile::tempfile()?, tempfile::tempfile()?];
    command.stdin(Stdio::null()).stdout(files[0].try_clone()?).stderr(files[1].try_clone()?);
    let (start, mut child) = (Instant::now(), Child::spawn(command)?);
    // SAFETY: `rusage` is plain numbers, for which zero is valid.
    let (mut status, mut usage, mut killed_for, mut inspected) =
        (0, unsafe { std::mem::zeroed::<libc::rusage>() }, None, start);
    // SAFETY: both pointers are to live values of the right type.
    while unsafe { libc::wait4(child.process.id() as i32, &mut status, libc::WNOHANG, &mut usage) } == 0 {
        // Short runs are timed to a few percent without a thread that waits.
        std::thread::sleep((start.elapsed() / 50).clamp(Duration::from_micros(50), Duration::from_millis(5)));
        if inspected.elapsed() > Duration::from_millis(20) && killed_for.is_none() {
            inspected = Instant::now();
            let limits = [
                (start.elapsed() > time || stop.load(Ordering::Relaxed), "the time limit"),
                (crate::memory::of_family(&child.process.id().to_string()) >> 20 > megabytes, "the memory limit"),
                (
                    files.iter().any(|file| file.metadata().is_ok_and(|file| file.len() > MAX_OUTPUT)),
                    "the limit on output",
                ),
            ];
            killed_for = limits.into_iter().find(|limit| limit.0).map(|limit| limit.1).inspect(|_| child.kill_group());
        }
    }
    let wall = start.elapsed();
    child.reaped = true;
    let [output, errors] = files.map(|mut file| {
        let mut bytes = Vec::new();
        _ = file.rewind().and_then(|()| file.take(KEPT_OUTPUT).read_to_end(&mut bytes));
        String::from_utf8_lossy(&bytes).into_owned()
    });
    let cpu_seconds =
        [usage.ru_utime, usage.ru_stime].iter().map(|time| time.tv_sec as f64 + time.tv_usec as f64 / 1e6).sum();
    let peak_megabytes = usage.ru_maxrss as f64 / if cfg!(target_os = "macos") { 1048576.0 } else { 1024.0 };
    Ok(Measured { status: ExitStatus::from_raw(status), killed_for, output, errors, wall, cpu_seconds, peak_megabytes })
}
