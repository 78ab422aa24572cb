//! What the threads of one job share.

use super::memory::{self, PooledLimit};
use super::refusal;
use super::threads::locked;
use crate::model::{Answer, Engine, Options, Origin, Phase, Preference, Statistics, Verdict};
use boundsynth_data::budget;
use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};
use std::time::{Duration, Instant};

/// The options, and where the searches report their progress, their statistics and their best
/// answer so far.
pub struct Context {
    pub options: Options,
    origin: Origin,
    is_silent: bool,
    statistics: Mutex<Statistics>,
    /// What each search is doing now.
    activities: Mutex<BTreeMap<&'static str, String>>,
    /// One entry for each piece of timed work that is under way.
    phases: Mutex<Vec<Phase>>,
    /// For whichever answer is given.
    notes: Mutex<Vec<String>>,
    preferences: Mutex<Vec<Preference>>,
    interim: Mutex<Option<Arc<Answer>>>,
    announced: Mutex<Option<Verdict>>,
    /// What to tell the user if that verdict gets no witness.
    pub advice: OnceLock<&'static str>,
}

impl Options {
    /// From now on, all calls with these options or their clones share one timeout and one memory
    /// limit. Otherwise each call has its own.
    pub fn start_limits(&mut self) {
        self.origin = Some(origin_now(self));
    }
}

fn origin_now(options: &Options) -> Origin {
    Origin {
        time: Instant::now(),
        bytes: bytes_in_use(options),
    }
}

fn bytes_in_use(options: &Options) -> usize {
    if options.backend.is_outside() || options.encoding.format().is_some() {
        memory::with_descendants()
    } else {
        memory::own()
    }
}

thread_local! {
    /// The seconds that this thread has added to any phase.
    static COUNTED: Cell<f64> = const { Cell::new(0.0) };
}

/// Adds its lifetime to a phase, so work that is stopped counts too. The time of a timer inside it
/// counts only for the inner one.
struct Timer<'a> {
    context: &'a Context,
    phase: Phase,
    start: Instant,
    counted_before: f64,
}

impl Drop for Timer<'_> {
    fn drop(&mut self) {
        let counted = self.counted_before + self.start.elapsed().as_secs_f64();
        let seconds = counted - COUNTED.replace(counted);
        self.context.statistics().add_seconds(self.phase, seconds);
        let mut phases = locked(&self.context.phases);
        if let Some(place) = phases.iter().position(|&phase| phase == self.phase) {
            phases.remove(place);
        }
    }
}

impl Context {
    pub fn new(options: &Options) -> Arc<Context> {
        let origin = options.origin.unwrap_or_else(|| origin_now(options));
        Arc::new(Context::with_origin(options, origin))
    }

    fn with_origin(options: &Options, origin: Origin) -> Context {
        Context {
            options: options.clone(),
            origin,
            is_silent: false,
            statistics: Mutex::default(),
            activities: Mutex::default(),
            phases: Mutex::default(),
            notes: Mutex::default(),
            preferences: Mutex::default(),
            interim: Mutex::default(),
            announced: Mutex::default(),
            advice: OnceLock::new(),
        }
    }

    /// For side questions, whose progress and answers would be taken for those of the job. An
    /// engine that is named for the job may not apply to them.
    pub fn aside(&self, mut options: Options) -> Context {
        if let Engine::Only(_) = options.engine {
            options.engine = Engine::Auto;
        }
        Context {
            is_silent: true,
            ..Context::with_origin(&options, self.origin)
        }
    }

    /// Says that a search knows the verdict, though it has no checked witness yet.
    pub fn announce(&self, verdict: Verdict) {
        let earlier = locked(&self.announced).replace(verdict);
        if let Some(earlier) = earlier.filter(|&earlier| earlier != verdict) {
            budget::internal_error(format!("one search found {earlier}, and another {verdict}"));
        }
    }

    pub fn announced(&self) -> Option<Verdict> {
        *locked(&self.announced)
    }

