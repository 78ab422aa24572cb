//! Tells what the examples show of a learned machine, what the specification forces, and what is a guess.

use super::generalization;
use crate::formats::write::traces::valuation_in_braces;
use crate::model::{Decision, Phase, Query, QueryStep, Verdict, Witness};
use crate::runtime::Context;
use crate::search::task::Task;
use boundsynth_automata::prefix_tree::PrefixTree;
use boundsynth_data::budget::{self, Work};
use boundsynth_data::{Alphabet, Bdd, Machine, Player, tuning};
use boundsynth_games::{Method, WinningRegion};
use boundsynth_learning::{Shield, grafting, guesses};

const NOT_COMPARED: &str = "the specification is too large to tell which of the guesses it forces";

/// The machine with the basis of each edge, and with the queries that the options ask for. The rivals are other
/// plausible controllers.
pub fn marked(context: &Context, task: &Task, machine: Machine, rivals: &[Machine]) -> Decision {
    let (alphabet, hints) = (task.alphabet, task.hints);
    let role = alphabet.role(Player::System);
    let tree = PrefixTree::new(&grafting::all_traces(hints, alphabet));
    let nodes = tree.nodes_along(&machine);
    let mut notes = generalization::notes(&machine, role, &hints.traces, &tree, &nodes);
    let shown_inputs = Vec::from_iter(
        nodes
            .iter()
            .map(|nodes| tree.joined(nodes, |node| node.shown)),
    );

    let count = context.options.queries;
    let compare = || {
        let region = WinningRegion::new(Method::EmersonLei, &task.goal, alphabet)?;
        let mut shield = Shield::new(&region, &tree, task.problem.clauses.has_assumptions());
        let forced_inputs = guesses::forced_inputs(&mut shield, &machine);
        let plays = (count > 0)
            .then(|| guesses::queries(&mut shield, &machine, &shown_inputs, rivals, count));
        Some((forced_inputs, plays.unwrap_or_default()))
    };
    context.progress("learner", "telling guesses from what is forced");
    let allowance = if count > 0 {
        tuning::finding_queries()
    } else {
        Work::NONE
    } + tuning::finding_forced();
    let compared = context
        .timed(Phase::Game, || budget::attempt(allowance, compare))
        .unwrap_or_default();
    notes.extend(compared.is_none().then(|| NOT_COMPARED.into()));
    let (forced_inputs, plays) =
        compared.unwrap_or_else(|| (vec![Bdd::FALSE; machine.states()], Vec::new()));

    let mut decision = Decision::new(
        Verdict::Realizable,
        Witness::Learned {
            machine,
            shown_inputs,
            forced_inputs,
        },
    );
    decision.queries = plays.iter().map(|steps| query(steps, alphabet)).collect();
    notes.into_iter().fold(decision, Decision::noting)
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
