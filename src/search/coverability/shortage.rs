//! Says where a tree runs out of nodes, once the checker has recounted them.

use crate::model::wording::spelled;
use crate::model::{Argument, Evidence};
use crate::search::verification;
use boundsynth_automata::cover::Arena;
use boundsynth_data::cover::{CrowdedWord, Language, Need, Shortage};

/// The first `skipped` letters of the shortage's word are no part of the language.
pub fn explain_shortage(
    language: &Language,
    branching: usize,
    shortage: &Shortage,
    skipped: usize,
) -> Argument {
    verification::require_shortage(language, branching, shortage);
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
        evidence: Evidence::Proof,
    }
}

/// The same under a specification, which closes some directions.
pub fn explain_crowding(language: &Language, arena: &Arena, crowded: &CrowdedWord) -> Argument {
    verification::require_crowded(language, arena, crowded);
    Argument {
        reason: format!(
            "nodes run out after the word {}: in the directions that the specification leaves \
             them, at least {} nodes are needed for its continuations, and that depth has {}",
            spelled(language, &crowded.word),
            crowded.needed,
            crowded.available
        ),
        evidence: Evidence::Proof,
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
