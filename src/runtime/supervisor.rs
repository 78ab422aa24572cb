//! Runs one piece of work on a thread of its own, and watches its time and memory from outside.

use super::context::Context;
use super::memory::PooledLimit;
use super::refusal;
use super::reporter::Reporter;
use super::stragglers;
use super::threads::Worker;
use crate::model::{Error, ErrorKind, Options, Result};
use boundsynth_data::budget::{Budget, Stop};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

const POLL: Duration = Duration::from_millis(10);
/// How long stopped work may take to end its child processes before it is left behind.
const GRACE: Duration = Duration::from_millis(200);

/// How work ends that has no error.
#[derive(Debug, PartialEq)]
pub enum Ending<T> {
    Finished(T),
    /// With the limit that it passed, or the reason why it gave up.
    Stopped(String),
}

impl<T> Ending<T> {
    /// For a caller that has no way to say "unknown".
    pub fn or_error(self) -> Result<T> {
        match self {
            Ending::Finished(result) => Ok(result),
            Ending::Stopped(limit) => Err(Error::new(ErrorKind::Limit, limit)),
        }
    }
}

impl Options {
    /// Runs work of your own under these limits, such as reading a pipe that may never end. At a
    /// limit the error has the kind [`ErrorKind::Limit`], and the work is left behind on its thread.
    pub fn within_limits<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Result<T> {
        supervise(self, |_| work())?.or_error()
    }
}

/// Stops the work also if the caller's observer panics.
struct Leash(Budget);

impl Drop for Leash {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.cancel();
        }
    }
}

pub fn supervise<T: Send + 'static>(
    options: &Options,
    work: impl FnOnce(&Context) -> Result<T> + Send + 'static,
) -> Result<Ending<T>> {
    supervise_in(&Context::new(options), work)
}

/// Like [`supervise`], for a caller that wants to look into the context afterwards.
pub fn supervise_in<T: Send + 'static>(
    context: &Arc<Context>,
    work: impl FnOnce(&Context) -> Result<T> + Send + 'static,
) -> Result<Ending<T>> {
    // A call from within limits stays under them.
    let outer = Budget::current();
    let mut share = PooledLimit::join(if outer.is_limited() {
        Some(0)
    } else {
        context.options.memory_limit
    });
    let budget = outer.child();
    let (sender, receiver) = channel();
    let own_budget = budget.clone();
    let own_context = context.clone();
    // Nobody listens any more if the work was left behind.
    let run =
        move |worker: Worker| _ = sender.send(worker.work_under(own_budget, || work(&own_context)));
    let thread = match Worker::start(|thread, worker| thread.spawn(move || run(worker))) {
        Ok(thread) => thread,
        Err(reason) => return Ok(Ending::Stopped(reason)),
    };
    let start = Instant::now();
    let _leash = Leash(budget.clone());
    let mut reporter = Reporter::of(context);
    let ending = watch(context, &budget, &mut share, &receiver, &mut reporter);
    super::system::release_reserve();
    refusal::acknowledge();
    if start.elapsed() > POLL {
        let has_ended = matches!(
            receiver.recv_timeout(POLL),
            Err(RecvTimeoutError::Disconnected)
        );
        stragglers::dismiss(thread, has_ended);
    }
    if let Some(reporter) = reporter {
        reporter.finish();
    }
    ending
}

fn watch<T>(
    context: &Context,
    budget: &Budget,
    share: &mut PooledLimit,
    results: &Receiver<Result<Result<T>, Stop>>,
    reporter: &mut Option<Reporter>,
) -> Result<Ending<T>> {
    loop {
        match results.recv_timeout(POLL) {
            Ok(Ok(result)) => return result.map(Ending::Finished),
            Ok(Err(Stop::Failed(message))) => return Err(Error::new(ErrorKind::Solver, message)),
            Ok(Err(Stop::Internal(finding))) => return Err(Error::internal(&finding)),
            Ok(Err(Stop::GaveUp(reason))) => return Ok(Ending::Stopped(reason)),
            Ok(Err(Stop::Cancelled)) if budget.is_spent() => {
                return Ok(Ending::Stopped(
                    "the work around this call was stopped".into(),
                ));
            }
            Ok(Err(Stop::Cancelled)) | Err(RecvTimeoutError::Disconnected) => {
                return Err(Error::internal("the work ended without a result"));
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        if let Some(limit) = context.passed_limit(share) {
            budget.cancel();
            // A parser that does not look at the budget would go on growing meanwhile.
            let is_urgent =
                context.has_passed_memory_limit(share) && !context.options.backend.is_outside();
            let grace = if is_urgent { POLL } else { GRACE };
            return match (results.recv_timeout(grace), budget.internal_error()) {
                (Ok(Ok(Err(error))), _) if error.kind() == ErrorKind::Internal => Err(error),
                (_, Some(finding)) => Err(Error::internal(finding)),
                _ => Ok(Ending::Stopped(limit)),
            };
        }
        if let Some(reporter) = reporter {
            reporter.report_if_due();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use boundsynth_data::budget;
    use std::sync::atomic::Ordering;

    /// The kind of error, if the work does this once it was interrupted.
    fn after_interrupt(late: fn() -> Result<()>) -> Option<ErrorKind> {
        let ending = supervise(&Options::default(), move |context| {
            context.options.cancel.store(true, Ordering::Relaxed);
            while !Budget::current().is_spent() {
                std::thread::yield_now();
            }
            late()
        });
        ending.err().map(|error| error.kind())
    }

    #[test]
    fn an_internal_error_that_comes_after_a_limit_is_reported() {
        assert_eq!(after_interrupt(|| Ok(())), None);
        assert_eq!(
            after_interrupt(|| budget::internal_error("late")),
            Some(ErrorKind::Internal)
        );
        assert_eq!(
            after_interrupt(|| Err(Error::internal("late"))),
            Some(ErrorKind::Internal)
        );
        let held_up = || {
            _ = Budget::current().run(|| budget::internal_error("late"));
            std::thread::sleep(10 * GRACE);
            Ok(())
        };
        assert_eq!(after_interrupt(held_up), Some(ErrorKind::Internal));
    }
}
