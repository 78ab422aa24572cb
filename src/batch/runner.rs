//! Runs each problem on each contender, several at once, and skips what an earlier run has
//! finished.

use super::collection::Tasks;
use super::contender::Contender;
use super::finished::Finished;
use super::host;
use super::journal::Journal;
use super::process::{Limits, Measured};
use super::results::{Row, Shard, Summary};
use super::task::{Task, Unpacked};
use crate::model::{Result, VERSION};
use crate::runtime::locked;
use indicatif::{ProgressBar, ProgressStyle};
use std::collections::BTreeMap;
use std::iter::Enumerate;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

/// The settings of a batch.
pub struct Run<'a> {
    pub contenders: Vec<Contender>,
    pub limits: Limits,
    pub jobs: usize,
    pub shard: Shard,
    pub interrupted: &'a AtomicBool,
}

/// How many runs this batch has made, and how many an earlier one had made.
#[derive(Clone, Default)]
pub struct Tally {
    pub made: usize,
    pub skipped: usize,
    /// Those that were made and gave no verdict, and the problem and the reason of the first.
    pub failed: usize,
    pub first_failure: Option<String>,
}

impl Tally {
    fn add(&mut self, row: &Row) {
        self.made += 1;
        if row.summary.verdict.is_none() {
            self.failed += 1;
            let reason = row.summary.reason.as_deref().unwrap_or_default();
            self.first_failure
                .get_or_insert_with(|| format!("{}: {reason}", row.problem));
        }
    }
}

/// What the workers of a batch share.
struct Queue<'a> {
    run: &'a Run<'a>,
    /// How many problems all shards have together.
    problems: usize,
    pending: Mutex<Pending>,
    finished: Finished,
    machine: String,
    journal: Mutex<Journal>,
    /// The tally so far, or the failure that ends the batch.
    outcome: Mutex<Result<Tally>>,
    bar: ProgressBar,
}

/// The runs that no worker has taken yet.
struct Pending {
    tasks: Enumerate<Tasks>,
    /// The task in hand, with the number of its next contender.
    current: Option<(Arc<Unpacked>, usize)>,
}

impl Run<'_> {
    pub fn solve(&self, tasks: Tasks, results: &Path) -> Result<Tally> {
        let mut finished = Finished::default();
        let journal = Journal::open(results, |row| finished.add(&row))?;
        let own_tasks = (0..tasks.count)
            .filter(|&place| self.shard.has(place))
            .count();
        let runs = own_tasks * self.contenders.len();
        let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {elapsed} {wide_msg}");
        let queue = Queue {
            run: self,
            problems: tasks.count,
            pending: Mutex::new(Pending {
                tasks: tasks.enumerate(),
                current: None,
            }),
            finished,
            machine: host::description(),
            journal: Mutex::new(journal),
            outcome: Mutex::new(Ok(Tally::default())),
            bar: ProgressBar::new(runs as u64)
                .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar())),
        };
        std::thread::scope(|scope| {
            // The runs of a thread that the system refuses fall to the others.
            for _ in 1..self.jobs.min(runs) {
                _ = std::thread::Builder::new().spawn_scoped(scope, || queue.work());
            }
            queue.work();
        });
        queue.bar.finish_and_clear();
        locked(&queue.outcome).clone()
    }
}

impl Queue<'_> {
    fn is_stopped(&self) -> bool {
        self.run.interrupted.load(Ordering::Relaxed) || locked(&self.outcome).is_err()
    }

    fn take(&self) -> Result<Option<(Arc<Unpacked>, &Contender)>> {
        let mut pending = locked(&self.pending);
        let (task, number) = match pending.current.take() {
            Some(current) => current,
            None => match pending.tasks.find(|(place, _)| self.run.shard.has(*place)) {
                Some((_, task)) => (Arc::new(task?.unpack()?), 0),
                None => return Ok(None),
            },
        };
        if number + 1 < self.run.contenders.len() {
            pending.current = Some((Arc::clone(&task), number + 1));
        }
        Ok(Some((task, &self.run.contenders[number])))
    }

    fn work(&self) {
        while !self.is_stopped() {
            let made = self.take().and_then(|run| {
                run.map(|(unpacked, contender)| self.make(&unpacked.task, contender))
                    .transpose()
            });
            match made {
                Ok(Some(())) => self.bar.inc(1),
                Ok(None) => return,
                Err(failure) => *locked(&self.outcome) = Err(failure),
            }
        }
    }

    fn make(&self, task: &Task, contender: &Contender) -> Result<()> {
        let Run {
            limits,
            interrupted,
            ..
        } = *self.run;
        let content = task.content();
        let fingerprint = contender.fingerprint(task, &content, limits);
        if self.finished.has(task, contender, &fingerprint, || {
            contender.first_fingerprint(task, limits)
        }) {
            self.count(|tally| tally.skipped += 1);
            return Ok(());
        }
        self.bar.set_message(task.name.clone());
        let measured = contender.run(task, limits, interrupted);
        if let Ok(measured) = &measured {
            contender.require_usable_flags(task, measured, limits, interrupted)?;
        }
        self.record(&self.row(task, contender, [fingerprint, content], &measured));
        Ok(())
    }

    fn count(&self, change: impl FnOnce(&mut Tally)) {
        if let Ok(tally) = &mut *locked(&self.outcome) {
            change(tally);
        }
    }

    /// A run that an interrupt has cut short is no result, and no row may follow one that was not
    /// written whole.
    fn record(&self, row: &Row) {
        let mut journal = locked(&self.journal);
        if self.is_stopped() {
            return;
        }
        match journal.append(row) {
            Ok(()) => self.count(|tally| tally.add(row)),
            Err(failure) => *locked(&self.outcome) = Err(failure),
        }
    }

    fn row(
        &self,
        task: &Task,
        contender: &Contender,
        [fingerprint, content]: [String; 2],
        measured: &Result<Measured>,
    ) -> Row {
        let figure = |get: fn(&Measured) -> f64| measured.as_ref().map_or(0.0, get);
        Row {
            version: VERSION,
            problem: task.name.clone(),
            backend: contender.name.clone(),
            fingerprint,
            location: Some(task.location.clone()),
            content: Some(content),
            shard: self.run.shard,
            strays: BTreeMap::new(),
            problems: self.problems,
            expected: task.expectation(),
            family: task.family.clone(),
            size: task.size,
            swept: task.swept.clone(),
            solver_seed: contender.seed,
            release: Some(env!("CARGO_PKG_VERSION").into()),
            machine: Some(self.machine.clone()),
            jobs: Some(self.run.jobs),
            memory_limit_megabytes: Some(self.run.limits.megabytes),
            timeout_seconds: self.run.limits.time.as_secs_f64(),
            wall_seconds: figure(|measured| measured.wall.as_secs_f64()),
            cpu_seconds: figure(|measured| measured.cpu_seconds),
            peak_megabytes: figure(|measured| measured.peak_megabytes),
            summary: match measured {
                Ok(measured) => contender.summarize(measured),
                Err(error) => Summary {
                    reason: Some(error.to_string()),
                    ..Summary::default()
                },
            },
        }
    }
}