    /// These hold whatever the answer is, also at a limit.
    pub fn add_notes(&self, notes: &[String]) {
        locked(&self.notes).extend_from_slice(notes);
    }

    pub fn notes(&self) -> Vec<String> {
        locked(&self.notes).clone()
    }

    /// These go with each "yes" that is published or given from now on.
    pub fn set_preferences(&self, preferences: Vec<Preference>) {
        *locked(&self.preferences) = preferences;
    }

    pub fn with_preferences(&self, mut answer: Answer) -> Answer {
        if answer.verdict.truth() == Some(true) {
            answer.preferences = locked(&self.preferences).clone();
        }
        answer
    }

    pub fn elapsed(&self) -> Duration {
        self.origin.time.elapsed()
    }

    pub fn statistics(&self) -> MutexGuard<'_, Statistics> {
        locked(&self.statistics)
    }

    pub fn timed<T>(&self, phase: Phase, work: impl FnOnce() -> T) -> T {
        locked(&self.phases).push(phase);
        let _timer = Timer {
            context: self,
            phase,
            start: Instant::now(),
            counted_before: COUNTED.get(),
        };
        work()
    }

    /// Says what one of the searches is doing now.
    pub fn progress(&self, search: &'static str, activity: impl Into<String>) {
        if self.is_silent {
            return;
        }
        let activity = activity.into();
        log::info!(
            "{:.3} s, {search}: {activity}",
            self.elapsed().as_secs_f64()
        );
        locked(&self.activities).insert(search, activity);
    }

    pub fn end_progress(&self, search: &'static str) {
        locked(&self.activities).remove(search);
    }

    pub fn clear_progress(&self) {
        locked(&self.activities).clear();
    }

    /// What all searches are doing, on one line. If none has said so, the phases under way.
    pub fn activities(&self) -> String {
        let activities = locked(&self.activities);
        if activities.is_empty() {
            let phases = BTreeSet::from_iter(locked(&self.phases).iter().copied());
            return Vec::from_iter(phases.into_iter().map(Phase::activity)).join("; ");
        }
        let parts: Vec<String> = activities
            .iter()
            .map(|(search, activity)| format!("{search}: {activity}"))
            .collect();
        parts.join("; ")
    }

    /// Sets the answer to give if a limit is reached before a better one.
    pub fn publish(&self, answer: Answer) {
        refusal::set_reserve_aside();
        *locked(&self.interim) = Some(Arc::new(self.with_preferences(answer)));
    }

    pub fn published(&self) -> Option<Arc<Answer>> {
        locked(&self.interim).clone()
    }

    pub fn take_published(&self) -> Option<Answer> {
        locked(&self.interim).take().map(Arc::unwrap_or_clone)
    }

    pub fn has_passed_memory_limit(&self, share: &mut PooledLimit) -> bool {
        let grown = bytes_in_use(&self.options).saturating_sub(self.origin.bytes);
        self.options.memory_limit.is_some() && grown >> 20 >= share.pooled_megabytes()
    }

    /// The limit that the work has passed, with what it was doing.
    pub fn passed_limit(&self, share: &mut PooledLimit) -> Option<String> {
        if refusal::is_pending() {
            // The thread that was refused may hold the lock on the activities.
            return Some(refusal::MESSAGE.into());
        }
        let limit = if self.options.cancel.load(Ordering::Relaxed) {
            "the run was interrupted".into()
        } else if self
            .options
            .timeout
            .is_some_and(|timeout| self.elapsed() >= timeout)
        {
            "the time limit was reached".into()
        } else {
            let megabytes = self
                .options
                .memory_limit
                .filter(|_| self.has_passed_memory_limit(share))?;
            format!("the memory limit of {megabytes} MB was reached")
        };
        let activities = self.activities();
        Some(if activities.is_empty() {
            limit
        } else {
            format!("{limit} ({activities})")
        })
    }
}
