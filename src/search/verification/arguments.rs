//! Reasons for "no" that are neither a counter-strategy for the whole problem nor a refutation.

use super::machines::{require_lost, require_shape, require_winning, with_hints};
use super::refusal::refuse;
use crate::model::{Evidence, Phase, Problem};
use crate::runtime::Context;
use boundsynth_automata::cover::EndlessWord;
use boundsynth_checker::{self as checker, SmallMachines};
use boundsynth_data::budget::{self, Work};
use boundsynth_data::cover::Language;
use boundsynth_data::{Alphabet, Bdd, Labelling, Lasso, Machine, Player, Property};

/// Without `--certify`, a verdict waits this long for a check that shows no witness.
const OPTIONAL_CHECK: Work = Work::millis(500);

/// The evidence, if the check is worth its work and confirms it.
pub fn if_affordable(
    context: &Context,
    evidence: Evidence,
    check: impl FnOnce() -> bool,
) -> Evidence {
    let allowance = match &context.options {
        options if options.certify => Work::UNLIMITED,
        options if options.witness => OPTIONAL_CHECK,
        _ => return Evidence::Trusted,
    };
    if budget::attempt(allowance, check) == Ok(true) {
        evidence
    } else {
        Evidence::Trusted
    }
}

/// Every completion has this play, since the partial machine has it.
pub fn require_violation_by(problem: &Problem, partial: &Machine, play: &Lasso) {
    if !checker::is_play_of(partial, play) {
        refuse("the play is not one of the partial machine");
    }
    require_lost(
        Player::System,
        play,
        &with_hints(&problem.property, &problem.hints, &problem.alphabet),
    );
}

pub fn require_two_labels(partial: &Machine, alphabet: &Alphabet) {
    if checker::state_with_two_labels(partial, alphabet.role(Player::System)).is_none() {
        refuse("each state of the partial machine has one label");
    }
}

/// Whether the checker can confirm that the counter-strategy leads from the state into its hole,
/// and then wins after some history.
pub fn beats_at_hole(
    context: &Context,
    problem: &Problem,
    partial: &Machine,
    state: usize,
    counter_strategy: &Machine,
) -> bool {
    let alphabet = &problem.alphabet;
    let traces = &problem.hints.traces;
    let property = problem
        .property
        .and((!traces.is_empty()).then(|| checker::respecting(traces)));
    let Some(residual) = checker::after_all_histories(partial, state, &property, alphabet) else {
        return false;
    };
    let system = alphabet.role(Player::System);
    let given = partial.moves(state);
    // A Moore state that has an edge already has its output.
    let outputs = if system.first && !given.is_false() {
        given.exists(system.read_vars)
    } else {
        Bdd::TRUE
    };
    let from_hole = Machine::explore(Player::Environment, [None], |at: Option<usize>| {
        let allowed = if at.is_none() { outputs } else { Bdd::TRUE };
        let edges = counter_strategy.edges[at.unwrap_or(0)].iter();
        edges
            .map(|edge| (edge.moves & allowed, Some(edge.target)))
            .collect()
    });
    if from_hole.moves(0).meets(system.domain(given)) {
        refuse("the counter-strategy does not start in the hole");
    }
    require_winning(context, &from_hole, &residual, alphabet);
    true
}

/// Whether each play of the machine is that of one with so few states, unless it breaks a hint.
pub fn has_small_plays(
    context: &Context,
    problem: &Problem,
    machine: &Machine,
    states: usize,
) -> bool {
    let hinted = with_hints(&Property::anything(), &problem.hints, &problem.alphabet);
    let small = SmallMachines {
        states,
        labelling: problem.labelling(machine.player),
    };
    context.timed(Phase::Checking, || {
        checker::straying_play(machine, small, &hinted.automata, &problem.alphabet).is_none()
    })
}

/// The environment, from the step after these letters on.
fn after_letters(letters: &[Bdd], environment: &Machine) -> Machine {
    Machine::explore(Player::Environment, [0], |at: usize| {
        match letters.get(at) {
            Some(&letter) => vec![(letter, at + 1)],
            None => environment.edges[at - letters.len()]
                .iter()
                .map(|edge| (edge.moves, letters.len() + edge.target))
                .collect(),
        }
    })
}

/// All plays that start with these outputs.
pub fn plays_starting_with(outputs: &[Bdd]) -> Machine {
    after_letters(outputs, &Machine::anything(Player::Environment))
}

/// All prefixes of the word must be in the language.
pub fn require_endless_word(word: &EndlessWord, language: &Language) {
    if !checker::has_all_prefixes(language, &word.labels, word.loop_start) {
        refuse("the infinite word leaves the language");
    }
}

/// All plays that start with one of these inputs, and write the outputs as a lasso.
pub fn plays_writing(first_inputs: Bdd, outputs: &[Bdd], loop_start: usize) -> Machine {
    Machine::explore(Player::Environment, [(0, first_inputs)], |(at, inputs)| {
        let next = if at + 1 == outputs.len() {
            loop_start
        } else {
            at + 1
        };
        vec![(inputs & outputs[at], (next, Bdd::TRUE))]
    })
}

/// The counter-strategy must choose the directions of a branch that fails after the root's letter.
pub fn require_lost_root(
    context: &Context,
    root_letter: Bdd,
    counter_strategy: &Machine,
    property: &Property,
    alphabet: &Alphabet,
) {
    require_shape(counter_strategy, alphabet, Labelling::Source);
    require_winning(
        context,
        &after_letters(&[root_letter], counter_strategy),
        property,
        alphabet,
    );
}
