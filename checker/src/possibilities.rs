//! Checks what a machine or circuit must be able to do.

use crate::circuits::{Behaviour, DeadEnd, circuit_play, dead_end};
use crate::evidence::Confirmation;
use crate::plays::play_with;
use crate::strategies::{Checker, Defect, Refusal};
use boundsynth_data::{Lasso, Ltl, Player};

impl Checker<'_> {
    /// For each possibility, a play that keeps the assumptions and satisfies its formula, if there is one.
    pub fn witness_plays(&self, behaviour: Behaviour) -> Vec<Option<Lasso>> {
        self.plays_for(behaviour, 0..self.hints.possibilities.len())
    }

    fn plays_for(
        &self,
        behaviour: Behaviour,
        places: impl Iterator<Item = usize>,
    ) -> Vec<Option<Lasso>> {
        let mut plays: Vec<Option<Lasso>> = Vec::new();
        for place in places {
            let formula = &self.hints.possibilities[place].wish.formula;
            let property = self
                .property
                .alike(Ltl::all([self.hints.assumed(), formula.clone()]));
            let serves = |play: &&Lasso| play.satisfies_over(property.words, formula);
            let known = plays.iter().flatten().find(serves).cloned();
            plays.push(known.or_else(|| match behaviour {
                Behaviour::Machine(machine) => play_with(machine, &property, self.alphabet),
                Behaviour::Circuit(controller) => {
                    circuit_play(controller, &property, self.alphabet)
                }
            }));
        }
        plays
    }

    /// Each possibility must be there, from the start or from every point.
    pub fn possibilities(&self, behaviour: Behaviour) -> Result<(), Refusal> {
        let all = &self.hints.possibilities;
        let (always, once): (Vec<usize>, Vec<usize>) =
            (0..all.len()).partition(|&place| all[place].is_always);
        let impossible = |possibility, prefix| {
            Err(Refusal {
                defect: Defect::Impossible {
                    possibility,
                    prefix,
                },
                confirmation: Confirmation::of_strategy(Player::System),
            })
        };
        let plays = self.plays_for(behaviour, once.iter().copied());
        if let Some(place) = plays.iter().position(Option::is_none) {
            return impossible(once[place], Vec::new());
        }
        if always.is_empty() {
            return Ok(());
        }
        let formulas = Vec::from_iter(always.iter().map(|&place| all[place].wish.formula.clone()));
        let assumed = self.property.alike(self.hints.assumed());
        match dead_end(behaviour, &assumed, &formulas, self.alphabet) {
            Some(DeadEnd { formula, prefix }) => impossible(always[formula], prefix),
            None => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use boundsynth_data::budget::{self, Work};
    use boundsynth_data::circuit::Circuit;
    use boundsynth_data::ltl::{Unary, Words};
    use boundsynth_data::{Alphabet, Bdd, Controller, Machine, Property, graph};

    /// The plays of the machine that start with the prefix.
    fn after(machine: &Machine, prefix: &[Bdd]) -> Machine {
        Machine::explore(Player::System, [(0, 0)], |(state, step): (usize, usize)| {
            let letter = prefix.get(step).copied().unwrap_or(Bdd::TRUE);
            let edges = machine.edges[state].iter();
            edges
                .map(|edge| {
                    (
                        edge.moves & letter,
                        (edge.target, prefix.len().min(step + 1)),
                    )
                })
                .collect()
        })
    }

    /// By the definition, with the tableau on listed states.
    fn is_dead_end(
        machine: &Machine,
        assumed: &Property,
        formula: &Ltl,
        prefix: &[Bdd],
        alphabet: &Alphabet,
    ) -> bool {
        let is_possible = |formula: Ltl| {
            let later = prefix
                .iter()
                .fold(formula, |formula, _| formula.unary(Unary::StrongNext));
            let property = assumed.alike(Ltl::all([assumed.formula.clone(), later]));
            play_with(&after(machine, prefix), &property, alphabet).is_some()
        };
        is_possible(Ltl::constant(true)) && !is_possible(formula.clone())
    }

    #[test]
    fn a_dead_end_is_found_exactly_if_there_is_one() {
        let mut random = fastrand::Rng::with_seed(29);
        let alphabet = Alphabet::numbered(1, 2, Player::Environment);
        let letters = Vec::from_iter(Bdd::TRUE.valuations(&[0, 1, 2]));
        let mut counts = [0; 2];
        for round in 0..600 {
            let controller = Controller {
                player: Player::System,
                circuit: Circuit::random(&mut random, 1, 2),
            };
            let machine = controller.machine(&alphabet, usize::MAX);
            let draw = if round % 3 == 0 {
                Ltl::random_with_past
            } else {
                Ltl::random
            };
            let [assumption, formula] = [6, 4].map(|size| draw(&mut random, 3, size));
            let words = if round % 5 == 0 {
                Words::Finite { alive: 2 }
            } else {
                Words::Infinite
            };
            let assumed = Property {
                words,
                ..assumption.into()
            };
            let behaviour = if round % 2 == 0 {
                Behaviour::Machine(&machine)
            } else {
                Behaviour::Circuit(&controller)
            };
            let search = || {
                dead_end(
                    behaviour,
                    &assumed,
                    std::slice::from_ref(&formula),
                    &alphabet,
                )
            };
            let Ok(found) = budget::attempt(Work::UNLIMITED, search) else {
                continue;
            };
            counts[usize::from(found.is_some())] += 1;
            let is_one =
                |prefix: &[Bdd]| is_dead_end(&machine, &assumed, &formula, prefix, &alphabet);
            let mut prefixes = vec![(Vec::new(), 0)];
            while let Some((prefix, state)) = prefixes.pop() {
                let is_shorter = found
                    .as_ref()
                    .is_none_or(|found| prefix.len() < found.prefix.len());
                assert!(!(is_shorter && is_one(&prefix)), "round {round}");
                for (edge, &letter) in graph::pairs(&machine.edges[state], &letters) {
                    if prefix.len() < 3 && edge.moves.meets(letter) {
                        prefixes.push(([&prefix[..], &[letter]].concat(), edge.target));
                    }
                }
            }
            assert!(
                found.is_none_or(|found| is_one(&found.prefix)),
                "round {round}"
            );
        }
        assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
    }
}
