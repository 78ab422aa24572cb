//! All words of a language at once, for a formula that must stand alone. A search asks for one word at a time.
//!
//! A *node* is a pair of a machine state and a state of the automaton for the plays that count. A word leads to a set of
//! nodes, which must have one from which such a play goes on. Only the least of these sets matter, so each state l of the
//! language has some *slots* for them, as in inclusion checking by antichains (De Wulf, Doyen, Henzinger and Raskin):
//!
//! ```text
//! the slot of state 0 has only initial nodes
//! ⋁ member(l, k, x)                                   over the nodes x, for each slot k
//! member(l, k, x)  ⇒  an accepted play starts in x
//! ⋁ picks(l, k, l′, k′)                               over the slots k′ of each successor l′
//! picks(l, k, l′, k′) ∧ member(l′, k′, x′)  ⇒  ⋁ member(l, k, x) ∧ a step from x to x′ writes label(l′)
//! ```

use crate::constraints::{Encoder, Lit};
use crate::transitions::Transitions;
use crate::witness_paths::witness_paths;
use boundsynth_automata::Buchi;
use boundsynth_data::cover::{Language, OutputLanguage};
use boundsynth_data::{Bdd, budget};
use rustc_hash::FxHashMap;

/// Enough for any language with ten nodes.
const MAX_SLOTS: usize = 252;

/// One literal for each node: by automaton state, then machine state.
type Nodes = Vec<Lit>;

pub fn require_cover<'a>(
    encoder: &mut Encoder,
    transitions: &mut (impl Transitions<'a> + ?Sized),
    cover: &OutputLanguage,
    counting: &Buchi,
) {
    let OutputLanguage { language, outputs } = cover;
    let states = transitions.table().states;
    let goes_on: Nodes = witness_paths(encoder, transitions, counting).concat();
    let mut slot = |_| {
        let members = encoder.booleans(goes_on.len());
        encoder.require(&[], &members);
        for (&is_member, &goes_on) in members.iter().zip(&goes_on) {
            encoder.require(&[is_member], &[goes_on]);
        }
        members
    };
    let counts = slot_counts(language, goes_on.len()).into_iter();
    let slots: Vec<Vec<Nodes>> = counts
        .map(|count| (0..count).map(&mut slot).collect())
        .collect();
    for (node, &is_member) in slots[0][0].iter().enumerate() {
        let is_initial = node % states == 0 && counting.initial.contains(&(node / states));
        encoder.require(&[is_member], &[Lit::constant(is_initial)]);
    }
    let mut images = Images {
        transitions,
        counting,
        targets: FxHashMap::default(),
    };
    for (own, successors) in slots.iter().zip(&language.next) {
        for members in own {
            for &next in successors {
                let image = images.image(encoder, members, outputs[language.label[next]]);
                require_subset_among(encoder, &slots[next], &image);
            }
        }
    }
}

fn require_subset_among(encoder: &mut Encoder, slots: &[Nodes], image: &Nodes) {
    let picks = encoder.booleans(slots.len());
    encoder.require(&[], &picks);
    for (members, is_picked) in slots.iter().zip(picks) {
        for (&is_member, &is_in_image) in members.iter().zip(image) {
            encoder.require(&[is_picked, is_member], &[is_in_image]);
        }
    }
}

/// A state needs no more slots than there are paths to it, or than sets of nodes of which none contains another.
fn slot_counts(language: &Language, nodes: usize) -> Vec<usize> {
    // Sperner's theorem gives the middle binomial coefficient.
    let binomial = (0..nodes / 2).fold(1, |count: usize, chosen| {
        (count * (nodes - chosen) / (chosen + 1)).min(MAX_SLOTS + 1)
    });
    let mut counts = vec![0; language.states()];
    let mut path_ends = vec![0];
    while let Some(state) = path_ends.pop() {
        if counts[state] < binomial {
            counts[state] += 1;
            budget::within(
                counts[state],
                MAX_SLOTS,
                "sets of states for one state of the language",
            );
            path_ends.extend(&language.next[state]);
        }
    }
    counts
}

struct Images<'e, T: ?Sized> {
    transitions: &'e mut T,
    counting: &'e Buchi,
    /// By state and guard: for each target, a literal that implies a step to there on a letter of the guard.
    targets: FxHashMap<(usize, Bdd), Vec<Lit>>,
}

impl<'a, T: Transitions<'a> + ?Sized> Images<'_, T> {
    /// For each node, a literal that implies a step to it from a member that writes one of the outputs.
    fn image(&mut self, encoder: &mut Encoder, members: &Nodes, outputs: Bdd) -> Nodes {
        let states = self.transitions.table().states;
        let mut ways = vec![Vec::new(); members.len()];
        for (node, &is_member) in members.iter().enumerate() {
            for edge in self.counting.edges[node / states]
                .iter()
                .filter(|edge| edge.guard.meets(outputs))
            {
                for (next, &has_step) in self
                    .targets(encoder, node % states, edge.guard & outputs)
                    .iter()
                    .enumerate()
                {
                    ways[edge.target * states + next].push([is_member, has_step]);
                }
            }
        }
        ways.iter().map(|ways| one_of(encoder, ways)).collect()
    }

    fn targets(&mut self, encoder: &mut Encoder, state: usize, guard: Bdd) -> &[Lit] {
        let states = self.transitions.table().states;
        let mut has_step = |next: usize| {
            let steps = self.transitions.steps(encoder, state, guard);
            one_of(
                encoder,
                &Vec::from_iter(steps.iter().map(|step| [step.is_taken, step.next[next]])),
            )
        };
        self.targets
            .entry((state, guard))
            .or_insert_with(|| (0..states).map(&mut has_step).collect())
    }
}

/// A literal that implies both parts of one of the ways.
fn one_of(encoder: &mut Encoder, ways: &[[Lit; 2]]) -> Lit {
    let (some, each) = (encoder.boolean(), encoder.booleans(ways.len()));
    encoder.require(&[some], &each);
    for (parts, holds) in ways.iter().zip(each) {
        for &part in parts {
            encoder.require(&[holds], &[part]);
        }
    }
    some
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{on_cases, random_language};
    use boundsynth_automata::possibility::plays_with;
    use boundsynth_data::Machine;

    #[test]
    fn a_machine_is_found_exactly_if_one_covers_the_language_on_plays_that_count() {
        on_cases(300, |case| {
            let written = Bdd::var(case.requirements().role.writes.vars[0]);
            let language = random_language(&mut case.random.clone(), 4);
            let cover = OutputLanguage::from_root(&language, vec![written, !written]);
            let counting = plays_with(&case.property, &case.alphabet);
            let counting = if counting.states() <= 2 {
                counting
            } else {
                Buchi::of_plays(&Machine::anything(case.player))
            };
            let mut requirements = case.requirements();
            requirements.cover = Some((&cover, &counting));
            case.compare_encodings(requirements, |machine| {
                let plays = Buchi::of_plays(machine).intersection(&counting).trimmed();
                boundsynth_covers::missing_word(&plays, &cover).is_none()
            })
        });
    }

    #[test]
    fn slots_are_bounded_by_the_paths_and_by_the_widest_antichain() {
        let language = Language {
            label: vec![0; 4],
            next: vec![vec![1, 2], vec![2], vec![3], vec![3]],
            ..Language::default()
        };
        assert_eq!(slot_counts(&language, 1), [1, 1, 1, 1]);
        assert_eq!(slot_counts(&language, 5), [1, 1, 2, 10]);
        assert_eq!(slot_counts(&language, 10)[3], MAX_SLOTS);
    }
}
