//! Checks a machine and makes it smaller.
//!
//! Two threads first redirect its edges, each in its own order, which works at sizes beyond the
//! solver. Then one asks the solver for sizes from below, which raises the lower bound, and the
//! other from above. Every machine is checked before it counts as the best, so there is always one
//! to give when time runs out.

use super::effort::{Aim, Allowances};
use crate::backend::Refutation;
use crate::model::{Evidence, LowerBound, Problem};
use crate::runtime::{Context, Race, locked};
use crate::search::engines::{Synthesizer, Task};
use crate::search::verification;
use boundsynth_automata::reduction::{self, Order};
use boundsynth_data::bdd::{Portable, Shareable};
use boundsynth_data::budget::{self, Budget, Stop, Work};
use boundsynth_data::{Machine, Player};
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

/// From above, the solver is asked for at most this size; larger encodings only take memory.
const MAX_FROM_ABOVE: usize = 48;
/// From above, each call tries to close this share of the gap.
const SHARE_OF_GAP: usize = 8;

/// For a minimum or a bound: the solver's work before a game separates histories, and then for a proof of what
/// that has shown.
const BEFORE_SEPARATING: Work = Work::millis(200);
const PROVING_SEPARATION: Work = Work::millis(1000);

/// A winning machine, not yet checked, and what it wins.
pub struct Original<'a> {
    pub problem: &'a Problem,
    pub task: &'a Task<'a>,
    pub machine: Machine,
    pub opponent_states: Option<usize>,
}

// SAFETY: each of its fields is shareable, or a number.
unsafe impl Shareable for Original<'_> {}

pub struct Shrunk {
    /// The smallest that was checked.
    pub machine: Machine,
    pub lower_bound: LowerBound,
    /// What kept the two apart, if that was not time.
    pub obstacle: Option<String>,
}

/// Hears of each improvement: the best machine, and the lower bound.
type Report<'a> = &'a (dyn Fn(Machine, LowerBound) + Sync);

pub fn shrink(
    context: &Context,
    original: &Original,
    allowances: Allowances,
    report: Report,
) -> Shrunk {
    let states = original.machine.states();
    let lower_bound = known_lower_bound(context, original, allowances);
    let progress = Mutex::new(Progress {
        best: None,
        lower_bound,
        upper_bound: states + 1,
    });
    let mut shrinker = Shrinker {
        context,
        allowances,
        report,
        progress,
        first_check: Budget::default().child(),
    };
    if states <= verification::CHECKED_FIRST.max(lower_bound.states) {
        shrinker.offer(original, original.machine.clone());
    }
    if shrinker.is_done() {
        return Shrunk {
            machine: original.machine.clone(),
            lower_bound,
            obstacle: None,
        };
    }
    context.clear_progress();

    // The least open size is the first thread's. If there is no other, this thread is that one.
    let has_two_sides = shrinker.open_sizes().len() > 1;
    if !has_two_sides {
        shrinker.allowances = allowances.after(budget::spent());
    }
    let mut race = Race::new(context, original);
    race.add(|original| {
        shrinker.check_unless_overtaken(original);
        shrinker.work(original, Side::Below)
    });
    if has_two_sides {
        race.add(|original| shrinker.work(original, Side::Above));
    }
    let obstacle = match budget::attempt(Work::UNLIMITED, || race.run()) {
        Err(Stop::GaveUp(reason)) => Some(reason),
        _ => None,
    };
    let progress = shrinker
        .progress
        .into_inner()
        .unwrap_or_else(PoisonError::into_inner);
    let Some(best) = &progress.best else {
        budget::give_up(obstacle.unwrap_or_default())
    };
    Shrunk {
        machine: best.unpack(),
        lower_bound: progress.lower_bound,
        obstacle,
    }
}

/// The states of a partial machine must all stay. Separated histories count where no proof is due.
fn known_lower_bound(context: &Context, original: &Original, allowances: Allowances) -> LowerBound {
    let named = original.machine.names.len().max(1);
    let may_trust = original.machine.player == Player::System
        && original.opponent_states.is_none()
        && allowances.refutation == Refutation::Incidental
        && context.options.may_trust_game();
    match original.task.separated_histories.get() {
        Some(&states) if may_trust && states > named => LowerBound {
            states,
            evidence: Evidence::Trusted,
        },
        _ => LowerBound {
            states: named,
            evidence: Evidence::Proof,
        },
    }
}

/// From where a thread approaches the least size.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Below,
    Above,
}

struct Progress {
    /// The smallest machine that is checked.
    best: Option<Portable<Machine>>,
    lower_bound: LowerBound,
    /// Only a machine with fewer states is an improvement.
    upper_bound: usize,
}

/// What the two threads share.
struct Shrinker<'a> {
    context: &'a Context,
    allowances: Allowances,
    report: Report<'a>,
    progress: Mutex<Progress>,
    /// Cancelled once any machine is checked.
    first_check: Budget,
}

