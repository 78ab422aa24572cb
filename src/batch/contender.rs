//! One run: a problem on a backend or an outside tool.

use super::fingerprint::{self, Hash};
use super::process::{self, Limits, Measured};
use super::results::Summary;
use super::task::Task;
use super::template;
use crate::model::{Error, Evidence, Result, Verdict};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

/// Our own processes keep their limits themselves; they are killed only this far beyond.
const SLACK: Limits = Limits {
    time: Duration::from_secs(2),
    megabytes: 256,
};

/// A command that is misused is refused within this time.
const STARTING: Duration = Duration::from_millis(500);

/// The last word of each run, which makes it print a [`Summary`], or else [`MISUSE`] if its flags have
/// no meaning or name a file that is missing.
pub const SUMMARY_FLAG: &str = "--summary";
pub const MISUSE: &str = "misuse\n";

/// One of the backends or tools that a batch compares.
pub struct Contender {
    pub name: String,
    /// Flags to add to the problem's command, or the whole template of an outside tool.
    pub words: Vec<String>,
    pub is_outside: bool,
    /// It tells the repeats of a run apart.
    pub seed: Option<u32>,
}

impl Contender {
    /// An outside tool is only run once more.
    pub fn with_seed(&self, seed: u32) -> Contender {
        let flag = (!self.is_outside).then(|| format!("--solver-seed={seed}"));
        Contender {
            name: self.name.clone(),
            words: self.words.iter().cloned().chain(flag).collect(),
            is_outside: self.is_outside,
            seed: Some(seed),
        }
    }

    /// The files that its flags or its template name, for a problem in this folder.
    pub fn files(&self, folder: &Path) -> Vec<PathBuf> {
        fingerprint::files(&self.words, folder)
    }

    /// A hash of all that the result depends on, given that of the task's content.
    pub fn fingerprint(&self, task: &Task, content: &str, limits: Limits) -> String {
        Hash::default()
            .text(content)
            .text(if self.is_outside { &self.name } else { "" })
            .text(format!("{} {}", limits.time.as_nanos(), limits.megabytes))
            .command(&self.words, task.folder.as_ref())
            .finish()
    }

    /// The one that rows without a `location` have. It passes over the files that flags name, so
    /// there is none if any does.
    pub fn first_fingerprint(&self, task: &Task, limits: Limits) -> Option<String> {
        let flags = &self.words[usize::from(self.is_outside)..];
        let settings = (
            &task.words,
            task.expected,
            &self.words,
            limits.time,
            limits.megabytes,
        );
        fingerprint::files(flags, task.folder.as_ref())
            .is_empty()
            .then(|| fingerprint::of_contents(&format!("{settings:?}"), &task.files()))
    }

    /// An error if the run was refused for the flags, which shows in that it starts without them.
    pub fn require_usable_flags(
        &self,
        task: &Task,
        measured: &Measured,
        limits: Limits,
        stop: &AtomicBool,
    ) -> Result<()> {
        let is_refused = |measured: &Measured| measured.output.starts_with(MISUSE);
        if self.is_outside || !is_refused(measured) {
            return Ok(());
        }
        let without_flags = Contender {
            name: String::new(),
            words: Vec::new(),
            is_outside: false,
            seed: None,
        };
        if is_refused(&without_flags.run(
            task,
            Limits {
                time: STARTING,
                ..limits
            },
            stop,
        )?) {
            return Ok(());
        }
        let complaint = measured
            .errors
            .lines()
            .find_map(|line| line.strip_prefix("error: "));
        Err(Error::usage(format!(
            "--flags do not suit {}: {}",
            task.name,
            complaint.unwrap_or("they ask for no answer")
        )))
    }

    pub fn run(&self, task: &Task, limits: Limits, stop: &AtomicBool) -> Result<Measured> {
        let (mut command, killing_limits) = if self.is_outside {
            (self.outside_command(task, limits)?, limits)
        } else {
            let time = limits.time.saturating_add(SLACK.time);
            (
                self.own_command(task, limits)?,
                Limits {
                    time,
                    megabytes: limits.megabytes.saturating_add(SLACK.megabytes),
                },
            )
        };
        command.current_dir(Path::new(".").join(&task.folder));
        process::measure(&mut command, killing_limits, stop)
            .map_err(|cause| Error::io(command.get_program().as_ref(), cause))
    }

    fn outside_command(&self, task: &Task, limits: Limits) -> Result<Command> {
        let words = template::fill(&self.words, task, limits.time)?;
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]);
        Ok(command)
    }

    fn own_command(&self, task: &Task, limits: Limits) -> Result<Command> {
        let program =
            std::env::current_exe().map_err(|cause| Error::io("boundsynth".as_ref(), cause))?;
        let mut command = Command::new(program);
        command.args(&task.words).args(&self.words);
        command
            .arg("--timeout")
            .arg(limits.time.as_secs_f64().to_string());
        command
            .arg("--memory-limit")
            .arg(limits.megabytes.to_string());
        command.arg(SUMMARY_FLAG);
        Ok(command)
    }

    /// What the process has told; without a verdict, the reason says what went wrong.
    pub fn summarize(&self, measured: &Measured) -> Summary {
        if let Some(limit) = measured.killed_for {
            return Summary {
                verdict: Some(Verdict::Unknown),
                evidence: Some(Evidence::Trusted),
                reason: Some(format!("killed at {limit}")),
                ..Summary::default()
            };
        }
        let told = match measured.status.code() {
            None => None,
            Some(_) if self.is_outside => outside_summary(&measured.output),
            Some(_) => serde_json::from_str(&measured.output).ok(),
        };
        told.unwrap_or_else(|| {
            let complaint: String = measured
                .errors
                .lines()
                .next()
                .unwrap_or("no verdict")
                .chars()
                .take(300)
                .collect();
            Summary {
                reason: Some(format!("{complaint} ({})", measured.status)),
                ..Summary::default()
            }
        })
    }
}

/// The first line that starts with a verdict, and the size of a machine in HOA.
fn outside_summary(output: &str) -> Option<Summary> {
    let lines = || output.lines().map(str::trim);
    let verdict = lines().find_map(|line| Verdict::named(line.split_whitespace().next()?))?;
    let states = lines().find_map(|line| line.strip_prefix("States: ")?.parse().ok());
    Some(Summary {
        verdict: Some(verdict),
        evidence: Some(Evidence::Trusted),
        states,
        ..Summary::default()
    })
}
