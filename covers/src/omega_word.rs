//! Infinite words of a language that no good play writes.
//!
//! A tree is finitely branching. So by König's lemma, one that has every prefix of an infinite word
//! has a branch with the whole word, and that branch must meet the specification.

use boundsynth_automata::buchi::{Buchi, Edge};
use boundsynth_automata::translate;
use boundsynth_data::cover::OutputLanguage;
use boundsynth_data::{Alphabet, Bdd, Player};

/// The word that runs through `labels` and then repeats them from `loop_start` on.
#[derive(Clone)]
pub struct OmegaWord {
    pub labels: Vec<usize>,
    pub loop_start: usize,
}

/// A word whose prefixes are all in the language, and that no word of `good_plays` has as outputs.
pub fn unacceptable_word(good_plays: &Buchi, cover: &OutputLanguage) -> Option<OmegaWord> {
    let language = cover.language.determinized()?;
    // These automata read the numbers of labels.
    let labels = Alphabet::of_letters(vec![String::new()], language.labels.clone(), Player::System);
    let code = |state: usize| labels.outputs.code(language.label[state]);
    let words = Buchi::explore(language.next[0].iter().copied(), |state| {
        let edge = |&target| Edge {
            guard: code(state),
            target,
            accepting: true,
        };
        language.next[state].iter().map(edge).collect()
    });
    let words = words.trimmed();
    if words.states() == 0 {
        return None;
    }
    let acceptable = Buchi::explore(good_plays.initial.iter().copied(), |state| {
        let relabelled = |edge: &Edge| {
            let fitting =
                (0..cover.outputs.len()).filter(|&label| cover.outputs[label].meets(edge.guard));
            Edge {
                guard: Bdd::any(fitting.map(|label| labels.outputs.code(label))),
                ..*edge
            }
        };
        good_plays.edges[state].iter().map(relabelled).collect()
    });
    // Within the language, far fewer of Safra's trees are reached.
    let acceptable = translate::determinize(&acceptable.intersection(&words).reduced());
    let word = Buchi::from_parity(&acceptable.negated())
        .intersection(&words)
        .word(&labels)?;
    Some(OmegaWord {
        labels: word
            .letters
            .iter()
            .map(|&letter| labels.outputs.number(letter))
            .collect(),
        loop_start: word.loop_start,
    })
}
