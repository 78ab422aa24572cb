//! Which engines run for which synthesis task, and with what share of the cores.
//!
//! Without bounds, a game leads. A game that knows no bounds decides a bounded task only by luck,
//! so there a solver leads, and the games come second.

use crate::runtime::Share;
use crate::search::scheduler::Priority::{self, Beside, Inapplicable, Lead, OnRequest};
use crate::search::task::Task;
use boundsynth_data::budget::Work;
use boundsynth_data::tuning;
use boundsynth_encodings::processes::are_alike;
use boundsynth_games::{Gr1, Method};

const FULL: Priority = Beside(Share::Full);
const MINOR: Priority = Beside(Share::MinorAfter(Work::NONE));

/// Whether more than one game is worth a try.
fn is_large(task: &Task) -> bool {
    task.goal.is_plain_formula() && has_many_signals(task)
}

fn has_many_signals(task: &Task) -> bool {
    task.alphabet.width() as usize >= tuning::many_signals()
}

/// For a search that decides soon or seldom.
fn with_head_start() -> Priority {
    Beside(Share::MinorAfter(tuning::head_start()))
}

/// A bounded environment may never bring the machine to write a forbidden word, so then that proves
/// nothing.
pub fn has_words_for_all_inputs(task: &Task) -> bool {
    task.hints.cover.is_some() && task.bounds.states.environment.is_none()
}

pub fn game(method: Method, task: &Task) -> Priority {
    let suited = task.suited_method();
    let is_further = method == Method::TransitionRelation && is_large(task);
    match task.bounds.by_quantifier() {
        _ if method != suited && method == Method::Reachability => Inapplicable,
        _ if method != suited && !is_further => OnRequest,
        _ if is_gr1(task) => {
            if is_further {
                OnRequest
            } else {
                MINOR
            }
        }
        // `certifying` solves nearly the same game, and its verdict comes with a certificate.
        (None, None) if is_further && task.wants_ranking() => with_head_start(),
        (None, None) => FULL,
        (None, Some(_)) if method == suited => FULL,
        _ => MINOR,
    }
}

pub fn certifying(task: &Task) -> Priority {
    let priority = match task.bounds.by_quantifier() {
        _ if !has_many_signals(task) || is_gr1(task) => OnRequest,
        // The attractor has the smaller machines, but this game is the faster one on large formulas.
        (None, None) if task.goal.alive().is_some() && task.wants_ranking() => Lead,
        (None, None) => FULL,
        _ => MINOR,
    };
    priority.only_if(task.property().is_some())
}

/// For a game that stands beside the one that suits every goal.
fn special_game(task: &Task) -> Priority {
    match task.bounds.by_quantifier() {
        (None, _) => FULL,
        _ => MINOR,
    }
}

fn is_gr1(task: &Task) -> bool {
    !task.hints.constrain_plays() && Gr1::of(&task.goal, task.alphabet).is_some()
}

pub fn gr1(task: &Task) -> Priority {
    special_game(task).only_if(is_gr1(task))
}

pub fn no_deadlines(task: &Task) -> Priority {
    special_game(task).only_if(task.goal.without_deadlines().is_some())
}

pub fn winning_region(task: &Task) -> Priority {
    let applies = match &task.hints.partial {
        Some(_) => task.hints.cover.is_none() && task.output_deterministic_partial().is_some(),
        None => !task.hints.traces.is_empty() || task.hints.cover.is_some(),
    };
    let priority = if task.bounds.any_is_finite() {
        MINOR
    } else {
        FULL
    };
    priority.only_if(applies)
}

pub fn exact_merging(task: &Task) -> Priority {
    let size_matters =
        task.bounds.states.system.is_some() || task.problem.minimize && task.is_whole_question;
    FULL.only_if(size_matters && !task.hints.traces.is_empty())
}

pub fn fooling_set(task: &Task) -> Priority {
    FULL.only_if(task.bounds.states.system.is_some() && !task.bounds.weak)
}

pub fn witness_paths(task: &Task) -> Priority {
    let priority = if task.bounds.any_is_finite() {
        MINOR
    } else {
        Lead
    };
    priority.only_if(!task.hints.possibilities.is_empty() && !task.hints.need_states())
}

/// Against bounded environments, a witness need not meet the specification.
pub fn no_witness(task: &Task) -> Priority {
    let priority = if task.bounds.any_is_finite() {
        MINOR
    } else {
        FULL
    };
    priority
        .only_if(!task.hints.possibilities.is_empty() && task.bounds.states.environment.is_none())
}

pub fn hole_filling(task: &Task) -> Priority {
    let is_fixed = task.output_deterministic_partial().is_some();
    FULL.only_if(is_fixed && !task.bounds.any_is_finite())
}

pub fn constant_signals(task: &Task) -> Priority {
    let priority = if is_large(task) {
        with_head_start()
    } else {
        OnRequest
    };
    priority.only_if(task.hints.is_empty() && task.goal.is_plain_formula())
}

fn solver_without_bounds(task: &Task) -> Priority {
    let is_large = is_large(task) || task.goal.alive().is_some() && has_many_signals(task);
    if task.hints.is_empty() && is_large && !task.alphabet.hides_inputs() {
        with_head_start()
    } else {
        FULL
    }
}

pub fn bounded_synthesis(task: &Task) -> Priority {
    match task.bounds.by_quantifier() {
        (None, None) => solver_without_bounds(task),
        (None, Some(_)) => OnRequest,
        (Some(_), None) => Lead,
        // A machine that beats every opponent takes one solver, and often exists.
        (Some(_), Some(_)) => FULL,
    }
}

pub fn counter_synthesis(task: &Task) -> Priority {
    match task.bounds.by_quantifier() {
        (None, None) => solver_without_bounds(task),
        (None, Some(_)) => Lead,
        (Some(_), None) => OnRequest,
        (Some(_), Some(_)) => with_head_start(),
    }
}

pub fn cegis(task: &Task) -> Priority {
    match task.bounds.by_quantifier() {
        (_, None) => Inapplicable,
        (None, Some(_)) => FULL,
        (Some(_), Some(_)) => Lead,
    }
}

/// Its machines are large, so it waits for the game that knows no bounds.
pub fn knowledge(task: &Task) -> Priority {
    let applies = matches!(task.bounds.by_quantifier(), (None, Some(_)));
    Beside(Share::After(tuning::knowledge_wait())).only_if(applies)
}

pub fn process_copies(task: &Task) -> Priority {
    let all = &task.problem.processes;
    let has_copies =
        (0..all.len()).any(|own| all[..own].iter().any(|other| are_alike(other, &all[own])));
    FULL.only_if(has_copies && !task.hints.constrain_structure())
}

/// The product grows exponentially with the number of processes.
pub fn process_product(task: &Task) -> Priority {
    if task.hints.constrain_structure() {
        Lead
    } else {
        OnRequest
    }
}

/// Under a bound the solver decides anyway, but a "no" for all sizes says more.
pub fn process_relaxation(task: &Task) -> Priority {
    if task.bounds.any_is_finite() {
        MINOR
    } else {
        FULL
    }
}
