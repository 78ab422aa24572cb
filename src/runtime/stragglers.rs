//! Keeps the memory of one job from the next.
//!
//! Memory is measured for the whole process. So a later job would be charged for a stopped thread that
//! still grows, and could fill unseen the pages that an earlier job has freed.

use super::threads::locked;
use boundsynth_data::budget::fork::PerProcess;
use std::sync::Mutex;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// A thread that takes longer is stuck, as on a pipe, and does not grow.
const PATIENCE: Duration = Duration::from_secs(3);

/// The threads of stopped jobs that have not yet looked at their budget.
static STRAGGLERS: PerProcess<Mutex<Vec<JoinHandle<()>>>> =
    PerProcess([const { Mutex::new(Vec::new()) }; _]);

/// For the thread of a job that is over.
pub fn dismiss(thread: JoinHandle<()>, has_ended: bool) {
    if has_ended {
        // Its BDDs are freed only after its work.
        _ = thread.join();
        super::system::return_free_pages();
    } else {
        let mut stragglers = locked(STRAGGLERS.get());
        stragglers.retain(|thread| !thread.is_finished());
        stragglers.push(thread);
    }
}

/// Waits for the threads of earlier jobs, before the limits of another start.
pub fn wait_for_stragglers() {
    let start = Instant::now();
    let stragglers = std::mem::take(&mut *locked(STRAGGLERS.get()));
    for thread in stragglers {
        while !thread.is_finished() && start.elapsed() < PATIENCE {
            std::thread::sleep(Duration::from_millis(1));
        }
        if thread.is_finished() {
            dismiss(thread, true);
        }
    }
}
