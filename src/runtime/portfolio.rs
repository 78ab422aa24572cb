//! A portfolio: runs searches side by side until one has a result.

use super::context::Context;
use super::threads::Worker;
use super::time_sharing::{Share, Start, TimeSharing};
use boundsynth_data::bdd::{HasGuards, Portable, Shareable, Snapshot};
use boundsynth_data::budget::{self, Budget, Stop};
use std::sync::mpsc::{Receiver, channel};

/// The result of a search. Two of one portfolio must not contradict each other.
pub trait PortfolioResult: HasGuards {
    fn is_yes(&self) -> bool;
}

/// For searches that only say that the work is done.
impl PortfolioResult for () {
    fn is_yes(&self) -> bool {
        true
    }
}

/// It gets the shared value, and returns `None` when it has nothing to say. Since it is `Send`, it
/// can capture no guard.
type Search<'a, Shared, T> = Box<dyn FnOnce(&Shared) -> Option<T> + Send + 'a>;

/// Searches over one shared value, each on a thread with its own table of BDDs.
pub struct Portfolio<'a, Shared, T> {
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

impl<'a, Shared: Shareable, T: PortfolioResult> Portfolio<'a, Shared, T> {
    pub fn new(context: &'a Context, shared: &'a Shared) -> Self {
        Portfolio {
            context,
            shared,
            searches: Vec::new(),
            shares: Vec::new(),
        }
    }

    /// The first search starts first, and keeps a core if there are several.
    pub fn add(&mut self, share: Share, search: impl FnOnce(&Shared) -> Option<T> + Send + 'a) {
        self.searches.push(Box::new(search));
        self.shares.push(share);
    }

    /// The first result, with the number of its search. If there is none, this gives up with the reasons
    /// of the searches that did, or returns `None`.
    pub fn run(mut self) -> Option<(usize, T)> {
        if self.searches.len() <= 1 {
            let search = self.searches.pop()?;
            // As on a thread, a search that was cancelled by itself has no result.
            return match budget::attempt(budget::Work::UNLIMITED, || search(self.shared)) {
                Ok(result) => Some((0, result?)),
                Err(Stop::Cancelled) => None,
                Err(stop) => stop.raise(),
            };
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
            let mut sharing = TimeSharing::new(starts, self.shares, self.context.options.threads);
            let first = first_result(&mut sharing, &reports);
            drop(sharing);
            let (number, first) = first?;
            hear_the_rest(&first, &reports);
            Some((number, first.result.unpack()))
        })
    }
}

fn first_result<T>(
    sharing: &mut TimeSharing,
    reports: &Receiver<Report<T>>,
) -> Option<(usize, Packed<T>)> {
    let mut reasons = Vec::new();
    while let Some(Report { search, ending }) = sharing.next_message(reports) {
        sharing.retire(search);
        match ending {
            Ok(Some(result)) => return Some((search, result)),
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
    use boundsynth_data::budget::Work;
    use std::sync::{Barrier, Mutex};

    impl PortfolioResult for Bdd {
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
    fn portfolio_with_loser(late: Result<bool, Stop>) -> Result<Ending<Option<bool>>, ErrorKind> {
        let ending = supervise(&with_threads(2), move |context| {
            let started = Barrier::new(2);
            let mut portfolio = Portfolio::new(context, &());
            portfolio.add(Share::Full, |()| {
                started.wait();
                Some(Bdd::TRUE)
            });
            portfolio.add(Share::Full, |()| {
                started.wait();
                while !Budget::current().is_spent() {
                    std::thread::yield_now();
                }
                let is_yes = late.unwrap_or_else(|stop| stop.raise());
                budget::uninterrupted(|| Some(Bdd::constant(is_yes)))
            });
            Ok(portfolio.run().map(|(_, result)| result.is_yes()))
        });
        ending.map_err(|error| error.kind())
    }

    #[test]
    fn a_result_outweighs_a_search_that_gives_up_but_not_an_internal_error() {
        assert_eq!(
            portfolio_with_loser(Err(Stop::GaveUp("too large".into()))),
            Ok(Ending::Finished(Some(true)))
        );
        assert_eq!(
            portfolio_with_loser(Err(Stop::Internal("wrong".into()))),
            Err(ErrorKind::Internal)
        );
    }

    #[test]
    fn searches_that_disagree_are_an_internal_error() {
        assert_eq!(
            portfolio_with_loser(Ok(true)),
            Ok(Ending::Finished(Some(true)))
        );
        assert_eq!(portfolio_with_loser(Ok(false)), Err(ErrorKind::Internal));
    }

    #[test]
    fn a_search_that_waits_starts_once_the_first_has_worked_or_ended() {
        for (first_steps, expected) in [(2, "aab"), (usize::MAX, "aaaaaaaab")] {
            let ending = supervise(&with_threads(1), move |context| {
                let steps = Mutex::new(String::new());
                let mut portfolio = Portfolio::new(context, &());
                portfolio.add(Share::Full, |()| {
                    for _ in 0..first_steps {
                        locked(&steps).push('a');
                        budget::spend(Work::millis(4));
                    }
                    None
                });
                portfolio.add(Share::After(Work::millis(20)), |()| {
                    locked(&steps).push('b');
                    Some(())
                });
                assert_eq!(portfolio.run(), Some((1, ())));
                Ok(locked(&steps).clone())
            });
            assert_eq!(ending.unwrap().or_error().unwrap(), expected);
        }
    }

    #[test]
    fn on_one_core_the_steps_of_nested_portfolios_come_in_the_same_order_each_time() {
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
                let mut portfolio = Portfolio::new(context, &());
                portfolio.add(Share::Full, |()| step_as('a', usize::MAX));
                portfolio.add(Share::Full, |()| {
                    let mut inner = Portfolio::new(context, &());
                    inner.add(Share::Full, |()| step_as('b', usize::MAX));
                    inner.add(Share::Full, |()| step_as('c', 50));
                    inner.run().map(|_| ())
                });
                portfolio.run();
                Ok(locked(&steps).clone())
            });
            ending.unwrap().or_error().unwrap()
        };
        let first = order();
        assert!(first.starts_with("aaaabbbbaaaacccc"), "{first}");
        assert!((0..20).all(|_| order() == first));
    }
}
