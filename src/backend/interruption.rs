//! How a RustSAT solver learns that it should stop.

use crate::runtime::Worker;
use boundsynth_data::budget::{self, Budget, Work};
use rustsat::solvers::{ControlSignal, InterruptSolver};
use std::cell::{Cell, OnceCell};
use std::rc::Rc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

/// How often the budget is looked at for a solver that does not ask.
const WATCHING: Duration = Duration::from_millis(5);

/// Tells a [plugged-in solver](crate::Backend::rustsat) when to stop: at a limit, or once another
/// search has the answer. A solver that takes no notice holds the answer back until its call ends.
#[derive(Clone)]
pub struct Interruption(Rc<Shared>);

struct Shared {
    /// The solver does not tell its steps, so its time since then stands for its work.
    resumed: Cell<Instant>,
    interrupter: OnceCell<Box<dyn InterruptSolver + Send>>,
}

impl Interruption {
    pub(super) fn new() -> Interruption {
        Interruption(Rc::new(Shared {
            resumed: Cell::new(Instant::now()),
            interrupter: OnceCell::new(),
        }))
    }

    /// Whether to stop now. Call it from the solver's own callback; it may wait while other
    /// searches have their turn.
    pub fn is_due(&self) -> bool {
        let is_due = budget::is_spent_after(Work::of(self.0.resumed.get().elapsed()));
        self.0.resumed.set(Instant::now());
        is_due
    }

    /// A callback for RustSAT's `Terminate::attach_terminator`.
    pub fn terminator(self) -> impl FnMut() -> ControlSignal {
        move || {
            if self.is_due() {
                ControlSignal::Terminate
            } else {
                ControlSignal::Continue
            }
        }
    }

    /// For a solver that is stopped from another thread, through RustSAT's `Interrupt::interrupter`.
    pub fn forward_to(self, interrupter: impl InterruptSolver + Send + 'static) {
        _ = self.0.interrupter.set(Box::new(interrupter));
    }

    /// Runs one call of the solver.
    pub(super) fn during<T>(&self, call: impl FnOnce() -> T) -> T {
        self.0.resumed.set(Instant::now());
        let Some(interrupter) = self.0.interrupter.get() else {
            return call();
        };
        let budget = Budget::current();
        let (calling, ended) = channel::<()>();
        let watch = move || {
            while ended.recv_timeout(WATCHING) == Err(RecvTimeoutError::Timeout) {
                if budget::is_spent_after(Work::of(WATCHING)) {
                    interrupter.interrupt();
                }
            }
        };
        std::thread::scope(|scope| {
            // The watcher ends when this is dropped, also by a panic in the solver.
            let _calling = calling;
            let watcher = Worker::start(|thread, worker| {
                thread.spawn_scoped(scope, move || worker.work_under(budget, watch))
            });
            watcher.unwrap_or_else(|reason| budget::give_up(reason));
            call()
        })
    }
}
