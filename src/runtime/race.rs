//! A portfolio: runs searches side by side until one has a result.

use super::context::Context;
use super::schedule::{Schedule, Share, Start};
use super::threads::Worker;
use boundsynth_data::bdd::{HasGuards, Portable, Shareable, Snapshot};
use boundsynth_data::budget::{self, Budget, Stop, Work};
use std::sync::mpsc::{Receiver, channel};

/// The result of a search. Two of one race must not contradict each other.
pub trait RaceResult: HasGuards {
    fn is_yes(&self) -> bool;
}

/// For searches that only say that the work is done.
impl RaceResult for () {
    fn is_yes(&self) -> bool {
        true
    }
}

/// It gets the shared value, and returns `None` when it has nothing to say. Since it is `Send`, it
/// can capture no guard.
type Search<'a, Shared, T> = Box<dyn FnOnce(&Shared) -> Option<T> + Send + 'a>;

/// Searches over one shared value, each on a thread with its own table of BDDs.
pub struct Race<'a, Shared, T> {
    context: &'a Context,
    shared: &'a Shared,
    searches: Vec<Search<'a, Shared, T>>,
    shares: Vec<Share>,
}

/// How one search has ended.
struct Report<T> {
    search: usize,
    ending: Result<Option<Packed<T>>, Stop>,
}

/// A result on its way to another thread.
struct Packed<T> {
    is_yes: bool,
    result: Portable<T>,
}

/// Ends the turn of a search however its thread ends.
struct Running(Budget);

impl Drop for Running {
    fn drop(&mut self) {
        let Running(budget) = self;
        budget.cancel();
    }
}

impl<'a, Shared: Shareable, T: RaceResult> Race<'a, Shared, T> {
    pub fn new(context: &'a Context, shared: &'a Shared) -> Self {
        Race {
            context,
            shared,
            searches: Vec::new(),
            shares: Vec::new(),
        }
    }

    /// The first search starts first, and keeps a core if there are several.
    pub fn add(&mut self, search: impl FnOnce(&Shared) -> Option<T> + Send + 'a) {
        self.add_with(Share::Full, search);
    }

    /// A search that decides soon or seldom. After its first turn it gets less time than the others.
    pub fn add_minor(&mut self, search: impl FnOnce(&Shared) -> Option<T> + Send + 'a) {
        self.add_with(Share::MinorAfter(Work::NONE), search);
    }

    pub fn add_with(
        &mut self,
        share: Share,
        search: impl FnOnce(&Shared) -> Option<T> + Send + 'a,
    ) {
        self.searches.push(Box::new(search));
        self.shares.push(share);
    }

    /// The first result. If there is none, this gives up with the reasons of the searches that did,
    /// or returns `None`.
    pub fn run(mut self) -> Option<T> {
        if self.searches.len() <= 1 {
            return self.searches.pop()?(self.shared);
        }
        let snapshot = Snapshot::of(self.shared);
        let (sender, reports) = channel();
        std::thread::scope(|scope| {
            let mut starts: Vec<Start> = Vec::new();
            for (number, search) in self.searches.into_iter().enumerate() {
                let sender = sender.clone();
                let snapshot = &snapshot;
                let work = move || {
                    // On one core, even copying the table waits for the turn.
                    budget::checkpoint();
                    search(snapshot.enter()).map(|result| Packed {
                        is_yes: result.is_yes(),
                        result: Portable::pack(result),
                    })
                };
                let run = move |worker: Worker, budget: Budget| {
                    let _running = Running(budget.clone());
                    _ = sender.send(Report {
                        search: number,
                        ending: worker.work_under(budget, work),
                    });
                };
                starts.push(Box::new(move |budget| {
                    let started = Worker::start(|thread, worker| {
                        thread.spawn_scoped(scope, move || run(worker, budget))
                    });
                    started.unwrap_or_else(|reason| budget::give_up(reason));
                }));
            }
            drop(sender);
            let mut schedule = Schedule::new(starts, self.shares, self.context.options.threads);
            let first = first_result(&mut schedule, &reports);
            drop(schedule);
            let first = first?;
            hear_the_rest(&first, &reports);
            Some(first.result.unpack())
        })
    }
}

