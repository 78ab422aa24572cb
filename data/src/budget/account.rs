//! What the threads under one budget share: whether they may run, and how much they have done.

use super::fork::PerProcess;
use super::work::Work;
use std::sync::atomic::{AtomicU8, AtomicU64, Ordering::SeqCst};
use std::sync::{Condvar, Mutex, OnceLock, PoisonError};

pub const RUNNING: u8 = 0;
pub const PAUSED: u8 = 1;
pub const CANCELLED: u8 = 2;

/// All waiting threads wake at any change of a state. Changes are rare, and so no account needs to
/// know which threads work under it.
static CHANGES: PerProcess<(Mutex<()>, Condvar)> =
    PerProcess([const { (Mutex::new(()), Condvar::new()) }; _]);

#[derive(Debug)]
pub struct Account {
    state: AtomicU8,
    spent: AtomicU64,
    /// It is cancelled once this much is spent.
    allowance: Work,
    /// It is paused once this much is spent.
    end_of_turn: AtomicU64,
    /// The first internal error of any thread under it.
    pub finding: OnceLock<String>,
}

impl Account {
    pub fn allowing(allowance: Work) -> Account {
        Account {
            state: AtomicU8::new(if allowance == Work::NONE {
                CANCELLED
            } else {
                RUNNING
            }),
            spent: AtomicU64::new(0),
            allowance,
            end_of_turn: AtomicU64::new(u64::MAX),
            finding: OnceLock::new(),
        }
    }

    pub fn state(&self) -> u8 {
        self.state.load(SeqCst)
    }

    /// A cancelled account stays so.
    pub fn set_state(&self, new: u8) {
        let change = |old| (old != CANCELLED && old != new).then_some(new);
        if self.state.fetch_update(SeqCst, SeqCst, change).is_ok() {
            let (lock, signal) = CHANGES.get();
            drop(lock.lock());
            signal.notify_all();
        }
    }

    pub fn spent(&self) -> Work {
        Work::nanos(self.spent.load(SeqCst))
    }

    pub fn charge(&self, work: Work) {
        let spent = Work::nanos(self.spent.fetch_add(work.nanos, SeqCst)) + work;
        if spent >= self.allowance {
            self.set_state(CANCELLED);
        } else if spent.nanos >= self.end_of_turn.load(SeqCst) {
            self.set_state(PAUSED);
        }
    }

    pub fn start_turn(&self, length: Work) {
        let end = self.spent() + length;
        self.end_of_turn.store(end.nanos, SeqCst);
        self.set_state(RUNNING);
    }
}

/// Blocks while a condition on the states of accounts holds.
pub fn wait_while(condition: impl Fn() -> bool) {
    let (lock, signal) = CHANGES.get();
    let guard = lock.lock().unwrap_or_else(PoisonError::into_inner);
    drop(signal.wait_while(guard, |()| condition()));
}
