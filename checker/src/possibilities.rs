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