fn first_result<T>(schedule: &mut Schedule, reports: &Receiver<Report<T>>) -> Option<Packed<T>> {
    let mut reasons = Vec::new();
    while let Some(Report { search, ending }) = schedule.next_message(reports) {
        schedule.retire(search);
        match ending {
            Ok(Some(result)) => return Some(result),
            Ok(None) | Err(Stop::Cancelled) => {}
            Err(Stop::GaveUp(reason)) => {
                log::debug!("a search gave up: {reason}");
                reasons.push(reason);
            }
            Err(failure @ (Stop::Failed(_) | Stop::Internal(_))) => failure.raise(),
        }
    }
    budget::checkpoint();
    reasons.dedup();
    if reasons.is_empty() {
        None
    } else {
        budget::give_up(reasons.join("; "))
    }
}

/// Just before it was cancelled, a search may have found an internal error, or the opposite result.
fn hear_the_rest<T>(first: &Packed<T>, reports: &Receiver<Report<T>>) {
    for report in reports {
        match report.ending {
            Err(error @ Stop::Internal(_)) => error.raise(),
            Ok(Some(late)) if late.is_yes != first.is_yes => {
                budget::internal_error("two searches have come to opposite results")
            }
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{ErrorKind, Options};
    use crate::runtime::locked;
    use crate::runtime::supervisor::{Ending, supervise};
    use boundsynth_data::Bdd;
    use std::sync::{Barrier, Mutex};

    impl RaceResult for Bdd {
        fn is_yes(&self) -> bool {
            *self == Bdd::TRUE
        }
    }

    fn with_threads(threads: usize) -> Options {
        Options {
            threads,
            ..Options::default()
        }
    }

    /// One search says yes, and the other then ends as given. Both have started before that.
    fn race_with_loser(late: Result<bool, Stop>) -> Result<Ending<Option<bool>>, ErrorKind> {
        let ending = supervise(&with_threads(2), move |context| {
            let started = Barrier::new(2);
            let mut race = Race::new(context, &());
            race.add(|()| {
                started.wait();
                Some(Bdd::TRUE)
            });
            race.add(|()| {
                started.wait();
                while !Budget::current().is_spent() {
                    std::thread::yield_now();
                }
                let is_yes = late.unwrap_or_else(|stop| stop.raise());
                budget::uninterrupted(|| Some(Bdd::constant(is_yes)))
            });
            Ok(race.run().map(|result| result.is_yes()))
        });
        ending.map_err(|error| error.kind())
    }

    #[test]
    fn a_result_outweighs_a_search_that_gives_up_but_not_an_internal_error() {
        assert_eq!(
            race_with_loser(Err(Stop::GaveUp("too large".into()))),
            Ok(Ending::Finished(Some(true)))
        );
        assert_eq!(
            race_with_loser(Err(Stop::Internal("wrong".into()))),
            Err(ErrorKind::Internal)
        );
    }

    #[test]
    fn searches_that_disagree_are_an_internal_error() {
        assert_eq!(race_with_loser(Ok(true)), Ok(Ending::Finished(Some(true))));
        assert_eq!(race_with_loser(Ok(false)), Err(ErrorKind::Internal));
    }

    #[test]
    fn on_one_core_the_steps_of_nested_races_come_in_the_same_order_each_time() {
        let order = || {
            let ending = supervise(&with_threads(1), |context| {
                let steps = Mutex::new(String::new());
                let step_as = |name: char, count: usize| {
                    for _ in 0..count {
                        locked(&steps).push(name);
                        budget::spend(Work::millis(4));
                    }
                    Some(())
                };
                let mut race = Race::new(context, &());
                race.add(|()| step_as('a', usize::MAX));
                race.add(|()| {
                    let mut inner = Race::new(context, &());
                    inner.add(|()| step_as('b', usize::MAX));
                    inner.add(|()| step_as('c', 50));
                    inner.run()
                });
                race.run();
                Ok(locked(&steps).clone())
            });
            ending.unwrap().or_error().unwrap()
        };
        let first = order();
        assert!(first.starts_with("aaaabbbbaaaacccc"), "{first}");
        assert!((0..20).all(|_| order() == first));
    }
}
