//! Anytime optimization: improvers run side by side, and offer ever smaller witnesses. One counts
//! only once the checker has confirmed it, so there is always one to give when time runs out.

use crate::model::Confirmation;
use crate::runtime::{Context, Portfolio, Share, locked};
use crate::search::open_sizes::OpenSizes;
use crate::search::task::Task;
use boundsynth_data::bdd::{HasGuards, Portable};
use boundsynth_data::budget::{self, Budget, Stop, Work};
use std::ops::Range;
use std::sync::Mutex;

pub trait Candidate: HasGuards {
    fn size(&self) -> usize;
}

/// A witness that the checker has confirmed.
pub struct Checked<W> {
    pub witness: W,
    pub confirmation: Confirmation,
    /// No witness is smaller than this, as far as that is confirmed.
    pub lower_bound: (usize, Confirmation),
}

/// Hears of each better witness or lower bound.
pub type Report<'a, W> = &'a (dyn Fn(&Task, Checked<W>) + Sync);

/// It returns `Some` if the other improvers may stop too.
pub type Improver<'a> = &'a (dyn Fn(&Task, Clock) -> Option<()> + Sync);

/// Counts an improver's work from its start.
#[derive(Clone, Copy)]
pub struct Clock(Work);

impl Clock {
    pub fn left_of(self, allowance: Work) -> Work {
        let Clock(start) = self;
        allowance + start - budget::spent()
    }
}

pub struct Optimizer<'a, W> {
    check: &'a (dyn Fn(&Task, &W) -> Confirmation + Sync),
    report: Report<'a, W>,
    standing: Mutex<Standing<W>>,
    /// Only the size of a machine has a lower bound.
    sizes: Option<&'a OpenSizes>,
    /// Cancelled once any witness is checked.
    first_check: Budget,
}

/// Each witness comes with its size.
struct Standing<W> {
    best: (usize, Portable<W>),
    checked: Option<(usize, Portable<W>, Confirmation)>,
    last_check: Work,
}

impl<W: Candidate> Standing<W> {
    fn checked(&self, lower_bound: (usize, Confirmation)) -> Option<Checked<W>> {
        let (_, witness, confirmation) = self.checked.as_ref()?;
        Some(Checked {
            witness: witness.unpack(),
            confirmation: *confirmation,
            lower_bound,
        })
    }

    /// A witness is worth a check if it is smaller than this.
    fn upper_bound(&self) -> usize {
        self.checked
            .as_ref()
            .map_or(self.best.0 + 1, |&(size, ..)| size)
    }
}

impl<'a, W: Candidate> Optimizer<'a, W> {
    /// `check` ends the job if the checker refuses the witness.
    pub fn new(
        first: W,
        sizes: Option<&'a OpenSizes>,
        check: &'a (dyn Fn(&Task, &W) -> Confirmation + Sync),
        report: Report<'a, W>,
    ) -> Self {
        let best = (first.size(), Portable::pack(first));
        Optimizer {
            check,
            report,
            sizes,
            standing: Mutex::new(Standing {
                best,
                checked: None,
                last_check: Work::NONE,
            }),
            first_check: Budget::default().child(),
        }
    }

    /// The smallest witness so far, checked or not.
    pub fn best(&self) -> W {
        budget::uninterrupted(|| locked(&self.standing).best.1.unpack())
    }

    pub fn best_size(&self) -> usize {
        locked(&self.standing).best.0
    }

    pub fn has_checked(&self) -> bool {
        locked(&self.standing).checked.is_some()
    }

    /// The sizes that are neither ruled out nor reached by a checked witness.
    pub fn open_sizes(&self) -> Range<usize> {
        self.lower_bound().0..locked(&self.standing).upper_bound()
    }

    fn lower_bound(&self) -> (usize, Confirmation) {
        self.sizes
            .map_or((0, Confirmation::TRUSTED), OpenSizes::lower_bound)
    }

    /// The work of the latest check.
    pub fn price_of_check(&self) -> Work {
        locked(&self.standing).last_check
    }

    pub fn offer(&self, witness: W) {
        let offered = (witness.size(), Portable::pack(witness));
        let mut standing = locked(&self.standing);
        if offered.0 < standing.best.0 {
            standing.best = offered;
        }
    }

    /// For after the lower bound has risen.
    pub fn report_again(&self, task: &Task) {
        self.improve(task, |_| ());
    }

    pub fn check_best(&self, task: &Task) {
        if self.best_size() >= self.open_sizes().end {
            return;
        }
        let witness = self.best();
        let meter = Budget::current().child();
        let ending = meter.clone().run(|| (self.check)(task, &witness));
        locked(&self.standing).last_check = meter.spent();
        let confirmation = ending.unwrap_or_else(|stop| stop.raise());
        self.improve(task, |standing| {
            // Another improver may have done better meanwhile.
            if standing.checked.is_none() || witness.size() < standing.upper_bound() {
                standing.checked = Some((witness.size(), Portable::pack(witness), confirmation));
            }
        });
        self.first_check.cancel();
    }

    fn improve(&self, task: &Task, change: impl FnOnce(&mut Standing<W>)) {
        budget::uninterrupted(|| {
            let mut standing = locked(&self.standing);
            change(&mut standing);
            if let Some(checked) = standing.checked(self.lower_bound()) {
                if checked.witness.size() < checked.lower_bound.0 {
                    budget::internal_error("the size of a checked machine was refuted");
                }
                if let Some(sizes) = self.sizes {
                    sizes.stop_calls(|size| size >= checked.witness.size());
                }
                (self.report)(task, checked);
            }
        });
    }

    /// The first check may be long, and a smaller witness may be checked much sooner.
    fn check_unless_overtaken(&self, task: &Task) {
        match Budget::current()
            .also(&self.first_check)
            .run(|| self.check_best(task))
        {
            Ok(()) | Err(Stop::Cancelled | Stop::GaveUp(_)) => budget::checkpoint(),
            Err(stop) => stop.raise(),
        }
    }

    /// The smallest checked witness, and why an improver has given up, if one has. The first
    /// improver starts with the first check. The best witness gets a last check if it
    /// `must_be_best`.
    pub fn run(
        &self,
        context: &Context,
        task: &Task,
        improvers: &[Improver],
        must_be_best: bool,
    ) -> (Checked<W>, Option<String>) {
        let mut portfolio = Portfolio::new(context, task);
        for (place, &improve) in improvers.iter().enumerate() {
            portfolio.add(Share::Full, move |task| {
                let clock = Clock(budget::spent());
                if place == 0 {
                    self.check_unless_overtaken(task);
                }
                improve(task, clock)
            });
        }
        let obstacle = match budget::attempt(Work::UNLIMITED, || portfolio.run()) {
            Err(Stop::GaveUp(reason)) => Some(reason),
            _ => None,
        };
        if !self.has_checked() {
            self.check_best(task);
        } else if must_be_best {
            _ = budget::attempt(Work::UNLIMITED, || self.check_best(task));
        }
        let checked = locked(&self.standing).checked(self.lower_bound());
        (checked.expect("a check that ends has a witness"), obstacle)
    }
}
