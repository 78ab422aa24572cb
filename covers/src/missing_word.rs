//! Whether the runs of an automaton write every word of a language: inclusion of finite-word
//! automata, by the subset construction.

use boundsynth_automata::Buchi;
use boundsynth_data::cover::{Language, OutputLanguage};
use boundsynth_data::{Bdd, budget};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

const MAX_PREFIXES: usize = 4_000_000;

/// A word of the language.
struct Prefix {
    language_state: usize,
    /// The states that the automaton can be in before the last letter, in order.
    before: Vec<usize>,
    /// The place of the word without that letter.
    parent: Option<usize>,
}

/// A shortest word of the language, as label numbers, with which no run starts. Acceptance plays no
/// part.
pub fn missing_word(automaton: &Buchi, cover: &OutputLanguage) -> Option<Vec<usize>> {
    let language = &cover.language;
    let first = |&language_state: &usize| Prefix {
        language_state,
        before: automaton.initial.clone(),
        parent: None,
    };
    let mut prefixes = Vec::from_iter(cover.firsts().iter().map(first));
    let mut seen = FxHashSet::default();
    let mut at = 0;
    while let Some(prefix) = prefixes.get(at) {
        budget::within(
            prefixes.len(),
            MAX_PREFIXES,
            "sets of states to find a missing word",
        );
        let state = prefix.language_state;
        let after = successors(
            automaton,
            &prefix.before,
            cover.outputs[language.label[state]],
        );
        if after.is_empty() {
            return Some(spell(&prefixes, at, language));
        }
        for &next in &language.next[state] {
            if seen.insert((next, after.clone())) {
                prefixes.push(Prefix {
                    language_state: next,
                    before: after.clone(),
                    parent: Some(at),
                });
            }
        }
        at += 1;
    }
    None
}

fn successors(automaton: &Buchi, states: &[usize], outputs: Bdd) -> Vec<usize> {
    let edges = states.iter().flat_map(|&state| &automaton.edges[state]);
    let targets: BTreeSet<usize> = edges
        .filter(|edge| edge.guard.meets(outputs))
        .map(|edge| edge.target)
        .collect();
    targets.into_iter().collect()
}

fn spell(prefixes: &[Prefix], last: usize, language: &Language) -> Vec<usize> {
    let backwards = std::iter::successors(Some(&prefixes[last]), |prefix| {
        Some(&prefixes[prefix.parent?])
    });
    let mut word: Vec<usize> = backwards
        .map(|prefix| language.label[prefix.language_state])
        .collect();
    word.reverse();
    word
}

#[cfg(test)]
mod tests {
    use super::*;
    use boundsynth_data::Machine;

    #[test]
    fn the_missing_word_is_the_one_that_the_checker_finds() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut covered = 0;
        for round in 0..3000 {
            let machine = Machine::random(&mut random, 2, 2, 1 + round % 6);
            let size = 1 + round % 5;
            let language = Language {
                label: (0..size).map(|_| random.usize(..3)).collect(),
                next: (0..size)
                    .map(|_| {
                        (0..random.usize(..3))
                            .map(|_| random.usize(..size))
                            .collect()
                    })
                    .collect(),
                ..Language::default()
            };
            let outputs = vec![Bdd::var(2) & Bdd::var(3), !Bdd::var(2), !Bdd::var(3)];
            let cover = OutputLanguage::from_root(&language, outputs);
            let word = missing_word(&Buchi::of_plays(&machine), &cover);
            assert_eq!(
                word,
                boundsynth_checker::missing_word(&machine, &cover),
                "{machine:?} {cover:?}"
            );
            covered += usize::from(word.is_none());
        }
        assert!((500..2500).contains(&covered), "{covered}");
    }
}
