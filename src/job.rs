//! Runs one piece of work on a thread of its own, and watches its time and memory from outside.

use crate::answer::Finding;
use crate::error::{Error, ErrorKind, Result};
use crate::{Answer, Options, Verdict, memory};
use boundsynth_automata::budget::{self, Budget, Stop};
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

/// The time and the memory in use from which limits count.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    pub time: Instant,
    bytes: usize,
}

impl Origin {
    pub fn now(options: &Options) -> Origin {
        Origin { time: Instant::now(), bytes: bytes_in_use(options) }
    }
}

fn bytes_in_use(options: &Options) -> usize {
    memory::own() + if options.backend.is_outside() { memory::of_descendants("self") } else { 0 }
}

/// What the threads of one job share.
pub struct Context {
    pub options: Options,
    origin: Origin,
    statistics: Mutex<Statistics>,
    activities: Mutex<BTreeMap<&'static str, String>>,
    interim: Mutex<Option<Answer>>,
}

/// A stopped thread may have held the lock, but never in the middle of a change.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn worker() -> std::thread::Builder {
    std::thread::Builder::new().stack_size(*memory::STACK_BYTES)
}

/// What a [`worker`] runs.
pub fn work_under<T>(budget: Budget, work: impl FnOnce() -> T) -> Result<T, Stop> {
    budget::set_stack_size(*memory::STACK_BYTES);
    budget.run(work)
}

impl Context {
    pub fn new(options: &Options) -> Arc<Context> {
        let (statistics, activities, interim) = Default::default();
        let origin = options.origin.unwrap_or_else(|| Origin::now(options));
        Arc::new(Context { options: options.clone(), origin, statistics, activities, interim })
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
        log::info!("{:.3} s, {search}: {activity}", self.origin.time.elapsed().as_secs_f64());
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

    fn passed_limit(&self) -> Option<String> {
        let Options { timeout, memory_limit, cancel, .. } = &self.options;
        let limit = match (timeout, memory_limit) {
            _ if cancel.load(Ordering::Relaxed) => "the run was interrupted".into(),
            (Some(timeout), _) if self.origin.time.elapsed() >= *timeout => "the time limit was reached".into(),
            (_, Some(limit)) if bytes_in_use(&self.options).saturating_sub(self.origin.bytes) >> 20 >= *limit => {
                format!("the memory limit of {limit} MB was reached")
            }
            _ => return None,
        };
        let activities = self.activities();
        Some(if activities.is_empty() { limit } else { format!("{limit} ({activities})") })
    }
}

fn supervise<T: Send + 'static>(
    context: &Arc<Context>,
    work: impl FnOnce(&Context) -> Result<T> + Send + 'static,
) -> Result<Result<T, String>> {
    let (budget, (sender, receiver)) = (Budget::default().child(), channel());
    let (own_budget, own_context) = (budget.clone(), context.clone());
    if let Err(cause) = worker().spawn(move || _ = sender.send(work_under(own_budget, || work(&own_context)))) {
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
        if let Some(limit) = context.passed_limit() {
            budget.cancel();
            _ = receiver.recv_timeout(GRACE);
            break Ok(Err(limit));
        }
        if context.options.show_progress && context.origin.time.elapsed() > QUIET_START {
            let line = format!("{:.1} s  {}", context.origin.time.elapsed().as_secs_f64(), context.activities());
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
    answer.statistics =
        Statistics { seconds: context.origin.time.elapsed().as_secs_f64(), ..context.statistics().clone() };
    Ok(answer)
}
