//! Makes a machine smaller with the solver, from below and from above at once. From above, states first stand in
//! for each other, which works at sizes beyond the solver.

use super::{Problem, Racer, SizedSearch, race, verify};
use crate::job::{Context, locked};
use boundsynth_automata::Machine;
use boundsynth_automata::bdd::Parcel;
use boundsynth_automata::budget::{self, Stop};
use std::sync::Mutex;
use std::time::Duration;

/// From above, the solver is asked for at most this size; larger encodings only take memory.
const MAX_FROM_ABOVE: usize = 48;

struct Progress {
    best: Parcel<Machine>,
    states: usize,
    /// No machine has fewer states.
    lower_bound: usize,
}

/// The smallest checked machine found in `time`, and the lower bound reached. `report` hears of each improvement.
pub fn shrink(
    context: &Context,
    problem: &Problem,
    machine: Machine,
    opponent_states: Option<usize>,
    time: Option<Duration>,
    report: &(dyn Fn(Machine, usize) + Sync),
) -> (Machine, usize, Option<String>) {
    let (player, states, lower_bound) = (machine.player, machine.states(), machine.names.len().max(1));
    report(machine.clone(), lower_bound);
    if lower_bound >= states {
        return (machine, states, None);
    }
    context.clear_progress();
    let progress = Mutex::new(Progress { best: Parcel::pack(machine), states, lower_bound });
    // Takes the outcome of a search for at most `size` states.
    let improve = |found: Option<Machine>, size: usize| {
        found.iter().for_each(|machine| verify(context, problem, machine, opponent_states));
        let mut progress = locked(&progress);
        match found {
            Some(machine) if machine.states() < progress.states => {
                (progress.states, progress.best) = (machine.states(), Parcel::pack(machine))
            }
            Some(_) => {}
            None => progress.lower_bound = progress.lower_bound.max(size + 1),
        }
        report(progress.best.unpack(), progress.lower_bound);
    };
    let started = std::time::Instant::now();
    let search = |from_below: bool| {
        let mut search = SizedSearch::new(context, problem, player, opponent_states);
        if !from_below && !problem.has_hints() && opponent_states.is_none() {
            let (start, share) =
                (locked(&progress).best.unpack(), time.map(|time| time.saturating_sub(started.elapsed()) * 2 / 3));
            let smaller = problem.counted(start.redirected(search.violations(), share));
            if smaller.states() < states {
                improve(Some(smaller), 0);
            }
        }
        loop {
            let Progress { states, lower_bound, .. } = *locked(&progress);
            let size = match states - lower_bound {
                0 => return Some(()),
                _ if from_below => lower_bound,
                1 => return None,
                gap => Some((states - gap.div_ceil(8)).min(MAX_FROM_ABOVE)).filter(|&size| size > lower_bound)?,
            };
            improve(search.solve(size), size);
        }
    };
    let racers: Vec<Racer<()>> = vec![Box::new(|| search(true)), Box::new(|| search(false))];
    let obstacle = match budget::attempt(time, || race(context, racers)) {
        Err(Stop::GaveUp(reason)) => Some(reason),
        _ => None,
    };
    let progress = locked(&progress);
    (progress.best.unpack(), progress.lower_bound, obstacle)
}
