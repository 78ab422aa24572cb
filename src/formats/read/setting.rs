//! What a machine's file is read against.

use crate::model::Problem;
use boundsynth_data::ltl::Words;
use boundsynth_data::{Alphabet, Bdd, Player, Property, Role, Var};

/// A specification, and the player whose machine is expected.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub alphabet: &'a Alphabet,
    pub property: &'a Property,
    pub player: Player,
}

impl<'a> Setting<'a> {
    pub fn of_system(alphabet: &'a Alphabet, property: &'a Property) -> Self {
        Setting {
            alphabet,
            property,
            player: Player::System,
        }
    }

    pub fn of(problem: &'a Problem, player: Player) -> Self {
        Setting {
            player,
            ..Setting::of_system(&problem.alphabet, &problem.property)
        }
    }

    pub fn role(self) -> Role<'a> {
        self.alphabet.role(self.player)
    }

    /// Over finite words, the output that says that the play goes on.
    pub fn alive(self) -> Option<Var> {
        match self.property.words {
            Words::Finite { alive } => Some(alive),
            Words::Infinite => None,
        }
    }

    /// By variable, whether the specification speaks of it.
    pub fn mentioned(self) -> Vec<bool> {
        let Property {
            formula, automata, ..
        } = self.property;
        let in_automata =
            Bdd::joint_support(automata.iter().flat_map(|automaton| automaton.guards()));
        let mut is_mentioned = vec![self.alphabet.inputs.lettered; self.alphabet.width() as usize];
        for &var in formula
            .signals()
            .iter()
            .chain(&in_automata)
            .chain(&self.alive())
        {
            is_mentioned[var as usize] = true;
        }
        is_mentioned
    }
}
