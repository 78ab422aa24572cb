//! From the machines of several processes to a checked decision, with the least bound if that is
//! asked for.

use crate::model::{Answer, Confirmation, Decision, Problem, Witness};
use crate::runtime::Context;
use crate::search::outcome::Ground;
use crate::search::task::{Form, Task};
use crate::search::{confirmation, engines, verification};
use boundsynth_checker::Behaviour;
use boundsynth_data::{Machine, Player, ProcessMachine};

/// The decision for machines that must pass the checker.
pub fn checked_processes(context: &Context, problem: &Problem, machines: Vec<Machine>) -> Decision {
    let (composition, confirmation) = verification::verify_processes(context, problem, &machines);
    let possibilities =
        verification::shown_possibilities(problem, Behaviour::Machine(&composition));
    let part = |(process, machine)| ProcessMachine {
        process,
        machine,
        controller: None,
    };
    let parts = problem
        .processes
        .iter()
        .cloned()
        .zip(machines)
        .map(part)
        .collect();
    let mut decision = problem
        .bounds
        .decision(Player::System, Witness::Processes { parts, composition })
        .resting_on(confirmation);
    decision.possibilities = possibilities;
    decision
}

/// Lowers the bound below the largest machine until there are no processes within it. `noted` adds
/// what is known of the minimum.
pub fn with_least_bound(
    context: &Context,
    problem: &Problem,
    mut best: Decision,
    noted: fn(Decision, usize, Confirmation) -> Decision,
) -> Decision {
    let (_, of_one_state) = problem.checker().given_states(Player::System);
    while let Some(states @ 2..) = best.witness.states() {
        context.publish(Answer::new(
            noted(best.clone(), 1, of_one_state),
            &problem.alphabet,
        ));
        context.progress("minimum", format!("at most {states} states"));
        let mut smaller = problem.clone();
        smaller.bounds.states.system = Some(states - 1);
        let task = &Task::of_side_problem(context, &smaller, Form::Machine);
        // The engine that has found these machines has tried the smaller sizes already.
        task.news
            .sizes
            .system
            .raise(states - 1, Confirmation::TRUSTED);
        let outcome = engines::decide(context, task);
        match outcome.ground {
            Ground::Processes(machines) => best = checked_processes(context, problem, machines),
            _ => return noted(best, states, confirmation::confirm(context, task, &outcome)),
        }
    }
    noted(best, 1, of_one_state)
}