impl Shrinker<'_> {
    /// The sizes that are neither ruled out nor reached.
    fn open_sizes(&self) -> Range<usize> {
        let progress = locked(&self.progress);
        progress.lower_bound.states..progress.upper_bound
    }

    fn is_done(&self) -> bool {
        let has_machine = locked(&self.progress).best.is_some();
        has_machine && self.allowances.aim == Aim::AnyChecked || self.open_sizes().is_empty()
    }

    /// Checks the machine and keeps it, if it is smaller than the best.
    fn offer(&self, original: &Original, machine: Machine) {
        if machine.states() >= self.open_sizes().end {
            return;
        }
        verification::verify(
            self.context,
            original.problem,
            &machine,
            original.opponent_states,
        );
        self.improve(|progress| {
            // The other thread may have done better meanwhile.
            if machine.states() < progress.upper_bound {
                progress.upper_bound = machine.states();
                progress.best = Some(Portable::pack(machine));
            }
        });
        self.first_check.cancel();
    }

    fn rule_out(&self, size: usize, evidence: Evidence) {
        self.improve(|progress| {
            if size >= progress.lower_bound.states {
                progress.lower_bound = LowerBound {
                    states: size + 1,
                    evidence,
                };
            }
        });
    }

    /// Changes the progress, and reports it.
    fn improve(&self, change: impl FnOnce(&mut Progress)) {
        budget::uninterrupted(|| {
            let mut progress = locked(&self.progress);
            change(&mut progress);
            if let Some(best) = &progress.best {
                if progress.upper_bound < progress.lower_bound.states {
                    budget::internal_error("the solver has refuted the size of a checked machine");
                }
                (self.report)(best.unpack(), progress.lower_bound);
            }
        });
    }

    /// Offers the original, but stops checking it once the other thread has checked a smaller
    /// machine.
    fn check_unless_overtaken(&self, original: &Original) {
        match Budget::current()
            .also(&self.first_check)
            .run(|| self.offer(original, original.machine.clone()))
        {
            Ok(()) | Err(Stop::Cancelled) => budget::checkpoint(),
            Err(stop) => stop.raise(),
        }
    }

    /// `None` if the solver's allowance is used up. All that this thread has done counts.
    fn within_solving<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        match budget::attempt(self.allowances.solving - budget::spent(), work) {
            Ok(result) => Some(result),
            Err(Stop::Cancelled) => None,
            Err(stop) => stop.raise(),
        }
    }

    /// `Some` once the aim is reached, which ends the race.
    fn work(&self, original: &Original, side: Side) -> Option<()> {
        if self.is_done() {
            return Some(());
        }
        let Original {
            task,
            ref machine,
            opponent_states,
            ..
        } = *original;
        let mut synthesizer = self.within_solving(|| {
            Synthesizer::new(self.context, task, machine.player, opponent_states)
        })?;
        // Redirecting keeps the goal against all opponents, and nothing else.
        if task.hints.is_empty() && opponent_states.is_none() {
            let order = if side == Side::Below {
                Order::EarliestFirst
            } else {
                Order::LatestFirst
            };
            let allowance = self.allowances.redirecting - budget::spent();
            let smaller = task.relabelled(reduction::redirected(
                machine.clone(),
                synthesizer.violations(),
                order,
                allowance,
            ));
            if smaller.states() < machine.states() {
                self.offer(original, smaller);
            }
        }
        if self.is_done() {
            return Some(());
        }
        let size_matters =
            self.allowances.aim == Aim::Least || original.problem.bounds.states.system.is_some();
        if size_matters && machine.player == Player::System && opponent_states.is_none() {
            if let Ok(ending) = budget::attempt(BEFORE_SEPARATING, || {
                self.close_gap(original, &mut synthesizer, side)
            }) {
                return ending;
            }
            self.within_solving(|| self.leap(original, &mut synthesizer, side))?;
        }
        self.within_solving(|| self.close_gap(original, &mut synthesizer, side))?
    }

    /// Raises the lower bound to a number of separated histories: by the solver's proof if that comes
    /// soon, and otherwise on the game's word.
    fn leap(&self, original: &Original, synthesizer: &mut Synthesizer, side: Side) {
        let too_few = synthesizer.separate_histories().saturating_sub(1);
        if side == Side::Above || too_few < self.open_sizes().start {
            return;
        }
        let mut prove = || self.decide_size(original, synthesizer, too_few);
        if !self.context.options.may_trust_game() {
            prove();
        } else if self.allowances.refutation == Refutation::Incidental
            || too_few > MAX_FROM_ABOVE
            || budget::attempt(PROVING_SEPARATION, prove).is_err()
        {
            self.rule_out(too_few, Evidence::Trusted);
        }
    }

    fn close_gap(
        &self,
        original: &Original,
        synthesizer: &mut Synthesizer,
        side: Side,
    ) -> Option<()> {
        loop {
            let open = self.open_sizes();
            if self.is_done() {
                return Some(());
            }
            let size = match side {
                Side::Below => open.start,
                // The least open size is the other thread's.
                Side::Above => {
                    Some((open.end - open.len().div_ceil(SHARE_OF_GAP)).min(MAX_FROM_ABOVE))
                        .filter(|&size| size > open.start)?
                }
            };
            self.decide_size(original, synthesizer, size);
        }
    }

    fn decide_size(&self, original: &Original, synthesizer: &mut Synthesizer, size: usize) {
        let refutation = self.allowances.refutation;
        match synthesizer.solve(size, refutation) {
            Some(machine) => self.offer(original, machine),
            None => {
                verification::require_opponents(
                    original.problem,
                    synthesizer.opponents(),
                    original.opponent_states,
                );
                self.rule_out(size, refutation.evidence(&self.context.options));
            }
        }
    }
}
