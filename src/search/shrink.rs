//! Checks a machine and makes it smaller. Two threads first move its edges, each in its own order, which works at
//! sizes beyond the solver. Then one asks the solver for sizes from below, and the other from above.

use super::{Problem, Racer, SizedSearch, race, verify};
use crate::job::{Context, locked};
use boundsynth_automata::Machine;
use boundsynth_automata::bdd::Parcel;
use boundsynth_automata::budget::{self, Budget, Stop};
use std::sync::Mutex;
use std::time::{Duration, Instant};

/// From above, the solver is asked for at most this size; larger encodings only take memory.
const MAX_FROM_ABOVE: usize = 48;
/// A larger machine is checked beside its shrinking, which may give one that is much sooner checked.
const CHECKED_FIRST: usize = 48;

/// How long each step may go on, from the start of the first.
#[derive(Clone, Copy)]
pub struct Effort {
    pub redirecting: Duration,
    /// `None` goes on until the size is proved least.
    pub solving: Option<Duration>,
}

#[derive(Default)]
struct Progress {
    /// The smallest machine that is checked, and its size.
    best: Option<(Parcel<Machine>, usize)>,
    /// No machine has fewer states.
    lower_bound: usize,
}

struct Shrinker<'a> {
    context: &'a Context,
    problem: &'a Problem,
    opponent_states: Option<usize>,
    original: Machine,
    report: &'a (dyn Fn(Machine, usize) + Sync),
    progress: Mutex<Progress>,
    /// Cancelled once any machine is checked.
    unchecked: Budget,
}

impl Shrinker<'_> {
    /// The lower bound and the size so far.
    fn range(&self) -> (usize, usize) {
        let progress = locked(&self.progress);
        (progress.lower_bound, progress.best.as_ref().map_or(self.original.states() + 1, |best| best.1))
    }

    fn offer(&self, machine: Machine) {
        if machine.states() >= self.range().1 {
            return;
        }
        verify(self.context, self.problem, &machine, self.opponent_states);
        let (mut progress, states) = (locked(&self.progress), machine.states());
        if progress.best.as_ref().is_none_or(|best| states < best.1) {
            progress.best = Some((Parcel::pack(machine.clone()), states));
            (self.report)(machine, progress.lower_bound);
        }
        self.unchecked.cancel();
    }

    fn rule_out(&self, size: usize) {
        let mut progress = locked(&self.progress);
        progress.lower_bound = progress.lower_bound.max(size + 1);
        progress.best.iter().for_each(|best| (self.report)(best.0.unpack(), progress.lower_bound));
    }

    /// `Some` once the size is proved least.
    fn solve(&self, search: &mut SizedSearch, from_below: bool) -> Option<()> {
        loop {
            let (lower_bound, states) = self.range();
            let size = match states.saturating_sub(lower_bound) {
                0 => return Some(()),
                _ if from_below => lower_bound,
                1 => return None,
                gap => Some((states - gap.div_ceil(8)).min(MAX_FROM_ABOVE)).filter(|&size| size > lower_bound)?,
            };
            match search.solve(size) {
                Some(machine) => self.offer(machine),
                None => self.rule_out(size),
            }
        }
    }

    fn work(&self, from_below: bool, effort: Effort, start: Instant) -> Option<()> {
        let left = |time: Duration| time.saturating_sub(start.elapsed());
        let can_redirect = !self.problem.has_hints() && self.opponent_states.is_none();
        let translating = effort.solving.map(left);
        let mut search = until(translating, || {
            SizedSearch::new(self.context, self.problem, self.original.player, self.opponent_states)
        })?;
        if can_redirect {
            let (violations, time) = (search.violations(), Some(left(effort.redirecting)));
            let smaller = self.problem.counted(self.original.clone().redirected(violations, from_below, time));
            if smaller.states() < self.original.states() {
                self.offer(smaller);
            }
        }
        until(effort.solving.map(left), || self.solve(&mut search, from_below))?
    }
}

/// `None` if the time is up.
fn until<T>(time: Option<Duration>, work: impl FnOnce() -> T) -> Option<T> {
    budget::attempt(time, work).map_or_else(|stop| if stop == Stop::Cancelled { None } else { stop.raise() }, Some)
}

/// The smallest checked machine, the lower bound reached, and what kept the two apart if that was not time. `report`
/// hears of each improvement.
pub fn shrink(
    context: &Context,
    problem: &Problem,
    original: Machine,
    opponent_states: Option<usize>,
    effort: Effort,
    report: &(dyn Fn(Machine, usize) + Sync),
) -> (Machine, usize, Option<String>) {
    let (states, lower_bound) = (original.states(), original.names.len().max(1));
    let (progress, unchecked) = (Mutex::new(Progress { best: None, lower_bound }), Budget::default().child());
    let this = Shrinker { context, problem, opponent_states, original, report, progress, unchecked };
    if states <= CHECKED_FIRST.max(lower_bound) {
        this.offer(this.original.clone());
    }
    if states <= lower_bound {
        return (this.original, states, None);
    }
    context.clear_progress();
    let start = Instant::now();
    let from_below = || {
        match Budget::current().also(&this.unchecked).run(|| this.offer(this.original.clone())) {
            Ok(()) | Err(Stop::Cancelled) => budget::checkpoint(),
            Err(stop) => stop.raise(),
        }
        this.work(true, effort, start)
    };
    let racers: Vec<Racer<()>> = vec![Box::new(from_below), Box::new(|| this.work(false, effort, start))];
    let obstacle = match budget::attempt(None, || race(context, racers)) {
        Err(Stop::GaveUp(reason)) => Some(reason),
        _ => None,
    };
    let Progress { best, lower_bound } = std::mem::take(&mut *locked(&this.progress));
    let (best, _) = best.unwrap_or_else(|| budget::give_up(obstacle.clone().unwrap_or_default()));
    (best.unpack(), lower_bound, obstacle)
}
