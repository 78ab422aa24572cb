//! Quick proofs that no machine meets its hints.

use super::node_counting::{explain_several_roots, explain_shortage};
use crate::model::Argument;
use crate::model::wording::{counted, spelled};
use crate::runtime::Context;
use crate::search::outcome::Outcome;
use crate::search::task::Task;
use crate::search::verification::{self, required};
use boundsynth_automata::possibility::plays_with;
use boundsynth_checker::plays_starting_with;
use boundsynth_covers::{LeastWeights, least_weights, missing_word};
use boundsynth_data::cover::{Language, OutputLanguage};
use boundsynth_data::{Alphabet, Bdd, Player, budget, tuning};

pub fn by_counting(_: &Context, task: &Task) -> Option<Outcome> {
    let words = task.hints.cover.as_ref();
    let shortage = words.and_then(|cover| too_few_inputs(task.alphabet, cover));
    shortage
        .or_else(|| too_many_given_states(task))
        .map(Outcome::from)
}

fn too_many_given_states(task: &Task) -> Option<Argument> {
    let (given, confirmation) = task.problem.checker().given_states(Player::System);
    let reason = format!(
        "the partial machine already has {}",
        counted(given, "state")
    );
    (given > task.bounds.states.system?).then_some(Argument {
        reason,
        confirmation,
    })
}

/// The words may outnumber the sequences of inputs.
fn too_few_inputs(alphabet: &Alphabet, cover: &OutputLanguage) -> Option<Argument> {
    // Labels that overlap can share a node, so counting proves nothing.
    if !are_disjoint(&cover.outputs) {
        return None;
    }
    // A second mover already branches before its first letter, which the tree's root stands above.
    let moves_second = alphabet.first == Player::Environment;
    let words = cover.language.determinized()?;
    let words = match words.next[0].len() {
        _ if moves_second => words,
        1 => words.without_root(),
        _ => return Some(explain_several_roots(&words, several_roots(&words))),
    };
    let branching = alphabet.inputs.count().min(cover.outputs.len());
    match least_weights(&words, branching) {
        LeastWeights::Impossible(shortage) => Some(explain_shortage(
            &words,
            branching,
            &shortage,
            usize::from(moves_second),
        )),
        LeastWeights::Found(_) | LeastWeights::Undecided => None,
    }
}

fn several_roots(words: &Language) -> String {
    let [first, second] = [0, 1].map(|place| spelled(words, &[words.label[words.next[0][place]]]));
    format!(
        "the machine writes its first letter before it reads any, but words start with both {first} and {second}"
    )
}

fn are_disjoint(guards: &[Bdd]) -> bool {
    let joined = guards.iter().try_fold(Bdd::FALSE, |earlier, &guard| {
        (!earlier.meets(guard)).then(|| earlier | guard)
    });
    joined.is_some()
}

/// No play of the goal may start with some word of the language.
pub fn forbidden_prefix(context: &Context, task: &Task) -> Option<Outcome> {
    let cover = task.hints.cover.as_ref()?;
    let assumed = task.hints.assumed_for_cover();
    let search = || {
        let mut plays = task.hinted_goal().violations(Player::Environment);
        if let Some(assumed) = assumed.clone() {
            plays = plays
                .intersection(&plays_with(
                    &task.problem.property.alike(assumed),
                    task.alphabet,
                ))
                .trimmed();
        }
        missing_word(&plays, cover)
    };
    let word = budget::attempt(tuning::forbidden_prefix(), search).ok()??;
    let outputs = Vec::from_iter(word.iter().map(|&label| cover.outputs[label]));
    let confirmation = verification::if_affordable(context, || {
        required(
            task.problem.checker().lost_prefix(&outputs),
            "a play starts with the word",
        )
    });
    let reason = format!(
        "no play that {}meets the specification{} starts with the word {}",
        if assumed.is_some() {
            "keeps the assumptions and "
        } else {
            ""
        },
        verification::hints_involved(task.problem, &plays_starting_with(&outputs)),
        spelled(&cover.language, &word)
    );
    Some(
        Argument {
            reason,
            confirmation,
        }
        .into(),
    )
}
