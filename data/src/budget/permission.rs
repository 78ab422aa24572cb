//! The budget that a thread works under, and the points at which it looks at that.

use super::account::{self, Account, CANCELLED, PAUSED, RUNNING};
use super::stack::guard_stack;
use super::stop::{Stop, give_up};
use super::work::Work;
use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;

/// A thread tells its budget of its work once it has done this much.
const INSTALMENT: Work = Work::nanos(200_000);

/// The price of one round of a loop that has a checkpoint.
const ROUND: Work = Work::nanos(100);

/// Permission to go on working. Cancelling or pausing a budget does the same to those made from it,
/// and their work counts as its own.
#[derive(Clone, Debug, Default)]
pub struct Budget {
    /// From the outermost in.
    accounts: Vec<Arc<Account>>,
}

thread_local! {
    static CURRENT: RefCell<Budget> = RefCell::default();
    /// The work of this thread that a budget was told of, and the rest.
    static CHARGED: Cell<Work> = const { Cell::new(Work::NONE) };
    static UNCHARGED: Cell<Work> = const { Cell::new(Work::NONE) };
}

impl Budget {
    /// The budget that this thread works under.
    pub fn current() -> Budget {
        CURRENT.with_borrow(Budget::clone)
    }

    /// A budget that can be cancelled alone.
    pub fn child(&self) -> Budget {
        self.allowing(Work::UNLIMITED)
    }

    /// A child that ends after this much work.
    pub fn allowing(&self, work: Work) -> Budget {
        let mut child = self.clone();
        child.accounts.push(Arc::new(Account::allowing(work)));
        child
    }

    /// This budget, also ending when `other` is cancelled.
    pub fn also(mut self, other: &Budget) -> Budget {
        self.accounts.extend(other.accounts.iter().cloned());
        self
    }

    fn set_state(&self, state: u8) {
        if let Some(own) = self.accounts.last() {
            own.set_state(state);
        }
    }

    pub fn cancel(&self) {
        self.set_state(CANCELLED);
    }

    /// The work of all threads under it.
    pub fn spent(&self) -> Work {
        self.accounts.last().map_or(Work::NONE, |own| own.spent())
    }

    /// Whether this budget itself was cancelled, whatever became of those around it.
    pub fn is_cancelled(&self) -> bool {
        self.accounts
            .last()
            .is_some_and(|own| own.state() == CANCELLED)
    }

    /// Lets more searches than cores take turns without losing their work.
    pub fn set_paused(&self, paused: bool) {
        self.set_state(if paused { PAUSED } else { RUNNING });
    }

    /// Lets the threads under this budget do so much work. It returns once they have paused again,
    /// or the budget is cancelled.
    pub fn give_turn(&self, length: Work) {
        if let Some(own) = self.accounts.last() {
            own.start_turn(length);
            account::wait_while(|| own.state() == RUNNING);
        }
    }

    /// The outermost account that does not run decides. So a paused search does nothing out of its
    /// turn, even if a part of it is cancelled meanwhile.
    fn state(&self) -> u8 {
        let mut states = self.accounts.iter().map(|account| account.state());
        states.find(|&state| state != RUNNING).unwrap_or(RUNNING)
    }

    /// Waits while the budget is paused.
    pub fn is_spent(&self) -> bool {
        loop {
            match self.state() {
                PAUSED => account::wait_while(|| self.state() == PAUSED),
                state => return state == CANCELLED,
            }
        }
    }

    /// Runs `work` under this budget.
    pub fn run<T>(self, work: impl FnOnce() -> T) -> Result<T, Stop> {
        let outer = CURRENT.replace(self);
        let result = catch_unwind(AssertUnwindSafe(work));
        let own = CURRENT.replace(outer);
        result.map_err(|payload| {
            let stop = *payload
                .downcast::<Stop>()
                .unwrap_or_else(|bug| resume_unwind(bug));
            if let (Stop::Internal(finding), Some(outermost)) = (&stop, own.accounts.first()) {
                _ = outermost.finding.set(finding.clone());
            }
            stop
        })
    }

    /// An internal error anywhere under the outermost budget. It is known here at once, while it
    /// may take long to be passed up through portfolios that wait for their threads.
    pub fn internal_error(&self) -> Option<&str> {
        self.accounts.first()?.finding.get().map(String::as_str)
    }

    /// Whether anything can stop the work.
    pub fn is_limited(&self) -> bool {
        !self.accounts.is_empty()
    }
}

/// All that this thread has done so far.
pub fn spent() -> Work {
    CHARGED.get() + UNCHARGED.get()
}

/// Records work at a place that must not be left half done.
#[inline]
pub fn count(work: Work) {
    UNCHARGED.set(UNCHARGED.get() + work);
}

/// Records work, and says whether to stop. This is for a solver's callback, which cannot unwind.
pub fn is_spent_after(work: Work) -> bool {
    count(work);
    CURRENT.with_borrow(|budget| {
        if UNCHARGED.get() >= INSTALMENT {
            let instalment = UNCHARGED.take();
            CHARGED.set(CHARGED.get() + instalment);
            for account in &budget.accounts {
                account.charge(instalment);
            }
        }
        budget.is_spent()
    })
}

