//! Translates formulas into automata with symbolic guards, and any automaton into a deterministic
//! parity automaton.

mod expansion;
mod finite;
mod finite_automaton;
mod paritize;
mod past;
mod progression;
mod safra;
mod tableau;

pub use expansion::Expansion;
pub use finite::{over_whole_plays, with_living_part};
pub use finite_automaton::{Blanks, MAY_END, finite_automaton};
pub use past::{each_without_past, without_past};
pub use progression::co_buchi;
pub use safra::determinize;
pub use tableau::{branches, buchi, buchi_within};

use crate::{Buchi, Parity};
use boundsynth_data::OmegaAutomaton;

/// A deterministic parity automaton for the same words.
pub fn parity(automaton: &OmegaAutomaton) -> Parity {
    let steps = paritize::parity_steps(automaton);
    if automaton.is_deterministic() {
        return Parity::completed(steps, automaton.start);
    }
    // The step to Büchi acceptance works run by run, so it needs no determinism.
    let nondeterministic = Parity {
        steps: steps.into(),
        start: automaton.start,
    };
    determinize(&Buchi::from_parity(&nondeterministic).reduced())
}

#[cfg(test)]
mod tests {
    use crate::formula::Formulas;
    use crate::{Buchi, Goal};
    use boundsynth_data::ltl::Words;
    use boundsynth_data::{Alphabet, Lasso, Ltl, OmegaAutomaton, Player, Property};

    #[test]
    fn automata_agree_with_the_meaning_on_lassos() {
        let mut random = fastrand::Rng::with_seed(1);
        let alphabet = Alphabet::numbered(2, 1, Player::Environment);
        for round in 0..1500 {
            let formula = Ltl::random(&mut random, 3, 1 + round % 14);
            let automaton =
                Goal::new(&formula.clone().into(), &alphabet).violations(Player::Environment);
            let mut formulas = Formulas::with_latches_from(3);
            let simplified = formulas.import(&formula);
            let deterministic = formulas
                .is_persistence(simplified)
                .then(|| super::co_buchi(&mut formulas, simplified, 3, 9999));
            let deterministic = deterministic.map(|parity| Buchi::from_parity(&parity));
            for _ in 0..12 {
                let word = Lasso::random(&mut random, 3);
                for automaton in deterministic.iter().chain([&automaton]) {
                    assert_eq!(
                        automaton.along(&word.machine()).states() > 0,
                        word.satisfies(&formula),
                        "{formula:?} on {word:?}"
                    );
                }
            }
        }
    }

    /// Compares the automata of both players' losses with the property's own meaning, and counts
    /// the words that have it.
    fn count_agreeing(property: &Property, words: impl Iterator<Item = Lasso>) -> usize {
        let alphabet = Alphabet::numbered(2, 1, Player::Environment);
        let goal = Goal::new(property, &alphabet);
        let [won, lost] = [Player::Environment, Player::System].map(|loser| goal.violations(loser));
        let has_property = |word: &Lasso| {
            let expected = boundsynth_checker::meets(word, property);
            let accepted =
                [&won, &lost].map(|automaton| automaton.along(&word.machine()).states() > 0);
            assert_eq!(accepted, [expected, !expected], "{property:?} on {word:?}");
            expected
        };
        words.filter(has_property).count()
    }

    #[test]
    fn past_and_finite_formulas_keep_their_meaning() {
        let mut random = fastrand::Rng::with_seed(2);
        let (mut on_infinite, mut on_finite) = (0, 0);
        for round in 0..1500 {
            let property = Property::from(Ltl::random_with_past(&mut random, 2, 1 + round % 12));
            on_infinite +=
                count_agreeing(&property, (0..10).map(|_| Lasso::random(&mut random, 3)));
            let property = Property {
                words: Words::Finite { alive: 2 },
                ..property
            };
            on_finite += count_agreeing(
                &property,
                (0..10).map(|_| Lasso::random_ending(&mut random, 2)),
            );
        }
        assert!(
            on_infinite > 3000 && on_finite > 3000,
            "{on_infinite} and {on_finite}"
        );
    }

    #[test]
    fn any_automaton_keeps_its_words_as_a_deterministic_parity_automaton() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut accepted = 0;
        for round in 0..1200 {
            let (states, edges_per_letter) = if round % 2 == 0 {
                (1 + round % 5, 1)
            } else {
                (1 + round % 3, 2)
            };
            let automaton = OmegaAutomaton::random(
                &mut random,
                1 + (round % 2 == 0) as u32,
                states,
                edges_per_letter,
            );
            accepted += count_agreeing(
                &automaton.into(),
                (0..20).map(|_| Lasso::random(&mut random, 3)),
            );
        }
        assert!((6000..18_000).contains(&accepted), "{accepted}");
    }
}
