//! Takes a property apart into questions that the product can answer.

use super::product::{Product, Violation};
use crate::history::History;
use crate::{automata, conjuncts};
use boundsynth_data::ltl::{Binary, Syntax, Unary, Words};
use boundsynth_data::{Alphabet, Controller, Lasso, Ltl, OmegaAutomaton, Player, Property, budget};

/// The assumptions of a smaller formula are not worth a product of their own.
const SMALL: usize = 12;

/// A play that the circuit's player loses. It gives up on a system's circuit against a
/// nondeterministic automaton, which has no complement to search.
pub fn lost_circuit_play(
    controller: &Controller,
    property: &Property,
    alphabet: &Alphabet,
) -> Option<Lasso> {
    if controller.player == Player::Environment {
        return circuit_play(controller, property, alphabet);
    }
    let search = Search {
        controller,
        alphabet,
        words: property.words,
    };
    let automata = automata::of_property(property);
    let rejected = |automaton: &OmegaAutomaton| {
        if !automaton.is_deterministic() {
            budget::give_up("a nondeterministic automaton needs the circuit's states");
        }
        search.satisfying(&Ltl::constant(true), &[automata::complement(automaton)])
    };
    // The automata go first, so that over finite words the formula is judged on plays that are
    // known to end.
    let rejected_play = automata.iter().find_map(rejected);
    rejected_play.or_else(|| search.breaking(&Ltl::constant(true), &property.formula))
}

/// A play of the circuit that has the property.
pub fn circuit_play(
    controller: &Controller,
    property: &Property,
    alphabet: &Alphabet,
) -> Option<Lasso> {
    let search = Search {
        controller,
        alphabet,
        words: property.words,
    };
    let automata = automata::of_property(property);
    let satisfying = |part: &Ltl| search.satisfying(part, &automata);
    conjuncts::play_meeting(&satisfying, &property.formula, property.words)
}

struct Search<'a> {
    controller: &'a Controller,
    alphabet: &'a Alphabet,
    words: Words,
}

/// A conjunction, sorted into guarantees and into conjuncts with assumptions of their own.
#[derive(Default)]
struct Conjunction {
    guarantees: Vec<Ltl>,
    implications: Vec<[Ltl; 2]>,
}

impl Conjunction {
    fn add(&mut self, formula: &Ltl) {
        match formula.syntax() {
            Syntax::And(parts) => parts.iter().for_each(|part| self.add(part)),
            _ if formula.size() <= SMALL => self.guarantees.extend(conjuncts::conjuncts(formula)),
            Syntax::Binary(Binary::Implies, assumed, promised) => {
                self.implications.push([assumed.clone(), promised.clone()]);
            }
            Syntax::Binary(Binary::Iff, left, right) => {
                self.implications.push([left.clone(), right.clone()]);
                self.implications.push([right.clone(), left.clone()]);
            }
            _ => self.guarantees.extend(conjuncts::conjuncts(formula)),
        }
    }
}

impl Search<'_> {
    fn satisfying(&self, formula: &Ltl, automata: &[OmegaAutomaton]) -> Option<Lasso> {
        let mut history = History::new(self.alphabet.width());
        let formula = history.defined(formula);
        let product = Product::new(
            self.controller,
            &history,
            self.alphabet,
            &formula,
            self.words,
            automata,
            &[],
        );
        product.play()
    }

    /// A play that meets what is assumed and breaks what is promised.
    fn breaking(&self, assumed: &Ltl, promised: &Ltl) -> Option<Lasso> {
        let mut conjunction = Conjunction::default();
        conjunction.add(promised);
        let with = |further: &Ltl| Ltl::all([assumed.clone(), further.clone()]);
        let breaking_one =
            |guarantee: &Ltl| self.satisfying(&with(&guarantee.clone().negated()), &[]);
        // The latches of past operators would only slow down the guarantees that have none.
        let (of_future, with_past): (Vec<Ltl>, Vec<Ltl>) = conjunction
            .guarantees
            .into_iter()
            .partition(|guarantee| guarantee.past_depth() == 0);
        if let Some(broken) = [&of_future, &with_past]
            .into_iter()
            .find_map(|own| self.first_broken(assumed, own))
        {
            let play = breaking_one(broken);
            return Some(
                play.unwrap_or_else(|| budget::internal_error("the checker has lost a violation")),
            );
        }
        let mut implications = conjunction.implications.iter();
        implications.find_map(|[also, then]| self.breaking(&with(also), then))
    }

    /// The states that the circuit reaches under the assumptions are found once for all guarantees.
    fn first_broken<'g>(&self, assumed: &Ltl, guarantees: &'g [Ltl]) -> Option<&'g Ltl> {
        if guarantees.is_empty() {
            return None;
        }
        let mut history = History::new(self.alphabet.width());
        let violation = |guarantee: &Ltl| match history.rewrite(guarantee).syntax() {
            Syntax::Unary(Unary::Always, body) if self.words == Words::Infinite => Violation {
                formula: body.clone().negated(),
                at_any_step: true,
            },
            _ => Violation {
                formula: history.rewrite(guarantee).negated(),
                at_any_step: false,
            },
        };
        let violations = Vec::from_iter(guarantees.iter().map(violation));
        let assumed = history.defined(assumed);
        let product = Product::new(
            self.controller,
            &history,
            self.alphabet,
            &assumed,
            self.words,
            &[],
            &violations,
        );
        Some(&guarantees[product.first_possible_violation()?])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plays::{is_play_of, lost_play, meets};
    use boundsynth_data::circuit::Circuit;

    #[test]
    fn a_circuit_loses_exactly_if_its_machine_does() {
        let mut random = fastrand::Rng::with_seed(8);
        let alphabet = Alphabet::numbered(2, 2, Player::Environment);
        let mut lost = 0;
        for round in 0..3000 {
            let player = [Player::System, Player::Environment][round % 2];
            let controller = Controller {
                player,
                circuit: Circuit::random(&mut random, 2, 2),
            };
            let [first, second, third] =
                [(); 3].map(|()| Ltl::random_with_past(&mut random, 4, 1 + round % 7));
            let mut property =
                Property::from(first.implying(Ltl::all([second.unary(Unary::Always), third])));
            match round % 7 {
                0 => property.words = Words::Finite { alive: 3 },
                1 => property = OmegaAutomaton::random(&mut random, 4, 3, 1).into(),
                _ => {}
            }
            let machine = controller.machine(&alphabet, usize::MAX);
            let play = lost_circuit_play(&controller, &property, &alphabet);
            assert_eq!(
                play.is_some(),
                lost_play(&machine, &property, &alphabet).is_some(),
                "{property:?}"
            );
            if let Some(play) = play {
                assert!(
                    is_play_of(&machine, &play)
                        && meets(&play, &property) == (player == Player::Environment)
                );
                lost += 1;
            }
        }
        assert!((300..2700).contains(&lost), "{lost}");
    }
}
