//! Whether a given machine solves a problem, or a given counter-strategy refutes it. The checker
//! decides, except against bounded opponents: there a solver looks for one (Theorem 9 of the bounded
//! synthesis paper), and the checker confirms its play or the solver's proof.

use super::engines::{Adversary, Duels, Task};
use super::verification;
use crate::backend::Refutation;
use crate::model::wording::counted;
use crate::model::{Decision, Evidence, Phase, Problem, Verdict, Witness};
use crate::runtime::Context;
use boundsynth_checker as checker;
use boundsynth_data::{Bdd, Controller, Lasso, Machine, Player, budget};

pub fn check(context: &Context, problem: &Problem, given: &Machine) -> Decision {
    let player = given.player;
    let decided = given.decided(&problem.alphabet);
    // Open signals are checked for every choice, unless the question is about more than each play.
    let needs_one_machine = problem.bounds.states[player.opponent()].is_some()
        || problem.hints.cover.is_some()
        || may_stand_for_small_ones(problem, given);
    let machine = if needs_one_machine { &decided } else { given };
    let broken_hint = || match player {
        Player::System => verification::broken_hint(problem, machine),
        Player::Environment => None,
    };
    let decision = match structural_flaw(context, problem, given, &decided).or_else(broken_hint) {
        Some(flaw) => {
            Decision::because(Verdict::Violated, flaw).resting_on(Evidence::of_machine(player))
        }
        None => check_plays(context, problem, machine),
    };
    let written = player.writes();
    if given.is_decided(&problem.alphabet) {
        decision
    } else if needs_one_machine {
        decision.noting(format!(
            "{written}s that the machine leaves open were taken as false"
        ))
    } else {
        decision.noting(format!(
            "the machine leaves some {written}s open; every choice of them was checked"
        ))
    }
}

/// For a problem in which only the plays matter, so that no state need be listed.
pub fn check_circuit(context: &Context, problem: &Problem, controller: &Controller) -> Decision {
    match verification::lost_circuit_play(context, problem, controller) {
        Some(play) => violated(problem, controller.player, play, None),
        None => Decision::new(Verdict::Holds, Witness::None)
            .resting_on(Evidence::of_machine(controller.player)),
    }
}

fn passes_its_bound(problem: &Problem, machine: &Machine) -> bool {
    problem.bounds.states[machine.player].is_some_and(|bound| machine.states() > bound)
}

/// Each system may meet a different environment. So a counter-strategy may be larger than the
/// bound, if each of its plays is that of an environment within it.
fn may_stand_for_small_ones(problem: &Problem, machine: &Machine) -> bool {
    machine.player == Player::Environment && passes_its_bound(problem, machine)
}

/// The readers refuse every other flaw of shape.
fn structural_flaw(
    context: &Context,
    problem: &Problem,
    given: &Machine,
    decided: &Machine,
) -> Option<String> {
    let labelling = problem.labelling(given.player);
    if let Some(flawed) = checker::flawed_state(decided, &problem.alphabet, labelling) {
        return Some(format!(
            "the edges into state `{}` write different letters",
            decided.state_names()[flawed.state]
        ));
    }
    let bound = problem.bounds.states[given.player].filter(|_| passes_its_bound(problem, given))?;
    let size = format!("the machine has {}", counted(given.states(), "state"));
    if !may_stand_for_small_ones(problem, given) {
        return Some(size);
    }
    let strays = !verification::has_small_plays(context, problem, decided, bound);
    strays.then(|| format!("{size}, and a play that no environment within the bound has"))
}

fn check_plays(context: &Context, problem: &Problem, machine: &Machine) -> Decision {
    let player = machine.player;
    let holds = Decision::new(Verdict::Holds, Witness::None);
    let property = verification::property_for(player, problem);
    let lost = context.timed(Phase::Checking, || {
        checker::lost_play(machine, &property, &problem.alphabet)
    });
    let Some(play) = lost else {
        return holds.resting_on(Evidence::of_machine(player));
    };
    let Some(size) = problem.bounds.states[player.opponent()] else {
        return violated(problem, player, play, None);
    };
    match bounded_opponent(context, &Task::new(context, problem), machine, size) {
        Some(opponent) => beaten_by(problem, machine, opponent),
        None => holds
            .resting_on(Refutation::Decisive.evidence(&context.options))
            .noting(format!(
                "only against {}s of at most {}",
                player.opponent().name(),
                counted(size, "state")
            )),
    }
}

/// An opponent within the bound that beats the machine, which some larger one does.
fn bounded_opponent(
    context: &Context,
    task: &Task,
    machine: &Machine,
    size: usize,
) -> Option<Machine> {
    let player = machine.player;
    let goal = match player {
        Player::System => task.goal.clone(),
        Player::Environment => task.hinted_goal(),
    };
    if let Some(duels) = Duels::new(&goal, size).filter(|duels| duels.suit(machine.states())) {
        return duels.beat(context, task, machine, Bdd::TRUE, Refutation::Decisive);
    }
    let violations = context.timed(Phase::Translation, || goal.violations(player));
    if violations.along(machine).trimmed().states() == 0 {
        budget::internal_error("the translation lacks a lost play that the checker has found");
    }
    Adversary::new(context, task, player.opponent(), size, Refutation::Decisive)
        .beat(machine, &violations)
}

/// The decision for an opponent that is said to beat the machine, once their play confirms it.
pub fn beaten_by(problem: &Problem, machine: &Machine, opponent: Machine) -> Decision {
    let bound = problem.bounds.states[opponent.player];
    verification::require_opponents(problem, std::slice::from_ref(&opponent), bound);
    let play = checker::joint_play(machine, &opponent, &problem.alphabet);
    violated(problem, machine.player, play, Some(opponent))
}

fn violated(problem: &Problem, loser: Player, play: Lasso, opponent: Option<Machine>) -> Decision {
    verification::require_lost(loser, &play, &verification::property_for(loser, problem));
    Decision::new(Verdict::Violated, Witness::Play { play, opponent }).resting_on(Evidence::Lasso)
}
