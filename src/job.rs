//! Runs one piece of work on a thread of its own, and watches its time and memory from outside.

use crate::answer::Finding;
use crate::error::{Error, ErrorKind, Result};
use crate::{Answer, Options, Verdict, limits};
use boundsynth_automata::budget::{Budget, Stop};
use indicatif::ProgressBar;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const POLL: Duration = Duration::from_millis(10);
/// How long stopped work may take to end its child processes before it is left behind.
const GRACE: Duration = Duration::from_millis(200);
const QUIET_START: Duration = Duration::from_millis(500);

/// Times are summed over threads; sizes are those of the largest solver call.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Statistics {
    pub seconds: f64,
    pub translation_seconds: f64,
    pub encoding_seconds: f64,
    pub solving_seconds: f64,
    pub game_seconds: f64,
    pub checking_seconds: f64,
    pub solver_calls: u64,
    pub variables: u64,
    pub clauses: u64,
    pub solver: Option<String>,
}

#[derive(Clone, Copy)]
pub enum Phase {
    Translation,
    Encoding,
    Solving,
    Game,
    Checking,
}

/// What the threads of one job share.
pub struct Context {
    pub options: Options,
    started: Instant,
    statistics: Mutex<Statistics>,
    activities: Mutex<BTreeMap<&'static str, String>>,
    interim: Mutex<Option<Answer>>,
}

/// A stopped thread may have held the lock, but never in the middle of a change.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn worker() -> std::thread::Builder {
    std::thread::Builder::new().stack_size(limits::STACK_BYTES)
}

impl Context {
    fn new(options: &Options) -> Arc<Context> {
        let (statistics, activities, interim) = Default::default();
        Arc::new(Context { options: options.clone(), started: Instant::now(), statistics, activities, interim })
    }

    pub fn statistics(&self) -> MutexGuard<'_, Statistics> {
        locked(&self.statistics)
    }

    /// Counts the time of `work`, also if it is stopped.
    pub fn timed<T>(&self, phase: Phase, work: impl FnOnce() -> T) -> T {
        struct Timer<'a>(&'a Context, Phase, Instant);
        impl Drop for Timer<'_> {
            fn drop(&mut self) {
                let statistics = &mut *self.0.statistics();
                *match self.1 {
                    Phase::Translation => &mut statistics.translation_seconds,
                    Phase::Encoding => &mut statistics.encoding_seconds,
                    Phase::Solving => &mut statistics.solving_seconds,
                    Phase::Game => &mut statistics.game_seconds,
                    Phase::Checking => &mut statistics.checking_seconds,
                } += self.2.elapsed().as_secs_f64();
            }
        }
        let _timer = Timer(self, phase, Instant::now());
        work()
    }

    /// Says what one of the searches is doing now.
    pub fn progress(&self, search: &'static str, activity: impl Into<String>) {
        let activity = activity.into();
        log::info!("{:.3} s, {search}: {activity}", self.started.elapsed().as_secs_f64());
        locked(&self.activities).insert(search, activity);
    }

    pub fn clear_progress(&self) {
        locked(&self.activities).clear();
    }

    fn activities(&self) -> String {
        locked(&self.activities)
            .iter()
            .map(|(search, activity)| format!("{search}: {activity}"))
            .collect::<Vec<_>>()
            .join("; ")
    }

    /// The answer to give if a limit is reached before a better one.
    pub fn publish(&self, answer: Answer) {
        *locked(&self.interim) = Some(answer);
    }

    fn passed_limit(&self, memory_at_start: usize) -> Option<String> {
        let Options { timeout, memory_limit, cancel, .. } = &self.options;
        let limit = match (timeout, memory_limit) {
            _ if cancel.load(Ordering::Relaxed) => "the run was interrupted".into(),
            (Some(timeout), _) if self.started.elapsed() >= *timeout => "the time limit was reached".into(),
            (_, Some(limit)) if megabytes_in_use().saturating_sub(memory_at_start) >= *limit => {
                format!("the memory limit of {limit} MB was reached")
            }
            _ => return None,
        };
        let activities = self.activities();
        Some(if activities.is_empty() { limit } else { format!("{limit} ({activities})") })
    }
}

fn megabytes_in_use() -> usize {
    memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem >> 20)
}

fn supervise<T: Send + 'static>(
    context: &Arc<Context>,
    work: impl FnOnce(&Context) -> Result<T> + Send + 'static,
) -> Result<Result<T, String>> {
    let (budget, memory_at_start, (sender, receiver)) = (Budget::default().child(), megabytes_in_use(), channel());
    let (own_budget, own_context) = (budget.clone(), context.clone());
    if let Err(cause) = worker().spawn(move || _ = sender.send(own_budget.run(|| work(&own_context)))) {
        return Ok(Err(format!("no thread could be started: {cause}")));
    }
    let mut spinner = None;
    let outcome = loop {
        match receiver.recv_timeout(POLL) {
            Ok(Ok(result)) => break result.map(Ok),
            Ok(Err(Stop::Failed(message))) => break Err(Error::new(ErrorKind::Solver, message)),
            Ok(Err(Stop::GaveUp(reason))) => break Ok(Err(reason)),
            Ok(Err(Stop::Cancelled)) | Err(RecvTimeoutError::Disconnected) => {
                break Ok(Err("an internal error stopped the work".into()));
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        if let Some(limit) = context.passed_limit(memory_at_start) {
            budget.cancel();
            _ = receiver.recv_timeout(GRACE);
            break Ok(Err(limit));
        }
        if context.options.show_progress && context.started.elapsed() > QUIET_START {
            let line = format!("{:.1} s  {}", context.started.elapsed().as_secs_f64(), context.activities());
            spinner.get_or_insert_with(ProgressBar::new_spinner).set_message(line);
        }
    };
    spinner.inspect(ProgressBar::finish_and_clear);
    outcome
}

/// The inner error says which limit stopped the work.
pub fn run<T: Send + 'static>(
    options: &Options,
    work: impl FnOnce(&Context) -> Result<T> + Send + 'static,
) -> Result<Result<T, String>> {
    supervise(&Context::new(options), work)
}

pub fn answer(options: &Options, work: impl FnOnce(&Context) -> Result<Answer> + Send + 'static) -> Result<Answer> {
    options.backend.require_available()?;
    let context = Context::new(options);
    let mut answer = supervise(&context, work)?.unwrap_or_else(|limit| match locked(&context.interim).take() {
        Some(mut interim) => {
            interim.notes.push(limit);
            interim
        }
        None => Finding::because(Verdict::Unknown, limit).alone(),
    });
    answer.statistics = Statistics { seconds: context.started.elapsed().as_secs_f64(), ..context.statistics().clone() };
    Ok(answer)
}
