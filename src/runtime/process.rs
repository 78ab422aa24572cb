//! Child processes that never outlive us. No shell is involved.

use super::memory;
use super::system::{end_with_parent, signal};
use crate::model::{Error, Result};
use boundsynth_data::budget::{self, Work};
use std::io::Read;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

const POLL: Duration = Duration::from_millis(5);

/// The words of a command, with quotes as a shell reads them.
pub fn split_command(command: &str) -> Result<Vec<String>> {
    shlex::split(command)
        .filter(|words| !words.is_empty())
        .ok_or_else(|| Error::usage(format!("`{command}` is not a command")))
}

/// The executable file that a shell would run for this name.
pub fn find_program(name: &str) -> Option<PathBuf> {
    let runs = |path: &PathBuf| {
        path.metadata()
            .is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
    };
    if name.contains('/') {
        return Some(name.into()).filter(runs);
    }
    std::env::split_paths(&std::env::var_os("PATH")?)
        .map(|folder| folder.join(name))
        .find(runs)
}

/// A process in a group of its own, which is killed when this is dropped.
pub struct Child {
    pub process: std::process::Child,
    /// Someone has waited for the process, so it must not be waited for again.
    pub reaped: bool,
}

impl Child {
    pub fn spawn(command: &mut Command) -> std::io::Result<Child> {
        end_with_parent(command);
        command.process_group(0).spawn().map(|process| Child {
            process,
            reaped: false,
        })
    }

    /// Kills what the process has left running in its group.
    fn kill_group(&self) {
        signal(-(self.process.id() as i32), libc::SIGKILL);
    }

    /// Kills it with all its descendants. A wrapper script or an outside solver may have a group of its
    /// own. Nobody may have waited for the process yet, or its number could be another's.
    pub fn kill_family(&self) {
        let mut family = vec![self.process.id() as i32];
        let mut stopped = 0;
        // A process that is stopped starts no child that would be missed.
        while let Some(&member) = family.get(stopped) {
            signal(member, libc::SIGSTOP);
            family.extend(memory::children(&member.to_string()));
            stopped += 1;
        }
        // A descendant leads a group only if it has made that itself.
        for member in family {
            signal(-member, libc::SIGKILL);
            signal(member, libc::SIGKILL);
        }
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        if !self.reaped && matches!(self.process.try_wait(), Ok(None)) {
            self.kill_family();
            _ = self.process.wait();
        }
        self.kill_group();
    }
}

pub struct Output {
    pub status: ExitStatus,
    pub text: String,
    pub errors: String,
}

/// Reads up to `limit` bytes on another thread; then the pipe closes, which ends a process that
/// goes on writing.
fn collect(
    pipe: Option<impl Read + Send + 'static>,
    limit: u64,
) -> std::io::Result<Receiver<String>> {
    let (sender, receiver) = channel();
    let reader = std::thread::Builder::new().spawn(move || {
        let mut bytes = Vec::new();
        pipe.map(|pipe| pipe.take(limit).read_to_end(&mut bytes));
        sender.send(String::from_utf8_lossy(&bytes).into_owned())
    });
    reader.map(|_| receiver)
}

fn wait_for_text(pipe: &Receiver<String>, child: &mut Child) -> String {
    loop {
        match pipe.recv_timeout(POLL) {
            // We cannot count the steps of another process, so its time stands for its work.
            Err(RecvTimeoutError::Timeout) => budget::spend(Work::of(POLL)),
            received => return received.unwrap_or_default(),
        }
        // What it leaves running would hold the pipe open.
        if child
            .process
            .try_wait()
            .is_ok_and(|status| status.is_some())
        {
            child.kill_group();
        }
    }
}

/// Runs a command to its end, or to the end of the budget.
pub fn run_program(words: &[String], input: Stdio, limit: u64) -> std::io::Result<Output> {
    let mut child = Child::spawn(
        Command::new(&words[0])
            .args(&words[1..])
            .stdin(input)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped()),
    )?;
    let pipes = [
        collect(child.process.stdout.take(), limit)?,
        collect(child.process.stderr.take(), limit)?,
    ];
    let [text, errors] = pipes.map(|pipe| wait_for_text(&pipe, &mut child));
    loop {
        if let Some(status) = child.process.try_wait()? {
            return Ok(Output {
                status,
                text,
                errors,
            });
        }
        budget::spend(Work::of(POLL / 25));
        std::thread::sleep(POLL / 25);
    }
}

/// The first line that the program prints when asked for its version.
pub fn program_version(program: &str) -> Option<String> {
    let asked = budget::attempt(Work::millis(2000), || {
        run_program(
            &[program.into(), "--version".into()],
            Stdio::null(),
            1 << 16,
        )
    });
    let output = asked.ok()?.ok().filter(|output| output.status.success())?;
    let line = output
        .text
        .lines()
        .find(|line| line.contains('.') && line.contains(|digit: char| digit.is_ascii_digit()))?;
    Some(
        line.trim_start_matches("c ")
            .trim()
            .chars()
            .take(60)
            .collect(),
    )
}
