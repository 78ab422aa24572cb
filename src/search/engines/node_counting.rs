//! Coverability by iteration, with no solver. Weights are raised until they suffice, or until a tree runs
//! out of nodes.

use crate::model::Argument;
use crate::model::wording::spelled;
use crate::runtime::Context;
use crate::search::cover_task::{CoverTask, Coverage};
use crate::search::verification::required;
use boundsynth_checker::TreeChecker;
use boundsynth_covers::{LeastWeights, TreeArena, crowded_word, uniform_ranking};
use boundsynth_data::cover::{CrowdedWord, Group, Language, Need, Shortage};
use boundsynth_data::{budget, tuning};

/// What no tree covers, no tree covers that meets a specification. Without one, a named backend is
/// asked even where iteration would do.
pub fn by_least_weights(context: &Context, task: &CoverTask) -> Option<Coverage> {
    let (language, branching) = (task.language, task.branching);
    if task.branches.is_none() && !context.options.uses_games() {
        return None;
    }
    match task.least_weights() {
        LeastWeights::Found(weights) => task
            .branches
            .is_none()
            .then(|| Coverage::Distribution(weights.clone())),
        LeastWeights::Impossible(shortage) => Some(Coverage::NoTree(explain_shortage(
            language, branching, shortage, 0,
        ))),
        LeastWeights::Undecided => None,
    }
}

/// A ranking with several slots is only passed on, since the solver may find one with fewer.
pub fn by_direction(context: &Context, task: &CoverTask) -> Option<Coverage> {
    let (language, arena) = (task.language, &task.branches?.arena);
    context.progress("rankings", "counting by direction");
    if let Ok(Some(groups)) = budget::attempt(tuning::flow_iteration(), || {
        uniform_ranking(language, arena)
    }) {
        if Group::slots(&groups) <= 1 {
            return Some(Coverage::Ranking(groups));
        }
        _ = task.known_ranking.set(groups);
        return None;
    }
    let crowded =
        budget::attempt(tuning::flow_iteration(), || crowded_word(language, arena)).ok()??;
    Some(Coverage::NoTree(explain_crowding(
        language, arena, &crowded,
    )))
}

/// The first `skipped` letters of the shortage's word are no part of the language.
pub fn explain_shortage(
    language: &Language,
    branching: usize,
    shortage: &Shortage,
    skipped: usize,
) -> Argument {
    let checker = TreeChecker {
        language,
        directions: branching,
    };
    let confirmation = required(checker.shortage(shortage), "the nodes do not run out");
    let place = if shortage.word.len() > skipped {
        format!(
            "after the word {}",
            spelled(language, &shortage.word[skipped..])
        )
    } else {
        "at the start".into()
    };
    let needed = match &shortage.needed {
        Need::AtLeast(needed) => format!("at least {needed} nodes are needed"),
        Need::Unbounded { .. } => "no number of nodes is enough".into(),
    };
    Argument {
        reason: format!(
            "nodes run out {place}: {needed} for its continuations, and that depth has {}",
            shortage.available
        ),
        confirmation,
    }
}

/// The same under a specification, which closes some directions.
fn explain_crowding(language: &Language, arena: &TreeArena, crowded: &CrowdedWord) -> Argument {
    let checker = TreeChecker {
        language,
        directions: arena.directions.len(),
    };
    let step = |state, direction, label| arena.step(state, direction, label);
    let result = arena
        .root
        .and_then(|root| checker.crowding(crowded, root, &step));
    let confirmation = required(result, "the nodes do not run out in the open directions");
    Argument {
        reason: format!(
            "nodes run out after the word {}: in the directions that the specification leaves \
             them, at least {} nodes are needed for its continuations, and that depth has {}",
            spelled(language, &crowded.word),
            crowded.needed,
            crowded.available
        ),
        confirmation,
    }
}

/// For a language whose state 0 stands before the first letter, and has two successors. A tree's
/// one root is like the only child of that state.
pub fn explain_several_roots(language: &Language, reason: String) -> Argument {
    let shortage = Shortage {
        word: vec![language.label[0]],
        available: 1u8.into(),
        needed: Need::AtLeast(2u8.into()),
        raises: vec![0],
    };
    Argument {
        reason,
        ..explain_shortage(language, 1, &shortage, 1)
    }
}
