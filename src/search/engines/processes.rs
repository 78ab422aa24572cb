//! The engines for a system of several processes. With a bound on each, constraints decide that.
//! Without one nothing does in general (Pnueli and Rosner, *Distributed reactive systems are hard
//! to synthesize*), so a "no" then comes only from a game that is easier for the system.

use super::relaxed_game::{Decide, lost, refutation};
use crate::backend::Refutation;
use crate::model::wording::counted;
use crate::model::{Argument, Bounds, Confirmation, Problem, limits};
use crate::runtime::Context;
use crate::search::outcome::{Ground, Outcome};
use crate::search::sat::processes::{PlaySearch, by_product, tidied};
use crate::search::sat::{Formulation, Simplification};
use crate::search::task::Task;
use boundsynth_data::budget::{self, Stop, Work};
use boundsynth_data::{Machine, Player, tuning};
use boundsynth_encodings::processes::ProcessTables;

pub fn on_product(context: &Context, task: &Task) -> Option<Outcome> {
    let formulation = &Formulation::new(context, task, Player::System, None, Simplification::Never);
    Some(grown(task, |states, refutation| {
        by_product(context, formulation, states, refutation)
    }))
}

pub fn on_plays(context: &Context, task: &Task) -> Option<Outcome> {
    let formulation = Formulation::new(context, task, Player::System, None, Simplification::Never);
    let mut search = PlaySearch::new(context, &formulation);
    Some(grown(task, |states, refutation| {
        search.solve(ProcessTables::new, states, refutation)
    }))
}

/// A refutation says nothing of processes that differ.
pub fn as_copies(context: &Context, task: &Task) -> Option<Outcome> {
    let formulation = Formulation::new(context, task, Player::System, None, Simplification::Never);
    let mut search = PlaySearch::new(context, &formulation);
    let outcome = grown(task, |states, _| {
        search.solve(ProcessTables::of_copies, states, Refutation::Incidental)
    });
    Some(outcome).filter(|outcome| outcome.winner == Player::System)
}

/// Small machines are found much sooner. Below a bound each size gets only some work, since to
/// refute it may be harder than to find a larger machine.
fn grown(
    task: &Task,
    mut solve: impl FnMut(usize, Refutation) -> Result<Vec<Machine>, Confirmation>,
) -> Outcome {
    let (bound, (least, _)) = (
        task.bounds.states.system,
        task.news.sizes.system.lower_bound(),
    );
    let won = |machines| Outcome {
        winner: Player::System,
        ground: Ground::Processes(tidied(
            &task.problem.processes,
            machines,
            task.alphabet.first,
        )),
    };
    let allowance = bound.map_or(Work::UNLIMITED, |_| tuning::smaller_processes());
    let growing = std::iter::successors(Some(least), |states| Some(states + states.div_ceil(3)));
    for states in growing.take_while(|&states| states < bound.unwrap_or(limits::BOUND)) {
        match budget::attempt(allowance, || solve(states, Refutation::Incidental)) {
            Ok(Ok(machines)) => return won(machines),
            Ok(Err(_)) | Err(Stop::Cancelled) => {}
            Err(stop) => stop.raise(),
        }
    }
    let bound = bound
        .unwrap_or_else(|| budget::give_up(format!("it takes more than {} states", limits::BOUND)));
    let refuted = |confirmation| {
        let reason = format!(
            "no processes of at most {} each meet it together; larger ones may",
            counted(bound, "state")
        );
        Argument {
            reason,
            confirmation,
        }
        .into()
    };
    solve(bound, Refutation::Decisive).map_or_else(refuted, won)
}

/// Together the processes are one machine that reads what any of them does.
pub fn as_one_controller(context: &Context, task: &Task, decide: Decide) -> Option<Outcome> {
    let problem = &Problem {
        processes: Vec::new(),
        bounds: Bounds::default(),
        ..task.as_problem()
    };
    let mut outcome = lost(context, problem, task.form, decide)?;
    if let Ground::Argument(Argument { reason, .. }) = &mut outcome.ground {
        reason.insert_str(
            0,
            "even one controller that sees all that the processes read fails: ",
        );
    }
    Some(outcome)
}

pub fn by_look_alike_plays(context: &Context, task: &Task, decide: Decide) -> Option<Outcome> {
    let (aside, problem) = (&context.aside(context.options.clone()), task.as_problem());
    let refuted = |plays: usize, number: usize| {
        let game = problem
            .checker()
            .look_alikes_for(&problem.processes, number, plays)?;
        let confirmation = refutation(
            aside,
            &Problem::plain(game.alphabet.clone(), game.property(plays)),
            decide,
        )?;
        let name = &problem.processes[number].name;
        let reason = format!(
            "the environment has {plays} plays that look alike to `{name}`, and nothing that it writes suits them all, whatever its size"
        );
        Some(
            Argument {
                reason,
                confirmation,
            }
            .into(),
        )
    };
    (2..=tuning::look_alike_plays())
        .find_map(|plays| (0..problem.processes.len()).find_map(|number| refuted(plays, number)))
}
