//! Decides which searches of a portfolio run.

use boundsynth_data::budget::{Budget, Work};
use boundsynth_data::tuning;
use std::sync::mpsc::{Receiver, RecvTimeoutError};

/// A search's part of a core that several share.
#[derive(Clone, Copy)]
pub enum Share {
    Full,
    /// Once it has done more than this work, it gets a quarter of what the others get. After a long search
    /// on that, it gets a sixteenth.
    MinorAfter(Work),
    /// It starts once the first search that has not ended has done this work, or is this one.
    After(Work),
}

/// Starts the thread of a search under this budget. The search must cancel the budget once it has
/// sent its last message.
pub type Start<'a> = Box<dyn FnOnce(Budget) + 'a>;

/// Dropping it stops all searches, however the portfolio ends.
pub struct TimeSharing<'a> {
    /// A thread starts with its first turn, which most searches of a small problem never get.
    starts: Vec<Option<Start<'a>>>,
    budgets: Vec<Budget>,
    shares: Vec<Share>,
    /// The searches that have not ended: those that take turns, of which the first have the cores, and
    /// those that may not start yet.
    queue: Vec<usize>,
    waiting: Vec<usize>,
    cores: usize,
}

impl<'a> TimeSharing<'a> {
    /// All searches are paused at first.
    pub fn new(starts: Vec<Start<'a>>, shares: Vec<Share>, cores: usize) -> Self {
        let searches = shares.len();
        let budgets: Vec<Budget> = (0..searches).map(|_| Budget::current().child()).collect();
        for budget in &budgets {
            budget.set_paused(true);
        }
        let mut sharing = TimeSharing {
            starts: starts.into_iter().map(Some).collect(),
            budgets,
            shares,
            queue: Vec::new(),
            waiting: (0..searches).collect(),
            cores: cores.max(1),
        };
        sharing.admit();
        if cores > 1 {
            sharing.budgets[0].set_paused(false);
            sharing.start_if_new(0);
        }
        sharing
    }

    fn leader(&self) -> Option<usize> {
        self.queue.iter().chain(&self.waiting).copied().min()
    }

    /// Lets the searches take turns whose wait is over.
    fn admit(&mut self) {
        let Some(leader) = self.leader() else { return };
        let done = self.budgets[leader].spent();
        let is_due = |search: &mut usize| match self.shares[*search] {
            Share::After(work) => *search == leader || done >= work,
            _ => true,
        };
        self.queue.extend(self.waiting.extract_if(.., is_due));
    }

    fn start_if_new(&mut self, search: usize) {
        if let Some(start) = self.starts[search].take() {
            start(self.budgets[search].clone());
        }
    }

    /// Takes a search that has ended off the cores.
    pub fn retire(&mut self, search: usize) {
        self.queue.retain(|&other| other != search);
        self.admit();
    }

    /// Runs the searches until one sends a message; `None` once all have ended.
    pub fn next_message<T>(&mut self, messages: &Receiver<T>) -> Option<T> {
        if self.cores == 1 {
            self.take_turns_by_work(messages)
        } else {
            self.take_turns_by_time(messages)
        }
    }

    fn turn_of(&self, search: usize) -> Work {
        let spent = self.budgets[search].spent();
        match self.shares[search] {
            Share::MinorAfter(work) if spent > work + tuning::minor_search() => tuning::turn() / 16,
            Share::MinorAfter(work) if spent > work => tuning::turn() / 4,
            _ => tuning::turn(),
        }
    }

    /// Only one search runs at a time, and its turn ends after a fixed amount of work. So all steps
    /// come in the same order on every run.
    fn take_turns_by_work<T>(&mut self, messages: &Receiver<T>) -> Option<T> {
        while let Some(&search) = self.queue.first() {
            self.start_if_new(search);
            self.budgets[search].give_turn(self.turn_of(search));
            if let Ok(message) = messages.try_recv() {
                return Some(message);
            }
            if self.budgets[search].is_cancelled() {
                // Its thread has panicked, which the end of the portfolio will show.
                self.retire(search);
            } else {
                self.admit();
                self.queue.rotate_left(1);
            }
        }
        None
    }

    /// The first search that has not ended keeps a core, and the others take turns on the rest.
    fn take_turns_by_time<T>(&mut self, messages: &Receiver<T>) -> Option<T> {
        if self.queue.len() + self.waiting.len() < self.budgets.len() {
            self.assign_cores();
        }
        loop {
            let leaving = self.queue.get(1);
            let turn = leaving.map_or(tuning::turn(), |&search| self.turn_of(search));
            match messages.recv_timeout(turn.time()) {
                Ok(message) => return Some(message),
                Err(RecvTimeoutError::Disconnected) => return None,
                Err(RecvTimeoutError::Timeout) => {}
            }
            self.admit();
            if self.queue.len() > 1 {
                self.queue[1..].rotate_left(1);
            }
            self.assign_cores();
        }
    }

    fn assign_cores(&mut self) {
        let leader = self.leader();
        self.queue.sort_by_key(|&search| Some(search) != leader);
        for (rank, search) in self.queue.clone().into_iter().enumerate() {
            self.budgets[search].set_paused(rank >= self.cores);
            if rank < self.cores {
                self.start_if_new(search);
            }
        }
    }
}

impl Drop for TimeSharing<'_> {
    fn drop(&mut self) {
        for budget in &self.budgets {
            budget.cancel();
        }
    }
}
