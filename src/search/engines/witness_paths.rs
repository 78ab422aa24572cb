//! A machine that has the possibilities, from a game in which the system also names the inputs of
//! their witnesses.
//!
//! A controller for the specification alone often has them, and its game is far smaller, so that is
//! tried first. Then one path must serve for all. Only if it cannot does each possibility get a
//! path of its own, which is exact for those from the start, and suits only few inputs.

use super::relaxed_game::Decide;
use crate::model::{Hints, Problem};
use crate::runtime::Context;
use crate::search::outcome::{Ground, Outcome};
use crate::search::task::{Form, Task};
use crate::search::verification::lacking_possibility;
use crate::search::{directed, extraction};
use boundsynth_automata::reduction;
use boundsynth_checker::{Checker, Cooperation, WitnessGame};
use boundsynth_circuits::{Blindness, Monitor};
use boundsynth_data::ltl::Unary;
use boundsynth_data::{Controller, Machine, Player, circuit::Circuit};
use boundsynth_games::MonitoredCircuit;

/// `decide` plays one game.
pub fn solve(context: &Context, task: &Task, decide: Decide) -> Option<Outcome> {
    let (alphabet, all) = (task.alphabet, &task.hints.possibilities);
    let (always, once): (Vec<usize>, Vec<usize>) =
        (0..all.len()).partition(|&place| all[place].is_always);
    let form = if task.bounds.states.system.is_some() {
        Form::Machine
    } else {
        task.form
    };
    let play = |game: &WitnessGame, form| {
        let problem = Problem::plain(game.directions.alphabet.clone(), game.property.clone());
        let aside = context.aside(context.options.clone());
        let outcome = decide(&aside, &Task::of_side_problem(context, &problem, form));
        (outcome.winner == Player::System).then_some(outcome.ground)
    };
    let finished = |machine: Machine| {
        let machine = reduction::without_bisimilar(&machine.determinized(alphabet));
        extraction::within_bound(task, task.relabelled(machine))
    };
    let won = |ground| {
        Some(Outcome {
            winner: Player::System,
            ground,
        })
    };
    let as_it_behaves = |circuit: Circuit| {
        let monitor = Monitor::of_behaviour(&circuit, Blindness::of(alphabet.role(Player::System)));
        won(Ground::Circuit(Box::new(MonitoredCircuit {
            circuit,
            monitor,
        })))
    };

    context.progress("witnesses", "a controller without them");
    let unwished = match without_possibilities(context, task, form, decide)? {
        Ground::Machine(machine) => finished(machine),
        Ground::Circuit(strategy) => as_it_behaves(strategy.circuit),
        _ => None,
    };
    if let Some(outcome) = unwished.filter(|own| has_possibilities(task, &own.ground)) {
        return Some(outcome);
    }

    let checker = Checker {
        property: &task.problem.restated(),
        ..task.problem.checker()
    };

    context.progress("witnesses", "one path for all");
    let game = with_one_path(checker, &once, &always);
    match play(&game, form) {
        Some(Ground::Machine(strategy)) => finished(directed::cooperating_machine(
            &strategy,
            &game.directions,
            alphabet,
        )),
        Some(Ground::Circuit(strategy)) => {
            as_it_behaves(directed::cooperating_circuit(&strategy.circuit, alphabet))
        }
        Some(ground) => won(ground),
        None if once.len() > 1 && always.is_empty() => {
            context.progress("witnesses", "a path for each");
            let game = checker.announcing_game(&once);
            match play(
                &game,
                if form == Form::Verdict {
                    form
                } else {
                    Form::Machine
                },
            )? {
                Ground::Machine(strategy) => finished(directed::announcing_machine(
                    &strategy,
                    &game.directions,
                    alphabet,
                )),
                ground => won(ground),
            }
        }
        None => None,
    }
}

/// A strategy of the system, if it wins.
fn without_possibilities(
    context: &Context,
    task: &Task,
    form: Form,
    decide: Decide,
) -> Option<Ground> {
    let hints = &Hints {
        possibilities: Vec::new(),
        ..task.hints.clone()
    };
    let may_be_circuit = form != Form::Machine && hints.is_empty() && task.goal.automata.is_empty();
    let form = if may_be_circuit {
        Form::Circuit
    } else {
        Form::Machine
    };
    let outcome = decide(
        &context.aside(context.options.clone()),
        &Task {
            hints,
            ..task.side_question(form)
        },
    );
    (outcome.winner == Player::System).then_some(outcome.ground)
}

fn has_possibilities(task: &Task, ground: &Ground) -> bool {
    match ground {
        Ground::Machine(machine) => task.is_able(machine),
        Ground::Circuit(strategy) => {
            let controller = Controller {
                player: Player::System,
                circuit: strategy.circuit.clone(),
            };
            lacking_possibility(task.problem, &controller).is_none()
        }
        _ => false,
    }
}

/// Wherever the environment starts to cooperate for good, the play must be a witness from there.
fn with_one_path(checker: Checker, once: &[usize], always: &[usize]) -> WitnessGame {
    let cooperation = Cooperation::new(checker, 0);
    let follows = cooperation.cooperates().unary(Unary::Always);
    let demands = [
        cooperation.witness_from_start(follows.clone(), once),
        cooperation.witness_from_points(|_| follows.clone(), always),
    ];
    cooperation.game(demands)
}