/// Records a small step, and now and then is a [`checkpoint`]. The basic operations on BDDs,
/// formulas and graphs call this, so every loop over them can be cancelled.
#[inline]
pub fn spend(work: Work) {
    count(work);
    if UNCHARGED.get() >= INSTALMENT {
        checkpoint();
    }
}

/// Stops the current work if its budget or its stack is spent.
pub fn checkpoint() {
    guard_stack();
    if is_spent_after(ROUND) {
        Stop::Cancelled.raise();
    }
}

/// A [`checkpoint`] that also stops when `count` things called `what` pass `limit`.
pub fn within(count: usize, limit: usize, what: &str) {
    checkpoint();
    if count > limit {
        give_up(format!("it takes more than {limit} {what}"));
    }
}

/// Runs `work`, which may give up on its own or use up the allowance; only a failure or the end of
/// the surrounding budget stops the caller.
pub fn attempt<T>(allowance: Work, work: impl FnOnce() -> T) -> Result<T, Stop> {
    if allowance == Work::NONE {
        return Err(Stop::Cancelled);
    }
    let result = Budget::current().allowing(allowance).run(work);
    match &result {
        Err(failure @ (Stop::Failed(_) | Stop::Internal(_))) => failure.clone().raise(),
        Err(_) => checkpoint(),
        Ok(_) => {}
    }
    result
}

/// Runs `work`, which also stops when this other budget is cancelled.
pub fn also_under<T>(other: &Budget, work: impl FnOnce() -> T) -> T {
    Budget::current()
        .also(other)
        .run(work)
        .unwrap_or_else(|stop| stop.raise())
}

/// Runs short work that may not pause, such as work under a lock that another search needs.
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    Budget::default()
        .run(work)
        .unwrap_or_else(|stop| stop.raise())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::{internal_error, set_stack_size};
    use crate::graph::{self, Numbering};
    use crate::ltl::Binary;
    use crate::{Bdd, Ltl};

    #[test]
    fn cancelling_reaches_children_but_not_parents() {
        let parent = Budget::default().child();
        let first = parent.child();
        let second = parent.child();
        first.cancel();
        assert_eq!(first.run(checkpoint), Err(Stop::Cancelled));
        assert_eq!(second.clone().run(checkpoint), Ok(()));
        parent.cancel();
        assert_eq!(second.run(checkpoint), Err(Stop::Cancelled));
    }

    #[test]
    fn endless_recursion_gives_up() {
        fn descend(depth: u64) -> u64 {
            guard_stack();
            if depth == u64::MAX {
                0
            } else {
                std::hint::black_box(descend(depth + 1)) + 1
            }
        }
        let work = || {
            set_stack_size(8 << 20);
            attempt(Work::UNLIMITED, || descend(0))
        };
        let ended = std::thread::Builder::new()
            .stack_size(8 << 20)
            .spawn(work)
            .unwrap()
            .join()
            .unwrap();
        assert_eq!(
            ended,
            Err(Stop::GaveUp("a recursion is too deep for the stack".into()))
        );
    }

    #[test]
    fn an_attempt_does_not_hide_an_internal_error() {
        let ended =
            Budget::default().run(|| attempt(Work::UNLIMITED, || internal_error("wrong")).is_ok());
        assert_eq!(ended, Err(Stop::Internal("wrong".into())));
    }

    #[test]
    fn a_limit_is_named() {
        assert_eq!(
            attempt(Work::UNLIMITED, || within(3, 2, "states")),
            Err(Stop::GaveUp("it takes more than 2 states".into()))
        );
    }

    #[test]
    fn an_allowance_ends_at_the_same_step_each_time() {
        let steps = || {
            let steps = Cell::new(0);
            let ended = attempt(Work::millis(1), || {
                loop {
                    spend(Work::nanos(1000));
                    steps.set(steps.get() + 1);
                }
            });
            assert_eq!(ended, Err::<(), _>(Stop::Cancelled));
            steps.get()
        };
        let counts = [(); 2].map(|()| std::thread::spawn(steps).join().unwrap());
        assert_eq!(counts, [999, 999]);
    }

    #[test]
    fn loops_over_formulas_guards_and_graphs_end_with_their_budget() {
        let doubled = |formula: Ltl, _| formula.clone().binary(Binary::Xor, formula);
        let huge_as_a_tree = (0..200).fold(Ltl::signal(0), doubled);
        fn walk(formula: &Ltl) -> usize {
            formula.operands().map(walk).sum()
        }
        let endless: [&dyn Fn(); 4] = [
            &|| _ = walk(&huge_as_a_tree),
            &|| while Bdd::var(0).meets(Bdd::var(1)) {},
            &|| while Numbering::default().number(()) == 0 {},
            &|| _ = graph::components(1, |_| std::iter::repeat(0)),
        ];
        for work in endless {
            assert_eq!(attempt(Work::millis(1), work), Err(Stop::Cancelled));
        }
    }
}
