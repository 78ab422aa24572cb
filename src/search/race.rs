//! Runs searches side by side until one has a result.

use crate::job::{self, Context};
use boundsynth_automata::bdd::{HasGuards, Parcel, Snapshot};
use boundsynth_automata::budget::{self, Budget, Stop};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

/// How long a search runs before another takes its core. The first has the first turn to itself, which is all that
/// most problems need and makes their results repeatable.
const TURN: Duration = Duration::from_millis(15);

/// A search that returns `None` when it has nothing to say.
pub type Racer<'a, T> = Box<dyn FnOnce() -> Option<T> + Send + 'a>;

/// Stops the other searches however the race ends.
struct Budgets(Vec<Budget>);

impl Drop for Budgets {
    fn drop(&mut self) {
        self.0.iter().for_each(Budget::cancel);
    }
}

/// The first search keeps a core; the others take turns on the rest. If none has a result, this gives up with the
/// reasons of those that did, or returns `None`.
pub fn race<T: HasGuards + Send>(context: &Context, mut racers: Vec<Racer<T>>) -> Option<T> {
    if racers.len() <= 1 {
        return racers.pop()?();
    }
    let (snapshot, (sender, receiver)) = (Snapshot::take(), channel());
    std::thread::scope(|scope| {
        let budgets = Budgets(racers.iter().map(|_| Budget::current().child()).collect());
        let mut threads = Vec::new();
        for (place, racer) in racers.into_iter().enumerate() {
            let (budget, sender, snapshot) = (budgets.0[place].clone(), sender.clone(), &snapshot);
            budget.set_paused(place > 0);
            let run = move || {
                budget::checkpoint();
                snapshot.clone().install();
                racer().map(Parcel::pack)
            };
            let thread =
                job::worker().spawn_scoped(scope, move || _ = sender.send((place, job::work_under(budget, run))));
            threads
                .push(thread.unwrap_or_else(|cause| budget::give_up(format!("no thread could be started: {cause}"))));
        }
        drop(sender);
        let (mut running, mut reasons): (Vec<usize>, Vec<String>) = ((0..threads.len()).collect(), Vec::new());
        let result = loop {
            match receiver.recv_timeout(TURN) {
                Ok((_, Ok(Some(result)))) => break Some(result),
                Ok((_, Err(failure @ Stop::Failed(_)))) => failure.raise(),
                Ok((place, ended)) => {
                    running.retain(|&other| other != place);
                    if let Err(Stop::GaveUp(reason)) = ended {
                        log::debug!("a search gave up: {reason}");
                        reasons.push(reason);
                    }
                }
                Err(RecvTimeoutError::Disconnected) => break None,
                Err(RecvTimeoutError::Timeout) => {
                    let kept = usize::from(context.options.threads > 1 && running.first() == Some(&0));
                    if running.len() > kept {
                        running[kept..].rotate_left(1);
                    }
                }
            }
            running
                .iter()
                .enumerate()
                .for_each(|(rank, &place)| budgets.0[place].set_paused(rank >= context.options.threads.max(1)));
        };
        drop(budgets);
        threads.iter().for_each(|thread| thread.thread().unpark());
        if result.is_none() {
            budget::checkpoint();
            reasons.dedup();
            if !reasons.is_empty() {
                budget::give_up(reasons.join("; "));
            }
        }
        result.map(|parcel| parcel.unpack())
    })
}
