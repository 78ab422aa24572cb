//! Tells what the examples show of a learned machine, what the specification forces, and what is a guess.

use super::generalization;
use crate::formats::write::traces::valuation_in_braces;
use crate::model::{Answer, Decision, Phase, Query, QueryStep, Witness};
use crate::runtime::Context;
use crate::search::outcome::Learned;
use crate::search::task::Task;
use boundsynth_automata::prefix_tree::PrefixTree;
use boundsynth_data::budget::{self, Work};
use boundsynth_data::{Alphabet, Player, tuning};
use boundsynth_games::WinningRegion;
use boundsynth_learning::{Shield, grafting, guesses};

const NOT_COMPARED: &str = "it took too long to tell which of the guesses the specification forces";

/// The decision for the checked machine, with the basis of each edge and with the queries that the options ask for.
pub fn marked(
    context: &Context,
    task: &Task,
    mut decision: Decision,
    learned: &Learned,
) -> Decision {
    let (alphabet, hints) = (task.alphabet, task.hints);
    let Learned {
        machine,
        rivals,
        has_rules,
        ..
    } = learned;
    let tree = PrefixTree::new(&grafting::all_traces(hints, alphabet));
    let nodes = tree.nodes_along(machine);
    // Rules may give each step of a trace a state of its own and still generalize it, as a timer does.
    if !has_rules {
        let role = alphabet.role(Player::System);
        decision.notes.extend(generalization::notes(
            machine,
            role,
            &hints.traces,
            &tree,
            &nodes,
        ));
    }
    let shown_inputs = Vec::from_iter(
        nodes
            .iter()
            .map(|nodes| tree.joined(nodes, |node| node.shown)),
    );
    let witness = |forced_inputs| Witness::Learned {
        machine: machine.clone(),
        shown_inputs: shown_inputs.clone(),
        forced_inputs,
    };
    decision.witness = witness(Vec::new());
    context.publish(Answer::new(decision.clone().noting(NOT_COMPARED), alphabet));

    let count = context.options.queries;
    let compare = || {
        let region = WinningRegion::new(&task.goal, alphabet)?;
        let mut shield = Shield::new(&region, &tree, task.problem.clauses.has_assumptions());
        let forced_inputs = guesses::forced_inputs(&mut shield, machine);
        let plays = (count > 0)
            .then(|| guesses::queries(&mut shield, machine, &shown_inputs, rivals, count));
        Some((forced_inputs, plays.unwrap_or_default()))
    };
    context.progress("learner", "telling guesses from what is forced");
    let allowance = if count > 0 {
        tuning::finding_queries()
    } else {
        Work::NONE
    } + tuning::finding_forced();
    let Ok(Some((forced_inputs, plays))) =
        context.timed(Phase::Game, || budget::attempt(allowance, compare))
    else {
        return decision.noting(NOT_COMPARED);
    };
    decision.witness = witness(forced_inputs);
    decision.queries = plays.iter().map(|steps| query(steps, alphabet)).collect();
    decision
}

fn query(steps: &[guesses::Step], alphabet: &Alphabet) -> Query {
    let step = |step: &guesses::Step| QueryStep {
        inputs: valuation_in_braces(&alphabet.inputs, step.input),
        outputs: step
            .outputs
            .iter()
            .map(|&output| valuation_in_braces(&alphabet.outputs, output))
            .collect(),
        has_more_outputs: step.has_more_outputs,
    };
    Query {
        steps: steps.iter().map(step).collect(),
    }
}
