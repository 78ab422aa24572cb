//! Judges a counter-strategy that settles only the visible inputs.
//!
//! The system never learns the hidden ones, so the environment may choose them in hindsight, once
//! the whole play is known (Kupferman and Vardi, *Synthesis with incomplete information*).

use crate::evidence::Confirmation;
use crate::strategies::Checker;
use crate::tableau::Tableau;
use crate::{automata, history, inclusion};
use boundsynth_data::ltl::Words;
use boundsynth_data::omega::{Acceptance, Edge, Mark};
use boundsynth_data::{Bdd, Ltl, Machine, OmegaAutomaton, Player, Var, budget};

const MAX_STATES: usize = 100_000;

impl Checker<'_> {
    /// Some values of the hidden inputs make each play of the environment a lost one for the
    /// system. What the machine itself writes for them does not count. Under a nondeterministic
    /// automaton, this stays on trust.
    pub fn lost_in_hindsight(&self, environment: &Machine) -> Option<Confirmation> {
        self.shape(environment).ok()?;
        let property = self.hinted_property();
        let demanded = automata::of_property(&property);
        if !demanded.iter().all(OmegaAutomaton::is_deterministic) {
            return Some(Confirmation::TRUSTED);
        }
        // The formula's automaton may say anything of a finite play that never ends, since that is
        // lost anyway.
        let broken = of_formula(
            &property.formula.clone().negated(),
            property.words,
            self.alphabet.width(),
        );
        let lost = union(
            demanded.iter().map(automata::complement).chain([broken]),
            self.alphabet.hidden_vars(),
        );
        let won = inclusion::rejected_play(environment, &lost, self.alphabet);
        won.is_none()
            .then_some(Confirmation::of_strategy(Player::Environment))
    }
}

/// The whole tableau. An edge has the mark of each eventuality that it does not put off.
fn of_formula(formula: &Ltl, words: Words, signals: Var) -> OmegaAutomaton {
    let (future, width) = history::without_past(formula, signals);
    let guesses = Bdd::of_vars(&Vec::from_iter(signals..width));
    let mut tableau = Tableau::new(&future, words, Vec::new(), width);
    let (mut choices, mut states) = (Vec::new(), 1);
    while choices.len() < states {
        budget::within(states, MAX_STATES, "states of the checker's automaton");
        let own = tableau.choices_by_letter(choices.len(), Bdd::TRUE);
        states = own
            .iter()
            .fold(states, |states, (choice, _)| states.max(choice.next + 1));
        choices.push(own);
    }
    let eventualities =
        boundsynth_data::graph::Numbering::from_iter(tableau.postponements.iter().flatten());
    let marks = || (0..eventualities.len() as Mark).zip(eventualities.iter());
    let edges = choices.into_iter().map(|own| {
        Vec::from_iter(own.into_iter().map(|(choice, letters)| {
            let kept =
                marks().filter(|(_, own)| !tableau.postponements[choice.postponed].contains(own));
            Edge {
                guard: letters.exists(guesses),
                target: choice.next,
                marks: kept.map(|(mark, _)| mark).collect(),
            }
        }))
    });
    OmegaAutomaton::new(
        edges.collect(),
        0,
        Acceptance::all(marks().map(|(mark, _)| Acceptance::Inf(mark))),
    )
}

/// The words that one of the automata accepts for some values of the signals. Each automaton gets
/// marks of its own, and one more that is on all its edges.
fn union(parts: impl Iterator<Item = OmegaAutomaton>, signals: Bdd) -> OmegaAutomaton {
    let (mut edges, mut conditions, mut first_mark) = (vec![Vec::new()], Vec::new(), 0);
    for part in parts {
        let (first_state, is_inside) = (edges.len(), first_mark + part.mark_count());
        let moved = |edge: &Edge| Edge {
            guard: edge.guard.exists(signals),
            target: first_state + edge.target,
            marks: edge
                .marks
                .iter()
                .map(|mark| first_mark + mark)
                .chain([is_inside])
                .collect(),
        };
        edges[0].extend(part.edges[part.start].iter().map(moved));
        edges.extend(part.edges.iter().map(|own| own.iter().map(moved).collect()));
        let condition = part.acceptance.map_atoms(&|atom| match *atom {
            Acceptance::Inf(mark) => Acceptance::Inf(first_mark + mark),
            Acceptance::Fin(mark) => Acceptance::Fin(first_mark + mark),
            ref other => other.clone(),
        });
        conditions.push(Acceptance::all([Acceptance::Inf(is_inside), condition]));
        first_mark = is_inside + 1;
    }
    OmegaAutomaton::new(edges, 0, Acceptance::any(conditions))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plays::lost_play;
    use boundsynth_data::{Alphabet, Hints, Property};

    /// Without outputs the environment has one play, so it wins exactly if some filling of that
    /// does.
    #[test]
    fn one_visible_word_is_lost_exactly_if_some_hidden_values_break_the_formula() {
        let mut random = fastrand::Rng::with_seed(1);
        let alphabet = Alphabet::numbered(3, 0, Player::Environment).hiding([1]);
        let mut lost = 0;
        for round in 0..2000 {
            let property = Property::from(Ltl::random_with_past(&mut random, 3, 1 + round % 10));
            let word = boundsynth_data::Lasso::random(&mut random, 3).machine();
            let environment = Machine {
                player: Player::Environment,
                ..word.clone()
            };
            let fillings = Machine {
                player: Player::System,
                ..word
            }
            .forgetting(alphabet.hidden_vars());
            let hints = &Hints::default();
            let checker = Checker {
                alphabet: &alphabet,
                property: &property,
                hints,
                state_labelled: false,
            };
            let is_lost = lost_play(&fillings, &property, &alphabet).is_some();
            assert_eq!(
                checker.lost_in_hindsight(&environment).is_some(),
                is_lost,
                "{property:?}"
            );
            lost += usize::from(is_lost);
        }
        assert!((800..1700).contains(&lost), "{lost}");
    }
}
